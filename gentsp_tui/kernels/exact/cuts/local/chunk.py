"""A chunk: a few nodes of a shrunk graph, and one more for all the others, the outside.

A node is open while some of its edges have been listed and some have not. The edges are listed in
an order that keeps few nodes open at a time, and each open node has a slot.
"""

from typing import NamedTuple

import numpy as np

from gentsp_tui.kernels.allocation import allocated
from gentsp_tui.kernels.compiler.jit import helper, inline
from gentsp_tui.kernels.exact.cuts.partition import MOST_ATOMS
from gentsp_tui.kernels.exact.cuts.support_graph import EPSILON, Graph
from gentsp_tui.model.arrays import Cities, Cities2D, Integers, Reals, Reals2D

MOST_EDGES, SLOTS = 96, 8
OUTSIDE = 0
"""The chunk's own nodes are numbered from 1."""
NO_SLOT = -1

_STARTS = 4


class Chunk(NamedTuple):
    number: Cities
    """The number in the chunk of each node of the graph."""
    weights: Reals2D
    neighbours: Integers
    """The neighbours of each of the chunk's nodes, as a set of bits."""
    order: Cities
    slot: Cities
    ends: Cities2D
    slots: Cities2D
    """The slots of each edge's two ends. The outside has none, and is always the second end."""
    closes: Cities2D
    """For both ends of each edge, whether the edge is that node's last."""
    values: Reals


def make_chunk(size: int) -> Chunk:
    return allocated(
        Chunk,
        MOST_ATOMS,
        number=np.zeros(size, np.int32),
        weights=np.zeros((MOST_ATOMS, MOST_ATOMS)),
        ends=np.zeros((MOST_EDGES, 2), np.int32),
        slots=np.zeros((MOST_EDGES, 2), np.int32),
        closes=np.zeros((MOST_EDGES, 2), np.int32),
        values=np.zeros(MOST_EDGES),
    )


@helper
def fill_chunk(graph: Graph, nodes: Cities, chunk: Chunk) -> int:
    """Make a chunk of these nodes. Return its number of edges, or 0 if it is too large."""
    size, arcs = len(nodes) + 1, 0
    for index in range(len(nodes)):
        chunk.number[nodes[index]] = index + 1
    for own in range(1, size):
        node, chunk.neighbours[own], chunk.weights[own, OUTSIDE] = nodes[own - 1], 0, 0.0
        for arc in range(graph.starts[node], graph.starts[node + 1]):
            other = chunk.number[graph.heads[arc]]
            if other == OUTSIDE:
                chunk.weights[own, OUTSIDE] += graph.weights[arc]
            else:
                chunk.weights[own, other], arcs = graph.weights[arc], arcs + 1
                chunk.neighbours[own] |= 1 << other
        arcs += 2 * (chunk.weights[own, OUTSIDE] > EPSILON)
    for node in nodes:
        chunk.number[node] = OUTSIDE
    first, least = 1, 1 << 62
    for start in range(size - 1, max(size - 1 - _STARTS, 0), -1):
        effort = _sweep(chunk, size, start)
        if effort < least:
            first, least = start, effort
    if arcs > 2 * MOST_EDGES or least == 1 << 62:
        return 0
    _sweep(chunk, size, first)
    return _list_edges(chunk, size)


@helper
def _sweep(chunk: Chunk, size: int, node: int) -> int:
    """Order the nodes from this one, always by a neighbour that leaves the fewest open.

    Return an estimate of the diagram's size, or 2^62 if the slots would not suffice.
    """
    waiting, effort, count, open_nodes = (1 << size) - 2, 0, 0, chunk.slot
    for place in range(size - 1):
        chunk.order[place], open_nodes[count], count = node, node, count + 1
        waiting ^= 1 << node
        if count > SLOTS:
            return 1 << 62
        effort += 1 << 2 * count
        kept = border = 0
        for index in range(count):
            unseen = chunk.neighbours[open_nodes[index]] & waiting
            open_nodes[kept], border = open_nodes[index], border | unseen
            kept += unseen != 0
        count, best = kept, -5
        for candidate in range(1, size):
            if (border if border else waiting) >> candidate & 1:
                gain = -4 * (chunk.neighbours[candidate] & waiting != 0)
                for index in range(count):
                    unseen = chunk.neighbours[open_nodes[index]] & waiting
                    gain += 4 * (unseen == 1 << candidate) + (unseen >> candidate & 1)
                if gain > best:
                    best, node = gain, candidate
    return effort


@inline
def _list_edges(chunk: Chunk, size: int) -> int:
    """List the edges. One to the outside is its node's last, since parity then restricts it."""
    count = taken = 0
    for place in range(size - 1):
        node, slot = chunk.order[place], 0
        while taken >> slot & 1:
            slot += 1
        chunk.slot[node], taken = slot, taken | 1 << slot
        for earlier in range(place + 1):
            other = chunk.order[earlier]
            if chunk.neighbours[node] >> other & 1:
                chunk.neighbours[node] ^= 1 << other
                chunk.neighbours[other] ^= 1 << node
                count = _add_edge(chunk, count, node, other)
            elif other != node:
                continue
            if not chunk.neighbours[other]:
                taken ^= 1 << chunk.slot[other]
                if chunk.weights[other, OUTSIDE] > EPSILON:
                    count = _add_edge(chunk, count, other, OUTSIDE)
    return count


@helper
def _add_edge(chunk: Chunk, count: int, one: int, other: int) -> int:
    chunk.values[count] = chunk.weights[one, other]
    for side in range(2):
        end = chunk.ends[count, side] = other if side else one
        chunk.slots[count, side] = NO_SLOT if end == OUTSIDE else chunk.slot[end]
        goes_on = end == OUTSIDE or chunk.neighbours[end] != 0
        goes_on |= other != OUTSIDE and chunk.weights[end, OUTSIDE] > EPSILON
        chunk.closes[count, side] = not goes_on
    return count + 1
