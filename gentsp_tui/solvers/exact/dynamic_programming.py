"""The shortest tour of a tiny instance, by dynamic programming (Bellman; Held and Karp, 1962)."""

from functools import cache

import numpy as np

from gentsp_tui.kernels.costs import make_costs
from gentsp_tui.model.arrays import Cities, Integers
from gentsp_tui.model.reduction.instance import Formula, Instance
from gentsp_tui.model.solutions.tour import rotated

_MOST_CITIES = 14
_UNREACHED = 2**62


def is_tiny(instance: Instance) -> bool:
    return instance.size <= _MOST_CITIES * (2 if instance.formula is Formula.DIRECTED else 1)


def shortest_tour(instance: Instance) -> tuple[Cities, int]:
    table = make_costs(instance).matrix
    if instance.formula is Formula.DIRECTED:
        order = _shortest_order(instance.matrix)
        tour = np.column_stack([order, order + len(order)]).ravel()
    else:
        tour = _shortest_order(table)
    return tour, int(table[tour, rotated(tour)].sum())


def _shortest_order(matrix: Integers) -> Cities:
    """Find the best order. `paths[s, c]` is the least cost from the last city through s to c."""
    home = len(matrix) - 1
    paths, into = np.full((1 << home, home), _UNREACHED, np.int64), matrix[:home].T
    (sets, cities, _), *layers = _layers(home)
    paths[sets, cities] = matrix[home, :home]
    for sets, cities, earlier in layers:
        paths[sets, cities] = (paths.take(earlier, 0) + into.take(cities, 0)).min(axis=1)
    order, left = [home], len(paths) - 1
    while left:
        order.append(int((paths[left] + into[order[-1]]).argmin()))
        left ^= 1 << order[-1]
    return np.array(order[::-1], np.int32)


@cache
def _layers(count: int) -> list[tuple[Integers, Integers, Integers]]:
    """For each size of set, list every set with each of its cities, and the set without it."""
    sets, cities = np.nonzero(np.arange(1 << count)[:, None] >> np.arange(count) & 1)
    layers = (np.bitwise_count(sets) == size for size in range(1, count + 1))
    return [(sets[each], cities[each], sets[each] ^ 1 << cities[each]) for each in layers]
