"""The two ways to place the ring, move it, and read a tour off it."""

import math
from abc import ABC, abstractmethod

import numpy as np

from gentsp_tui.kernels.elastic.ring import (
    move_explicitly,
    move_implicitly,
    places_along,
    tour_by_buckets,
)
from gentsp_tui.model.arrays import Cities, Reals, extent
from gentsp_tui.solvers.elastic.parameters import ElasticParameters

_THIN = 0.1
"""Below this ratio of its sides, the shorter one is no useful unit for a map."""

_COARSEST_RING = 64
_LONGEST_SPACING = 0.25
"""The scaled ring doubles its points when their mean spacing exceeds this many K."""


class Method(ABC):
    """A method holds the cities as (point - origin) / unit, the normalisation of section 3.1."""

    def __init__(self, points: Reals, parameters: ElasticParameters) -> None:
        self.origin, sides = extent(points)
        shorter, longer = sorted(sides)
        self.unit = self._unit(shorter, longer) or 1.0
        self.cities: Reals = (points - self.origin) / self.unit
        self.ring_points = int(parameters.ring_size * len(points))

    @abstractmethod
    def _unit(self, shorter: float, longer: float) -> float: ...

    @abstractmethod
    def first_ring(self, parameters: ElasticParameters) -> Reals: ...

    @abstractmethod
    def last_k(self, parameters: ElasticParameters) -> float: ...

    def strengths(self, ring: Reals, parameters: ElasticParameters) -> tuple[float, float]:
        """Return α and β, the strengths of the pull and of the tension."""
        return parameters.alpha, parameters.beta

    @abstractmethod
    def move(
        self, ring: Reals, pull: Reals, k: float, parameters: ElasticParameters
    ) -> tuple[Reals, float]:
        """Return the ring after one iteration, and the largest move of a point."""

    @abstractmethod
    def tour(self, ring: Reals, nearest: Cities) -> Cities: ...


class ReportMethod(Method):
    def _unit(self, shorter: float, longer: float) -> float:
        return shorter if shorter >= _THIN * longer else longer

    def first_ring(self, parameters: ElasticParameters) -> Reals:
        return _circle(self.cities.max(axis=0) / 2, parameters.ring_radius / 2, self.ring_points)

    def last_k(self, parameters: ElasticParameters) -> float:
        return parameters.k_min

    def move(
        self, ring: Reals, pull: Reals, k: float, parameters: ElasticParameters
    ) -> tuple[Reals, float]:
        moved = np.empty_like(ring)
        return moved, move_explicitly(ring, pull, parameters.alpha, parameters.beta * k, moved)

    def tour(self, ring: Reals, nearest: Cities) -> Cities:
        tour = np.empty_like(nearest)
        buckets, onward = np.empty((2, len(ring)), np.int32)
        tour_by_buckets(nearest, buckets, onward, tour)
        return tour


class ScaledMethod(Method):
    """An implicit step, on a ring that has only as many points as K can tell apart.

    A city then weighs a bounded number of ring points whatever K is, so an iteration takes
    linear time. A coarser ring with proportionally less tension traces the same curve.
    """

    def _unit(self, shorter: float, longer: float) -> float:
        return longer

    def first_ring(self, parameters: ElasticParameters) -> Reals:
        doublings = max(0, int(math.log2(self.ring_points / _COARSEST_RING)))
        count = math.ceil(self.ring_points / 2**doublings)
        return _circle(self.cities.mean(axis=0), parameters.ring_radius / 2, count)

    def last_k(self, parameters: ElasticParameters) -> float:
        return parameters.k_min / math.sqrt(len(self.cities))

    def strengths(self, ring: Reals, parameters: ElasticParameters) -> tuple[float, float]:
        return 1.0, parameters.beta * math.sqrt(len(self.cities)) * len(ring) / self.ring_points

    def move(
        self, ring: Reals, pull: Reals, k: float, parameters: ElasticParameters
    ) -> tuple[Reals, float]:
        _, beta = self.strengths(ring, parameters)
        moved = np.empty_like(ring)
        largest = move_implicitly(ring, pull, beta * k, moved, np.empty_like(ring))
        if len(ring) < self.ring_points and math.isfinite(largest):
            edges = np.roll(moved, -1, axis=0) - moved
            if np.hypot(*edges.T).mean() > _LONGEST_SPACING * k:
                moved = np.column_stack([moved, moved + edges / 2]).reshape(-1, 2)
        return moved, largest

    def tour(self, ring: Reals, nearest: Cities) -> Cities:
        places = np.empty(len(nearest))
        places_along(self.cities, ring, nearest, places)
        return np.argsort(places, kind="stable").astype(np.int32)


METHODS: dict[str, type[ReportMethod | ScaledMethod]] = {
    "report": ReportMethod,
    "scaled": ScaledMethod,
}


def _circle(centre: Reals, radius: float, count: int) -> Reals:
    angles = np.arange(count) * (2.0 * np.pi / count)
    circle: Reals = centre + radius * np.column_stack([np.cos(angles), np.sin(angles)])
    return circle
