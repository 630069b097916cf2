"""A column that holds both coordinates, as "45.50, -73.57", the way that web maps copy them."""

import re
from dataclasses import replace
from itertools import takewhile

from gentsp_tui.formats.errors import LineError, quoted
from gentsp_tui.formats.options import ReadOptions
from gentsp_tui.formats.tables.columns import first_axis_in
from gentsp_tui.formats.tables.points import read_points, title_warning
from gentsp_tui.formats.tables.sheet import HEAD_ROWS, Sheet, cell_at, filled
from gentsp_tui.formats.text.numbers import pair_in
from gentsp_tui.model.problem import Problem

_USUAL_HEADING = re.compile("coord|gps|position|location|place|point|geo", re.IGNORECASE)


def pair_column(sheet: Sheet) -> int | None:
    """The column whose cells, from its first pair down, are mostly pairs."""
    head = sheet.rows[: 0 if sheet.delimiter == " " else HEAD_ROWS]
    for place, row in enumerate(head):
        columns = [column for column, cell in enumerate(row) if pair_in(cell)]
        if len(columns) > 1:
            raise LineError(sheet.lines[place], "several columns hold two coordinates: keep one")
        if columns:
            pairs = [bool(pair_in(cell_at(below, columns[0]))) for below in head[place:]]
            return columns[0] if 2 * sum(pairs) > len(pairs) else None
    return None


def read_pairs(sheet: Sheet, column: int, options: ReadOptions) -> Problem:
    """As a table with two more columns."""
    top = _header_place(sheet, column)
    body, headings = (sheet, []) if top is None else (sheet.part(top + 1), sheet.rows[top])
    width = max(map(filled, [headings, *body.rows]))
    header = [cell_at(headings, place) or f"column {place + 1}" for place in range(width)]
    named = first_axis_in(header[column])
    flat = named in ("x", "y") or (options.metric is not None and not options.metric.geographic)
    axes = ["x", "y"] if flat else ["latitude", "longitude"]
    first, second = reversed(axes) if named in ("lon", "y") else axes
    rows = []
    for line, row in zip(body.lines, body.rows, strict=True):
        if (pair := pair_in(cell := cell_at(row, column))) is None:
            raise LineError(line, f"expected two coordinates and a comma, and found {quoted(cell)}")
        rows.append([*row[:width], *[""] * (width - len(row)), *pair])
    options = replace(options, columns=f"{first}={width + 1},{second}={width + 2}")
    problem = read_points(replace(body, rows=rows), [*header, first, second], options, None)
    titles = zip(sheet.lines, sheet.rows[: top or 0], strict=False)
    warnings = [title_warning(line, row) for line, row in titles if filled(row) > 1]
    if headings and not _is_usual(header[column]):
        warnings.append(f"took {quoted(' '.join(headings))} for the header")
    return problem.with_warnings(
        f"read {quoted(header[column])} as {first}, then {second}; "
        "if that is wrong, give each coordinate a column",
        *warnings,
    )


def _header_place(sheet: Sheet, column: int) -> int | None:
    """Above the first number: the fullest row with a usual heading, or else the first with any."""
    above = takewhile(lambda row: not re.match(r"\W*\d", cell_at(row, column)), sheet.rows)
    headings = [cell_at(row, column).strip() for row in above]
    usual = [place for place, heading in enumerate(headings) if _is_usual(heading)]
    first = next((place for place, heading in enumerate(headings) if heading), None)
    return max(usual, key=lambda place: filled(sheet.rows[place])) if usual else first


def _is_usual(heading: str) -> bool:
    return bool(first_axis_in(heading) or _USUAL_HEADING.search(heading))
