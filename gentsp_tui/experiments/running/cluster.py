"""Running trials on a Dask cluster. Problems travel with them, so workers need no shared disk."""

import queue
import time
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from gentsp_tui.cluster.client import Cluster, SchedulerLostError, TaskCancelled
from gentsp_tui.experiments.running.executor import TICK_SECONDS, Ended, Executor
from gentsp_tui.experiments.running.trial import Outcome, Trial, run_trial
from gentsp_tui.model.errors import InputError
from gentsp_tui.model.problem import Problem

_PATIENCE_SECONDS = 20.0
"""Any answer may take this long, since a scheduler that takes in a large problem is busy."""
_ASKING_SECONDS = 2.0
"""How often to count the workers, which also shows that the scheduler still answers."""


class ClusterExecutor(Executor):
    """The cluster is given only what it can start soon, so a trial's age tells if it is late."""

    def __init__(self, problems: Mapping[str, Problem], address: str) -> None:
        super().__init__(problems)
        self._cluster = Cluster(address, _PATIENCE_SECONDS)
        self._threads, self._counted_at = self._cluster.threads, time.monotonic()
        self._sent: dict[str, Any] = {}
        self._pending: dict[Any, tuple[Trial, float]] = {}
        self._done = queue.SimpleQueue[Any]()

    @property
    def workers(self) -> int:
        return self._threads

    def running(self) -> dict[Trial, float]:
        return dict(self._pending.values())

    def late(self) -> dict[Trial, str]:
        return super().late() if self._threads else {}

    def close(self) -> None:
        self._cluster.close()

    def _collect(self) -> list[Ended]:
        try:
            self._cluster.check_connection()
            if time.monotonic() - self._counted_at > _ASKING_SECONDS:
                self._threads, self._counted_at = self._cluster.threads, time.monotonic()
            while self.waiting and len(self._pending) < max(self._threads * self._depth, 1):
                self._submit(self.waiting.popleft())
            with suppress(queue.Empty):
                done = [self._done.get(timeout=TICK_SECONDS)]
                done += [self._done.get() for _ in range(self._done.qsize())]
                return [Ended(self._pending.pop(each)[0], self._outcome(each)) for each in done]
            return []
        except SchedulerLostError as error:
            raise InputError(f"{error}: run again to go on") from None

    def _submit(self, trial: Trial) -> None:
        # A task can be run again if its worker dies, whereas scattered data would be lost.
        if (name := trial.problem) not in self._sent:
            self._sent[name] = self._cluster.submit(_itself, self.problems[name])
        future = self._cluster.submit(_run, trial, self._sent[name])
        self._pending[future] = trial, time.monotonic()
        future.add_done_callback(self._done.put)

    def _outcome(self, future: Any) -> Outcome:
        try:
            outcome: Outcome = self._cluster.result(future)
        except InputError:
            raise
        except Exception as error:
            return Outcome(None, repr(error))
        return outcome


def _run(trial: Trial, problem: Problem) -> Outcome:
    return run_trial(trial, problem, TaskCancelled())


def _itself(problem: Problem) -> Problem:
    return problem
