"""The threads that a solver runs its kernels on, and the flag that calls them off."""

from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextvars import copy_context
from typing import TypeVar

import numpy as np

from gentsp_tui.model.arrays import Flags

Item = TypeVar("Item")
Outcome = TypeVar("Outcome")


class CancelledStepError(Exception):
    """The step in progress was called off."""


class Workers:
    def __init__(self, threads: int, cancel: Flags | None = None) -> None:
        self.threads = threads
        self.cancel = np.zeros(1, np.bool_) if cancel is None else cancel
        """Long kernels watch this, and return early with their work undone once it is set."""
        self._pool = ThreadPoolExecutor(threads - 1, "gentsp-worker") if threads > 1 else None

    def map(self, work: Callable[[Item], Outcome], items: Sequence[Item]) -> list[Outcome]:
        """Return the outcome for each item, in order, unless the step is called off meanwhile."""

        def checked(item: Item) -> Outcome:
            self.check()
            return work(item)

        outcomes = self.complete(checked, items)
        self.check()
        return outcomes

    def complete(self, work: Callable[[Item], Outcome], items: Sequence[Item]) -> list[Outcome]:
        """Do the same for short work that must not be left half done. The caller takes a share."""
        if self._pool is None or len(items) == 1:
            return list(map(work, items))
        outcomes: dict[int, Outcome] = {}
        waiting = iter(range(len(items)))

        def drain() -> None:
            for index in waiting:
                outcomes[index] = work(items[index])

        count = min(self.threads, len(items)) - 1
        helpers = [self._pool.submit(copy_context().run, drain) for _ in range(count)]
        try:
            drain()
        finally:
            # A helper that has not woken yet has nothing left to do.
            failures = [helper.exception() for helper in helpers if not helper.cancel()]
        for failure in filter(None, failures):
            raise failure
        return [outcomes[index] for index in range(len(items))]

    def check(self) -> None:
        """Call this after a kernel that watches `cancel`, before trusting what it wrote."""
        if self.cancel[0]:
            raise CancelledStepError

    def close(self) -> None:
        if self._pool:
            self._pool.shutdown()
