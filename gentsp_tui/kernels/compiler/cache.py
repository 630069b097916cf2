"""Where compiled kernels are kept.

numba checks only the file of the function that it loads, and would miss an edit to a callee in
another file. So each module gets a folder named after its source and that of all it imports.
"""

import contextlib
import getpass
import hashlib
import os
import pickle
import re
import shutil
import sys
import tempfile
import time
from functools import cache
from pathlib import Path
from typing import Any

import numba
from numba.core import serialize
from numba.core.caching import FunctionCache

from gentsp_tui.folders import cache_folder

_PACKAGE = Path(__file__).parents[2]
_IMPORT = re.compile(r"^from gentsp_tui\.([\w.]+) import", re.MULTILINE)
_STALE_SECONDS = 30 * 24 * 3600
_DIGEST_BYTES = 32


class _CheckedFiles:
    """A file for each build of a kernel, which begins with a digest of its name and contents.

    numba's own files have no checksum, so damaged machine code would be run. They also share one
    index, which two machines that write at once can leave pointing at the other's build.
    """

    def __init__(self, folder: Path, kernel: str) -> None:
        self._folder, self._kernel = folder, kernel

    def load(self, key: Any) -> Any:
        path = self._path(key)
        stored = path.read_bytes()
        digest, contents = stored[:_DIGEST_BYTES], stored[_DIGEST_BYTES:]
        return pickle.loads(contents) if digest == _digest(path, contents) else None

    def save(self, key: Any, build: Any) -> None:
        path, contents = self._path(key), serialize.dumps(build)
        partial = path.with_suffix(f".{os.urandom(8).hex()}")
        try:
            partial.write_bytes(_digest(path, contents) + contents)
            partial.replace(path)
        finally:
            partial.unlink(missing_ok=True)

    def _path(self, key: Any) -> Path:
        """numba's key holds the arguments' types, and the processor with its features."""
        tools = numba.__version__, sys.implementation.cache_tag, numba.config.BOUNDSCHECK
        build = hashlib.sha256(repr((key, tools)).encode()).hexdigest()[:16]
        return self._folder / f"{self._kernel}-{build}.nbc"


def _digest(path: Path, contents: bytes) -> bytes:
    return hashlib.sha256(path.name.encode() + contents).digest()


class _ForgivingCache(FunctionCache):  # type: ignore[misc]
    """A full disk or a damaged file costs a compilation, not the run."""

    def __init__(self, function: Any) -> None:
        super().__init__(function)
        self._cache_file = _CheckedFiles(Path(self.cache_path), function.__name__)

    def load_overload(self, signature: Any, context: Any) -> Any:
        try:
            # numba's own method first imports all that a compiler needs, which takes a second.
            return self._load_overload(signature, context)
        except Exception:
            return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        with contextlib.suppress(OSError):
            super().save_overload(signature, compiled)


def enable_cache(dispatcher: Any) -> None:
    """Keep the compiled code of `dispatcher` on disk, if any folder can be written."""
    folder = _module_folder(Path(dispatcher.py_func.__code__.co_filename))
    if folder is None:
        return
    theirs, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(folder)
    try:
        dispatcher._cache = _ForgivingCache(dispatcher.py_func)
    finally:
        numba.config.CACHE_DIR = theirs


def source_key(file: Path, package: Path = _PACKAGE) -> str:
    """A digest of `file` and of every module of `package` that it imports, directly or not."""
    digest = hashlib.sha256()
    files = [file]
    for path in files:
        source = path.read_text(encoding="utf-8")
        digest.update(source.encode())
        for module in _IMPORT.findall(source):
            imported = package / f"{module.replace('.', '/')}.py"
            if imported not in files and imported.exists():
                files.append(imported)
    return digest.hexdigest()[:16]


@cache
def _module_folder(file: Path) -> Path | None:
    root = _root()
    if root is None or not file.is_file():
        return None
    folder = root / f"{file.stem}-{source_key(file)}"
    with contextlib.suppress(OSError):
        if not folder.exists():
            _prune(root, file.stem)
        folder.mkdir(exist_ok=True)
        folder.touch()
        return folder
    return None


def _prune(root: Path, stem: str) -> None:
    for folder in root.glob(f"{stem}-*"):
        if time.time() - folder.stat().st_mtime > _STALE_SECONDS:
            shutil.rmtree(folder, ignore_errors=True)


@cache
def _root() -> Path | None:
    """The first that can be written of `NUMBA_CACHE_DIR`, the user's cache and a temporary one."""
    chosen = os.environ.get("NUMBA_CACHE_DIR")
    preferred = Path(chosen, "gentsp") if chosen else cache_folder() / "kernels"
    with contextlib.suppress(OSError):
        preferred.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=preferred).close()
        return preferred
    with contextlib.suppress(OSError, KeyError):
        fallback = Path(tempfile.gettempdir(), f"gentsp-kernels-{getpass.getuser()}")
        fallback.mkdir(mode=0o700, exist_ok=True)
        status = fallback.lstat()
        # The cache holds code to run, so nobody else may be able to write there.
        if not hasattr(os, "getuid") or (
            status.st_uid == os.getuid() and not status.st_mode & 0o77
        ):
            return fallback
    return None
