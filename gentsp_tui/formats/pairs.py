"""A column that holds both coordinates, as "45.50, -73.57", the way that web maps copy them."""

import re
from dataclasses import replace

from gentsp_tui.formats.errors import LineError, quoted
from gentsp_tui.formats.options import ReadOptions
from gentsp_tui.formats.points import read_points
from gentsp_tui.formats.sheet import HEAD_ROWS, Sheet, filled
from gentsp_tui.model.problem import Problem

_PAIR = re.compile(r"[\s(\[]*([-+\u2212]?\d+\.\d+) *, *([-+\u2212]?\d+\.\d+)[\s)\]]*")
_LONGITUDE_FIRST = re.compile(r"(lon|lng).*lat", re.IGNORECASE)
_PLANE = re.compile(r"\bx\W*y\b", re.IGNORECASE)


def is_pair(cell: str) -> bool:
    return _PAIR.fullmatch(cell) is not None


def pair_column(sheet: Sheet) -> int | None:
    """The column whose cells, from its first pair down, are mostly pairs."""
    head = sheet.rows[: 0 if sheet.delimiter == " " else HEAD_ROWS]
    for place, row in enumerate(head):
        columns = [column for column, cell in enumerate(row) if is_pair(cell)]
        if len(columns) > 1:
            raise LineError(sheet.lines[place], "several columns hold two coordinates: keep one")
        if columns:
            pairs = [is_pair(_cell(below, columns[0])) for below in head[place:]]
            return columns[0] if 2 * sum(pairs) > len(pairs) else None
    return None


def read_pairs(sheet: Sheet, column: int, options: ReadOptions) -> Problem:
    """As a table with two more columns."""
    body, headings = _below_header(sheet, column)
    width = max(map(filled, sheet.rows))
    header = [_cell(headings, place) or f"column {place + 1}" for place in range(width)]
    axes = ["x", "y"] if _PLANE.search(header[column]) else ["latitude", "longitude"]
    first, second = reversed(axes) if _LONGITUDE_FIRST.search(header[column]) else axes
    rows = []
    for line, row in zip(body.lines, body.rows, strict=True):
        if (pair := _PAIR.fullmatch(cell := _cell(row, column))) is None:
            raise LineError(line, f"expected two coordinates and a comma, and found {quoted(cell)}")
        rows.append([*row[:width], *[""] * (width - len(row)), *pair.groups()])
    options = replace(options, columns=f"{first}={width + 1},{second}={width + 2}")
    problem = read_points(replace(body, rows=rows), [*header, first, second], options, None)
    return problem.with_warnings(
        f"read {quoted(header[column])} as {first}, then {second}; "
        "if that is wrong, give each coordinate a column"
    )


def _below_header(sheet: Sheet, column: int) -> tuple[Sheet, list[str]]:
    """Only titles may stand above a header, so that no city with a faulty cell is passed over."""
    for place, row in enumerate(sheet.rows):
        if cell := _cell(row, column).strip():
            return (sheet, []) if re.search(r"\d", cell) else (sheet.part(place + 1), row)
        if filled(row) > 1:
            break
    return sheet, []


def _cell(row: list[str], column: int) -> str:
    return row[column] if column < len(row) else ""
