"""The LP relaxation: a column for each edge in use, degree 2 at each node, and cuts."""

from collections.abc import Sequence
from itertools import compress
from typing import Any, Literal, NamedTuple

import numpy as np

from gentsp_tui.kernels.allocation import allocated
from gentsp_tui.kernels.exact.cuts.inequalities import BRANCH, LEAST, Cut, kind_of, packed
from gentsp_tui.kernels.exact.cuts.support_graph import Graph, graph_of
from gentsp_tui.kernels.exact.simplex import dual
from gentsp_tui.kernels.exact.simplex.basis import (
    AT_LOWER,
    BASIC,
    Basis,
    Program,
    Tableau,
    make_tableau,
)
from gentsp_tui.kernels.exact.simplex.dual import Limits, make_pivot, optimise
from gentsp_tui.kernels.exact.simplex.sparse import Sparse
from gentsp_tui.model.arrays import Bytes, Cities, Flags, Reals
from gentsp_tui.model.solutions.tour import edge_keys
from gentsp_tui.solvers.exact.lp.formulation import Formulation
from gentsp_tui.solvers.exact.lp.sparse_rows import DegreeMultiples
from gentsp_tui.solvers.workers import Workers

NO_BASIS = Basis(np.empty(0, np.int8), np.empty(0))

_PIVOTS_FOR_A_ROW = 100
"""An LP that takes more pivots than this for each row has failed numerically."""
_PERTURBATION = 1e-4
"""The most that is added to a cost, so that pivots on a lattice do not tie."""


class Model(NamedTuple):
    """All that an LP is made from. Each step starts from this, and so can be repeated."""

    columns: Cities
    cuts: tuple[Cut, ...] = ()
    ages: Bytes = np.empty(0, np.int8)
    """For how many rounds each cut has been slack."""
    basis: Basis = NO_BASIS
    """The basis, whose variables are the columns and then the rows' logicals."""


class Solution(NamedTuple):
    status: Literal["optimal", "infeasible", "failed"]
    objective: float
    """The objective, which is infinite unless the solution is optimal."""
    x: Reals
    duals: Reals
    """The duals of the nodes and then the cuts. If the LP is infeasible, they are an unbounded
    ray."""


class Split(NamedTuple):
    variable: int
    """The columns come first, and then each row's slack."""
    at_most: int
    at_least: int


class _Entries(NamedTuple):
    """The nonzero entries in the cuts' rows."""

    cuts: Cities
    columns: Cities
    values: Reals


class _Run(NamedTuple):
    """One run of the simplex method."""

    ending: int
    objective: float
    pivots: int
    room: int
    """The room that its factors needed."""


