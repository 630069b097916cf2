"""From the stops that a file names to the routes of a problem."""

import shlex
from collections.abc import Callable, Mapping, Sequence
from itertools import chain, islice
from typing import TypeAlias

from gentsp_tui.model.cities.identity import Stop, changes, identify
from gentsp_tui.model.errors import InputError
from gentsp_tui.model.problem import Problem
from gentsp_tui.model.routing.times import MINUTES_IN, parse_time
from gentsp_tui.model.solutions.earlier.matched import Matched, Stated
from gentsp_tui.model.solutions.given import as_solution
from gentsp_tui.model.text import enumerated

Warn: TypeAlias = Callable[[str], None]


def matched(
    problem: Problem,
    routes: Sequence[Sequence[Stop]],
    stops: Sequence[Stop],
    warn: Warn,
    vehicles: Sequence[str] = (),
    times: Sequence[Sequence[float | None]] = (),
    goods: Sequence[int] = (),
) -> Matched:
    """`stops` are the problem's own, as the plan's format would give them. `vehicles` are the
    names that it gives the routes, and `times` those of each route's visits. `goods` are the
    places of the demands among a stop's cells.
    """
    visits = list(chain(*routes))
    cities = identify(visits, stops, () if problem.reduces_to_a_tour else problem.routing.ends)
    pairs = dict(zip(visits, cities, strict=True))
    gone = [visit for visit, city in pairs.items() if city is None]
    if visits and len(gone) == len(pairs):
        raise InputError(f"the problem has none of its stops, such as {gone[0]}")
    taken_for = [
        f"{visit} for {problem.called(city)}, which has another {' and '.join(changed)}"
        for visit, city in pairs.items()
        if city is not None and city < len(stops) and (changed := changes(visit, stops[city]))
    ]
    if taken_for:
        warn(f"took {enumerated(taken_for)}")
    if problem.day.now is not None and (other := _with_other_goods(pairs, stops, goods)):
        warn(
            f"the demand of {enumerated(other, problem.called)} is not the plan's, and counts as "
            "loaded with the rest: give goods that are still to be fetched a row of their own"
        )
    remaining = iter(cities)
    found = [[c for c in islice(remaining, len(route)) if c is not None] for route in routes]
    if not problem.reduces_to_a_tour and not (vehicles or problem.routing.has_own_fleet):
        found = _without_the_depot(problem, found, warn)
    names = vehicles or [f"route {number + 1}" for number in range(len(routes))]
    owners = {visit: name for name, route in zip(names, routes, strict=True) for visit in route}
    return Matched(
        solution=as_solution(problem, found, vehicles=vehicles),
        gone=list(map(str, gone)),
        gone_from=[
            owners[each] if vehicles or not problem.routing.has_own_fleet else "" for each in gone
        ],
        timetable=[
            [Stated(pairs[visit], time, str(visit)) for visit, time in zip(*each, strict=True)]
            for each in zip(routes, times, strict=False)
        ],
    )


def stated_time(text: str, problem: Problem) -> float | None:
    """Read a time as an export writes it."""
    instance, time = problem.routing, parse_time(text.replace(",", "."))
    if time is None or time.is_dated or time.is_plain == bool(instance.time_unit):
        return None
    if time.is_plain:
        return time.value
    return instance.midnight + time.value / 60 / MINUTES_IN[instance.time_unit]


def _with_other_goods(
    pairs: Mapping[Stop, int | None], stops: Sequence[Stop], goods: Sequence[int]
) -> list[int]:
    known = ((visit, city) for visit, city in pairs.items() if city in range(len(stops)))
    return [
        city
        for visit, city in known
        if city is not None and any(visit.cells[p] != stops[city].cells[p] for p in goods)
    ]


def _without_the_depot(problem: Problem, routes: list[list[int]], warn: Warn) -> list[list[int]]:
    """Among several routes, a row of the depot cuts no route in two, wherever it stands."""
    depot, firsts = problem.routing.depot, {route[0] for route in routes if route}
    if len(firsts) == 1 and (first := firsts.pop()) != depot:
        other = (
            f"the plan starts from {problem.called(first)}, and the depot is "
            f"{problem.called(depot)}: to keep the plan's, add --start "
            f"{shlex.quote(problem.label(first) if problem.names else problem.reference(first))}"
        )
        if sum(map(bool, routes)) > 1:
            raise InputError(other)
        if any(depot in route[:-1] for route in routes):
            warn(other)
    if len(routes) == 1:
        return routes
    for number, route in enumerate(() if problem.routing.data.fleet else routes, 1):
        if depot in route[1:-1] and route.count(depot) > 1:
            warn(
                f"route {number} comes back to the depot on its way, and so counts as two: if "
                "the plan was made with --now, give that here too"
            )
    return [[c for c in r if c != depot] if r.count(depot) == 1 else r for r in routes]
