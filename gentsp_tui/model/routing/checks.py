"""Refusing constraints that contradict themselves or the stops."""

import math
from collections import Counter

import numpy as np

from gentsp_tui.model.distances.road_network import gap_in
from gentsp_tui.model.errors import InputError
from gentsp_tui.model.fleet.checks import check_fleet
from gentsp_tui.model.routing.constraints import UNCONSTRAINED, Constraints, Edge
from gentsp_tui.model.routing.precedence import circle_in
from gentsp_tui.model.statement import Statement
from gentsp_tui.model.text import format_amount, quoted
from gentsp_tui.model.validation.road_checks import check_reachable


def forced_edges(wanted: Constraints, size: int) -> list[Edge]:
    """List the fixed edges, and those that tie a path's chosen ends to the node `size`."""
    edges = list(wanted.fixed_edges)
    if wanted.open and wanted.start is not None:
        edges.append((size, wanted.start))
    if wanted.open and wanted.end is not None and (size > 1 or wanted.start is None):
        edges.append((wanted.end, size))
    return edges


def check_constraints(problem: Statement) -> None:
    """Check what every problem must satisfy, however it was made."""
    wanted, size = problem.constraints, problem.size
    if wanted is UNCONSTRAINED:
        return
    directed = problem.asymmetric
    edges = wanted.fixed_edges + wanted.forbidden_edges
    paired = (city for pair in edges + wanted.before for city in pair)
    for city in (wanted.start, wanted.end, *wanted.skip, *paired):
        if city is not None and not 0 <= city < size:
            raise InputError(f"there is no city {city}: they run from 0 to {size - 1:,}")
    if wanted.end is not None and not wanted.open:
        raise InputError("only an open path has an end")
    for a, b in edges:
        if a == b:
            raise InputError(f"an edge cannot join {problem.called(a)} to itself")
    forbidden = set(wanted.forbidden_edges)
    for a, b in wanted.fixed_edges:
        if (a, b) in forbidden or (not directed and (b, a) in forbidden):
            way = f"from {problem.label(a)} to {problem.label(b)}"
            raise InputError(f"the edge {way} is both fixed and forbidden")
    forced = forced_edges(wanted, size)
    _check_skips(problem, forced)
    # Each of several routes has its own edges at a depot.
    shared = [] if not wanted.fixed_edges or problem.reduces_to_a_tour else problem.routing.ends
    forced = [edge for edge in forced if edge[0] not in shared and edge[1] not in shared]
    _check_degrees(problem, forced_edges(wanted, size), shared)
    _check_loops(forced, size + wanted.open - len(wanted.skip))
    if wanted.revisit:
        _check_revisits(problem)


def gap_in_roads(problem: Statement) -> str | None:
    if problem.matrix is None:
        return None
    return gap_in(problem.matrix, problem.constraints, problem.asymmetric, problem.label)


def _check_skips(problem: Statement, forced: list[Edge]) -> None:
    wanted = problem.constraints
    if len(wanted.skip) == problem.size:
        raise InputError("every city is skipped")
    for city in {wanted.start, *(city for edge in forced for city in edge)} & {*wanted.skip}:
        assert city is not None
        role = {wanted.start: "the start", wanted.end: "the end"}.get(city, "on a fixed edge")
        raise InputError(f"{problem.called(city)} is {role}, and cannot be skipped")


def _check_degrees(problem: Statement, edges: list[Edge], shared: list[int]) -> None:
    directed = problem.asymmetric
    leaving, entering = Counter(a for a, _ in edges), Counter(b for _, b in edges)
    excess = leaving | entering if directed else leaving + entering
    for city, count in excess.items():
        if count > (1 if directed else 2) and city not in shared:
            raise InputError(f"{problem.called(city)} has more fixed edges than a tour can use")


def _check_loops(edges: list[Edge], size: int) -> None:
    """Join the edges into chains, each known by its two ends, and refuse one that closes early."""
    other_end: dict[int, int] = {}
    for count, (a, b) in enumerate(edges, start=1):
        far_a, far_b = other_end.pop(a, a), other_end.pop(b, b)
        if far_a == b and not count == len(edges) == size:
            raise InputError("the fixed edges and ends close a loop that leaves cities out")
        other_end[far_a], other_end[far_b] = far_b, far_a


