"""A sheet to take along: one HTML file for a phone or for paper, with no script and no request."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import segno

from gentsp_tui.formats.geo.links import Navigation, stretch_title
from gentsp_tui.formats.pictures import looks
from gentsp_tui.formats.pictures.files import write_bare_map
from gentsp_tui.formats.pictures.maps import corners_around, itinerary_scene
from gentsp_tui.formats.pictures.scene import Line, Scene
from gentsp_tui.formats.tables.columns.own_columns import own_facts
from gentsp_tui.formats.text.templates import template_at
from gentsp_tui.formats.tours.svg import with_routes
from gentsp_tui.model.distances.roads import STRAIGHT_LEGS
from gentsp_tui.model.solutions.evaluation import Evaluation
from gentsp_tui.model.solutions.obstacles import obstacles
from gentsp_tui.model.solutions.wording import (
    breaks_after,
    leg_facts,
    route_facts,
    shown_load,
    total_facts,
)
from gentsp_tui.model.text import capitalised

_MOST_STOPS_WITH_CODES = 1000


class Stop(NamedTuple):
    number: int
    title: str
    facts: list[str]
    own_facts: list[str]
    link: str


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
    stops: list[Stop]


def write_sheet(evaluation: Evaluation) -> str:
    problem = evaluation.problem
    scene = replace(itinerary_scene(evaluation), title="Map", hidden={"numbers"})
    numbers = range(len(evaluation.solution.routes))
    return template_at(Path(__file__).with_name("sheet.html")).render(
        name=problem.name,
        facts=total_facts(evaluation),
        map=with_routes(write_bare_map(scene), evaluation),
        left_out=[problem.label(city) for city in evaluation.left_out.tolist()],
        notes=list(_notes(evaluation)),
        sections=[_section(evaluation, scene, number) for number in numbers],
        by_road=problem.roads is not None,
        credits=scene.credits,
    )


def _notes(evaluation: Evaluation) -> Iterator[str]:
    """Tell a driver what the routes break, why stops are left out, and what was assumed."""
    yield from evaluation.faults
    yield from (each.text for each in obstacles(evaluation))
    yield from evaluation.problem.warnings
    if evaluation.untraced:
        yield STRAIGHT_LEGS


def _section(evaluation: Evaluation, scene: Scene, number: int) -> Section:
    problem, routes = evaluation.problem, evaluation.solution.routes
    route, line = routes[number], [each for each in scene.layers if isinstance(each, Line)][number]
    navigation = Navigation(problem, evaluation.routes[number]) if problem.geographic else None
    returns = evaluation.routes[number].returns and len(route) > 1
    with_codes = problem.size <= _MOST_STOPS_WITH_CODES
    return Section(
        title=capitalised(evaluation.name_of(number))
        if routes[1:] or evaluation.solution.vehicles
        else "",
        colour=line.look.ink.colour,
        facts=route_facts(evaluation, number),
        map=_map_of_one_route(scene, line) if len(routes) > 1 else "",
        links=[
            Link(each.link, stretch_title(each, route), _qr_code(each.link) if with_codes else "")
            for each in (navigation.stretches() if navigation else ())
        ],
        stops=[_stop(evaluation, number, n, navigation) for n in range(len(route) + returns)],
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


def _stop(evaluation: Evaluation, number: int, place: int, navigation: Navigation | None) -> Stop:
    """Describe a stop of a route. The place beyond the last stop is the return."""
    problem, route = evaluation.problem, evaluation.solution.routes[number]
    instance, back, city = problem.routing, place == len(route), int(route[place % len(route)])
    title = f"Back at {problem.label(city)}" if back else problem.label(city)
    driven = evaluation.routes[number]
    title = f"Reload at {title}" if not back and driven.is_a_reload[place] else title
    facts = leg_facts(driven, int(route[place - 1]), city) if place else []
    if instance.has_times:
        schedule = evaluation.schedules[number]
        time = instance.shown_time(schedule.finish if back else schedule.start[place])
        title = f"{time} · {title}"
        others = {} if back else {"arrive": schedule.arrival, "leave": schedule.leaving}
        for word, times in others.items():
            if (shown := instance.shown_time(times[place])) != time:
                facts.append(f"{word} {shown}")
        facts += [
            f"then a break {text}" for text in [breaks_after(driven, place)] if text and not back
        ]
    if instance.has_loads and not back and (place or not instance.has_plain_loads):
        word = "demand so far" if instance.has_plain_loads else "aboard"
        facts.append(f"{word} {shown_load(evaluation, number, place)}")
    return Stop(
        number=place % len(route) + 1,
        title=title,
        facts=facts,
        own_facts=[] if back else [f"{name}: {text}" for name, text in own_facts(problem, city)],
        link=navigation.link([city]) if navigation else "",
    )


def _qr_code(link: str) -> str:
    code = segno.make_qr(link, error="l", mask=0)
    return code.svg_inline(omitsize=True, svgclass=None, lineclass=None)
