"""Putting a problem on the roads, and tracing the ways of its solutions."""

import os
from collections.abc import Callable
from dataclasses import replace
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np

from gentsp_tui.model.cities.map_layout import degrees
from gentsp_tui.model.distances.roads import STRAIGHT_LEGS, Roads
from gentsp_tui.model.errors import InputError, unknown
from gentsp_tui.model.problem import Problem
from gentsp_tui.model.routing.asking import constrained, with_file_constraints
from gentsp_tui.model.solutions.solution import Solution
from gentsp_tui.model.validation.size_limits import check_memory, check_size
from gentsp_tui.roads.options import OPTIONS
from gentsp_tui.roads.router import PlaceError, Report, Router

_LEGS_AT_ONCE = 24


def as_asked(problem: Problem, report: Report = lambda *_: None, /, **asked: Any) -> Problem:
    """Give the problem the constraints, and any roads, that the keywords ask for."""
    options = {name: asked.pop(name, None) for name in OPTIONS}
    if options["roads"] is not None:
        problem = by_road(problem, report, **options)
    elif given := [name for name, value in options.items() if value is not None]:
        raise InputError(f"--{given[0]} is for travel by road, and needs --roads")
    return constrained(problem, **asked)


def by_road(
    problem: Problem, report: Report, roads: object, profile: object, minimise: object
) -> Problem:
    """Put the problem on the roads. Its file's constraints then count, unless declined."""
    profile, minimise = _chosen("profile", profile), _chosen("minimise", minimise)
    if not isinstance(roads, str | os.PathLike) or not os.fspath(roads):
        raise InputError("roads is the path of an extract, or the URL of an OSRM server")
    if not problem.geographic:
        raise InputError("roads need places with a latitude and a longitude")
    check_size(problem.size, matrix=True)
    check_memory(48 * problem.size**2, f"the road tables of {problem.size:,} places")
    router = _router(os.fspath(roads), profile, report)
    try:
        tables = router.tables(degrees(problem), report)
    except PlaceError as error:
        raise InputError(_naming_the_stop(error, problem)) from None
    found = Roads(**tables._asdict(), source=router.source, profile=profile, trace=router.ways)
    problem = with_roads(problem, found, minimise)
    unsaid = problem.constraints.use_file_constraints is None and problem.stop_data
    return with_file_constraints(problem) if unsaid else problem


def with_roads(problem: Problem, roads: Roads | None, minimise: str = "time") -> Problem:
    """Measure the problem's legs along these roads, or as the crow flies if there are none."""
    timed = roads is not None and minimise == "time"
    matrix = None if roads is None else roads.seconds if timed else roads.km
    origin = replace(problem.origin, optimum=None)
    wanted = problem.constraints
    if roads is not None and not problem.asymmetric:  # What was forbidden both ways stays so.
        edges = (edge for a, b in wanted.forbidden_edges for edge in ((a, b), (b, a)))
        wanted = replace(wanted, forbidden_edges=tuple(dict.fromkeys(edges)))
    return replace(
        problem,
        constraints=wanted,
        roads=roads,
        matrix=matrix,
        time_unit="seconds" if timed else "",
        optimum=None,
        origin=origin,
    )


def options_of(problem: Problem) -> dict[str, str]:
    """Give the options that would fetch the problem's roads again, but for any password."""
    if (roads := problem.roads) is None:
        return {}
    minimise = "time" if problem.time_unit else "distance"
    return {"roads": roads.source, "profile": roads.profile, "minimise": minimise}


def trace(problem: Problem, solution: Solution, called_off: Callable[[], bool]) -> str | None:
    """Add the ways of the solution's legs to the problem's roads. Return a warning on failure."""
    if (roads := problem.roads) is None or not roads.source:
        return None
    places, ways_of = degrees(problem), roads.trace
    try:
        for route in solution.routes:
            stops = problem.travel.stops(route)
            for first in range(0, len(stops) - 1, _LEGS_AT_ONCE):
                legs = list(pairwise(stretch := stops[first : first + _LEGS_AT_ONCE + 1]))
                drivable = all(np.isfinite(roads.km[leg]) for leg in legs) and len(route) > 1
                if drivable and not roads.ways.keys() >= {*legs} and not called_off():
                    ways_of = ways_of or _router(roads.source, roads.profile, None).ways
                    roads.ways.update(zip(legs, ways_of(places[stretch]), strict=True))
    except InputError as error:
        return f"{STRAIGHT_LEGS}: {_naming_the_stop(error, problem)}"
    return None


def _naming_the_stop(error: InputError, problem: Problem) -> str:
    """Add which stop the router meant, since it counts only the places of one request."""
    if not isinstance(error, PlaceError):
        return str(error)
    city = int((degrees(problem) == error.place).all(axis=1).argmax())
    return f"{error}, which is {problem.called(city)}"


def _chosen(name: str, given: object) -> str:
    choices = OPTIONS[name].choices
    if given is not None and given not in choices:
        raise unknown("profile" if name == "profile" else "thing to minimise", str(given), choices)
    return choices[0] if given is None else str(given)


def _router(source: str, profile: str, report: Report | None) -> Router:
    if "://" in source or ("@" in source and not os.path.exists(source)):  # noqa: PTH110 - Path may raise.
        from gentsp_tui.roads.server import Server

        return Server(source, profile)
    from gentsp_tui.roads.extract import Extract

    if not os.path.isfile(path := os.path.expanduser(source)):  # noqa: PTH111, PTH113 - Path may raise.
        shown = source.partition("?")[0]  # It may be meant as a URL, with a key.
        raise InputError(f"there is no extract {shown}; a server's URL begins with http://")
    return Extract(Path(path), profile, report)
