"""The cities' pull on a ring, shared out among threads."""

import time
from collections.abc import Callable
from operator import call
from typing import NamedTuple

import numpy as np

from gentsp_tui.kernels.compiler.jit import prepared
from gentsp_tui.kernels.elastic.attraction import GROUP, Field, add_shares, attract, make_scratch
from gentsp_tui.kernels.elastic.gathering import bound_ring, make_bounded_ring
from gentsp_tui.kernels.geometry.hilbert_order import hilbert_order
from gentsp_tui.kernels.work_queue import make_counters
from gentsp_tui.model.arrays import Cities, Reals
from gentsp_tui.model.solutions.tour import positions
from gentsp_tui.solvers.workers import Workers

_CITIES_IN_A_SHARE = 200
_MOST_SHARES = 8

_WORTH_THREADS = 300e-6
"""With fewer seconds of work in an iteration, waking a thread takes longer than it saves."""


class Attraction(NamedTuple):
    pull: Reals
    """Each ring point has a row of Σ w, Σ w·x and Σ w·y."""
    nearest: Cities
    """This is the ring point that is nearest to each city."""
    least_distance: float
    greatest_distance: float
    """These two are the distances from the ring to the nearest city and to the farthest."""


class Attractor:
    """The shares depend on the cities alone and add up in order, so threads change no result."""

    def __init__(self, cities: Reals, workers: Workers) -> None:
        self._order = hilbert_order(cities)
        self._place = positions(self._order)
        self._cities = cities[self._order]
        self._workers = workers
        count = 1
        while count < _MOST_SHARES and 2 * count * _CITIES_IN_A_SHARE <= len(cities):
            count *= 2
        self._share = GROUP * -(-len(cities) // (GROUP * count))
        self._calls: _Calls | None = None
        self._threaded = False

    def attraction(self, ring: Reals, k: float, guesses: Cities) -> Attraction:
        """`guesses` holds any ring point for each city: the nearer it is, the less work."""
        if self._calls is None or len(self._calls.pull) != len(ring):
            self._calls = _Calls(self._cities, self._share, len(ring), self._workers)
        calls, field = self._calls, self._calls.field
        field.ring.points[:], field.nearest[:], field.k[0] = ring, guesses.take(self._order), k
        field.next_share[0] = 0
        field.pulls.fill(0.0)
        calls.bound_ring()
        self._attract(calls.attract if self._threaded else calls.attract[:1])
        calls.add_shares()
        least, greatest = calls.extremes.tolist()
        nearest = field.nearest.take(self._place)
        return Attraction(calls.pull.copy(), nearest, least**0.5, greatest**0.5)

    def _attract(self, calls: list[Callable[[], None]]) -> None:
        began = time.perf_counter()
        self._workers.complete(call, calls)
        self._workers.check()
        self._threaded = (time.perf_counter() - began) * len(calls) > _WORTH_THREADS


class _Calls:
    """The kernels' calls for a ring of so many points, and the arrays that they work on."""

    def __init__(self, cities: Reals, share: int, points: int, workers: Workers) -> None:
        size, shares = len(cities), -(-len(cities) // share)
        self.field = field = Field(
            cities=cities,
            ring=make_bounded_ring(points),
            k=np.empty(1),
            nearest=np.empty(size, np.int32),
            squares=np.empty(size),
            share=share,
            pulls=np.empty((shares, 3, points)),
            next_share=make_counters(),
        )
        self.pull, self.extremes = np.empty((points, 3)), np.empty(2)
        self.bound_ring = prepared(bound_ring, field.ring)
        self.attract = [
            prepared(attract, field, make_scratch(points), workers.cancel)
            for _ in range(min(workers.threads, shares))
        ]
        self.add_shares = prepared(add_shares, field, self.pull, self.extremes)
