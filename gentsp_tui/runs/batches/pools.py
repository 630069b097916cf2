"""Where the chunks of a batch are worked on: in the caller's thread, on the cores, or on Dask.

A small problem spends most of its time in Python, so threads would wait for each other. Each core
but the first therefore gets a process.
"""

import pickle
import queue
import threading
import time
from concurrent.futures import Future, wait
from contextlib import suppress
from contextvars import copy_context
from typing import Any

from gentsp_tui.cluster.client import Cluster, TaskCancelled
from gentsp_tui.model.errors import InputError
from gentsp_tui.runs.batches.in_order import TICK_SECONDS, Done, Lost, Pool, Work, do_chunk
from gentsp_tui.runs.children import Child, to_the_parent
from gentsp_tui.runs.stopping.rules import Flag

_CHUNKS_FOR_A_WORKER = 24
_IDLE_SECONDS = 0.03
"""No process is started for work that is over as soon as this."""
_PATIENCE_SECONDS, _ASKING_SECONDS, _POLL_SECONDS = 20.0, 2.0, 0.01


class OwnThread(Pool):
    chunk_seconds, ahead = 0.04, 1

    def __init__(self, work: Work, stop: Flag | None = None) -> None:
        self._work, self._stop = work, stop

    def submit(self, items: list[Any]) -> Any:
        return items

    def collect(self, ticket: Any) -> Done:
        return do_chunk(self._work, ticket, self._stop)

    def close(self) -> None:
        """There is nothing to end."""


class Cores(Pool):
    """Each core has a thread that takes chunks. The first works on them, and the others hand them
    to their processes, once those are ready.
    """

    chunk_seconds = 0.06

    def __init__(self, work: Work, count: int) -> None:
        self._work, self.ahead = work, _CHUNKS_FOR_A_WORKER * count
        self._waiting = queue.SimpleQueue[tuple[list[Any], Future[Done | Lost]] | None]()
        self._closed, self._lock, self._children = threading.Event(), threading.Lock(), set[Child]()
        self._threads = [
            threading.Thread(
                target=copy_context().run,
                args=[self._serve, n > 0],
                name="gentsp-batch",
                daemon=True,
            )
            for n in range(count)
        ]
        for thread in self._threads:
            thread.start()

    def submit(self, items: list[Any]) -> Future[Done | Lost]:
        ticket = Future[Done | Lost]()
        self._waiting.put((items, ticket))
        return ticket

    def collect(self, ticket: Future[Done | Lost]) -> Done | Lost | None:
        return ticket.result() if wait([ticket], TICK_SECONDS).done else None

    def close(self) -> None:
        with self._lock:
            self._closed.set()
            for child in self._children:
                child.process.kill()
        for _ in self._threads:
            self._waiting.put(None)
        for thread in self._threads:
            thread.join(TICK_SECONDS * 10)

    def _serve(self, has_a_child: bool) -> None:
        """A thread whose child cannot start leaves the work to the others."""
        child = None
        if has_a_child and (self._closed.wait(_IDLE_SECONDS) or not (child := self._ready_child())):
            return
        while (task := self._waiting.get()) and not self._closed.is_set():
            items, ticket = task
            try:
                ticket.set_result(self._do(items, child))
            except BaseException as error:
                ticket.set_exception(error)
            if child and child.connection.closed and not (child := self._ready_child()):
                return
        if child:
            child.close()

    def _do(self, items: list[Any], child: Child | None) -> Done | Lost:
        if child is None or (message := _pickled(items)) is None:
            return do_chunk(self._work, items, self._closed)
        try:
            child.connection.send_bytes(message)
            done: Done = child.connection.recv()
        except (EOFError, OSError):
            return Lost(child.cause_of_death())
        return done

    def _ready_child(self) -> Child | None:
        with self._lock:
            try:
                child = None if self._closed.is_set() else Child(serve_the_parent)
            except InputError:
                child = None
            if child is None:
                return None
            self._children.add(child)
        try:
            child.connection.send(self._work)
            child.connection.recv()
        except (EOFError, OSError):
            child.close()
            return None
        return child


def _pickled(items: list[Any]) -> bytes | None:
    """An item such as an open file cannot be sent."""
    try:
        return pickle.dumps(items, pickle.HIGHEST_PROTOCOL)
    except Exception:
        return None


def serve_the_parent() -> None:
    connection = to_the_parent()
    with suppress(EOFError, ConnectionError):
        work = connection.recv()
        connection.send("ready")
        while True:
            connection.send(do_chunk(work, connection.recv(), None))


class OnCluster(Pool):
    chunk_seconds = 0.5

    def __init__(self, work: Work, address: str) -> None:
        self._work, self._cluster = work, Cluster(address, _PATIENCE_SECONDS)
        self._count_workers()

    def submit(self, items: list[Any]) -> Any:
        return self._cluster.submit(_do_task, self._work, _Chunk(items))

    def collect(self, ticket: Any) -> Done | Lost | None:
        began = time.monotonic()
        while not ticket.done():
            self._cluster.check_connection()
            if time.monotonic() - self._counted_at > _ASKING_SECONDS:
                self._count_workers()
            if time.monotonic() - began > TICK_SECONDS:
                return None
            time.sleep(_POLL_SECONDS)
        try:
            done: Done = self._cluster.result(ticket)
        except InputError:
            raise
        except Exception as error:
            return Lost(repr(error))
        return done

    def close(self) -> None:
        self._cluster.close()

    def _count_workers(self) -> None:
        """Asking also shows that the scheduler still answers."""
        self.workers, self._counted_at = self._cluster.threads, time.monotonic()
        self.ahead = _CHUNKS_FOR_A_WORKER // 4 * max(self.workers, 1)


class _Chunk:
    """Dask would search a plain list for tasks, and rebuild the tuples in it."""

    def __init__(self, items: list[Any]) -> None:
        self.items = items


def _do_task(work: Work, chunk: _Chunk) -> Done:
    return do_chunk(work, chunk.items, TaskCancelled())
