"""A tour of places on the globe, as GPX or GeoJSON."""

import json
from html import escape
from itertools import pairwise

from gentsp_tui.model.arrays import Cities, Reals
from gentsp_tui.model.cities.map_layout import degrees
from gentsp_tui.model.problem import Problem
from gentsp_tui.model.text import printable


def as_in_gpx(places: Reals) -> Reals:
    """To seven decimals, and then with -180 for 180, which GPX does not allow."""
    rounded = places.round(7) + 0.0
    rounded[rounded[:, 1] == 180.0, 1] = -180.0
    return rounded


def write_gpx(problem: Problem, tour: Cities) -> str:
    places = as_in_gpx(degrees(problem))
    lines = [
        '<?xml version="1.0" encoding="UTF-8"?>',
        '<gpx version="1.1" creator="GenTSP" xmlns="http://www.topografix.com/GPX/1/1">',
        f"<rte><name>{escape(printable(problem.name))}</name>",
    ]
    for city in _stops(problem, tour):
        latitude, longitude = places[city]
        name = escape(printable(problem.label(city)))
        lines.append(
            f'<rtept lat="{latitude:.7f}" lon="{longitude:.7f}"><name>{name}</name></rtept>'
        )
    return "\n".join([*lines, "</rte>", "</gpx>", ""])


def write_geojson(problem: Problem, tour: Cities) -> str:
    places = degrees(problem)[:, ::-1].tolist()
    parts = _cut_at_antimeridian([places[city] for city in _stops(problem, tour)])
    line: dict[str, object] = {"type": "MultiLineString", "coordinates": parts}
    if len(parts) == 1:
        line = {"type": "LineString", "coordinates": parts[0]}
    length = problem.length(tour)
    about = {"name": problem.name, "length_km": length if length < float("inf") else None}
    features = [{"type": "Feature", "geometry": line, "properties": about}]
    for stop, city in enumerate(tour.tolist(), 1):
        point = {"type": "Point", "coordinates": places[city]}
        about = {"stop": stop, "city_index": city, "name": problem.label(city)}
        features.append({"type": "Feature", "geometry": point, "properties": about})
    return json.dumps({"type": "FeatureCollection", "features": features}) + "\n"


def _stops(problem: Problem, tour: Cities) -> list[int]:
    stops: list[int] = tour.tolist()
    return stops if problem.route.open and len(stops) > 1 else [*stops, stops[0]]


def _cut_at_antimeridian(places: list[list[float]]) -> list[list[list[float]]]:
    """As RFC 7946 asks, since a map would draw such a leg the long way round."""
    parts = [[places[0]]]
    for (x0, y0), (x1, y1) in pairwise(places):
        if abs(x1 - x0) > 180.0:
            edge = 180.0 if x0 > 0 else -180.0
            y = y0 + (y1 - y0) * (edge - x0) / ((x1 + 2 * edge - x0) or 1.0)
            parts[-1].append([edge, y])
            parts.append([[-edge, y]])
        parts[-1].append([x1, y1])
    return parts
