"""All the closed walks through a chunk, as a decision diagram, and the cheapest of them.

A tour, once it is shrunk, is such a walk, but may come to a node more than once. It is enough to
know how often a walk uses each edge: never, once or twice, so that every degree is even and all is
connected. The diagram decides that edge by edge, as in Knuth's Simpath. Its states have a byte for
each slot: the node's degree so far, and a label for its component.
"""

from typing import NamedTuple

import numpy as np

from gentsp_tui.kernels.allocation import allocated
from gentsp_tui.kernels.compiler.jit import helper, inline
from gentsp_tui.kernels.exact.cuts.local.chunk import NO_SLOT, Chunk
from gentsp_tui.kernels.exact.cuts.support_graph import EPSILON
from gentsp_tui.model.arrays import Cities, Cities2D, Integers, Reals

_EACH_BYTE = 0x0101010101010101
_UNTOUCHED = 0x0807060504030201
"""This state has each slot in a component of its own. A component's label is its lowest slot plus
1, or 0 if it holds the outside."""
_NO_WALK = -1
_DEAD, _ROOT = 0, 1
_TABLE_BITS = 14


class Diagram(NamedTuple):
    states: Integers
    children: Cities2D
    """For each state, those that follow if the edge is used 0, 1 and 2 times."""
    layers: Cities
    """The first state of each edge's layer. The layer beyond the last edge has the end alone."""
    onward: Reals
    """The least cost from each state."""
    table: Cities
    """A hash table of states. An entry counts only if it lies in the layer that is being built."""


def make_diagram(states: int, edges: int) -> Diagram:
    return allocated(
        Diagram,
        states,
        np.empty,
        children=np.empty((states, 3), np.int32),
        layers=np.zeros(edges + 2, np.int32),
        table=np.zeros(1 << _TABLE_BITS, np.int32),
    )


@helper
def build_diagram(chunk: Chunk, edges: int, tight: bool, diagram: Diagram) -> bool:
    """Build the diagram. Return whether there is a walk, and room for all of them.

    If `tight`, it holds only the walks that could make up the LP's solution. Those come to each
    node once, and use every edge whose value is 1.
    """
    states, layers, end = diagram.states, diagram.layers, _ROOT + 1
    states[_ROOT], layers[0] = _UNTOUCHED, _ROOT
    for edge in range(edges):
        layers[edge + 1], a, b = end, chunk.slots[edge, 0], chunk.slots[edge, 1]
        width, inner = end - layers[edge], tight and b != NO_SLOT
        if end + 3 * width > len(states) or 4 * width > len(diagram.table):
            return False
        fewest, most = int(inner and chunk.values[edge] > 1.0 - EPSILON), 2 - inner
        for index in range(layers[edge], end):
            for times in range(3):
                state, child = _NO_WALK, _DEAD
                if fewest <= times <= most:
                    state = _joined(states[index], a, b, times, tight) if times else states[index]
                for side in range(2):
                    if chunk.closes[edge, side] and state != _NO_WALK:
                        state = _closed(state, chunk.slots[edge, side])
                if state != _NO_WALK:
                    child = _place_of(diagram, state, layers[edge + 1], end)
                    end += child == end
                diagram.children[index, times] = child
    return bool(end == layers[edges] + 1)


@helper
def cheapest_walk(diagram: Diagram, costs: Reals, walk: Reals) -> float:
    """Fill `walk` with how often the cheapest walk uses each edge, and return its cost."""
    onward, children, layers = diagram.onward, diagram.children, diagram.layers
    onward[_DEAD], onward[layers[len(costs)]] = np.inf, 0.0
    for edge in range(len(costs) - 1, -1, -1):
        once, twice = costs[edge], 2.0 * costs[edge]
        for index in range(layers[edge], layers[edge + 1]):
            used = min(onward[children[index, 1]] + once, onward[children[index, 2]] + twice)
            onward[index] = min(onward[children[index, 0]], used)
    index = _ROOT
    for edge in range(len(costs)):
        times = 0
        while times < 2 and onward[children[index, times]] + times * costs[edge] > onward[index]:
            times += 1
        walk[edge], index = times, children[index, times]
    return float(onward[_ROOT])


@inline
def _place_of(diagram: Diagram, state: int, first: int, end: int) -> int:
    """Find a state in the layer that begins at `first`, or else add it at the layer's end."""
    entry = np.int64(
        np.uint64(state) * np.uint64(0x9E3779B97F4A7C15) >> np.uint64(64 - _TABLE_BITS)
    )
    for _ in range(len(diagram.table)):
        if not first <= diagram.table[entry] < end:
            break
        if diagram.states[diagram.table[entry]] == state:
            return int(diagram.table[entry])
        entry = (entry + 1) & (len(diagram.table) - 1)
    diagram.table[entry], diagram.states[end] = end, state
    return end


@inline
def _slots_with(state: int, label: int) -> int:
    """Mark the slots that have this label, by a 1 in each of their bytes."""
    differs = ((state ^ label * _EACH_BYTE) & 15 * _EACH_BYTE) + 15 * _EACH_BYTE
    return ~differs >> 4 & _EACH_BYTE


@inline
def _joined(state: int, a: int, b: int, times: int, tight: bool) -> int:
    one, other = state >> 8 * a & 15, 0
    state += times << 8 * a + 4
    if b != NO_SLOT:
        other = state >> 8 * b & 15
        state += times << 8 * b + 4
    if not tight:
        state &= 0x1F * _EACH_BYTE  # Only the parity of a degree matters.
    elif (state + 0x10 * _EACH_BYTE) & 0x40 * _EACH_BYTE or (one == other and one):
        return _NO_WALK
    return state - _slots_with(state, max(one, other)) * abs(one - other)


@inline
def _closed(state: int, slot: int) -> int:
    """Close a slot. That fails unless its node has an even degree, and can reach the outside."""
    byte = state >> 8 * slot & 0xFF
    label = byte & 15
    others = _slots_with(state, label) & ~(1 << 8 * slot)
    if byte & 0x10 or (label and not others):
        return _NO_WALK
    if label == slot + 1:
        lowest = ((others & -others) - 1 & _EACH_BYTE) * _EACH_BYTE >> 56
        state += others * (lowest - slot)
    return state + (slot + 1 - byte << 8 * slot)
