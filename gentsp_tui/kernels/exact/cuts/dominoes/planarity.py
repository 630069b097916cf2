"""The left-right planarity test, and the embedding that it gives (Brandes, 2009).

A depth-first search directs the edges: those of its tree downwards, and the others back up. The
graph is planar if each back arc can be put left or right of the tree, without two that cross.
"""

from typing import NamedTuple

import numpy as np

from gentsp_tui.kernels.allocation import allocated
from gentsp_tui.kernels.compiler.jit import helper, inline
from gentsp_tui.kernels.exact.cuts.support_graph import Graph
from gentsp_tui.model.arrays import Cities, Cities2D

_NONE = -1
_LEFT, _RIGHT = 0, 2
_LOW, _HIGH = 0, 1
"""A conflict pair has two intervals of back arcs, each given by its lowest and its highest arc."""


class Planarity(NamedTuple):
    twin: Cities
    rank: Cities
    """A test takes in the arcs whose rank is below its limit."""
    lowest: Cities
    second_lowest: Cities
    """The two least heights that are reached by back arcs from below each arc."""
    nesting: Cities
    leaving: Cities
    """The directed arcs, each in its tail's stretch of the array, in the order of their nesting."""
    lowest_arc: Cities
    bottom: Cities
    """How many pairs were on the stack when the search came to each arc."""
    reference: Cities
    side: Cities
    """An arc is on the same side as its reference if this is 1, and on the other if it is -1."""
    pairs: Cities2D
    following: Cities
    preceding: Cities
    """The embedding: the arcs that leave each node, as a circular list."""
    height: Cities
    entered_by: Cities
    cursor: Cities
    end: Cities
    """These four are indexed by node. `end` is where its directed arcs end."""


def make_planarity(size: int, arcs: int) -> Planarity:
    return allocated(Planarity, max(size, arcs), np.empty, pairs=np.empty((arcs + 1, 4), np.int32))


@helper
def is_planar(graph: Graph, state: Planarity, limit: int) -> bool:
    for node in range(graph.size[0]):
        state.height[node], state.entered_by[node] = _NONE, _NONE
        state.cursor[node] = state.end[node] = graph.starts[node]
    for root in range(graph.size[0]):
        if state.height[root] == _NONE:
            _direct(graph, state, root, limit)
    for node in range(graph.size[0]):
        _sort_by_nesting(graph, state, node)
    planar = True
    for root in range(graph.size[0]):
        planar = planar and (state.height[root] > 0 or _choose_sides(graph, state, root))
    return planar


@helper
def embed(graph: Graph, state: Planarity) -> None:
    """Put each node's arcs in their circular order, after a test that has succeeded."""
    for node in range(graph.size[0]):
        for arc in state.leaving[graph.starts[node] : state.end[node]]:
            state.nesting[arc] *= _final_side(state, arc)
        _sort_by_nesting(graph, state, node)
        last = state.entered_by[node]
        if last != _NONE:
            last = state.twin[last]
            state.following[last] = state.preceding[last] = last
        for arc in state.leaving[graph.starts[node] : state.end[node]]:
            if last == _NONE:
                state.following[arc] = state.preceding[arc] = arc
            else:
                _insert_after(state, last, arc)
            last = arc
    left, right = state.lowest, state.second_lowest  # They are free, and now indexed by node.
    for root in range(graph.size[0]):
        node = root if state.height[root] == 0 else _NONE
        while node != _NONE:
            if state.cursor[node] == state.end[node]:
                node = _parent(graph, state, node)
                continue
            arc = state.leaving[state.cursor[node]]
            head = graph.heads[arc]
            state.cursor[node] += 1
            if state.entered_by[head] == arc:
                left[node], right[node], node = arc, arc, head
            elif state.side[arc] > 0:
                _insert_after(state, right[head], state.twin[arc])
            else:
                _insert_after(state, state.preceding[left[head]], state.twin[arc])
                left[head] = state.twin[arc]


@inline
def _parent(graph: Graph, state: Planarity, node: int) -> int:
    arc = state.entered_by[node]
    return _NONE if arc == _NONE else int(graph.heads[state.twin[arc]])


@inline
def _direct(graph: Graph, state: Planarity, node: int, limit: int) -> None:
    height, lowest, second = state.height, state.lowest, state.second_lowest
    height[node] = 0
    while True:
        arc = state.cursor[node]
        if arc == graph.starts[node + 1]:
            arc, node = state.entered_by[node], _parent(graph, state, node)
            if node == _NONE:
                return
        else:
            head, state.cursor[node] = graph.heads[arc], arc + 1
            if state.rank[arc] >= limit or height[head] >= max(height[node] - 1, 0):
                continue
            lowest[arc] = second[arc] = height[node]
            if height[head] == _NONE:
                height[head], state.entered_by[head], node = height[node] + 1, arc, head
                continue
            lowest[arc] = height[head]
        state.nesting[arc] = 2 * lowest[arc] + (second[arc] < height[node])
        state.reference[arc], state.side[arc] = _NONE, 1
        state.leaving[state.end[node]] = arc
        state.end[node] += 1
        above = state.entered_by[node]
        if above != _NONE:
            higher = max(lowest[arc], lowest[above])
            second[above] = min(second[above], second[arc])
            if lowest[arc] != lowest[above]:
                second[above] = min(second[above], higher)
            lowest[above] = min(lowest[above], lowest[arc])


