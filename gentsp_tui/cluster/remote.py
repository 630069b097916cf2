"""A cluster as a help to one run, which goes on by itself if the cluster fails."""

import time
from collections.abc import Callable, Sequence
from typing import Any, TypeVar

from gentsp_tui.cluster.client import Cluster
from gentsp_tui.model.errors import InputError

Item = TypeVar("Item")
Outcome = TypeVar("Outcome")

_POLL_SECONDS = 0.005
_COUNTING_SECONDS = 1.0
"""How often to ask whether any worker is left."""
_PATIENCE_SECONDS = 5.0
"""Giving a cluster up loses no work, and waiting for it uses up the time limit."""


class RemoteWorkers:
    def __init__(self, address: str) -> None:
        if not isinstance(address, str):
            raise InputError(f"a scheduler is an address such as 'host:8786', not {address!r}")
        self.address = address
        self.warning: str | None = None
        """The reason why the cluster was given up, if it was."""
        self.tasks = 0
        """The number of tasks that the cluster has done."""
        self._cluster: Cluster | None = None

    @property
    def complaint(self) -> str | None:
        """The warning to give when the run is over, if the cluster failed or did no work."""
        idle = (
            f"the cluster at {self.address} did no work: it needs a worker, and gets only the "
            "windows of auto; --set windows=always has them used for any problem with coordinates"
        )
        return self.warning or (None if self.tasks else idle)

    def connect(self) -> "RemoteWorkers":
        """Connect at once, so that a wrong address is an `InputError` and not a warning."""
        self._cluster = self._cluster or Cluster(self.address, _PATIENCE_SECONDS)
        return self

    def map(
        self, work: Callable[[Item], Outcome], items: Sequence[Item], check: Callable[[], None]
    ) -> dict[int, Outcome]:
        """Return the cluster's outcomes, by their index. `check` may raise to cancel."""
        outcomes: dict[int, Outcome] = {}
        if self.warning is None:
            try:
                self._gather(work, items, check, outcomes)
            except InputError as error:
                self.warning = f"{error}; the run goes on here"
                self.close()
        self.tasks += len(outcomes)
        return outcomes

    def close(self) -> None:
        if self._cluster is not None:
            self._cluster.close()
            self._cluster = None

    def _gather(
        self,
        work: Callable[[Item], Outcome],
        items: Sequence[Item],
        check: Callable[[], None],
        outcomes: dict[int, Outcome],
    ) -> None:
        """Wait for as long as there is a worker. Dask drops any task whose future is let go."""
        self._cluster = cluster = self._cluster or Cluster(self.address, _PATIENCE_SECONDS, check)
        cluster.check = check
        if not cluster.threads:
            return
        waiting: dict[int, Any] = {n: cluster.submit(work, item) for n, item in enumerate(items)}
        next_count = time.monotonic() + _COUNTING_SECONDS
        while waiting:
            time.sleep(_POLL_SECONDS)
            check()
            cluster.check_connection()
            for place in [place for place, future in waiting.items() if future.done()]:
                try:
                    outcomes[place] = cluster.result(waiting.pop(place))
                except InputError:
                    raise
                # Perhaps its workers all died. The caller then does the task itself.
                except Exception:
                    check()
            if time.monotonic() > next_count:
                next_count = time.monotonic() + _COUNTING_SECONDS
                if not cluster.threads:
                    return


def connected(address: str | None) -> RemoteWorkers | None:
    return None if address is None else RemoteWorkers(address).connect()
