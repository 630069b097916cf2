"""Growing a set from one node, always adding the node with the most weight into the set.

This is the max-back order of Naddef and Thienel (2002). Sets with light boundaries lie along it.
"""

from typing import NamedTuple

from gentsp_tui.kernels.allocation import allocated
from gentsp_tui.kernels.compiler.jit import helper
from gentsp_tui.kernels.exact.cuts.support_graph import EPSILON, Graph
from gentsp_tui.model.arrays import Cities, Reals


class Growth(NamedTuple):
    nodes: Cities
    """The set's nodes in the order of their joining, and after them those that border on it."""
    place: Cities
    """Each node's index in `nodes`, plus 1; or 0 if it is not there."""
    priority: Reals
    """How strongly each entry of `nodes` is tied to the set."""
    depth: Cities
    """Each node's distance from the seed, in edges."""
    boundary: Reals
    """The capacity that leaves the set, just after each entry of `nodes` has joined it."""


def make_growth(size: int) -> Growth:
    return allocated(Growth, size)


@helper
def grow(
    graph: Graph, capacity: Reals, growth: Growth, seed: int, most: int, roundness: float
) -> int:
    """Grow a set, and return its size. Each edge from the seed costs `roundness` in priority."""
    nodes, place, priority = growth.nodes, growth.place, growth.priority
    nodes[0], place[seed], priority[0], growth.depth[seed] = seed, 1, 0.0, 0
    count, end, boundary = 0, 1, 0.0
    while count < min(end, most):
        best = count
        for index in range(count + 1, end):
            if priority[index] > priority[best] + EPSILON:
                best = index
        node, displaced = nodes[best], nodes[count]
        nodes[best], priority[best], place[displaced] = displaced, priority[count], best + 1
        nodes[count], place[node], count = node, count + 1, count + 1
        for arc in range(graph.starts[node], graph.starts[node + 1]):
            head = graph.heads[arc]
            if 0 < place[head] <= count:
                boundary -= capacity[arc]
            elif capacity[arc] > EPSILON:
                boundary += capacity[arc]
                if not place[head]:
                    nodes[end], growth.depth[head] = head, growth.depth[node] + 1
                    priority[end], end = -roundness * growth.depth[head], end + 1
                    place[head] = end
                priority[place[head] - 1] += capacity[arc]
        growth.boundary[count - 1] = boundary
    for node in nodes[:end]:
        place[node] = 0
    return count
