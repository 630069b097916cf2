"""One window: a small problem cut out of a tour, and solving it. It can go to another machine.

Each stretch of the tour outside the window becomes a forced edge between its two ends.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from gentsp_tui.kernels.costs import Costs, measure_tour
from gentsp_tui.kernels.search.windows.partition_crossover import Difference, difference, recombine
from gentsp_tui.model.arrays import Cities, Flags, extent
from gentsp_tui.model.reduction.instance import Formula, Instance
from gentsp_tui.model.solutions.tour import edges_of
from gentsp_tui.solvers.base import Context
from gentsp_tui.solvers.search.eax.population import EaxPopulation, EaxSettings
from gentsp_tui.solvers.search.state import SearchState
from gentsp_tui.solvers.workers import Workers

_FEWEST_NODES = 12
_PENALTY = 16
"""The penalty is so many diameters of the window. It keeps forced edges in, and sums within 64
bits."""
_PARTNERS = 2
"""Before the present tour joins the population, it is recombined with so many of the best tours."""
_DEPTH = 4
_EAX = EaxSettings(children=20, patience=2)


class Window(NamedTuple):
    instance: Instance
    """Its nodes are numbered in the order of the tour."""
    population: int
    key: int


def nodes_within(tour: Cities, position: Cities, members: Cities) -> Cities:
    """List the members in the tour's order, without those whose two edges both lead outside."""
    places = np.sort(position[members])
    onward = (np.roll(places, -1) - places) % len(tour) == 1
    kept: Cities = tour[places[onward | np.roll(onward, 1)]]
    return kept


def cut_out(whole: Instance, costs: Costs, position: Cities, nodes: Cities) -> Instance | None:
    """Make a window's instance, or None if there is nothing to solve.

    `costs` are those of `whole`, in the tour's numbering.
    """
    if len(nodes) < _FEWEST_NODES:
        return None
    legs, points = edges_of(np.arange(len(nodes), dtype=np.int32)), costs.points[nodes]
    forced = (position[np.roll(nodes, -1)] - position[nodes]) % costs.size != 1
    forbidden = legs[:0]
    if costs.penalty:
        forced |= (costs.partners[nodes] == np.roll(nodes, -1)[:, None]).any(axis=1)
        pairs = np.column_stack(np.divmod(costs.forbidden, costs.size))
        order, inside = np.argsort(nodes), pairs[np.isin(pairs, nodes).all(axis=1)]
        forbidden = order[np.searchsorted(nodes, inside, sorter=order)].astype(np.int32)
    diameter = float(extent(points)[1].sum())
    diameter *= 2 * costs.factor if whole.formula in (Formula.ARC, Formula.FLOOR) else 1
    penalty = _PENALTY * (int(diameter) + 2)
    if penalty * len(nodes) > 2**61:
        return None
    return replace(
        whole,
        size=len(nodes),
        points=points,
        depot=-1,
        forced=legs[forced],
        forbidden=forbidden,
        penalty=penalty,
    )


def solve_window(window: Window, cancel: Flags | None = None) -> Difference:
    """Solve by edge assembly. The present tour joins late, or the others would all copy it."""
    instance, workers = window.instance, Workers(1, cancel)
    present = np.arange(instance.size, dtype=np.int32)
    search = SearchState(Context(instance, (window.key, 1, 1, 1, 1, 1), workers, present), False)
    population = EaxPopulation(search)
    while population.size < window.population:
        population.grow(window.population, _DEPTH)
    while population.stage == 1:
        population.breed(_EAX)
    graph, old = search.graph, search.graph.inward(present)
    for other in population.best(_PARTNERS):
        old, _ = recombine(graph.costs, old, [difference(old, other)])
    search.offer(old, measure_tour(graph.costs, old))
    population.adopt_best()
    while not population.over:
        population.breed(_EAX)
    found = difference(present, graph.outward(search.tour))
    kept = not np.isin(found.removed[:, 0], instance.forced[:, 0]).any()
    return found if kept else difference(present, present)
