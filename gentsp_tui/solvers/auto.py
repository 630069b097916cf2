"""The solver `auto`: the best use of the time, from the exact method, `lk` and `eax`.

After a descent by Lin-Kernighan it evolves ever larger populations, the last of them sized to
converge as the time ends. Time that is too short for a population goes into kicks.
"""

from gentsp_tui.solvers.base import OPTIMAL, Progress, Solver, State
from gentsp_tui.solvers.eax.population import Lineage, Rearing
from gentsp_tui.solvers.exact.dynamic_programming import is_tiny, shortest_tour
from gentsp_tui.solvers.lk.chained import Improver, Tuning
from gentsp_tui.solvers.parameters import Parameters
from gentsp_tui.solvers.search.state import Campaign, bound_parameter, effort_parameter

_FEWEST, _FIRST, _MOST = 8, 24, 400
"""Sizes of population."""
_MOST_NODES = 40_000_000
"""In one population, which then takes about a gigabyte."""
_GROWTH = 3
_ROOM = 8
"""A population that could be this many times larger is a trial, and a larger one will follow."""
_DEPTH = 6
_REARING = Rearing(children=20, patience=4)
_FINISH = ((0.06, 2), (0.15, 6))
"""With this share of a population's time left, only so many leaders go on, greedily."""


class AutomaticParameters(Parameters):
    effort: float = effort_parameter()
    bound: bool = bound_parameter()


class Automatic(Solver[AutomaticParameters]):
    title = "Automatic"
    summary = (
        "The shortest tour for the time. It solves up to 14 cities exactly. On more, the solver lk "
        "gives a good tour at once by exchanging edges, and eax improves on it by breeding ever "
        "larger populations. Where it can, it also works out a lower bound: a length that no tour "
        "can beat, which tells how far from optimal the tour is at most."
    )
    takes_asymmetric = keeps_duplicates_together = True
    step_name = "step"
    watching_pace = None
    presets = {"default": AutomaticParameters()}
    _lineage: Lineage | None

    def start(self) -> Progress:
        if is_tiny(self.instance):
            tour, cost = shortest_tour(self.instance)
            return Progress(tour, cost, bound=cost, ending=OPTIMAL)
        self._prepare()
        return self._progress()

    def step(self) -> Progress:
        campaign = self._campaign
        if self._lineage is not None:
            self._rear(self._lineage)
        elif self._improver.descended and campaign.bound_is_due:
            campaign.prove_bound()
        elif self._improver.descended and self._affordable(campaign.budget.left) >= _FEWEST:
            lineage, began = Lineage(campaign), campaign.budget.spent
            lineage.grow(_FEWEST // 2, _DEPTH)
            self._lineage, self._began = lineage, began
        else:
            self._improver.step(Tuning())
        return self._progress()

    def save(self) -> State:
        return {
            "campaign": self._campaign.save(),
            "improver": self._improver.save(),
            "lineage": self._lineage and self._lineage.save(),
            "plan": [self._began, self._each, self._largest],
        }

    def restore(self, state: State) -> Progress:
        self._prepare(state["campaign"])
        self._improver.restore(state["improver"], Tuning())
        if state["lineage"]:
            self._lineage = Lineage(self._campaign)
            self._lineage.restore(state["lineage"])
        self._began, self._each, self._largest = state["plan"]
        return self._progress()

    def _prepare(self, saved: State | None = None) -> None:
        self._campaign = Campaign(self.setting, self.parameters.bound, saved)
        self._improver = Improver(self._campaign)
        self._lineage = None
        self._began = 0.0
        self._each = self._campaign.prices.individual
        """The seconds that a population takes for each of its members, as last estimated."""
        self._largest = 0
        """Of the populations that have run their course."""

    def _affordable(self, seconds: float) -> int:
        return int(min(seconds / self._each, _MOST_NODES // self.instance.size))

    def _rear(self, lineage: Lineage) -> None:
        budget = self._campaign.budget
        if not lineage.generations and (missing := self._wanted(lineage) - lineage.size) > 0:
            lineage.grow(lineage.size + min(missing + missing % 2, 2 * lineage.size), _DEPTH)
            return
        stage, share = lineage.stage, budget.left / (budget.total - self._began)
        lineage.breed(_REARING, next((count for limit, count in _FINISH if share < limit), 0))
        if lineage.generations == 1:
            self._campaign.say(f"Edge assembly on {lineage.size} tours")
        if lineage.over:
            self._each = max(budget.spent - self._began, budget.total / 1000) / lineage.size
            self._largest, self._lineage = max(self._largest, lineage.size), None
        elif lineage.stage != stage:
            lineage.adopt_best()  # Any sooner, and the others would become copies of it.

    def _wanted(self, lineage: Lineage) -> int:
        """The size for the population that is being seeded."""
        budget, prices = self._campaign.budget, self._campaign.prices
        if not self._largest:  # The seeding so far tells how fast this machine is.
            pace = (budget.spent - self._began) / (lineage.size * prices.first_tour)
            self._each = prices.individual * max(pace, 0.2)
        affordable = self._affordable(budget.total - self._began)
        trial = max(_FIRST, _GROWTH * self._largest)
        return min(trial if affordable >= _ROOM * trial else max(affordable, _FEWEST), _MOST)

    def _progress(self) -> Progress:
        self._campaign.budget.effort = self.parameters.effort
        return self._campaign.budgeted_progress(
            curves=self._lineage.curves() if self._lineage else {}
        )
