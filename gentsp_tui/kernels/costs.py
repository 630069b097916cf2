"""The cost of an edge and of a tour, for every formula of `Instance`."""

import math
from typing import NamedTuple

import numpy as np

from gentsp_tui.kernels.compiler.jit import helper, inline, kernel
from gentsp_tui.kernels.sorting import count_below
from gentsp_tui.model.arrays import Cities, Cities2D, Integers, Integers2D, Reals2D
from gentsp_tui.model.reduction.instance import Formula, Instance

_ROUNDED, _CEILING, _MANHATTAN, _MAXIMUM, _ARC, _MATRIX, _DIRECTED, _FLOOR = map(int, Formula)

_TABULATED_SIZE = 600
"""With up to so many nodes, a table of costs stays in the cache, and is faster than a square
root."""


class Costs(NamedTuple):
    """An `Instance` as kernels take it."""

    size: int
    formula: int
    plane: bool
    """Whether the fast path applies: straight lines in the plane, and no forbidden edges."""
    points: Reals2D
    matrix: Integers2D
    factor: float
    depot: int
    penalty: int
    partners: Cities2D
    """For each node, the two nodes that forced edges join it to. A -1 means none, and comes
    last."""
    forbidden: Integers
    """The sorted keys `size * a + b` of the forbidden edges, each both ways round."""


NO_COSTS = Costs(
    size=0,
    formula=0,
    plane=False,
    points=np.empty((0, 0)),
    matrix=np.empty((0, 0), np.int64),
    factor=1,
    depot=-1,
    penalty=0,
    partners=np.empty((0, 2), np.int32),
    forbidden=np.empty(0, np.int64),
)


def make_costs(instance: Instance) -> Costs:
    size, formula = instance.size, instance.formula
    partners = np.full((size, 2), -1, np.int32)
    if len(ends := instance.forced.ravel()):
        by_node = np.argsort(ends, kind="stable")
        second = np.diff(ends[by_node], prepend=-1) == 0
        partners[ends[by_node], second.astype(np.int64)] = ends[by_node ^ 1]
    forbidden = np.empty(0, np.int64)
    if len(instance.forbidden):
        a, b = instance.forbidden.astype(np.int64).T
        forbidden = np.sort(np.concatenate([size * a + b, size * b + a]))
    costs = Costs(
        size=size,
        formula=int(formula),
        plane=formula in (Formula.ROUNDED, Formula.CEILING)
        and instance.points.shape[1] == 2
        and instance.factor == 1.0
        and instance.depot < 0
        and not len(instance.forbidden),
        points=np.ascontiguousarray(instance.points, np.float64),
        matrix=np.ascontiguousarray(instance.matrix),
        factor=float(instance.factor),
        depot=instance.depot,
        penalty=instance.penalty,
        partners=partners,
        forbidden=forbidden,
    )
    if size > _TABULATED_SIZE or formula is Formula.MATRIX:
        return costs
    nodes, matrix = np.arange(size, dtype=np.int32), np.empty((size, size), np.int64)
    tabulate_costs(costs, nodes, nodes, matrix)
    return costs._replace(formula=_MATRIX, plane=False, matrix=matrix)


@inline
def cost(costs: Costs, a: int, b: int) -> int:
    if costs.plane:
        dx = costs.points[a, 0] - costs.points[b, 0]
        dy = costs.points[a, 1] - costs.points[b, 1]
        distance = math.sqrt(dx * dx + dy * dy)
        if costs.formula == _ROUNDED and not costs.penalty:
            # Returning early keeps the compiler from working out both roundings.
            return int(distance + 0.5)
        whole = int(distance + 0.5 if costs.formula == _ROUNDED else np.ceil(distance))
        return whole - costs.penalty if costs.penalty and is_forced(costs, a, b) else whole
    if costs.formula == _MATRIX:
        return int(costs.matrix[a, b])
    return _general_cost(costs, a, b)


@inline
def is_tabulated(costs: Costs) -> bool:
    return costs.formula == _MATRIX


@inline
def cost_if(tabulated: bool, costs: Costs, a: int, b: int) -> int:
    """Give an edge's cost in a hot loop that is inlined twice, with `tabulated` as a constant.

    The copy that reads the table then tests no formula, and keeps no registers free for a call.
    """
    return int(costs.matrix[a, b]) if tabulated else cost(costs, a, b)


@inline
def is_forced(costs: Costs, a: int, b: int) -> bool:
    return bool(costs.partners[a, 0] == b or costs.partners[a, 1] == b)


@helper
def _general_cost(costs: Costs, a: int, b: int) -> int:
    if costs.formula == _DIRECTED:
        cities = len(costs.matrix)
        entering, leaving = min(a, b), max(a, b) - cities
        if entering >= cities or leaving < 0:
            return costs.penalty
        return int(costs.matrix[leaving, entering])
    distance = 0 if a == costs.depot or b == costs.depot else _distance(costs, a, b)
    if costs.penalty:
        if is_forced(costs, a, b):
            return distance - costs.penalty
        if _holds(costs.forbidden, costs.size * a + b):
            return costs.penalty
    return distance


@inline
def _distance(costs: Costs, a: int, b: int) -> int:
    squares = total = longest = 0.0
    for axis in range(costs.points.shape[1]):
        side = abs(costs.points[a, axis] - costs.points[b, axis])
        squares += side * side
        total += side
        longest = max(longest, side)
    return distance_from(costs, squares, total if costs.formula == _MANHATTAN else longest)


@inline
def distance_from(costs: Costs, squares: float, sides: float) -> int:
    """Give a distance from the sum of its sides' squares, or else from their sum or maximum."""
    if costs.formula == _ROUNDED:
        return int(math.sqrt(squares) + 0.5)
    if costs.formula == _CEILING:
        return int(np.ceil(math.sqrt(squares / costs.factor)))
    if costs.formula == _ARC:
        return int(costs.factor * 2.0 * math.asin(min(math.sqrt(squares) / 2.0, 1.0)) + 1.0)
    if costs.formula == _FLOOR:
        return int(costs.factor * np.floor(math.sqrt(squares)))
    return int(sides + 0.5)


@inline
def _holds(keys: Integers, key: int) -> bool:
    place = count_below(keys, key)
    return bool(place < len(keys) and keys[place] == key)


@helper
def tour_cost(costs: Costs, tour: Cities) -> int:
    total, previous = 0, tour[len(tour) - 1]
    if is_tabulated(costs):
        for city in tour:
            total, previous = total + costs.matrix[previous, city], city
    else:
        for city in tour:
            total, previous = total + cost(costs, previous, city), city
    return total


@kernel
def measure_tour(costs: Costs, tour: Cities) -> int:
    return tour_cost(costs, tour)


@kernel
def tabulate_costs(costs: Costs, origins: Cities, destinations: Cities, table: Integers2D) -> None:
    for row in range(len(origins)):
        for column in range(len(destinations)):
            table[row, column] = cost(costs, origins[row], destinations[column])


def edge_costs(costs: Costs, edges: Cities) -> Integers:
    """Give the cost of each edge. One whose second node is -1 is no edge, and costs nothing."""
    lengths = np.empty(len(edges), np.int64)
    fill_edge_costs(costs, edges, lengths)
    return lengths


@kernel
def fill_edge_costs(costs: Costs, edges: Cities2D, lengths: Integers) -> None:
    for edge in range(len(edges)):
        a, b = edges[edge, 0], edges[edge, 1]
        lengths[edge] = cost(costs, a, b) if b >= 0 else 0
