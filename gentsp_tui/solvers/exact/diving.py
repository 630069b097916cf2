"""Diving: fixing the LP's long fractional edges one by one, and rounding its solutions to tours.

It is for lattices. There most exchanges tie, and a tour's length is decided by its few long edges.
Which of those to have turns on parity, over the whole lattice. No local search sees that, but the
LP does. Once its long edges are whole, the rest nearly is, and subtours can be patched for nothing.
"""

import math
from typing import NamedTuple

import numpy as np

from gentsp_tui.kernels.exact.cuts.inequalities import packed
from gentsp_tui.kernels.exact.cuts.support_graph import EPSILON, graph_of
from gentsp_tui.kernels.random_numbers.splitmix import make_key, shuffled
from gentsp_tui.model.arrays import Cities, Integers
from gentsp_tui.model.text import counted
from gentsp_tui.solvers.base import State
from gentsp_tui.solvers.exact.cut_search import CutSearch, Pool
from gentsp_tui.solvers.exact.lp.dual_bound import dual_bound
from gentsp_tui.solvers.exact.lp.formulation import Formulation
from gentsp_tui.solvers.exact.lp.relaxation import Model, Relaxation, Solution
from gentsp_tui.solvers.exact.lp.stored_models import load_models, save_models
from gentsp_tui.solvers.exact.rounding import Rounding
from gentsp_tui.solvers.search.state import SearchState

_AT_ONCE = 2
"""So many dives run side by side, whatever the number of threads."""
_FIXINGS_IN_A_STEP = 6
_LONG = 1.2
"""An edge is long if it exceeds the median edge by this factor."""
_OLDEST_CUT, _PATIENCE = 10, 10
"""A cut goes once it has been slack for so many steps. Kicks end after so many idle rounds."""
_FIRST_ROUNDS = 2
"""One LP has so many rounds of cuts before the dives go their own ways."""
_FRUITLESS_STEPS = 60
_TOO_WEAK_AT_FIRST, _TOO_WEAK = 0.03, 0.01
"""If the LP is below the best tour by this share, it is no guide."""
_NONE_FIXED = np.empty((0, 3), np.int32)


class _Dive(NamedTuple):
    model: Model
    fixed: Cities


class _Outcome(NamedTuple):
    dive: _Dive
    tour: Cities | None
    bound: float
    """A lower bound on every tour's total; or minus infinity, if an edge was fixed."""
    seconds: float


