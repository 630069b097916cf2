"""The solver `auto`: the best use of the time, from the exact method, `lk` and `eax`.

After a descent by Lin-Kernighan it evolves ever larger populations, the last of them sized to
converge as the time ends. Time that is too short for a population goes into kicks.
"""

from gentsp_tui.solvers.base import OPTIMAL, Progress, Solver, State
from gentsp_tui.solvers.eax.population import EaxPopulation, EaxSettings
from gentsp_tui.solvers.exact.dynamic_programming import is_tiny, shortest_tour
from gentsp_tui.solvers.lk.chained import ChainedLinKernighan, LkSettings
from gentsp_tui.solvers.parameters import Parameters
from gentsp_tui.solvers.search.state import SearchState, bound_parameter, effort_parameter

_FEWEST, _FIRST, _MOST = 8, 24, 400
"""Sizes of population."""
_MOST_NODES = 40_000_000
"""In one population, which then takes about a gigabyte."""
_GROWTH = 3
_ROOM = 8
"""A population that could be this many times larger is a trial, and a larger one will follow."""
_DEPTH = 6
_EAX = EaxSettings(children=20, patience=4)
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
    _population: EaxPopulation | None

    def start(self) -> Progress:
        if is_tiny(self.instance):
            tour, cost = shortest_tour(self.instance)
            return Progress(tour, cost, bound=cost, ending=OPTIMAL)
        self._prepare()
        return self._progress()

    def step(self) -> Progress:
        search = self._search
        if self._population is not None:
            self._evolve(self._population)
        elif self._chained_lk.descended and search.bound_is_due:
            search.compute_bound()
        elif self._chained_lk.descended and self._affordable(search.budget.left) >= _FEWEST:
            population, began = EaxPopulation(search), search.budget.spent
            population.grow(_FEWEST // 2, _DEPTH)
            self._population, self._began = population, began
        else:
            self._chained_lk.step(LkSettings())
        return self._progress()

    def save(self) -> State:
        return {
            "campaign": self._search.save(),
            "improver": self._chained_lk.save(),
            "lineage": self._population and self._population.save(),
            "plan": [self._began, self._each, self._largest],
        }

    def restore(self, state: State) -> Progress:
        self._prepare(state["campaign"])
        self._chained_lk.restore(state["improver"], LkSettings())
        if state["lineage"]:
            self._population = EaxPopulation(self._search)
            self._population.restore(state["lineage"])
        self._began, self._each, self._largest = state["plan"]
        return self._progress()

    def _prepare(self, saved: State | None = None) -> None:
        self._search = SearchState(self.context, self.parameters.bound, saved)
        self._chained_lk = ChainedLinKernighan(self._search)
        self._population = None
        self._began = 0.0
        self._each = self._search.estimates.individual
        """The seconds that a population takes for each of its members, as last estimated."""
        self._largest = 0
        """Of the populations that have run their course."""

    def _affordable(self, seconds: float) -> int:
        return int(min(seconds / self._each, _MOST_NODES // self.instance.size))

    def _evolve(self, population: EaxPopulation) -> None:
        budget = self._search.budget
        if (
            not population.generations
            and (missing := self._wanted(population) - population.size) > 0
        ):
            population.grow(
                population.size + min(missing + missing % 2, 2 * population.size), _DEPTH
            )
            return
        stage, share = population.stage, budget.left / (budget.total - self._began)
        population.breed(_EAX, next((count for limit, count in _FINISH if share < limit), 0))
        if population.generations == 1:
            self._search.say(f"Edge assembly on {population.size} tours")
        if population.over:
            self._each = max(budget.spent - self._began, budget.total / 1000) / population.size
            self._largest, self._population = max(self._largest, population.size), None
        elif population.stage != stage:
            population.adopt_best()  # Any sooner, and the others would become copies of it.

    def _wanted(self, population: EaxPopulation) -> int:
        """The size for the population that is being seeded."""
        budget, estimates = self._search.budget, self._search.estimates
        if not self._largest:  # The seeding so far tells how fast this machine is.
            pace = (budget.spent - self._began) / (population.size * estimates.first_tour)
            self._each = estimates.individual * max(pace, 0.2)
        affordable = self._affordable(budget.total - self._began)
        trial = max(_FIRST, _GROWTH * self._largest)
        return min(trial if affordable >= _ROOM * trial else max(affordable, _FEWEST), _MOST)

    def _progress(self) -> Progress:
        self._search.budget.effort = self.parameters.effort
        return self._search.budgeted_progress(
            curves=self._population.curves() if self._population else {}
        )
