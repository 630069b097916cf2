"""A sheet to take along: one HTML file for a phone or for paper, with no script and no request."""

from collections.abc import Iterator
from html import escape

from gentsp_tui.formats.geo.links import Navigation, stretch_title
from gentsp_tui.formats.pictures.drawing import route_colour
from gentsp_tui.formats.pictures.svg import as_svg
from gentsp_tui.formats.tables.own_columns import own_facts
from gentsp_tui.formats.tours.svg import routes_drawing, routes_metadata
from gentsp_tui.model.distances.roads import CREDIT, STRAIGHT_LEGS
from gentsp_tui.model.routing.evaluation import Evaluation
from gentsp_tui.model.routing.obstacles import obstacles
from gentsp_tui.model.routing.solution import Solution
from gentsp_tui.model.routing.wording import leg_facts, route_facts, shown_load, total_facts
from gentsp_tui.model.text import printable

_ROOM = 560, 520
"""Small, so that the numbers can be read on a phone."""
_MOST_STOPS_WITH_CODES = 1000
_STYLE = """
body { font: 16px/1.35 system-ui, sans-serif; color: #1f2328; max-width: 46em; margin: 0 auto;
  padding: 0 12px; overflow-wrap: anywhere }
h1, h2 { margin: .8em 0 .2em }
p { margin: .3em 0 }
small, .quiet { color: #57606a }
figure { margin: .5em 0 }
figure svg { display: block; width: 100%; max-height: 70vh }
table { width: 100%; border-collapse: collapse }
td { padding: .45em .3em; border-top: 1px solid #d0d7de; vertical-align: top }
td.number { white-space: nowrap; overflow-wrap: normal; width: 1% }
tr, nav a { break-inside: avoid }
.number b { display: inline-block; min-width: 1.7em; line-height: 1.7; border-radius: 1em;
  text-align: center; color: white; background: var(--route); print-color-adjust: exact }
small { display: block }
span { display: inline-block; margin-right: .8em }
td a { float: right }
nav { display: flex; flex-wrap: wrap; gap: .5em; margin: .7em 0 }
a { display: inline-block; padding: .55em .7em; border: 1px solid #8c959f; border-radius: .4em;
  color: #0550ae; text-decoration: none; text-align: center }
a svg { display: none }
footer { margin: 1.5em 0 }
@media print {
  body { font-size: 9pt; max-width: none }
  section { break-before: page }
  section:only-of-type { break-before: auto }
  figure svg { max-height: 17cm }
  section figure svg { max-height: 6cm }
  td { padding: .15em .3em }
  td a { display: none }
  td small { display: inline; margin-left: 1em }
  a { border: none; padding: 0; color: inherit; font-size: 8pt }
  a svg { display: block; width: 2.6cm; height: 2.6cm }
}
"""


def write_sheet(evaluation: Evaluation) -> str:
    problem = evaluation.problem
    name, routes = _text(problem.name), evaluation.solution.routes
    navigation = Navigation(problem) if problem.geographic else None
    lines = [
        '<!DOCTYPE html>\n<html lang="en">\n<meta charset="utf-8">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        '<meta http-equiv="Content-Security-Policy" content="default-src \'none\'; '
        "style-src 'unsafe-inline'\">",
        '<meta name="referrer" content="no-referrer">',
        f"<title>{name}</title>\n<style>{_STYLE}</style>",
        f"<h1>{name}</h1>\n<p>{_list(total_facts(evaluation))}</p>",
        "<figure>",
        as_svg(routes_drawing(evaluation, _ROOM), routes_metadata(evaluation)),
        "</figure>",
        *_notes(evaluation),
    ]
    for number in range(len(routes)):
        lines += _page(evaluation, number, navigation)
    credit = f" Roads and times: {CREDIT}, by OSRM." * (problem.roads is not None)
    return "\n".join([*lines, f'<footer class="quiet">Planned with GenTSP.{credit}</footer>', ""])


def _notes(evaluation: Evaluation) -> Iterator[str]:
    """What a driver should know: the stops that nobody goes to, and what was assumed."""
    if len(evaluation.left_out):
        names = ", ".join(map(evaluation.problem.label, evaluation.left_out.tolist()))
        yield f"<p><b>Left out:</b> {_text(names)}</p>"
    notes = [
        *evaluation.faults,
        *(each.text for each in obstacles(evaluation)),
        *evaluation.problem.warnings,
    ]
    for note in notes + [STRAIGHT_LEGS] * evaluation.untraced:
        yield f"<p><small>Note: {_text(note)}</small></p>"


def _page(evaluation: Evaluation, number: int, navigation: Navigation | None) -> Iterator[str]:
    problem, routes = evaluation.problem, evaluation.solution.routes
    route = routes[number]
    yield f'<section style="--route: {route_colour(number)}">'
    if routes[1:]:
        yield f"<h2>Route {number + 1}</h2>\n<p>{_list(route_facts(evaluation, number))}</p>"
        alone = Evaluation(problem, Solution((route,)))
        yield f"<figure>{as_svg(routes_drawing(alone, _ROOM, only=number))}</figure>"
    if navigation:
        yield "<nav>"
        for stretch in navigation.stretches(route):
            code = _qr_code(stretch.link) if problem.size <= _MOST_STOPS_WITH_CODES else ""
            yield f'<a href="{escape(stretch.link)}">{code}{stretch_title(stretch, route)}</a>'
        yield "</nav>"
    yield "<table>"
    for place in range(len(route) + (not problem.constraints.open and len(route) > 1)):
        yield _row(evaluation, number, place, navigation)
    yield "</table>\n</section>"


def _row(evaluation: Evaluation, number: int, place: int, navigation: Navigation | None) -> str:
    """One beyond the last stop is the return."""
    problem, instance, route = (
        evaluation.problem,
        evaluation.problem.routing,
        evaluation.solution.routes[number],
    )
    back, city = place == len(route), int(route[place % len(route)])
    title = "Back at " * back + problem.label(city)
    facts = leg_facts(problem, int(route[place - 1]), city) if place else []
    if instance.has_times:
        schedule = evaluation.schedules[number]
        time = instance.shown_time(schedule.finish if back else schedule.start[place])
        title = f"{time} · {title}"
        for word, times in (
            () if back else (("arrive", schedule.arrival), ("leave", schedule.leaving))
        ):
            if (shown := instance.shown_time(times[place])) != time:
                facts.append(f"{word} {shown}")
    if instance.has_loads and place and not back:
        facts.append(f"demand so far {shown_load(evaluation, number, place)}")
    own = [] if back else [f"{heading}: {text}" for heading, text in own_facts(problem, city)]
    go = f'<a href="{escape(navigation.link([city]))}">Go</a>' if navigation else ""
    return (
        f'<tr><td class="number"><b>{place % len(route) + 1}</b></td>'
        f"<td>{go}<b>{_text(title)}</b> <small>{_list(facts)}</small> <div>{_list(own)}</div>"
        "</td></tr>"
    )


def _list(facts: list[str]) -> str:
    """A line breaks between facts rather than within one."""
    return " ".join(f"<span>{_text(fact)}</span>" for fact in facts)


def _qr_code(link: str) -> str:
    """For paper, where a link is of no use."""
    import segno

    return segno.make_qr(link, error="l", mask=0).svg_inline(
        omitsize=True, svgclass=None, lineclass=None
    )


def _text(text: str) -> str:
    return escape(printable(text))
