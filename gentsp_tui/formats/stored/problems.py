"""A whole problem in an archive, so that a stored run does not need the file it came from."""

from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from gentsp_tui.formats.stored.archive import read_archive, write_archive
from gentsp_tui.model.arrays import Reals
from gentsp_tui.model.distances.metrics import Metric
from gentsp_tui.model.distances.roads import Roads
from gentsp_tui.model.origin import Origin, Source
from gentsp_tui.model.problem import Problem
from gentsp_tui.model.routing.account import Concern, Entry
from gentsp_tui.model.routing.constraints import Constraints
from gentsp_tui.model.routing.day import NO_DAY, Day
from gentsp_tui.model.routing.stop_data import StopData
from gentsp_tui.model.routing.times import parse_time
from gentsp_tui.model.validation.plausibility import doubts_about

_OF_ROADS = ("seconds", "km", "moved", "source", "profile")


def write_stored_problem(path: Path, problem: Problem) -> None:
    origin, data, roads = problem.origin, problem.stop_data, problem.roads
    contents = {
        "name": problem.name,
        "points": problem.points,
        "metric": problem.metric.value,
        "matrix": None if problem.matrix is None or roads else _compact(problem.matrix),
        "roads": roads and _roads_as_json(roads),
        "time_unit": problem.time_unit,
        "names": None if problem.names is None else list(problem.names),
        "optimum": problem.optimum,
        "constraints": problem.constraints.stated(),
        "stop_data": data.to_json(),
        "day": None if problem.day is NO_DAY else problem.day.to_json(),
        "origin": {
            "path": origin.path and str(origin.path),
            "options": dict(origin.options),
            "warnings": origin.warnings,
            "numbers": origin.numbers,
            "ids": origin.ids,
            "display": origin.display,
            "header": list(origin.header),
            "rows": list(origin.rows),
            "decimal": origin.decimal,
            "source": {"used": origin.source.used},
        },
    }
    write_archive(path, contents)


def read_stored_problem(path: Path) -> Problem:
    stored = read_archive(path)
    if is_before_format_5 := "account" not in stored.get("stop_data", {}):
        stored = _in_this_format(stored)
    if "flags" not in stored["stop_data"]:  # Formats 3 to 7 call the file's flags its fleet.
        stored["stop_data"]["flags"] = stored["stop_data"].pop("fleet", {})
    origin, matrix = stored["origin"], stored["matrix"]
    origin |= {
        "path": origin["path"] and Path(origin["path"]),
        "warnings": tuple(origin["warnings"]),
        "source": Source(used=tuple(origin.get("source", {}).get("used", ()))),
    }
    stored |= {
        "metric": Metric(stored["metric"]),
        "matrix": None if matrix is None else matrix.astype(np.float64),
        "constraints": Constraints.from_json(stored["constraints"]),
        "stop_data": StopData.from_json(stored["stop_data"]),
        "origin": Origin(**origin),
        "day": Day.from_json(stored["day"]) if stored.get("day") else NO_DAY,  # From format 9 on.
    }
    if stored.get("roads"):
        roads = stored["roads"] = _roads_from(stored["roads"])
        stored["matrix"] = roads.seconds if stored["time_unit"] else roads.km
    problem = Problem(**stored)
    if is_before_format_5:
        problem = _with_units_written(problem)
    doubts = tuple(doubts_about(problem)) if origin["warnings"] else ()  # They mark cities.
    return replace(problem, origin=replace(problem.origin, doubts=doubts)) if doubts else problem


def _roads_as_json(roads: Roads) -> dict[str, Any]:
    others = {profile: _roads_as_json(each) for profile, each in roads.others.items()}
    return {name: getattr(roads, name) for name in _OF_ROADS} | {"others": others}


def _roads_from(values: dict[str, Any]) -> Roads:
    others = {profile: _roads_from(each) for profile, each in values.pop("others", {}).items()}
    return Roads(**values, others=others)


def _in_this_format(stored: dict[str, Any]) -> dict[str, Any]:
    """Bring the keys of an earlier format up to date. What else it lacks has a default."""
    if "route" in stored:  # Formats 1 and 2 call the constraints the route.
        stored |= {"constraints": stored.pop("route"), "stop_data": {}}
    data = stored["stop_data"]
    # Formats 3 and 4 list the headings that were used, and those whose role is a guess.
    role_of = {place: role for role, place in reversed(data.get("columns", {}).items())}
    roles = {heading: role_of.get(p) for p, heading in enumerate(stored["origin"]["header"])}
    account = [
        Entry(heading, roles.get(heading) or "a constraint", Concern.UNLESS_DECLINED)
        for heading in data.pop("called", ())
    ]
    account += (Entry(each, role, guessed=True) for role, each in data.pop("guesses", {}).items())
    data |= {"account": [entry._asdict() for entry in account], "marks_depot": True}
    return stored


def _with_units_written(problem: Problem) -> Problem:
    """Keep the meaning that a plain `--depart` or `--max-duration` had before format 5.

    Unless the places were on Earth or the file's times in minutes, it was in the problem's unit.
    """
    instance, wanted = problem.routing, problem.constraints
    if problem.geographic or instance.data.time_unit == "minutes" or not instance.time_unit:
        return problem
    texts = {
        name: f"{time.value:f} {instance.time_unit}"
        for name in ("depart", "max_duration")
        if (time := parse_time(wanted.value_of(name) or "")) and time.is_plain
    }
    return replace(problem, constraints=wanted.with_values(texts))


def _compact(matrix: Reals) -> Any:
    """Give the matrix at half the size, if that loses nothing."""
    singles = matrix.astype(np.float32)
    return singles if np.array_equal(singles, matrix) else matrix
