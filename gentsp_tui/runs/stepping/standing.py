"""Where a run stands between two steps."""

from dataclasses import dataclass

from gentsp_tui.runs.plan import Plan
from gentsp_tui.runs.stepping.encodings import Candidate
from gentsp_tui.solvers.base import OPTIMAL, Ending, Progress
from gentsp_tui.solvers.parameters import Parameters


@dataclass(frozen=True, eq=False)
class Standing:
    steps: int
    seconds: float
    parameters: Parameters
    progress: Progress
    best: Candidate | None
    lower_bound: float | None
    """No solution has an objective below this."""
    ending: Ending | None
    evaluations: int | None
    """A solver that does not work by making whole tours has no such count."""

    @property
    def proven(self) -> bool:
        return self.ending is not None and self.ending.reason == OPTIMAL.reason

    @property
    def shown_bound(self) -> float | None:
        """A bound that meets the best solution is given as the evaluation measures that one."""
        if self.best and (self.proven or self.best.objective == self.lower_bound != 0):
            return self.best.evaluation.objective
        return self.lower_bound

    @staticmethod
    def at_the_start(plan: Plan) -> "Standing":
        return Standing(
            steps=0,
            seconds=0.0,
            parameters=plan.parameters,
            progress=Progress(),
            best=None,
            lower_bound=None,
            ending=None,
            evaluations=0 if plan.solver.counts_evaluations else None,
        )
