"""One run of an experiment, in a form that can go to another process or machine."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from operator import itemgetter
from typing import Any, NamedTuple

from gentsp_tui.formats.tsplib.tours import write_tour
from gentsp_tui.model.errors import InputError
from gentsp_tui.model.problem import Problem
from gentsp_tui.model.randomness.seeds import Seed, format_seed
from gentsp_tui.model.solutions.evaluation import Evaluation
from gentsp_tui.model.text import whole_if_possible
from gentsp_tui.runs.headless import Headless
from gentsp_tui.runs.plan import Plan, choose_parameters
from gentsp_tui.runs.recording.thinning import Thinned
from gentsp_tui.runs.result import SolverError, evaluation_of
from gentsp_tui.runs.stepping.encodings import Candidate
from gentsp_tui.runs.stepping.loop import Listener, Loop
from gentsp_tui.runs.stopping.rules import Flag, Limits
from gentsp_tui.solvers.plugins.code import code_among

_MOST_IMPROVEMENTS, _LATEST_IMPROVEMENTS = 1000, 100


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
    policy: str | None = None

    def __str__(self) -> str:
        return f"{self.configuration} on {self.problem}, seed {format_seed(self.seed)}"

    @property
    def which(self) -> tuple[str, str, str]:
        """These three tell it from the other trials of its study, and begin its rows."""
        return self.problem, self.configuration, format_seed(self.seed)

    @property
    def code(self) -> list[str]:
        """List the user's own functions that it runs."""
        return code_among([self.algorithm, *self.parameters.values(), self.policy])


class Improvement(NamedTuple):
    step: int
    evaluations: int | None
    seconds: float
    best: float


class Figures(NamedTuple):
    """What a study keeps of a result. Most have these names in a `Result`."""

    length: float
    optimum: float | None
    gap_percent: float | None
    lower_bound: float | None
    steps: int
    seconds: float
    stop_reason: str
    details: Mapping[str, float]
    evaluations: int | None
    objective: float
    """Runs are compared by this: the prize, the longest route, or the length."""


class Outcome(NamedTuple):
    """What a trial found, or else what went wrong."""

    figures: Figures | None
    error: str = ""
    history: tuple[Improvement, ...] = ()
    tour: str = ""
    """This is the text of a TSPLIB file."""


def run_trial(trial: Trial, problem: Problem, stop: Flag | None = None) -> Outcome:
    improvements = _Improvements()
    try:
        parameters = choose_parameters(trial.algorithm, None, trial.parameters, trial.policy)
        plan = Plan(
            problem,
            trial.algorithm,
            parameters,
            seed=trial.seed,
            threads=trial.threads,
            limits=trial.limits,
            policy=trial.policy,
        )
        run = Headless(plan, stop=stop, listeners=[improvements])
        result = run.run_to_end()
    except (InputError, SolverError) as error:
        return Outcome(None, str(error))
    except MemoryError:
        return Outcome(None, "out of memory")
    best = evaluation_of(result)
    shared = {name: getattr(result, name) for name in Figures._fields if hasattr(result, name)}
    figures = Figures(
        **shared, evaluations=run.loop.standing.evaluations, objective=_compared(best)
    )
    history = improvements.ending_at(figures.objective)
    return Outcome(figures, history=history, tour=write_tour(best))


def _compared(evaluation: Evaluation) -> float:
    return evaluation.objective if evaluation.prize is None else evaluation.prize


class _Improvements(Listener):
    """It notes each new best solution that the problem allows. A long list is thinned."""

    def __init__(self) -> None:
        self._found = Thinned[tuple[int, Improvement]](itemgetter(0), _LATEST_IMPROVEMENTS)
        self._best: Candidate | None = None
        self._count = 0

    def stepped(self, loop: Loop) -> None:
        standing = loop.standing
        if (best := standing.best) is self._best or not best or not math.isfinite(best.objective):
            return
        routing, score = loop.plan.problem.routing, best.score
        value = score.objective if routing.balances or routing.minimises_cost else score.total
        value = whole_if_possible(-score.forgone if routing.maximises_prize else value)
        row = Improvement(standing.steps, standing.evaluations, round(standing.seconds, 6), value)
        self._found.add((self._count, row), _MOST_IMPROVEMENTS)
        self._best, self._count = best, self._count + 1

    ended = stepped

    def ending_at(self, objective: float) -> tuple[Improvement, ...]:
        """The solver's own count can differ from the result's by its rounding."""
        rows = [row for _, row in self._found.items]
        return (*rows[:-1], *(row._replace(best=objective) for row in rows[-1:]))