class Relaxation:
    def __init__(self, formulation: Formulation, model: Model, fixed: Cities) -> None:
        """`fixed` has a row for each branch taken: two nodes, and 0 or 1 if it is on their edge."""
        self._formulation, self.size = formulation, formulation.size
        self.columns = model.columns[:0]
        self.cuts: list[Cut] = []
        self.ages = model.ages[:0]
        self.multiples = DegreeMultiples.none(self.size)
        self.weights = np.empty(0, np.int64)
        self.lower, self.upper = np.empty((2, 0), np.bool_)
        self.pivots = self.solves = 0
        self._ones = edge_keys(np.concatenate([formulation.forced, fixed[fixed[:, 2] == 1, :2]]))
        self._zeros = edge_keys(fixed[fixed[:, 2] == 0, :2])
        self._entries = allocated(_Entries, 0)
        self._right_sides = np.full(self.size, 2.0)
        self._basis = Basis(np.full(self.size, BASIC, np.int8), np.ones(self.size))
        self._adjacency: Graph | None = None
        self._room = 2
        self.add_columns(model.columns)
        self.add_cuts(model.cuts)
        self.ages = model.ages.copy()
        if len(model.basis.status):
            self._basis = _copy_of(model.basis)

    @property
    def adjacency(self) -> Graph:
        """The graph of the columns, in which each edge's weight is the number of its column."""
        if self._adjacency is None:
            self._adjacency = _numbered(self.size, self.columns)
        return self._adjacency

    @property
    def seconds(self) -> float:
        """The nominal time of the solving so far, as on a slow core."""
        rows = self.size + 4 * len(self.cuts)
        return self.solves * (2e-4 + 1e-6 * rows) + self.pivots * (1e-5 + 4e-8 * rows)

    def model(self) -> Model:
        return Model(self.columns, tuple(self.cuts), self.ages, _copy_of(self._basis))

    def add_columns(self, edges: Cities) -> None:
        if not len(edges):
            return
        first, keys = len(self.columns), edge_keys(edges)
        if self.cuts:
            rows = self.multiples.rows(_numbered(self.size, edges), packed(self.cuts))
            self._add_entries(rows, 0, first)
        self._add_variables(first, len(edges), AT_LOWER)
        self.columns, self._adjacency = np.concatenate([self.columns, edges]), None
        self.weights = np.concatenate([self.weights, self._formulation.weigh(edges)])
        self.lower = np.concatenate([self.lower, _among(keys, self._ones)])
        self.upper = np.concatenate([self.upper, ~_among(keys, self._zeros)])

    def add_cuts(self, cuts: Sequence[Cut]) -> None:
        if not cuts:
            return
        arrays = packed(cuts)
        multiples = DegreeMultiples.chosen(self.adjacency, arrays)
        self._add_entries(multiples.rows(self.adjacency, arrays), len(self.cuts), 0)
        self._add_variables(len(self._basis.status), len(cuts), BASIC)
        least = arrays.words[arrays.starts[:-1] + LEAST] - 2 * multiples.sums()
        self._right_sides = np.concatenate([self._right_sides, least])
        self.cuts += cuts
        self.ages = np.concatenate([self.ages, np.zeros(len(cuts), np.int8)])
        self.multiples = self.multiples.followed_by(multiples)

    def grow_older(self) -> None:
        """Age the cuts that are slack. A branch never ages, since it has to stay."""
        ageing = self.basic()[1] & np.array([kind_of(cut) != BRANCH for cut in self.cuts], np.bool_)
        self.ages = np.where(ageing, self.ages + 1, 0).astype(np.int8)

    def basic(self) -> tuple[Flags, Flags]:
        """Mark the basic columns, and the cuts whose slacks are basic. Only such a cut may go."""
        basic = self._basis.status == BASIC
        return basic[: len(self.columns)], basic[len(self.columns) + self.size :]

    def keep(self, columns: Flags, cuts: Flags) -> None:
        """Keep the marked columns and cuts, and drop the others."""
        old, rows = self._entries, np.concatenate([np.ones(self.size, np.bool_), cuts])
        kept, variables = cuts[old.cuts] & columns[old.columns], np.concatenate([columns, rows])
        self._entries = _Entries(
            cuts=_ranks(cuts)[old.cuts[kept]],
            columns=_ranks(columns)[old.columns[kept]],
            values=old.values[kept],
        )
        self._basis = Basis(self._basis.status[variables], self._basis.weights[variables])
        self.cuts, self._right_sides = list(compress(self.cuts, cuts)), self._right_sides[rows]
        self.ages, self.multiples = self.ages[cuts], self.multiples.only(cuts)
        if not columns.all():
            self.columns, self.weights = self.columns[columns], self.weights[columns]
            self.lower, self.upper, self._adjacency = self.lower[columns], self.upper[columns], None

    def solve(self, workers: Workers) -> Solution:
        """Solve the LP. After a numerical failure, try once more from the basis of logicals."""
        program, count = self._program(), len(self.columns)
        limits = Limits(_PIVOTS_FOR_A_ROW * len(self._right_sides), np.inf, exact=True)
        for _ in range(2):
            run, tableau = _optimised(
                program, self._perturbation(), self._basis, limits, self._room, workers
            )
            self._count(run)
            if run.ending == dual.OPTIMAL and np.isfinite(tableau.x).all():
                return Solution("optimal", run.objective, tableau.x[:count], tableau.duals)
            if run.ending == dual.INFEASIBLE:
                return Solution("infeasible", np.inf, np.empty(0), tableau.duals)
            self._basis.status[:count], self._basis.status[count:] = AT_LOWER, BASIC
            self._basis.weights[:] = 1.0
        return Solution("failed", np.inf, x=np.empty(0), duals=np.zeros(len(self._right_sides)))

    def probe(self, splits: Sequence[Split], limits: Limits, workers: Workers) -> Reals:
        """Estimate the objective on both sides of each split. This proves nothing."""
        program, perturbation, room = self._program(), self._perturbation(), self._room

        def estimate(task: int) -> _Run:
            (variable, *values), side = splits[task // 2], task % 2
            name = ("upper", "lower")[side]
            bounds = getattr(program, name).copy()
            bounds[variable] = values[side]
            own = program._replace(**{name: bounds})
            return _optimised(own, perturbation, _copy_of(self._basis), limits, room, workers)[0]

        runs = workers.map(estimate, range(2 * len(splits)))
        for run in runs:
            self._count(run)
        objectives = [np.inf if run.ending == dual.INFEASIBLE else run.objective for run in runs]
        return np.reshape(objectives, (-1, 2))

    def _count(self, run: _Run) -> None:
        self.solves += 1
        self.pivots += run.pivots
        self._room = max(self._room, run.room)

    def _perturbation(self) -> Reals:
        breaks = self._formulation.tie_breaks(self.columns) * _PERTURBATION
        return np.concatenate([breaks, np.zeros(len(self._right_sides))])

    def _program(self) -> Program:
        """Assemble the LP. A cut's logical is its slack, whose upper bound is never reached."""
        size, count, rows = self.size, len(self.columns), len(self._right_sides)
        own, entries = np.arange(rows, dtype=np.int32), self._entries
        lines = np.concatenate([self.columns.ravel(), entries.cuts + size, own]).astype(np.uint16)
        indexes = [np.arange(count, dtype=np.int32).repeat(2), entries.columns, own + count]
        values = np.concatenate([np.ones(2 * count), entries.values, -np.ones(rows)])
        order, starts = np.argsort(lines, kind="stable"), np.zeros(rows + 1, np.int32)
        np.cumsum(np.bincount(lines), out=starts[1:])
        largest = np.bincount(lines, np.abs(values)) + np.abs(self._right_sides)
        costs = self.weights / self._formulation.unit
        if len(forced := self._formulation.forced):
            costs[_among(edge_keys(self.columns), edge_keys(forced))] = 0.0
        return Program(
            rows=Sparse(starts, np.concatenate(indexes)[order], values[order]),
            right_sides=self._right_sides,
            costs=np.concatenate([costs, np.zeros(rows)]),
            lower=np.concatenate([self.lower, np.zeros(rows)]),
            upper=np.concatenate([self.upper, np.zeros(size), largest[size:]]),
        )

    def _add_entries(self, rows: Sparse, first_cut: int, first_column: int) -> None:
        cuts = np.arange(len(rows.starts) - 1, dtype=np.int32).repeat(
            rows.starts[1:] - rows.starts[:-1]
        )
        old, count = self._entries, len(cuts)
        self._entries = _Entries(
            cuts=np.concatenate([old.cuts, cuts + first_cut]),
            columns=np.concatenate([old.columns, rows.indexes[:count] + first_column]),
            values=np.concatenate([old.values, rows.values[:count]]),
        )

    def _add_variables(self, place: int, count: int, status: int) -> None:
        old, new = self._basis, Basis(np.full(count, status, np.int8), np.zeros(count))
        self._basis = Basis(
            np.concatenate([old.status[:place], new.status, old.status[place:]]),
            np.concatenate([old.weights[:place], new.weights, old.weights[place:]]),
        )


def _optimised(
    program: Program, perturbation: Reals, basis: Basis, limits: Limits, room: int, workers: Workers
) -> tuple[_Run, Tableau]:
    pivots = 0
    while True:
        tableau, pivot = make_tableau(program, room), make_pivot(program)
        ending = optimise(program, perturbation, limits, basis, tableau, pivot, workers.cancel)
        workers.check()
        pivots += int(pivot.tally[dual.PIVOTS])
        if ending != dual.NEEDS_ROOM:
            return _Run(ending, float(pivot.tally[dual.OBJECTIVE]), pivots, room), tableau
        room *= 2


def _copy_of(basis: Basis) -> Basis:
    return Basis(basis.status.copy(), basis.weights.copy())


def _ranks(kept: Flags) -> Cities:
    return np.cumsum(kept, dtype=np.int32) - np.int32(1)


def _numbered(size: int, edges: Cities) -> Graph:
    return graph_of(size, edges, np.arange(len(edges), dtype=np.float64))


def _among(keys: Any, wanted: Any) -> Flags:
    return np.isin(keys, wanted) if len(wanted) else np.zeros(len(keys), np.bool_)
