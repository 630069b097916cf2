"""A square table of distances, with or without labels."""

from collections.abc import Sequence
from itertools import product
from typing import NamedTuple

import numpy as np

from gentsp_tui.formats.errors import LineError, quoted
from gentsp_tui.formats.options import ReadOptions
from gentsp_tui.formats.tables.sheet import Sheet, cell_at, filled
from gentsp_tui.formats.text.numbers import BadNumberError, looks_numeric, parse_numbers
from gentsp_tui.model.arrays import Reals
from gentsp_tui.model.errors import InputError
from gentsp_tui.model.limits import MAX_MAGNITUDE, check_size
from gentsp_tui.model.origin import Origin
from gentsp_tui.model.problem import Problem

_SAMPLE = 12
_TITLES = 4


class Shape(NamedTuple):
    body: Sheet
    """A row for each city."""
    headings: list[str] | None
    labelled: bool
    """Whether each row starts with its label."""
    warnings: tuple[str, ...] = ()


def find_matrix(sheet: Sheet, certain: bool) -> Shape | None:
    """How the sheet is a matrix, or None if it is better read as points."""
    while len(sheet) > 2 and _is_title(sheet):
        sheet = sheet.part(1)
    top = sheet.rows[0]
    headed = len(sheet) > 1 and (not any(map(looks_numeric, top)) or _has_numeric_labels(sheet))
    body = sheet.part(1) if headed else sheet
    size, sample = len(body), body.rows[:_SAMPLE]
    width = max(filled(top) - 1, *map(filled, sample), filled(body.rows[-1]))
    first_cells = [row[0].strip() for row in sample]
    labelled = (
        sum(not _is_distance(cell) for cell in first_cells) * 2 > len(sample)
        or (headed and max(width, filled(top)) == size + 1)
        or (width == size + 1 and _has_blank_diagonal(sample, 1))
    )
    if not size - 1 <= max(width, filled(top)) - labelled <= size:
        if width - labelled > 4 and _has_blank_diagonal(sample[:4], labelled) and size > 2:
            raise LineError(
                body.lines[-1],
                f"this distance matrix has {size:,} rows and {width - labelled:,} columns",
            )
        return None
    headings = [cell.strip() for cell in top[: filled(top)][-size:]] if headed else None
    shape = Shape(body, headings, labelled)
    full = max(width, filled(top)) - labelled == size
    if certain or (full and size >= 4 and headed and labelled):
        return shape
    if not _has_blank_diagonal(sample, labelled):
        return shape if full and size >= 5 else None
    if not full:  # Only a lower triangle without its diagonal is narrower than it is tall.
        return shape if size >= 4 and filled(sample[0]) <= labelled else None
    return shape if size >= 4 else _if_not_points(shape)


def _if_not_points(shape: Shape) -> Shape | None:
    """Up to three rows of three numbers may as well be cities, even with zeros on the diagonal."""
    rows = [[cell.strip() for cell in row] for row in shape.body.rows]
    if shape.headings and shape.labelled:
        return shape
    if len(rows) < 3:
        return None
    if shape.labelled or [row[0] for row in rows] != ["0", "1", "2"]:
        return shape
    if rows != [list(column) for column in zip(*rows, strict=False)]:
        raise InputError(
            "these three rows may be a matrix or numbered cities: "
            "say which with --columns matrix or --columns id,x,y"
        )
    return shape._replace(warnings=("read as a matrix; for cities, add --columns id,x,y",))


def _is_title(sheet: Sheet) -> bool:
    top = sheet.rows[0]
    if any(map(looks_numeric, top[:1])) or not top[0].strip() or sheet.lines[0] > 2 * _TITLES:
        return False
    if sheet.delimiter == " ":  # Its words are cells, but not one for each city.
        return not any(map(looks_numeric, top)) and len(top) not in (len(sheet) - 1, len(sheet))
    return filled(top) == 1 and filled(sheet.rows[1]) > 2


def _is_distance(cell: str) -> bool:
    return cell.strip() in ("", "-") or looks_numeric(cell)


