"""A connection to a Dask scheduler, whose workers have to run this version of GenTSP."""

import contextlib
import logging
import warnings
from collections.abc import Callable, Iterator
from functools import cache
from typing import Any

from gentsp_tui.model.errors import InputError

_CONNECTION_SECONDS = 3
_PACKAGE = "gentsp-tui"


class SchedulerLostError(InputError):
    pass


class Cluster:
    """Every method may raise `SchedulerLostError`. Dask gives a dead worker's tasks to others."""

    def __init__(self, address: str) -> None:
        try:
            import dask
            from distributed import Client
        except ImportError:
            raise InputError("a cluster needs Dask: pip install '.[cluster]' in a clone") from None
        self.address = address
        for name in ("distributed", "distributed.client", "tornado", "tornado.application"):
            logging.getLogger(name).setLevel(logging.CRITICAL + 1)  # Or each fault is a traceback.
        dask.config.set({"distributed.comm.timeouts.connect": f"{_CONNECTION_SECONDS}s"})
        try:
            with warnings.catch_warnings(action="ignore"):
                self._client: Any = Client(
                    address, timeout=_CONNECTION_SECONDS, set_as_default=False
                )
        except (OSError, ValueError, OverflowError) as error:
            reason = error if isinstance(error, ValueError) else "nothing answers"
            raise InputError(f"cannot reach a Dask scheduler at {address}: {reason}") from None
        try:
            self.check_versions()
        except InputError:
            self.close()
            raise

    @property
    def threads(self) -> int:
        """Of all the workers."""
        with self._connected():
            return sum(self._client.nthreads().values())

    def submit(self, function: Callable[..., Any], *arguments: object) -> Any:
        """A future, which may be an argument in turn. A worker of another version fails it."""
        with self._connected(), warnings.catch_warnings(action="ignore"):  # Of large arguments.
            return self._client.submit(_call, _version(), function, *arguments, pure=False)

    def result(self, future: Any) -> Any:
        """What the task returned or raised, unless the cluster itself is at fault."""
        try:
            return future.result()
        except Exception:
            self.check_connection()
            self.check_versions()
            raise

    def check_connection(self) -> None:
        if self._client.status != "running":
            raise SchedulerLostError(f"lost the scheduler at {self.address}")

    def check_versions(self) -> None:
        """Asked with a function that every worker has, whatever it has of GenTSP."""
        from importlib import metadata

        with self._connected():
            versions = self._client.run(metadata.version, _PACKAGE, on_error="return")
        for worker, version in versions.items():
            if version != _version() and isinstance(version, str | ImportError):
                has = f"GenTSP {version}" if isinstance(version, str) else "no GenTSP"
                raise InputError(
                    f"the worker at {worker} has {has}, and this is {_version()}: "
                    "install the same version on every machine"
                )

    def close(self) -> None:
        with contextlib.suppress(Exception):  # With its scheduler gone, a client fails to close.
            self._client.close(timeout=_CONNECTION_SECONDS)

    @contextlib.contextmanager
    def _connected(self) -> Iterator[None]:
        """Dask has many errors for a connection that breaks, and none in common."""
        self.check_connection()
        try:
            yield
        except Exception as error:
            if isinstance(error, OSError) or self._client.status != "running":
                raise SchedulerLostError(f"lost the scheduler at {self.address}") from None
            raise


@cache
def _version() -> str:
    from importlib import metadata  # It is slow to import, and most runs have no cluster.

    return metadata.version(_PACKAGE)


def _call(version: str, function: Callable[..., Any], *arguments: object) -> Any:
    """Run on a worker, which may have joined since the versions were compared."""
    if version != _version():
        raise RuntimeError(f"a worker has GenTSP {_version()}, and the task is for {version}")
    return function(*arguments)
