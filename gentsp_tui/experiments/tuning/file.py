"""The file of `gentsp tune`: a study with one solver, some of whose parameters have ranges."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, NamedTuple

from pydantic import Field

from gentsp_tui.experiments.studies.file import (
    SolverEntry,
    StudyFile,
    configuration_of,
    seeds_from,
    study_of,
)
from gentsp_tui.experiments.studies.problems import ProblemEntries
from gentsp_tui.experiments.studies.study import LIMITS, Configuration, Study
from gentsp_tui.experiments.studies.toml_models import read_model
from gentsp_tui.formats.errors import naming
from gentsp_tui.model.errors import InputError
from gentsp_tui.model.randomness.seeds import Seed
from gentsp_tui.model.text import enumerated
from gentsp_tui.runs.plan import choose_parameters
from gentsp_tui.solvers.plugins.code import as_name, code_among

DEFAULTS = "defaults"
_RANGE_FORM = "{ low = 10, high = 500, log = true }"


class _TuningFile(StudyFile):
    seeds: Any = 3
    budget: float = Field(60.0, gt=0)
    candidates: int | None = Field(None, ge=1)
    test_problems: ProblemEntries | None = Field(None, min_length=1)
    test_seeds: Any = 10


class Range(NamedTuple):
    low: float
    high: float
    log: bool
    whole: bool


@dataclass(frozen=True)
class Tuning:
    training: Study
    testing: Study
    """Each of the two studies has one configuration: the defaults."""
    final_seeds: list[Seed]
    """The best candidates run on these too, so that none wins by its luck with the first."""
    space: Mapping[str, Range | list[Any]]
    budget: float
    candidates: int | None
    entry: SolverEntry
    folder: Path

    @property
    def code(self) -> list[str]:
        lists = (each for each in self.space.values() if isinstance(each, list))
        choices = (as_name(value, self.folder) for each in lists for value in each)
        return code_among([*self.training.code, *choices])

    def configuration(self, name: str, values: Mapping[str, Any]) -> Configuration:
        """Raise `InputError` if the values do not go together."""
        return configuration_of(self.entry, name, {**_fixed(self.entry), **values}, self.folder)


def read_tuning(path: Path) -> Tuning:
    file, folder = read_model(path, _TuningFile), path.parent
    with naming(str(path)):
        if len(file.solvers) > 1:
            raise InputError("tuning takes one solver")
        entry, seeds = file.solvers[0], seeds_from(file.seeds)
        defaults = configuration_of(entry, DEFAULTS, _fixed(entry), folder)
        space = _space(entry, defaults, folder)
        test_seeds = seeds_from(file.test_seeds, _after(seeds))
        if shared := [seed for seed in test_seeds if seed in seeds]:
            raise InputError(f"test_seeds has {enumerated(shared)}, which the tuning uses too")
        training = study_of(file, file.problems, [defaults], seeds, folder)
        if file.test_problems is None:
            training, testing = _split(training, test_seeds)
        else:
            testing = study_of(file, file.test_problems, [defaults], test_seeds, folder)
        if any(trial.limits.target is not None for trial in training.trials):
            raise InputError("tuning compares lengths, so its runs cannot stop at a target")
    final_seeds = seeds_from(2 * len(seeds), _after([*seeds, *test_seeds]))
    return Tuning(
        training, testing, final_seeds, space, file.budget, file.candidates, entry, folder
    )


def _after(seeds: list[Seed]) -> int:
    return 1 + max((seed for seed in seeds if isinstance(seed, int)), default=-1)


def _split(study: Study, test_seeds: list[Seed]) -> tuple[Study, Study]:
    """Keep the second problem, and every third after it, for the test."""
    held = {name: study.problems[name] for name in list(study.problems)[1::3]}
    kept = {name: each for name, each in study.problems.items() if name not in held}
    return replace(study, problems=kept), replace(study, problems=held or kept, seeds=test_seeds)


def _fixed(entry: SolverEntry) -> dict[str, Any]:
    return {n: v for n, v in (entry.model_extra or {}).items() if not isinstance(v, dict | list)}


def _space(
    entry: SolverEntry, defaults: Configuration, folder: Path
) -> dict[str, Range | list[Any]]:
    """Check each choice and each end of a range alone. Candidates may still clash in pairs."""
    usual = choose_parameters(defaults.algorithm, None, defaults.parameters, defaults.policy)
    space: dict[str, Range | list[Any]] = {}
    for name, values in entry.axes().items():
        if name in _fixed(entry):
            continue
        if name in (*LIMITS, "policy"):
            raise InputError(f"{name} cannot be tuned: give it one value")
        given = (entry.model_extra or {})[name]
        if not isinstance(given, dict):
            space[name] = values
            for value in values:
                usual.kind_of(name, as_name(value, folder))
        elif _is_range(given):
            kinds = {usual.kind_of(name, given[end]) for end in ("low", "high")}
            space[name] = Range(given["low"], given["high"], given.get("log", False), int in kinds)
        else:
            raise InputError(f"write the range of {name} like {_RANGE_FORM}; log needs low above 0")
    if not space:
        raise InputError(
            f"nothing to tune: give a parameter a list, or a range such as {_RANGE_FORM}"
        )
    return space


def _is_range(given: Mapping[str, Any]) -> bool:
    low, high, log = given.get("low"), given.get("high"), given.get("log", False)
    if given.keys() - {"low", "high", "log"} or type(log) is not bool:
        return False
    if not (isinstance(low, int | float) and isinstance(high, int | float)):
        return False
    return -1e300 < low < high < 1e300 and (low > 0 or not log)
