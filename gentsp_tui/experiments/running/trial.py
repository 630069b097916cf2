"""One run of an experiment, in a form that can go to another process or machine."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from gentsp_tui.model.errors import InputError
from gentsp_tui.model.problem import Problem
from gentsp_tui.model.randomness.seeds import Seed
from gentsp_tui.runs.headless import Headless
from gentsp_tui.runs.plan import Plan, choose_parameters
from gentsp_tui.runs.result import Result, SolverError
from gentsp_tui.runs.stopping.rules import Limits
from gentsp_tui.solvers.plugins.code import code_among


@dataclass(frozen=True, eq=False)
class Trial:
    problem: str
    """The executor is given the problem under this name."""
    configuration: str
    algorithm: str
    parameters: Mapping[str, Any]
    seed: Seed = 0
    limits: Limits = field(default_factory=Limits)
    threads: int = 1

    @property
    def code(self) -> list[str]:
        """List the user's own functions that it runs."""
        return code_among([self.algorithm, *self.parameters.values()])


class TrialResult(NamedTuple):
    """A trial's result, without its tour, or else what went wrong."""

    result: Result | None
    error: str = ""


def objective_of(problem: Problem, result: Result) -> float:
    """Return what runs are compared by: the prize, the longest route, or the length."""
    if result.prize is not None:
        return result.prize
    return (
        result.longest if problem.routing.balances and result.longest is not None else result.length
    )


def plan_of(trial: Trial, problem: Problem) -> Plan:
    parameters = choose_parameters(trial.algorithm, changes=trial.parameters)
    return Plan(
        problem,
        trial.algorithm,
        parameters,
        seed=trial.seed,
        threads=trial.threads,
        limits=trial.limits,
    )


def run_trial(trial: Trial, problem: Problem) -> TrialResult:
    try:
        result = Headless(plan_of(trial, problem)).run_to_end()
    except (InputError, SolverError) as error:
        return TrialResult(None, str(error))
    return TrialResult(
        replace(
            result, tour=[], walk=None, routes=[], skipped=[], schedule=None, _solved=None, _rows=()
        )
    )
