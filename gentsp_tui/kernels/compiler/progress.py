"""Waiting for the compiler: a first run shows that, and keeps it off the clock."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import NamedTuple, Protocol


class Compilation(NamedTuple):
    """A kernel that a thread waits for, and how many are done of all that have been asked for."""

    kernel: str
    done: int
    total: int

    def describe(self) -> str:
        return f"Compiling {self.kernel.replace('_', ' ')}, first run only"


class Stopwatch(Protocol):
    def hold(self) -> None: ...
    def release(self) -> None: ...


STOPWATCH: ContextVar[Stopwatch | None] = ContextVar("stopwatch", default=None)
"""The stopwatch of the run that this thread works for."""

WAITING: dict[int, Compilation] = {}
"""What each waiting thread waits for."""


def current_compilation() -> Compilation | None:
    return next(iter(WAITING.copy().values()), None)


@contextmanager
def off_the_clock() -> Iterator[None]:
    """Hold the run's clock during work such as compiling, loading, or importing a library."""
    stopwatch = STOPWATCH.get()
    if stopwatch is not None:
        stopwatch.hold()
    try:
        yield
    finally:
        if stopwatch is not None:
            stopwatch.release()
