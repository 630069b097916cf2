"""A problem as a study, a tuning or a lesson names it."""

from collections import Counter
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, TypeAlias

from pydantic import BeforeValidator, create_model

from gentsp_tui.experiments.studies.patterns import (
    is_pattern,
    located,
    problems_matching,
)
from gentsp_tui.experiments.studies.study import (
    LIMITS,
)
from gentsp_tui.experiments.studies.toml_models import Strict
from gentsp_tui.formats.bundled import BUNDLED
from gentsp_tui.formats.problems.options import KEYWORDS, with_extract
from gentsp_tui.formats.problems.reading import read_problem
from gentsp_tui.model.errors import InputError
from gentsp_tui.model.problem import Problem
from gentsp_tui.model.routing.constraints import DECLARATIONS, Kind
from gentsp_tui.model.text import printable
from gentsp_tui.roads.options import OPTIONS
from gentsp_tui.roads.travel import as_asked


class Limited(Strict):
    time_limit: float | None = None
    steps: int | None = None
    evaluations: int | None = None
    target: int | float | str | None = None

    def limits(self) -> dict[str, Any]:
        return {name: value for name in LIMITS if (value := getattr(self, name)) is not None}


class _Source(Limited):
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
    addresses: str | None = None
    meant: str | None = None
    fleet: str | None = None
    roads: str | None = None
    profile: str | None = None
    minimise: str | None = None


if TYPE_CHECKING:
    ProblemEntry = _Source
else:  # An entry also has a key for each constraint, whose value is checked with the problem.
    _KEYS = {
        name: (bool | None if each.kind in (Kind.SWITCH, Kind.ANSWER) else Any, None)
        for name, each in DECLARATIONS.items()
    }
    ProblemEntry = create_model("ProblemEntry", __base__=_Source, **_KEYS)


def as_table(key: str) -> BeforeValidator:
    """A bare name stands for a table with only this key."""
    return BeforeValidator(lambda entry: {key: entry} if isinstance(entry, str) else entry)


def _as_list(entries: object) -> object:
    return [entries] if isinstance(entries, str) else entries


ProblemEntries: TypeAlias = Annotated[
    list[Annotated[ProblemEntry, as_table("path")]],
    BeforeValidator(_as_list),
]


def problems_of(entry: ProblemEntry, folder: Path) -> list[tuple[Problem, ProblemEntry]]:
    """The files of a pattern go by their paths, where their own names do not tell them apart."""
    if not is_pattern(entry.path, folder):
        return [(problem_of(entry, folder), entry)]
    paths = problems_matching(entry.path, folder)
    if len(paths) > 1 and (entry.name is not None or entry.optimum is not None):
        raise InputError(
            f"{entry.path!r} matches several files, which cannot share a name or an optimum"
        )
    read = {path: problem_of(entry.model_copy(update={"path": path}), folder) for path in paths}
    uses = Counter(each.name for each in read.values())
    return [
        (each if uses[each.name] == 1 else replace(each, name=printable(path)), entry)
        for path, each in read.items()
    ]


def problem_of(entry: ProblemEntry, folder: Path) -> Problem:
    path = located(entry.path, folder)
    source = entry.path if entry.path in BUNDLED and not path.exists() else path.absolute()
    reading = {name: getattr(entry, name) for name in KEYWORDS}
    reading["addresses"] = entry.addresses and located(entry.addresses, folder)
    asked = {name: getattr(entry, name) for name in (*DECLARATIONS, *OPTIONS)}
    if entry.roads and "://" not in entry.roads:
        asked["roads"] = located(entry.roads, folder)
    if entry.fleet and located(entry.fleet, folder).exists():
        asked["fleet"] = located(entry.fleet, folder)
    problem = as_asked(read_problem(source, **with_extract(reading, asked["roads"])), **asked)
    optimum = problem.optimum if entry.optimum is None else entry.optimum
    return replace(problem, name=printable(entry.name or problem.name), optimum=optimum)
