"""The time that a run has worked."""

import time

from gentsp_tui.kernels.compilation import compilation_seconds


class Clock:
    """A stopwatch that stands still while kernels compile. Any thread may read it."""

    def __init__(self, seconds: float = 0.0) -> None:
        self._state: tuple[float, float | None] = (seconds, None)

    @property
    def seconds(self) -> float:
        counted, since = self._state
        return counted if since is None else counted + max(0.0, _now() - since)

    def start(self) -> None:
        self._state = (self.seconds, _now())

    def stop(self) -> None:
        self._state = (self.seconds, None)


def _now() -> float:
    return time.perf_counter() - compilation_seconds()
