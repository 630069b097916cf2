"""Reading the cells of an Excel workbook."""

import io
import warnings
import zipfile
from dataclasses import replace
from datetime import datetime, time
from typing import Any

from gentsp_tui.formats.errors import quoted
from gentsp_tui.formats.files.source import check_bytes
from gentsp_tui.formats.tables.columns import is_header
from gentsp_tui.formats.tables.sheet import HEAD_ROWS, MAX_ROWS, Sheet
from gentsp_tui.model.errors import InputError
from gentsp_tui.model.limits import MAX_CITIES

MAX_CELLS = 50_000_000


def is_workbook(data: bytes) -> bool:
    return data.startswith(b"PK\x03\x04")


def read_workbook(data: bytes) -> Sheet:
    """A visible sheet with a header of coordinates, or else with anything: the active, or first."""
    import openpyxl  # Slow to import, and most files are not workbooks.

    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            check_bytes(sum(member.file_size for member in archive.infolist()))
        with warnings.catch_warnings(action="ignore"):
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            visible = [page for page in book.worksheets if page.sheet_state == "visible"]
            visible.sort(key=lambda page: page is not book.active)
            heads = [(page, head) for page in visible if (head := _cells(page, HEAD_ROWS).rows)]
            if not heads:
                raise InputError("the workbook is empty")
            page = next((p for p, head in heads if any(map(is_header, head))), heads[0][0])
            sheet = _cells(page, None)
    except InputError:
        raise
    except Exception as error:  # openpyxl lets through whatever zipfile and the XML parser raise.
        raise InputError(f"this is not a readable xlsx workbook ({error})") from None
    note = f"read the sheet {quoted(page.title)}; for another, save the workbook with that in front"
    return replace(sheet, warnings=(note,) * (len(heads) > 1))


def _cells(page: Any, wanted: int | None) -> Sheet:
    page.reset_dimensions()  # The stated size is often wrong, and would cut rows off.
    rows: list[list[str]] = []
    lines, cells = [], 0
    for line, values in enumerate(page.iter_rows(values_only=True), 1):
        cells += len(values)
        if line > MAX_ROWS or cells > MAX_CELLS:
            raise InputError(
                f"the sheet is over the limit of {MAX_CITIES:,} rows or {MAX_CELLS:,} cells"
            )
        row = [_text(value) for value in values]
        if "".join(row).strip():
            rows.append(row)
            lines.append(line)
            if len(rows) == wanted:
                break
    return Sheet(rows, lines)


def _text(value: object) -> str:
    if isinstance(value, datetime) and value.time() == time():
        return value.date().isoformat()
    return "" if value is None else str(value)
