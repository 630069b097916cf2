"""Routes between places on the globe, as GPX or GeoJSON."""

import json
import math
from collections.abc import Mapping
from html import escape
from itertools import pairwise

from gentsp_tui.formats.tables.columns.column_names import words_in
from gentsp_tui.formats.tables.columns.headings import words_for
from gentsp_tui.formats.tables.columns.own_columns import own_facts
from gentsp_tui.model.arrays import Reals
from gentsp_tui.model.cities.map_layout import degrees
from gentsp_tui.model.credits import credits_of
from gentsp_tui.model.solutions.evaluation import Evaluation
from gentsp_tui.model.solutions.route import Route
from gentsp_tui.model.solutions.wording import breaks_after, load_columns
from gentsp_tui.model.text import printable, whole_if_possible

_ADDRESS = words_for("street") | {"postcode", "zip", "city", "town"}


def as_in_gpx(places: Reals) -> Reals:
    """Round places to seven decimals, and write longitude 180, which GPX forbids, as -180."""
    rounded = places.round(7) + 0.0
    rounded[rounded[:, 1] == 180.0, 1] = -180.0
    return rounded


def write_gpx(evaluation: Evaluation) -> str:
    problem = evaluation.problem
    places = as_in_gpx(degrees(problem))
    lines = [
        '<?xml version="1.0" encoding="UTF-8"?>',
        '<gpx version="1.1" creator="GenTSP" xmlns="http://www.topografix.com/GPX/1/1">',
    ]
    attribution = "; ".join(credits_of(problem))
    if attribution:
        lines.append(f'<metadata><copyright author="{escape(attribution)}"/></metadata>')
    tracks = []
    for number, route in enumerate(evaluation.routes):
        name, stops = _element("name", _route_name(evaluation, number)), _stops(route)
        whose = _element("type", evaluation.name_of(number)) if evaluation.solution.vehicles else ""
        lines.append(f"<rte>{name}{whose}")
        for place, city in enumerate(stops):
            notes = _notes(evaluation, number, place) if place < len(route.cities) else ""
            label = _element("name", problem.label(city))
            lines.append(f"<rtept {_position(places[city])}>{label}{notes}</rtept>")
        lines.append("</rte>")
        if roads := route.driving.travel.roads:
            way = as_in_gpx(roads.way(places, stops))
            tracks += [f"<trk>{name}<trkseg>", *(f"<trkpt {_position(each)}/>" for each in way)]
            tracks.append("</trkseg></trk>")
    return "\n".join([*lines, *tracks, "</gpx>", ""])


def _notes(evaluation: Evaluation, number: int, place: int) -> str:
    """Devices show the comment as the address, and the description as the notes."""
    facts = own_facts(evaluation.problem, int(evaluation.solution.routes[number][place]))
    address = ", ".join(text for heading, text in facts if _ADDRESS.intersection(words_in(heading)))
    notes = "; ".join(
        f"{k}: {v}" for k, v in (*_timetable(evaluation, number, place).items(), *facts)
    )
    return "".join(_element(tag, text) for tag, text in (("cmt", address), ("desc", notes)) if text)


def _element(tag: str, text: str) -> str:
    return f"<{tag}>{escape(printable(text))}</{tag}>"


def _position(place: Reals) -> str:
    return f'lat="{place[0]:.7f}" lon="{place[1]:.7f}"'


def write_geojson(evaluation: Evaluation) -> str:
    """Write a line for each route, then a point for each stop, even one that is left out."""
    problem = evaluation.problem
    places = degrees(problem)[:, ::-1].tolist()
    lines, points = [], list[dict[str, object]]()
    attribution = "; ".join(credits_of(problem))
    credit = {"attribution": attribution} if attribution else {}

    def point(city: int, **about: object) -> dict[str, object]:
        about |= {"city_index": city, "name": problem.label(city)}
        return _feature({"type": "Point", "coordinates": places[city]}, about)

    for number, route in enumerate(evaluation.routes):
        stops, length = _stops(route), route.total
        way, duration = [places[city] for city in stops], {}
        if roads := route.driving.travel.roads:
            way = roads.way(degrees(problem), stops)[:, ::-1].tolist()
            length, seconds = evaluation.by_road(number)
            duration = {"seconds": seconds if seconds < math.inf else None}
        parts = _cut_at_antimeridian(way)
        line: dict[str, object] = {"type": "MultiLineString", "coordinates": parts}
        if len(parts) == 1:
            line = {"type": "LineString", "coordinates": parts[0]}
        whose: dict[str, object] = {} if problem.reduces_to_a_tour else {"salesman": number + 1}
        whose |= {"vehicle": evaluation.name_of(number)} if evaluation.solution.vehicles else {}
        cost = {"cost": route.cost} if problem.routing.has_costs and route.cost < math.inf else {}
        about = {
            "name": _route_name(evaluation, number),
            "length_km": length if length < math.inf else None,
        }
        lines.append(_feature(line, about | whose | duration | cost | credit))
        points += (
            point(city, **whose, stop=place + 1, **_timetable(evaluation, number, place))
            for place, city in enumerate(route.cities.tolist())
        )
    skipped = set(problem.constraints.skip)
    points += (
        point(city, stop=None) for city in evaluation.left_out.tolist() if city not in skipped
    )
    return json.dumps({"type": "FeatureCollection", "features": lines + points}) + "\n"


def _feature(geometry: Mapping[str, object], about: Mapping[str, object]) -> dict[str, object]:
    return {"type": "Feature", "geometry": geometry, "properties": about}


def _timetable(evaluation: Evaluation, number: int, place: int) -> dict[str, object]:
    instance, route = evaluation.problem.routing, evaluation.routes[number]
    cells: dict[str, object] = {}
    if instance.has_times:
        for name in ("arrival", "start", "leaving"):
            cells[name] = instance.shown_time(getattr(route.schedule, name)[place])
        if breaks := breaks_after(route, place):
            cells["break"] = breaks
    cells |= {"reload": True} if route.is_a_reload[place] else {}
    return cells | {
        key: whole_if_possible(each[place]) for key, each in load_columns(route).items()
    }


def _route_name(evaluation: Evaluation, number: int) -> str:
    name, solution = evaluation.problem.name, evaluation.solution
    return (
        f"{name}, {evaluation.name_of(number)}"
        if solution.routes[1:] or solution.vehicles
        else name
    )


def _stops(route: Route) -> list[int]:
    stops: list[int] = route.cities.tolist()
    return stops if not route.returns and len(stops) > 1 else [*stops, stops[0]]


def _cut_at_antimeridian(places: list[list[float]]) -> list[list[list[float]]]:
    """Cut a line at longitude 180, as RFC 7946 asks, or a map would draw it the long way round."""
    parts = [[places[0]]]
    for (x0, y0), (x1, y1) in pairwise(places):
        if abs(x1 - x0) > 180.0:
            edge = 180.0 if x0 > 0 else -180.0
            y = y0 + (y1 - y0) * (edge - x0) / ((x1 + 2 * edge - x0) or 1.0)
            parts[-1].append([edge, y])
            parts.append([[-edge, y]])
        parts[-1].append([x1, y1])
    return parts
