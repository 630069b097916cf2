"""A table of distances: square or triangular, with or without labels."""

import re
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from itertools import chain, product

import numpy as np

from gentsp_tui.formats.errors import ENOUGH_FAULTS, Fault, LineError, refusal_of
from gentsp_tui.formats.problems.inspection import Column, Inspection
from gentsp_tui.formats.problems.options import ReadOptions
from gentsp_tui.formats.tables.columns import column_names
from gentsp_tui.formats.tables.distances import costs
from gentsp_tui.formats.tables.distances.matrix_layouts import (
    SQUARE,
    Grid,
    Shape,
    by_its_labels,
    grids,
    names_above,
)
from gentsp_tui.formats.tables.evidence import Evidence, Offer, refusal
from gentsp_tui.formats.tables.footer import TOTAL
from gentsp_tui.formats.tables.header import labels_a_matrix, title_warning
from gentsp_tui.formats.tables.sheet import Sheet, cell_at, filled
from gentsp_tui.formats.text.cells import count_values, is_value
from gentsp_tui.formats.text.numbers import BadNumberError
from gentsp_tui.model.arrays import Reals
from gentsp_tui.model.errors import InputError
from gentsp_tui.model.problem import Problem
from gentsp_tui.model.text import quoted
from gentsp_tui.model.validation.size_limits import check_memory, check_size

_SAMPLE_CELLS = 10**6
_MOST_NOTES = 4
_NOT_SQUARE = "a matrix of distances has to be square, and this table is not"


def matrix_offers(sheet: Sheet, options: ReadOptions, count: int | None) -> list[Offer]:
    guesses = list(grids(sheet, options, count))
    offers = _offers(guesses, count, sheet.part(0, 0))
    in_order = any(grid.headings_repeat_labels and grid.blank_diagonal() for grid in guesses)
    if not (offers and in_order) and (tidy := by_its_labels(sheet)):
        offers = _offers(grids(tidy[0], options, count), count, sheet.part(0, 0), tidy[1]) or offers
    for notes in range(1, min(_MOST_NOTES, len(sheet) - 3) + 1):
        last = sheet.rows[-notes]
        if offers or count_values(last) > 1 or (filled(last) > 1 and sheet.delimiter != " "):
            break
        above = grids(sheet.part(0, -notes), options, count)
        clear = _offers(above, count, sheet.part(-notes))
        offers = [offer for offer in clear if offer.evidence == Evidence.CLEAR]
    if offers:
        # The first likely guess wins, for a later one takes a row and a column of data for labels.
        return [max(offers, key=lambda offer: min(offer.evidence, Evidence.LIKELY))]
    for grid in guesses:
        if grid.width > 4 and grid.height > 2 and grid.blank_diagonal(4):
            cause = f"this distance matrix has {grid.height:,} rows and {grid.width:,} columns"
            return [refusal(Evidence.POSSIBLE, LineError(sheet.lines[-1], cause))]
    labelled = any(
        labels_a_matrix(sheet.rows[top : top + 4]) for top in range(min(len(sheet) - 3, 4))
    )
    return [refusal(Evidence.CLEAR, InputError(_NOT_SQUARE))] if options.matrix or labelled else []


def _offers(
    guesses: Iterable[Grid], count: int | None, notes: Sheet, unused: Sequence[str] = ()
) -> list[Offer]:
    offers = []
    for grid in guesses:
        found = grid.shape(count or names_above(grid.sheet, count) or None)
        if found and _may_be(grid):
            shape, evidence = found[0], Evidence.CLEAR if grid.options.matrix else found[1]
            read = partial(_read, grid, shape, count, notes, unused)
            offers.append(
                Offer(evidence, "a matrix", _reason(grid, shape), "--columns matrix", read)
            )
    return offers


