"""The solver `lk`."""

from gentsp_tui.solvers.base import Progress, Solver, State
from gentsp_tui.solvers.lk.chained import Improver, Tuning
from gentsp_tui.solvers.parameters import Parameters, parameter
from gentsp_tui.solvers.search.state import Campaign, bound_parameter, effort_parameter

_USUAL = Tuning()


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
    summary = (
        "Starts from a greedy tour, and exchanges chains of edges until none gains. Then it kicks "
        "the tour somewhere, repairs the damage, and keeps the outcome unless it is longer, over "
        "and over. The one to use on very large problems."
    )
    takes_asymmetric = keeps_duplicates_together = True
    step_name = "step"
    watching_pace = None
    presets = {"default": LinKernighanParameters()}

    def start(self) -> Progress:
        self._prepare()
        return self._progress()

    def step(self) -> Progress:
        if self._improver.descended and self._campaign.bound_is_due:
            self._campaign.prove_bound()
        else:
            self._improver.step(self._tuning)
        return self._progress()

    def save(self) -> State:
        return {"campaign": self._campaign.save(), "improver": self._improver.save()}

    def restore(self, state: State) -> Progress:
        self._prepare(state["campaign"])
        self._improver.restore(state["improver"], self._tuning)
        return self._progress()

    def _prepare(self, saved: State | None = None) -> None:
        self._campaign = Campaign(self.setting, self.parameters.bound, saved)
        self._improver = Improver(self._campaign)

    @property
    def _tuning(self) -> Tuning:
        return Tuning(self.parameters.candidates, self.parameters.depth, self.parameters.walk)

    def _progress(self) -> Progress:
        self._campaign.budget.effort = self.parameters.effort
        return self._campaign.budgeted_progress(details={"kicks": self._improver.kicks})
