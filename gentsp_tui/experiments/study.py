"""An experiment's file: problems × solvers × their grids of parameters × seeds."""

import itertools
import math
import os
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, NamedTuple

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, ValidationError, create_model

from gentsp_tui.experiments.running.trial import Trial
from gentsp_tui.formats.bundled import BUNDLED
from gentsp_tui.formats.errors import naming
from gentsp_tui.formats.problems.options import KEYWORDS
from gentsp_tui.formats.problems.reading import read_problem
from gentsp_tui.formats.stored.parameters import read_toml
from gentsp_tui.model.errors import InputError, unknown
from gentsp_tui.model.origin import Origin
from gentsp_tui.model.problem import Problem
from gentsp_tui.model.randomness.seeds import Seed, parse_seed
from gentsp_tui.model.routing.constraints import DECLARATIONS, Kind
from gentsp_tui.model.text import printable
from gentsp_tui.roads.options import OPTIONS
from gentsp_tui.roads.travel import as_asked
from gentsp_tui.runs.plan import MAX_THREADS, choose_parameters
from gentsp_tui.runs.stopping.rules import Limits
from gentsp_tui.solvers.parameters import format_value
from gentsp_tui.solvers.plugins.code import as_name, is_code

MOST_TRIALS = 1_000_000


class _Strict(BaseModel):
    model_config = ConfigDict(extra="forbid", strict=True, allow_inf_nan=False)


class _Source(_Strict):
    path: str
    name: str | None = None
    optimum: float | None = None
    metric: str | None = None
    columns: str | None = None
    decimal: str | None = None
    sheet: str | int | None = None
    no_road: str | float | None = None
    header: bool | None = None
    towns: str | None = None
    roads: str | None = None
    profile: str | None = None
    minimise: str | None = None


if TYPE_CHECKING:
    _ProblemEntry = _Source
else:  # An entry also has a key for each constraint, whose value is checked with the problem.
    _KEYS = {
        name: (bool | None if each.kind in (Kind.SWITCH, Kind.ANSWER) else Any, None)
        for name, each in DECLARATIONS.items()
    }
    _ProblemEntry = create_model("_ProblemEntry", __base__=_Source, **_KEYS)


class _SolverEntry(_Strict):
    model_config = ConfigDict(extra="allow")  # Every other key is a parameter.

    algorithm: str
    preset: str | None = None
    name: str | None = None


def _as_table(entry: object) -> object:
    return {"path": entry} if isinstance(entry, str) else entry


class _File(_Strict):
    problems: list[Annotated[_ProblemEntry, BeforeValidator(_as_table)]] = Field(min_length=1)
    solvers: list[_SolverEntry] = Field(min_length=1)
    seeds: Any = 5
    time_limit: float | None = None
    steps: int | None = None
    threads: int = Field(1, ge=1, le=MAX_THREADS)


class Study(NamedTuple):
    problems: dict[str, Problem]
    trials: list[Trial]
    warnings: list[str]


def read_study(path: Path) -> Study:
    """Read a study. A solver that cannot take one of its problems is no error: only those runs
    fail.
    """
    values = read_toml(path)
    with naming(str(path)):
        file = _checked(values)
        limits, seeds = Limits(file.time_limit, file.steps), _seeds(file.seeds)
        count = len(file.problems) * len(seeds) * sum(map(_grid_size, file.solvers))
        if count > MOST_TRIALS:
            raise InputError(f"{count:,} runs is more than the limit of {MOST_TRIALS:,}")
        configurations = [
            each for entry in file.solvers for each in _configurations(entry, path.parent)
        ]
        _check_distinct([name for name, _, _ in configurations], "solvers")
        read = [_problem(entry, path.parent) for entry in file.problems]
        _check_distinct([problem.name for problem in read], "problems")
    trials = [
        Trial(
            problem=problem.name,
            configuration=name,
            algorithm=algorithm,
            parameters=parameters,
            seed=seed,
            limits=limits,
            threads=file.threads,
        )
        for seed, problem in itertools.product(seeds, read)
        for name, algorithm, parameters in configurations
    ]
    warnings = [f"{each.name}: {warning}" for each in read for warning in each.warnings]
    return Study({each.name: replace(each, origin=Origin()) for each in read}, trials, warnings)


def _checked(values: Mapping[str, Any]) -> _File:
    try:
        return _File.model_validate(values)
    except ValidationError as error:
        first = min(error.errors(), key=lambda each: each["type"] != "extra_forbidden")
        if first["type"] == "extra_forbidden":
            known = _File if len(first["loc"]) == 1 else _ProblemEntry
            raise unknown("key", str(first["loc"][-1]), known.model_fields) from None
        where = " ".join(str(p + 1) if isinstance(p, int) else p for p in first["loc"][:3])
        what = "it should be a table" if first["type"] == "model_type" else first["msg"].lower()
        raise InputError(f"{where}: {what}") from None


def _seeds(given: object) -> list[Seed]:
    if isinstance(given, list) and given:
        return list(dict.fromkeys(map(parse_seed, given)))
    if type(given) is not int or not 1 <= given <= MOST_TRIALS:
        raise InputError(f"seeds is how many to use, or a list of them, not {given!r}")
    return list(range(given))


def _problem(entry: _ProblemEntry, folder: Path) -> Problem:
    path = folder / os.path.expanduser(entry.path)  # noqa: PTH111, which raises for ~nobody
    source = entry.path if entry.path in BUNDLED and not path.exists() else path.absolute()
    problem = read_problem(source, **{name: getattr(entry, name) for name in KEYWORDS})
    asked = {name: getattr(entry, name) for name in (*DECLARATIONS, *OPTIONS)}
    if entry.roads and "://" not in entry.roads:
        asked["roads"] = folder / os.path.expanduser(entry.roads)  # noqa: PTH111
    problem = as_asked(problem, **asked)
    if problem.roads is not None:  # A trial draws nothing, and may go to another machine.
        problem = replace(problem, roads=replace(problem.roads, source="", trace=None))
    optimum = problem.optimum if entry.optimum is None else entry.optimum
    return replace(problem, name=printable(entry.name or problem.name), optimum=optimum)


def _axes(entry: _SolverEntry) -> dict[str, list[Any]]:
    values = (entry.model_extra or {}).items()
    return {name: value if isinstance(value, list) else [value] for name, value in values}


def _grid_size(entry: _SolverEntry) -> int:
    return math.prod(map(len, _axes(entry).values()))


def _configurations(entry: _SolverEntry, folder: Path) -> Iterator[tuple[str, str, dict[str, Any]]]:
    """Give the name, the algorithm and all the parameters of each point of the entry's grid."""
    axes, algorithm = _axes(entry), as_name(entry.algorithm, folder)
    for name in (name for name, values in axes.items() if not values):
        raise InputError(f"the list of values for {name} is empty")
    stem = entry.name or " ".join(filter(None, [entry.algorithm, entry.preset]))
    for values in itertools.product(*axes.values()):
        point = dict(zip(axes, values, strict=True))
        located = {key: as_name(value, folder) for key, value in point.items()}
        parameters = choose_parameters(algorithm, entry.preset, located).model_dump()
        shown = parameters | {key: value for key, value in point.items() if is_code(value)}
        varied = [f"{key}={format_value(shown[key])}" for key in axes if len(axes[key]) > 1]
        yield printable(" ".join([stem, *varied])), algorithm, parameters


def _check_distinct(names: list[str], kind: str) -> None:
    name, count = Counter(names).most_common(1)[0]
    if count > 1:
        raise InputError(f'two {kind} are called {name!r}: give one of them name = "…"')
