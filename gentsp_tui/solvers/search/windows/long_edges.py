"""Small windows around the long edges between clusters.

Moving the end of such an edge changes the whole path through a cluster. No kick reaches that far,
and a population has settled on its ends long before its paths are good enough to compare them.
"""

import numpy as np

from gentsp_tui.kernels.costs import edge_costs
from gentsp_tui.kernels.random_numbers.splitmix import make_key
from gentsp_tui.model.arrays import Cities, Integers, Reals
from gentsp_tui.model.solutions.tour import edges_of
from gentsp_tui.solvers.search.budget import TimeEstimates
from gentsp_tui.solvers.search.candidate_graph import CandidateGraph
from gentsp_tui.solvers.search.state import SearchState
from gentsp_tui.solvers.search.windows.passes import solve_windows

_LONG, _VERY_LONG = 4, 8
"""An edge is long, or very long, if it exceeds the median edge by these factors."""
_LEAST_LENGTH, _MOST_EDGES = 0.12, 0.035
"""A problem is clustered if its very long edges make up at least the first share of a good tour's
length, and at most the second of its edges."""
_SIZES, _EDGES = (100, 200, 400), (1, 1, 2, 4)
"""Each window draws its number of nodes, and of long edges, from these."""
_WINDOWS, _POPULATION = 8, 16


def is_clustered(graph: CandidateGraph, tour: Cities) -> bool:
    if not graph.spatial:
        return False
    lengths = _legs(graph, tour)[1]
    long = lengths[lengths > _VERY_LONG * np.median(lengths)]
    return bool(
        len(long) <= _MOST_EDGES * len(lengths) and long.sum() > _LEAST_LENGTH * lengths.sum()
    )


def polished(search: SearchState, tour: Cities) -> Cities:
    """Take a step that solves a few windows of a tour, and return the tour that results."""
    graph, (legs, lengths) = search.graph, _legs(search.graph, tour)
    long = legs[lengths >= min(_LONG * np.median(lengths), lengths.max())]
    keys = [make_key((search.key, 1), number) for number in range(_WINDOWS)]
    windows = [_around(graph.costs.points, long, key) for key in keys]
    tour = solve_windows(search, tour, windows, _POPULATION)
    members = (TimeEstimates(graph.costs, len(each)).individual for each in windows)
    search.charge(_POPULATION * sum(members))
    return tour


def _legs(graph: CandidateGraph, tour: Cities) -> tuple[Cities, Integers]:
    """List the tour's edges and their lengths, except for those at a path's depot."""
    legs = edges_of(tour)
    legs = legs[(legs < len(graph.costs.points)).all(axis=1)]
    return legs, np.maximum(edge_costs(graph.costs, legs), 0)


def _around(points: Reals, long: Cities, key: int) -> Cities:
    """Choose a long edge and some of those nearest to it, and list the nodes near their ends."""
    edge, size, count = (make_key((key,), draw) for draw in range(3))
    apart = [_squared_distances(points[long], points[end]) for end in long[edge % len(long)]]
    nearest = np.argsort(np.min(apart, axis=(0, 2)), kind="stable")
    ends = long[nearest[: _EDGES[count % len(_EDGES)]]].ravel()
    each = min(_SIZES[size % len(_SIZES)] // len(ends), len(points) - 1)
    inside = np.zeros(len(points), np.bool_)
    for end in ends:
        distances = _squared_distances(points, points[end])
        inside |= distances < np.partition(distances, each)[each]
    return np.flatnonzero(inside).astype(np.int32)


def _squared_distances(points: Reals, centre: Reals) -> Reals:
    distances: Reals = np.square(points - centre).sum(axis=-1)
    return distances