def _check_revisits(problem: Statement) -> None:
    if problem.roads is not None:
        raise InputError(
            "by road, a leg passes other stops where that is quicker: --revisit is not needed"
        )
    if problem.matrix is None:
        raise InputError("revisits are for roads or a matrix, and these cities are coordinates")
    if problem.matrix.min() < 0:
        raise InputError("with revisits, a negative cost could be gained again and again")
    if not problem.routing.has_prizes and (gap := gap_in_roads(problem)):
        raise InputError(gap)
    for a, b in problem.constraints.fixed_edges:
        if np.isinf(problem.matrix[a, b]):
            raise InputError(f"no road goes from {problem.label(a)!r} to {problem.label(b)!r}")


def check_features(problem: Statement) -> None:
    """Check the constraints before solving, and not on reading: a flag may yet mend a file."""
    instance, wanted = problem.routing, problem.constraints
    if instance.data.fault:
        raise InputError(f"{instance.data.fault}; for a plain tour, add --no-constraints")
    check_reachable(problem)
    if instance.has_times:
        _check_times(problem)
    if instance.data.fleet or instance.has_loads:
        check_fleet(problem)
    if problem.reduces_to_a_tour:
        return
    for a, b in (edge for edge in wanted.fixed_edges if {*edge} <= {*instance.ends}):
        raise InputError(
            f"a fixed edge needs a stop, and routes start or end at both {problem.called(a)} "
            f"and {problem.called(b)}"
        )
    if wanted.start is None and 0 in (*wanted.skip, wanted.end) and instance.uses_the_depot:
        raise InputError(
            f"{problem.called(0)} is the depot, as the first city: choose another with --start"
        )
    for group in instance.groups.values():
        if (needed := [city for city in group if instance.required[city]])[1:]:
            raise InputError(
                f"{problem.called(needed[0])} and {problem.called(needed[1])} are of one group, "
                "and an order or a fixed edge needs both"
            )
    most = math.inf if wanted.capacity is None or instance.data.fleet else wanted.capacity
    for city in np.flatnonzero(instance.required & (instance.demands[:, 0] > most))[:1]:
        demand, capacity = format_amount(instance.demands[city, 0]), format_amount(most)
        guesses = (e for e in instance.data.account if e.guessed and e.role == "demand")
        guess = "".join(
            f"; {quoted(e.heading)} was taken for the demand: {e.undo}" for e in guesses
        )
        raise InputError(
            f"{problem.called(city)} has a demand of {demand}, above the capacity of {capacity}"
            + guess
        )
    _check_order(problem)


def _check_times(problem: Statement) -> None:
    instance = problem.routing
    if problem.matrix is not None and problem.matrix.min() < 0:
        raise InputError("a leg cannot take a negative time, and this matrix has negative costs")
    if problem.roads and problem.constraints.speed is not None:
        raise InputError("the roads give the times, so there is no speed to choose")
    if problem.time_unit and problem.constraints.speed is not None:
        raise InputError("a speed turns lengths into times, and these costs are times already")
    earliest = instance.opens.copy()
    if not instance.data.fleet:
        earliest[instance.depot] = max(earliest[instance.depot], instance.by_the_flags.shift[0])
    late = np.flatnonzero((earliest > instance.closes) & (earliest < math.inf))
    for city in np.setdiff1d(late, problem.constraints.skip)[:1].astype(int).tolist():
        opens, closes = (instance.shown_time(t[city], True) for t in (earliest, instance.closes))
        departs = city == instance.depot and problem.constraints.depart is not None
        hint = "; write 5 pm as 17:00, and 1 am of the next day as 25:00"
        hint = hint if instance.time_unit and not departs else ""
        raise InputError(
            f"{problem.called(city)} closes at {closes}, "
            f"before {'the departure' if departs else 'it opens'} at {opens}{hint}"
        )


def _check_order(problem: Statement) -> None:
    instance, called, skipped = problem.routing, problem.called, set(problem.constraints.skip)
    if circle := circle_in(instance.pairs):
        stops = ", which is before ".join(map(called, circle[1:]))
        raise InputError(f"the precedences form a circle: {called(circle[0])} is before {stops}")
    for a, b in instance.pairs:
        rule = f"{called(a)} cannot come before {called(b)}"
        is_last = a in instance.ends and all(
            a not in (v.start, *v.reload) for v in instance.vehicles
        )
        if (
            b in instance.depots
            or is_last
            or (b in instance.ends and (a, b) in instance.data.shipments)
        ):
            raise InputError(f"{rule}: the depot comes first, and the end last")
        if (a in skipped) != (b in skipped) and {a, b}.isdisjoint(instance.ends):
            raise InputError(f"{rule} if only one of them is skipped: skip both, or neither")
