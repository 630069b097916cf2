"""Running trials on a Dask cluster. Problems travel with them, so workers need no shared disk."""

import logging
import queue
import warnings
from collections.abc import Mapping, Sequence
from typing import Any

from gentsp_tui.experiments.local import TICK_SECONDS, Verdicts
from gentsp_tui.experiments.trial import Trial, Verdict, run_trial
from gentsp_tui.model.errors import InputError
from gentsp_tui.model.problem import Problem

_CONNECTION_SECONDS = 3


class Cluster:
    def __init__(self, address: str) -> None:
        try:
            import dask
            from distributed import Client
        except ImportError:
            raise InputError("a cluster needs Dask: pip install '.[cluster]' in a clone") from None
        self._address = address
        logging.getLogger("distributed").setLevel(logging.CRITICAL + 1)
        dask.config.set({"distributed.comm.timeouts.connect": f"{_CONNECTION_SECONDS}s"})
        try:
            self._client: Any = Client(address, timeout=_CONNECTION_SECONDS, set_as_default=False)
        except (OSError, ValueError, OverflowError) as error:
            reason = error if isinstance(error, ValueError) else "nothing answers"
            raise InputError(f"cannot reach a Dask scheduler at {address}: {reason}") from None

    @property
    def workers(self) -> int:
        return len(self._client.nthreads())

    def close(self) -> None:
        self._client.close()

    def run(self, trials: Sequence[Trial], problems: Mapping[str, Problem]) -> Verdicts:
        """Dask gives the trials of a worker that dies to the others."""
        client = self._client
        with warnings.catch_warnings(action="ignore"):  # Of large problems in the task graph.
            # A task can be run again if its worker dies, whereas scattered data would be lost.
            sent = {name: client.submit(_itself, p, pure=False) for name, p in problems.items()}
        pending = {
            client.submit(run_trial, trial, sent[trial.problem], pure=False): trial
            for trial in trials
        }
        ended: queue.Queue[Any] = queue.Queue()
        for future in pending:
            future.add_done_callback(ended.put)
        while pending:
            try:
                future = ended.get(timeout=TICK_SECONDS)
            except queue.Empty:
                self._check_connection()
                yield None
                continue
            try:
                verdict = future.result()
            except Exception as error:
                self._check_connection()
                verdict = Verdict(None, repr(error))
            yield pending.pop(future), verdict

    def _check_connection(self) -> None:
        if self._client.status != "running":
            raise InputError(f"lost the scheduler at {self._address}: run again to go on")


def _itself(problem: Problem) -> Problem:
    return problem
