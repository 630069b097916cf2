"""The cities' pull on a ring, shared out among threads."""

from collections.abc import Callable
from operator import call
from typing import NamedTuple

import numpy as np

from gentsp_tui.kernels.compiler.jit import prepared
from gentsp_tui.kernels.elastic.attraction import GROUP, Field, attract, make_scratch
from gentsp_tui.kernels.geometry.hilbert_order import hilbert_order
from gentsp_tui.kernels.work_queue import make_counters
from gentsp_tui.model.arrays import Cities, Reals
from gentsp_tui.model.tour import positions
from gentsp_tui.solvers.workers import Workers

_CITIES_IN_A_SHARE = 200
"""Fewer would take less time than waking a thread does."""

_MOST_SHARES = 8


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
        self._field: Field | None = None
        self._calls: list[Callable[[], None]] = []
        """One for each thread."""

    def attraction(self, ring: Reals, k: float, guesses: Cities) -> Attraction:
        """`guesses` holds any ring point for each city: the nearer it is, the less work."""
        field = self._field
        if field is None or len(field.ring) != len(ring):
            field = self._field = self._make_room(len(ring))
        field.ring[:], field.nearest[:], field.k[0] = ring, guesses.take(self._order), k
        field.next_share[0] = 0
        field.pulls.fill(0.0)
        self._workers.map(call, self._calls)
        least, greatest = float(field.squares.min()) ** 0.5, float(field.squares.max()) ** 0.5
        pull = field.pulls.sum(axis=0).T.copy()
        return Attraction(pull, field.nearest.take(self._place), least, greatest)

    def _make_room(self, points: int) -> Field:
        size, workers = len(self._cities), self._workers
        shares = -(-size // self._share)
        field = Field(
            self._cities,
            np.empty((points, 2)),
            np.empty(1),
            np.empty(size, np.int32),
            np.empty(size),
            self._share,
            np.empty((shares, 3, points)),
            make_counters(),
        )
        self._calls = [
            prepared(attract, field, make_scratch(points), workers.cancel)
            for _ in range(min(workers.threads, shares))
        ]
        return field
