"""Cuts as arrays, their slack in a solution, and their rows in the LP.

A cut is some sets of nodes whose boundaries weigh at least a constant in every tour. A subtour cut
is one set, and 2. A comb is a handle and k teeth, k odd, and 3k + 1. Nodes are numbered along a
good tour, so that a set is a few intervals.
"""

from collections.abc import Sequence
from typing import NamedTuple, TypeAlias

import numpy as np

from gentsp_tui.kernels.compiler.jit import helper, inline, kernel
from gentsp_tui.kernels.cuts.support_graph import EPSILON, Graph
from gentsp_tui.kernels.random_numbers.splitmix import mix64
from gentsp_tui.model.arrays import Cities, Cities2D, Integers, Reals

Cut: TypeAlias = bytes
"""Its rows of `Cuts.intervals`."""

SMALL_SET = 24
"""Up to here, the LP counts the edges inside a set and not those that leave it: there are fewer.

The two are tied by the degrees: the boundary weighs twice the nodes, less twice the inside.
"""

_ROW_BYTES = 12


class Cuts(NamedTuple):
    starts: Integers
    """The first interval of each cut, and one beyond the last."""
    intervals: Cities2D
    """A set's number within its cut, a first node, and one beyond the last. The handle is set 0."""


class Rows(NamedTuple):
    starts: Cities
    columns: Cities
    values: Reals
    lower: Integers


def packed(cuts: Sequence[Cut]) -> Cuts:
    starts = np.zeros(len(cuts) + 1, np.int64)
    np.cumsum(np.fromiter(map(len, cuts), np.int64, len(cuts)) // _ROW_BYTES, out=starts[1:])
    return Cuts(starts, np.frombuffer(bytearray().join(cuts), np.int32).reshape(-1, 3))


def unpacked(cuts: Cuts, count: int) -> list[Cut]:
    ends = (cuts.starts[: count + 1] * _ROW_BYTES).tolist()
    data = cuts.intervals[: cuts.starts[count]].tobytes()
    return [data[ends[index] : ends[index + 1]] for index in range(count)]


def sets_of(cut: Cut) -> list[Cities]:
    intervals = packed([cut]).intervals
    sets: list[list[int]] = [[] for _ in range(intervals[-1, 0] + 1)]
    for number, first, stop in intervals.tolist():
        sets[number] += range(first, stop)
    return [np.array(nodes, np.int32) for nodes in sets]


@inline
def teeth_of(cuts: Cuts, cut: int) -> int:
    return int(cuts.intervals[cuts.starts[cut + 1] - 1, 0])


@inline
def least_weight(teeth: int) -> int:
    return 3 * teeth + 1 if teeth else 2


@helper
def _mark_set(cuts: Cuts, first: int, last: int, marks: Integers) -> tuple[int, int]:
    """Mark the set that begins at interval `first` with that. Returns its end and its size."""
    intervals, end, size = cuts.intervals, first, 0
    while end < last and intervals[end, 0] == intervals[first, 0]:
        for node in range(intervals[end, 1], intervals[end, 2]):
            marks[node] = first
        size += intervals[end, 2] - intervals[end, 1]
        end += 1
    return end, size


@kernel
def measure_slacks(
    graph: Graph, cuts: Cuts, marks: Integers, slacks: Reals, signatures: Integers
) -> None:
    """`marks` starts at -1. Cuts that cross the same fractional edges get the same signature."""
    for cut in range(len(slacks)):
        first, weight, signature = cuts.starts[cut], 0.0, np.uint64(0)
        while first < cuts.starts[cut + 1]:
            end, _ = _mark_set(cuts, first, cuts.starts[cut + 1], marks)
            for interval in range(first, end):
                for node in range(cuts.intervals[interval, 1], cuts.intervals[interval, 2]):
                    for arc in range(graph.starts[node], graph.starts[node + 1]):
                        head = graph.heads[arc]
                        if marks[head] != first:
                            weight += graph.weights[arc]
                            if graph.weights[arc] < 1.0 - EPSILON:
                                signature += mix64(node + 1) * mix64(head + 1)
            first = end
        slacks[cut] = weight - least_weight(teeth_of(cuts, cut))
        signatures[cut] = np.int64(signature)


@kernel
def fill_rows(columns: Graph, cuts: Cuts, marks: Integers, slot: Integers, rows: Rows) -> bool:
    """`columns` has each edge's column for its weight. Returns whether the rows fitted."""
    count = 0
    for cut in range(len(rows.lower)):
        first, rows.starts[cut] = cuts.starts[cut], count
        rows.lower[cut] = least_weight(teeth_of(cuts, cut))
        if count + len(slot) > len(rows.columns):
            return False
        while first < cuts.starts[cut + 1]:
            end, size = _mark_set(cuts, first, cuts.starts[cut + 1], marks)
            small = size <= SMALL_SET
            rows.lower[cut] -= 2 * size * small
            for interval in range(first, end):
                for node in range(cuts.intervals[interval, 1], cuts.intervals[interval, 2]):
                    for arc in range(columns.starts[node], columns.starts[node + 1]):
                        if (marks[columns.heads[arc]] == first) == small:
                            column = int(columns.weights[arc])
                            if slot[column] < rows.starts[cut]:
                                slot[column], rows.columns[count] = count, column
                                rows.values[count] = 0.0
                                count += 1
                            rows.values[slot[column]] += -1.0 if small else 1.0
            first = end
    rows.starts[len(rows.lower)] = count
    return True
