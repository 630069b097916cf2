"""The ways in which a run, rather than its solver, ends."""

from gentsp_tui.solvers.base import Ending

STOPPED = Ending("stopped", "stopped on request")
INTERRUPTED = Ending("interrupted", "interrupted")
TIME_UP = Ending("time_limit", "reached the time limit")
STEPS_TAKEN = Ending("steps", "reached the step limit")
TARGET_MET = Ending("target", "reached the target")
BLURRED = Ending("converged", "the distances differ too much in size to tell shorter tours apart")
ONLY_TOUR = Ending("optimal", "there is only one tour")


def is_resumable(reason: str | None) -> bool:
    """None is for a run that was killed, or that still goes on."""
    return reason in (None, STOPPED.reason, INTERRUPTED.reason)
