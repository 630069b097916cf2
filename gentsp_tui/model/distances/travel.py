"""What each leg of a problem costs, and which way it goes."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import TypeAlias

import numpy as np

from gentsp_tui.model.arrays import Cities, Reals
from gentsp_tui.model.distances.metrics import Metric
from gentsp_tui.model.distances.road_network import ShortestPaths, shortest_paths
from gentsp_tui.model.distances.roads import Roads
from gentsp_tui.model.routing.constraints import Constraints
from gentsp_tui.model.solutions.tour import edge_keys, rotated

Measure: TypeAlias = Callable[[Cities, Cities], Reals]
"""A measure gives a figure for each leg from some cities to others."""


@dataclass(frozen=True, eq=False)
class Travel:
    points: Reals | None
    metric: Metric
    matrix: Reals | None
    time_unit: str
    constraints: Constraints
    roads: Roads | None

    @property
    def size(self) -> int:
        cities = self.points if self.matrix is None else self.matrix
        assert cities is not None
        return len(cities)

    @cached_property
    def asymmetric(self) -> bool:
        return self.matrix is not None and not np.array_equal(self.matrix, self.matrix.T)

    @cached_property
    def whole(self) -> bool:
        """Whether every distance is a whole number."""
        if self.matrix is None:
            return self.metric.rounds
        return all(np.array_equal(row, np.floor(row)) for row in self.matrix)

    @property
    def geographic(self) -> bool:
        return self.points is not None and self.metric.geographic

    @property
    def unit(self) -> str:
        return self.time_unit or ("km" if self.geographic else "")

    @property
    def paths(self) -> ShortestPaths | None:
        """Only a route with revisits has paths."""
        return self.find_paths(lambda _: None)

    def find_paths(self, report: Callable[[float], None]) -> ShortestPaths | None:
        """Find the paths once. `report` is told the share that is done, and may raise to stop."""
        if self.matrix is None or not self.constraints.revisit:
            return None
        known: dict[str, ShortestPaths] = vars(self)
        if "_paths" not in known:
            known["_paths"] = shortest_paths(self.matrix, self.constraints, self.asymmetric, report)
        return known["_paths"]

    @property
    def distances(self) -> Reals | None:
        """Legs cost what the matrix says, or with revisits the shortest paths through it."""
        return self.matrix if self.paths is None else self.paths.distances

    def stops(self, route: Cities, returns: bool | None = None) -> list[int]:
        """List a route's stops to its end, which is the start again if the route returns."""
        return [*route.tolist(), *(route[:1].tolist() if self._returns(returns) else [])]

    def walk(self, route: Cities, returns: bool | None = None) -> Cities:
        """Return the route with the cities that its legs pass through."""
        if self.paths is None:
            return route
        return np.array(self.paths.walk(route, self._returns(returns)), np.int32)

    def _returns(self, returns: bool | None) -> bool:
        """A route of a fleet says whether it returns. Any other does unless it is open."""
        return not self.constraints.open if returns is None else returns

    def between(self, origins: Cities, destinations: Cities) -> Reals:
        """Measure legs. The arrays broadcast against each other, and a forbidden leg is `inf`."""
        if self.distances is not None:
            legs: Reals = self.distances[origins, destinations]
        else:
            assert self.points is not None
            ends = (self.points.take(cities, axis=0) for cities in (origins, destinations))
            legs = self.metric.distances(*ends)
        if self.metric is Metric.GEO:  # That formula adds 1 to every distance.
            legs[origins == destinations] = 0.0
        if self.constraints.forbidden_edges and not self.constraints.revisit:
            edges = np.array(self.constraints.forbidden_edges, np.int32)
            edges = edges if self.asymmetric else np.vstack([edges, edges[:, ::-1]])
            legs[np.isin(origins.astype(np.int64) << 32 | destinations, edge_keys(edges))] = np.inf
        return legs

    def legs(
        self, route: Cities, measure: Measure | None = None, returns: bool | None = None
    ) -> Reals:
        """Return each leg's cost, or another measure of it, with the way home if there is one."""
        legs = (measure or self.between)(route, rotated(route))
        return legs if self._returns(returns) else legs[:-1]

    def total(self, legs: Reals) -> float:
        """The total is an `int` where distances are."""
        if self.whole and np.isfinite(legs).all():
            return sum(legs.astype(np.int64).tolist())
        return math.fsum(legs.tolist())
