"""Writing files so that a reader sees the old contents or the new, never a part."""

import contextlib
import os
import secrets
import shutil
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import BinaryIO

from gentsp_tui.model.errors import InputError
from gentsp_tui.model.text import printable


@contextlib.contextmanager
def replacing(path: Path) -> Iterator[BinaryIO]:
    """A file that takes the place of `path` once the block has written it. Raises `OSError`."""
    target = Path(os.path.realpath(path))
    partial = _partial(target)
    try:
        with partial.open("xb") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        with contextlib.suppress(FileNotFoundError):
            shutil.copymode(target, partial)
        partial.replace(target)
    finally:
        partial.unlink(missing_ok=True)


def write_file(path: Path, contents: str | bytes) -> None:
    """Write a user's file, or raise `InputError` to say why not."""
    with _refusing(path), replacing(path) as file:
        file.write(contents.encode(errors="replace") if isinstance(contents, str) else contents)


def check_writable(path: Path, inputs: Iterable[Path | None] = ()) -> None:
    """Refuse, before any work is done, a target that cannot be written or that is an input."""
    with _refusing(path):
        if path.exists():
            if any(each and each.exists() and path.samefile(each) for each in inputs):
                raise OSError(0, "it is an input of this run")
            if not path.is_file():
                raise OSError(0, "it is a folder" if path.is_dir() else "it is not a regular file")
            if not os.access(path, os.W_OK):
                raise OSError(0, "it is read-only")
        trial = _partial(Path(os.path.realpath(path)))
        trial.touch(exist_ok=False)
        trial.unlink()


def _partial(target: Path) -> Path:
    return target.with_name(f".{target.name[:40]}.{secrets.token_hex(4)}.partial")


@contextlib.contextmanager
def _refusing(path: Path) -> Iterator[None]:
    try:
        yield
    except FileNotFoundError:
        raise InputError(printable(f"cannot write {path}: its folder does not exist")) from None
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or error
        raise InputError(printable(f"cannot write {path}: {reason}")) from None
