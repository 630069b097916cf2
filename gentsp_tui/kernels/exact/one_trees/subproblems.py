"""The subproblems on the way from the root of the search down to the one being worked on.

In a subproblem some edges are taken, some are free, and the rest are out. The taken edges form
paths, and a node that has none is a path by itself. A free edge joins the ends of two paths.
"""

from typing import NamedTuple

import numpy as np

from gentsp_tui.kernels.compiler.jit import helper, inline
from gentsp_tui.model.arrays import Cities, Cities2D, Integers, Integers2D

MOST_NODES = 256
"""An edge is one number, with a byte for each of its nodes."""
WEIGHT_SHIFT = 16
"""A key has an edge in its low bits and the edge's weight above them, so keys sort by weight."""
ABSENT = 1 << 45
"""This is the cost of an edge that no tour may use. Real costs are below a sixteenth of it."""

FREE, TAKEN, COST, HOME, BRANCH = range(5)
"""These are a subproblem's figures: how many edges are free and how many are taken, what the taken
ones cost, one end of the path that the 1-tree leaves out, and the edge that it has branched on."""

_DEEPEST, _EDGES_FOR_A_NODE = 100, 14


class Subproblems(NamedTuple):
    """Each array but the first two has a row for each depth."""

    costs: Integers2D
    taken: Cities
    """The taken edges, of which a subproblem has the first few."""
    figures: Integers2D
    keys: Integers2D
    """The keys of the free edges. At depth 0 every edge is free, and none is listed."""
    missing: Cities2D
    """How many more edges each node needs."""
    other_end: Cities2D
    pi: Integers2D


def make_subproblems(size: int) -> Subproblems:
    return Subproblems(
        costs=np.empty((size, size), np.int64),
        taken=np.empty(size, np.int32),
        figures=np.empty((_DEEPEST, BRANCH + 1), np.int64),
        keys=np.empty((_DEEPEST, _EDGES_FOR_A_NODE * size), np.int64),
        missing=np.empty((_DEEPEST, size), np.int32),
        other_end=np.empty((_DEEPEST, size), np.int32),
        pi=np.empty((_DEEPEST, size), np.int64),
    )


@inline
def edge_of(a: int, b: int) -> int:
    return min(a, b) << 8 | max(a, b)


@inline
def ends_of(key: int) -> tuple[int, int]:
    return key >> 8 & 255, key & 255


@inline
def start_root(stack: Subproblems) -> None:
    for node in range(len(stack.taken)):
        stack.missing[0, node], stack.other_end[0, node], stack.pi[0, node] = 2, node, 0
    for figure in range(BRANCH + 1):
        stack.figures[0, figure] = 0


@helper
def copy_down(stack: Subproblems, depth: int) -> None:
    """Make the subproblem below this one a copy of it."""
    for figure in range(BRANCH + 1):
        stack.figures[depth + 1, figure] = stack.figures[depth, figure]
    for place in range(stack.figures[depth, FREE]):
        stack.keys[depth + 1, place] = stack.keys[depth, place]
    for node in range(len(stack.taken)):
        stack.missing[depth + 1, node] = stack.missing[depth, node]
        stack.other_end[depth + 1, node] = stack.other_end[depth, node]
        stack.pi[depth + 1, node] = stack.pi[depth, node]


@helper
def take(stack: Subproblems, depth: int, key: int) -> bool:
    """Take an edge, and return whether a tour can have it. `settle` has to follow."""
    a, b = ends_of(key)
    figures, missing, other_end = stack.figures[depth], stack.missing[depth], stack.other_end[depth]
    if not _can_join(stack, depth, a, b):
        return False
    first, last = other_end[a], other_end[b]
    other_end[first], other_end[last] = last, first
    if figures[HOME] == a or figures[HOME] == b:
        figures[HOME] = first
    missing[a] -= 1
    missing[b] -= 1
    stack.taken[figures[TAKEN]] = edge_of(a, b)
    figures[TAKEN] += 1
    figures[COST] += stack.costs[a, b]
    return True


@helper
def settle(stack: Subproblems, depth: int, degrees: Cities) -> bool:
    """Drop the edges that no longer fit, and take those of a node that has none to spare.

    Return whether a tour is still possible. A key of 0 is an edge that has been ruled out.
    """
    figures, keys, missing = stack.figures[depth], stack.keys[depth], stack.missing[depth]
    earlier = -1
    while earlier < figures[TAKEN]:
        earlier, kept = figures[TAKEN], 0
        for node in range(len(degrees)):
            degrees[node] = 0
        for key in keys[: figures[FREE]]:
            a, b = ends_of(key)
            if key and _can_join(stack, depth, a, b):
                keys[kept], kept = key, kept + 1
                degrees[a] += 1
                degrees[b] += 1
        figures[FREE] = kept
        for node in range(len(degrees)):
            if degrees[node] < missing[node]:
                return False
        for place in range(kept):
            a, b = ends_of(keys[place])
            if 0 < degrees[a] == missing[a] or 0 < degrees[b] == missing[b]:
                if not take(stack, depth, keys[place]):
                    return False
                keys[place] = 0
                degrees[a] -= 1
                degrees[b] -= 1
    return True


@helper
def write_tour(edges: Cities, links: Integers, tour: Cities) -> None:
    """Write the tour that has these edges, from node 0. `links` is a scratch array."""
    for node in range(len(tour)):
        links[node] = 0
    previous = node = 0
    for edge in edges:
        a, b = ends_of(edge)
        links[a] ^= b
        links[b] ^= a
        previous = max(previous, b if a == 0 else 0)
    for place in range(len(tour)):
        tour[place] = node
        previous, node = node, links[node] ^ previous


@inline
def _can_join(stack: Subproblems, depth: int, a: int, b: int) -> bool:
    last = stack.figures[depth, TAKEN] == len(stack.taken) - 1
    closes = stack.other_end[depth, a] == b
    return bool(stack.missing[depth, a] and stack.missing[depth, b] and closes == last)
