"""From a path to its bytes."""

import io
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from gentsp_tui.model.errors import InputError

MAX_BYTES = 2**30
"""The most bytes after unpacking. The largest matrix fits, at ten characters a cell."""

CHUNK = 2**22


def read_bytes(path: Path | None) -> bytes:
    """Read the contents of a file, or of standard input for None."""
    with naming_faults():
        if path is None:
            if sys.stdin is None:
                raise InputError("it is closed")
            return _read_all(sys.stdin.buffer)
        check_bytes(path.stat().st_size)
        with path.open("rb") as file:
            return _read_all(file)


@contextmanager
def naming_faults() -> Iterator[None]:
    """Turn a failure to read a file into an `InputError`."""
    try:
        yield
    except IsADirectoryError:
        raise InputError("this is a folder, not a file") from None
    except FileNotFoundError:
        raise InputError("there is no such file") from None
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror or error}") from None


def check_bytes(count: int) -> None:
    if count > MAX_BYTES:
        raise InputError(f"the contents are larger than the limit of {MAX_BYTES / 2**30:g} GiB")


def _read_all(file: BinaryIO) -> bytes:
    data = io.BytesIO()
    while chunk := file.read(CHUNK):
        check_bytes(data.tell() + len(chunk))
        data.write(chunk)
    return data.getvalue()
