"""From a path to text: the one place that opens, unpacks and decodes."""

import codecs
import gzip
import io
import re
import sys
import zlib
from pathlib import Path
from typing import BinaryIO

from gentsp_tui.model.errors import InputError

MAX_BYTES = 2**30
"""After unpacking. The largest matrix allowed fits, at ten characters a cell."""

_CHUNK = 2**22
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_BINARY = re.compile("[\x00-\x06\x0e-\x19]")


def read_bytes(path: Path | None) -> bytes:
    """The contents of a file, or of standard input for None, unpacked if they are gzip."""
    try:
        if path is None:
            if sys.stdin is None:
                raise InputError("it is closed")
            data = _read_all(sys.stdin.buffer)
        else:
            check_bytes(path.stat().st_size)
            with path.open("rb") as file:
                data = _read_all(file)
    except IsADirectoryError:
        raise InputError("this is a folder, not a file") from None
    except FileNotFoundError:
        raise InputError("there is no such file") from None
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror or error}") from None
    return _unpacked(data) if data.startswith(b"\x1f\x8b") else data


def check_bytes(count: int) -> None:
    if count > MAX_BYTES:
        raise InputError(f"the contents are larger than the limit of {MAX_BYTES / 2**30:g} GiB")


def _read_all(file: BinaryIO) -> bytes:
    data = io.BytesIO()
    while chunk := file.read(_CHUNK):
        check_bytes(data.tell() + len(chunk))
        data.write(chunk)
    return data.getvalue()


def _unpacked(data: bytes) -> bytes:
    """Measured first, without keeping anything, since a small archive can hold a huge file."""
    try:
        with gzip.open(io.BytesIO(data)) as file:
            while file.read(_CHUNK):
                check_bytes(file.tell())
        return gzip.decompress(data)
    except (OSError, EOFError, zlib.error) as error:
        raise InputError(f"the gzip data is damaged: {error}") from None


def decode(data: bytes) -> tuple[str, tuple[str, ...]]:
    """The text, with plain line ends, and a warning if its encoding had to be guessed."""
    warnings: tuple[str, ...] = ()
    marked = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    encoding = marked or _wide_encoding(data[:4096]) or "utf-8"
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
    return text.replace("\r\n", "\n").replace("\r", "\n"), warnings


def _wide_encoding(head: bytes) -> str | None:
    """UTF-16 without a mark shows by the zero in every other byte of its digits."""
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if max(even, odd) > max(len(head) // 4, 4 * min(even, odd)):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None
