"""The timer that redraws running solvers, and that is silent when none runs."""

import time
from collections.abc import Callable

from textual.app import App
from textual.timer import Timer

from gentsp_tui.tui.settings import Settings
from gentsp_tui.tui.terminal.output import Traffic

_PROCESSOR_SHARE = 0.12
"""Drawing holds the GIL, which a solver needs between its steps."""

_BYTES_A_SECOND = 80_000
_LOW_BYTES_A_SECOND = 11_000
_LOW_FRAME_RATE = 2.0
_LONGEST_WAIT = 2.0
_SOON = 0.02
_RECHECK_SECONDS = 0.2
"""A frame that is held back asks again so often, for the run may have ended meanwhile."""


class RefreshTimer:
    """Frames come at the rate that is set, or slower if they cost too much time or bandwidth."""

    def __init__(
        self,
        app: App[None],
        settings: Settings,
        frame: Callable[[], bool],
        at_full_speed: Callable[[], bool],
        traffic: Traffic,
    ) -> None:
        """`frame` draws, and says whether more will follow."""
        self._app, self._settings = app, settings
        self._frame, self._at_full_speed, self._traffic = frame, at_full_speed, traffic
        self._timer: Timer | None = None
        self._last = (0.0, 0.0, 0)
        """This holds when the last frame began, and the processor time and bytes used by then."""

    def wake(self) -> None:
        """Draw soon, because the user has done something."""
        self._schedule(_SOON, self._draw)

    def _schedule(self, seconds: float, action: Callable[[], None]) -> None:
        if self._timer is not None:
            self._timer.stop()
        self._timer = self._app.set_timer(seconds, action)

    def _draw(self) -> None:
        self._last = (time.monotonic(), time.thread_time(), self._traffic.bytes_sent)
        if self._frame():
            rate = self._settings.frame_rate
            rate = min(rate, _LOW_FRAME_RATE) if self._settings.low_bandwidth else rate
            self._schedule(1.0 / rate, self._draw_when_affordable)

    def _draw_when_affordable(self) -> None:
        """By now the last frame has reached the terminal, and its cost is known."""
        began, processor, sent = self._last
        budget = _LOW_BYTES_A_SECOND if self._settings.low_bandwidth else _BYTES_A_SECOND
        owed = (self._traffic.bytes_sent - sent) / budget
        if self._at_full_speed():
            owed = max(
                owed, min((time.thread_time() - processor) / _PROCESSOR_SHARE, _LONGEST_WAIT)
            )
        wait = began + owed - time.monotonic()
        if wait > 0.001:
            self._schedule(min(wait, _RECHECK_SECONDS), self._draw_when_affordable)
        else:
            self._draw()
