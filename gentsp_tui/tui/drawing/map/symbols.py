"""The symbols, the labels and the cursor that are written over a map's dots, and its key."""

import numpy as np
from numpy.typing import NDArray
from rich.cells import cell_len, set_cell_size

from gentsp_tui.formats.pictures import looks
from gentsp_tui.formats.pictures.inks import Ink
from gentsp_tui.formats.pictures.looks import Look
from gentsp_tui.formats.pictures.scene import Line, Scene, Segments
from gentsp_tui.model.arrays import Cities, Flags, Reals, extent
from gentsp_tui.model.text import printable
from gentsp_tui.tui.drawing.cells import Cells, Span
from gentsp_tui.tui.drawing.map.view import DOTS_IN_A_CELL, Grid

_CELLS_FOR_A_SYMBOL, _CELLS_FOR_AN_EDGE_MARK = 8, 10
_CELLS_BY_A_LABEL, _CELLS_BY_A_LABEL_AMONG_LINES = 8, 18
_LONGEST_LABEL = 14
_MOST_ROUTES_IN_A_KEY = 4


def key_of(scene: Scene, ascii_only: bool) -> list[Span]:
    """Explain the layers in few words. A name such as "route 2" is cut down to its number."""
    key, numbered = [], []
    for name, layer in scene.legend().items():
        look, last_word = layer.look, name.rpartition(" ")[2]
        symbol = look.symbol[ascii_only] if look.symbol else "·" if look.style == "dotted" else "─"
        if isinstance(layer, Line) and last_word.isdecimal():
            numbered.append((f"{symbol} {last_word}", look.ink))
        elif look.in_key:
            key.append((f"{symbol} {name}", look.ink))
    return [*numbered, *key] if len(numbered) <= _MOST_ROUTES_IN_A_KEY else key


def write_symbols(
    cells: Cells,
    scene: Scene,
    grid: Grid,
    places: Reals,
    visible: NDArray[np.intp],
    ascii_only: bool,
) -> None:
    """Write all of them. The cities lie at the dots `places`, and those in view are `visible`."""
    if len(visible):
        room = (extent(places[visible])[1] / DOTS_IN_A_CELL + [8, 4]).prod() / len(visible)
        taken = np.zeros(cells.inks.shape, bool)
        for look, cities in _marked_cities(scene, visible, room, taken.size):
            for column, row in (places[cities] // DOTS_IN_A_CELL).astype(int).tolist():
                cells.write(column, row, look.symbol[ascii_only], look.ink)
                taken[row, column] = True
        labelled = "numbers" not in scene.hidden and room >= _room_for_label(scene)
        selected = (
            [scene.selected] if scene.selected is not None and scene.selected in visible else []
        )
        named = selected + _among(visible, np.array(scene.named, np.int32)).tolist()
        for city in dict.fromkeys(named + visible.tolist() if labelled else named):
            _write_label(cells, taken, _label(scene, city), places[city], city in selected)
    _mark_edges(cells, scene, grid, ascii_only)
    if scene.cursor is not None:
        for column, row in _cells_in_view(grid, scene.cursor[None]):
            under = cells.characters[row, column]
            cells.write(column, row, "+" if under == " " else under, Ink.CURSOR)


def _marked_cities(
    scene: Scene, visible: NDArray[np.intp], room: float, area: int
) -> list[tuple[Look, NDArray[np.intp]]]:
    """List the visible cities of each symbol, the lowest first. A city has `room` cells."""
    marked = []
    if "cities" not in scene.hidden and room >= _CELLS_FOR_A_SYMBOL:
        marked.append((looks.CITY, visible))
        marked += ((look, _among(visible, stops)) for look, stops in scene.routes if look.symbol)
    for layer in scene.marks:
        cities = _among(visible, layer.cities)
        if len(cities) * _CELLS_FOR_A_SYMBOL <= area:
            marked.append((layer.look, cities))
    return marked


def _among(visible: NDArray[np.intp], cities: Cities) -> NDArray[np.intp]:
    """Keep the cities that are visible. That is quick because `visible` is sorted."""
    nearest = visible.take(np.searchsorted(visible, cities), mode="clip")
    return np.asarray(nearest[nearest == cities])


def _write_label(cells: Cells, taken: Flags, text: str, place: Reals, selected: bool) -> None:
    """Write a city's label if there is room, and that of the selected city in any case."""
    column, row, length = int(place[0] / 2), int(place[1] / 4), cell_len(text)
    spot = _free_spot(cells, taken, column, row, length)
    if spot is None and selected:
        spot = _free_spot(cells, np.zeros_like(taken), column, row, length)
    if spot is not None:
        cells.write(*spot, text, looks.SELECTED.ink if selected else Ink.MUTED)
        taken[spot[1], max(spot[0] - 1, 0) : spot[0] + length + 1] = True


def _mark_edges(cells: Cells, scene: Scene, grid: Grid, ascii_only: bool) -> None:
    """Mark the longest edges first, each in a free cell along its middle third if there is one."""
    layers = [each for each in scene.strokes if isinstance(each, Segments) and each.look.symbol]
    taken: set[tuple[int, int]] = set()
    for look, points, _ in layers:
        starts, spans = points[:, 0], points[:, 1] - points[:, 0]
        seen = np.flatnonzero(_in_view(grid, grid.placed(starts + spans / 2)))
        most = cells.inks.size // (_CELLS_FOR_AN_EDGE_MARK * len(layers))
        for edge in seen[np.argsort(-np.abs(spans[seen]).sum(axis=1), kind="stable")[:most]]:
            spots = _cells_in_view(grid, starts[edge] + np.outer([0.5, 0.35, 0.65], spans[edge]))
            if spot := next((each for each in spots if each not in taken), None):
                cells.write(*spot, look.symbol[ascii_only], look.ink)
                taken.add(spot)


def _in_view(grid: Grid, places: Reals) -> Flags:
    return np.asarray(((places >= 0) & (places < (2 * grid.width, 4 * grid.height))).all(axis=1))


def _cells_in_view(grid: Grid, points: Reals) -> list[tuple[int, int]]:
    places = grid.placed(points)
    return [(int(x / 2), int(y / 4)) for x, y in places[_in_view(grid, places)].tolist()]


def _label(scene: Scene, city: int) -> str:
    text = printable(scene.label(city))
    too_long = cell_len(text) > _LONGEST_LABEL
    return set_cell_size(text, _LONGEST_LABEL - 1) + "…" if too_long else text


def _room_for_label(scene: Scene) -> float:
    """Give the cells that each city needs, before labels are worth their clutter."""
    bare = not scene.all_strokes
    lengths = [cell_len(_label(scene, city)) for city in range(len(scene.points))[-5:]]
    return (_CELLS_BY_A_LABEL if bare else _CELLS_BY_A_LABEL_AMONG_LINES) + 2 * max(*lengths, 4)


def _free_spot(
    cells: Cells, taken: Flags, column: int, row: int, length: int
) -> tuple[int, int] | None:
    """Find the place beside a city where its label hides the least of the drawing."""
    height, width = taken.shape
    middle = column - length // 2
    beside = (column + 1, row), (column - length, row), (middle, row - 1), (middle, row + 1)
    spots = [
        (x, y)
        for x, y in beside
        if length and 0 <= x <= width - length and 0 <= y < height
        if not any(taken[y, x : x + length].tolist())
    ]
    return max(
        spots,
        key=lambda spot: cells.characters[spot[1], spot[0] : spot[0] + length].tolist().count(" "),
        default=None,
    )
