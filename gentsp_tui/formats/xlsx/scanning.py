"""A pass over a workbook's raw XML, for what openpyxl would hide or could not bear.

It gives no sign of a formula without a stored value, or of a merged cell, and builds each row whole
however long it is.
"""

import io
import re
import zipfile
from collections.abc import Iterator
from html import unescape
from typing import NamedTuple

from gentsp_tui.formats.files.source import CHUNK
from gentsp_tui.formats.files.unpacking import check_expansion
from gentsp_tui.formats.tables.sheet import MAX_COLUMNS, MAX_ROWS
from gentsp_tui.model.errors import InputError
from gentsp_tui.model.validation.size_limits import MAX_CITIES

_MOST_EXPANSION, _LEAST_PACKED = 50, 2**17
_MOST_TAGS_IN_A_ROW = 10 * MAX_COLUMNS
_ROW = re.compile(rb"<(?:\w+:)?row[\s>/]")
_HAS_FORMULA = re.compile(rb"<(?:\w+:)?f[\s>/]")
_FORMULA = re.compile(
    rb"<(?:\w+:)?c(\s[^<>]*)>\s*<(?:\w+:)?f\b[^<>]*?(?:/>|>([^<]*)<[^<>]*>)"
    rb"\s*(?:<(?:\w+:)?v\b[^<>/]*>([^<]*))?"
)
_REFERENCE = re.compile(rb"\br=[\"']([A-Z]{1,3}\d{1,7})")
_MERGED = re.compile(rb"mergeCell ref=[\"']([A-Z]{1,3}\d{1,7}:[A-Z]{1,3}\d{1,7})")
_STRICT = {
    b"http://purl.oclc.org/ooxml/spreadsheetml/main": (
        b"http://schemas.openxmlformats.org/spreadsheetml/2006/main"
    ),
    b"http://purl.oclc.org/ooxml/officeDocument/relationships": (
        b"http://schemas.openxmlformats.org/officeDocument/2006/relationships"
    ),
}


class Hidden(NamedTuple):
    formulas: dict[str, str]
    """The formulas that have no stored value, by their cell."""
    merged: list[str]
    """The merged ranges, such as A1:B2."""


def check_sizes(archive: zipfile.ZipFile) -> None:
    for member in archive.infolist():
        check_expansion(member.file_size, member.compress_size, _MOST_EXPANSION, _LEAST_PACKED)


def as_transitional(archive: zipfile.ZipFile) -> bytes | None:
    """Rewrite Strict Open XML under the namespaces that openpyxl knows; give None for others."""
    if next(iter(_STRICT)) not in _workbook_xml(archive):
        return None
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as copy:
        for name in archive.namelist():
            contents = archive.read(name)
            for strict, usual in _STRICT.items():
                contents = contents.replace(strict, usual)
            copy.writestr(name, contents)
    return buffer.getvalue()


def scan_sheet(archive: zipfile.ZipFile, member: str) -> Hidden:
    """Find merged cells, and formulas that store nothing, or 0 and a request to calculate."""
    hidden, zeros, calculated = Hidden({}, []), {}, False
    for rows in _whole_rows(archive, member):
        hidden.merged.extend(span.decode() for span in _MERGED.findall(rows))
        for attributes, formula, value in (
            _FORMULA.findall(rows) if _HAS_FORMULA.search(rows) else ()
        ):
            reference = _REFERENCE.search(attributes)
            cell = reference[1].decode() if reference else "?"
            text = "=" + unescape(formula[:80].decode(errors="replace"))
            if not value and b'"str"' not in attributes:
                hidden.formulas[cell] = text
            elif value == b"0" and not calculated:
                zeros[cell] = text
            else:
                calculated = True
    if not calculated and b'fullCalcOnLoad="1"' in _workbook_xml(archive):
        hidden.formulas.update(zeros)
    return hidden


def _workbook_xml(archive: zipfile.ZipFile) -> bytes:
    return archive.read("xl/workbook.xml") if "xl/workbook.xml" in archive.namelist() else b""


def _whole_rows(archive: zipfile.ZipFile, member: str) -> Iterator[bytes]:
    """Give the sheet in pieces that end where a row begins."""
    rest, count = b"", 0
    with archive.open(member) as file:
        while chunk := file.read(CHUNK):
            *rows, last = _ROW.split(text := rest + chunk)
            count += len(rows)
            if count > MAX_ROWS:
                raise InputError(f"the sheet has more rows than the limit of {MAX_CITIES:,}")
            longest = max([*rows, last.partition(b"sheetData>")[0]], key=len)
            if longest.count(b"<") > _MOST_TAGS_IN_A_ROW:
                raise InputError(f"a row has more cells than the limit of {MAX_COLUMNS:,}")
            yield text[: len(text) - len(last)]
            rest = last
    yield rest
