"""The LP relaxation, in HiGHS: a column for each edge in use, degree 2 at each node, and cuts."""

from collections.abc import Callable, Sequence
from functools import cache
from itertools import compress
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from gentsp_tui.kernels.compiler.progress import off_the_clock
from gentsp_tui.kernels.cuts.inequalities import Cut, Rows, fill_rows, packed
from gentsp_tui.kernels.cuts.support_graph import Graph, graph_of
from gentsp_tui.model.arrays import Cities, Flags, Reals
from gentsp_tui.model.tour import edge_keys
from gentsp_tui.solvers.exact.formulation import Formulation
from gentsp_tui.solvers.workers import Workers

_NODE_PIVOTS_UNWATCHED = 10**6
"""Pivots times nodes, in a run that cannot be called off."""
_MOST_PIVOTS = 10**6
_OPTIONS = {
    "output_flag": False,
    "presolve": "off",
    "solver": "simplex",
    "threads": 1,
    "simplex_strategy": 1,  # The dual simplex method,
    "simplex_dual_edge_weight_strategy": 1,  # with Devex, which needs no start after new rows.
    "simplex_scale_strategy": 0,
    "infinite_cost": 1e30,
}


@cache
def highs_module() -> Any:
    with off_the_clock():
        import highspy

    return highspy


class Model(NamedTuple):
    """All that an LP is made from. HiGHS keeps more, so each step starts from this, and repeats."""

    columns: Cities
    cuts: tuple[Cut, ...]
    ages: NDArray[np.int8]
    """For how many rounds each cut has been slack."""
    basis: NDArray[np.int8]
    """Of the columns and then the rows; or empty."""


class Solution(NamedTuple):
    status: Literal["optimal", "infeasible", "failed"]
    objective: float
    x: Reals
    duals: Reals
    """Of the nodes and then the cuts. If infeasible, a ray along which they gain for ever."""


