"""The stop rules that apply to every solver, and the other ways in which a run ends."""

import sys
from dataclasses import dataclass
from numbers import Integral, Real

from gentsp_tui.model.errors import InputError
from gentsp_tui.model.routing.checks import gap_in_roads
from gentsp_tui.model.routing.evaluation import Evaluation
from gentsp_tui.model.routing.obstacles import obstacles
from gentsp_tui.model.text import printable
from gentsp_tui.solvers.base import Ending

_INFEASIBLE = "infeasible"
_MOST_NAMED = 5


@dataclass(frozen=True)
class Limits:
    """A run ends at the first of these, or sooner if its solver ends by itself."""

    time_limit: float | None = None
    steps: int | None = None
    target: float | None = None

    def __post_init__(self) -> None:
        seconds, steps, target = self.time_limit, self.steps, self.target
        if seconds is not None and not (_is_finite(seconds) and seconds > 0):
            raise InputError(f"the time limit must be a number of seconds above 0, not {seconds!r}")
        if steps is not None and not (isinstance(steps, Integral) and steps >= 0):
            raise InputError(f"the steps must be a whole number from 0 up, not {steps!r}")
        if target is not None and not _is_finite(target):
            raise InputError(f"the target must be a length, not {target!r}")
        for name, plain in (("time_limit", float), ("steps", int), ("target", _plain_number)):
            if (value := getattr(self, name)) is not None and type(value) not in (int, float):
                object.__setattr__(self, name, plain(value))  # Timers and JSON take no other kind.

    def reached(self, steps: int, seconds: float, length: float | None) -> Ending | None:
        if self.target is not None and length is not None and length <= self.target:
            return TARGET_MET
        if self.steps is not None and steps >= self.steps:
            return STEPS_TAKEN
        if self.time_limit is not None and seconds >= self.time_limit:
            return TIME_UP
        return None

    def completed(self, steps: int, seconds: float) -> list[float]:
        """How far the run has come towards each limit that it has, from 0 to 1."""
        pairs = ((steps, self.steps), (seconds, self.time_limit))
        return [done / limit for done, limit in pairs if limit]


def _plain_number(value: Real) -> float:
    return int(value) if isinstance(value, Integral) else float(value)


def _is_finite(value: object) -> bool:
    return isinstance(value, Real) and abs(_plain_number(value)) <= sys.float_info.max


STOPPED = Ending("stopped", "stopped on request")
INTERRUPTED = Ending("interrupted", "interrupted")
TIME_UP = Ending("time_limit", "reached the time limit")
STEPS_TAKEN = Ending("steps", "reached the step limit")
TARGET_MET = Ending("target", "reached the target")
IMPRECISE = Ending("converged", "the distances differ too much in size to tell shorter tours apart")
NOT_REPEATED = Ending(
    "diverged",
    "this is another tour than the stored one: the solver has changed since that run, "
    "whose own tour `gentsp resume` still gives",
    failed=True,
)
ONLY_TOUR = Ending("optimal", "there is only one tour")


def infeasible(evaluation: Evaluation, proven: bool) -> Ending | None:
    """How a run ends if this is its best; or None, if the problem allows it."""
    problem = evaluation.problem
    if len(evaluation.unserved):
        found = obstacles(evaluation)
        proven |= any(each.certain for each in found)
        text = "no plan exists" if proven else "no plan was found"
        named, rest = found[:_MOST_NAMED], found[_MOST_NAMED:]
        text += " that serves every stop: " + "; ".join(each.text for each in named)
        text += f"; and {len(rest):,} more" * bool(rest)
    elif evaluation.faults:
        fault = evaluation.faults[0].replace("the tour", "the best tour found", 1)
        text = f"{'no tour exists: ' * proven}{fault}"
    else:
        return None
    roadless = "no road" in text or "forbidden edge" in text
    if roadless and problem.points is None and not problem.constraints.revisit:
        way_out = "to pass places more than once, add --revisit, or set Revisit in the app's tab 1"
        text += f"; {gap_in_roads(problem) or way_out}"
    return Ending(_INFEASIBLE, printable(text), failed=True)


def obstacles_named(ending: Ending, evaluation: Evaluation) -> list[str]:
    """Those that the ending tells of. A stored one has them in the words of its own run."""
    found = obstacles(evaluation) if ending.reason == _INFEASIBLE else []
    return [each.text for each in found[:_MOST_NAMED]]


def is_resumable(reason: str | None) -> bool:
    """None is for a run that was killed, or that still goes on."""
    return reason in (None, STOPPED.reason, INTERRUPTED.reason)
