"""Watching numba compile, so that a first run can show progress and keep it off the clock."""

import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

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


class _Watcher(event.Listener):  # type: ignore[misc]
    """numba compiles under one lock, so these calls never overlap."""

    def __init__(self) -> None:
        self.current: Compilation | None = None
        self.clock: tuple[float, float | None] = (0.0, None)
        """The seconds spent on finished compilations, and when the present one began."""
        self._outermost: Any = None
        self._waiting: set[Any] = set()

    def on_start(self, happening: Any) -> None:
        dispatcher = happening.data["dispatcher"]
        if self._outermost is None and dispatcher.py_func.__module__.startswith("gentsp_tui"):
            self._outermost = dispatcher
            self._waiting = _uncompiled(dispatcher)
            self.clock = (self.clock[0], time.perf_counter())
            self.current = Compilation(dispatcher.py_func.__name__, 0, len(self._waiting))

    def on_end(self, happening: Any) -> None:
        dispatcher = happening.data["dispatcher"]
        if dispatcher is self._outermost:
            self.clock = (compilation_seconds(), None)
            self._outermost = self.current = None
        elif self.current is not None:
            self._waiting.discard(dispatcher)
            total = self.current.total
            self.current = Compilation(self.current.kernel, total - len(self._waiting), total)


def _uncompiled(dispatcher: Any) -> set[Any]:
    """`dispatcher` and the functions that it calls, directly or not, that have no code yet."""
    found = [dispatcher]
    for caller in found:
        for name in caller.py_func.__code__.co_names:
            callee = caller.py_func.__globals__.get(name)
            if isinstance(callee, Dispatcher) and not callee.overloads and callee not in found:
                found.append(callee)
    return set(found)


_watcher = _Watcher()
event.register("numba:compile", _watcher)


def current_compilation() -> Compilation | None:
    return _watcher.current


@contextmanager
def off_the_clock() -> Iterator[None]:
    """Count the loading of a kernel as compilation. It happens under the same lock."""
    _watcher.clock = (_watcher.clock[0], time.perf_counter())
    try:
        yield
    finally:
        _watcher.clock = (compilation_seconds(), None)


def compilation_seconds() -> float:
    """How long this process has spent compiling kernels, or loading them."""
    finished, began = _watcher.clock
    return finished if began is None else finished + time.perf_counter() - began
