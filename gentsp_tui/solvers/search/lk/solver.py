"""The solver `lk`."""

from gentsp_tui.solvers.base import Progress, Solver, State
from gentsp_tui.solvers.parameters import Parameters, parameter
from gentsp_tui.solvers.search.lk.chained import ChainedLinKernighan
from gentsp_tui.solvers.search.lk.optimiser import LkSettings
from gentsp_tui.solvers.search.state import SearchState, bound_parameter, effort_parameter

_USUAL = LkSettings()


class LinKernighanParameters(Parameters):
    effort: float = effort_parameter()
    candidates: int = parameter(
        _USUAL.candidates, "Candidates", "How many new edges to try at each city.", ge=3, le=16
    )
    depth: int = parameter(
        _USUAL.depth,
        "Depth",
        "The most steps of three edges in one move. 1 gives plain 2-opt, Or-opt and 3-opt.",
        ge=1,
        le=50,
    )
    walk: int = parameter(
        _USUAL.walk,
        "Kick spread",
        "Steps of the random walks between the four edges that a kick breaks.",
        ge=1,
        le=1000,
    )
    bound: bool = bound_parameter()


class LinKernighan(Solver[LinKernighanParameters]):
    title = "Lin-Kernighan"
    family = "The shortest tours"
    summary = (
        "Starts from a greedy tour, and exchanges chains of edges until none gains. Then it kicks "
        "the tour somewhere, repairs the damage, and keeps the outcome unless it is longer, over "
        "and over. The one to use on very large problems."
    )
    takes_asymmetric = keeps_duplicates_together = takes_fine_costs = starts_from_a_tour = True
    step_name = "step"
    watching_pace = None
    presets = {"default": LinKernighanParameters()}

    def start(self) -> Progress:
        self._prepare()
        return self._progress()

    def step(self) -> Progress:
        if self._chained_lk.descended and self._search.bound_is_due:
            self._search.compute_bound()
        else:
            self._chained_lk.step(self._settings)
        return self._progress()

    def save(self) -> State:
        return {"campaign": self._search.save(), "improver": self._chained_lk.save()}

    def restore(self, state: State) -> Progress:
        self._prepare(state["campaign"])
        self._chained_lk.restore(state["improver"], self._settings)
        return self._progress()

    def _prepare(self, saved: State | None = None) -> None:
        self._search = SearchState(self.context, self.parameters.bound, saved)
        self._chained_lk = ChainedLinKernighan(self._search)

    @property
    def _settings(self) -> LkSettings:
        return LkSettings(
            candidates=self.parameters.candidates,
            depth=self.parameters.depth,
            walk=self.parameters.walk,
        )

    def _progress(self) -> Progress:
        self._search.budget.effort = self.parameters.effort
        return self._search.budgeted_progress(details={"kicks": self._chained_lk.kicks})
