"""A plan as a table, with a row for each visit."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import NamedTuple

from gentsp_tui.formats.errors import LineError
from gentsp_tui.formats.tables.columns.headings import words_for
from gentsp_tui.formats.tables.columns.own_columns import identity_columns, own_columns
from gentsp_tui.formats.tables.sheet import Sheet, cell_at
from gentsp_tui.formats.tours.itinerary import (
    INDEX_COLUMN,
    LEFT_OUT,
    SALESMAN_COLUMN,
    TIME_COLUMNS,
    VEHICLE_COLUMN,
)
from gentsp_tui.formats.tours.reading.matching import Warn, matched, stated_time
from gentsp_tui.model.cities.identity import Stop
from gentsp_tui.model.errors import InputError
from gentsp_tui.model.problem import Problem
from gentsp_tui.model.routing.stop_data import base_of
from gentsp_tui.model.solutions.earlier.matched import Matched
from gentsp_tui.model.text import quoted

_TOP_ROWS = 10


class _Layout(NamedTuple):
    """The places of a table's columns. Each list is empty if the table has no such column."""

    id: list[int]
    name: list[int]
    position: list[int]
    cells: list[int]

    def stop(self, row: Sequence[str], index: int | None) -> Stop:
        position = tuple(_coordinate(cell_at(row, place)) for place in self.position)
        return Stop(
            id="".join(_id(cell_at(row, place)) for place in self.id),
            name="".join(_text(cell_at(row, place)) for place in self.name),
            position=() if "" in position else position,
            row=index,
            cells=tuple(_text(cell_at(row, place)) for place in self.cells),
        )


def is_table(text: str, problem: Problem) -> bool:
    lines = (re.split(r"[,;|\t]| {2,}", line.replace('"', "")) for line in text[:4096].splitlines())
    return INDEX_COLUMN in _heading(text[:4096]) or _header_row(lines, problem) is not None


def _header_row(rows: Iterable[Sequence[str]], problem: Problem) -> int | None:
    """Find the row that heads a column of indexes, or of the problem's ids, names or places."""
    own = [_heading(heading) for heading, _ in identity_columns(problem).values()]
    for place, row in zip(range(_TOP_ROWS), rows, strict=False):
        headings = set(map(_heading, row))
        if INDEX_COLUMN in headings or (len(row) > 1 and headings.intersection(own)):
            return place
    return None


def read_table(sheet: Sheet, problem: Problem, warn: Warn) -> Matched:
    """Each salesman's rows are a route, in their order."""
    if (top := _header_row(sheet.rows, problem)) is None:
        raise InputError(f"the table has no column {INDEX_COLUMN}, nor the problem's ids or names")
    header, body = list(map(_heading, sheet.rows[top])), sheet.part(top + 1)
    index_at = header.index(INDEX_COLUMN) if INDEX_COLUMN in header else None
    vehicle_at = _vehicle_column(header[:index_at], problem)
    route_at = (
        _route_column(header[:index_at], body, problem, warn) if vehicle_at is None else vehicle_at
    )
    # Up to the index, these headings are GenTSP's, though the user may have them too.
    added = {"stop", SALESMAN_COLUMN, VEHICLE_COLUMN, INDEX_COLUMN}
    places = {
        heading: place
        for place, heading in reversed(list(enumerate(header)))
        if index_at is None or place > index_at or heading not in added
    }
    theirs, ours = _layouts(places, body, problem)
    identified = bool(theirs.id or theirs.name or theirs.position)
    if index_at is None and not identified:
        raise InputError("the table has only some of the columns that say which stop a row is")
    if not identified and identity_columns(problem) and places:
        warn(f"went by {INDEX_COLUMN}, as no column has the problem's ids, names or coordinates")
    number_at = header.index("stop") if "stop" in header[:index_at] else None
    number_at = None if number_at in (*theirs.id, *theirs.name) else number_at
    routes, numbers, times = defaultdict(list), defaultdict(list), defaultdict(list)
    start_at = _start_column(header) if problem.day.now is not None else None
    for line, row in zip(body.lines, body.rows, strict=True):
        cell = "" if index_at is None else _text(cell_at(row, index_at))
        stop = theirs.stop(row, int(cell) if cell.isdecimal() and len(cell) < 19 else None)
        if stop.row is None and not (stop.id or stop.name or stop.position):
            why = f"{INDEX_COLUMN} is {quoted(cell)}, not a whole number"
            raise LineError(line, "this row names no stop" if index_at is None else why)
        whose = "" if route_at is None else cell_at(row, route_at).strip()
        if vehicle_at is not None:  # A row without a vehicle is on no route.
            whose = whose.lstrip("'").removesuffix(".0") or LEFT_OUT
        routes[whose].append(stop)
        if start_at is not None:
            times[whose].append(stated_time(_text(cell_at(row, start_at)), problem))
        if number_at is not None and (number := _text(cell_at(row, number_at))).isdecimal():
            numbers[whose].append(float(number))
    if any(each != sorted(each) for each in numbers.values()):
        warn("took the stops in the order of the rows, which is not that of the column 'stop'")
    routes.pop(LEFT_OUT, None)
    stops = [ours.stop(row, city) for city, row in enumerate(own_columns(problem)[1])]
    names = [] if vehicle_at is None else list(routes)
    timetable = [times[whose] for whose in routes if times]
    goods = _places_of_demands(ours, problem)
    return matched(problem, list(routes.values()), stops, warn, names, timetable, goods)


