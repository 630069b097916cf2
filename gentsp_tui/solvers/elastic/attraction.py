"""The cities' pull on a ring, shared out among threads."""

from typing import NamedTuple

import numpy as np

from gentsp_tui.kernels.elastic.attraction import (
    GROUP,
    Gathered,
    Nearest,
    RingBoxes,
    attract,
    make_gathered,
    make_ring_boxes,
)
from gentsp_tui.kernels.geometry.hilbert_order import hilbert_order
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
        length = GROUP * -(-len(cities) // (GROUP * count))
        self._shares = [slice(first, first + length) for first in range(0, len(cities), length)]
        self._scratches: list[tuple[RingBoxes, Gathered]] = []
        self._points = 0
        """Of the ring that the rooms were made for."""

    def attraction(self, ring: Reals, k: float, guesses: Cities) -> Attraction:
        """`guesses` holds any ring point for each city: the nearer it is, the less work."""
        points, squares = guesses.take(self._order), np.empty(len(guesses))

        if len(ring) != self._points:
            self._points = count = len(ring)
            self._scratches = [(make_ring_boxes(count), make_gathered(count)) for _ in self._shares]

        def pull_of(index: int) -> Reals:
            pull, share = np.zeros((len(ring), 3)), self._shares[index]
            attract(
                self._cities[share],
                ring,
                k,
                Nearest(points[share], squares[share]),
                pull,
                *self._scratches[index],
                self._workers.cancel,
            )
            return pull

        total, *others = self._workers.map(pull_of, range(len(self._shares)))
        for pull in others:
            total += pull
        least, greatest = float(squares.min()) ** 0.5, float(squares.max()) ** 0.5
        return Attraction(total, points.take(self._place), least, greatest)
