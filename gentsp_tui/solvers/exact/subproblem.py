"""One node of the search tree: rounds of cuts and pricing, until it is pruned or has to branch."""

import math
from dataclasses import dataclass, field
from itertools import compress
from typing import NamedTuple

import numpy as np

from gentsp_tui.kernels.exact.cuts.inequalities import BRANCH, Cut, kind_of
from gentsp_tui.kernels.exact.cuts.support_graph import EPSILON, Graph, graph_of
from gentsp_tui.kernels.random_numbers.splitmix import make_key
from gentsp_tui.model.arrays import Cities, Reals
from gentsp_tui.solvers.exact.branching import (
    Branch,
    candidate_edges,
    candidate_pairs,
    candidate_sets,
    on_edge,
    strongest,
)
from gentsp_tui.solvers.exact.cut_search import CutSearch, Family, Pool
from gentsp_tui.solvers.exact.lp.dual_bound import DualBound, dual_bound
from gentsp_tui.solvers.exact.lp.formulation import Formulation
from gentsp_tui.solvers.exact.lp.relaxation import Model, Relaxation, Solution
from gentsp_tui.solvers.workers import Workers

_OLDEST_CUT, _OLDEST_IF_STALLED = 2, 100
"""A cut is dropped once it has been slack for so many rounds. Where edges tie, the LP would go
round in circles if cuts were dropped while it stalls."""
_STALL, _MOST_CUTS_AT_A_NODE = 0.003, 0.4
"""It stalls if a round closes less than this share of the gap, unless it has that many cuts."""
_SETTLED = 0.1
"""The objective counts as a bound once the missing columns could lower it by less than this share
of the gap."""
_COLUMNS_AT_A_NODE, _LIKELY_AT_A_NODE = 3.5, 3.2
_LIKELY_WEIGHT, _TOUR_WEIGHT = 0.02, 0.05
_LONG_TAIL, _SHORT_TAIL = (6, 0.08), (2, 0.25)
"""Cuts tail off when so many rounds have closed less than this share of the gap. After a long tail
it branches. After a short one it does so only if that gains more than those rounds did."""
_HOPE = 1.5
"""A branch is tried again only if it might do, with a gain this many times its last."""
_FEWEST_CANDIDATES, _NODES_FOR_A_CANDIDATE = 3, 50
"""Near the root of a small problem, trying every candidate would cost more than the whole proof."""
_TAIL_SIZE = 600
"""A round adds a limited number of cuts, so beyond these nodes the rounds grow in proportion."""
_ROOT_DEPTH, _NODE_DEPTH = 3, 1
_EARLY_ROUNDS, _EARLY_NODE_ROUNDS, _ROUNDS_FOR_A_BRANCH = 8, 6000, 10
"""For so many rounds, or rounds times nodes, a proof does without local cuts and short tails. A
small one is mostly over by then, and never has to compile those cuts."""


class Subproblem(NamedTuple):
    bound: float
    """A lower bound on the total of every tour in the subproblem."""
    fixed: Cities
    """A row for each branch that leads here, as in `Branch`."""
    model: Model
    recent: tuple[float, ...] = ()
    """The LP's objective after each round."""
    branch_gain: float = math.inf
    """What the best branch would have gained, when that was last tried."""


class Settings(NamedTuple):
    family: Family = "local"
    candidates: int = 12
    """The number of edges that strong branching tries."""


class Round(NamedTuple):
    support: tuple[Cities, Reals]
    """The edges of the LP's solution, and their values."""
    bound: float
    cuts: list[Cut]
    """These cuts were added because the solution violates them."""


@dataclass
class Outcome:
    open: list[Subproblem] = field(default_factory=list)
    """What is left of the subproblem: nothing if pruned, itself if unfinished, or its two
    branches."""
    tour: Cities | None = None
    useful: list[Cut] = field(default_factory=list)
    rounds: list[Round] = field(default_factory=list)
    seconds: float = 0.0
    """The nominal time that the work took."""

    @property
    def added(self) -> list[Cut]:
        return [cut for each in self.rounds for cut in each.cuts]


