"""The heuristics of `auto` and `exact`, in their order.

After a descent by Lin-Kernighan come ever larger populations, the last of them sized to converge as
the time ends. If only a small one would fit, a large problem is solved in windows instead. Time
that is too short for either goes into kicks.

Between tight clusters, a large population is no surer of the long edges than a small one. So there
the populations grow slowly, and each one's best tour is polished and kept for tour merging.
"""

from typing import Literal

import numpy as np

from gentsp_tui.model.arrays import Cities
from gentsp_tui.solvers.base import State
from gentsp_tui.solvers.search.eax.population import EaxPopulation, EaxSettings
from gentsp_tui.solvers.search.lk.chained import ON_TIES, ChainedLinKernighan
from gentsp_tui.solvers.search.lk.optimiser import LkSettings
from gentsp_tui.solvers.search.state import SearchState
from gentsp_tui.solvers.search.windows.long_edges import is_clustered, polished
from gentsp_tui.solvers.search.windows.stage import WindowStage

_FEWEST, _FIRST, _MOST = 8, 24, 400
"""These are the least size of a population, that of the first, and the greatest."""
_MOST_NODES = 40_000_000
"""A population holds at most so many nodes in all, and then takes about a gigabyte."""
_GROWTH, _GROWTH_IF_CLUSTERED = 3, 1.4
_FEWEST_IF_CLUSTERED = 600
"""With fewer nodes, a proof settles the long edges sooner than the search would."""
_POLISHING_SHARE = 1.2
"""Between clusters, a population is followed by polishing for this share of its time."""
_MOST_ELITES = 6
_TRIAL_FACTOR = 8
"""A population that could be this many times larger is a trial, and a larger one will follow."""
WINDOWS_FROM, _WINDOWS_BELOW = 10_000, 26
"""Windows are for so many points or more, if a whole population would be smaller than this."""
_FEWEST_FOR_WINDOWS = 100
_FAR = 0.05
"""A tour this far above the bound has faults wider than a window, as between clusters."""
_LARGE_MARGIN = 0.8
"""A large problem gets this share of the affordable population, since ending late costs much."""
_KICKING_SHARE = 0.3
"""Edge assembly takes only gains, and so stalls on ties. Kicks then get this share of its time."""
_RUNS_ON_TIES = 3
"""With ties or clusters, so many runs of the largest population exhaust the search; else one."""
_DEPTH = 6
_EAX = EaxSettings(children=20, patience=4)
_FINISH = ((0.06, 2), (0.15, 6))
"""With this share of a population's time left, only so many leaders go on, greedily."""

Use = Literal["auto", "always", "never"]


