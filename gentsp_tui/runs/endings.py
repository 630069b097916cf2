"""The ways in which a run, rather than its solver, ends."""

from gentsp_tui.model.problem import Problem
from gentsp_tui.model.text import printable
from gentsp_tui.solvers.base import Ending

STOPPED = Ending("stopped", "stopped on request")
INTERRUPTED = Ending("interrupted", "interrupted")
TIME_UP = Ending("time_limit", "reached the time limit")
STEPS_TAKEN = Ending("steps", "reached the step limit")
TARGET_MET = Ending("target", "reached the target")
BLURRED = Ending("converged", "the distances differ too much in size to tell shorter tours apart")
ONLY_TOUR = Ending("optimal", "there is only one tour")


def infeasible(problem: Problem, fault: str) -> Ending:
    """With the way out, if the fault is for want of a road."""
    text = f"the best tour found {fault}"
    if "forbidden edge" in fault and problem.matrix is not None and not problem.route.revisit:
        text += f"; {problem.gap_in_roads() or 'to pass places more than once, add --revisit'}"
    return Ending("infeasible", printable(text), failed=True)


def is_resumable(reason: str | None) -> bool:
    """None is for a run that was killed, or that still goes on."""
    return reason in (None, STOPPED.reason, INTERRUPTED.reason)
