"""The layers of a scene on paper, and their legend."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from gentsp_tui.formats.pictures import looks
from gentsp_tui.formats.pictures.looks import Look
from gentsp_tui.formats.pictures.paper.canvas import Canvas, line_style, marker_style
from gentsp_tui.formats.pictures.paper.frame import Frame
from gentsp_tui.formats.pictures.paper.labels import Labeller, badges_of, labelled_cities
from gentsp_tui.formats.pictures.scene import Layer, Line, Marks, Scene, Segments
from gentsp_tui.model.arrays import Cities, Reals

_MOST_DOTS, _MOST_WITH_ARROWS, _MOST_LARGE = 20_000, 400, 200
_LONGEST_STROKE = 1.5e6
"""A longer line, such as a large random tour, fills the frame. Only some of its edges are drawn."""
_ARROW, _BETWEEN_ARROWS = 3.6, 55.0
MOST_IN_A_LEGEND = 24
_LEGEND_LINE, _LEGEND_MARKER = 1.3, 3.2


def draw_layers(canvas: Canvas, frame: Frame, scene: Scene) -> None:
    places = frame.placed(scene.points)
    in_sight = max(((places >= 0) & (places <= frame.size)).all(axis=1).sum(), 1)
    spacing = float(frame.size.max() / np.sqrt(in_sight))
    width = min(max(spacing / 28, 0.3), spacing / 5, 1.3)
    has_labels = bool(badges_of(scene) or labelled_cities(scene))
    strokes = [(layer, _segments(frame, layer)) for layer in scene.strokes]
    for layer, ends in strokes:
        _draw_stroke(canvas, ends, layer.look, width)
        if isinstance(layer, Segments) and layer.look.marker and len(ends) <= _MOST_LARGE:
            _mark_middles(canvas, ends, layer.look, 4.5 * width)
        if has_labels:
            canvas.room.avoid(ends)
    radii = np.zeros(len(places))
    for look, cities, size in _markers(scene, 2.6 * width):
        canvas.markers(places[cities], look, size)
        radii[cities] = np.maximum(radii[cities], size * (0.71 if look.marker in "Dd" else 0.5))
    if has_labels:
        labeller = Labeller(canvas, scene, places, radii)
        labeller.draw()
        # Numbers hide the routes' markers, and beyond so many routes their styles of line repeat.
        if badges_of(scene) and len(looks.SERIES_STYLES) < len(scene.routes) <= MOST_IN_A_LEGEND:
            for layer, ends in strokes:
                if layer.name and len(ends):
                    labeller.name_a_line(layer.name, ends)
    if scene.numbered and in_sight <= _MOST_WITH_ARROWS:
        for layer, ends in strokes:
            _draw_arrows(canvas, ends, layer.look)


def draw_legend(canvas: Canvas, scene: Scene) -> None:
    """Explain the layers. Of very many routes, only the first and the last are listed."""
    entries = [(name, _sample(layer)) for name, layer in scene.legend().items()]
    if len(entries) > MOST_IN_A_LEGEND:
        entries[MOST_IN_A_LEGEND - 4 : -3] = [("…", {"linestyle": ""})]
    canvas.legend(dict(entries))


def _markers(scene: Scene, dot: float) -> Iterator[tuple[Look, Cities, float]]:
    """Give the cities of each marker with its size, the lowest first. A plain city is a `dot`."""
    count = len(scene.points)
    if "cities" not in scene.hidden and (count <= _MOST_DOTS or not scene.strokes):
        yield looks.CITY, np.arange(count, dtype=np.int32), dot
    for look, stops in scene.routes:
        if look.marker and count <= _MOST_DOTS:
            yield look, stops, 1.5 * dot
    for look, cities, _ in scene.marks:
        yield look, cities, look.weight * (max(dot, 2.8) if len(cities) <= _MOST_LARGE else dot)


def _sample(layer: Layer) -> dict[str, Any]:
    look = layer.look
    if isinstance(layer, Marks):
        return marker_style(look, _LEGEND_MARKER * look.weight) | {"linestyle": ""}
    return line_style(look, _LEGEND_LINE) | marker_style(look, 1.6 * _LEGEND_MARKER)


def _segments(frame: Frame, layer: Line | Segments) -> Reals:
    if isinstance(layer, Segments):
        return frame.placed(layer.points)
    path = frame.placed(layer.points)
    return np.stack([path, np.roll(path, -1, axis=0)], axis=1)[: None if layer.closed else -1]


def _draw_stroke(canvas: Canvas, ends: Reals, look: Look, width: float) -> None:
    length = np.hypot(*(ends[:, 1] - ends[:, 0]).T).sum()
    canvas.segments(ends[:: 1 + int(length / _LONGEST_STROKE)], look, width)


def _mark_middles(canvas: Canvas, ends: Reals, look: Look, size: float) -> None:
    canvas.markers(middles := ends.mean(axis=1), look, size)
    for middle in middles:
        canvas.room.take(middle, np.array([size, size]))


def _draw_arrows(canvas: Canvas, ends: Reals, look: Look) -> None:
    """Show the direction at even distances along a route, wherever nothing else is drawn."""
    steps = ends[:, 1] - ends[:, 0]
    lengths = np.hypot(*steps.T)
    totals = np.cumsum(lengths)
    distances = np.arange(_BETWEEN_ARROWS / 2, lengths.sum() - _ARROW, _BETWEEN_ARROWS)
    legs = np.searchsorted(totals, distances)
    ahead = steps[legs] / lengths[legs, None]
    tips = ends[legs, 1] - ahead * (totals[legs] - distances)[:, None]
    size = np.full(2, 1.5 * _ARROW)
    free = [canvas.room.is_free(middle, size) for middle in tips - ahead * _ARROW / 2]
    tips, ahead = tips[free], ahead[free]
    aside = ahead[:, ::-1] * [0.6, -0.6]
    barbs = [np.stack([tips, tips - _ARROW * (ahead + side)], 1) for side in (aside, -aside)]
    canvas.segments(np.concatenate(barbs), look._replace(style="solid"), 1.0)