class CuttingPlanes:
    """The cutting-plane loop on one subproblem. It has its own LP, so several can run at once."""

    def __init__(
        self,
        formulation: Formulation,
        subproblem: Subproblem,
        cutoff: int,
        pool: Pool,
        settings: Settings,
        workers: Workers,
    ) -> None:
        self._formulation, self._pool, self._settings = formulation, pool, settings
        self._cutoff, self._workers = cutoff, workers
        self._bound, self._fixed = subproblem.bound, subproblem.fixed
        self._recent, self._branch_gain = subproblem.recent, subproblem.branch_gain
        self._lp = Relaxation(formulation, subproblem.model, subproblem.fixed)
        self._outcome = Outcome()
        self._rounds, self._attempts = 1, 0

    def work(self, key: int, seconds: float) -> Outcome:
        """Make one round, and then more until so many nominal seconds are spent."""
        outcome, rounds = self._outcome, 0
        while self._round(make_key((key,), rounds)):
            rounds += 1
            if self._seconds >= seconds:
                state = self._lp.model(), self._recent, self._branch_gain
                outcome.open = [Subproblem(self._bound, self._fixed, *state)]
                break
        outcome.seconds = self._seconds
        return outcome

    @property
    def _seconds(self) -> float:
        """The nominal time of the work so far, as on a slow core."""
        size, rows = self._formulation.size, self._formulation.size + 4 * len(self._lp.cuts)
        each_round, each_attempt = 1e-3 + 4e-6 * size + 2e-10 * size**2, 1e-6 * rows
        return self._rounds * each_round + self._attempts * each_attempt + self._lp.seconds

    @property
    def _is_early(self) -> bool:
        rounds = len(self._recent) + _ROUNDS_FOR_A_BRANCH * len(self._fixed)
        return rounds < max(_EARLY_ROUNDS, _EARLY_NODE_ROUNDS / self._lp.size)

    def _round(self, key: int) -> bool:
        """Solve, price and cut once. Return whether another round should follow."""
        lp = self._lp
        solution = lp.solve(self._workers)
        self._rounds += 1
        priced = dual_bound(self._formulation, lp, solution, self._workers)
        self._bound = max(self._bound, priced.total)
        entering = priced.entering[: max(self._formulation.size // 2, 100)]
        if solution.status != "optimal":
            if self._bound < self._cutoff and not len(entering):
                self._open(on_edge(self._any_free_column(np.ones(len(lp.columns)))))
            lp.add_columns(entering)
            return self._bound < self._cutoff and len(entering) > 0
        support = self._support(solution)
        if self._bound >= self._cutoff:
            return False
        whole = bool(support.weights.min() > 1.0 - EPSILON)
        cuts = self._find_cuts(support, self._likely(solution, priced), whole, key)
        if whole and not cuts:
            self._take_tour(support, solution)
            if self._bound >= self._cutoff or lp.lower.sum() == self._formulation.size:
                return False
        gap = self._note_progress(priced)
        wanted = self._gain_to_beat(priced, gap, whole, bool(cuts))
        if wanted < _HOPE * self._branch_gain and self._branch(solution, priced, support, wanted):
            return False
        age = _OLDEST_IF_STALLED if self._stalls(priced, gap) else _OLDEST_CUT
        self._drop_idle(solution, priced, age, columns=len(self._recent) % 4 == 0)
        lp.add_cuts(cuts)
        lp.add_columns(entering)
        self._outcome.rounds[-1].cuts.extend(cuts)
        return True

    def _support(self, solution: Solution) -> Graph:
        used, size = solution.x > EPSILON, self._formulation.size
        edges, values = self._lp.columns[used], solution.x[used]
        self._outcome.rounds.append(Round((edges, values), self._bound, []))
        binding = compress(self._lp.cuts, solution.duals[size:] > EPSILON)
        self._outcome.useful += (cut for cut in binding if kind_of(cut) != BRANCH)
        return graph_of(size, edges, values)

    def _find_cuts(self, support: Graph, likely: Graph, whole: bool, key: int) -> list[Cut]:
        family = "subtours" if whole else self._settings.family
        depth = _NODE_DEPTH if len(self._fixed) or self._is_early else _ROOT_DEPTH
        search = CutSearch(support, self._spans, key, self._workers, likely)
        cuts = search.find(self._lp.cuts, self._pool, family, depth, self._is_early)
        self._attempts += search.effort
        return cuts

    def _likely(self, solution: Solution, priced: DualBound) -> Graph:
        """Add a little weight to the columns of low reduced cost, and to those of the best tour."""
        lp, reduced = self._lp, np.maximum(priced.reduced, 0.0)
        last = min(int(_LIKELY_AT_A_NODE * lp.size), len(reduced) - 1)
        cheapness = 1.0 - reduced / (np.partition(reduced, last)[last] + 1.0)
        weights = _LIKELY_WEIGHT * np.maximum(cheapness, 0.0)
        weights = solution.x + (weights + _TOUR_WEIGHT * self._formulation.favoured(lp.columns))
        used = (weights > EPSILON) & lp.upper
        return graph_of(lp.size, lp.columns[used], weights[used])

    def _spans(self) -> Reals:
        """Sum the lengths of each node's edges, each weighted by its distance from 0 or 1."""
        edges, values = self._outcome.rounds[-1].support
        lengths = self._formulation.lengths(edges) * np.minimum(values, 1.0 - values)
        return np.bincount(edges.ravel(), lengths.repeat(2), self._formulation.size).astype(float)

    def _take_tour(self, support: Graph, solution: Solution) -> None:
        neighbours, tour = support.heads.reshape(-1, 2).tolist(), [0, int(support.heads[0])]
        while len(tour) < len(neighbours):
            tour.append(sum(neighbours[tour[-1]]) - tour[-2])
        assert len(set(tour)) == len(tour), "a subtour went unseen"
        total = sum(self._lp.weights[solution.x > 0.5].tolist())
        cutoff = self._formulation.cutoff(self._formulation.cost_of(total))
        if cutoff < self._cutoff:
            self._cutoff, self._outcome.tour = cutoff, np.array(tour, np.int32)

    def _note_progress(self, priced: DualBound) -> float:
        """Record how far this round has come, and return the gap that is left."""
        objective = priced.estimate + priced.deficit
        gap = min(self._cutoff - objective, self._formulation.largest_gap)
        reached = objective if priced.deficit < _SETTLED * gap else priced.estimate
        self._recent = (*self._recent, max([reached, *self._recent[-1:]]))
        return gap

    def _gain_in(self, rounds: int) -> float:
        recent = self._recent
        return recent[-1] - recent[-1 - rounds] if len(recent) > rounds else math.inf

    def _stalls(self, priced: DualBound, gap: float) -> bool:
        has_room = len(self._lp.cuts) < _MOST_CUTS_AT_A_NODE * self._lp.size
        return has_room and priced.deficit < _SETTLED * gap and self._gain_in(1) < _STALL * gap

    def _gain_to_beat(self, priced: DualBound, gap: float, whole: bool, has_cuts: bool) -> float:
        """Say what a branch has to gain, to be better than more rounds."""
        if len(priced.entering) and (whole or not has_cuts or priced.deficit > gap):
            return math.inf
        if whole or not has_cuts:
            return math.inf if has_cuts else -math.inf
        scale, done = max(self._lp.size / _TAIL_SIZE, 1), len(self._recent) - 1
        long, short = round(_LONG_TAIL[0] * scale), round(_SHORT_TAIL[0] * scale)
        if self._gain_in(long) < _LONG_TAIL[1] * gap:
            return -math.inf
        # At the root of a lattice, the gap is more the tour's fault than the bound's.
        is_patient = self._is_early or (self._formulation.is_lattice and not len(self._fixed))
        if is_patient or done % short or self._gain_in(short) >= _SHORT_TAIL[1] * gap:
            return math.inf
        return max(self._gain_in(short), self._gain_in(min(long, done // 2)) * short / long)

    def _drop_idle(self, solution: Solution, priced: DualBound, age: int, columns: bool) -> None:
        """Drop the cuts that have long been slack, and the columns least likely to be needed."""
        lp = self._lp
        lp.grow_older()
        needed = np.ones(len(lp.columns), np.bool_)
        if columns:
            kept = min(int(_COLUMNS_AT_A_NODE * self._formulation.size), len(lp.columns) - 1)
            highest = min(np.partition(priced.reduced, kept)[kept], self._cutoff - priced.estimate)
            idle = ~lp.basic()[0] & (solution.x < EPSILON) & lp.upper
            needed = ~idle | (priced.reduced <= max(highest, 0.0))
        lp.keep(needed, lp.ages < age)

    def _branch(self, solution: Solution, priced: DualBound, support: Graph, wanted: float) -> bool:
        """Branch, unless that would gain less than is wanted. Return whether it did."""
        lp = self._lp
        enough = max(lp.size // _NODES_FOR_A_CANDIDATE, _FEWEST_CANDIDATES) + 2 * len(self._fixed)
        count = min(self._settings.candidates, enough)
        edges = candidate_edges(lp, solution.x, count)
        if not len(edges):
            self._open(on_edge(self._any_free_column(solution.x)))
            return True
        sets = candidate_sets(self._formulation, support, self._pool.cuts, count // 4)
        sets += candidate_pairs(
            self._formulation, support, candidate_edges(lp, solution.x, 2 * count), 3 * count // 4
        )
        unit = self._formulation.unit
        gap = (self._cutoff - priced.estimate) / unit
        gain, branches = strongest(lp, edges, sets, solution.objective, gap, self._workers)
        self._branch_gain = max(gain * unit, EPSILON)
        if self._branch_gain < wanted:
            return False
        self._drop_idle(solution, priced, 1, columns=True)
        self._open(branches)
        return True

    def _any_free_column(self, preference: Reals) -> Cities:
        """Choose an edge after a numerical failure. Enough branches on such edges leave single
        tours.
        """
        lp = self._lp
        free = lp.upper & ~lp.lower
        if not free.any():
            raise ArithmeticError("the LP solver failed, and no edge is left to branch on")
        edge: Cities = lp.columns[np.where(free, preference, -math.inf).argmax()]
        return edge

    def _open(self, branches: list[Branch]) -> None:
        lp, own = self._lp, len(self._lp.cuts)
        for row, cuts in branches:
            lp.add_cuts(cuts)
            self._outcome.open.append(
                Subproblem(self._bound, np.vstack([self._fixed, row]), lp.model())
            )
            lp.keep(np.ones(len(lp.columns), np.bool_), np.arange(len(lp.cuts)) < own)
