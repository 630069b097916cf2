"""How other threads steer a run: pause, single step, pace and stop."""

import threading
import time
from collections.abc import Callable

from gentsp_tui.solvers.base import Ending

_CATCH_UP_SECONDS = 0.05
"""A paced run makes up for this much lost time, and no more."""


class Controls:
    def __init__(
        self, *, paused: bool = False, pace: float | None = None, pause_after: int | None = None
    ) -> None:
        """With `pause_after`, the run pauses by itself once it has taken so many steps."""
        self._steps_left = pause_after
        self._changed = threading.Condition()
        self._paused = paused
        self._pace = pace
        self._single_steps = 0
        self._last_turn = time.monotonic()
        self.ending: Ending | None = None
        """This says why the run was asked to stop, if it was."""
        self.resting = False
        """Whether the run is waiting, paused, with nothing left to do."""

    @property
    def paused(self) -> bool:
        return self._paused

    @property
    def free(self) -> bool:
        """Whether the next step needs no waiting."""
        held = self._paused or self._pace or self.ending
        return not held and self._steps_left is None

    def pause(self, paused: bool = True) -> None:
        with self._changed:
            self._paused, self._single_steps = paused, 0
            self._wake()

    def single_step(self) -> None:
        """Pause, after one more step."""
        with self._changed:
            self._paused = True
            self._single_steps += 1
            self._wake()

    def set_pace(self, steps_per_second: float | None) -> None:
        with self._changed:
            self._pace = steps_per_second
            self._wake()

    def stop(self, ending: Ending) -> None:
        with self._changed:
            self.ending = self.ending or ending
            self._wake()

    def wait_for_turn(self, before_resting: Callable[[], None]) -> None:
        """Block until the run may take a step, or has to stop."""
        if self._steps_left == 0:
            self._paused, self._steps_left = True, None
        elif self._steps_left:
            self._steps_left -= 1
        if not self._wait(may_rest=False):
            before_resting()  # This is outside the lock, so that a slow disk holds no key up.
            self._wait(may_rest=True)

    def _wait(self, may_rest: bool) -> bool:
        """Return False if the run is paused, and may not rest."""
        with self._changed:
            while self.ending is None:
                if self._single_steps:
                    self._single_steps -= 1
                    break
                if self._paused and not may_rest:
                    return False
                if self._paused:
                    self.resting = True
                    self._changed.wait()
                    continue
                now = time.monotonic()
                due = self._last_turn + (1.0 / self._pace if self._pace else 0.0)
                if due <= now:
                    self._last_turn = due if now - due < _CATCH_UP_SECONDS else now
                    break
                self._changed.wait(due - now)
        return True

    def _wake(self) -> None:
        self.resting = False
        self._changed.notify_all()
