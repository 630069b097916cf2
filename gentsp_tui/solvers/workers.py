"""The threads that a solver runs its kernels on, and the flag that calls them off."""

import os
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from typing import TypeVar

import numpy as np

Item = TypeVar("Item")
Outcome = TypeVar("Outcome")


class CancelledStepError(Exception):
    """The step in progress was called off."""


def available_threads() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


class Workers:
    def __init__(self, threads: int) -> None:
        self.threads = threads
        self.cancel = np.zeros(1, np.bool_)
        """Long kernels watch this, and return early with their work undone once it is set."""
        self._pool = ThreadPoolExecutor(max(threads - 1, 1), thread_name_prefix="gentsp-worker")

    def map(self, work: Callable[[Item], Outcome], items: Sequence[Item]) -> list[Outcome]:
        """The outcome for each item, in order. The calling thread takes its share."""
        outcomes: dict[int, Outcome] = {}
        waiting = iter(range(len(items)))

        def drain() -> None:
            for index in waiting:
                self.check()
                outcomes[index] = work(items[index])

        helpers = [self._pool.submit(drain) for _ in range(min(self.threads, len(items)) - 1)]
        try:
            drain()
        finally:
            if helpers:
                wait(helpers)
        for helper in helpers:
            helper.result()
        self.check()
        return [outcomes[index] for index in range(len(items))]

    def check(self) -> None:
        """Call this after a kernel that watches `cancel`, before trusting what it wrote."""
        if self.cancel[0]:
            raise CancelledStepError

    def close(self) -> None:
        self._pool.shutdown()
