"""gzip and zip. A small archive can hold a huge file, so each is measured before it is kept."""

import gzip
import io
import re
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from gentsp_tui.formats.files.source import CHUNK, check_bytes
from gentsp_tui.model.errors import InputError
from gentsp_tui.model.text import listed

ZIP, GZIP = b"PK\x03\x04", b"\x1f\x8b"
_DATA = re.compile(r"\.(?:[ct]sv|gpx|(?:geo)?json|xlsx|tsp)$", re.IGNORECASE)
_MOST_EXPANSION = 64
"""Real tables shrink by ten times or so. This keeps a file of 1 MiB under 1 GB of memory."""


def unpacked(data: bytes, warn: Callable[[str], None] = lambda _: None) -> bytes:
    """Unpack gzip, KMZ or a zip of one file. Leave a workbook, or anything else, as it is."""
    packed_size = len(data)
    if data.startswith(GZIP):
        data = _from_gzip(data)
    if not data.startswith(ZIP):
        return data
    with opened_zip(data) as archive:
        members = [each for each in archive.infolist() if _is_content(each)]
        check_expansion(sum(each.file_size for each in members), packed_size)
        names = [each.filename for each in members]
        if "[Content_Types].xml" in names or "xl/workbook.xml" in names:
            return data
        if "content.xml" in names:
            raise InputError("this is an OpenDocument file: save it as xlsx or CSV")
        if len(names) > 1 and all(name.endswith(".npy") for name in names):
            raise InputError(
                f"this .npz file holds {listed([name[:-4] for name in names])}: for a batch of "
                "problems use `gentsp batch`, and save one problem by itself"
            )
        maps = [each for each in members if each.filename.lower().endswith(".kml")]
        if len(maps or members) != 1:
            held = listed([each.filename for each in maps or members] or ["nothing"])
            raise InputError(f"this zip archive is no xlsx workbook, and holds {held}: unpack it")
        if others := [name for name in names if maps and _DATA.search(name)]:
            warn(f"read the map in this archive and left out {listed(others)}: unpack it for those")
        return archive.read((maps or members)[0])


def is_workbook(data: bytes) -> bool:
    """Tell whether what `unpacked` gave is a workbook."""
    return data.startswith(ZIP)


def check_expansion(
    size: int, packed_size: int, times: int = _MOST_EXPANSION, least_packed: int = 2**20
) -> None:
    check_bytes(size)
    if size > (limit := times * max(packed_size, least_packed)):
        raise InputError(
            f"unpacked, it is larger than the limit of {limit / 2**20:,.0f} MiB for so small an "
            "archive: if it does hold a problem, give that as a plain file"
        )


@contextmanager
def opened_zip(data: bytes) -> Iterator[zipfile.ZipFile]:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            yield archive
    except InputError:
        raise
    except (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError) as error:
        raise InputError(f"this xlsx, KMZ or zip file cannot be unpacked: {error}") from None


def _is_content(member: zipfile.ZipInfo) -> bool:
    return not member.is_dir() and not member.filename.startswith("__MACOSX/")


def _from_gzip(data: bytes) -> bytes:
    try:
        with gzip.open(io.BytesIO(data)) as file:
            while file.read(CHUNK):
                check_expansion(file.tell(), len(data))
        return gzip.decompress(data)
    except (OSError, EOFError, zlib.error) as error:
        raise InputError(f"the gzip data is damaged: {error}") from None