@helper
def _sort_by_nesting(graph: Graph, state: Planarity, node: int) -> None:
    first = state.cursor[node] = graph.starts[node]
    for place in range(first + 1, state.end[node]):
        arc, hole = state.leaving[place], place
        while hole > first and state.nesting[state.leaving[hole - 1]] > state.nesting[arc]:
            state.leaving[hole], hole = state.leaving[hole - 1], hole - 1
        state.leaving[hole] = arc


@inline
def _choose_sides(graph: Graph, state: Planarity, node: int) -> bool:
    count = 0
    while count >= 0:
        if state.cursor[node] == state.end[node]:
            arc, node = state.entered_by[node], _parent(graph, state, node)
            if node == _NONE:
                return True
            count = _drop_arcs_to(graph, state, node, arc, count)
        else:
            arc = state.leaving[state.cursor[node]]
            state.cursor[node] += 1
            state.bottom[arc] = count
            if state.entered_by[graph.heads[arc]] == arc:
                node = graph.heads[arc]
                continue
            state.lowest_arc[arc] = arc
            for place in range(4):
                state.pairs[count, place] = arc if place >= _RIGHT else _NONE
            count += 1
        if state.lowest[arc] < state.height[node]:
            if arc == state.leaving[graph.starts[node]]:
                state.lowest_arc[state.entered_by[node]] = state.lowest_arc[arc]
            else:
                count = _constrain(state, arc, state.entered_by[node], count)
    return False


@inline
def _constrain(state: Planarity, arc: int, above: int, count: int) -> int:
    """Set this arc's back arcs against those of earlier ones that reach less far.

    Return the number of pairs on the stack, or -1 if two arcs would have to cross.
    """
    pairs, new = state.pairs, len(state.pairs) - 1
    for place in range(4):
        pairs[new, place] = _NONE
    while count > state.bottom[arc]:
        count -= 1
        own = _LEFT if pairs[count, _RIGHT] == _NONE else _RIGHT
        if pairs[count, _RIGHT - own] != _NONE:
            return -1
        if state.lowest[pairs[count, own]] > state.lowest[above]:
            _extend(state, _RIGHT, count, own)
        else:
            state.reference[pairs[count, own]] = state.lowest_arc[above]
    while count:
        left = _conflicts(state, count - 1, _LEFT, arc)
        right = _conflicts(state, count - 1, _RIGHT, arc)
        if left and right:
            return -1
        if not (left or right):
            break
        count -= 1
        _extend(state, _RIGHT, count, _LEFT if right else _RIGHT)
        _extend(state, _LEFT, count, _RIGHT if right else _LEFT)
    for place in range(4):
        pairs[count, place] = pairs[new, place]
    return count + int(pairs[new, _LEFT] != _NONE or pairs[new, _RIGHT] != _NONE)


@inline
def _conflicts(state: Planarity, pair: int, side: int, arc: int) -> bool:
    highest = state.pairs[pair, side + _HIGH]
    return bool(highest != _NONE and state.lowest[highest] > state.lowest[arc])


@inline
def _extend(state: Planarity, side: int, pair: int, source: int) -> None:
    """Extend one interval of the new pair downwards, by an interval of a pair on the stack."""
    pairs, new = state.pairs, len(state.pairs) - 1
    if pairs[pair, source] == _NONE:
        return
    if pairs[new, side] == _NONE:
        pairs[new, side + _HIGH] = pairs[pair, source + _HIGH]
    else:
        state.reference[pairs[new, side + _LOW]] = pairs[pair, source + _HIGH]
    pairs[new, side + _LOW] = pairs[pair, source + _LOW]


@inline
def _drop_arcs_to(graph: Graph, state: Planarity, node: int, arc: int, count: int) -> int:
    """The search has come back to a node by this arc. Drop the back arcs that end there."""
    pairs, lowest, height = state.pairs, state.lowest, state.height[node]
    while count:
        left, right = pairs[count - 1, _LEFT], pairs[count - 1, _RIGHT]
        if (left != _NONE and lowest[left] < height) or (right != _NONE and lowest[right] < height):
            break
        if left != _NONE:
            state.side[left] = -1
        count -= 1
    for side in range(_LEFT, 4 if count else 0, 2):
        highest, low = pairs[count - 1, side + _HIGH], pairs[count - 1, side + _LOW]
        while highest != _NONE and graph.heads[highest] == node:
            highest = state.reference[highest]
        pairs[count - 1, side + _HIGH] = highest
        if highest == _NONE and low != _NONE:
            state.reference[low], state.side[low] = pairs[count - 1, _RIGHT - side], -1
            pairs[count - 1, side + _LOW] = _NONE
    if lowest[arc] < height:
        left, right = pairs[count - 1, _LEFT + _HIGH], pairs[count - 1, _RIGHT + _HIGH]
        by_left = left != _NONE and (right == _NONE or lowest[left] > lowest[right])
        state.reference[arc] = left if by_left else right
    return count


@inline
def _final_side(state: Planarity, arc: int) -> int:
    chain, length = state.bottom, 0
    while state.reference[arc] != _NONE:
        chain[length], length, arc = arc, length + 1, state.reference[arc]
    side = state.side[arc]
    for place in range(length - 1, -1, -1):
        side *= state.side[chain[place]]
        state.side[chain[place]], state.reference[chain[place]] = side, _NONE
    return int(side)


@inline
def _insert_after(state: Planarity, earlier: int, arc: int) -> None:
    later = state.following[earlier]
    state.following[earlier], state.following[arc] = arc, later
    state.preceding[later], state.preceding[arc] = arc, earlier
