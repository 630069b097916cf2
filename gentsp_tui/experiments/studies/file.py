"""An experiment's TOML file."""

import itertools
import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from pydantic import ConfigDict, Field

from gentsp_tui.experiments.studies.patterns import (
    is_pattern,
    solvers_matching,
)
from gentsp_tui.experiments.studies.problems import Limited, ProblemEntries, problems_of
from gentsp_tui.experiments.studies.study import (
    LIMITS,
    MOST_TRIALS,
    Configuration,
    Study,
    check_count,
    check_distinct,
)
from gentsp_tui.experiments.studies.toml_models import Strict, read_model, validated
from gentsp_tui.formats.errors import naming
from gentsp_tui.model.errors import InputError
from gentsp_tui.model.origin import Origin
from gentsp_tui.model.problem import Problem
from gentsp_tui.model.randomness.seeds import Seed, parse_seed
from gentsp_tui.model.text import printable
from gentsp_tui.runs.parameter_files import solver_of_a_table
from gentsp_tui.runs.plan import MAX_THREADS, check_policy, choose_parameters
from gentsp_tui.solvers.parameters import format_value
from gentsp_tui.solvers.plugins.code import as_name, is_code, short_name


class SolverEntry(Strict):
    model_config = ConfigDict(extra="allow")  # Every other key is a parameter, a limit or a policy.

    algorithm: str | None = None
    command: Any = None
    preset: str | None = None
    name: str | None = None

    def axes(self) -> dict[str, list[Any]]:
        axes = {n: v if isinstance(v, list) else [v] for n, v in (self.model_extra or {}).items()}
        if empty := [name for name, values in axes.items() if not values]:
            raise InputError(f"the list of values for {empty[0]} is empty")
        return axes


class StudyFile(Limited):
    problems: ProblemEntries = Field(min_length=1)
    solvers: list[SolverEntry] = Field(min_length=1)
    seeds: Any = 5
    threads: int = Field(1, ge=1, le=MAX_THREADS)


def read_study(path: Path) -> Study:
    """Read a study. If a solver cannot take one of its problems, only those runs fail."""
    file, warnings = read_model(path, StudyFile), list[str]()
    with naming(str(path)):
        seeds = seeds_from(file.seeds)
        grid = sum(math.prod(map(len, each.axes().values())) for each in file.solvers)
        check_count(len(file.problems) * len(seeds) * grid)
        configurations = [
            each for entry in file.solvers for each in _configurations(entry, path.parent, warnings)
        ]
        return study_of(file, file.problems, configurations, seeds, path.parent, warnings)


def study_of(
    file: StudyFile,
    entries: ProblemEntries,
    configurations: Sequence[Configuration],
    seeds: Sequence[Seed],
    folder: Path,
    warnings: Sequence[str] = (),
) -> Study:
    read = [pair for entry in entries for pair in problems_of(entry, folder)]
    check_distinct([problem.name for problem, _ in read], "problems")
    study = Study(
        {problem.name: for_trials(problem) for problem, _ in read},
        configurations,
        seeds,
        {problem.name: file.limits() | entry.limits() for problem, entry in read},
        file.threads,
        [*warnings, *(f"{each.name}: {warning}" for each, _ in read for warning in each.warnings)],
    )
    _ = study.trials  # This checks the limits.
    return study


def for_trials(problem: Problem) -> Problem:
    """A trial draws nothing, and may go to another machine."""
    roads = problem.roads and replace(problem.roads, source="", trace=None)
    return replace(problem, origin=Origin(), roads=roads)


def seeds_from(given: object, first: int = 0) -> list[Seed]:
    if isinstance(given, list) and given:
        return list(dict.fromkeys(map(parse_seed, given)))
    if type(given) is not int or not 1 <= given <= MOST_TRIALS:
        raise InputError(f"seeds is how many to use, or a list of them, not {given!r}")
    return list(range(first, first + given))


def configuration_of(
    entry: SolverEntry, name: str, point: Mapping[str, Any], folder: Path, lenient: bool = False
) -> Configuration:
    """If it is `lenient`, a bad parameter is left for its runs to fail on."""
    if (algorithm := solver_of_a_table(entry.algorithm, entry.command, folder)) is None:
        raise InputError("a solver needs an algorithm, or a command")
    values = {key: as_name(value, folder) for key, value in point.items() if key not in LIMITS}
    check_policy(policy := values.pop("policy", None) or None)
    try:
        values = choose_parameters(algorithm, entry.preset, values, policy).model_dump()
    except InputError:
        if not (lenient and all(isinstance(each, str | float | int) for each in values.values())):
            raise
    limits = validated(
        {key: value for key, value in point.items() if key in LIMITS}, Limited
    ).limits()
    typed = {key: value for key, value in point.items() if is_code(value) or key == "policy"}
    return Configuration(printable(name), algorithm, values, policy, limits, typed)


def _configurations(
    entry: SolverEntry, folder: Path, warnings: list[str]
) -> Iterator[Configuration]:
    """Give each point of the entry's grid, for each file that its algorithm matches."""
    axes, pattern = entry.axes(), entry.algorithm or ""
    several = is_code(pattern) and is_pattern(pattern.rpartition(":")[0], folder)
    for algorithm in solvers_matching(pattern, folder, warnings) if several else [entry.algorithm]:
        own = entry.model_copy(update={"algorithm": algorithm})
        for values in itertools.product(*axes.values()):
            made = configuration_of(own, "", dict(zip(axes, values, strict=True)), folder, several)
            usual = [algorithm or short_name(made.algorithm), entry.preset]
            stem = [entry.name, algorithm if several else ""] if entry.name else usual
            shown = dict(zip(axes, values, strict=True)) | made.settings
            varied = [f"{n}={format_value(shown[n]) or 'none'}" for n in axes if len(axes[n]) > 1]
            yield made._replace(name=printable(" ".join(filter(None, [*stem, *varied]))))
