"""Reading the cells of an Excel workbook."""

import io
import re
import warnings
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime, time, timedelta
from typing import Any, TypeAlias

from gentsp_tui.formats.errors import LineError
from gentsp_tui.formats.files.unpacking import opened_zip
from gentsp_tui.formats.problems.inspection import Inspection
from gentsp_tui.formats.problems.options import ReadOptions
from gentsp_tui.formats.tables.choice import read_sheet
from gentsp_tui.formats.tables.columns.column_names import names_coordinates, names_ends
from gentsp_tui.formats.tables.sheet import HEAD_ROWS, MAX_ROWS, Sheet, cell_at, filled
from gentsp_tui.formats.text.cells import count_values, is_value
from gentsp_tui.formats.xlsx.scanning import Hidden, as_transitional, check_sizes, scan_sheet
from gentsp_tui.model.errors import InputError
from gentsp_tui.model.problem import Problem
from gentsp_tui.model.text import format_time
from gentsp_tui.model.validation.size_limits import MAX_CITIES

MAX_CELLS = 50_000_000
_CELLS_FOR_A_BYTE = 8
"""Empty cells take no room in the file, so a tiny one could hold the most."""
_MERGED = "(merged)"
_SUMMARY = re.compile(r"=(?:SUM|SUBTOTAL|AVERAGE|COUNTA?)\(\w+:")
_WHOLE_ROW = -1

Flaws: TypeAlias = dict[tuple[int, int], str]
"""The reason why a cell's value is not known, by the cell's line and column."""


def read_workbook(data: bytes, options: ReadOptions, inspection: Inspection) -> Problem:
    sheet, flaws = workbook_sheet(data, options.sheet, inspection)
    for cell in [cell for cell in flaws if cell[1] == _WHOLE_ROW]:
        inspection.skip(cell[0], "totals", "formulas without stored values")
        inspection.doubt(flaws.pop(cell))
    try:
        problem = read_sheet(sheet, options, inspection)
    except InputError as error:
        line = getattr(error, "line", None)
        named = any(mark in str(error) for mark in ("is '=", _MERGED))
        on_the_line = [cell for cell in sorted(flaws) if cell[0] == line]
        if (on_the_line and named) or (flaws and not inspection.form):
            cell = _at_fault(on_the_line or sorted(flaws), inspection)
            raise LineError(cell[0], flaws[cell]) from None
        raise
    labels = {p for p, each in enumerate(inspection.columns) if each.role in ("name", "label")}
    ends = {p for p, each in enumerate(inspection.columns) if each.role in ("from", "to")}
    for (line, column), flaw in sorted(flaws.items()):
        if column in ends and line >= inspection.rows[0].line:
            raise LineError(line, flaw)
        if column in labels or line < inspection.rows[0].line:
            inspection.doubt(flaw)
            break
    return problem


def _at_fault(cells: list[tuple[int, int]], inspection: Inspection) -> tuple[int, int]:
    used = {
        p for p, each in enumerate(inspection.columns) if each.role not in ("", "name", "label")
    }
    return next((cell for cell in cells if cell[1] in used), cells[0])


def workbook_sheet(data: bytes, wanted: str | None, inspection: Inspection) -> tuple[Sheet, Flaws]:
    """Choose a sheet: by default a visible one with a known header or numbers, the active first."""
    import openpyxl  # It is slow to import, and most files are not workbooks.

    inspection.file_type = "xlsx workbook"
    budget = min(MAX_CELLS, _CELLS_FOR_A_BYTE * max(len(data), 2**20))
    with opened_zip(data) as archive:
        check_sizes(archive)
        data = as_transitional(archive) or data
    with opened_zip(data) as archive, _as_refusal():
        members = [name for name in archive.namelist() if name.startswith("xl/worksheets/")]
        hidden = {name: scan_sheet(archive, name) for name in members if name.endswith(".xml")}
        book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
        pages = {page.title: page for page in book.worksheets}

        def cells(title: str, rows: int | None) -> tuple[Sheet, Flaws]:
            own = hidden.get(pages[title]._worksheet_path, Hidden({}, []))  # type: ignore[attr-defined]
            return _cells(pages[title], own, rows, budget)

        heads = {title: head for title in pages if (head := cells(title, HEAD_ROWS)[0].rows)}
        shown = [title for title in heads if pages[title].sheet_state == "visible" or wanted]
        if not shown:
            raise InputError("the workbook is empty")
        heads = {t: head for t, head in heads.items() if t in shown or any(_promise(head))}
        usual = max(shown, key=lambda title: (_promise(heads[title]), pages[title] is book.active))
        return cells(inspection.choose_sheet(list(heads), wanted, usual), None)


