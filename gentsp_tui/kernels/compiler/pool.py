"""The processes that compile: first what a thread waits for, and beside that what it will want.

They run at a low priority, so that neither a solver nor the screen is slowed by them.
"""

import os
import threading
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from typing import NamedTuple

from gentsp_tui.kernels.compiler.cache import Build, is_empty
from gentsp_tui.kernels.compiler.process import CompilerProcess
from gentsp_tui.kernels.compiler.progress import WAITING, Compilation
from gentsp_tui.model.validation.resources import available_memory, available_threads

_MOST_PROCESSES = 4
_BYTES_FOR_A_PROCESS = 500e6
_IDLE_SECONDS = 10.0
"""A process is kept so long for another kernel, because starting one takes a second."""


class _Forecast(NamedTuple):
    builds: Callable[[], Iterable[Build]]
    processes: int


class _Job(NamedTuple):
    build: Build
    code: Future[bytes]


class _Pool:
    def __init__(self) -> None:
        self.changed = threading.Condition()
        self.jobs: dict[str, _Job] = {}
        """The jobs since the pool was last at rest, by symbol."""
        self.queue: dict[str, object] = {}
        """The symbols that no process has begun, in order, each with whoever asked for it."""
        self._processes = self._idle = 0

    def add(self, builds: Iterable[Build], owner: object, processes: int) -> None:
        """Put builds at the front of the queue. One that has no owner is never withdrawn."""
        with self.changed:
            if all(job.code.done() for job in self.jobs.values()):
                self.jobs = {}
            front = {}
            for build in builds:
                job = self.jobs.get(build.symbol)
                if job is None or (job.code.done() and job.code.exception()):
                    self.jobs[build.symbol], front[build.symbol] = _Job(build, Future()), owner
                elif build.symbol in self.queue:
                    earlier = self.queue.pop(build.symbol)
                    front[build.symbol] = owner if owner is earlier else None
            self.queue = front | self.queue
            if self._idle < len(self.queue):
                self.start(min(processes, self._processes + len(self.queue) - self._idle))
            self.changed.notify_all()

    def start(self, processes: int) -> None:
        """Have so many processes ready, as far as there is memory for them."""
        with self.changed:
            room = min(processes, _MOST_PROCESSES, available_memory() / _BYTES_FOR_A_PROCESS)
            while self._processes < max(int(room), 1):
                threading.Thread(target=self._serve, name="gentsp-compiler", daemon=True).start()
                self._processes, self._idle = self._processes + 1, self._idle + 1

    def withdraw(self, owner: object) -> None:
        with self.changed:
            for symbol in [symbol for symbol, asker in self.queue.items() if asker is owner]:
                del self.queue[symbol], self.jobs[symbol]

    def _serve(self) -> None:
        process = None
        with suppress(Exception):  # Its first job will say why.
            process = CompilerProcess()
        while job := self._next_job():
            try:
                process = process or CompilerProcess()
                job.code.set_result(process.compile(job.build))
            except Exception as error:
                job.code.set_exception(error)
                if process is not None:
                    process.close()
                process = None
            with self.changed:
                self._idle += 1
                self.changed.notify_all()
        if process is not None:
            process.close()

    def _next_job(self) -> _Job | None:
        with self.changed:
            self.changed.wait_for(lambda: self.queue, _IDLE_SECONDS)
            self._idle -= 1
            for symbol in self.queue:
                del self.queue[symbol]
                return self.jobs[symbol]
            self._processes -= 1
            return None


_pool = _Pool()
if hasattr(os, "register_at_fork"):  # A child has none of the pool's threads.
    os.register_at_fork(after_in_child=lambda: _Pool.__init__(_pool))
_FORECAST: ContextVar[_Forecast | None] = ContextVar("forecast", default=None)


def compile_now(build: Build) -> bytes:
    """Compile a build, and wait for its code. That cannot be called off."""
    forecast, thread = _FORECAST.get(), threading.get_ident()
    expected = [each for each in forecast.builds() if not each.read()] if forecast else []
    processes = forecast.processes if forecast else available_threads()
    with _pool.changed:
        _pool.add(expected, forecast, processes)
        _pool.add([build], None, processes)
        code = _pool.jobs[build.symbol].code
        try:
            while not code.done():
                done = sum(job.code.done() for job in _pool.jobs.values())
                WAITING[thread] = Compilation(build.kernel, done, len(_pool.jobs))
                _pool.changed.wait()
        finally:
            WAITING.pop(thread, None)
    return code.result()


def compile_ahead(builds: Iterable[Build]) -> None:
    """Queue the builds that the cache lacks, in this order. Later requests go before them."""
    missing = [build for build in builds if not build.read()]
    _pool.add(missing, None, available_threads())


def start_if_first_run(processes: int | None = None) -> None:
    """Start the compiler if the cache is empty, so that it gets ready while the program does."""
    if is_empty():
        _pool.start(processes or available_threads())


@contextmanager
def expecting(builds: Callable[[], Iterable[Build]], processes: int) -> Iterator[None]:
    """Compile these builds too, if a thread has to wait for any kernel during the block."""
    forecast = _Forecast(builds, processes)
    token = _FORECAST.set(forecast)
    try:
        yield
    finally:
        _FORECAST.reset(token)
        _pool.withdraw(forecast)
