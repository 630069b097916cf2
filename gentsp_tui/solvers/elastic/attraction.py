"""The cities' pull on a ring, shared out among threads."""

import time
from operator import call
from typing import NamedTuple

import numpy as np

from gentsp_tui.kernels.compiler.jit import prepared
from gentsp_tui.kernels.elastic.attraction import GROUP, Field, add_shares, attract, make_scratch
from gentsp_tui.kernels.elastic.gathering import bound_ring, make_bounded_ring
from gentsp_tui.kernels.geometry.hilbert_order import hilbert_order
from gentsp_tui.kernels.work_queue import make_counters
from gentsp_tui.model.arrays import Cities, Reals
from gentsp_tui.model.tour import positions
from gentsp_tui.solvers.workers import Workers

_CITIES_IN_A_SHARE = 200
_MOST_SHARES = 8

_WORTH_THREADS = 300e-6
"""Seconds of work in an iteration. Below this, waking another thread takes longer than it saves."""


class Attraction(NamedTuple):
    pull: Reals
    """For each ring point: Σ w, Σ w·x and Σ w·y."""
    nearest: Cities
    """For each city, its nearest ring point."""
    least_distance: float
    greatest_distance: float
    """From the ring to the city nearest to it, and to the city farthest from it."""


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
        self._make_room(0)
        self._threaded = False

    def attraction(self, ring: Reals, k: float, guesses: Cities) -> Attraction:
        """`guesses` holds any ring point for each city: the nearer it is, the less work."""
        if len(ring) != len(self._pull):
            self._make_room(len(ring))
        field = self._field
        field.ring.points[:], field.nearest[:], field.k[0] = ring, guesses.take(self._order), k
        field.next_share[0] = 0
        field.pulls.fill(0.0)
        self._bound_ring()
        self._attract()
        self._add_shares()
        least, greatest = self._extremes.tolist()
        nearest = field.nearest.take(self._place)
        return Attraction(self._pull.copy(), nearest, least**0.5, greatest**0.5)

    def _attract(self) -> None:
        calls, began = self._calls if self._threaded else self._calls[:1], time.thread_time()
        self._workers.map(call, calls)
        self._threaded = (time.thread_time() - began) * len(calls) > _WORTH_THREADS

    def _make_room(self, points: int) -> None:
        size, workers = len(self._cities), self._workers
        shares = -(-size // self._share)
        self._field = field = Field(
            self._cities,
            make_bounded_ring(points),
            np.empty(1),
            np.empty(size, np.int32),
            np.empty(size),
            self._share,
            np.empty((shares, 3, points)),
            make_counters(),
        )
        self._pull, self._extremes = np.empty((points, 3)), np.empty(2)
        self._calls = [
            prepared(attract, field, make_scratch(points), workers.cancel)
            for _ in range(min(workers.threads, shares))
        ]
        self._bound_ring = prepared(bound_ring, field.ring)
        self._add_shares = prepared(add_shares, field, self._pull, self._extremes)
