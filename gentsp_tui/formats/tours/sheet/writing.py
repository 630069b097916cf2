"""The sheet: an overview for the dispatcher, and then a section for each vehicle."""

from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import segno

from gentsp_tui.formats.geo.links import Navigation, stretch_title
from gentsp_tui.formats.pictures import looks
from gentsp_tui.formats.pictures.files import write_bare_map
from gentsp_tui.formats.pictures.maps import corners_around, itinerary_scene
from gentsp_tui.formats.pictures.scene import Line, Scene
from gentsp_tui.formats.text.templates import template_at
from gentsp_tui.formats.tours.sheet.details import DetailColumns
from gentsp_tui.formats.tours.sheet.rows import Loading, Row, loadings_of, rows_of
from gentsp_tui.formats.tours.svg import with_routes
from gentsp_tui.model.distances.roads import STRAIGHT_LEGS
from gentsp_tui.model.solutions.earlier.changes import change_lines
from gentsp_tui.model.solutions.evaluation import Evaluation
from gentsp_tui.model.solutions.obstacles import obstacles
from gentsp_tui.model.solutions.wording import (
    route_facts,
    total_facts,
)
from gentsp_tui.model.text import capitalised

_MOST_STOPS_WITH_CODES = 1000


class Link(NamedTuple):
    address: str
    title: str
    code: str
    """Paper shows this QR code, for a link is of no use there."""


class Section(NamedTuple):
    """The part of the sheet that is about one route."""

    title: str
    colour: str
    facts: list[str]
    map: str
    """The map and the codes are SVG, which the template does not escape. Either may be empty."""
    links: list[Link]
    loadings: list[Loading]
    rows: list[Row]


def write_sheet(evaluation: Evaluation) -> str:
    problem = evaluation.problem
    scene = replace(itinerary_scene(evaluation), title="Map", hidden={"numbers"})
    numbers, columns = range(len(evaluation.names)), DetailColumns(problem)
    return template_at(Path(__file__).with_name("sheet.html")).render(
        name=problem.name,
        facts=total_facts(evaluation),
        map=with_routes(write_bare_map(scene), evaluation),
        left_out=[problem.label(city) for city in evaluation.left_out.tolist()],
        faults=[*evaluation.faults, *(each.text for each in obstacles(evaluation))],
        changes=change_lines(evaluation),
        straight_legs=STRAIGHT_LEGS if evaluation.untraced else "",
        sections=[_section(evaluation, scene, number, columns) for number in numbers],
        by_road=problem.roads is not None,
        credits=scene.credits,
    )


def _section(evaluation: Evaluation, scene: Scene, number: int, columns: DetailColumns) -> Section:
    problem, routes = evaluation.problem, evaluation.solution.routes
    route, line = routes[number], [each for each in scene.layers if isinstance(each, Line)][number]
    navigation = Navigation(problem, evaluation.routes[number]) if problem.geographic else None
    with_codes = problem.size <= _MOST_STOPS_WITH_CODES
    return Section(
        title=capitalised(evaluation.name_of(number)) if evaluation.has_names else problem.name,
        colour=line.look.ink.colour,
        facts=route_facts(evaluation, number),
        map=_map_of_one_route(scene, line) if len(routes) > 1 else "",
        links=[
            Link(each.link, stretch_title(each, route), _qr_code(each.link) if with_codes else "")
            for each in (navigation.stretches() if navigation else ())
        ],
        loadings=list(loadings_of(problem, evaluation.routes[number])),
        rows=list(rows_of(problem, evaluation.routes[number], columns, navigation)),
    )


def _map_of_one_route(scene: Scene, line: Line) -> str:
    depots = [layer for layer in scene.layers if layer.look == looks.DEPOT]
    alone = replace(
        scene,
        layers=(line, *depots),
        bounds=corners_around(line.points),
        hidden={*scene.hidden, "cities"},
    )
    return write_bare_map(alone)


def _qr_code(link: str) -> str:
    code = segno.make_qr(link, error="l", mask=0)
    return code.svg_inline(omitsize=True, svgclass=None, lineclass=None)