def sheet_names(data: bytes) -> list[str]:
    import openpyxl

    with opened_zip(data) as archive, _as_refusal():
        check_sizes(archive)
        book = io.BytesIO(as_transitional(archive) or data)
        return openpyxl.load_workbook(book, read_only=True).sheetnames


def _promise(rows: Any) -> tuple[bool, bool]:
    rows = [row[:200] for row in rows]
    return any(map(names_coordinates, rows)), any(map(names_ends, rows)) or sum(
        map(count_values, rows)
    ) > 3


@contextmanager
def _as_refusal() -> Iterator[None]:
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    except (InputError, MemoryError):
        raise
    except Exception as error:  # openpyxl lets through whatever zipfile and the XML parser raise.
        raise InputError(f"this is not a readable xlsx workbook ({error})") from None


def _cells(page: Any, hidden: Hidden, wanted: int | None, budget: int) -> tuple[Sheet, Flaws]:
    from openpyxl.utils import coordinate_to_tuple, get_column_letter, range_boundaries

    if "?" in hidden.formulas:
        raise InputError("a formula has no stored value: save the workbook from a spreadsheet")
    formulas, spans = defaultdict(list), defaultdict(list)
    for cell, formula in hidden.formulas.items():
        line, column = coordinate_to_tuple(cell)
        formulas[line].append((column - 1, formula))
    for span in hidden.merged:
        left, top, right, bottom = map(int, filter(None, range_boundaries(span)))
        spans[top].append((left - 1, right, bottom))
    page.reset_dimensions()  # The stated size is often wrong, and would cut rows off.
    rows, lines, flaws = list[list[str]](), list[int](), Flaws()
    covering: list[tuple[range, int, str]] = []
    for line, values in enumerate(page.iter_rows(values_only=True), 1):
        budget -= len(values) + sum(len(columns) for columns, _, _ in covering)
        if line > MAX_ROWS or budget < 0:
            raise InputError(f"the sheet is over the limit of {MAX_CITIES:,} rows, or of cells")
        row = ["" if value is None else _text(value) for value in values]
        for column, formula in formulas.get(line, ()):
            _put(row, column, formula)
            flaws[line, column] = (
                f"the formula in cell {get_column_letter(column + 1)}{line} has no stored value: "
                "open the workbook in a spreadsheet, and save it"
            )
        covering = [each for each in covering if each[1] >= line]
        covering += [(range(a, b), last, cell_at(row, a)) for a, b, last in spans.get(line, ())]
        if line in formulas and all(_SUMMARY.match(cell) for cell in row if cell):
            flaws = {cell: flaw for cell, flaw in flaws.items() if cell[0] != line}
            flaws[line, _WHOLE_ROW] = f"skipped line {line}, which holds only totals"
            continue
        if not filled(row):
            continue
        for columns, _, text in covering:
            for column in (each for each in columns if not cell_at(row, each)):
                if is_value(text):
                    _put(row, column, _MERGED)
                    cell = f"{get_column_letter(column + 1)}{line}"
                    flaws[line, column] = f"cell {cell} is merged with another: give each its value"
                elif column == columns[0]:  # This label stands for several rows.
                    _put(row, column, text)
        rows.append(row)
        lines.append(line)
        if len(rows) == wanted:
            break
    return Sheet(rows, lines, "workbook"), flaws


def _put(row: list[str], column: int, text: str) -> None:
    row += [""] * (column + 1 - len(row))
    row[column] = text


def _text(value: object) -> str:
    if isinstance(value, timedelta):
        return format_time(value.total_seconds(), to_the_second=True)
    if isinstance(value, datetime) and value.time() == time():
        return value.date().isoformat()
    return str(value)
