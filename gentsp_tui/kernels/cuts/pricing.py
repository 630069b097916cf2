"""The reduced cost of every edge of the complete graph, in integers.

That of the edge a-b is its weight, less the duals of a and b, plus twice those of the sets that
hold both. As a goes along the tour it enters and leaves sets, and their duals are kept as
differences over b. So all the edges take O(n²) time, however many cuts there are.
"""

from typing import NamedTuple

from gentsp_tui.kernels.compiler.jit import inline, kernel
from gentsp_tui.kernels.costs import Costs, cost
from gentsp_tui.kernels.cuts.support_graph import Graph
from gentsp_tui.model.arrays import Cities, Cities2D, Flags, Integers, Integers2D

LOW_BITS = 31
LARGEST = 2**60
"""Of a scaled weight, and of all the duals together. So no reduced cost overflows."""


class Weights(NamedTuple):
    """The weight of a-b is the cost between `order[a]` and `order[b]`, less both shifts."""

    costs: Costs
    order: Cities
    shift: Integers


class Duals(NamedTuple):
    """In units of 1 / `scale`."""

    scale: int
    """0 leaves the weights out, to check a proof of infeasibility."""
    of_nodes: Integers
    changes: Integers2D
    """By node: where a set begins or ends, its dual or minus that, and its range of `intervals`."""
    intervals: Cities2D


class Prices(NamedTuple):
    of_columns: Integers
    """What the duals take from the weight of each column."""
    entering: Cities2D
    lowest: Integers2D
    """For each node, higher nodes outside the LP with the lowest reduced costs below 0; or -1."""
    deficit: Integers
    """The sum of all such reduced costs: its high part, and its `LOW_BITS`."""
    differences: Integers
    column_to: Integers


@kernel
def price_edges(
    weights: Weights, duals: Duals, columns: Graph, prices: Prices, cancel: Flags
) -> bool:
    """`columns` has each edge's column for its weight. Returns False for a weight out of range."""
    costs, order, shift = weights.costs, weights.order, weights.shift
    size, change, scale = len(order), 0, duals.scale
    largest, differences = LARGEST // max(scale, 1), prices.differences
    for a in range(size):
        while change < len(duals.changes) and duals.changes[change, 0] == a:
            for interval in range(duals.changes[change, 2], duals.changes[change, 3]):
                differences[duals.intervals[interval, 1]] += duals.changes[change, 1]
                differences[duals.intervals[interval, 2]] -= duals.changes[change, 1]
            change += 1
        for arc in range(columns.starts[a], columns.starts[a + 1]):
            prices.column_to[columns.heads[arc]] = int(columns.weights[arc])
        shared = 0
        for b in range(a + 1):
            shared += differences[b]
        for b in range(a + 1, size):
            shared += differences[b]
            taken = duals.of_nodes[a] + duals.of_nodes[b] - 2 * shared
            if prices.column_to[b] >= 0:
                prices.of_columns[prices.column_to[b]] = taken
                continue
            own = cost(costs, order[a], order[b])
            weight = min(own - shift[a] - shift[b], largest)  # Less than the truth is safe.
            if weight < -largest:
                return False
            if weight * scale < taken and not (costs.penalty and 2 * own > costs.penalty):
                _note(prices, a, b, weight * scale - taken)
        for arc in range(columns.starts[a], columns.starts[a + 1]):
            prices.column_to[columns.heads[arc]] = -1
        if cancel[0]:
            return False
    return True


@inline
def _note(prices: Prices, a: int, b: int, reduced: int) -> None:
    prices.deficit[0] += reduced >> LOW_BITS
    prices.deficit[1] += reduced & ((1 << LOW_BITS) - 1)
    worst = 0
    for rank in range(1, prices.lowest.shape[1]):
        if prices.lowest[a, rank] > prices.lowest[a, worst]:
            worst = rank
    if reduced < prices.lowest[a, worst]:
        prices.lowest[a, worst], prices.entering[a, worst] = reduced, b
