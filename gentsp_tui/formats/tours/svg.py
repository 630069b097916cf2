"""The map of a tour, as SVG."""

import re
from html import escape

import numpy as np

from gentsp_tui.model.arrays import Cities, extent
from gentsp_tui.model.cities.map_layout import layout
from gentsp_tui.model.problem import Problem
from gentsp_tui.model.text import format_length, printable

TOUR_IN_SVG = re.compile(r'<metadata id="tour">([\d ]*)</metadata>')

_SIDE, _MARGIN = 1000.0, 50.0
_MOST_LABELS, _MOST_DOTS = 300, 20_000


def write_svg(problem: Problem, tour: Cities) -> str:
    points, caption, _ = layout(problem)
    low, sides = extent(points)
    scale = _SIDE / (sides.max() or 1.0)
    places = (points - [low[0], low[1] + sides[1]]) * [scale, -scale] + _MARGIN
    width, height = np.maximum(sides * scale + 2 * _MARGIN, [600.0, 0.0])
    stroke = float(np.clip(40 / np.sqrt(problem.size), 0.1, 2.0))
    length = format_length(problem.length(tour), problem.unit)
    title = _text(" · ".join(filter(None, [problem.name, length, caption])))
    path = " ".join(f"{x:.2f},{y:.2f}" for x, y in places[problem.walk(tour)].tolist())
    lines = [
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width:.0f} {height:.0f}" '
        'font-family="sans-serif">',
        f"<title>{title}</title>",
        f'<metadata id="tour">{" ".join(map(str, tour.tolist()))}</metadata>',
        '<rect width="100%" height="100%" fill="white"/>',
        f'<text x="{_MARGIN:g}" y="26" font-size="16">{title}</text>',
        f'<{"polyline" if problem.route.open else "polygon"} points="{path}" fill="none" '
        f'stroke="#1f6feb" stroke-width="{stroke:.2f}" stroke-linejoin="round"/>',
    ]
    if problem.size <= _MOST_DOTS:
        radius = 1.5 * stroke
        lines += (f'<circle cx="{x:.2f}" cy="{y:.2f}" r="{radius:.2f}"/>' for x, y in places)
    x, y = places[tour[0]]
    lines.append(f'<circle cx="{x:.2f}" cy="{y:.2f}" r="5" fill="#cf222e"/>')
    if problem.size <= _MOST_LABELS:
        for city, (x, y) in enumerate(places):
            anchor, dx = ("end", -5) if x > width * 0.8 else ("start", 5)
            lines.append(
                f'<text x="{x + dx:.1f}" y="{y - 5:.1f}" font-size="11" text-anchor="{anchor}">'
                f"{_text(problem.label(city))}</text>"
            )
    return "\n".join([*lines, "</svg>", ""])


def _text(text: str) -> str:
    return escape(printable(text))
