"""Drawing a scene: its cities, lines and outlines as braille dots, and then its symbols."""

from collections import defaultdict
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from gentsp_tui.formats.geo.outlines import outlines_within
from gentsp_tui.formats.pictures import looks
from gentsp_tui.formats.pictures.inks import Ink
from gentsp_tui.formats.pictures.scene import Line, Scene, Segments
from gentsp_tui.model.arrays import Reals
from gentsp_tui.model.cities.map_layout import Projection
from gentsp_tui.tui.drawing.cells import Cells
from gentsp_tui.tui.drawing.map.braille import Canvas, dotted
from gentsp_tui.tui.drawing.map.symbols import write_symbols
from gentsp_tui.tui.drawing.map.view import Grid

_DOTS_FOR_A_CITY = 10
"""With less room than this for each city, a tour would be a blot, and so it is simplified."""
_STAGES = 10
"""A simplified tour changes its ink so many times, which shows its course from afar."""
_CELLS_FOR_LINKS, _CELLS_FOR_BOTH_LINES = 45, 20
"""Each city needs so many cells before the links can be read, and a ring beside its tour."""


class Pen(NamedTuple):
    ink: Ink
    dotted: bool
    covers: bool


def crowded_layers(scene: Scene, cells: float) -> set[str]:
    """Name what would be noise around a ring: the links, and then the lower of ring and tour."""
    lines = [layer.look.switch for layer in scene.layers if isinstance(layer, Line)]
    if looks.RING.switch not in lines:
        return set()
    room = cells / len(scene.points)
    lower = lines[:-1] if room < _CELLS_FOR_BOTH_LINES else []
    return {looks.LINKS.switch, *lower} if room < _CELLS_FOR_LINKS else set()


def draw_map(scene: Scene, grid: Grid, ascii_only: bool) -> tuple[Cells, bool]:
    """Draw the scene, and say whether its routes had to be simplified."""
    canvas, places = Canvas(grid.width, grid.height), grid.placed(scene.points)
    visible = np.flatnonzero(canvas.inside(places))
    crowding = len(visible) * _DOTS_FOR_A_CITY / canvas.size.prod()
    simplified = bool(scene.routes) and crowding > 1
    if "cities" not in scene.hidden and not simplified:
        canvas.points(places[visible[:: 1 + int(crowding / 4)]], looks.CITY.ink)

    # Each use of a pen goes over the whole canvas, so all of its lines are drawn at once.
    by_pen: dict[Pen, list[tuple[Reals, Reals]]] = defaultdict(list)
    for layer in scene.strokes:
        for ink, starts, ends in _pieces(layer, grid, places, crowding):
            by_pen[Pen(ink, layer.look.style == "dotted", layer.look.covers)].append((starts, ends))
    for pen, pieces in by_pen.items():
        starts, ends = pieces[0] if len(pieces) == 1 else np.concatenate(pieces, axis=1)
        dots = canvas.trace(starts, ends)
        canvas.dots(dotted(dots) if pen.dotted else dots, pen.ink, cover=pen.covers)
    if scene.projection is not None and "map" not in scene.hidden:
        canvas.underlay(_outlines(scene.projection, grid))

    cells = canvas.cells(ascii_only)
    write_symbols(cells, scene, grid, places, visible, ascii_only)
    return cells, simplified


def _pieces(
    layer: Line | Segments, grid: Grid, places: Reals, crowding: float
) -> Iterator[tuple[Ink, Reals, Reals]]:
    """Give the starts and the ends of a layer's lines in dots, with their ink."""
    if isinstance(layer, Segments):
        ends = layer.points[:: 1 + int(crowding)] if layer.look == looks.LINKS else layer.points
        yield layer.look.ink, grid.placed(ends[:, 0]), grid.placed(ends[:, 1])
        return
    order, staged = layer.order, False
    if layer.stops is not None and crowding > 1:
        order, staged = layer.stops[:: 1 + int(2 * crowding)], not layer.look.symbol
    path = grid.placed(layer.vertices) if order is None else places[order]
    if layer.closed:
        path = np.concatenate([path, path[:1]])
    length = -(-len(path) // _STAGES) if staged else len(path)
    for stage, first in enumerate(range(0, len(path), length)):
        part = path[first : first + length + 1]
        yield Ink.series(stage) if staged else layer.look.ink, part[:-1], part[1:]


@lru_cache(maxsize=8)
def _outlines(projection: Projection, grid: Grid) -> Canvas:
    """Draw coasts and borders once for each view. They are dotted, to stand back without colour."""
    canvas, centre = Canvas(grid.width, grid.height), np.array([grid.x, grid.y])
    half = canvas.size / 2 / grid.scale
    ends = outlines_within(projection, centre - half, centre + half)
    dots = canvas.trace(grid.placed(ends[:, 0]), grid.placed(ends[:, 1]))
    canvas.dots(dots[dots.sum(axis=1) % 2 == 0], looks.OUTLINES.ink)
    return canvas
