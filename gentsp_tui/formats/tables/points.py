"""A sheet with a row for each city: the report's format, its plain relatives, and tables."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from itertools import chain

import numpy as np

from gentsp_tui.formats.errors import LineError, also_on, quoted
from gentsp_tui.formats.options import ReadOptions
from gentsp_tui.formats.tables.columns import (
    Roles,
    column_called,
    name_column,
    roles_asked_for,
    roles_in_header,
)
from gentsp_tui.formats.tables.plausibility import check_for_totals, warn_of_strays
from gentsp_tui.formats.tables.sheet import HEAD_ROWS, Sheet, filled
from gentsp_tui.formats.text.numbers import (
    BadNumberError,
    decimal_mark,
    format_number,
    looks_numeric,
    pair_in,
    parse_numbers,
)
from gentsp_tui.model.arrays import Reals
from gentsp_tui.model.checks import find_bad_point
from gentsp_tui.model.errors import InputError
from gentsp_tui.model.limits import check_size
from gentsp_tui.model.metrics import Metric
from gentsp_tui.model.origin import Origin
from gentsp_tui.model.problem import Problem

_AXES = {"lat": "latitude", "lon": "longitude", "x": "x", "y": "y", "z": "z"}
_SAMPLE = 200


def read_points(
    sheet: Sheet, header: list[str] | None, options: ReadOptions, metric: Metric | None
) -> Problem:
    """`header` is one that names the coordinates; `metric` is one that the file implies."""
    warnings: list[str] = []
    named = header is not None
    if header is None:
        sheet, header = _below_titles(sheet, warnings)
    check_size(len(sheet), matrix=False)
    if sheet.delimiter == " ":
        sheet = _with_names_joined(sheet, len(header))
    width = _checked_width(sheet, header)
    if options.columns:
        roles = roles_asked_for(options.columns, header, width)
    elif named:
        roles, warnings = roles_in_header(header)
    else:
        roles = _roles_by_content(sheet, width)
        if header:
            warnings.append(
                f"no column is headed as a coordinate: took {quoted(header[roles['x']])} as x and "
                f"{quoted(header[roles['y']])} as y; --columns says otherwise"
            )
        if roles == {"x": 1, "y": 2} and _is_numbering(sheet, 0) and sheet.delimiter in (" ", "\t"):
            metric = Metric.EUC_2D  # The report's format.
    axes = [axis for axis in _AXES if axis in roles]
    if axes[0] == "lat":
        metric = Metric.GREAT_CIRCLE
    elif options.metric and options.metric.geographic:
        if named:
            raise InputError(
                f"the metric {options.metric} needs latitude and longitude: "
                "say which is which, as in --columns lat=y,lon=x"
            )
        warnings.append("took the first coordinate as the latitude; see --columns")
    if metric is None or len(axes) == 3:
        metric = Metric.EUCLIDEAN

    points, decimal = _coordinates(sheet, [(axis, roles[axis]) for axis in axes], options)
    check_for_totals(sheet, points)
    if fault := find_bad_point(points, options.metric or metric):
        raise LineError(sheet.lines[fault[0]], fault[1])
    if options.name_column:
        roles["name"] = column_called(options.name_column, header, width)
    column = roles.get("name", _name_column(sheet, header, width, roles))
    names = None if column is None else [row[column].strip() for row in sheet.rows]
    if metric is Metric.GREAT_CIRCLE:
        warnings += warn_of_strays(sheet, points, names)
    if not header and width > len(axes) + (names is not None):
        role_of = {place: role for role, place in roles.items()} | {column: "name"}
        header = [role_of.get(place, f"column {place + 1}") for place in range(width)]
    origin = Origin(warnings=tuple(warnings))
    if header:
        origin = replace(origin, header=header, rows=sheet.rows, decimal=decimal)
    return Problem(points=points, metric=metric, names=names, origin=origin)


def write_report_format(problem: Problem) -> str:
    assert problem.points is not None
    optimum = [] if problem.optimum is None else [f"totalDistOpt {format_number(problem.optimum)}"]
    cities = (
        f"{number} {format_number(x)} {format_number(y)}"
        for number, (x, y) in enumerate(problem.points.tolist(), 1)
    )
    return "\n".join([*optimum, *cities, ""])


def title_warning(line: int, row: list[str]) -> str:
    return f"skipped line {line} as a title: {quoted(' '.join(row).strip())}"


def _numeric_columns(rows: Sequence[list[str]], width: int) -> list[int]:
    """Those in which at least half of the cells are numbers: the others there are faults."""
    counts = Counter(p for row in rows for p, cell in enumerate(row[:width]) if looks_numeric(cell))
    return [place for place in range(width) if 2 * counts[place] >= len(rows)]


def _below_titles(sheet: Sheet, warnings: list[str]) -> tuple[Sheet, list[str]]:
    """The sheet without the text above its data, and the last of that if it heads the columns."""
    head = sheet.rows[:HEAD_ROWS]
    first = next((p for p, row in enumerate(head) if sum(map(looks_numeric, row)) >= 2), None)
    if first is None:
        for line, row in zip(sheet.lines, head, strict=False):
            for cell in filter(_holds_two_numbers, row):
                raise LineError(line, f"{quoted(cell)} holds both coordinates: give each a column")
        raise LineError(
            sheet.lines[0],
            f"expected a city with two coordinates, and found {quoted(' '.join(head[0]))}",
        )
    width, has_names = filled(head[first]), not looks_numeric(head[first][0])
    header: list[str] = []
    for place, row in enumerate(head[:first]):
        numbers = sum(map(looks_numeric, row))
        if place == first - 1 and filled(row) == width and not numbers:
            header = row
        elif looks_numeric(row[0]) or (len(row) >= width and (has_names or filled(row) == width)):
            return sheet.part(place), []  # A faulty city, which will be refused by its line.
        else:
            warnings.append(title_warning(sheet.lines[place], row))
    return sheet.part(first), header


def _holds_two_numbers(cell: str) -> bool:
    parts = re.split("[,; ]+", cell.strip("() "))
    return len(parts) == 2 and all("." in part and looks_numeric(part) for part in parts)


def _with_names_joined(sheet: Sheet, header_width: int) -> Sheet:
    """Between spaces, "New York 3 4" is one name and two coordinates."""
    sample = sheet.rows[:_SAMPLE]
    numbered = 2 * sum(looks_numeric(row[0]) for row in sample) >= len(sample)
    if numbered or header_width not in (0, 3):
        return sheet
    same_width = len({len(row) for row in sample}) == 1
    if same_width and not header_width and any(looks_numeric(cell) for cell in sample[0][:-2]):
        return sheet
    rows = [[" ".join(row[:-2]), *row[-2:]] if len(row) > 3 else row for row in sheet.rows]
    return replace(sheet, rows=rows)


def _checked_width(sheet: Sheet, header: list[str]) -> int:
    """The number of columns. Short rows are padded; a long one has had its cells shifted."""
    usual = Counter(map(filled, sheet.rows[:_SAMPLE])).most_common(1)[0][0]
    width = len(header) or usual
    for line, row in zip(sheet.lines, sheet.rows, strict=True):
        if len(row) > width and filled(row) > width and sheet.delimiter:
            expected = "the header has" if header else "the other rows have"
            raise LineError(line, f"this row has {filled(row)} cells, and {expected} {width}")
        if len(row) < width:
            if sheet.delimiter == " ":
                raise LineError(line, f"this row has {len(row)} of the {width} values expected")
            row += [""] * (width - len(row))
    return width


def _roles_by_content(sheet: Sheet, width: int) -> Roles:
    numeric = _numeric_columns(sheet.rows[:_SAMPLE], width)
    if width == 2:
        numeric = [0, 1]
    elif len(numeric) == 3 and _is_numbering(sheet, numeric[0]):
        numeric = numeric[1:]
    if len(numeric) != 2:
        raise LineError(
            sheet.lines[0],
            f"the table has {len(numeric)} unnamed columns of numbers: say what they hold, "
            "as in --columns id,x,y or --columns x,y,z or --columns matrix",
        )
    if numeric[0] == 0 and width == 3 and len(sheet) > 1 and _is_numbering(sheet, 0):
        numeric = [1, 2] if any(looks_numeric(row[2]) for row in sheet.rows) else numeric
    return {"x": numeric[0], "y": numeric[1]}


def _is_numbering(sheet: Sheet, column: int) -> bool:
    """Whether the column holds a run of distinct whole numbers, in any order."""
    try:
        numbers = np.sort(parse_numbers([row[column] for row in sheet.rows]))
    except BadNumberError:
        return False
    return bool(numbers[0].is_integer() and (numbers == numbers[0] + np.arange(len(numbers))).all())


def _name_column(sheet: Sheet, header: list[str], width: int, roles: Roles) -> int | None:
    """The column headed as names, or else the first that holds text."""
    sample = sheet.rows[:_SAMPLE]
    taken = {*roles.values(), *(place for place in range(width) if pair_in(sample[0][place]))}
    headed = name_column(["" if place in taken else cell for place, cell in enumerate(header)])
    if headed is not None:
        return headed
    taken |= set(_numeric_columns(sample, width))
    texts = (p for p in range(width) if p not in taken and any(row[p].strip() for row in sample))
    return next(texts, None)


def _coordinates(
    sheet: Sheet, axes: list[tuple[str, int]], options: ReadOptions
) -> tuple[Reals, str]:
    """The points, and the decimal mark that they were written with."""
    columns = [[row[place] for row in sheet.rows] for _, place in axes]
    if axes[0][0] == "lat":  # No latitude reaches a thousand, so a comma in one marks decimals.
        decimal = options.decimal or decimal_mark(chain(*columns), ",")
    else:
        decimal = options.decimal or sheet.decimal_mark(columns)
    values = []
    for (axis, _), cells in zip(axes, columns, strict=True):
        try:
            values.append(parse_numbers(cells, decimal))
        except BadNumberError as error:
            later = zip(sheet.lines[error.place + 1 :], cells[error.place + 1 :], strict=True)
            also = also_on([line for line, cell in later if not looks_numeric(cell)])
            cause = f"{_AXES[axis]} {error}{also}"
            raise LineError(sheet.lines[error.place], cause) from None
    return np.column_stack(values), decimal
