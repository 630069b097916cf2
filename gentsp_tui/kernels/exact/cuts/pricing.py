"""The reduced cost of every edge of the complete graph, in integers.

The reduced cost of the edge a-b is its weight, less the duals of a and b, less each cut's dual
times the edge's coefficient in that cut. That coefficient is the sum of those that a and b each
have with atom 0, less a shared part. The shared part is 0 if either node is in atom 0, and is
negative only in a branch.

As a goes along the tour it enters and leaves atoms, and the sum of the shared parts is kept as a
table of differences over b. So pricing takes O(n²) time for any number of cuts. A block of nodes b
is skipped if even its lightest edge is too heavy to enter the LP.
"""

from typing import NamedTuple

import numpy as np

from gentsp_tui.kernels.compiler.jit import helper, inline, kernel
from gentsp_tui.kernels.costs import Costs, cost
from gentsp_tui.kernels.exact.cuts.inequalities import (
    ATOMS,
    BRANCH,
    KIND,
    Cuts,
    coefficient,
    first_interval,
)
from gentsp_tui.kernels.exact.cuts.support_graph import Graph
from gentsp_tui.model.arrays import Cities, Cities2D, Flags, Integers, Integers2D, Shorts

BLOCK = 16
LOW_BITS = 31
LARGEST = 2**60
"""No scaled weight exceeds this, nor do all the duals together. So no reduced cost overflows."""

_HIGHEST, _SUM, _LAST_NEIGHBOUR = range(3)


class Weights(NamedTuple):
    """The weight of a-b is the cost between `order[a]` and `order[b]`, less both shifts."""

    costs: Costs
    order: Cities
    shift: Integers
    lightest: Integers2D
    """For each node and each block of nodes, the least weight of an edge to a higher one there."""


class Duals(NamedTuple):
    """The LP's duals, as integers in units of 1 / `scale`."""

    scale: int
    """A scale of 0 leaves the weights out, to check a proof of infeasibility."""
    of_nodes: Integers
    """The kernel adds the cuts' parts to these."""
    of_cuts: Integers
    cuts: Cuts


class Borders(NamedTuple):
    """For each node, a linked list of the intervals that begin or end there."""

    first: Cities
    """Each node's first entry. They all have to start at -1."""
    entries: Cities2D
    """Each entry has a cut, the interval's word in it, and the next entry. Even ones are
    beginnings."""


class Prices(NamedTuple):
    of_columns: Integers
    """What the duals take from the weight of each column."""
    entering: Cities2D
    lowest: Integers2D
    """For each node, `entering` has higher nodes whose edges to it are outside the LP and have the
    most negative reduced costs, or -1. `lowest` has those costs."""
    deficit: Integers
    """The sum of all negative reduced costs outside the LP, as a high part and the `LOW_BITS`."""
    differences: Integers
    column_to: Integers
    blocks: Integers2D
    """For each block: its highest dual, its sum of differences, and the last node with a column to
    it."""


