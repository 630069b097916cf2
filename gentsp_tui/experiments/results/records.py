"""A study's results, as its tables and figures need them."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Literal, NamedTuple, Self, TypeAlias

import numpy as np
from pydantic import BaseModel, ConfigDict

from gentsp_tui.experiments.running.trial import Outcome, Trial
from gentsp_tui.experiments.studies.study import Study
from gentsp_tui.model.arrays import Reals
from gentsp_tui.model.errors import unknown
from gentsp_tui.model.problem import Problem
from gentsp_tui.solvers.parameters import format_value

Budget: TypeAlias = Literal["time", "steps", "evaluations"]
HISTORY_COLUMNS = ("step", "evaluations", "seconds", "best")
NO_HISTORY = np.empty((0, len(HISTORY_COLUMNS)))


class _Frozen(BaseModel):
    model_config = ConfigDict(frozen=True, allow_inf_nan=False)


class ProblemFacts(_Frozen):
    optimum: float | None = None
    unit: str = ""
    maximised: bool = False
    """Its objective is a prize."""
    target: float | None = None
    """All of its runs were to stop at this length."""


class SolverFacts(_Frozen):
    algorithm: str
    varied: dict[str, Any]
    """It has these values of the settings that differ within the study."""


class Outline(_Frozen):
    """What a study is to run. Its folder keeps this, so that an analysis needs no other file."""

    problems: dict[str, ProblemFacts]
    configurations: dict[str, SolverFacts]
    runs: int
    budget: Budget = "time"
    """Its runs are limited by this."""
    warnings: list[str] = []

    @classmethod
    def of(cls, study: Study) -> Self:
        cells = study.trials[: len(study.problems) * len(study.configurations)]
        targets: dict[str, set[float | None]] = {name: set() for name in study.problems}
        for trial in cells:
            targets[trial.problem].add(trial.limits.target)
        budget: Budget = "steps" if all(each.limits.steps for each in cells) else "time"
        return cls(
            problems={name: _facts(each, targets[name]) for name, each in study.problems.items()},
            configurations=solver_facts(
                {each.name: (each.algorithm, each.settings) for each in study.configurations}
            ),
            runs=len(study.trials),
            budget="evaluations" if all(each.limits.evaluations for each in cells) else budget,
            warnings=list(study.warnings),
        )

    @property
    def varied(self) -> list[str]:
        return list(dict.fromkeys(n for each in self.configurations.values() for n in each.varied))


class Record(NamedTuple):
    """One run. If it failed, it has an error in place of an objective."""

    problem: str
    configuration: str
    seed: str
    objective: float | None
    seconds: float = 0.0
    steps: int = 0
    evaluations: int | None = None
    stop_reason: str = ""
    error: str = ""
    history: Reals = NO_HISTORY
    """Each improvement has a row of the `HISTORY_COLUMNS`."""

    @classmethod
    def of(cls, trial: Trial, outcome: Outcome) -> Self:
        if (found := outcome.figures) is None:
            return cls(*trial.which, None, error=outcome.error)
        history = np.array(outcome.history, float) if outcome.history else NO_HISTORY
        figures = {name: getattr(found, name) for name in cls._fields if name in found._fields}
        return cls(*trial.which, **figures, history=history)


@dataclass(frozen=True, eq=False)
class Results:
    outline: Outline
    runs: list[Record] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    """These tell of rows that are left out, and of what had to be guessed."""

    def of_problems(self, names: Iterable[str]) -> Self:
        known = self.outline.problems
        if strangers := [name for name in names if name not in known]:
            raise unknown("problem", strangers[0], known)
        problems = {name: known[name] for name in names}
        runs = self.outline.runs * len(problems) // len(known)
        outline = self.outline.model_copy(update={"problems": problems, "runs": runs})
        return replace(self, outline=outline, runs=[r for r in self.runs if r.problem in problems])


def solver_facts(solvers: Mapping[str, tuple[str, Mapping[str, Any]]]) -> dict[str, SolverFacts]:
    """Take each configuration's algorithm and settings, and keep the settings that vary."""
    seen: dict[str, set[str]] = {}
    for _, settings in solvers.values():
        for name, value in settings.items():
            seen.setdefault(name, set()).add(format_value(value))
    if "policy" in seen and any("policy" not in settings for _, settings in solvers.values()):
        seen["policy"].add("")
    return {
        name: SolverFacts(
            algorithm=algorithm, varied={n: v for n, v in own.items() if len(seen[n]) > 1}
        )
        for name, (algorithm, own) in solvers.items()
    }


def _facts(problem: Problem, targets: set[float | None]) -> ProblemFacts:
    routing = problem.routing
    return ProblemFacts(
        optimum=problem.optimum,
        unit=""
        if routing.has_prizes or routing.minimises_cost
        else routing.objective_time_unit or problem.unit,
        maximised=routing.maximises_prize,
        target=next(iter(targets)) if len(targets) == 1 else None,
    )
