"""One comb on a shrunk graph, while it is built and improved; and writing it down as a cut.

Every cut comes from `write_cut`, which alone answers for its validity.
"""

from typing import NamedTuple

import numpy as np

from gentsp_tui.kernels.compiler.jit import helper, inline
from gentsp_tui.kernels.cuts.inequalities import Cuts, least_weight
from gentsp_tui.kernels.cuts.support_graph import Graph
from gentsp_tui.model.arrays import Cities, Cities2D, Flags, Integers

LISTED, TEETH, FOUND = range(3)
NO_TOOTH = -1


class Comb(NamedTuple):
    """With no teeth, it is a subtour cut. A node is in one tooth at most, so teeth are disjoint."""

    in_handle: Flags
    tooth: Cities
    halves: Cities2D
    """For each tooth, how many of its nodes lie outside the handle, and how many inside."""
    nodes: Cities
    """All that are in the comb, and perhaps others."""
    listed: Flags
    counters: Integers
    """Of the nodes listed, the teeth, and the cuts written."""
    rank: Cities


def make_comb(size: int) -> Comb:
    in_handle, listed = np.zeros((2, size), np.bool_)
    tooth, nodes, rank = np.full((3, size), NO_TOOTH, np.int32)
    halves = np.zeros((size, 2), np.int32)
    return Comb(in_handle, tooth, halves, nodes, listed, np.zeros(3, np.int64), rank)


@inline
def enlist(comb: Comb, node: int) -> None:
    if not comb.listed[node]:
        comb.listed[node], comb.nodes[comb.counters[LISTED]] = True, node
        comb.counters[LISTED] += 1


@helper
def clear(comb: Comb) -> None:
    for index in range(comb.counters[LISTED]):
        node = comb.nodes[index]
        comb.in_handle[node], comb.listed[node], comb.tooth[node] = False, False, NO_TOOTH
    comb.counters[LISTED] = comb.counters[TEETH] = 0


@helper
def set_handle(comb: Comb, nodes: Cities) -> None:
    clear(comb)
    for node in nodes:
        enlist(comb, node)
        comb.in_handle[node] = True


@helper
def is_proper(comb: Comb) -> bool:
    """Whether there are 3, 5, … teeth, each of them partly in the handle. It counts the halves."""
    teeth = comb.counters[TEETH]
    for tooth in range(teeth):
        comb.halves[tooth, 0] = comb.halves[tooth, 1] = 0
    for index in range(comb.counters[LISTED]):
        node = comb.nodes[index]
        if comb.tooth[node] != NO_TOOTH:
            comb.halves[comb.tooth[node], int(comb.in_handle[node])] += 1
    proper = teeth >= 3 and teeth % 2 == 1
    for tooth in range(teeth):
        proper &= comb.halves[tooth, 0] > 0 and comb.halves[tooth, 1] > 0
    return bool(proper)


@helper
def slack_of(graph: Graph, comb: Comb) -> float:
    weight = 0.0
    for index in range(comb.counters[LISTED]):
        node = comb.nodes[index]
        for arc in range(graph.starts[node], graph.starts[node + 1]):
            head = graph.heads[arc]
            leaves_handle = comb.in_handle[node] and not comb.in_handle[head]
            leaves_tooth = comb.tooth[node] != NO_TOOTH and comb.tooth[node] != comb.tooth[head]
            weight += graph.weights[arc] * (int(leaves_handle) + int(leaves_tooth))
    return float(weight - least_weight(comb.counters[TEETH]))


@helper
def write_cut(comb: Comb, node_of: Cities, found: Cuts) -> None:
    """In one form for each cut: the handle's smaller side, and the teeth as they first come."""
    size, cut, teeth = len(node_of), comb.counters[FOUND], comb.counters[TEETH]
    first = end = found.starts[cut]
    inside = 0
    for node in range(size):
        inside += comb.in_handle[node_of[node]]
    full = cut + 2 > len(found.starts) or first + 2 * size > len(found.intervals)
    if full or inside == 0 or inside == size or (teeth > 0 and not is_proper(comb)):
        return
    side = 2 * inside < size or (2 * inside == size and comb.in_handle[node_of[0]])
    for node in range(size):
        if comb.in_handle[node_of[node]] == side:
            end = _extend(found.intervals, first, end, 0, node)
    for tooth in range(teeth):
        comb.rank[tooth] = 0
    ranked = 0
    for node in range(size if teeth else 0):
        tooth = comb.tooth[node_of[node]]
        if tooth != NO_TOOTH:
            if not comb.rank[tooth]:
                ranked += 1
                comb.rank[tooth] = ranked
            end = _extend(found.intervals, first, end, comb.rank[tooth], node)
    _sort_by_set(found.intervals, first, end)
    comb.counters[FOUND], found.starts[cut + 1] = cut + 1, end


@inline
def _extend(intervals: Cities, first: int, end: int, number: int, node: int) -> int:
    if end == first or intervals[end - 1, 0] != number or intervals[end - 1, 2] != node:
        intervals[end, 0], intervals[end, 1] = number, node
        end += 1
    intervals[end - 1, 2] = node + 1
    return end


@inline
def _sort_by_set(intervals: Cities, first: int, end: int) -> None:
    for index in range(first + 1, end):
        place = index
        while place > first and intervals[place - 1, 0] > intervals[place, 0]:
            for column in range(3):
                lower, higher = intervals[place, column], intervals[place - 1, column]
                intervals[place - 1, column], intervals[place, column] = lower, higher
            place -= 1