def make_prices(size: int, columns: int, entering: int) -> Prices:
    return Prices(
        of_columns=np.zeros(columns, np.int64),
        entering=np.full((size, entering), -1, np.int32),
        lowest=np.zeros((size, entering), np.int64),
        deficit=np.zeros(2, np.int64),
        differences=np.zeros(size + 1, np.int64),
        column_to=np.full(size, -1, np.int64),
        blocks=np.array([[-LARGEST, 0, -1]]).repeat(-(-size // BLOCK) + 1, axis=0),
    )


@kernel
def find_lightest(weights: Weights, cancel: Flags) -> None:
    """Fill in `weights.lightest`, which has to start at `LARGEST`."""
    order, shift, lightest = weights.order, weights.shift, weights.lightest
    for a in range(len(order)):
        for b in range(len(order) if cancel[0] else a + 1, len(order)):
            weight = cost(weights.costs, order[a], order[b]) - shift[a] - shift[b]
            lightest[a, b // BLOCK] = min(lightest[a, b // BLOCK], weight)


@kernel
def price_edges(
    weights: Weights, duals: Duals, borders: Borders, columns: Graph, prices: Prices, cancel: Flags
) -> bool:
    """Price every edge. Return False if a weight is out of range, or if it is called off.

    In the graph `columns`, each edge's weight is the number of its column in the LP.
    """
    size, blocks, largest = len(weights.order), prices.blocks, LARGEST // max(duals.scale, 1)
    unshared = _list_borders(duals, borders)
    for node in range(size):
        blocks[node // BLOCK, _HIGHEST] = max(blocks[node // BLOCK, _HIGHEST], duals.of_nodes[node])
    for a in range(size):
        _cross_borders(duals, borders, a, prices)
        for arc in range(columns.starts[a], columns.starts[a + 1]):
            prices.column_to[columns.heads[arc]] = int(columns.weights[arc])
            blocks[columns.heads[arc] // BLOCK, _LAST_NEIGHBOUR] = a
        shared = 0
        for block in range(len(blocks) - 1):
            lightest = max(min(weights.lightest[a, block], largest), -largest) * duals.scale
            most = duals.of_nodes[a] + blocks[block, _HIGHEST] + unshared
            if (lightest < most or blocks[block, _LAST_NEIGHBOUR] == a) and not _price_block(
                weights, duals, prices, a, block * BLOCK, shared
            ):
                return False
            shared += blocks[block, _SUM]
        for arc in range(columns.starts[a], columns.starts[a + 1]):
            prices.column_to[columns.heads[arc]] = -1
        if cancel[0]:
            return False
    return True


@inline
def _price_block(
    weights: Weights, duals: Duals, prices: Prices, a: int, first: int, shared: int
) -> bool:
    costs, order, shift, scale = weights.costs, weights.order, weights.shift, duals.scale
    stop, largest = min(first + BLOCK, len(order)), LARGEST // max(scale, 1)
    for b in range(first, stop if stop > a else first):
        shared += prices.differences[b]
        taken = duals.of_nodes[a] + duals.of_nodes[b] - shared
        if b > a and prices.column_to[b] >= 0:
            prices.of_columns[prices.column_to[b]] = taken
        elif b > a:
            own = cost(costs, order[a], order[b])
            weight = min(own - shift[a] - shift[b], largest)  # Too low a weight is safe.
            if weight < -largest:
                return False
            if weight * scale < taken and not (costs.penalty and 2 * own > costs.penalty):
                _note_negative(prices, a, b, weight * scale - taken)
    return True


@helper
def _list_borders(duals: Duals, borders: Borders) -> int:
    """Link each interval to its two ends. Return how far below 0 the shared parts can add up."""
    count, entries, unshared = 0, borders.entries, 0
    for index in range(len(duals.of_cuts)):
        cut = duals.cuts.words[duals.cuts.starts[index] : duals.cuts.starts[index + 1]]
        unshared -= duals.of_cuts[index] * _least_shared(cut)
        for word in range(first_interval(cut), len(cut), 3):
            own = duals.of_cuts[index] * coefficient(cut, 0, cut[word])
            for node in range(cut[word + 1], cut[word + 2]):
                duals.of_nodes[node] += own
            for node in cut[word + 1 : word + 3]:
                entries[count, 0], entries[count, 1] = index, word
                entries[count, 2], borders.first[node] = borders.first[node], count
                count += 1
    return unshared


@inline
def _shared(cut: Shorts, one: int, other: int) -> int:
    return coefficient(cut, 0, one) + coefficient(cut, 0, other) - coefficient(cut, one, other)


@inline
def _least_shared(cut: Shorts) -> int:
    least = 0
    for one in range(cut[ATOMS] if cut[KIND] == BRANCH else 0):
        for other in range(one + 1):
            least = min(least, _shared(cut, one, other))
    return least


@helper
def _cross_borders(duals: Duals, borders: Borders, node: int, prices: Prices) -> None:
    entry = borders.first[node]
    while entry >= 0:
        index, own = borders.entries[entry, 0], borders.entries[entry, 1]
        cut = duals.cuts.words[duals.cuts.starts[index] : duals.cuts.starts[index + 1]]
        dual = duals.of_cuts[index] * (1 - 2 * (entry & 1))
        for word in range(own, len(cut), 3):  # Earlier intervals have no node beyond this one.
            shared = _shared(cut, cut[own], cut[word])
            for side in range(2):
                change, place = dual * shared * (1 - 2 * side), cut[word + 1 + side]
                prices.differences[place] += change
                prices.blocks[place // BLOCK, _SUM] += change
        entry = borders.entries[entry, 2]


@inline
def _note_negative(prices: Prices, a: int, b: int, reduced: int) -> None:
    prices.deficit[0] += reduced >> LOW_BITS
    prices.deficit[1] += reduced & ((1 << LOW_BITS) - 1)
    worst = 0
    for rank in range(1, prices.lowest.shape[1]):
        if prices.lowest[a, rank] > prices.lowest[a, worst]:
            worst = rank
    if reduced < prices.lowest[a, worst]:
        prices.lowest[a, worst], prices.entering[a, worst] = reduced, b
