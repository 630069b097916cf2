"""The one thread of a process that keeps watch while its loops are inside their kernels.

A loop cannot look at the clock during a kernel, and Python handles no signal until the main thread
has left its kernel. So this thread checks the time limits, and hears of signals through a pipe.
"""

import os
import select
import signal
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

_HEARTBEAT_SECONDS = 0.05
_SILENCE_SECONDS = 0.2
"""If nobody has read the time for this long, the process may have been suspended."""
_DELIVERY_SECONDS = 0.02
"""After a suspension, SIGCONT may take this long to arrive."""


class Watchdog:
    def __init__(self) -> None:
        self._lock = threading.RLock()
        self._pipe: tuple[int, int] | None = None
        self._checks: set[Callable[[], float]] = set()
        self._asleep = True
        self._on_ctrl_c: Callable[[], None] = lambda: None
        self._other_pipe: int | None = None
        """While signals are heard, this is where Python wrote them before: -1 for nowhere."""
        self._last_reading = self._continued_at = self._suspended = 0.0

    def now(self) -> float:
        """Return the wall time, less the suspensions that a SIGCONT has told of."""
        with self._lock:
            moment = time.perf_counter()
            silence = moment - self._last_reading
            if silence > _SILENCE_SECONDS and self._checks and self._was_continued():
                self._suspended += silence
            self._last_reading = moment
            return moment - self._suspended

    @contextmanager
    def watching(self, check: Callable[[], float]) -> Iterator[None]:
        """Call `check` at each heartbeat, and when the seconds that it returned have passed."""
        urgent = check() < _HEARTBEAT_SECONDS
        with self._lock:
            self.now()
            self._checks.add(check)
            if self._asleep or urgent:
                self._asleep = False
                os.write(self._ends()[1], b"\0")
        try:
            yield
        finally:
            self._checks.discard(check)

    @contextmanager
    def hearing_signals(self, on_ctrl_c: Callable[[], None] = lambda: None) -> Iterator[None]:
        """On the main thread, notice suspensions, and call `on_ctrl_c` even during a kernel."""
        if threading.current_thread() is not threading.main_thread():
            yield
            return
        # Ctrl-C can strike between any two of these lines, so each call sets all of it afresh.
        own, outer, other = self._ends()[1], self._on_ctrl_c, None
        unhandled = signal.getsignal(signal.SIGCONT) is signal.SIG_DFL
        try:
            if unhandled:  # Python writes a signal to the pipe only if the signal has a handler.
                signal.signal(signal.SIGCONT, lambda *_: None)
            self._on_ctrl_c = on_ctrl_c
            if (earlier := signal.set_wakeup_fd(own, warn_on_full_buffer=False)) != own:
                self._other_pipe = other = earlier
            yield
        finally:
            self._on_ctrl_c = outer
            if other is not None:
                signal.set_wakeup_fd(other)
            with self._lock:
                self._read_signals()  # This Ctrl-C must not end the next loop.
                self._other_pipe = self._other_pipe if other is None else None
            if unhandled:
                signal.signal(signal.SIGCONT, signal.SIG_DFL)

    def forget_the_parent(self) -> None:
        """A forked child has no such thread, and its signals are not its parent's."""
        if self._other_pipe is not None:
            signal.set_wakeup_fd(-1)
        Watchdog.__init__(self)

    def _ends(self) -> tuple[int, int]:
        """Return the ends of the pipe. The thread starts when they are first needed."""
        with self._lock:
            if self._pipe is None:
                self._pipe = os.pipe()
                for end in self._pipe:
                    os.set_blocking(end, False)
                threading.Thread(target=self._watch, name="gentsp-watchdog", daemon=True).start()
            return self._pipe

    def _watch(self) -> None:
        while True:
            with self._lock:
                self._read_signals()
                self.now()
                checks = list(self._checks)
                self._asleep = not checks
            waits = [left for check in checks if (left := check()) > 0]
            self._wait_for_the_pipe(min([_HEARTBEAT_SECONDS, *waits]) if checks else None)

    def _wait_for_the_pipe(self, seconds: float | None) -> None:
        poll = select.poll()
        poll.register(self._ends()[0], select.POLLIN)
        poll.poll(None if seconds is None else 1000 * seconds)

    def _read_signals(self) -> None:
        """Each byte is the number of a signal, or a 0 that only wakes the thread."""
        try:
            numbers = os.read(self._ends()[0], 4096)
        except BlockingIOError:
            return
        if 0 in numbers and threading.current_thread().name != "gentsp-watchdog":
            os.write(self._ends()[1], b"\0")  # The thread has yet to wake.
        if signal.SIGCONT in numbers:
            self._continued_at = time.perf_counter()
        if signal.SIGINT in numbers and self._ctrl_c_raises():
            self._on_ctrl_c()
        if self._other_pipe not in (None, -1):  # Such as asyncio's, which still needs them.
            with suppress(OSError):
                os.write(self._other_pipe, numbers.replace(b"\0", b""))

    def _was_continued(self) -> bool:
        if self._other_pipe is not None and self._continued_at <= self._last_reading:
            time.sleep(_DELIVERY_SECONDS)
            self._read_signals()
        return self._continued_at > self._last_reading

    @staticmethod
    def _ctrl_c_raises() -> bool:
        return signal.getsignal(signal.SIGINT) is signal.default_int_handler


WATCHDOG = Watchdog()
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=WATCHDOG.forget_the_parent)
