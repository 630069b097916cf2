"""The multiples of the degree equations that are taken from cuts, to make their rows sparse."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from gentsp_tui.kernels.allocation import allocated, kept_for_each_thread
from gentsp_tui.kernels.exact.cuts.inequalities import Cuts
from gentsp_tui.kernels.exact.cuts.rows import Multiples, Row, choose_multiples, fill_rows
from gentsp_tui.kernels.exact.cuts.support_graph import Graph
from gentsp_tui.kernels.exact.simplex.sparse import Sparse
from gentsp_tui.model.arrays import Cities, Flags, Integers, Reals

_USUAL_ENTRIES = 100


@kept_for_each_thread
def _row_for(size: int) -> Row:
    return allocated(Row, size)


@dataclass(frozen=True)
class DegreeMultiples:
    """A sparse matrix, with a row for each cut and a column for each of `size` nodes."""

    size: int
    lengths: Integers
    nodes: Cities
    values: Cities

    @classmethod
    def none(cls, size: int) -> Self:
        return cls(size, np.empty(0, np.int64), np.empty(0, np.int32), np.empty(0, np.int32))

    @classmethod
    def chosen(cls, columns: Graph, cuts: Cuts) -> Self:
        size, starts = int(columns.size[0]), np.zeros_like(cuts.starts)
        room = size + _USUAL_ENTRIES * len(starts)
        while True:
            nodes, values = np.empty((2, room), np.int32)
            if choose_multiples(columns, cuts, _row_for(size), Multiples(starts, nodes, values)):
                return cls(
                    size, starts[1:] - starts[:-1], nodes[: starts[-1]], values[: starts[-1]]
                )
            room *= 4

    def rows(self, columns: Graph, cuts: Cuts) -> Sparse:
        """Compute the entries that these cuts have in these columns."""
        own = Multiples(np.concatenate([[0], self.lengths.cumsum()]), self.nodes, self.values)
        starts = np.zeros(len(cuts.starts), np.int32)
        room = len(columns.heads) + _USUAL_ENTRIES * len(starts)
        while True:
            rows = Sparse(starts, np.empty(room, np.int32), np.empty(room))
            if fill_rows(columns, cuts, own, _row_for(self.size), rows):
                return rows
            room *= 4

    def followed_by(self, other: Self) -> Self:
        return type(self)(
            self.size,
            np.concatenate([self.lengths, other.lengths]),
            np.concatenate([self.nodes, other.nodes]),
            np.concatenate([self.values, other.values]),
        )

    def only(self, kept: Flags) -> Self:
        entries = kept.repeat(self.lengths)
        return type(self)(self.size, self.lengths[kept], self.nodes[entries], self.values[entries])

    def sums(self) -> Reals:
        """Sum the multiples of each cut."""
        count = len(self.lengths)
        return np.bincount(np.arange(count).repeat(self.lengths), self.values, count).astype(float)

    def times(self, duals: Reals) -> Reals:
        """Give what the cuts' duals take from the dual of each node."""
        weights = duals.repeat(self.lengths) * self.values
        return np.bincount(self.nodes, weights, self.size).astype(float)
