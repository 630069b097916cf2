"""The stop rules that apply to every solver, and the other ways in which a run ends."""

import sys
from dataclasses import dataclass
from numbers import Integral, Real
from typing import Protocol

from gentsp_tui.kernels.compiler.errors import CompilerError
from gentsp_tui.model.errors import InputError
from gentsp_tui.model.problem import Problem
from gentsp_tui.model.routing.checks import gap_in_roads
from gentsp_tui.model.solutions.evaluation import Evaluation
from gentsp_tui.model.solutions.obstacles import obstacles
from gentsp_tui.model.solutions.wording import with_caveat
from gentsp_tui.model.text import printable
from gentsp_tui.solvers.base import OPTIMAL, Ending
from gentsp_tui.solvers.plugins.faults import UserCodeError

_INFEASIBLE = "infeasible"
_MOST_NAMED = 5


class Flag(Protocol):
    """A run ends promptly once this is set. A `threading.Event` is one."""

    def is_set(self) -> bool: ...


@dataclass(frozen=True)
class Limits:
    """A run ends at the first of these, or sooner if its solver ends by itself."""

    time_limit: float | None = None
    steps: int | None = None
    target: float | None = None
    evaluations: int | None = None

    def __post_init__(self) -> None:
        seconds, target = self.time_limit, self.target
        if seconds is not None and not (_is_finite(seconds) and seconds > 0):
            raise InputError(f"the time limit must be a number of seconds above 0, not {seconds!r}")
        for name, count in (("steps", self.steps), ("evaluations", self.evaluations)):
            if count is not None and not (isinstance(count, Integral) and count >= 0):
                raise InputError(f"the {name} must be a whole number from 0 up, not {count!r}")
        if target is not None and not _is_finite(target):
            raise InputError(f"the target must be a length, not {target!r}")
        for name, value in vars(self).items():
            if value is not None and type(value) not in (int, float):  # JSON takes no other kind.
                object.__setattr__(self, name, _plain_number(value))

    def stated(self) -> dict[str, float | None]:
        """Leave out a limit that is not set and that 0.3.0 lacked, so that old studies match."""
        return {k: v for k, v in vars(self).items() if v is not None or k != "evaluations"}

    def reached(
        self, steps: int, seconds: float, evaluations: int | None, length: float | None
    ) -> Ending | None:
        if self.target is not None and length is not None and length <= self.target:
            return TARGET_MET
        if self.steps is not None and steps >= self.steps:
            return STEPS_TAKEN
        if self.evaluations is not None and (evaluations or 0) >= self.evaluations:
            return EVALUATIONS_MADE
        if self.time_limit is not None and seconds >= self.time_limit:
            return TIME_UP
        return None

    def completed(self, steps: int, seconds: float, evaluations: int | None) -> list[float]:
        """Return how far the run has come towards each limit that it has, from 0 to 1."""
        pairs = (
            (steps, self.steps),
            (seconds, self.time_limit),
            (evaluations or 0, self.evaluations),
        )
        return [done / limit for done, limit in pairs if limit]


def _plain_number(value: Real) -> float:
    return int(value) if isinstance(value, Integral) else float(value)


def _is_finite(value: object) -> bool:
    return isinstance(value, Real) and abs(_plain_number(value)) <= sys.float_info.max


STOPPED = Ending("stopped", "stopped on request")
INTERRUPTED = Ending("interrupted", "interrupted")
TIME_UP = Ending("time_limit", "reached the time limit")
STEPS_TAKEN = Ending("steps", "reached the step limit")
EVALUATIONS_MADE = Ending("evaluations", "reached the limit on evaluations")
TARGET_MET = Ending("target", "reached the target")
IMPRECISE = Ending("converged", "the distances differ too much in size to tell shorter tours apart")
NOT_REPEATED = Ending(
    "diverged",
    "this is another tour than the stored one: the solver has changed since that run, "
    "whose own tour `gentsp resume` still gives",
    failed=True,
)
ONLY_TOUR = Ending("optimal", "there is only one tour")


def failure(error: Exception) -> Ending:
    """Return how a run ends when its solver raises this."""
    if isinstance(error, MemoryError):
        return Ending("error", "out of memory", failed=True)
    expected = isinstance(error, CompilerError | UserCodeError)
    return Ending("error", str(error) if expected else f"internal error: {error!r}", failed=True)


def verdict(ending: Ending, problem: Problem, best: Evaluation | None) -> Ending:
    """Return the ending as it holds for the user's problem, which may not allow the best."""
    proven = ending.reason == OPTIMAL.reason
    if best and not is_resumable(ending.reason) and (text := _why_not_allowed(best, proven)):
        return Ending(_INFEASIBLE, printable(text), failed=True)
    return ending._replace(text=with_caveat(ending.text, problem)) if proven else ending


def _why_not_allowed(best: Evaluation, proven: bool) -> str | None:
    problem = best.problem
    if len(best.unserved):
        found = obstacles(best)
        certain = proven or any(each.certain for each in found)
        exists = "exists" if certain and not problem.routing.may_be_too_strict else "was found"
        text = with_caveat(f"no plan {exists} that serves every stop", problem)
        text += ": " + "; ".join(each.text for each in found[:_MOST_NAMED])
        if len(found) > _MOST_NAMED:
            text += f"; and {len(found) - _MOST_NAMED:,} more"
    elif best.faults:
        text = best.faults[0].replace("the tour", "the best tour found", 1)
        if proven:
            text = f"{with_caveat('no tour exists', problem)}: {text}"
    else:
        return None
    roadless = "no road" in text or "forbidden edge" in text
    if roadless and problem.points is None and not problem.constraints.revisit:
        way_out = "to pass places more than once, add --revisit, or set Revisit in the app's tab 1"
        text += f"; {gap_in_roads(problem) or way_out}"
    return text


def obstacles_named(ending: Ending, evaluation: Evaluation) -> list[str]:
    """Return the obstacles that the ending tells of, though a stored one has its own words."""
    found = obstacles(evaluation) if ending.reason == _INFEASIBLE else []
    return [each.text for each in found[:_MOST_NAMED]]


def is_resumable(reason: str | None) -> bool:
    """A run that was killed, or that still goes on, has no reason."""
    return reason in (None, STOPPED.reason, INTERRUPTED.reason)
