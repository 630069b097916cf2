"""A solution: a route for each salesman. A tour is the case of one route."""

from collections.abc import Iterable, Sequence, Sized
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

import numpy as np

from gentsp_tui.model.arrays import Cities
from gentsp_tui.model.errors import InputError
from gentsp_tui.model.solutions.tour import as_cities, edges_of
from gentsp_tui.model.statement import Statement

_END_OF_ROUTE = -1


@dataclass(frozen=True, eq=False)
class Solution:
    routes: tuple[Cities, ...]
    """There is at least one. Each begins with the depot, only once, and has any chosen end."""

    @classmethod
    def of(cls, *routes: Sequence[int] | Cities) -> Self:
        return cls(tuple(np.asarray(route, np.int32) for route in routes))

    @cached_property
    def tour(self) -> Cities:
        """Put the routes in a row, with their depot and their common end once."""
        first, last = self.routes[0], self.routes[-1]
        if len(self.routes) == 1:
            return first
        shared = int(first[-1] == last[-1])
        middles = [route[1 : len(route) - shared] for route in self.routes]
        return np.concatenate([first[:1], *middles, last[len(last) - shared :]])

    def legs(self, open: bool) -> Cities:
        """Return a row of two cities for each leg."""
        driven = (
            edges_of(route)[: len(route) - (open or len(route) == 1)] for route in self.routes
        )
        return np.concatenate(list(driven))

    def left_out(self, size: int) -> Cities:
        if len(self.tour) == size:
            return self.tour[:0]
        return np.flatnonzero(np.bincount(self.tour, minlength=size) == 0).astype(np.int32)

    def packed(self) -> Cities:
        """Put the routes into one array, each followed by a mark."""
        end = np.array([_END_OF_ROUTE], np.int32)
        return np.concatenate([part for route in self.routes for part in (route, end)])

    @classmethod
    def unpacked(cls, nodes: Cities) -> Self:
        ends = np.flatnonzero(nodes == _END_OF_ROUTE).tolist()
        return cls(tuple(nodes[a + 1 : b] for a, b in zip([-1, *ends], ends, strict=False)))


def as_solution(problem: Statement, given: Any, first: int = 0) -> Solution:
    """Take a list of routes, or one list that returns to the depot between them.

    The cities are numbered from `first`. Only their form is checked here, and no constraint.
    """
    if isinstance(given, Solution):
        return given
    several = isinstance(given, Sequence) and any(isinstance(each, Sized) for each in given[:1])
    parts = list(given) if several else [given]
    routes = [as_cities(part, problem.size, first) for part in parts]
    if len(parts) > 1 or not problem.reduces_to_a_tour:
        routes = _from_the_depot(routes, problem.routing.depot, problem.constraints.end)
    elif len(routes[0]) > 1 and routes[0][0] == routes[0][-1]:  # The way home is given too.
        routes = [routes[0][:-1]]
    solution = Solution(tuple(routes))
    visits = np.bincount(solution.tour, minlength=problem.size)
    if visits.max() > 1:
        city, ids = int(visits.argmax()), problem.origin.ids
        number = f"city {city + first}" if ids is None else f"the city with id {ids[city]}"
        name = problem.label(city) if problem.names else number
        raise InputError(f"{name} is visited more than once")
    if not visits.any():
        raise InputError("the tour has no cities")
    return solution


def _from_the_depot(lists: Iterable[Cities], depot: int, end: int | None) -> list[Cities]:
    """Cut at each visit to the depot or the end, and give each piece both."""
    ends = np.array([depot] if end is None else [depot, end], np.int32)
    pieces = (
        piece[~np.isin(piece, ends)]
        for cities in lists
        for piece in np.split(cities, np.flatnonzero(np.isin(cities, ends)))
    )
    return [np.concatenate([ends[:1], piece, ends[1:]]) for piece in pieces if len(piece)] or [ends]
