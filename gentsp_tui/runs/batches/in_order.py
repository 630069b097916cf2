"""Doing the same work on a stream of items, several at once, with the outcomes in order.

The items go out in chunks that take about the same time, and only a few chunks are read ahead. So
memory stays flat, however many items there are.
"""

import time
from abc import ABC, abstractmethod
from collections import deque
from collections.abc import Callable, Generator, Iterable
from itertools import islice
from typing import Any, NamedTuple, TypeAlias

from gentsp_tui.runs.stopping.rules import Flag

Work: TypeAlias = Callable[[Any, Flag | None], Any]
"""It takes an item, and a flag that is set once its outcome is no longer wanted."""

TICK_SECONDS = 0.1
_LARGEST_CHUNK = 2000


class Lost(NamedTuple):
    """This is the outcome of an item whose worker died."""

    why: str


class Done(NamedTuple):
    outcomes: list[Any]
    seconds: float


def do_chunk(work: Work, items: list[Any], stop: Flag | None) -> Done:
    began = time.perf_counter()
    outcomes = [work(item, stop) for item in items if not (stop and stop.is_set())]
    return Done(outcomes, time.perf_counter() - began)


class Pool(ABC):
    """The workers that chunks are sent to."""

    chunk_seconds: float
    ahead: int
    """So many chunks may be under way."""

    @abstractmethod
    def submit(self, items: list[Any]) -> Any:
        """Send a chunk, and return a ticket for it."""

    @abstractmethod
    def collect(self, ticket: Any) -> Done | Lost | None:
        """Wait for a chunk, but give None if it takes more than a tick."""

    @abstractmethod
    def close(self) -> None: ...


def in_order(pool: Pool, items: Iterable[Any]) -> Generator[list[Any]]:
    """Yield the outcomes as they come, and an empty list for each tick without any."""
    source, under_way, size = iter(items), deque[tuple[list[Any], Any]](), 1
    try:
        while True:
            while len(under_way) < pool.ahead and (chunk := list(islice(source, size))):
                under_way.append((chunk, pool.submit(chunk)))
            if not under_way:
                return
            chunk, answer = under_way[0][0], pool.collect(under_way[0][1])
            if answer is None:
                yield []
                continue
            under_way.popleft()
            if isinstance(answer, Done):
                fitting = pool.chunk_seconds * len(chunk) / max(answer.seconds, 1e-6)
                size = max(min(round((size * fitting) ** 0.5), 2 * size, _LARGEST_CHUNK), 1)
                yield answer.outcomes
            elif len(chunk) == 1:
                yield [answer]
            else:  # One at a time, only the item that is at fault fails.
                under_way.extendleft(reversed([([each], pool.submit([each])) for each in chunk]))
    finally:
        pool.close()
