"""Putting a problem on the roads, and tracing the ways of its solutions."""

import os
from collections.abc import Callable, Mapping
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
from gentsp_tui.model.routing.times import parse_time
from gentsp_tui.model.solutions.solution import Solution
from gentsp_tui.model.validation.size_limits import check_memory, check_size
from gentsp_tui.roads.options import OPTIONS
from gentsp_tui.roads.router import PlaceError, Report, Router

_LEGS_AT_ONCE = 24


def as_asked(problem: Problem, report: Report = lambda *_: None, /, **asked: Any) -> Problem:
    """Give the problem the constraints, and any fleet and roads, that the keywords ask for."""
    if (fleet := asked.pop("fleet", None)) is not None:
        from gentsp_tui.formats.fleet.source import with_fleet  # Few problems need it.

        if asked.get("constraints") is False:
            raise InputError("a fleet is a constraint, and --no-constraints declines them all")
        times = (parse_time(str(asked.get(name) or 0)) for name in ("depart", "max_duration"))
        problem = with_fleet(problem, fleet, any(each and not each.is_plain for each in times))
    options = {name: asked.pop(name, None) for name in OPTIONS if name != "fleet"}
    if options["roads"] is not None:
        problem = by_road(problem, report, **options)
    elif given := [name for name, value in options.items() if value is not None]:
        raise InputError(f"--{given[0]} is for travel by road, and needs --roads")
    return constrained(problem, **asked)


def by_road(
    problem: Problem, report: Report, roads: object, profile: object, minimise: object
) -> Problem:
    """Put the problem on the roads. Its file's constraints then count, unless declined."""
    fleet = problem.stop_data.fleet if problem.constraints.use_file_constraints else None
    profiles = dict.fromkeys(each.profile for each in fleet.kinds) if fleet else {"": None}
    profile = next(iter(profiles)) if profile is None and "" not in profiles else profile
    profile, minimise = _chosen("profile", profile), _chosen("minimise", minimise)
    others = [_chosen("profile", each) for each in profiles if each not in ("", profile)]
    if not isinstance(roads, str | os.PathLike) or not os.fspath(roads):
        raise InputError("roads is the path of an extract, or the URL of an OSRM server")
    if not problem.geographic:
        raise InputError("roads need places with a latitude and a longitude")
    check_size(problem.size, matrix=True)
    check_memory(
        48 * problem.size**2 * (1 + len(others)), f"the road tables of {problem.size:,} places"
    )
    found = {each: _fetched(problem, os.fspath(roads), each, report) for each in (profile, *others)}
    problem = with_roads(problem, replace(found.pop(profile), others=found), minimise)
    unsaid = problem.constraints.use_file_constraints is None and problem.stop_data
    return with_file_constraints(problem) if unsaid else problem


def on_the_same_roads(
    edited: Problem, old: Problem, options: Mapping[str, str], report: Report = lambda *_: None
) -> Problem:
    """Put an edited problem on the roads that it had. `options` fetch them, if that is needed."""
    if old.roads is None:
        return edited
    fleet = edited.routing.data.fleet
    known = {"", old.roads.profile, *old.roads.others}
    has_the_profiles = not fleet or known.issuperset(each.profile for each in fleet.kinds)
    if has_the_profiles and np.array_equal(np.asarray(edited.points), np.asarray(old.points)):
        return with_roads(edited, old.roads, options["minimise"])
    return by_road(edited, report, options["roads"], options["profile"], options["minimise"])


def _fetched(problem: Problem, source: str, profile: str, report: Report) -> Roads:
    router = _router(source, profile, report)
    try:
        tables = router.tables(degrees(problem), report)
    except PlaceError as error:
        raise InputError(_naming_the_stop(error, problem)) from None
    return Roads(**tables._asdict(), source=router.source, profile=profile, trace=router.ways)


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
    """Give the options that would fetch the fleet and the roads again, but for any password."""
    fleet = problem.routing.data.fleet
    options = {"fleet": fleet.source} if fleet and fleet.source else {}
    if (roads := problem.roads) is None:
        return options
    minimise = "time" if problem.time_unit else "distance"
    return options | {"roads": roads.source, "profile": roads.profile, "minimise": minimise}


def trace(problem: Problem, solution: Solution, called_off: Callable[[], bool]) -> str | None:
    """Add the ways of the solution's legs to the problem's roads. Return a warning on failure."""
    if problem.roads is None or not problem.roads.source:
        return None
    places, routers = degrees(problem), dict[str, Any]()
    try:
        for route in solution.on(problem):
            roads = problem.roads.for_profile(route.vehicle.profile)
            stops = problem.travel.stops(route.cities, route.returns)
            for first in range(0, len(stops) - 1, _LEGS_AT_ONCE):
                legs = list(pairwise(stretch := stops[first : first + _LEGS_AT_ONCE + 1]))
                drivable = all(np.isfinite(roads.km[leg]) for leg in legs) and len(route.cities) > 1
                if drivable and not roads.ways.keys() >= {*legs} and not called_off():
                    if roads.profile not in routers:
                        routers[roads.profile] = (
                            roads.trace or _router(roads.source, roads.profile, None).ways
                        )
                    roads.ways.update(
                        zip(legs, routers[roads.profile](places[stretch]), strict=True)
                    )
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
