"""Where compiled kernels are kept: a file for each, named after all that its code depends on."""

import contextlib
import getpass
import hashlib
import os
import re
import tempfile
import time
from collections.abc import Callable
from functools import cache, cached_property
from pathlib import Path
from typing import Any

from gentsp_tui.folders import cache_folder
from gentsp_tui.kernels.compiler.arguments import Signature

_PACKAGE = Path(__file__).parents[2]
_IMPORT = re.compile(r"^from gentsp_tui\.([\w.]+) import", re.MULTILINE)
_STALE_SECONDS = 30 * 24 * 3600
_DIGEST_BYTES = 32


class Build:
    """A kernel's machine code for this system and processor.

    Its file begins with a digest of its name and contents, so that damaged code is never run.
    A full disk or a damaged file costs a compilation, not the run.
    """

    def __init__(self, function: Callable[..., Any], signature: Signature, source: str) -> None:
        self.module, self.kernel = function.__module__, function.__name__
        self._source, self._signature = source, signature

    @cached_property
    def symbol(self) -> str:
        decisive = self._source, self._signature.arguments, _tools()
        return f"{self.kernel}_{hashlib.sha256(repr(decisive).encode()).hexdigest()[:16]}"

    def path(self, suffix: str = ".o") -> Path:
        """Give the path of the build's file. Raise `OSError` if no folder can be written."""
        if (root := _root()) is None:
            raise OSError("there is no cache")
        return root / f"{self.symbol}{suffix}"

    def read(self) -> bytes | None:
        with contextlib.suppress(OSError):
            stored = self.path().read_bytes()
            if stored[:_DIGEST_BYTES] == self._digest(stored[_DIGEST_BYTES:]):
                with contextlib.suppress(OSError):
                    self.path().touch()  # It is in use, and not to be pruned.
                return stored[_DIGEST_BYTES:]
        return None

    def write(self, code: bytes) -> None:
        with contextlib.suppress(OSError):
            partial = self.path(f".{os.urandom(8).hex()}")
            try:
                partial.write_bytes(self._digest(code) + code)
                partial.replace(self.path())
            finally:
                partial.unlink(missing_ok=True)
            for other in partial.parent.glob(f"{self.kernel}_{'?' * 16}.*"):
                if time.time() - other.stat().st_mtime > _STALE_SECONDS:
                    other.unlink()

    def _digest(self, code: bytes) -> bytes:
        return hashlib.sha256(self.symbol.encode() + code).digest()


def is_empty() -> bool:
    root = _root()
    return root is None or not any(root.glob("*.o"))


def source_key(file: Path, package: Path = _PACKAGE) -> str:
    """Digest `file` and every module of `package` that it imports, directly or not."""
    # The paths are strings, since every kernel asks at its import, and `Path` is slow to compare.
    files, digests, folder = [str(file)], [], str(package)
    for path in files:
        digest, imported = _scanned(path, folder)
        digests.append(digest)
        files += [each for each in imported if each not in files]
    return hashlib.sha256(b"".join(digests)).hexdigest()[:16]


@cache
def _scanned(file: str, package: str) -> tuple[bytes, list[str]]:
    source = Path(file).read_bytes()
    modules = dict.fromkeys(_IMPORT.findall(source.decode()))
    imported = [f"{package}/{module.replace('.', '/')}.py" for module in modules]
    return hashlib.sha256(source).digest(), list(filter(os.path.exists, imported))


@cache
def _tools() -> tuple[object, ...]:
    """Identify the compiler and the machine.

    Each version of numba has its own version of llvmlite, which is much quicker to import.
    """
    import llvmlite

    from gentsp_tui.kernels.compiler.machine_code import processor, system

    compiler = source_key(Path(__file__).with_name("compiling.py"))
    checked = os.environ.get("NUMBA_BOUNDSCHECK", "0")
    return compiler, llvmlite.__version__, system(), processor(), checked


@cache
def _root() -> Path | None:
    """Choose `NUMBA_CACHE_DIR` or the user's cache; or a temporary folder, if that is read-only."""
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
