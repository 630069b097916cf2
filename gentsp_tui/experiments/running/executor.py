"""What runs trials, on this machine or on a cluster."""

import math
import time
from abc import ABC, abstractmethod
from collections import deque
from collections.abc import Iterable, Mapping
from typing import NamedTuple, Self

from gentsp_tui.experiments.running.trial import Outcome, Trial
from gentsp_tui.model.problem import Problem
from gentsp_tui.model.text import format_duration

TICK_SECONDS = 0.25
_QUEUED_SECONDS, _MOST_QUEUED = 0.1, 32
"""A worker is given about this much work ahead, so that it does not wait between short trials."""
_LEAST_LATE_SECONDS = 5.0


class Ended(NamedTuple):
    trial: Trial
    outcome: Outcome


class Executor(ABC):
    """Add trials at any time, and call `wait` while it is `busy`. Closing it calls off the rest."""

    def __init__(self, problems: Mapping[str, Problem]) -> None:
        self.problems, self.waiting = problems, deque[Trial]()
        self._recent = deque([math.inf], maxlen=20)
        self._slowest: dict[tuple[str, str], float] = {}

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    @property
    def busy(self) -> bool:
        return bool(self.waiting or self.running())

    def add(self, trials: Iterable[Trial]) -> None:
        self.waiting.extend(trials)

    def wait(self) -> list[Ended]:
        """Return the trials that have ended, after waiting a moment for one if none has."""
        ended = self._collect()
        for trial, (figures, *_) in ended:
            if figures is not None:
                self._recent.append(figures.seconds)
                like = trial.problem, trial.configuration
                self._slowest[like] = max(self._slowest.get(like, 0.0), figures.seconds)
        return ended

    def late(self) -> dict[Trial, str]:
        """Name the trials that are well past their time limit, or take far longer than others."""
        late = {}
        for trial, began in self.running().items():
            usual = self._slowest.get((trial.problem, trial.configuration), 0.0)
            expected = 1.2 * limit if (limit := trial.limits.time_limit) else 2 * usual
            if (seconds := time.monotonic() - began) > expected + _LEAST_LATE_SECONDS:
                late[trial] = f"{trial} has run for {format_duration(seconds)}"
        return late

    @property
    @abstractmethod
    def workers(self) -> int: ...

    @abstractmethod
    def running(self) -> dict[Trial, float]:
        """Give the trials that are at work, each with the `time.monotonic` of its start."""

    @abstractmethod
    def close(self) -> None: ...

    @abstractmethod
    def _collect(self) -> list[Ended]:
        """Hand out waiting trials, and return those that end within `TICK_SECONDS`."""

    @property
    def _depth(self) -> int:
        """Give the number of trials that one worker may hold."""
        return 1 + min(int(_QUEUED_SECONDS / max(*self._recent, 1e-6)), _MOST_QUEUED)
