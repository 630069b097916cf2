"""The proof's part in a solver: when it may begin, its steps, and the time that they have had."""

from typing import Any

from gentsp_tui.model.reduction.instance import TOLERANCE
from gentsp_tui.solvers.base import State
from gentsp_tui.solvers.exact.branch_and_cut import MOST_NODES, BranchAndCut
from gentsp_tui.solvers.exact.diving import Diving
from gentsp_tui.solvers.exact.merging import merge
from gentsp_tui.solvers.exact.subproblem import Settings
from gentsp_tui.solvers.search.budget import KICKS_SUFFICE
from gentsp_tui.solvers.search.portfolio import Portfolio
from gentsp_tui.solvers.search.state import SearchState

_LEAST_MERGE, _MERGING_SHARE = 0.5, 0.03
"""A merge may take so many nominal seconds, and this share of the search's time so far."""
_SHORTEST_RUN_THAT_MERGES = 2.0
"""A run of fewer seconds gains little by merging, and would have to compile the whole proof."""
_FRUITLESS_DIVISOR = 4
_SHORT_EDGES = 0.8
"""Dives need the nearest neighbours to make up this share of the tour. With less, the lattice is in
pieces far apart, and the LP needs many rounds of subtour cuts before it is any guide."""
_FIRST_LP = 2e-7
"""The first LP takes this many nominal seconds, times the square of the number of nodes."""
_STEP_SECONDS, _LONGEST_STEP = 0.1, 1.0
"""Steps grow with the proof, for each has to set up its LPs."""


class Proof:
    def __init__(self, search: SearchState, portfolio: Portfolio, saved: State | None) -> None:
        self._search, self._portfolio = search, portfolio
        self._tree = BranchAndCut(search, saved["tree"]) if saved and saved["tree"] else None
        self._diving = Diving(search, saved["dives"]) if saved and saved.get("dives") else None
        self.seconds: float = saved["seconds"] if saved else 0.0
        """The nominal time that branch and cut has taken."""
        self._merged: int = saved.get("merged", 0) if saved else 0  # Formats 1 to 6 have none.
        """How many populations had run by the last merge."""

    @property
    def wants_kicks(self) -> bool:
        graph, chained_lk = self._search.graph, self._portfolio.chained_lk
        small = graph.size <= KICKS_SUFFICE and not graph.paired
        return small and self._tree is None and chained_lk.kicks < graph.size

    @property
    def has_a_start(self) -> bool:
        """Whether the heuristics are between two runs, and have had their first."""
        portfolio, graph = self._portfolio, self._search.graph
        small = graph.size <= KICKS_SUFFICE and not graph.paired
        return portfolio.is_resting and (small or portfolio.largest > 0)

    @property
    def dived(self) -> float:
        """The nominal time that the dives have taken."""
        return self._diving.seconds if self._diving else 0.0

    def wants_a_dive(self, share: float) -> bool:
        """Say whether to dive. A lattice gets this share of the time, or less if dives fail."""
        graph, budget, diving = self._search.graph, self._search.budget, self._diving
        if not (KICKS_SUFFICE < graph.size <= MOST_NODES and self._portfolio.chained_lk.descended):
            return False
        first_lp = _FIRST_LP * graph.size**2
        if diving is None:
            return (
                first_lp < share * budget.left
                and graph.is_lattice
                and graph.nearest_total > _SHORT_EDGES * self._search.cost
            )
        share /= _FRUITLESS_DIVISOR if diving.is_fruitless else 1
        return not diving.given_up and diving.seconds < first_lp + share * budget.charged

    def dive(self) -> None:
        diving = self._diving or Diving(self._search)
        diving.step()
        self._diving = diving

    @property
    def wants_a_merge(self) -> bool:
        """Whether a population has added its tour to at least one other since the last merge."""
        portfolio, graph = self._portfolio, self._search.graph
        suits = KICKS_SUFFICE < graph.size <= MOST_NODES and not graph.paired
        suits = suits and self._search.budget.total >= _SHORTEST_RUN_THAT_MERGES
        return suits and portfolio.is_resting and portfolio.runs > max(self._merged, 1)

    def merge(self) -> None:
        searched = self._search.budget.charged - self.seconds - self.dived
        merge(self._search, self._portfolio.elites, _LEAST_MERGE + _MERGING_SHARE * searched)
        self._merged = self._portfolio.runs

    def step(self, settings: Settings) -> float:
        """Take a step, and return its nominal time. The first steps are single rounds, for
        watching.
        """
        tree = self._tree or BranchAndCut(self._search)
        first_rounds = tree.counts["nodes"] == 0 and self.seconds < _STEP_SECONDS / 2
        length = min(_STEP_SECONDS + self.seconds / 10, _LONGEST_STEP)
        seconds = tree.step(settings, 0.0 if first_rounds else length)
        self._tree, self.seconds = tree, self.seconds + seconds
        return seconds

    def parts(self) -> dict[str, Any]:
        """Give the proof's fields of a `Progress`."""
        search, tree = self._search, self._tree
        curves = self._portfolio.curves()
        if tree is None:
            return {"curves": curves}
        instance = search.graph.instance
        if search.bound is not None:
            curves["lower bound"] = min(instance.floor(search.bound), instance.length(search.cost))
        details = {**tree.counts, "open_nodes": len(tree.open)}
        return {
            "curves": {name: value for name, value in curves.items() if value < float("inf")},
            "details": details if instance.whole else {**details, "tolerance": TOLERANCE},
            "picture": tree.picture() if search.context.watched and tree.open else None,
        }

    def save(self) -> State | None:
        tree, dives = (each and each.save() for each in (self._tree, self._diving))
        state = {"tree": tree, "dives": dives, "seconds": self.seconds, "merged": self._merged}
        return state if tree or dives or self._merged else None
