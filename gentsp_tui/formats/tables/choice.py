"""Telling what a sheet holds: the report's format, a table of points, or a matrix."""

import re
from dataclasses import replace

from gentsp_tui.formats.errors import LineError
from gentsp_tui.formats.options import ReadOptions
from gentsp_tui.formats.tables.columns import headings_asked_for, is_header
from gentsp_tui.formats.tables.matrices import find_matrix, read_matrix
from gentsp_tui.formats.tables.pairs import pair_column, read_pairs
from gentsp_tui.formats.tables.points import read_points, title_warning
from gentsp_tui.formats.tables.sheet import HEAD_ROWS, Sheet, filled
from gentsp_tui.formats.text.numbers import (
    BadNumberError,
    count_numbers,
    decimal_mark,
    parse_numbers,
)
from gentsp_tui.model.errors import InputError
from gentsp_tui.model.limits import MAX_MAGNITUDE
from gentsp_tui.model.metrics import Metric
from gentsp_tui.model.problem import Problem

_COUNT = re.compile(r"\s*[1-9][0-9]*\s*")


def read_sheet(sheet: Sheet, options: ReadOptions) -> Problem:
    sheet, optimum = _without_optimum(sheet)
    if len(sheet) and sheet.rows[-1] == ["EOF"]:
        sheet = sheet.part(0, -1)
    count_line, count = None, None
    if len(sheet) > 1 and filled(first := sheet.rows[0]) == 1 and _COUNT.fullmatch(first[0]):
        count_line, count, sheet = sheet.lines[0], first[0].strip(), sheet.part(1)
    if not len(sheet):
        raise InputError("there are no cities")
    problem = _read_body(sheet, options, Metric.EUC_2D if optimum is not None else None)
    if count is not None and count_line and count != str(problem.size):
        raise LineError(count_line, f"this announces {count} cities, but {problem.size} follow")
    problem = problem.with_warnings(*sheet.warnings)
    return problem if optimum is None else replace(problem, optimum=optimum)


def _read_body(sheet: Sheet, options: ReadOptions, metric: Metric | None) -> Problem:
    place = None if options.matrix else _find_header(sheet, options)
    if place is not None:
        problem = read_points(sheet.part(place + 1), sheet.rows[place], options, metric)
        above = zip(sheet.lines, sheet.rows[:place], strict=False)
        skipped = [title_warning(line, row) for line, row in above if count_numbers(row) >= 2]
        return problem.with_warnings(*skipped)
    if not options.columns and (column := pair_column(sheet)) is not None:
        return read_pairs(sheet, column, options)
    if options.matrix or not options.columns:
        if shape := find_matrix(sheet, certain=options.matrix):
            return read_matrix(shape, options)
        if options.matrix or (len(sheet) > 3 and _labels_a_matrix(sheet.part(0, 4))):
            raise InputError("a matrix of distances has to be square, and this table is not")
    return read_points(sheet, None, options, metric)


def _find_header(sheet: Sheet, options: ReadOptions) -> int | None:
    """The last row above the data that names the coordinates: a title may mention them too."""
    wanted, found = headings_asked_for(options.columns or ""), None
    for place, row in enumerate(sheet.rows[:HEAD_ROWS]):
        if wanted and wanted <= {cell.strip().lower() for cell in row}:
            return place
        if count_numbers(row) >= 2:
            if found is not None:
                break
        elif is_header(row) and not _labels_a_matrix(sheet.part(place, place + 4)):
            found = place
    if found is not None and any(
        count_numbers(row) >= 2 and filled(row) == filled(sheet.rows[found])
        for row in sheet.rows[:found]
    ):
        raise LineError(sheet.lines[found], "this header stands below rows of data")
    return found


def _labels_a_matrix(sheet: Sheet) -> bool:
    """Cities can be called x and y too: then the first column repeats the first row."""
    top, side = sheet.rows[0], [row[0] for row in sheet.rows[1:]]
    return len(side) > 1 and side in (top[: len(side)], top[1 : len(side) + 1])


def _without_optimum(sheet: Sheet) -> tuple[Sheet, float | None]:
    """Take out the report's `totalDistOpt` line, which stands above or below the cities."""
    for place in {*range(len(sheet))[:5], *range(len(sheet))[-2:]}:
        words = " ".join(sheet.rows[place]).split()
        if words and words[0].rstrip(":=").lower() == "totaldistopt":
            cells = ["".join(words[1:]).lstrip(":=")]
            try:
                optimum = float(parse_numbers(cells, decimal_mark(cells, "."))[0])
            except BadNumberError as error:
                raise LineError(sheet.lines[place], f"totalDistOpt {error}") from None
            if not 0 <= optimum <= MAX_MAGNITUDE:
                raise LineError(sheet.lines[place], f"totalDistOpt cannot be {optimum:g}")
            rest = replace(
                sheet,
                rows=[*sheet.rows[:place], *sheet.rows[place + 1 :]],
                lines=[*sheet.lines[:place], *sheet.lines[place + 1 :]],
            )
            return rest, int(optimum) if optimum.is_integer() else optimum
    return sheet, None
