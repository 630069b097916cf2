"""What `auto` is for a tour: the best use of the time, between heuristics and a proof."""

from typing import Any

from gentsp_tui.model.problem import Problem
from gentsp_tui.model.reduction.instance import Formula
from gentsp_tui.solvers.auto.parameters import PRESETS, TITLE, AutomaticParameters
from gentsp_tui.solvers.base import Progress, Solver, State
from gentsp_tui.solvers.exact.branch_and_cut import MOST_NODES
from gentsp_tui.solvers.exact.proof import Proof
from gentsp_tui.solvers.exact.quick_proof import quick_proof
from gentsp_tui.solvers.exact.subproblem import Settings
from gentsp_tui.solvers.search.portfolio import Portfolio
from gentsp_tui.solvers.search.state import SearchState

_TINY = 14
"""With up to so many cities, there is no search to watch, and a proof is the quickest way."""
_CHEAP_NODES = 260
"""With up to so many nodes, a proof is likely to end sooner than the search would."""
_CHEAP_BUDGETS, _CHEAP_SHARE = 3.0, 0.5
"""Such a proof gets so many budgets besides the search's own, or this share of a time limit."""
_DIVING_SHARE = 0.65
"""On a lattice, dives get this share of the time."""
_LEAST_SPARE = 1.0
"""A larger proof begins only with so many seconds to spare, since less would prove nothing."""
_LESSER_SHARE = 0.2
"""The proof gets this share of the search's time until the largest population has run.

After that, the search gets this share of the proof's.
The search comes first, for the proof rarely finds a shorter tour, and is quicker given one.
"""


class Automatic(Solver[AutomaticParameters]):
    title = TITLE
    family = "The shortest tours"
    summary = (
        "Finds the shortest tour that it can in the time allowed. The solver lk gives a good tour "
        "at once by exchanging edges, and eax improves on it by breeding ever larger populations. "
        "A large problem is bred in windows of a few thousand cities, which the map marks. On "
        "small problems, and with time to spare, branch and cut proves the tour optimal. Otherwise "
        "it works out a lower bound: a length that no tour can beat, which tells how far from "
        "optimal the tour is at most. For several salesmen, hours, loads, precedence or optional "
        "stops it runs ruin."
    )
    takes_asymmetric = keeps_duplicates_together = takes_fine_costs = starts_from_a_tour = True
    step_name = "step"
    watching_pace = None
    presets = PRESETS

    @classmethod
    def chosen_for(cls, problem: Problem) -> type[Solver[Any]]:
        if problem.reduces_to_a_tour:
            return cls
        from gentsp_tui.solvers.auto.routes import AutomaticRoutes  # A tour needs none of it.

        return AutomaticRoutes

    def start(self) -> Progress:
        tiny = self.instance.size <= _TINY * (1 + (self.instance.formula is Formula.DIRECTED))
        proven = quick_proof(self.instance) if tiny or self.parameters.bound else None
        if proven and (tiny or not self.context.watched):
            return proven
        return self._prepare(None, proven)

    def step(self) -> Progress:
        search, proof = self._search, self._proof
        if self._is_cheap and proof.wants_kicks:
            self._portfolio.kick()
        elif self.parameters.bound and proof.wants_a_dive(_DIVING_SHARE):
            proof.dive()
        elif self.parameters.bound and proof.wants_a_merge:
            proof.merge()
        elif self._proof_is_due():
            cheap = self._is_cheap
            seconds = proof.step(Settings())
            search.charge(0.0 if cheap and not search.budget.timed else seconds)
        else:
            self._portfolio.step()
        return self._progress()

    def save(self) -> State:
        return {
            "campaign": self._search.save(),
            **self._portfolio.save(),
            "proof": self._proof.save(),
        }

    def restore(self, state: State) -> Progress:
        return self._prepare(state)

    def _prepare(self, saved: State | None, proven: Progress | None = None) -> Progress:
        self._search = SearchState(self.context, self.parameters.bound, saved and saved["campaign"])
        self._search.take_tour_of(proven)
        self._portfolio = Portfolio(self._search, saved, self.parameters.windows)
        self._proof = Proof(self._search, self._portfolio, saved and saved.get("proof"))
        return self._progress()

    @property
    def _is_cheap(self) -> bool:
        budget = self._search.budget
        if not self.parameters.bound or self.instance.size > _CHEAP_NODES:
            return False
        if budget.timed:
            return budget.spent < _CHEAP_SHARE * budget.total
        return self._proof.seconds < _CHEAP_BUDGETS * budget.total

    def _proof_is_due(self) -> bool:
        portfolio, proof = self._portfolio, self._proof
        if not (self.parameters.bound and proof.has_a_start and self.instance.size <= MOST_NODES):
            return False
        if self._is_cheap:
            return True
        searched = self._search.budget.charged - proof.seconds - proof.dived
        if portfolio.exhausted:
            return searched > _LESSER_SHARE * proof.seconds
        has_time = portfolio.largest > 0 and portfolio.spare_seconds > _LEAST_SPARE
        return has_time and proof.seconds < _LESSER_SHARE * searched

    def _progress(self) -> Progress:
        self._search.budget.effort = self.parameters.effort
        parts = self._proof.parts()
        if windows := self._portfolio.windows:
            parts["details"] = {"windows": windows.schedule.windows}
            parts["picture"] = windows.picture() if self.context.watched else None
        return self._search.budgeted_progress(**parts)
