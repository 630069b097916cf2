"""One pass of windows over a tour. A step solves a batch of them, and merges what they find."""

from typing import NamedTuple

import numpy as np

from gentsp_tui.kernels.costs import edge_costs, measure_tour
from gentsp_tui.kernels.random_numbers.splitmix import make_key, shuffled
from gentsp_tui.kernels.search.windows.partition_crossover import Difference
from gentsp_tui.kernels.search.windows.patching import merged
from gentsp_tui.model.arrays import Cities
from gentsp_tui.model.solutions.tour import edges_of, positions
from gentsp_tui.solvers.search.state import SearchState
from gentsp_tui.solvers.search.windows.tiling import tiles
from gentsp_tui.solvers.search.windows.window import Window, cut_out, nodes_within, solve_window

_LONG_SHARE = 0.05
_AROUND = 4


class Pass(NamedTuple):
    """The windows that are still to be solved."""

    nodes: Cities
    """The nodes of one window after another."""
    ends: Cities
    population: int

    def first(self, count: int) -> list[Cities]:
        return np.split(self.nodes, self.ends[:count])[:-1]

    def after(self, count: int) -> "Pass | None":
        if count >= len(self.ends):
            return None
        done = self.ends[count - 1]
        return Pass(self.nodes[done:], self.ends[count:] - done, self.population)


def plan_pass(search: SearchState, size: int, population: int, coarse: bool) -> Pass:
    """Divide the nodes into an even number of windows of about `size`, in a random order."""
    graph = search.graph
    nodes = _coarse_nodes(search) if coarse else np.arange(len(graph.costs.points), dtype=np.int32)
    count = max(2 * round(len(nodes) / size / 2), 2)
    windows = tiles(graph.costs.points, nodes, count, search.key, graph.workers)
    windows = [windows[index] for index in shuffled(count, search.key)]
    return Pass(np.concatenate(windows), np.cumsum(list(map(len, windows))), population)


def solve_windows(
    search: SearchState, tour: Cities, members: list[Cities], population: int
) -> Cities:
    """Solve windows of a tour, here or on a cluster, and merge what they find into a new tour."""
    graph, remote = search.graph, search.context.remote
    workers, position = graph.workers, positions(tour)
    owners, windows = list[Cities](), list[Window]()
    for number, each in enumerate(members):
        nodes = nodes_within(tour, position, each)
        if instance := cut_out(graph.instance, graph.costs, position, nodes):
            owners.append(nodes)
            windows.append(Window(instance, population, make_key((search.key,), number)))
    found = remote.map(solve_window, windows, workers.check) if remote else {}
    left = [index for index in range(len(windows)) if index not in found]
    here = workers.map(lambda index: solve_window(windows[index], workers.cancel), left)
    found.update(zip(left, here, strict=True))
    differences, changed = list[Difference](), np.zeros(len(tour), np.bool_)
    for index, nodes in enumerate(owners):
        removed, added = (nodes[edges] for edges in found[index])
        if not changed[removed].any():  # Where windows overlap, only the first change can be made.
            changed[removed] = True
            differences.append(Difference(removed, added))
    if differences:
        tour = merged(graph.costs, graph.proposed, tour, differences)[0]
        search.offer(tour, measure_tour(graph.costs, tour))
    return tour


def _coarse_nodes(search: SearchState) -> Cities:
    """List the ends of the edges that are longest for their neighbourhood, and nodes near them.

    All other edges stay, so a window reaches far: along whole rows, or between clusters.
    """
    graph, legs = search.graph, edges_of(search.tour)
    usual = graph.neighbours(3).costs[legs, 1].sum(axis=1) // 2
    excess = edge_costs(graph.costs, legs) - usual
    ends = legs[np.argsort(-excess, kind="stable")[: int(_LONG_SHARE * len(legs)) + 1]].ravel()
    nodes = np.unique(np.concatenate([ends, graph.proposed[ends, :_AROUND].ravel()]))
    return nodes[(nodes >= 0) & (nodes < len(graph.costs.points))]
