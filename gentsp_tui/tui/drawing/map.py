"""The map: cities, a tour and the elastic ring, at their true aspect ratio."""

import math
from collections.abc import Callable, Set
from dataclasses import dataclass, field, replace
from functools import lru_cache, partial
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray
from rich.cells import cell_len, set_cell_size

from gentsp_tui.formats.geo.outlines import outlines_within
from gentsp_tui.formats.pictures.inks import Ink
from gentsp_tui.model.arrays import Cities, Flags, Reals, extent
from gentsp_tui.model.cities.map_layout import layout
from gentsp_tui.model.problem import Problem
from gentsp_tui.model.text import printable
from gentsp_tui.model.tour import edges_of
from gentsp_tui.tui.drawing.braille import Canvas, dotted
from gentsp_tui.tui.drawing.cells import Cells

LAYERS = ("cities", "numbers", "tour", "ring", "links", "map")
DEPOT, LEFT_OUT = "■#", "×x"
_ROUTE_MARKS = "•o", "▲^", "◆*", "▼v", "○+", "★="

_CELLS_FOR_A_SYMBOL = 8
_CELLS_BY_A_LABEL, _CELLS_BY_A_LABEL_AMONG_LINES = 8, 18
_DOTS_FOR_A_CITY = 10
"""With less room than this for each city, a tour would be a blot: it is simplified."""
_CELLS_FOR_AN_EDGE_MARK = 10
_LONGEST_LABEL, _LONGEST_BAR = 14, 16
_MOST_ZOOM = 2.0**20
_INKS = 5


@dataclass(frozen=True, eq=False)
class Scene:
    points: Reals
    label: Callable[[int], str] = str
    tour: Cities | None = None
    closed: bool = True
    routes: tuple[Cities, ...] = ()
    """In place of a tour, if there are several."""
    ways: tuple[Reals, ...] = ()
    """By road: the line to draw for the tour, or for each route."""
    outlines: Callable[[Reals, Reals], Reals] | None = None
    """Gives the coastlines and borders between two corners."""
    depot: int | None = None
    left_out: Cities = field(default_factory=lambda: np.empty(0, np.int32))
    ring: Reals | None = None
    nearest: Cities | None = None
    """For each city, the ring point that its link goes to."""
    edges: tuple[tuple[Cities, Ink], ...] = ()
    """Other edges to draw, as rows of two cities."""
    dotted_edges: tuple[tuple[Cities, Ink], ...] = ()
    lines: tuple[tuple[Reals, Ink], ...] = ()
    """Lines between any points, as rows of two."""
    marks: tuple[tuple[Cities, str, Ink], ...] = ()
    """Cities to mark, each with a symbol and the same in ASCII."""
    edge_marks: tuple[tuple[Cities, str, Ink], ...] = ()
    """Edges to mark in the same way at their middles, as far as there is room."""
    selected: int | None = None
    tour_ink: Ink = Ink.TOUR
    ring_on_top: bool = True
    km_across: Callable[[float], float | None] = lambda _: None
    """As a `Layout` has it."""
    focus: int | None = None
    """The city to keep in view, if none is selected."""
    bounds: Reals | None = None
    """Two corners of what to show, if that is not just the cities."""
    cursor: Reals | None = None

    @property
    def framed(self) -> Reals:
        return self.points if self.bounds is None else self.bounds


def route_mark(number: int) -> str:
    """With the same in ASCII. There is one more mark than there are inks, so the pairs differ."""
    return _ROUTE_MARKS[number % len(_ROUTE_MARKS)]


@lru_cache(maxsize=2)
def _outlines_of(problem: Problem) -> Callable[[Reals, Reals], Reals]:
    """The same function each time, so that what was drawn with it can be used again."""
    return partial(outlines_within, problem)


def scene_of(problem: Problem, tour: Cities | None = None, **parts: Any) -> Scene:
    """On roads, the tour is drawn through the cities that its legs pass."""
    places, walk = layout(problem), tour if tour is None else problem.travel.walk(tour)
    closed = not problem.constraints.open
    if problem.doubted:
        parts.setdefault("marks", ((np.fromiter(problem.doubted, np.int32), "!!", Ink.WARNING),))
    if not problem.reduces_to_a_tour:
        parts["depot"] = problem.routing.depot
    if places.squeeze is not None:
        parts["outlines"] = _outlines_of(problem)
    parts["left_out"] = np.array(problem.constraints.skip, np.int32)
    return Scene(places.points, problem.label, walk, closed, km_across=places.km_across, **parts)


