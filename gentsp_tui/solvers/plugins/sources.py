"""The files of a user's code, which are read and never run."""

import ast
import hashlib
import warnings
from collections.abc import Iterator
from contextlib import suppress
from functools import lru_cache
from pathlib import Path
from types import CodeType

from gentsp_tui.solvers.plugins.code import command_of, is_command


def source_of(file: Path) -> bytes:
    """Return nothing for a file that cannot be read, or for a pipe, which might never end."""
    with suppress(OSError, ValueError):
        return file.read_bytes() if file.is_file() else b""
    return b""


@lru_cache(256)
def parse_source(source: bytes) -> tuple[ast.Module, CodeType] | None:
    """Give a file's tree and its code, or None if Python would refuse it."""
    try:
        with warnings.catch_warnings(action="ignore"):
            module = ast.parse(source)
            return module, compile(module, "", "exec", dont_inherit=True)
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        return None


def fingerprint(name: str, with_imports: bool = True) -> str:
    """Digest the function's file and the modules beside it that it imports, to notice an edit.

    For an outside program, digest the files that its command names.
    """
    if is_command(name):
        folder, words = command_of(name)
        files = [folder / word for word in words]
    else:
        files = [Path(name.rpartition(":")[0])]
        for file in files if with_imports else ():  # The list grows as it is read.
            files += sorted({*_imported(file, files[0].parent)} - {*files})
    sources = b"".join(map(source_of, files))
    return hashlib.sha256(sources).hexdigest() if sources else ""


def _imported(file: Path, folder: Path) -> Iterator[Path]:
    """Give each module of the folder that the file imports, and all the modules of a package."""
    for name in _imported_names(source_of(file)):
        with suppress(OSError):
            if (module := folder / f"{name}.py").is_file():
                yield module
            yield from (folder / name).rglob("*.py")


def _imported_names(source: bytes) -> Iterator[str]:
    code = parse_source(source)
    for node in ast.walk(code[0]) if code else ():
        if isinstance(node, ast.Import):
            yield from (each.name.partition(".")[0] for each in node.names)
        elif isinstance(node, ast.ImportFrom) and node.module and not node.level:
            yield node.module.partition(".")[0]