def _has_numeric_labels(sheet: Sheet) -> bool:
    """Whether the first row repeats the first column, as labels and not as distances.

    A symmetric matrix repeats them too, but then its corner is like the rest of its diagonal.
    """
    sample = sheet.rows[:_SAMPLE]
    top, side = ([cell.strip() for cell in cells] for cells in (sample[0], (r[0] for r in sample)))
    if top[: len(side) - 1] == side[1:] and filled(top) == len(sheet) - 1 < filled(sample[1]):
        return True  # No corner cell, as between spaces.
    numbering = any(
        top[: filled(top)] == [str(first + n) for n in range(len(sheet) - 1)] for first in (0, 1)
    )
    if numbering and len(sheet) > 4 and _has_blank_diagonal(sample[1:], 0):
        return True
    if top[1 : len(side)] != side[1:] or looks_numeric(top[0]) or len(sample[1]) < 2:
        return False
    counted = top[1:3] in (["0", "1"], ["1", "2"]) and top[filled(top) - 1] == str(
        int(top[1]) + len(sheet) - 2
    )
    return counted or top[0] != sample[1][1].strip()


def _has_blank_diagonal(rows: Sequence[list[str]], offset: int) -> bool:
    """Whether the diagonal says nothing: it is all zero, empty, infinite, or one large filler."""
    cells = {cell_at(row, place + offset).strip() for place, row in enumerate(rows)}
    try:
        values = set(parse_numbers([cell.replace(",", ".") for cell in cells], blank=0.0).tolist())
    except BadNumberError:
        return False
    return values <= {0.0, np.inf} or (len(values) == 1 and min(values) >= 999 and len(rows) > 2)


def read_matrix(shape: Shape, options: ReadOptions) -> Problem:
    body, headings, labelled, warnings = shape
    size = len(body)
    check_size(size, matrix=True)
    sample = [row[labelled:] for row in body.rows[: 1 + 10**6 // size]]
    decimal = options.decimal or body.decimal_mark(sample)
    matrix, labels, lengths = np.full((size, size), np.inf), [], []
    for city, (line, row) in enumerate(zip(body.lines, body.rows, strict=True)):
        cells = row[labelled : max(filled(row), size + labelled)]
        labels.append(row[0].strip())
        lengths.append(len(cells))
        if len(cells) > size:
            raise LineError(line, f"this row has {len(cells):,} distances for {size:,} cities")
        cells[city : city + 1] = ["0"] * (city < len(cells))
        try:
            matrix[city, : len(cells)] = values = parse_numbers(cells, decimal, blank=np.inf)
        except BadNumberError as error:
            raise LineError(line, f"column {error.place + labelled + 1} {error}") from None
        for place in np.flatnonzero(~((np.abs(values) <= MAX_MAGNITUDE) | (values == np.inf)))[:1]:
            raise LineError(line, f"a distance cannot be {quoted(cells[place])}")
    np.fill_diagonal(matrix, 0.0)
    if labelled and headings and headings != labels:
        _check_same_order(labels, headings, body)
    if _mirror_if_triangular(matrix):
        warnings += ("only one triangle is filled in, so the distances were taken as symmetric",)
    elif body.delimiter:  # A workbook stores no empty cells at the end of a row.
        for city, length in enumerate(lengths):
            if length < size:
                raise LineError(
                    body.lines[city], f"this row has {length:,} distances for {size:,} cities"
                )
    names = labels if labelled else headings
    return Problem(matrix=matrix, names=names, origin=Origin(warnings=warnings))


def _check_same_order(labels: list[str], headings: list[str], body: Sheet) -> None:
    """Columns may be headed by short forms of the labels, but not by the labels rearranged."""
    for line, label, heading in zip(body.lines, labels, headings, strict=False):
        if label != heading and (label in headings or heading in labels):
            raise LineError(
                line, f"this row is {quoted(label)}, and its column is {quoted(heading)}"
            )


def _mirror_if_triangular(matrix: Reals) -> bool:
    """Whether one triangle alone is filled in, and so has to stand for both.

    No closed tour could do without the other, if it is empty; and it would be free, if zeros.
    """
    size = len(matrix)
    nearly_half = size > 3 and np.count_nonzero(matrix) > 0.4 * size * (size - 1)
    for half, blank in product((matrix, matrix.T), (np.inf, 0.0) if nearly_half else (np.inf,)):
        if size > 2 and all((row[city + 1 :] == blank).all() for city, row in enumerate(half)):
            for city, row in enumerate(half):
                row[city + 1 :] = half[city + 1 :, city]
            return True
    return False