@dataclass(frozen=True)
class Viewport:
    zoom: float = 1.0
    x: float = 0.5
    y: float = 0.5
    """The centre of the view, as fractions of the cities' bounding box."""

    def zoomed(self, factor: float) -> Self:
        zoom = min(max(self.zoom * factor, 1.0), _MOST_ZOOM)
        return replace(self, zoom=zoom) if zoom > 1.001 else type(self)()

    def panned(self, right: float, up: float) -> Self:
        x, y = np.clip([self.x + right / self.zoom, self.y + up / self.zoom], 0.0, 1.0).tolist()
        return replace(self, x=x, y=y)


def draw_map(
    scene: Scene, view: Viewport, layers: Set[str], width: int, height: int, ascii_only: bool
) -> tuple[Cells, bool]:
    """The picture, and whether its tour had to be simplified."""
    canvas = Canvas(width, height)
    project = _projection(scene.framed, view, canvas)
    places = project(scene.points)
    visible = np.flatnonzero(canvas.inside(places))
    crowding = len(visible) * _DOTS_FOR_A_CITY / canvas.size.prod()
    tour = scene.tour if "tour" in layers else None
    routes = scene.routes if "tour" in layers else ()
    simplified = bool(tour is not None or routes) and crowding > 1

    if "cities" in layers and not simplified:
        shown = places[visible[:: 1 + int(crowding / 4)]]
        canvas.points(shown, Ink.CITY)
    if scene.ring is not None and scene.nearest is not None and "links" in layers:
        linked = visible[:: 1 + int(crowding)]
        ends = project(scene.ring[scene.nearest[linked]])
        canvas.dots(canvas.trace(places[linked], ends), Ink.LINK)
    ring = project(scene.ring) if scene.ring is not None and "ring" in layers else None
    if ring is not None and not scene.ring_on_top:
        _draw_ring(canvas, ring)
    if scene.ways and "tour" in layers and not simplified:
        tour, routes = None, ()
        for number, way in enumerate(map(project, scene.ways)):
            ink = Ink.series(number) if scene.routes else scene.tour_ink
            canvas.dots(canvas.trace(way[:-1], way[1:]), ink)
    if tour is not None:
        _draw_tour(canvas, places[tour[:: 1 + int(2 * crowding) * simplified]], scene, simplified)
    for first in range(min(len(routes), _INKS)):  # All the routes of one ink at once.
        stride = 1 + int(2 * crowding) * simplified
        legs = [
            edges_of(route[::stride])[: None if scene.closed else -1]
            for route in routes[first::_INKS]
        ]
        origins, destinations = np.concatenate(legs).T
        canvas.dots(canvas.trace(places[origins], places[destinations]), Ink.series(first))
    for pairs, ink in scene.edges:
        canvas.dots(canvas.trace(places[pairs[:, 0]], places[pairs[:, 1]]), ink)
    for pairs, ink in scene.dotted_edges:
        canvas.dots(dotted(canvas.trace(places[pairs[:, 0]], places[pairs[:, 1]])), ink)
    if ring is not None and scene.ring_on_top:
        _draw_ring(canvas, ring)
    for ends, ink in scene.lines:
        canvas.dots(canvas.trace(project(ends[:, 0]), project(ends[:, 1])), ink, cover=True)

    if scene.outlines is not None and "map" in layers:
        scale, centre = _scale_and_centre(scene.framed, view, canvas)
        canvas.underlay(_base_map(scene.outlines, scale, (*centre.tolist(),), width, height))

    cells = canvas.cells(ascii_only)
    _write_cities(cells, scene, visible, places, layers, ascii_only)
    _mark_edges(cells, scene, canvas, places, ascii_only)
    if scene.cursor is not None and canvas.inside(spot := project(scene.cursor[None]))[0]:
        column, row = (spot[0] // [2, 4]).astype(int).tolist()
        under = cells.characters[row, column]
        cells.write(column, row, "+" if under == " " else under, Ink.CURSOR)
    return cells, simplified


@lru_cache(maxsize=8)
def _base_map(
    outlines: Callable[[Reals, Reals], Reals],
    scale: float,
    centre: tuple[float, ...],
    width: int,
    height: int,
) -> Canvas:
    """It is drawn only when the view changes. It is dotted, to stand back without colours too."""
    canvas = Canvas(width, height)
    half = canvas.size / 2 / scale
    ends = (outlines(centre - half, centre + half) - centre) * [scale, -scale] + canvas.size / 2
    dots = canvas.trace(ends[:, 0], ends[:, 1])
    canvas.dots(dots[dots.sum(axis=1) % 2 == 0], Ink.FAINT)
    return canvas


def cell_size(scene: Scene, view: Viewport, width: int, height: int) -> Reals:
    """The width and height of a character, on the map."""
    scale, _ = _scale_and_centre(scene.framed, view, Canvas(width, height))
    return np.array([2 / scale, 4 / scale])


def point_at(scene: Scene, view: Viewport, width: int, height: int, column: int, row: int) -> Reals:
    _, centre = _scale_and_centre(scene.framed, view, Canvas(width, height))
    cells = np.array([column + 0.5 - width / 2, height / 2 - row - 0.5])
    return np.asarray(centre + cells * cell_size(scene, view, width, height))


def scale_bar(scene: Scene, view: Viewport, width: int, height: int, ascii_only: bool) -> str:
    """For a map of places, a round distance from east to west in the middle of the view."""
    if scene.km_across(0.0) is None or not np.ptp(scene.points, axis=0).any():
        return ""
    scale, centre = _scale_and_centre(scene.framed, view, Canvas(width, height))
    km_a_cell = 2 / scale * (scene.km_across(centre[1]) or 0.0)
    longest = km_a_cell * min(max(width // 3, 8), _LONGEST_BAR)
    if longest < 1e-5:
        return ""
    power = 10.0 ** math.floor(math.log10(longest))
    km = max(power * factor for factor in (1, 2, 5) if power * factor <= longest * 1.000001)
    left, line, right = "|-|" if ascii_only else "┣━┫"
    distance = f"{km:,g} km" if km >= 1 else f"{1000 * km:g} m"
    return f"{left}{line * (round(km / km_a_cell) - 1)}{right} {distance}"


def _scale_and_centre(points: Reals, view: Viewport, canvas: Canvas) -> tuple[float, Reals]:
    """The scale is in dots to a unit."""
    low, sides = extent(points)
    room = np.maximum(canvas.size - [6, 4], 1)
    return view.zoom / ((sides / room).max() or 1.0), low + sides * [view.x, view.y]


def _projection(points: Reals, view: Viewport, canvas: Canvas) -> Callable[[Reals], Reals]:
    scale, centre = _scale_and_centre(points, view, canvas)

    def project(these: Reals) -> Reals:
        places = np.empty(these.shape, order="F")
        places[:, 0] = (these[:, 0] - centre[0]) * scale + canvas.size[0] / 2
        places[:, 1] = (centre[1] - these[:, 1]) * scale + canvas.size[1] / 2
        return places

    return project


def _draw_ring(canvas: Canvas, ring: Reals) -> None:
    canvas.dots(dotted(canvas.trace(ring, np.roll(ring, -1, axis=0))), Ink.RING, cover=True)


def _draw_tour(canvas: Canvas, stops: Reals, scene: Scene, simplified: bool) -> None:
    """A simplified tour changes colour as it goes, which shows its course from afar."""
    if scene.closed:
        stops = np.concatenate([stops, stops[:1]])
    stages = 10 if simplified else 1
    length = -(-len(stops) // stages)
    for stage in range(stages):
        part = stops[stage * length : (stage + 1) * length + 1]
        canvas.dots(
            canvas.trace(part[:-1], part[1:]), Ink.series(stage) if simplified else scene.tour_ink
        )


def _write_cities(
    cells: Cells,
    scene: Scene,
    visible: NDArray[np.intp],
    places: Reals,
    layers: Set[str],
    ascii_only: bool,
) -> None:
    """Symbols and labels where there is room for them, and always for the selected city."""
    if not len(visible):
        return
    room = (extent(places[visible])[1] / [2, 4] + [8, 4]).prod() / len(visible)
    marked = [scene.selected] if scene.selected is not None and scene.selected in visible else []
    symbols = visible.tolist() if "cities" in layers and room >= _CELLS_FOR_A_SYMBOL else []
    labelled = visible.tolist() if "numbers" in layers and room >= _room_for_label(scene) else []
    taken = np.zeros(cells.inks.shape, bool)
    signs = [
        (route, route_mark(n), Ink.series(n)) for n, route in enumerate(scene.routes) if symbols
    ]
    if len(scene.left_out) and (
        symbols or len(scene.left_out) * _CELLS_FOR_A_SYMBOL**2 < taken.size
    ):
        signs.append((scene.left_out, LEFT_OUT, Ink.ERROR))
    signs += scene.marks
    if scene.depot is not None:
        signs.append((np.array([scene.depot], np.int32), DEPOT, Ink.TITLE))
    marks = [(np.intersect1d(own, visible).tolist(), sign, ink) for own, sign, ink in signs]
    for cities, symbol, ink in ((symbols, "•o", Ink.CITY), *marks, (marked, "◉@", Ink.MARK)):
        for city in cities:
            column, row = int(places[city, 0] / 2), int(places[city, 1] / 4)
            cells.write(column, row, symbol[ascii_only], ink)
            taken[row, column] = True
    for city in dict.fromkeys(marked + labelled):
        text = _label(scene, city)
        beside = int(places[city, 0] / 2), int(places[city, 1] / 4), cell_len(text)
        spot = _free_spot(cells, taken, *beside)
        if spot is None and city in marked:
            spot = _free_spot(cells, np.zeros_like(taken), *beside)
        if spot is not None:
            cells.write(*spot, text, Ink.MARK if city in marked else Ink.MUTED)
            taken[spot[1], max(spot[0] - 1, 0) : spot[0] + cell_len(text) + 1] = True


def _mark_edges(
    cells: Cells, scene: Scene, canvas: Canvas, places: Reals, ascii_only: bool
) -> None:
    """The longest first, and each in a cell of its own if one along its middle third is free."""
    taken: set[tuple[int, ...]] = set()
    for pairs, symbol, ink in scene.edge_marks:
        starts, spans = places[pairs[:, 0]], places[pairs[:, 1]] - places[pairs[:, 0]]
        seen = np.flatnonzero(canvas.inside(starts + spans / 2))
        most = cells.inks.size // (_CELLS_FOR_AN_EDGE_MARK * len(scene.edge_marks))
        for edge in seen[np.argsort(-np.abs(spans[seen]).sum(axis=1), kind="stable")[:most]]:
            along = starts[edge] + np.outer([0.5, 0.35, 0.65], spans[edge])
            spots = map(tuple, (along[canvas.inside(along)] // [2, 4]).astype(int).tolist())
            if spot := next((each for each in spots if each not in taken), None):
                cells.write(spot[0], spot[1], symbol[ascii_only], ink)
                taken.add(spot)


def _label(scene: Scene, city: int) -> str:
    text = printable(scene.label(city))
    too_long = cell_len(text) > _LONGEST_LABEL
    return set_cell_size(text, _LONGEST_LABEL - 1) + "…" if too_long else text


def _room_for_label(scene: Scene) -> float:
    """The cells that each city needs, before labels are worth their clutter."""
    bare = scene.tour is None and scene.ring is None and not scene.edges and not scene.routes
    lengths = [cell_len(_label(scene, city)) for city in range(len(scene.points))[-5:]]
    return (_CELLS_BY_A_LABEL if bare else _CELLS_BY_A_LABEL_AMONG_LINES) + 2 * max(*lengths, 4)


def _free_spot(
    cells: Cells,
    taken: Flags,
    column: int,
    row: int,
    length: int,
) -> tuple[int, int] | None:
    """The place beside a city where its label hides the least of the drawing."""
    height, width = taken.shape
    middle = column - length // 2
    spots = [
        (x, y)
        for x, y in (
            (column + 1, row),
            (column - length, row),
            (middle, row - 1),
            (middle, row + 1),
        )
        if length and 0 <= x <= width - length and 0 <= y < height
        if not any(taken[y, x : x + length].tolist())
    ]
    return max(
        spots,
        key=lambda spot: cells.characters[spot[1], spot[0] : spot[0] + length].tolist().count(" "),
        default=None,
    )
