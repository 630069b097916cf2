"""A matrix as a network of roads, in which `inf` is no road: its pieces and its shortest paths."""

from collections.abc import Callable
from typing import Any, Literal, NamedTuple

import numpy as np

from gentsp_tui.model.arrays import Cities, Integers, Reals
from gentsp_tui.model.routing.constraints import UNCONSTRAINED, Constraints, Edge
from gentsp_tui.model.solutions.tour import edges_of
from gentsp_tui.model.text import listed

_CELLS_IN_THE_CACHE = 50_000
_ROADS_IN_A_BATCH = 150_000
"""SciPy holds the GIL, so a batch of origins is kept to some ten milliseconds."""


class ShortestPaths(NamedTuple):
    distances: Reals
    previous: Cities
    """Each cell holds the last city but one on the way from its row's city to its column's."""
    direct: frozenset[Edge]
    """The fixed edges, which take their own road even if another way is shorter."""

    def between(self, origin: int, destination: int) -> list[int]:
        """List the cities that are passed on the way."""
        if (origin, destination) in self.direct:
            return []
        passed, city = [], int(self.previous[origin, destination])
        while city >= 0 and city != origin:
            passed.append(city)
            city = int(self.previous[origin, city])
        return passed[::-1]

    def walk(self, tour: Cities, closed: bool) -> list[int]:
        """List each city as it is reached. Like a tour, a closed walk does not repeat its start."""
        legs = edges_of(tour).tolist()[: None if closed else -1]
        walk = [city for a, b in legs for city in (a, *self.between(a, b))]
        return walk if closed else [*walk, int(tour[-1])]


def shortest_paths(
    matrix: Reals, wanted: Constraints, directed: bool, report: Callable[[float], None]
) -> ShortestPaths:
    """Find all shortest paths. A forbidden edge is a closed road, and a fixed one is driven."""
    graph = _graph(matrix, wanted, directed)
    method = _by_dijkstra if 4 * graph.nnz < matrix.size else _by_floyd_warshall
    distances, previous = method(graph, report)
    if not directed:  # Sums of reals depend on their order.
        np.minimum(distances, distances.T.copy(), out=distances)
    direct = {*wanted.fixed_edges, *((b, a) for a, b in wanted.fixed_edges if not directed)}
    for a, b in direct:
        distances[a, b] = matrix[a, b]
    return ShortestPaths(distances=distances, previous=previous, direct=frozenset(direct))


def _by_dijkstra(graph: Any, report: Callable[[float], None]) -> tuple[Reals, Cities]:
    from scipy.sparse.csgraph import dijkstra  # It is slow to import, and seldom needed.

    distances, previous = np.empty(graph.shape), np.empty(graph.shape, np.int32)
    size = len(distances)
    batch = _ROADS_IN_A_BATCH // (graph.nnz + size) + 1
    for first in range(0, size, batch):
        report(first / size)
        rows = np.arange(first, min(first + batch, size))
        distances[rows], previous[rows] = dijkstra(graph, indices=rows, return_predecessors=True)
    return distances, previous


def _by_floyd_warshall(graph: Any, report: Callable[[float], None]) -> tuple[Reals, Cities]:
    """Run Floyd–Warshall in batches. SciPy's cannot be interrupted, and may take minutes."""
    distances, previous = np.full(graph.shape, np.inf), np.full(graph.shape, -1, np.int32)
    roads, size = graph.tocoo(), len(distances)
    distances[roads.row, roads.col], previous[roads.row, roads.col] = roads.data, roads.row
    np.fill_diagonal(distances, 0.0)
    batch = _CELLS_IN_THE_CACHE // size + 1
    for via in range(size):
        report(via / size)
        for first in range(0, size, batch):
            known = distances[first : first + batch]
            detours = known[:, via, None] + distances[via]
            if len(shorter := (detours < known).ravel().nonzero()[0]):
                known.put(shorter, detours.take(shorter))
                previous[first : first + batch].put(shorter, previous[via].take(shorter % size))
    return distances, previous


def distances_from(matrix: Reals, origins: Integers) -> Reals:
    """Measure the shortest ways from some origins, as if every road were open both ways."""
    from scipy.sparse.csgraph import dijkstra

    return np.asarray(
        dijkstra(_graph(matrix, UNCONSTRAINED, True), directed=False, indices=origins)
    )


def gap_in(
    matrix: Reals, wanted: Constraints, directed: bool, label: Callable[[int], str]
) -> str | None:
    """Name a place in each piece of the network, if no walk could reach every place."""
    from scipy.sparse.csgraph import connected_components

    graph = _graph(matrix, wanted, directed)
    visited = np.delete(np.arange(len(matrix)), wanted.skip)
    connections: list[Literal["weak", "strong"]] = ["weak"]
    if directed and not wanted.open:
        connections.append("strong")
    for connection in connections:
        pieces = connected_components(graph, connection=connection)[1][visited]
        firsts = visited[np.sort(np.unique(pieces, return_index=True)[1])].tolist()
        if (count := len(firsts)) > 1:
            joined = "no road" if connection == "weak" else "no way there and back"
            places = listed(list(map(label, firsts)))
            return f"the roads form {count:,} pieces, with {joined} between {places}"
    return None


def _graph(matrix: Reals, wanted: Constraints, directed: bool) -> Any:
    """Build the sparse matrix from its parts, so that a road of length 0 stays a road."""
    from scipy.sparse import csr_array

    roads = np.isfinite(matrix)
    np.fill_diagonal(roads, False)
    for a, b in wanted.forbidden_edges:
        roads[a, b] = False
        roads[b, a] &= directed
    starts = np.concatenate([[0], np.cumsum(roads.sum(axis=1))]).astype(np.int32)
    ends = np.broadcast_to(np.arange(len(roads), dtype=np.int32), roads.shape)[roads]
    return csr_array((matrix[roads], ends, starts), shape=matrix.shape)
