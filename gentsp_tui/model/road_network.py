"""A matrix as a network of roads, in which `inf` is no road: its pieces and its shortest paths."""

from collections.abc import Callable
from typing import Any, Literal, NamedTuple

import numpy as np

from gentsp_tui.model.arrays import Cities, Integers, Reals
from gentsp_tui.model.route import Edge, Route
from gentsp_tui.model.tour import edges_of

_MOST_NAMED = 6


class ShortestPaths(NamedTuple):
    distances: Reals
    previous: Cities
    """On the way from the row's city to the column's, the last city but one."""
    direct: frozenset[Edge]
    """The fixed edges, which take their own road though another way be shorter."""

    def between(self, origin: int, destination: int) -> list[int]:
        """The cities passed on the way."""
        if (origin, destination) in self.direct:
            return []
        passed, city = [], int(self.previous[origin, destination])
        while city >= 0 and city != origin:
            passed.append(city)
            city = int(self.previous[origin, city])
        return passed[::-1]

    def walk(self, tour: Cities, closed: bool) -> list[int]:
        """Every city as it is reached. Like a tour, a closed walk does not repeat its start."""
        legs = edges_of(tour).tolist()[: None if closed else -1]
        walk = [city for a, b in legs for city in (a, *self.between(a, b))]
        return walk if closed else [*walk, int(tour[-1])]


def shortest_paths(matrix: Reals, route: Route, directed: bool) -> ShortestPaths:
    """A forbidden edge is a closed road, and a fixed edge a road that has to be driven."""
    from scipy.sparse.csgraph import shortest_path  # Slow to import, and seldom needed.

    distances, previous = shortest_path(_graph(matrix, route, directed), return_predecessors=True)
    if not directed:  # Sums of reals depend on their order.
        np.minimum(distances, distances.T.copy(), out=distances)
    direct = {*route.fixed_edges, *((b, a) for a, b in route.fixed_edges if not directed)}
    for a, b in direct:
        distances[a, b] = matrix[a, b]
    return ShortestPaths(distances, previous.astype(np.int32, copy=False), frozenset(direct))


def distances_from(matrix: Reals, origins: Integers) -> Reals:
    """By the shortest way, with every road open both ways."""
    from scipy.sparse.csgraph import dijkstra

    return np.asarray(dijkstra(_graph(matrix, Route(), True), directed=False, indices=origins))


def gap_in(matrix: Reals, route: Route, directed: bool, label: Callable[[int], str]) -> str | None:
    """A sentence that names a place in each piece, if no walk could reach every place."""
    from scipy.sparse.csgraph import connected_components

    graph = _graph(matrix, route, directed)
    connections: list[Literal["weak", "strong"]] = ["weak", "strong"]
    for connection in connections[: 1 + (directed and not route.open)]:
        count, pieces = connected_components(graph, connection=connection)
        if count > 1:
            firsts = np.sort(np.unique(pieces, return_index=True)[1]).tolist()
            places = ", ".join(repr(label(city)) for city in firsts[:_MOST_NAMED])
            joined = "no road" if connection == "weak" else "no way there and back"
            more = " and others" * (count > _MOST_NAMED)
            return f"the roads form {count:,} pieces, with {joined} between {places}{more}"
    return None


def _graph(matrix: Reals, route: Route, directed: bool) -> Any:
    """Built from its parts, so that a road of length 0 stays a road."""
    from scipy.sparse import csr_array

    roads = np.isfinite(matrix)
    np.fill_diagonal(roads, False)
    for a, b in route.forbidden_edges:
        roads[a, b] = False
        roads[b, a] &= directed
    starts = np.concatenate([[0], np.cumsum(roads.sum(axis=1))]).astype(np.int32)
    ends = np.broadcast_to(np.arange(len(roads), dtype=np.int32), roads.shape)[roads]
    return csr_array((matrix[roads], ends, starts), shape=matrix.shape)