def _places_of_demands(layout: _Layout, problem: Problem) -> list[int]:
    header, columns = problem.origin.header, problem.routing.data.columns
    demands = {header[p] for role, p in columns.items() if base_of(role) == "demand" and header[p:]}
    own = own_columns(problem)[0] if demands else ()
    return [number for number, place in enumerate(layout.cells) if own and own[place] in demands]


def _start_column(header: list[str]) -> int | None:
    """Find the times at which an export says that each stop begins."""
    places = (p for p in range(1, len(header)) if tuple(header[p - 1 : p + 2]) == TIME_COLUMNS)
    return max(places, default=None)


def _vehicle_column(header: list[str], problem: Problem) -> int | None:
    """Find the column that names each row's vehicle, if the problem has a fleet."""
    if not problem.routing.data.fleet or problem.reduces_to_a_tour:
        return None
    words = words_for("vehicle") - {SALESMAN_COLUMN}
    if not problem.routing.has_own_fleet:  # Only an export has names for alike vans.
        return 1 if header[:2] == [SALESMAN_COLUMN, VEHICLE_COLUMN] else None
    return next((place for place, heading in enumerate(header) if heading in words), None)


def _route_column(header: list[str], body: Sheet, problem: Problem, warn: Warn) -> int | None:
    """Find the column that says whose route a row is on: by its heading, or else by its cells."""
    if SALESMAN_COLUMN in header:
        return header.index(SALESMAN_COLUMN)
    own = set(map(_heading, own_columns(problem)[0])) - words_for("vehicle", "day")
    for place, heading in enumerate(() if problem.reduces_to_a_tour else header):
        cells = [cell_at(row, place).strip() for row in body.rows]
        # Each route has a cell in all its rows, whereas a number of a stop changes in every row.
        repeats = heading in words_for("vehicle") or any(a == b for a, b in pairwise(cells))
        if heading not in own and all(cells) and len({*cells}) > 1 and repeats:
            warn(f"took each value under {quoted(heading)} for a route of its own")
            return place
    return None


def _layouts(places: dict[str, int], body: Sheet, problem: Problem) -> tuple[_Layout, _Layout]:
    """Pair the plan's columns with the problem's: by their headings, or else by their cells."""
    own_header, own_rows = own_columns(problem)
    spoken_for = {SALESMAN_COLUMN, *map(_heading, own_header)}

    def paired(role: str, heading: str, own_place: int) -> int | None:
        if _heading(heading) in places or role == "id":
            return places.get(_heading(heading))
        known = {_coordinate(cell_at(row, own_place)) for row in own_rows}
        shared = {
            place: len(known.intersection(_coordinate(cell_at(row, place)) for row in body.rows))
            for each, place in places.items()
            if each not in spoken_for
        }
        best = max(shared, key=shared.__getitem__, default=None)
        if best is None or 2 * shared[best] <= len(known):
            return None
        spoken_for.update(each for each, place in places.items() if place == best)
        return best

    pairs: dict[str, list[tuple[int | None, int]]] = {field: [] for field in _Layout._fields}
    for role, (heading, own_place) in identity_columns(problem).items():
        field = role if role in ("id", "name") else "position"
        pairs[field].append((paired(role, heading, own_place), own_place))
    used = {own_place for each in pairs.values() for _, own_place in each}
    pairs["cells"] = [
        (places[heading], own_place)
        for own_place, heading in enumerate(map(_heading, own_header))
        if heading in places and own_place not in used
    ]
    theirs, ours = (_Layout([], [], [], []) for _ in range(2))
    for field, each in pairs.items():
        if all(place is not None for place, _ in each):
            getattr(theirs, field).extend(place for place, _ in each)
            getattr(ours, field).extend(own_place for _, own_place in each)
    return theirs, ours


def _heading(text: str) -> str:
    return _text(text).lower().replace(" ", "_")


def _text(cell: str) -> str:
    """An export puts an apostrophe before a formula, and a workbook may add .0 to a number."""
    return " ".join(cell.split()).lstrip("'").removesuffix(".0")


def _id(cell: str) -> str:
    """A spreadsheet drops the zeros before a number."""
    return re.sub(r"^0+(?=\d+$)", "", _text(cell))


def _coordinate(cell: str) -> float | str:
    """A spreadsheet may have changed a number's decimal mark, or dropped its last digits."""
    try:
        return float(f"{float(cell.replace(',', '.')):.10g}")
    except ValueError:
        return _text(cell)
