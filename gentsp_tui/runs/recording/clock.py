"""The time that a run has worked."""

import threading
import time

HEARTBEAT_SECONDS = 0.05
"""A running clock has to be read this often, so that it can tell when the process stood still."""

_LONGEST_SILENCE = 0.4


class Clock:
    """A stopwatch that any thread may read or hold. It starts held once.

    It leaves out time for which the process was suspended, as by Ctrl-Z. That shows as a long gap
    between two readings, in which the process used next to no processor time.
    """

    def __init__(self, seconds: float = 0.0) -> None:
        self._lock = threading.RLock()
        self._seconds = seconds
        self._holds = 1
        self._last = time.perf_counter(), time.process_time()

    @property
    def seconds(self) -> float:
        with self._lock:
            self._advance()
            return self._seconds

    def hold(self) -> None:
        with self._lock:
            self._advance()
            self._holds += 1

    def release(self) -> None:
        with self._lock:
            self._advance()
            self._holds -= 1

    def _advance(self) -> None:
        (wall, processor), self._last = self._last, (time.perf_counter(), time.process_time())
        passed, worked = self._last[0] - wall, self._last[1] - processor
        if not self._holds:
            self._seconds += worked if passed - worked > _LONGEST_SILENCE else passed
