"""A loop that its caller's own thread steps, with nobody watching and nothing stored."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace

import numpy as np

from gentsp_tui.cluster.remote import RemoteWorkers
from gentsp_tui.model.errors import InputError
from gentsp_tui.runs.plan import Plan
from gentsp_tui.runs.recording.history import History
from gentsp_tui.runs.result import Result, SolverError, result_of
from gentsp_tui.runs.stepping.loop import Listener, Loop
from gentsp_tui.runs.stepping.steering import LiveEdits
from gentsp_tui.runs.stepping.watchdog import WATCHDOG
from gentsp_tui.runs.stopping.rules import INTERRUPTED, STOPPED, Flag
from gentsp_tui.runs.tracing import Tracing

RUNNING = "running"


class Headless:
    def __init__(
        self,
        plan: Plan,
        *,
        remote: RemoteWorkers | None = None,
        stop: Flag | None = None,
        watched: bool = False,
        listeners: Sequence[Listener] = (),
    ) -> None:
        self.edits, self._history = LiveEdits(plan, plan.parameters), History()
        listeners = [self.edits, self._history, Tracing(), *listeners]
        self.loop = Loop(plan, listeners, watched=watched, remote=remote, stop=stop)

    def run_to_end(self, callback: Callable[[Result], object] | None = None) -> Result:
        with self.stepping():
            while self.step(callback):
                pass
        return self.checked_result()

    def step(self, callback: Callable[[Result], object] | None) -> bool:
        """Take a step, and call back if it improves. Return whether there is more to do."""
        before = self.loop.standing.best
        goes_on = self.loop.step()
        if callback and self.loop.standing.best is not before:
            self._announce(callback)
        return goes_on

    @contextmanager
    def stepping(self) -> Iterator[None]:
        """Step the loop within this. Any exception ends it, and Ctrl-C's gets the result so far."""
        try:
            with WATCHDOG.hearing_signals(on_ctrl_c=lambda: self.loop.abandon(INTERRUPTED)):
                yield
        except BaseException as error:
            self.loop.close()
            if isinstance(error, KeyboardInterrupt):
                error.result = self.result()  # type: ignore[attr-defined]
            raise

    def result(self) -> Result | None:
        return result_of(self.loop, self.loop.standing, tuple(self._history.items))

    def checked_result(self) -> Result:
        """Raise `SolverError` if the loop has failed, or has no solution."""
        result, ending, error = self.result(), self.loop.standing.ending, self.loop.error
        if result is None and isinstance(error, InputError | MemoryError):
            raise error
        if result is None or (ending and ending.failed):
            raise SolverError(ending.text if ending else "there is no tour yet", result) from error
        return result

    def _announce(self, callback: Callable[[Result], object]) -> None:
        if result := self.result():
            answer = callback(replace(result, stop_reason=RUNNING))
            if isinstance(answer, bool | np.bool_) and answer:
                self.loop.stop(STOPPED)