class Diving:
    def __init__(self, search: SearchState, saved: State | None = None) -> None:
        self._search = search
        self._formulation = Formulation(search.graph, saved["order"] if saved else search.tour)
        self.steps: int = saved["steps"] if saved else 0
        self.seconds: float = saved["seconds"] if saved else 0.0
        """The nominal time that the dives have taken."""
        self._record: int = saved["record"] if saved else search.cost
        self._last_gain: int = saved["last_gain"] if saved else 0
        """The best tour's cost, and the step at which it was new."""
        if saved:
            models = load_models(saved, search.graph.size)[0]
            self._dives = [_Dive(model, fixed) for model, fixed in models]
        else:
            columns = self._formulation.first_columns(search.neighbours(8, 4))
            self._dives = [_Dive(Model(columns), _NONE_FIXED)]

    @property
    def given_up(self) -> bool:
        return not self._dives

    @property
    def is_fruitless(self) -> bool:
        return self.steps - self._last_gain > _FRUITLESS_STEPS

    def step(self) -> None:
        search, dives = self._search, self._dives
        if self.steps == _FIRST_ROUNDS:
            dives = dives * _AT_ONCE
        self._formulation.favour(search.tour)
        rounding = Rounding(search, self._formulation.order, _PATIENCE)
        outcomes = search.graph.workers.map(
            lambda n: self._deepen(dives[n], rounding, make_key((search.key,), n)),
            range(len(dives)),
        )
        for outcome in outcomes:
            if outcome.tour is not None:
                rounding.offer(outcome.tour)
            if math.isfinite(outcome.bound):
                search.raise_bound(self._formulation.cost_of(int(outcome.bound)))
        if search.cost < self._record:
            self._record, self._last_gain = search.cost, self.steps
        widest_gap = _TOO_WEAK if self.steps > _FIRST_ROUNDS else _TOO_WEAK_AT_FIRST
        weak = (search.bound or 0) < (1 - widest_gap) * search.cost
        self._dives = [] if weak else [outcome.dive for outcome in outcomes]
        seconds = max(outcome.seconds for outcome in outcomes)
        self.steps, self.seconds = self.steps + 1, self.seconds + seconds
        held = len(outcomes[0].dive.fixed)
        search.say(f"Rounded the LP's solution, with {counted(held, 'long edge')} fixed", "step")
        search.charge(seconds)

    def save(self) -> State:
        own = {"order": self._formulation.order, "steps": self.steps, "seconds": self.seconds}
        own |= {"record": self._record, "last_gain": self._last_gain}
        return own | save_models(self._dives)

    def _deepen(self, dive: _Dive, rounding: Rounding, key: int) -> _Outcome:
        """Fix a few more edges. A dive that is over starts again, and keeps its cuts."""
        formulation, workers = self._formulation, self._search.graph.workers
        lp, fixed = Relaxation(formulation, dive.model, dive.fixed), dive.fixed
        solution, bound = lp.solve(workers), -math.inf
        if not len(fixed):
            bound = dual_bound(formulation, lp, solution, workers).total
        cutoff = formulation.cutoff(self._search.cost) / formulation.unit
        for turn in range(_FIXINGS_IN_A_STEP if self.steps >= _FIRST_ROUNDS else 0):
            if solution.status != "optimal" or not len(long := self._long_fractions(lp, solution)):
                break
            noise = shuffled(len(long), key + turn) / len(long)
            column = long[(solution.x[long] + 0.3 * noise).argmax()]
            solution = self._fix(lp, column, solution.objective)
            fixed = np.vstack([fixed, [*lp.columns[column], lp.lower[column]]], dtype=np.int32)
        if solution.status != "optimal":
            return _Outcome(_Dive(lp.model(), _NONE_FIXED), None, bound, lp.seconds)
        over = solution.objective >= cutoff or not len(self._long_fractions(lp, solution))
        used = solution.x > EPSILON
        edges, values = lp.columns[used], solution.x[used]
        search = CutSearch(
            graph_of(formulation.size, edges, values),
            lambda: np.zeros(formulation.size),
            key,
            workers,
        )
        cuts = search.find(lp.cuts, Pool([], packed([])), "blossoms", 0)
        lp.grow_older()
        lp.keep(np.ones(len(lp.columns), np.bool_), lp.ages < _OLDEST_CUT)
        lp.add_cuts(cuts)
        tour, seconds = rounding.tour(edges, values, key)
        return _Outcome(
            _Dive(lp.model(), _NONE_FIXED if over else fixed), tour, bound, lp.seconds + seconds
        )

    def _long_fractions(self, lp: Relaxation, solution: Solution) -> Integers:
        used, lengths = solution.x > EPSILON, self._formulation.lengths(lp.columns)
        long = lengths > _LONG * np.median(lengths[used])
        return np.flatnonzero(used & long & (solution.x < 1.0 - 1e-3))

    def _fix(self, lp: Relaxation, column: int, objective: float) -> Solution:
        """Fix a column at 1, unless 0 raises the objective less."""
        workers = self._search.graph.workers
        lp.lower[column] = True
        raised = lp.solve(workers)
        if raised.objective <= objective + 1e-3:
            return raised
        lp.lower[column] = lp.upper[column] = False
        lowered = lp.solve(workers)
        if lowered.objective <= raised.objective:
            return lowered
        lp.lower[column] = lp.upper[column] = True
        return lp.solve(workers)
