"""The greedy tour, from lists of neighbours."""

import numpy as np

from gentsp_tui.kernels.compiler.jit import kernel
from gentsp_tui.kernels.costs import Costs, edge_costs
from gentsp_tui.kernels.geometry.neighbours import Neighbours, ThreadPool, nearest_among
from gentsp_tui.kernels.tours import with_forced_edges
from gentsp_tui.model.arrays import Cities, Cities2D, Integers

_ENDS_WIDTH = 6
_MOST_EDGES = 10**7


def greedy_tour(costs: Costs, near: Neighbours, workers: ThreadPool) -> Cities:
    """Take the cheapest edges that leave a set of paths, and go on among the ends that remain."""
    links, other_end = make_paths(costs.size)
    ends, tour = join_greedily(costs, near, workers, links, other_end), np.empty_like(other_end)
    follow_path(links, int(ends[0]), tour)
    return with_forced_edges(costs, tour)


def make_paths(size: int) -> tuple[Cities, Cities]:
    """Make each node a path of its own. Return its two links, and the other end of its path."""
    return np.full((size, 2), -1, np.int32), np.arange(size, dtype=np.int32)


def join_greedily(
    costs: Costs, near: Neighbours, workers: ThreadPool, links: Cities, other_end: Cities
) -> Cities:
    """Join paths by their cheapest edges until at most two ends are left, and return those."""
    ends: Cities = np.arange(costs.size, dtype=np.int32)
    proposed, width = near.nodes, _ENDS_WIDTH
    while len(ends) > 2:
        edges = np.column_stack([ends.repeat(proposed.shape[1]), proposed.ravel()])
        order = _cheapest_first(edge_costs(costs, edges))
        workers.check()
        join_paths(edges, order, links, other_end)
        before = len(ends)
        ends = ends[links[ends, 1] < 0]
        if len(ends) > 0.8 * before:  # Few were joined, since the ends all propose the same few.
            width = min(2 * width, max(_MOST_EDGES // len(ends), _ENDS_WIDTH))
        if len(ends) > 2:
            proposed = nearest_among(costs, ends, width, workers)
    return ends


def _cheapest_first(lengths: Integers) -> Integers:
    """Sort stably. Where a cost and an index fit in one word, a plain sort is much faster."""
    bits = len(lengths).bit_length()
    if int(np.abs(lengths).max()).bit_length() + bits > 62:
        return np.argsort(lengths, kind="stable")
    keys: Integers = (lengths << bits) + np.arange(len(lengths))
    return np.sort(keys) & ((1 << bits) - 1)


@kernel
def join_paths(edges: Cities2D, order: Integers, links: Cities2D, other_end: Cities) -> None:
    for edge in order:
        a, b = edges[edge, 0], edges[edge, 1]
        if b >= 0 and a != b and links[a, 1] < 0 and links[b, 1] < 0 and other_end[a] != b:
            links[a, int(links[a, 0] >= 0)], links[b, int(links[b, 0] >= 0)] = b, a
            far_a, far_b = other_end[a], other_end[b]
            other_end[far_a], other_end[far_b] = far_b, far_a


@kernel
def follow_path(links: Cities2D, node: int, tour: Cities) -> None:
    previous = -1
    for place in range(len(tour)):
        tour[place] = node
        previous, node = node, links[node, int(links[node, 0] == previous)]
