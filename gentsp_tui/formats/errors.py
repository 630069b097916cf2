"""The error of a reader, which knows the line but not the file."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import NamedTuple

from gentsp_tui.model.errors import InputError
from gentsp_tui.model.text import printable

ENOUGH_FAULTS = 10_000
"""A reader that has found so many faults may stop looking."""
_MOST_LISTED = 10


class Fault(NamedTuple):
    """A cell that cannot be read."""

    row: int
    """The row's place in its table, from 0."""
    text: str


class LineError(InputError):
    def __init__(self, line: int, cause: str) -> None:
        super().__init__(cause)
        self.line = line


def located(file: str, error: InputError, row_name: str = "line") -> str:
    """Put the file's name, and the line if there is one, before the cause of a refusal."""
    where = f"{file}, {row_name} {error.line}" if isinstance(error, LineError) else file
    return printable(f"{where}: {error}")


@contextmanager
def naming(file: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(located(file, error)) from None


def also_on(lines: Sequence[int]) -> str:
    """Write the end of a message, for a fault that other lines share."""
    if not lines:
        return ""
    shown, rest = ", ".join(map(str, lines[:_MOST_LISTED])), len(lines) - _MOST_LISTED
    more = f" and {rest:,} more" if rest > 0 else ""
    return f" (also {'lines' if lines[1:] else 'line'} {shown}{more})"


def listing(faults: Sequence[Fault], called: Callable[[int], str]) -> str:
    """List the first few faults, each after what its row is `called`, and count the others."""
    texts = [f"{called(row)}: {text}" for row, text in _first(faults)]
    more = len(faults) - len(texts)
    count = f"at least {more:,}" if len(faults) >= ENOUGH_FAULTS else f"{more:,}"
    return "; ".join([*texts, f"and {count} more cannot be read"] if more else texts)


def refusal_of(faults: Sequence[Fault], lines: Sequence[int], row_name: str = "line") -> LineError:
    """Make one error of all the faults of a table."""
    line = lines[min(faults).row]
    text = listing(faults, lambda row: f"{row_name} {lines[row]}")
    return LineError(line, text.removeprefix(f"{row_name} {line}: "))


def _first(faults: Sequence[Fault]) -> list[Fault]:
    return sorted(faults, key=lambda fault: fault.row)[:_MOST_LISTED]
