"""From bytes to text."""

import codecs
import re

from gentsp_tui.model.errors import InputError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_DECLARED = re.compile(rb"<\?xml[^>]{0,80}encoding=[\"']((?:iso-8859|windows|koi8)-\w+)", re.I)
_BINARY = re.compile("[\x00-\x06\x0e-\x19]")
_OTHER_FILES = {
    b"\xd0\xcf\x11\xe0": "an xls workbook, or one with a password: save it as plain xlsx or CSV",
    b"%PDF-": "a PDF document: copy its table into a spreadsheet",
    b"PAR1\x15": "a Parquet file: save it as CSV",
    b"SQLite format 3\0": "a database or GeoPackage: export it as CSV or GeoJSON",
    b"\x00\x00\x27\x0a": "a shapefile: export it as GeoJSON or CSV",
    b"MATLAB 5.0 MAT": "a MATLAB file: save its array with writematrix",
    b"\x80\x04\x95": "a Python pickle, which could run code: save its array with numpy.save",
    b"\x80\x05\x95": "a Python pickle, which could run code: save its array with numpy.save",
}


def decode(data: bytes) -> tuple[str, tuple[str, ...]]:
    """Give the text, with plain line ends, and a warning if its encoding had to be guessed."""
    for signature, what in _OTHER_FILES.items():
        if data.startswith(signature):
            raise InputError(f"this is {what}")
    warnings: tuple[str, ...] = ()
    marked = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    encoding = marked or _wide_encoding(data[:4096]) or _declared_encoding(data) or "utf-8"
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        if encoding != "utf-8":
            raise InputError(f"the {encoding} text is damaged at byte {error.start:,}") from None
        text = data.decode("cp1252", errors="replace")
        warnings = ("read as Windows-1252; if names look wrong, save the file as UTF-8",)
    text = text.rstrip("\x00\x1a").replace("\ufeff", "")
    if "\x00" in text or _BINARY.search(text, 0, 65536):
        raise InputError("this is a binary file, not text or an xlsx workbook")
    if not text or text.isspace():
        raise InputError("the file is empty")
    text = text.replace("\r\n", "\n")
    return text.replace("\r", "\n"), warnings


def _wide_encoding(head: bytes) -> str | None:
    """Recognise UTF-16 without a mark, by the zero in every other byte of its digits."""
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if max(even, odd) > max(len(head) // 4, 4 * min(even, odd)):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _declared_encoding(data: bytes) -> str | None:
    declared = _DECLARED.match(data)
    try:
        return codecs.lookup(declared[1].decode()).name if declared else None
    except LookupError:
        return None


def without_fences(text: str) -> str:
    """Take off the marks around text that was pasted from Markdown. Lines keep their numbers."""
    return re.sub(r"(?m)^```.*", "", text) if text.startswith("```") else text
