"""Opening a file of many problems, whose type is told by its content."""

import gzip
import hashlib
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from itertools import islice, starmap
from pathlib import Path

from gentsp_tui.formats.batches.arrays import ArrayBatch
from gentsp_tui.formats.batches.entry import Entry
from gentsp_tui.formats.batches.lines import read_line
from gentsp_tui.formats.errors import naming
from gentsp_tui.formats.files.source import naming_faults
from gentsp_tui.formats.files.unpacking import GZIP, ZIP
from gentsp_tui.formats.problems.signatures import PICKLED, is_npy, is_pickle
from gentsp_tui.model.errors import InputError

_LONGEST_LINE = 2**28
_LOOKED_AT, _FEWEST_CITIES = 20, 3


class Batch:
    """Its entries can be gone through any number of times."""

    def __init__(self, path: Path, warn: Callable[[str], None]) -> None:
        self.path = path
        with self._reading():
            if path.exists() and not (path.is_file() or path.is_dir()):
                raise InputError("a batch is read more than once, so it has to be a regular file")
            with path.open("rb") as file:
                self._head = file.read(16)
                file.seek(0)
                self.digest = hashlib.file_digest(file, "sha256").hexdigest()
            if is_pickle(self._head) or path.suffix in (".pkl", ".pickle", ".pt"):
                raise InputError(PICKLED)
            is_archive = self._head.startswith(ZIP)
            is_binary = is_archive or is_npy(self._head)
            self._arrays = ArrayBatch(path, is_archive, warn) if is_binary else None
            self.count = self._arrays.count if self._arrays else sum(1 for _ in self._lines())
            if not self.count:
                raise InputError("there is no problem in it")
            if not self._arrays:
                self._check_the_first_lines()

    def entries(self) -> Iterator[Entry]:
        with self._reading():
            yield from self._arrays.entries() if self._arrays else starmap(read_line, self._lines())

    def _lines(self) -> Iterator[tuple[int, str]]:
        opened = gzip.open if self._head.startswith(GZIP) else open
        with opened(self.path, "rt", encoding="utf-8-sig", errors="replace") as file:
            for number, line in enumerate(iter(lambda: file.readline(_LONGEST_LINE), ""), 1):
                if len(line) == _LONGEST_LINE:
                    raise InputError(f"line {number:,} is too long")
                if not line.isspace():
                    yield number, line

    def _check_the_first_lines(self) -> None:
        """A table with a row for each city would be taken for problems of one or two cities."""
        first = list(starmap(read_line, islice(self._lines(), _LOOKED_AT)))
        if not any(
            len(each.cities) >= _FEWEST_CITIES or each.demands is not None for each in first
        ):
            fault = f"on line {first[0].line:,}, {first[0].fault}; " if first[0].fault else ""
            raise InputError(
                f"this is no batch, with a whole problem on each line: {fault}for one problem, "
                "use `gentsp solve`"
            )

    @contextmanager
    def _reading(self) -> Iterator[None]:
        with naming(str(self.path)), naming_faults():
            try:
                yield
            except (
                zipfile.BadZipFile,
                gzip.BadGzipFile,
                zlib.error,
                EOFError,
                RuntimeError,
            ) as error:
                raise InputError(f"it cannot be unpacked: {error}") from None
