"""Writing a table as an Excel workbook. Its text stays text."""

import contextlib
import io
import tempfile
import zipfile
from collections.abc import Iterable, Iterator, Sequence
from datetime import timedelta
from itertools import chain
from typing import Any

from gentsp_tui.model.errors import InputError
from gentsp_tui.model.text import printable, quoted

MOST_ROWS = 2**20 - 1
"""A sheet holds this many rows below its header."""
_MOST_COLUMNS, _MOST_CHARACTERS = 2**14, 2**15 - 1
_END_OF_A_SHEET = b"</worksheet>"


def check_fits_a_sheet(rows: int) -> None:
    if rows > MOST_ROWS:
        raise InputError(f"a sheet holds at most {MOST_ROWS:,} rows: write .csv")


def write_xlsx(
    title: str, header: Sequence[str], rows: Iterable[Sequence[object]], credits: Sequence[str] = ()
) -> bytes:
    """The credits go into the workbook's properties, where they do not disturb reading it back."""
    import openpyxl  # It is slow to import, and most files are not workbooks.
    from openpyxl.cell import WriteOnlyCell

    if len(header) > _MOST_COLUMNS:
        raise InputError(f"a sheet holds at most {_MOST_COLUMNS:,} columns: write .csv")
    book, buffer = openpyxl.Workbook(write_only=True), io.BytesIO()
    book.properties.description = "\n".join(credits) or None
    page = book.create_sheet(title)
    page.freeze_panes = "A2"

    def cell(value: object) -> object:
        if isinstance(value, timedelta):
            timed = WriteOnlyCell(page, value / timedelta(days=1))
            timed.number_format = "[h]:mm:ss" if value.seconds % 60 else "[h]:mm"
            return timed
        if not isinstance(value, str):
            return value
        if len(value) > _MOST_CHARACTERS:  # openpyxl would cut it short without a word.
            raise InputError(
                f"a cell holds at most {_MOST_CHARACTERS:,} characters, "
                f"and {quoted(value)} has {len(value):,}: write .csv"
            )
        text = WriteOnlyCell(page, "\n".join(map(printable, value.split("\n"))))
        text.data_type = "s"  # Otherwise "=1+1" would be a formula, and "#N/A" an error.
        return text if value else None

    with _through_a_temporary_file(page):
        for row in chain([header], rows):
            page.append(list(map(cell, row)))
        book.save(buffer)
        with zipfile.ZipFile(buffer) as archive, archive.open(page.path.lstrip("/")) as sheet:
            sheet.seek(-len(_END_OF_A_SHEET), io.SEEK_END)
            if sheet.read() != _END_OF_A_SHEET:  # lxml says nothing if its last write fails.
                raise OSError("there was no room for all of it")
    return buffer.getvalue()


@contextlib.contextmanager
def _through_a_temporary_file(page: Any) -> Iterator[None]:
    """openpyxl writes each sheet to a temporary file, which it leaves open after a failure."""
    try:
        yield
    except Exception as error:
        with contextlib.suppress(Exception):
            page.close()
        with contextlib.suppress(Exception):
            page._writer.cleanup()
        # Where lxml is installed openpyxl writes through it, and lxml has an error of its own.
        if not isinstance(error, OSError) and type(error).__name__ != "SerialisationError":
            raise
        reason = getattr(error, "strerror", None) or error
        folder = tempfile.tempdir or "the temporary folder"
        raise InputError(f"it needs a temporary file in {folder}: {reason}") from None
