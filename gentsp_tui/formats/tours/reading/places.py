"""A plan as places on the globe, in GPX, KML or GeoJSON."""

import re
from collections import defaultdict
from collections.abc import Sequence
from html import unescape
from typing import Any

from gentsp_tui.formats.geo.geojson import geojson_places
from gentsp_tui.formats.geo.markup import xml_places
from gentsp_tui.formats.geo.places import Places, read_places
from gentsp_tui.formats.geo.writing import as_in_gpx
from gentsp_tui.formats.problems.inspection import Inspection
from gentsp_tui.formats.problems.options import ReadOptions
from gentsp_tui.formats.tours.itinerary import INDEX_COLUMN, SALESMAN_COLUMN, VEHICLE_COLUMN
from gentsp_tui.formats.tours.reading.matching import Warn, matched, stated_time
from gentsp_tui.model.cities.identity import Stop
from gentsp_tui.model.cities.map_layout import degrees
from gentsp_tui.model.errors import InputError
from gentsp_tui.model.problem import Problem
from gentsp_tui.model.solutions.earlier.matched import Matched
from gentsp_tui.model.text import printable

_VEHICLE_IN_GPX = re.compile(r"<rte><name>[^<]*</name><type>([^<]*)</type>")


def read_markup(text: str, problem: Problem, warn: Warn) -> Matched:
    found = Inspection()
    parts = [xml_places(text, None, found)]
    names = [name for name in found.sheets if name.startswith("route")]
    if names[1:] and not problem.reduces_to_a_tour:
        parts = [xml_places(text, name, Inspection()) for name in names]
    elif names[1:] or not names:  # A route's track says no more than the route does.
        for doubt in found.doubts:
            warn(doubt.partition(";")[0])
    routes, stops = [_visits(part, problem) for part in parts], _stops(problem)
    if problem.constraints.open and len(routes) == 1 and stops.count(routes[0][0]) > 1:
        routes[0].append(routes[0][0])  # A path between twins was taken for a closed one.
    vehicles = [unescape(name) for name in _VEHICLE_IN_GPX.findall(text)]
    return matched(problem, routes, stops, warn, vehicles if len(vehicles) == len(routes) else ())


def read_geojson(document: Any, problem: Problem, warn: Warn) -> Matched:
    places, routes = geojson_places(document, None, Inspection()), defaultdict(list)
    times = defaultdict(list)
    for visit, facts in zip(_visits(places, problem), places.facts, strict=True):
        if facts.get("stop") != "":  # A stop that is left out has no number.
            index = facts.get(INDEX_COLUMN, "")
            visit = visit._replace(row=int(index)) if index.isdecimal() else visit
            whose = facts.get(SALESMAN_COLUMN), facts.get(VEHICLE_COLUMN, "")
            routes[whose].append(visit)
            if problem.day.now is not None:
                times[whose].append(stated_time(facts.get("start", ""), problem))
    vehicles = [name for _, name in routes]
    vehicles, stops = vehicles * any(vehicles), _stops(problem)
    return matched(problem, list(routes.values()), stops, warn, vehicles, list(times.values()))


def _visits(places: Places, problem: Problem) -> list[Stop]:
    if not problem.geographic:
        raise InputError("this route is of places on the globe, and the problem's cities are not")
    names = [facts.get("name", "") for facts in places.facts] if problem.names else None
    return _stops(read_places(places, ReadOptions(), Inspection()), names or [""] * len(places))


def _stops(problem: Problem, names: Sequence[str] | None = None) -> list[Stop]:
    names = names or [printable(problem.label(city)) for city in range(problem.size)]
    positions = map(tuple, as_in_gpx(degrees(problem)).tolist())
    return [Stop(name=name.strip(), position=at) for name, at in zip(names, positions, strict=True)]
