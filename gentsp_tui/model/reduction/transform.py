"""From the user's problem to the solvers' instance, and from their tours back again.

Real distances are scaled to integers. An open path becomes a tour through one more node, the
depot. Asymmetric costs become symmetric on twice the nodes, with a forced edge between the node
that enters a city and the node that leaves it (Jonker and Volgenant, 1983). A skipped city gets
no node.
"""

import math

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from gentsp_tui.model.arrays import Cities, Flags, Integers, Reals, extent
from gentsp_tui.model.distances.metrics import (
    EARTH_RADIUS_KM,
    TSPLIB_EARTH_RADIUS_KM,
    Metric,
    geo_radians,
    on_unit_sphere,
)
from gentsp_tui.model.problem import Problem
from gentsp_tui.model.reduction.instance import Formula, Instance
from gentsp_tui.model.routing.checks import forced_edges
from gentsp_tui.model.routing.constraints import Edge
from gentsp_tui.model.solutions.tour import rotated
from gentsp_tui.model.variants import toured, toured_cities

_REAL_RESOLUTION = 2.0**40
"""The longest real distance costs this: twelve figures, far inside a float's precision."""

_LARGEST_TOTAL = 2.0**60
_LEAST_SPAN_KM = 1.0
"""Places are known to about a twelfth figure of this, so a finer scale would gain nothing."""

_FORMULAS = {
    Metric.CEIL_2D: Formula.CEILING,
    Metric.ATT: Formula.CEILING,
    Metric.FLOOR_2D: Formula.FLOOR,
    Metric.DIMACS: Formula.FLOOR,
    Metric.MANHATTAN: Formula.MANHATTAN,
    Metric.MAN_2D: Formula.MANHATTAN,
    Metric.MAN_3D: Formula.MANHATTAN,
    Metric.CHEBYSHEV: Formula.MAXIMUM,
    Metric.MAX_2D: Formula.MAXIMUM,
    Metric.MAX_3D: Formula.MAXIMUM,
    Metric.GEO: Formula.ARC,
    Metric.GREAT_CIRCLE: Formula.ARC,
}


def reduce(problem: Problem, fine: bool = True) -> Instance:
    """Places are scaled by their own extent; or, if not `fine`, by the Earth's."""
    problem = toured(problem)
    if problem.travel.distances is not None:
        return _reduce_matrix(problem, problem.travel.distances)
    assert problem.points is not None
    return _reduce_points(problem, problem.points, fine)


def to_problem_cities(problem: Problem, nodes: Cities) -> Cities:
    """Return the cities of these nodes, without the nodes that only the reduction has."""
    cities = nodes[nodes < problem.size - len(problem.constraints.skip)]
    return toured_cities(problem)[cities] if problem.constraints.skip else cities


def to_problem_city(problem: Problem, node: int) -> int | None:
    """Return the city that a node enters or leaves, or None for the node that closes a path."""
    cities = problem.size - len(problem.constraints.skip) + problem.constraints.open
    found = to_problem_cities(problem, np.array([node % cities], np.int32))
    return int(found[0]) if len(found) else None


def to_problem_tour(problem: Problem, nodes: Cities) -> Cities:
    """Give a tour of the instance as the user reads it: from the start, or else from city 0."""
    if problem.constraints.skip:
        return toured_cities(problem)[to_problem_tour(toured(problem), nodes)]
    wanted, cities = problem.constraints, problem.size + problem.constraints.open
    if problem.asymmetric:
        entering = int(np.flatnonzero(nodes == 0)[0])
        forwards = nodes[(entering + 1) % len(nodes)] == cities
        nodes = nodes[nodes < cities][:: 1 if forwards else -1]
    first = problem.size if wanted.open else wanted.start or 0
    tour = rotated(nodes, int((nodes == first).argmax()))
    if not wanted.open:
        return tour
    path = tour[1:]
    backwards = path[-1] == wanted.start or path[0] == wanted.end
    return path[::-1].copy() if backwards and not problem.asymmetric else path


