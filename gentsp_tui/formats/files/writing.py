"""Writing files so that a reader sees the old contents or the new, never a part."""

import contextlib
import os
import secrets
import shutil
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import BinaryIO

from gentsp_tui.model.errors import InputError
from gentsp_tui.model.text import printable


@contextlib.contextmanager
def replacing(path: Path) -> Iterator[BinaryIO]:
    """Open a file that replaces `path` once the block has written it. It may raise `OSError`."""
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


def write_file(path: Path, contents: str | bytes | Callable[[], str | bytes]) -> None:
    """Write a user's file, or raise an `InputError` that names it and says why not.

    Pass a function that makes the contents, if making them can fail too.
    """
    with naming_failures(path):
        made = contents() if callable(contents) else contents
        with replacing(path) as file:
            file.write(made.encode(errors="replace") if isinstance(made, str) else made)


def check_writable(path: Path, inputs: Iterable[Path | None] = ()) -> None:
    """Refuse, before any work is done, a target that cannot be written or that is an input."""
    with naming_failures(path):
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
def naming_failures(path: Path) -> Iterator[None]:
    """Turn a failure to make or to write a file's contents into an `InputError` that names it."""
    try:
        yield
    except FileNotFoundError:
        raise InputError(printable(f"cannot write {path}: its folder does not exist")) from None
    except MemoryError:
        raise InputError(printable(f"cannot write {path}: out of memory")) from None
    except (OSError, ValueError, OverflowError) as error:
        reason = getattr(error, "strerror", None) or error
        raise InputError(printable(f"cannot write {path}: {reason}")) from None
