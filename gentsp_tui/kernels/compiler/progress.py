"""Watching numba compile, so that a first run can show progress and keep it off the clock."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from typing import Any, Protocol

from numba.core import event
from numba.core.dispatcher import Dispatcher


@dataclass(frozen=True)
class Compilation:
    """The kernel being compiled, and how many of the functions that it needs are done."""

    kernel: str
    done: int
    total: int

    def describe(self) -> str:
        return f"Compiling {self.kernel.replace('_', ' ')}, first run only"


class Stopwatch(Protocol):
    def hold(self) -> None: ...
    def release(self) -> None: ...


STOPWATCH: ContextVar[Stopwatch | None] = ContextVar("stopwatch", default=None)
"""That of the run which this thread works for. It is held while the thread is in the compiler."""


class _Progress(event.Listener):  # type: ignore[misc]
    """numba compiles under one lock, so these calls never overlap."""

    def __init__(self) -> None:
        self.current: Compilation | None = None
        self._outermost: Any = None
        self._waiting: set[Any] = set()

    def on_start(self, happening: Any) -> None:
        dispatcher = happening.data["dispatcher"]
        if self._outermost is None and dispatcher.py_func.__module__.startswith("gentsp_tui"):
            self._outermost = dispatcher
            self._waiting = _uncompiled(dispatcher)
            self.current = Compilation(dispatcher.py_func.__name__, 0, len(self._waiting))

    def on_end(self, happening: Any) -> None:
        dispatcher = happening.data["dispatcher"]
        if dispatcher is self._outermost:
            self._outermost = self.current = None
        elif self.current is not None:
            self._waiting.discard(dispatcher)
            total = self.current.total
            self.current = Compilation(self.current.kernel, total - len(self._waiting), total)


class _CompilerLock(event.Listener):  # type: ignore[misc]
    """Called on the thread that asks for the lock, to compile a kernel or to load one."""

    def on_start(self, _: Any) -> None:
        if stopwatch := STOPWATCH.get():
            stopwatch.hold()

    def on_end(self, _: Any) -> None:
        if stopwatch := STOPWATCH.get():
            stopwatch.release()


def _uncompiled(dispatcher: Any) -> set[Any]:
    """`dispatcher` and the functions that it calls, directly or not, that have no code yet."""
    found = [dispatcher]
    for caller in found:
        for name in caller.py_func.__code__.co_names:
            callee = caller.py_func.__globals__.get(name)
            if isinstance(callee, Dispatcher) and not callee.overloads and callee not in found:
                found.append(callee)
    return set(found)


_progress, _lock = _Progress(), _CompilerLock()
event.register("numba:compile", _progress)
event.register("numba:compiler_lock", _lock)


def current_compilation() -> Compilation | None:
    return _progress.current


@contextmanager
def off_the_clock() -> Iterator[None]:
    """For other work that a run is not charged for, such as importing a library."""
    _lock.on_start(None)
    try:
        yield
    finally:
        _lock.on_end(None)
