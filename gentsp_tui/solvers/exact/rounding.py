"""Tours from the LP's solutions. Late in a proof, those differ little from an optimal tour."""

import numpy as np

from gentsp_tui.kernels.construction.greedy import greedy_tour
from gentsp_tui.kernels.costs import measure_tour
from gentsp_tui.kernels.geometry.neighbours import Neighbours
from gentsp_tui.kernels.random_numbers.splitmix import shuffled
from gentsp_tui.kernels.windows.partition_crossover import difference, recombine
from gentsp_tui.model.arrays import Cities, Reals
from gentsp_tui.solvers.lk.optimiser import Optimiser
from gentsp_tui.solvers.search.state import SearchState

_DEPTH = 12


def rounded(search: SearchState, near: Neighbours, edges: Cities, values: Reals) -> Cities:
    """The greedy tour that takes the solution's edges first, from the highest value down."""
    graph, order = search.graph, shuffled(len(edges), search.key)
    ranked = edges[order[np.argsort(-values[order].round(3), kind="stable")]]
    return greedy_tour(graph.costs, near, graph.workers, ranked)


def improved(search: SearchState, near: Neighbours, edges: Cities, values: Reals) -> Cities:
    """A rounded tour, after Lin-Kernighan. It changes nothing, so threads may share the work."""
    return Optimiser(search.graph, near).optimised(rounded(search, near, edges, values), _DEPTH)


def merge_into_best(search: SearchState, tour: Cities) -> None:
    """Take whatever parts of it are shorter than the best tour's."""
    costs = search.graph.costs
    child = recombine(costs, search.tour, [difference(search.tour, tour)])[0]
    search.offer(child, measure_tour(costs, child))