def to_problem_tours(problem: Problem, rows: Cities) -> Cities:
    """Do the same for each row. Where a tour only has to be turned, all are turned at once."""
    if not _has_own_nodes(problem):
        return np.array([to_problem_tour(problem, nodes) for nodes in rows])
    twice = sliding_window_view(np.hstack([rows, rows]), rows.shape[1], axis=1)
    firsts = (rows == (problem.constraints.start or 0)).argmax(axis=1)
    turned: Cities = twice[np.arange(len(rows)), firsts]
    return turned


def to_instance_tours(problem: Problem, rows: Cities) -> Cities:
    if _has_own_nodes(problem):
        return rows
    return np.array([to_instance_tour(problem, tour) for tour in rows])


def _has_own_nodes(problem: Problem) -> bool:
    """Tell whether the instance's nodes are just the problem's cities."""
    return not (problem.constraints.skip or problem.constraints.open or problem.asymmetric)


def to_problem_edges(problem: Problem, edges: Cities) -> Cities:
    """Turn edges of the instance into legs between cities, without those of the reduction."""
    if problem.constraints.skip:
        return toured_cities(problem)[to_problem_edges(toured(problem), edges)]
    if problem.asymmetric:
        cities = problem.size + problem.constraints.open
        edges = np.sort(edges, axis=1)[:, ::-1]
        edges = edges[(edges[:, 0] >= cities) & (edges[:, 1] < cities)] % np.int32(cities)
    legs: Cities = edges[(edges[:, 0] != edges[:, 1]) & (edges.max(axis=1) < problem.size)]
    return legs


def to_instance_tour(problem: Problem, tour: Cities) -> Cities:
    if problem.constraints.skip:
        places = np.searchsorted(toured_cities(problem), tour).astype(np.int32)
        return to_instance_tour(toured(problem), places)
    nodes = np.append(tour, np.int32(problem.size)) if problem.constraints.open else tour
    if problem.asymmetric:
        return np.column_stack([nodes, nodes + len(nodes)]).ravel()
    return nodes


def _reduce_points(problem: Problem, points: Reals, fine: bool) -> Instance:
    wanted, metric = problem.constraints, problem.metric
    size = problem.size + wanted.open
    forced = forced_edges(wanted, problem.size)
    special = len(forced) + len(wanted.forbidden_edges)
    formula, whole = _FORMULAS.get(metric, Formula.ROUNDED), problem.travel.whole
    low, sides = problem.box
    if fine and not whole and not sides.any():  # Every distance is exactly 0.
        metric, formula, whole = Metric.EUCLIDEAN, Formula.ROUNDED, True
    if metric.geographic:
        radius = TSPLIB_EARTH_RADIUS_KM if metric is Metric.GEO else EARTH_RADIUS_KM
        points = on_unit_sphere(geo_radians(points) if metric is Metric.GEO else np.radians(points))
        longest = math.pi * radius + 1.0
        if fine and not whole:  # No arc is longer than π/2 times its chord.
            chord = math.hypot(*extent(points)[1].tolist())
            longest = min(max(math.pi / 2 * radius * chord, _LEAST_SPAN_KM), longest)
        scale = _scale(longest, whole, size, special)
        factor = radius * scale
    else:
        longest = float(sides.sum())
        scale = _scale(longest, whole, size, special)
        factor = 10.0 if metric is Metric.ATT else 1.0
        if metric is Metric.DIMACS and not whole and scale >= 16.0:  # A tenth costs `factor`.
            points, factor = 10.0 * points, min(scale / 16.0, _REAL_RESOLUTION)
            scale = 10.0 * factor
        elif scale != 1.0:
            points = (points - low) * scale
    return Instance(
        size=size,
        formula=formula,
        points=points,
        factor=factor,
        matrix=np.empty((0, 0), np.int64),
        depot=problem.size if wanted.open else -1,
        forced=_edge_array(forced),
        forbidden=_edge_array(list(wanted.forbidden_edges)),
        penalty=_penalty(longest * scale, size) if special else 0,
        scale=scale,
        whole=whole,
        unit=problem.unit,
    )


