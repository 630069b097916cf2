"""A connection to a Dask scheduler, whose workers have to run this version of GenTSP."""

import contextlib
import logging
import threading
import time
import warnings
from collections.abc import Callable
from concurrent.futures import Future, wait
from functools import cache, partial
from typing import Any, TypeVar

from gentsp_tui.model.errors import InputError

Answer = TypeVar("Answer")

_CONNECTION_SECONDS = 3
_CLOSING_SECONDS = 0.3
_POLL_SECONDS = 0.02
_PACKAGE = "gentsp-tui"


class SchedulerLostError(InputError):
    pass


class Cluster:
    """A connection to a scheduler. Every method may raise `SchedulerLostError`.

    No method waits for more than `patience` seconds. While it waits it calls `check`, which may
    raise to call it off. Dask itself gives a dead worker's tasks to the others.
    """

    def __init__(
        self, address: str, patience: float, check: Callable[[], None] = lambda: None
    ) -> None:
        try:
            import dask
            import distributed
        except ImportError:
            raise InputError("a cluster needs Dask: pip install '.[cluster]' in a clone") from None

        class Client(distributed.Client):  # type: ignore[misc]
            def __del__(self) -> None:
                """Do nothing. Dask's own would close the connection, and wait for the scheduler."""

        self.address, self.check, self._patience = address, check, patience
        self._client: Any = None
        self._mismatch: str | None = None
        """How Dask's versions differ. They may still work together, so this only explains a
        failure."""
        for name in ("distributed", "distributed.client", "tornado", "tornado.application"):
            # Otherwise Dask logs a traceback for each fault.
            logging.getLogger(name).setLevel(logging.CRITICAL + 1)
        dask.config.set({"distributed.comm.timeouts.connect": f"{_CONNECTION_SECONDS}s"})
        connect = partial(Client, address, timeout=_CONNECTION_SECONDS, set_as_default=False)
        try:
            self._mismatch = self._ask(partial(_dask_mismatch, address))
            self._client = self._ask(connect)
            self.check_versions()
        except SchedulerLostError as error:
            self.close()
            reason = str(error.__cause__) if isinstance(error.__cause__, ValueError) else ""
            cause = f"cannot reach a Dask scheduler at {address}: {reason or 'nothing answers'}"
            raise InputError(cause) from None
        except BaseException:
            self.close()
            raise

    @property
    def threads(self) -> int:
        """The number of threads on all the workers. Asking shows whether the scheduler answers."""
        self.check_connection()
        return sum(self._ask(self._client.nthreads).values())

    def submit(self, function: Callable[..., Any], *arguments: object) -> Any:
        """Submit a task, whose future may be an argument in turn. A worker of another version fails
        it.
        """
        self.check_connection()
        return self._ask(
            partial(self._client.submit, _call, _version(), function, *arguments, pure=False)
        )

    def result(self, future: Any) -> Any:
        """Return or raise what a finished task did, unless the cluster itself is at fault."""
        outcome = self._finished(future.result)
        if outcome.exception() is not None:
            self.check_connection()
            self.check_versions()
            if self._mismatch:
                raise InputError(self._mismatch)
        return outcome.result()

    def check_connection(self) -> None:
        if self._client.status != "running":
            raise self._lost()

    def check_versions(self) -> None:
        """Refuse a worker that has another version of GenTSP, or none."""
        from importlib import metadata

        ask = partial(self._client.run, metadata.version, _PACKAGE, on_error="return")
        for worker, version in self._ask(ask).items():
            if version != _version() and isinstance(version, str | ImportError):
                has = f"GenTSP {version}" if isinstance(version, str) else "no GenTSP"
                raise InputError(
                    f"the worker at {worker} has {has}, and this is {_version()}: "
                    "install the same version on every machine"
                )

    def close(self) -> None:
        """Close without waiting long, since that hangs if the scheduler is gone or silent."""
        if self._client is not None:
            closing = _in_the_background(partial(self._client.close, timeout=_CONNECTION_SECONDS))
            wait([closing], _CLOSING_SECONDS)

    def _ask(self, call: Callable[[], Answer]) -> Answer:
        """Make a call, and turn Dask's many errors for a broken connection into one."""
        outcome = self._finished(call)
        if error := outcome.exception():
            running = self._client is not None and self._client.status == "running"
            if self._mismatch or isinstance(error, OSError) or not running:
                raise self._lost() from error
        return outcome.result()

    def _finished(self, call: Callable[[], Answer]) -> Future[Answer]:
        """Make a call on its own thread, since Dask waits for ever on a stopped process."""
        # Dask warns of versions and large arguments.
        with warnings.catch_warnings(action="ignore"):
            outcome, waited = _in_the_background(call), 0.0
            while not outcome.done():
                began = time.monotonic()
                wait([outcome], _POLL_SECONDS)
                self.check()
                # A longer gap means that this process was suspended.
                waited += min(time.monotonic() - began, 1.0)
                if waited > self._patience:
                    raise SchedulerLostError(
                        f"the cluster at {self.address} gave no answer in {self._patience:g} s"
                    )
        return outcome

    def _lost(self) -> InputError:
        if self._mismatch:
            return InputError(self._mismatch)
        return SchedulerLostError(f"lost the scheduler at {self.address}")


class TaskCancelled:
    """Make this within a task. It is set once nobody wants the task's result any more.

    Dask cannot stop a task's thread, so a task that may never end has to ask.
    """

    def __init__(self) -> None:
        import distributed

        worker = distributed.get_worker()
        self._task = worker.state.tasks.get(worker.get_current_task())

    def is_set(self) -> bool:
        return self._task is None or self._task.state == "cancelled"


def _in_the_background(call: Callable[[], Answer]) -> Future[Answer]:
    """Start a call on a daemon thread. An executor's thread would hold up the program's exit."""
    outcome: Future[Answer] = Future()

    def work() -> None:
        try:
            outcome.set_result(call())
        except BaseException as error:
            outcome.set_exception(error)

    threading.Thread(target=work, name="gentsp-cluster", daemon=True).start()
    return outcome


def _dask_mismatch(address: str) -> str | None:
    """Say who has another version of Dask. It uses no client, which might fail to connect."""
    import asyncio
    from importlib import metadata

    import distributed

    async def ask() -> dict[str, Any]:
        async with distributed.rpc(address, timeout=_CONNECTION_SECONDS) as scheduler:
            answers = {f"the scheduler at {address}": await scheduler.versions()}
            with contextlib.suppress(Exception):
                question = scheduler.broadcast(msg={"op": "versions"}, on_error="ignore")
                workers = await asyncio.wait_for(question, 1)
                answers |= {f"the worker at {name}": each for name, each in workers.items()}
            return answers

    for who, answer in asyncio.run(asyncio.wait_for(ask(), _CONNECTION_SECONDS + 1)).items():
        if (version := answer["packages"]["distributed"]) != (
            own := metadata.version("distributed")
        ):
            return (
                f"{who} has Dask {version}, and this machine has {own}: "
                "install the same version on every machine"
            )
    return None


@cache
def _version() -> str:
    from importlib import metadata  # It is slow to import, and most runs have no cluster.

    return metadata.version(_PACKAGE)


def _call(version: str, function: Callable[..., Any], *arguments: object) -> Any:
    """Run on a worker, which may have joined since the versions were compared."""
    if version != _version():
        raise RuntimeError(f"a worker has GenTSP {_version()}, and the task is for {version}")
    return function(*arguments)
