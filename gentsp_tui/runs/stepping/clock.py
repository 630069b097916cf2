"""The time that a run has taken."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager

from gentsp_tui.runs.stepping.watchdog import WATCHDOG


class Clock:
    """A stopwatch that any thread may read or hold.

    It counts wall time, whether the solver works or waits, less any suspension of the process.
    """

    def __init__(self, seconds: float = 0.0) -> None:
        self._lock = threading.RLock()
        self._holds = 1
        self._seconds = seconds
        """This much had passed when the clock was last held."""
        self._released_at = 0.0

    @property
    def seconds(self) -> float:
        with self._lock:
            return self._seconds + (0.0 if self._holds else WATCHDOG.now() - self._released_at)

    @contextmanager
    def running(self) -> Iterator[None]:
        self.release()
        try:
            yield
        finally:
            self.hold()

    def hold(self) -> None:
        with self._lock:
            if not self._holds:
                self._seconds += WATCHDOG.now() - self._released_at
            self._holds += 1

    def release(self) -> None:
        with self._lock:
            self._holds -= 1
            if not self._holds:
                self._released_at = WATCHDOG.now()
