"""The totals and notes that people write below a table, which are no cities."""

import re
from collections.abc import Sequence

import numpy as np

from gentsp_tui.formats.problems.inspection import Inspection
from gentsp_tui.formats.tables.sheet import Sheet, cell_at, filled
from gentsp_tui.formats.tables.table import Table
from gentsp_tui.formats.text.cells import count_values
from gentsp_tui.formats.text.numbers import decimal_mark, parse_number, plain_numbers
from gentsp_tui.model.text import quoted

TOTAL = re.compile(
    r"(?:grand |sub ?)?tot(?:aa?l|ale)s?|sum(?:me|a|ma)?|(?:ins)?gesamt\w*|somme", re.I
)
_MEAN = re.compile(r"average|avg|mean|mittel(?:wert)?|moyenne", re.IGNORECASE)
_AS_A_NOTE = re.compile(r"^\*|\w: |:$|\w{4}[.!]$")
_MOST_NOTES, _MOST_TOTALS = 12, 3


def without_notes(sheet: Sheet, inspection: Inspection) -> Sheet:
    """Skip the last lines of a sheet, from one that reads as a note on, if all are as short."""
    if sheet.source == "array":
        return sheet
    first = end = len(sheet)
    for place in range(end - 1, max(end - _MOST_NOTES, 1), -1):
        cells = [cell for cell in sheet.rows[place] if cell.strip()]
        if count_values(cells) > 1 or (cells[2:] and sheet.delimiter != " "):
            break
        if _begins_notes(sheet, place, len(cells)):
            first = place
    for place in range(first, end):
        _skip(sheet, place, "note", inspection)
    return sheet.part(0, first) if first < end else sheet


def _begins_notes(sheet: Sheet, place: int, cell_count: int) -> bool:
    """Tell a note from a row that only lacks cells: by a gap above it, or by its punctuation."""
    text, lines, above = sheet.text_of(place), sheet.lines, sheet.rows[place - 1]
    apart = lines[place] - lines[place - 1] > lines[place - 1] - lines[place - 2]
    marked = bool(_AS_A_NOTE.search(text))
    if sheet.delimiter == " ":
        return (
            (marked or apart)
            and count_values(above) > 1
            and not count_values(text.split()[:1] + text.split()[-1:])
        )
    narrower = cell_count == 1 and filled(above) > 1
    return (marked and (apart or narrower)) or (apart and narrower and text.count(" ") > 1)


def without_totals(table: Table, axes: Sequence[int], inspection: Inspection) -> Table:
    """Skip the last rows of a table if they sum it up. `axes` are the columns of coordinates."""
    for _ in range(_MOST_TOTALS):
        body = table.body
        if len(body) < 3 or not _sums_up(table, axes):
            break
        _skip(body, -1, "total", inspection)
        table = table.with_body(body.part(0, -1))
    return table


def _sums_up(table: Table, axes: Sequence[int]) -> bool:
    """A filling station may be called Total. So the row must lack a place, or have the sums."""
    last = table.body.rows[-1]
    labels = [cell.strip(" :.") for cell in last if cell.strip() and not count_values([cell])]
    unplaced = all(cell_at(last, place).strip(" :.") in ("", *labels) for place in axes)
    for label, summary in ((TOTAL, np.sum), (_MEAN, np.mean)):
        if unplaced and any(map(label.fullmatch, labels)):
            return True
        labelled = any(map(label.search, labels))
        if labelled or (unplaced and not labels):
            places = [p for p in range(table.width) if count_values([cell_at(last, p)])]
            columns = (_numbers(cells) for cells in table.columns(*(places if unplaced else axes)))
            fits = [np.isclose(summary(each[:-1]), each[-1], rtol=1e-2) for each in columns]
            if fits and all(fits):
                return True
    return False


def _numbers(cells: Sequence[str]) -> Sequence[float]:
    decimal = decimal_mark(cells, ",")
    plain = plain_numbers(cells, decimal)
    return [parse_number(cell, decimal) or 0.0 for cell in cells] if plain is None else list(plain)


def _skip(sheet: Sheet, place: int, kind: str, inspection: Inspection) -> None:
    line, text = sheet.lines[place], sheet.text_of(place)
    inspection.skip(line, kind, text)
    inspection.doubt(f"skipped {inspection.row_name} {line} as a {kind}: {quoted(text)}")
