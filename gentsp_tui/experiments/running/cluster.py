"""Running trials on a Dask cluster. Problems travel with them, so workers need no shared disk."""

import queue
import time
from collections.abc import Mapping, Sequence
from typing import Any

from gentsp_tui.cluster.client import Cluster, SchedulerLostError
from gentsp_tui.experiments.running.local import TICK_SECONDS, TrialResults
from gentsp_tui.experiments.running.trial import Trial, TrialResult, run_trial
from gentsp_tui.model.errors import InputError
from gentsp_tui.model.problem import Problem

PATIENCE_SECONDS = 20.0
"""Any answer may take this long, since a scheduler that takes in a large study is busy for a
while."""
_ASKING_SECONDS = 2.0
"""How often to see that the scheduler still answers."""


def run_on(
    cluster: Cluster, trials: Sequence[Trial], problems: Mapping[str, Problem]
) -> TrialResults:
    try:
        # A task can be run again if its worker dies, whereas scattered data would be lost.
        sent = {name: cluster.submit(_itself, problem) for name, problem in problems.items()}
        pending = {cluster.submit(run_trial, each, sent[each.problem]): each for each in trials}
        ended: queue.Queue[Any] = queue.Queue()
        for future in pending:
            future.add_done_callback(ended.put)
        next_question = 0.0
        while pending:
            try:
                future = ended.get(timeout=TICK_SECONDS)
            except queue.Empty:
                cluster.check_connection()
                if time.monotonic() > next_question:
                    _, next_question = cluster.threads, time.monotonic() + _ASKING_SECONDS
                yield None
            else:
                yield pending.pop(future), _outcome(cluster, future)
    except SchedulerLostError as error:
        raise InputError(f"{error}: run again to go on") from None


def _outcome(cluster: Cluster, future: Any) -> TrialResult:
    try:
        outcome: TrialResult = cluster.result(future)
    except InputError:
        raise
    except Exception as error:
        return TrialResult(None, repr(error))
    return outcome


def _itself(problem: Problem) -> Problem:
    return problem