def _reduce_matrix(problem: Problem, distances: Reals) -> Instance:
    wanted, directed = problem.constraints, problem.asymmetric
    cities = problem.size + wanted.open
    size = 2 * cities if directed else cities
    forced = forced_edges(wanted, problem.size)
    forbidden = () if wanted.revisit else wanted.forbidden_edges  # Shortest paths go round them.
    closed = np.isinf(distances)
    special = len(forced) + len(forbidden) + int(closed.sum()) + directed * size
    longest, huge = _longest_and_huge(distances, size)
    scale = _scale(longest * (1 + 2 * directed), problem.travel.whole, size, special)
    penalty = _penalty(longest * (1 + 2 * directed) * scale, size) if special else 0

    matrix = np.zeros((cities, cities), np.int64)
    for city, row in enumerate(distances):  # Going by rows makes no second copy of a matrix.
        finite = np.where(closed[city], 0.0, np.minimum(row, longest))
        matrix[city, : problem.size] = np.rint(finite * scale)
    offset = _level(matrix, closed) if directed else 0
    matrix[: problem.size, : problem.size][closed] = penalty
    for a, b in forbidden:
        matrix[a, b] = penalty
        if not directed:
            matrix[b, a] = penalty
    for a, b in forced:
        matrix[a, b] -= penalty
        if not directed:
            matrix[b, a] -= penalty
    if directed:
        np.fill_diagonal(matrix, -penalty)
        forced = [(cities + a, b) for a, b in forced + [(city, city) for city in range(cities)]]
    return Instance(
        size=size,
        formula=Formula.DIRECTED if directed else Formula.MATRIX,
        points=np.empty((0, 2)),
        factor=1.0,
        matrix=matrix,
        depot=problem.size if wanted.open and not directed else -1,
        forced=_edge_array(forced),
        forbidden=_edge_array([]),
        penalty=penalty,
        scale=scale,
        whole=problem.travel.whole,
        least=0.0 if distances.min() >= 0 else -math.inf,
        offset=offset,
        huge=None if huge is None else (round(longest * scale), huge),
        unit=problem.unit,
    )


def _longest_and_huge(distances: Reals, size: int) -> tuple[float, float | None]:
    """Return the longest distance to allow for, and the one that it stands for if that is larger.

    People write one huge number for "no road". At its full size it would round all the others
    away; any size that outweighs a whole tour of them ranks the tours in the same order.
    """
    largest = max(float(row[np.isfinite(row)].max()) for row in distances)
    others = max(float(np.abs(row[row < largest]).max(initial=0.0)) for row in distances)
    enough = 8.0 * size * others
    return (enough, largest) if 0 < enough < largest else (max(largest, others), None)


def _level(matrix: Integers, closed: Flags) -> int:
    """Take from each row and column its least cost, and return the sum of those.

    Every tour pays each once. Left in, a time spent at each city would hide which ones are near.
    """
    total, count, nowhere = 0, len(closed), np.iinfo(np.int64).max
    barred = closed | np.eye(count, dtype=np.bool_)
    for lines, unusable in ((matrix, barred), (matrix.T, barred.T)):
        least = lines[:count, :count].min(axis=1, where=~unusable, initial=nowhere)
        least[least == nowhere] = 0
        lines[:count] -= least[:, None]
        total += int(least.sum())
    return total


def _scale(longest: float, whole: bool, size: int, special: int) -> float:
    """Find a power of two that keeps every total within 64 bits: 1 for whole distances that fit."""
    if longest == 0.0:
        return 1.0
    penalties = min(special, size) + 16 if special else 0
    room = _LARGEST_TOTAL / (size * (1 + 4 * penalties))
    ceiling = min(longest if whole else _REAL_RESOLUTION, room)
    return 2.0 ** min(math.floor(math.log2(ceiling) - math.log2(longest)), 1000)


def _penalty(longest_cost: float, size: int) -> int:
    """It is over four times any tour's cost, so that a total shows whether it holds a penalty."""
    return 4 * size * (math.ceil(longest_cost) + 1)


def _edge_array(edges: list[Edge]) -> Cities:
    return np.array(edges, np.int32).reshape(-1, 2)