class Portfolio:
    def __init__(
        self, search: SearchState, saved: State | None = None, windows: Use = "never"
    ) -> None:
        self._search, self._use_windows = search, windows
        self.chained_lk = ChainedLinKernighan(search)
        self.population: EaxPopulation | None = None
        self.windows: WindowStage | None = None
        self._began = 0.0
        self._seconds_per_member = search.estimates.individual
        """The seconds that a population takes for each of its members, as last estimated."""
        self.largest = 0
        """The size of the largest population that has run its course."""
        self._largest_runs = 0
        self._kick_until = 0.0
        """It kicks until this much of the budget is spent, before it breeds again."""
        self.elites: list[Cities] = []
        """The best tours of the latest populations."""
        self.runs = 0
        """How many populations have run their course."""
        self._clustered = False
        if saved:
            self.chained_lk.restore(saved["improver"], LkSettings())
            if saved["lineage"]:
                self.population = EaxPopulation(search)
                self.population.restore(saved["lineage"])
            if saved.get("windows"):  # Format 1 has none.
                self.windows = WindowStage(search, self.chained_lk, saved["windows"])
            self._began, self._seconds_per_member, self.largest = saved["plan"]
            earlier = 0.0, int(self.largest >= _MOST)  # Formats 1 to 3 have neither.
            self._kick_until, self._largest_runs = saved.get("ties", earlier)
            if elites := saved.get("elites"):  # Formats 1 to 6 have none.
                self.elites, self.runs = list(elites["tours"]), elites["runs"]
                self._clustered = elites["clustered"]

    @property
    def spare_seconds(self) -> float:
        """The seconds that are left over after the remaining runs of the largest population."""
        return self._search.budget.left - self._runs_left * 1.3 * _MOST * self._seconds_per_member

    @property
    def exhausted(self) -> bool:
        return not self._runs_left

    @property
    def _runs_left(self) -> int:
        """How many more times the largest population is worth running."""
        return max((_RUNS_ON_TIES if self._polishing_share else 1) - self._largest_runs, 0)

    def step(self) -> None:
        search = self._search
        if self.population is not None:
            self._evolve(self.population)
        elif self.chained_lk.descended and search.bound_is_due:
            search.compute_bound()
        elif search.budget.spent < self._kick_until:
            self._polish()
        elif self.chained_lk.descended and self._needs_windows:
            windows = self.windows or WindowStage(search, self.chained_lk)
            windows.step()
            self.windows = windows
        elif self.chained_lk.descended and self._affordable(search.budget.left) >= _FEWEST:
            population, began = EaxPopulation(search), search.budget.spent
            population.grow(_FEWEST // 2, _DEPTH)
            if _FEWEST_IF_CLUSTERED <= search.graph.size < WINDOWS_FROM:
                self._clustered = is_clustered(search.graph, search.tour)
            self.population, self._began, self.windows = population, began, None
        else:
            self._polish()

    @property
    def is_resting(self) -> bool:
        """Whether it is between two runs."""
        polishing = self._clustered and self._search.budget.spent < self._kick_until
        return self.population is None and self.windows is None and not polishing

    def _polish(self) -> None:
        """Kick; or between clusters, solve windows of the latest elite or of the best tour."""
        search = self._search
        turn = search.key % 5 if self._clustered and self.elites else 0
        if turn == 0:
            self.kick()
        elif turn == 1:
            polished(search, search.tour)
        else:
            self.elites[-1] = polished(search, self.elites[-1])

    def kick(self) -> None:
        chained_lk = self.chained_lk
        focused = chained_lk.descended and self._search.graph.has_ties and self._search.key % 3
        chained_lk.step(ON_TIES if focused else LkSettings())

    def curves(self) -> dict[str, float]:
        return self.population.curves() if self.population else {}

    def save(self) -> State:
        """Save the state. The first three keys are those of format 1."""
        return {
            "improver": self.chained_lk.save(),
            "lineage": self.population and self.population.save(),
            "plan": [self._began, self._seconds_per_member, self.largest],
            "ties": [self._kick_until, self._largest_runs],
            "windows": self.windows and self.windows.save(),
            "elites": {
                "tours": np.array(self.elites, np.int32),
                "runs": self.runs,
                "clustered": self._clustered,
            },
        }

    @property
    def _needs_windows(self) -> bool:
        budget, points = self._search.budget, len(self._search.graph.costs.points)
        if self._use_windows != "auto":
            return self._use_windows == "always" and points >= _FEWEST_FOR_WINDOWS
        # Until a population has been timed, take the machine for twice as fast as the nominal one.
        seconds = budget.left * (2 if budget.timed and not self.largest else 1)
        cost, bound = self._search.cost, self._search.bound
        far = bound is not None and cost - bound > _FAR * abs(bound)
        worthwhile = max(_WINDOWS_BELOW // (1 + far), self.largest // 2)
        return points >= WINDOWS_FROM and self._affordable(seconds) < worthwhile

    @property
    def _polishing_share(self) -> float:
        """After a population, its tour is polished for this share of its time."""
        if self._clustered:
            return _POLISHING_SHARE
        return _KICKING_SHARE if self._search.graph.has_ties else 0.0

    @property
    def _breeding_share(self) -> float:
        """The share of the time left that a population gets. The polishing gets the rest."""
        return 1 / (1 + self._polishing_share)

    def _affordable(self, seconds: float) -> int:
        return int(min(seconds / self._seconds_per_member, _MOST_NODES // self._search.graph.size))

    def _evolve(self, population: EaxPopulation) -> None:
        budget, size = self._search.budget, population.size
        if not population.generations and (missing := self._wanted(population) - size) > 0:
            population.grow(size + min(missing + missing % 2, 2 * size), _DEPTH)
            return
        whole = (budget.total - self._began) * self._breeding_share
        stage, share = population.stage, 1 - (budget.spent - self._began) / whole
        population.breed(_EAX, next((count for limit, count in _FINISH if share < limit), 0))
        if population.generations == 1:
            self._search.say(f"Edge assembly on {size} tours")
        if population.over:
            self._seconds_per_member = max(budget.spent - self._began, budget.shortest) / size
            self.largest, self.population = max(self.largest, size), None
            self._largest_runs += size >= _MOST
            self.elites = [*self.elites, population.best(1)[0]][-_MOST_ELITES:]
            self.runs += 1
            polishing = self._polishing_share * size * self._seconds_per_member
            self._kick_until = budget.spent + polishing if polishing else 0.0
        elif population.stage != stage and not self._clustered:
            population.adopt_best()  # Any sooner, and the others would become copies of it.

    def _wanted(self, population: EaxPopulation) -> int:
        """Choose the size of the population that is being seeded."""
        budget, estimates = self._search.budget, self._search.estimates
        if not self.largest:  # The seeding so far tells how fast this machine is.
            pace = (budget.spent - self._began) / (population.size * estimates.first_tour)
            self._seconds_per_member = estimates.individual * max(pace, 0.2)
        affordable = self._affordable((budget.total - self._began) * self._breeding_share)
        if len(self._search.graph.costs.points) >= WINDOWS_FROM:
            affordable = int(_LARGE_MARGIN * affordable)
        growth, factor = (_GROWTH_IF_CLUSTERED, 1) if self._clustered else (_GROWTH, _TRIAL_FACTOR)
        trial = max(_FIRST, int(growth * self.largest))
        return min(trial if affordable >= factor * trial else max(affordable, _FEWEST), _MOST)
