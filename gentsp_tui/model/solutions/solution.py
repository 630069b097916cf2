"""A solution: a route for each vehicle that is used. A tour is the case of one route."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from gentsp_tui.model.arrays import Cities
from gentsp_tui.model.solutions.route import Route
from gentsp_tui.model.statement import Statement

_END_OF_ROUTE = -1
"""Packed routes end with this mark. With a fleet, the marks below it stand for the vehicles."""


@dataclass(frozen=True, eq=False)
class Solution:
    routes: tuple[Cities, ...]
    """There is at least one. Each has its own start, any reloads, and any end that is elsewhere."""
    vehicles: tuple[int, ...] = ()
    """With a fleet, this has the number of each route's vehicle."""

    @classmethod
    def of(cls, *routes: Sequence[int] | Cities, vehicles: Iterable[int] = ()) -> Self:
        return cls(tuple(np.asarray(route, np.int32) for route in routes), tuple(vehicles))

    @cached_property
    def tour(self) -> Cities:
        """Put the routes in a row, with each depot once, and any end that they share last."""
        first, last = self.routes[0], self.routes[-1]
        if len(self.routes) == 1 and not self.vehicles:
            return first
        cities = np.concatenate(self.routes)
        tour = cities[np.sort(np.unique(cities, return_index=True)[1])]
        if len(self.routes) > 1 and all(route[-1] == last[-1] != first[0] for route in self.routes):
            return np.append(tour[tour != last[-1]], last[-1])
        return tour

    def on(self, problem: Statement) -> list[Route]:
        """Give each route with its vehicle, to be measured."""
        numbers = self.vehicles or [0] * len(self.routes)
        return [Route(problem.routing, *each) for each in zip(self.routes, numbers, strict=True)]

    def legs(self, problem: Statement) -> Cities:
        """Return a row of two cities for each leg."""
        return np.concatenate([route.edges for route in self.on(problem)])

    def left_out(self, problem: Statement) -> Cities:
        """List the cities that are on no route, but for the depots of a fleet."""
        if len(self.tour) == problem.size:
            return self.tour[:0]
        visits = np.bincount(self.tour, minlength=problem.size)
        if self.vehicles:
            visits[problem.routing.ends] = 1
        return np.flatnonzero(visits == 0).astype(np.int32)

    def packed(self) -> Cities:
        """Put the routes into one array, each followed by a mark."""
        marks = _END_OF_ROUTE - 1 - np.array(self.vehicles or [-1] * len(self.routes), np.int32)
        return np.concatenate(
            [part for each in zip(self.routes, marks[:, None], strict=True) for part in each]
        )

    @classmethod
    def unpacked(cls, nodes: Cities) -> Self:
        ends = np.flatnonzero(nodes < 0).tolist()
        routes = tuple(nodes[a + 1 : b] for a, b in zip([-1, *ends], ends, strict=False))
        return cls(routes, tuple((_END_OF_ROUTE - 1 - nodes[nodes < _END_OF_ROUTE]).tolist()))
