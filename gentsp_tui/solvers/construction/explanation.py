"""A tour built again, city by city."""

from collections.abc import Iterator

import numpy as np

from gentsp_tui.kernels.construction.geni import build_by_geni, make_partial_tour
from gentsp_tui.kernels.costs import Costs, make_costs
from gentsp_tui.kernels.random_numbers.mrg32k3a import Stream
from gentsp_tui.kernels.tours import with_forced_edges
from gentsp_tui.model.arrays import Cities, Flags
from gentsp_tui.model.solutions.tour import edges_of
from gentsp_tui.solvers.base import Context
from gentsp_tui.solvers.construction.heuristics import Builder, Built, Construction
from gentsp_tui.solvers.explaining.captions import replacing, say
from gentsp_tui.solvers.explaining.moves import exchanges
from gentsp_tui.solvers.explaining.stages import Explanation, Role, Stage, as_edges, change, whole
from gentsp_tui.solvers.local_search import Improvement, LocalSearch

_FIRST_THREE = say("The tour begins as a loop of three cities, of length {length:length}.")


def explain_tour(
    context: Context,
    construction: Construction,
    improvement: Improvement | None,
    stream: Stream,
    *_: int,
) -> Explanation:
    """Build the tour again from the stream as it stood before. There is no island or rank."""
    context, costs = context.detached(), make_costs(context.instance)
    built = Builder(costs, context.workers).construct(construction, stream.copy())
    match construction.heuristic:
        case "geni":
            stages = list(_stringing(costs, construction, built, context.workers.cancel))
        case "insertion" | "farthest":
            far = construction.heuristic == "farthest"
            why = "Farthest from the tour is" if far else "Next in a random order is"
            stages = insertion_stages(
                built.tour, built.order, whole("Start", built.order[:3], _FIRST_THREE), why
            )
        case "grasp":
            stages = path_stages(
                built.tour, f"drawn from the {construction.neighbours} nearest left"
            )
        case _:
            stages = path_stages(built.tour, "drawn from all that are left")
    tour = with_forced_edges(costs, built.tour)
    if not np.array_equal(tour, built.tour):
        stages.append(fitting(built.tour, tour))
    if improvement is not None:
        search = LocalSearch(context, costs)
        before, tour = tour, search.improve(tour, improvement)
        stages += search.explain(before, tour, improvement, improvement.neighbourhood)
    return Explanation("The last tour", [*stages, finished(tour)])


def fitting(before: Cities, after: Cities) -> Stage:
    caption = replacing("Fitting the route's ends and fixed edges")
    return change("Fit the route", before, after, caption)


def finished(tour: Cities) -> Stage:
    caption = say("The finished tour has {kept:count} and the length {length:length}.")
    return whole("Tour", tour, caption)


def insertion_stages(tour: Cities, order: Cities, start: Stage, why: str) -> list[Stage]:
    """Taking the nodes out again, the last first, shows between which each went in."""
    caption = say(
        why
        + " {node:city}, whose cheapest place is between {a:label} and {b:label}; it {outcome}.",
        "detour = {in:sum} − {out:sum} = {detour:length}",
    )
    legs, stages = edges_of(tour).tolist(), []
    following, preceding = dict(legs), {b: a for a, b in legs}
    for node in order[len(start.edges[Role.KEPT]) :][::-1].tolist():
        a, b = preceding[node], following[node]
        following[a], preceding[b] = b, a
        edges = {Role.OUT: as_edges((a, b)), Role.IN: as_edges((a, node), (node, b))}
        terms = {"a": a, "b": b, "detour": (edges[Role.IN], edges[Role.OUT])}
        stages.append(Stage("Add", edges, caption._replace(terms=terms), node=node))
    return [start, *reversed(stages)]


def path_stages(tour: Cities, why: str) -> list[Stage]:
    onward = say("The path goes on to {node:city}, " + why + ", which is {in:length} away.")
    back = say("No city is left, so the tour returns to {node:city}, which is {in:length} away.")
    start = say("The path starts at {node:city}.")
    return [
        Stage("Start", {Role.KEPT: as_edges()}, start, node=int(tour[0])),
        *(
            Stage(
                "Go to",
                {Role.IN: leg[None]},
                back if leg[1] == tour[0] else onward,
                node=int(leg[1]),
            )
            for leg in edges_of(tour)
        ),
    ]


def _stringing(
    costs: Costs, construction: Construction, built: Built, cancel: Flags
) -> Iterator[Stage]:
    partial, order = make_partial_tour(costs.size, construction.neighbours), built.order
    tour = np.empty_like(order)
    build_by_geni(costs, partial, order[:3], False, tour, cancel)
    yield whole("Start", order[:3], _FIRST_THREE)
    caption = replacing("To add {node:city}, GENI")
    for count in range(3, len(order)):
        before = tour[:count].copy()
        build_by_geni(costs, partial, order[count : count + 1], False, tour, cancel)
        yield change("Add", before, tour[: count + 1], caption)._replace(node=int(order[count]))
    if construction.unstringing:
        yield from exchanges(
            "Unstringing", "taking cities out and putting them back", tour, built.tour
        )
