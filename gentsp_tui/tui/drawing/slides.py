"""A map or a chart of the app, drawn anew for a slide."""

from collections.abc import Sequence, Set

import numpy as np

from gentsp_tui.formats.pictures import drawing
from gentsp_tui.formats.pictures.drawing import Dots, Drawing, Line, Segments, Shape, Text
from gentsp_tui.formats.pictures.inks import Ink
from gentsp_tui.formats.pictures.maps import map_drawing
from gentsp_tui.model.arrays import Reals
from gentsp_tui.model.distances.roads import CREDIT
from gentsp_tui.model.errors import InputError
from gentsp_tui.tui.drawing.cells import Span
from gentsp_tui.tui.drawing.charts.plot import Plot, Rule, Series, axes_of
from gentsp_tui.tui.drawing.map import Scene

_COLOURS = {
    drawing.GREY: [Ink.MUTED],
    drawing.PALE: [Ink.FAINT],
    drawing.BLUE: [Ink.TOUR, Ink.SERIES_1],
    drawing.ORANGE: [Ink.RING, Ink.MARK, Ink.WARNING, Ink.SERIES_2],
    drawing.PURPLE: [Ink.SERIES_3],
    drawing.RED: [Ink.ERROR, Ink.LINK, Ink.SERIES_4],
    drawing.GREEN: [Ink.GOOD, Ink.SERIES_5],
}
_WIDTH, _HEIGHT, _LEFT, _BOTTOM = 1280, 720, 130, 640


def scene_drawing(title: str, scene: Scene, shown: Set[str], key: Sequence[Span] = ()) -> Drawing:
    """All of the map, with the layers that are `shown`."""
    cities = scene.points
    layers: list[Line | Segments | Dots] = []
    if scene.ring is not None and scene.nearest is not None and "links" in shown:
        layers.append(Segments(np.stack([cities, scene.ring[scene.nearest]], 1), drawing.RED, 0.4))
    routes = scene.routes if scene.tour is None else (scene.tour,)
    for number, way in enumerate(scene.ways or [cities[route] for route in routes]):
        colour = drawing.route_colour(number) if scene.routes else _colour(scene.tour_ink)
        layers += [Line(way, colour, closed=scene.closed)] * ("tour" in shown)
    layers.append(Dots(cities[scene.left_out], drawing.PALE, 2.2))
    if scene.depot is not None:
        layers.append(Dots(cities[[scene.depot]], drawing.RED, 2.6))
    layers += (Segments(cities[pairs], _colour(ink)) for pairs, ink in scene.edges)
    layers += (
        Segments(cities[pairs], _colour(ink), 0.8, True) for pairs, ink in scene.dotted_edges
    )
    if scene.ring is not None and "ring" in shown:
        layers.append(Line(scene.ring, drawing.ORANGE, 0.8, closed=True))
    layers += (Segments(ends, _colour(ink)) for ends, ink in scene.lines)
    layers += (Dots(cities[marked], _colour(ink), 2.6) for marked, _, ink in scene.marks)
    if scene.selected is not None:
        layers.append(Dots(cities[[scene.selected]], drawing.ORANGE, 3.0))
    meanings = [(text.partition(" ")[2] or text, _colour(ink)) for text, ink in key]
    meanings += [(CREDIT, drawing.GREY)] * bool(scene.ways)
    label = scene.label if "numbers" in shown else None
    outlines, bounds = (
        scene.outlines if "map" in shown else None,
        scene.bounds if scene.ways else None,
    )
    return map_drawing(title, cities, layers, label, meanings, outlines, bounds)


def plot_drawing(title: str, plot: Plot) -> Drawing:
    axes = axes_of(plot, _WIDTH, 8, 6)
    if axes is None:
        raise InputError("the chart is empty: start a run first")
    span = np.array([_WIDTH - drawing.MARGIN - _LEFT, drawing.HEAD - _BOTTOM])
    scale = span / [axes.right, axes.high - axes.low]

    def placed(*points: tuple[float, float] | Reals) -> Reals:
        return np.asarray((np.array(points) - [0, axes.low]) * scale + [_LEFT, _BOTTOM])

    shapes: list[Shape] = []
    for y, label in axes.y_ticks.items():
        ends = placed((0, y), (axes.right, y))
        shapes += Line(ends, drawing.PALE), Text(_LEFT - 12, ends[0, 1] + 6, label, anchor="end")
    for x, label in axes.x_ticks.items():
        shapes.append(Text(placed((x, 0))[0, 0], _BOTTOM + 28, label, anchor="middle"))
    for rule in plot.levels:
        ends = placed((0, rule.at), (axes.right, rule.at))
        shapes.append(Segments(ends[None], _colour(rule.ink), 2, True))
    for rule in (*plot.moments, *filter(None, [plot.cursor])):
        ends = placed((rule.at, axes.low), (rule.at, axes.high))
        shapes.append(Segments(ends[None], _colour(rule.ink), 1.5, True))
    for each in axes.series:
        points, colour = placed(*np.column_stack([each.x, each.y])), _colour(each.ink)
        apart = each.symbol or len(points) == 1
        shapes.append(Dots(points, colour, 3.5) if apart else Line(points, colour, 2.5))
    named: list[Series | Rule] = [*plot.series, *plot.levels, *plot.moments]
    key = list(dict.fromkeys((each.name, _colour(each.ink)) for each in named))
    return drawing.titled(title, _WIDTH, _HEIGHT, shapes, key)


def _colour(ink: Ink) -> str:
    return next((colour for colour, inks in _COLOURS.items() if ink in inks), drawing.BLACK)
