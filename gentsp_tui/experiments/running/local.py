"""Running trials on this machine's cores."""

import multiprocessing
import os
import signal
import sys
import threading
from collections import deque
from collections.abc import Generator, Mapping, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, ProcessPoolExecutor, wait
from concurrent.futures.process import BrokenProcessPool
from typing import TypeAlias

from gentsp_tui.experiments.running.trial import Trial, TrialResult, run_trial
from gentsp_tui.model.problem import Problem

TrialResults: TypeAlias = Generator[tuple[Trial, TrialResult] | None, None, None]
"""Each trial as it ends, and None now and then while none does. Closing it calls off the rest."""

TICK_SECONDS = 0.25


def run_locally(
    trials: Sequence[Trial], problems: Mapping[str, Problem], workers: int
) -> TrialResults:
    """Run the trials. Each worker is a pool of one process, so a crash costs only one trial."""
    waiting = deque(trials)
    idle = [_start_worker() for _ in range(min(workers, len(trials)))]
    busy: dict[Future[TrialResult], tuple[Trial, ProcessPoolExecutor]] = {}
    others = set(multiprocessing.active_children())
    try:
        while waiting or busy:
            while waiting and idle:
                trial, worker = waiting.popleft(), idle.pop()
                try:
                    busy[worker.submit(run_trial, trial, problems[trial.problem])] = trial, worker
                except BrokenProcessPool:
                    waiting.appendleft(trial)
                    idle.append(_start_worker())
            for future in wait(busy, TICK_SECONDS, FIRST_COMPLETED).done:
                trial, worker = busy.pop(future)
                idle.append(worker)
                error = future.exception()
                why = "its process died" if isinstance(error, BrokenProcessPool) else repr(error)
                yield trial, TrialResult(None, why) if error else future.result()
            yield None
    finally:
        for process in set(multiprocessing.active_children()) - others:
            process.kill()
        for worker in (*idle, *(worker for _, worker in busy.values())):
            worker.shutdown()


def _start_worker() -> ProcessPoolExecutor:
    return ProcessPoolExecutor(1, multiprocessing.get_context("spawn"), _serve_the_parent)


def _serve_the_parent() -> None:
    """Leave Ctrl-C and the standard output to the parent, and do not outlive it."""
    sys.stdout = sys.stderr
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    parent = multiprocessing.parent_process()
    assert parent is not None

    def follow() -> None:
        parent.join()
        os._exit(1)

    threading.Thread(target=follow, daemon=True).start()
