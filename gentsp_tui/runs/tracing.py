"""Tracing the ways of the best solution along the roads, once its run has ended."""

import time

from gentsp_tui.roads.travel import trace
from gentsp_tui.runs.stepping.loop import Listener, Loop

_HURRIED_SECONDS = 0.3


class Tracing(Listener):
    """After Ctrl-C it goes on only for a moment, for someone is waiting."""

    def ended(self, loop: Loop) -> None:
        best, problem, began = loop.standing.best, loop.plan.problem, time.monotonic()

        def called_off() -> bool:
            return loop.interrupted and time.monotonic() - began > _HURRIED_SECONDS

        if best and problem.roads and (warning := trace(problem, best.solution, called_off)):
            loop.warnings.append(warning)