def _may_be(grid: Grid) -> bool:
    """Rule out a grid whose header names coordinates or ends, unless the cities are so called."""
    if grid.options.matrix or grid.headings_repeat_labels:
        return True
    if (
        grid.labels > 1
        and grid.top
        and labels_a_matrix(grid.sheet.rows[grid.top - 1 : grid.top + 3])
    ):
        return False  # Its headings begin further left, so it has a column too many.
    above = grid.sheet.rows[max(grid.top - 2, 0) : grid.top]
    return not any(
        column_names.names_coordinates(row) or column_names.names_ends(row) for row in above
    )


def _reason(grid: Grid, shape: Shape) -> str:
    if grid.options.matrix:
        return "the table is said to be one"
    if shape != SQUARE:
        return f"the table is {shape.name}"
    if grid.headings_repeat_labels:
        return "the headings repeat the labels"
    blank = grid.blank_diagonal()
    return "the table is square, with a blank diagonal" if blank else "its diagonal is not blank"


def _read(
    grid: Grid,
    shape: Shape,
    count: int | None,
    notes: Sheet,
    unused: Sequence[str],
    inspection: Inspection,
) -> Problem:
    body, size, options = grid.body, grid.height + shape.extra, grid.options
    listed = names_above(grid.sheet, count) == grid.top > 0
    _report(grid, listed, inspection)
    for place, line in enumerate(notes.lines):
        inspection.skip(line, "note", notes.text_of(place))
        inspection.doubt(f"skipped line {line} as a note: {quoted(notes.text_of(place))}")
    for heading in unused:
        inspection.skip(0, "column", heading)
    check_size(size, matrix=True)
    check_memory(10 * size * size, "this matrix")
    sample = chain(*(row[grid.labels :] for row in body.rows[: 1 + _SAMPLE_CELLS // size]))
    parser = costs.CostParser(list(sample), body, options)
    faults: list[Fault] = []
    matrix, labels, short = np.full((size, size), np.inf), [], None
    for place, (line, row) in enumerate(zip(body.lines, body.rows, strict=True)):
        city, start = place + shape.first, shape.base + shape.slope * place
        cells = row[grid.labels : max(filled(row), grid.labels + size - start)]
        labels.append([cell_at(row, column).strip() for column in range(grid.labels)])
        cause = f"this row has {len(cells):,} distances for {size:,} cities"
        if start + len(cells) > size:
            raise LineError(line, cause)
        if len(cells) < size and body.source != "workbook":
            short = short or LineError(line, cause)
        if 0 <= city - start < len(cells):
            cells[city - start] = "0"
        try:
            matrix[city, start : start + len(cells)] = parser.parse(cells)
        except BadNumberError:
            errors = parser.errors(cells)
            faults += (Fault(place, f"column {p + grid.labels + 1} {error}") for p, error in errors)
            if len(faults) >= ENOUGH_FAULTS:
                break
    if faults:
        raise refusal_of(faults, body.lines)
    np.fill_diagonal(matrix, 0.0)
    names = _listed_names(grid) if listed else _names(grid, shape, labels)
    if names and names[-1] and TOTAL.fullmatch(names[-1]):
        raise LineError(body.lines[-1], "this row holds the columns' totals, and is no city")

    def line_of(city: int) -> int:
        return body.lines[city - shape.first]

    mirrored = finish_matrix(matrix, parser.no_road, options, inspection, line_of)
    if short and shape == SQUARE and not mirrored:
        raise short
    corner = grid.sheet.rows[grid.heading_row][0] if grid.heading_row is not None else ""
    if grid.labels and re.fullmatch(r"\s*to\s*\\\s*from\s*", corner, re.IGNORECASE):
        matrix = matrix.T.copy()
    if shape.extra and size not in (count, grid.top):
        inspection.doubt(
            f"the table is {shape.name}, so its {grid.height:,} rows give {size:,} cities"
        )
    return Problem(matrix=matrix, names=names, time_unit=parser.in_own_unit(matrix))


def finish_matrix(
    matrix: Reals,
    no_road: float | None,
    options: ReadOptions,
    inspection: Inspection,
    line_of: Callable[[int], int],
) -> bool:
    """Settle what stands for no road. Return whether one triangle had to stand for both."""
    costs.close_roads(matrix, no_road, options, inspection)
    unknown = np.isnan(matrix)
    if unknown.any() and not costs.confirms_unknown(options):
        one_way = np.argwhere(unknown & np.isfinite(matrix.T))
        if 0 < len(one_way) < len(matrix) - 1:  # So few are faults, and no pattern.
            a, b = one_way[0].tolist()
            raise LineError(
                line_of(a),
                f"the distance to city {b} is NA or NaN, and the way back is not: "
                "if it means no road, add --no-road NA",
            )
    costs.unknown_as_no_road(matrix, options, inspection)
    if mirrored := _mirror_if_triangular(matrix):
        inspection.doubt("only one triangle is filled in, so the distances were taken as symmetric")
    return mirrored


def _report(grid: Grid, listed: bool, inspection: Inspection) -> None:
    sheet = grid.sheet
    inspection.form = "matrix"
    inspection.show_rows(grid.body.rows, grid.body.lines)
    header = [] if listed or grid.heading_row is None else sheet.rows[grid.heading_row]
    inspection.columns = [
        *(
            Column((cell_at(header, p) if filled(header) > grid.height else ""), "label")
            for p in range(grid.labels)
        ),
        *(Column((cell_at(grid.headings, p) if header else ""), "cost") for p in range(grid.width)),
    ]
    for place in range(grid.top):
        heads = place == grid.heading_row or filled(sheet.rows[place]) >= grid.height
        kind = "name" if listed else "header" if heads else "title"
        inspection.skip(sheet.lines[place], kind, sheet.text_of(place))
        if kind != "name" and place != grid.heading_row and count_values(sheet.rows[place]):
            inspection.doubt(title_warning(sheet, place))
    if not grid.top and grid.options.header is None and _starts_by_counting(grid):
        inspection.doubt(
            "took the first row for distances; if it numbers the cities, add --header yes"
        )


def _starts_by_counting(grid: Grid) -> bool:
    """Tell a first row that counts from 0: it may be labels, or towns along one road."""
    numbering = list(map(str, range(grid.height)))
    if grid.sheet.source == "array" or grid.height < 4 or grid.body.text_of(0).split() != numbering:
        return False
    return [row[0].strip() for row in grid.body.rows] == numbering


def _listed_names(grid: Grid) -> list[str]:
    between = ", " if grid.sheet.delimiter == "," else " "
    return [between.join(map(str.strip, row[: filled(row)])) for row in grid.sheet.rows[: grid.top]]


def _names(grid: Grid, shape: Shape, labels: list[list[str]]) -> list[str] | None:
    """Take the names from the text that tells the rows apart, or a heading if a row is lacking."""
    columns = [list(column) for column in zip(*labels, strict=True) if any(column)]
    texts = [column for column in columns if not all(map(is_value, column))]
    above, size = grid.headings, grid.height + shape.extra
    if not columns:
        return above if len(above) == size else None
    names = max(texts or columns, key=lambda column: (column == above, len(set(column))))
    if shape.extra:
        rowless = [name for name in above if name not in names]
        missing = rowless if len(rowless) == 1 else [""]
        return missing + names if shape.first else names + missing
    if len(above) == size and above not in columns:
        for column in columns:
            _check_same_order(column, above, grid.body)
    return names


def _check_same_order(labels: list[str], above: list[str], body: Sheet) -> None:
    """Refuse headings that are the labels rearranged. They may be short forms of the labels."""
    known, headed = set(labels), set(above)
    for line, label, heading in zip(body.lines, labels, above, strict=False):
        if label != heading and (label in headed or heading in known):
            raise LineError(
                line, f"this row is {quoted(label)}, and its column is {quoted(heading)}"
            )


def _mirror_if_triangular(matrix: Reals) -> bool:
    """Mirror a matrix of which one triangle alone is filled in, and tell whether it was so.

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
