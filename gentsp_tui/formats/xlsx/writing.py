"""Writing a table as an Excel workbook. Its text stays text."""

import io
from collections.abc import Iterable, Sequence
from datetime import timedelta

from gentsp_tui.model.errors import InputError
from gentsp_tui.model.text import printable

MOST_ROWS = 2**20 - 1
"""Below the header."""


def check_fits_a_sheet(rows: int) -> None:
    if rows > MOST_ROWS:
        raise InputError(f"a sheet holds at most {MOST_ROWS:,} rows: write .csv")


def write_xlsx(title: str, header: Sequence[str], rows: Iterable[Sequence[object]]) -> bytes:
    import openpyxl  # Slow to import, and most files are not workbooks.
    from openpyxl.cell import WriteOnlyCell

    book = openpyxl.Workbook(write_only=True)
    page = book.create_sheet(title)
    page.freeze_panes = "A2"

    def cell(value: object) -> object:
        if isinstance(value, timedelta):
            timed = WriteOnlyCell(page, value / timedelta(days=1))
            timed.number_format = "[h]:mm:ss" if value.seconds % 60 else "[h]:mm"
            return timed
        if not isinstance(value, str):
            return value
        text = WriteOnlyCell(page, "\n".join(map(printable, value.split("\n"))))
        text.data_type = "s"  # Or else "=1+1" would be a formula, and "#N/A" an error.
        return text if value else None

    page.append(list(map(cell, header)))
    for row in rows:
        page.append(list(map(cell, row)))
    buffer = io.BytesIO()
    book.save(buffer)
    return buffer.getvalue()
