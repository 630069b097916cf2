"""The map of a solution. As SVG it holds the routes too, which can be read back."""

import re
from collections.abc import Sequence
from functools import partial

import numpy as np

from gentsp_tui.formats.geo.outlines import outlines_within
from gentsp_tui.formats.pictures.drawing import (
    GREY,
    PALE,
    Dots,
    Drawing,
    Line,
    Shape,
    route_colour,
    titled,
)
from gentsp_tui.formats.pictures.maps import Frame, city_dots, labels
from gentsp_tui.formats.pictures.route_marks import arrows, depot_mark, numbered_stops
from gentsp_tui.formats.pictures.svg import as_svg
from gentsp_tui.model.arrays import Reals
from gentsp_tui.model.cities.map_layout import layout, way_on_the_map
from gentsp_tui.model.distances.roads import CREDIT
from gentsp_tui.model.problem import Problem
from gentsp_tui.model.routing.evaluation import Evaluation
from gentsp_tui.model.routing.solution import Solution
from gentsp_tui.model.text import format_length

TOUR_IN_SVG = re.compile(r'<metadata id="tour">([\d ]*)</metadata>')
_MOST_IN_A_KEY, _MOST_NUMBERED, _MOST_ARROWS = 6, 150, 400


def route_lines(problem: Problem, solution: Solution, points: Reals) -> list[Line]:
    closed = not problem.constraints.open
    return [
        Line(way_on_the_map(problem, route, points), route_colour(number), closed=closed)
        for number, route in enumerate(solution.routes)
    ]


def tour_drawing(evaluation: Evaluation, solver: str = "") -> Drawing:
    problem = evaluation.problem
    points, caption = layout(problem)[:2]
    length = format_length(evaluation.length, problem.unit)
    title = " · ".join(filter(None, [solver, problem.name, length, caption * (not problem.roads)]))
    lines = route_lines(problem, evaluation.solution, points)
    frame = Frame.around([points, *(line.points for line in lines if problem.roads)], len(points))
    shapes = _shapes(evaluation, frame, lines, True)
    if problem.names is not None or problem.size > _MOST_NUMBERED:
        shapes += labels(frame, points, problem.label, 12 if problem.size <= _MOST_NUMBERED else 6)
    key = [(f"route {n}", line.colour) for n, line in enumerate(lines, 1)]
    key = key * (1 < len(key) <= _MOST_IN_A_KEY) + [("left out", PALE)] * bool(
        len(evaluation.left_out)
    )
    return titled(
        title, frame.width, frame.height, shapes, key + [(CREDIT, GREY)] * bool(problem.roads)
    )


def routes_drawing(
    evaluation: Evaluation, room: tuple[int, int], only: int | None = None
) -> Drawing:
    """Without title, key or names. It may be of the one route that has the number `only`."""
    points = layout(evaluation.problem).points
    lines = route_lines(evaluation.problem, evaluation.solution, points)
    if only is not None:
        lines = [lines[0]._replace(colour=route_colour(only))]
    shown = [points] * (only is None) + [line.points for line in lines]
    frame = Frame.around(shown, len(evaluation.solution.tour), room)
    return Drawing(
        "Map", frame.width, frame.height, _shapes(evaluation, frame, lines, only is None)
    )


def _shapes(
    evaluation: Evaluation, frame: Frame, lines: Sequence[Line], whole: bool
) -> list[Shape]:
    problem, routes, count = (
        evaluation.problem,
        evaluation.solution.routes,
        len(evaluation.solution.tour),
    )
    places = frame.placed(layout(problem).points)
    shapes: list[Shape] = [
        *frame.outlines(partial(outlines_within, problem)),
        *map(frame.shape, lines),
    ]
    if count <= _MOST_ARROWS:
        shapes += (arrows(frame.placed(line.points), line) for line in lines)
    if whole:
        shapes.append(Dots(places[evaluation.left_out], PALE, 3 * frame.stroke))
    if count > _MOST_NUMBERED:
        shapes += city_dots(frame, places[evaluation.solution.tour])
    for route, line in zip(routes * (count <= _MOST_NUMBERED), lines, strict=False):
        shapes += numbered_stops(places[route], line.colour)
    return [*shapes, *depot_mark(places[routes[0][0]])]


def routes_metadata(evaluation: Evaluation) -> str:
    cities = " ".join(map(str, np.concatenate(evaluation.solution.routes).tolist()))
    return f'<metadata id="tour">{cities}</metadata>'


def write_svg(evaluation: Evaluation, solver: str = "") -> str:
    return as_svg(tour_drawing(evaluation, solver), routes_metadata(evaluation))
