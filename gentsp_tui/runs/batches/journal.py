"""The labels that a batch has so far, in a file from which an interrupted run goes on.

Its first line says what is being run, and each other line has the next problem's label, in JSON.
"""

import json
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import IO

from gentsp_tui.formats.batches.entry import Label
from gentsp_tui.formats.files.writing import naming_failures
from gentsp_tui.model.errors import InputError
from gentsp_tui.runs.store.locking import try_lock

_FORMAT = 1


class Journal:
    def __init__(self, path: Path, file: IO[bytes], task: Mapping[str, object]) -> None:
        """A line that was cut short is dropped, with all that follows it."""
        self.path, self._file, self.count = path, file, 0
        heading = json.dumps({"gentsp_batch": _FORMAT, **task}, sort_keys=True).encode() + b"\n"
        file.seek(0)
        first = file.readline()
        if not heading.startswith(first):
            raise InputError(
                f"{path} is from a run with another file or other options: give the same to go on, "
                "or delete it"
            )
        end = len(first) if first == heading else 0
        for line in file:
            if not line.endswith(b"\n") or _label_of(line) is None:
                break
            end, self.count = end + len(line), self.count + 1
        file.truncate(end)
        self._write(b"" if end else heading)

    def add(self, labels: Iterable[Label]) -> None:
        lines = [json.dumps(label) + "\n" for label in labels]
        self._write("".join(lines).encode())
        self.count += len(lines)

    def labels(self) -> Iterator[Label]:
        with self.path.open("rb") as file:
            file.readline()
            yield from filter(None, map(_label_of, file))

    def _write(self, data: bytes) -> None:
        with naming_failures(self.path):
            self._file.write(data)
            self._file.flush()


@contextmanager
def journal_of(output: Path, task: Mapping[str, object]) -> Iterator[Journal]:
    """Open the journal beside an output, for this process alone."""
    path = output.with_name(f"{output.name}.progress")
    with naming_failures(path):
        file = path.open("a+b")
    with file:
        if not try_lock(file):
            raise InputError(f"another batch is writing {output}")
        yield Journal(path, file, task)


def _label_of(line: bytes) -> Label | None:
    try:
        return Label(*json.loads(line))
    except (ValueError, TypeError):
        return None