class Relaxation:
    def __init__(self, formulation: Formulation, model: Model, fixed: Cities) -> None:
        """`fixed` has a row for each branch taken: two nodes, and 0 or 1."""
        self._formulation, self._size = formulation, formulation.size
        self._highspy = highs_module()
        self._highs = highs = self._highspy._core._Highs()
        for name, value in _OPTIONS.items():
            highs.setOptionValue(name, value)
        self.columns = model.columns[:0]
        self.cuts: list[Cut] = []
        self.ages = model.ages[:0]
        self.right_sides = np.empty(0, np.int64)
        self.weights = np.empty(0, np.int64)
        self.pivots = 0
        self._adjacency: Graph | None = None
        self._ones = edge_keys(np.concatenate([formulation.forced, fixed[fixed[:, 2] == 1, :2]]))
        self._zeros = edge_keys(fixed[fixed[:, 2] == 0, :2])
        self.lower, self.upper = np.empty((2, 0), np.bool_)
        two = np.full(self._size, 2.0)
        highs.addRows(self._size, two, two, 0, np.zeros(self._size, np.int32), [], [])
        self.add_columns(model.columns)
        self.add_cuts(model.cuts)
        self.ages = model.ages.copy()
        if len(model.basis):
            self._set_basis(model.basis)

    @property
    def adjacency(self) -> Graph:
        """With each edge's column for its weight."""
        if self._adjacency is None:
            self._adjacency = _numbered(self._size, self.columns)
        return self._adjacency

    def model(self) -> Model:
        basis = self._highs.getBasis()
        statuses = [*basis.col_status, *basis.row_status] if basis.valid else []
        codes = np.fromiter(map(int, statuses), np.int8, len(statuses))
        return Model(self.columns, tuple(self.cuts), self.ages, codes)

    def add_columns(self, edges: Cities) -> None:
        if not len(edges):
            return
        rows, count = self._rows(self.cuts, _numbered(self._size, edges), len(edges)), len(edges)
        entries = rows.starts[-1]
        owners = np.concatenate([np.arange(count).repeat(2), rows.columns[:entries]])
        cuts = np.arange(len(self.cuts)).repeat(np.diff(rows.starts)) + self._size
        order = np.argsort(owners, kind="stable")
        indexes = np.concatenate([edges.ravel(), cuts])[order]
        values = np.concatenate([np.ones(2 * count), rows.values[:entries]])[order]
        starts = np.searchsorted(owners[order], np.arange(count))
        weights, keys = self._formulation.weigh(edges), edge_keys(edges)
        lower, upper = _among(keys, self._ones), ~_among(keys, self._zeros)
        costs = np.where(lower, 0, weights) / self._formulation.unit
        self._highs.addCols(count, costs, lower, upper, len(values), starts, indexes, values)
        self.columns, self._adjacency = np.concatenate([self.columns, edges]), None
        self.weights = np.concatenate([self.weights, weights])
        self.lower, self.upper = np.append(self.lower, lower), np.append(self.upper, upper)

    def add_cuts(self, cuts: Sequence[Cut]) -> None:
        if not cuts:
            return
        starts, columns, values, lower = self._rows(cuts, self.adjacency, len(self.columns))
        entries, upper = starts[-1], np.full(len(cuts), np.inf)
        self._highs.addRows(
            len(cuts), lower, upper, entries, starts, columns[:entries], values[:entries]
        )
        self.cuts += cuts
        self.ages = np.concatenate([self.ages, np.zeros(len(cuts), np.int8)])
        self.right_sides = np.concatenate([self.right_sides, lower])

    def basic(self) -> tuple[Flags, Flags]:
        """Which columns are in the basis, and which cuts' slacks. Only such a cut may go."""
        members = self._highs.getBasicVariables()[1]
        columns, rows = np.zeros(len(self.columns), np.bool_), np.zeros(len(members), np.bool_)
        columns[members[members >= 0]] = rows[-1 - members[members < 0]] = True
        return columns, rows[self._size :]

    def drop_cuts(self, dropped: Flags) -> None:
        if dropped.any():
            self._highs.deleteRows(int(dropped.sum()), np.flatnonzero(dropped) + self._size)
            self.cuts = list(compress(self.cuts, ~dropped))
            self.ages, self.right_sides = self.ages[~dropped], self.right_sides[~dropped]

    def drop_columns(self, dropped: Flags) -> None:
        if dropped.any():
            self._highs.deleteCols(int(dropped.sum()), np.flatnonzero(dropped))
            self.columns, self.weights = self.columns[~dropped], self.weights[~dropped]
            self.lower, self.upper, self._adjacency = (
                self.lower[~dropped],
                self.upper[~dropped],
                None,
            )

    def solve(self, workers: Workers) -> Solution:
        highs, statuses = self._highs, self._highspy.HighsModelStatus
        for _ in range(2):
            status = self._run(max(_NODE_PIVOTS_UNWATCHED // self._size, 100))
            if status == statuses.kIterationLimit:
                status = self._run_watching(workers.cancel)
            workers.check()
            if status == statuses.kOptimal:
                solution = highs.getSolution()
                x, duals = np.array(solution.col_value), np.array(solution.row_dual)
                return Solution("optimal", highs.getObjectiveValue(), x, duals)
            if status == statuses.kInfeasible and (ray := highs.getDualRay())[1]:
                return Solution("infeasible", np.inf, np.empty(0), np.array(ray[2]))
            highs.clearSolver()
        return Solution("failed", -np.inf, np.empty(0), np.zeros(self._size + len(self.cuts)))

    def probe(self, columns: Sequence[int], pivots: int, check: Callable[[], None]) -> Reals:
        """The objective after so many pivots, with each column at 0 and at 1. It proves nothing."""
        highs, basis = self._highs, self._highs.getBasis()
        objectives = np.empty((len(columns), 2))
        for index, column in enumerate(columns):
            for value in (0, 1):
                highs.changeColBounds(column, value, value)
                infeasible = self._run(pivots) == self._highspy.HighsModelStatus.kInfeasible
                objectives[index, value] = np.inf if infeasible else highs.getObjectiveValue()
                highs.changeColBounds(column, 0, 1)
                highs.setBasis(basis)
                check()
        return objectives

    def _run(self, pivots: int) -> Any:
        self._highs.setOptionValue("simplex_iteration_limit", pivots)
        self._highs.run()
        self.pivots += max(self._highs.getInfoValue("simplex_iteration_count")[1], 0)
        return self._highs.getModelStatus()

    def _run_watching(self, cancel: Flags) -> Any:
        """In one run, for each new one perturbs the costs anew, and on a lattice none would end."""

        def watch(_kind: int, _message: str, _state: Any, answer: Any, _data: None) -> None:
            answer.user_interrupt = bool(cancel[0])

        each_pivot = self._highspy.cb.HighsCallbackType.kCallbackSimplexInterrupt
        self._highs.setCallback(watch, None)
        self._highs.startCallback(each_pivot)
        status = self._run(_MOST_PIVOTS)
        self._highs.stopCallback(each_pivot)
        return status

    def _set_basis(self, codes: NDArray[np.int8]) -> None:
        basis = self._highspy.HighsBasis()
        kinds = [self._highspy.HighsBasisStatus(code) for code in range(5)]
        statuses = list(map(kinds.__getitem__, codes.tolist()))
        basis.col_status, basis.row_status = (
            statuses[: len(self.columns)],
            statuses[len(self.columns) :],
        )
        basis.valid, basis.alien = True, False
        self._highs.setBasis(basis)

    def _rows(self, cuts: Sequence[Cut], adjacency: Graph, columns: int) -> Rows:
        count, room, arrays = len(cuts), columns + 100 * len(cuts), packed(cuts)
        while True:
            starts, lower = np.zeros(count + 1, np.int32), np.zeros(count, np.int64)
            rows = Rows(starts, np.empty(room, np.int32), np.empty(room), lower)
            marks, slot = np.full(self._size, -1), np.full(columns, -1)
            if not cuts or fill_rows(adjacency, arrays, marks, slot, rows):
                return rows
            room *= 4


def _numbered(size: int, edges: Cities) -> Graph:
    return graph_of(size, edges, np.arange(len(edges), dtype=np.float64))


def _among(keys: Any, wanted: Any) -> Flags:
    return np.isin(keys, wanted) if len(wanted) else np.zeros(len(keys), np.bool_)
