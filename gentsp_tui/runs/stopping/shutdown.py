"""The runs at work in this process, so that all can be saved before it exits."""

import time
from typing import Protocol

from gentsp_tui.kernels.compiler.progress import current_compilation

_PATIENCE_SECONDS = 60.0


class Endable(Protocol):
    def interrupt(self) -> None: ...


ACTIVE_RUNS: set[Endable] = set()


def end_all_runs() -> bool:
    """Interrupt them, and wait until each has saved itself. Returns whether all have ended.

    A run that waits for the compiler cannot be called off. It keeps its last checkpoint.
    """
    for run in ACTIVE_RUNS.copy():
        run.interrupt()
    deadline = time.monotonic() + _PATIENCE_SECONDS
    while ACTIVE_RUNS and time.monotonic() < deadline:
        if current_compilation():
            deadline = min(deadline, time.monotonic() + 0.3 * (len(ACTIVE_RUNS) - 1))
        time.sleep(0.005)
    return not ACTIVE_RUNS
