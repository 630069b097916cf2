"""The shortest tour of a tiny instance, by dynamic programming (Bellman; Held and Karp, 1962)."""

import numpy as np

from gentsp_tui.kernels.costs import make_costs
from gentsp_tui.model.arrays import Cities, Integers
from gentsp_tui.model.reduction.instance import Formula, Instance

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
    return tour, int(table[tour, np.roll(tour, -1)].sum())


def _shortest_order(matrix: Integers) -> Cities:
    """Find the best order. `paths[s, c]` is the least cost from the last city through s to c."""
    home = len(matrix) - 1
    sets = np.arange(1 << home)
    paths = np.full((len(sets), home), _UNREACHED, np.int64)
    paths[1 << np.arange(home), np.arange(home)] = matrix[home, :home]
    sizes = np.bitwise_count(sets)
    for size in range(2, home + 1):
        layer = sets[sizes == size]
        for city in range(home):
            holding = layer[layer >> city & 1 == 1]
            paths[holding, city] = (paths[holding ^ 1 << city] + matrix[:home, city]).min(axis=1)
    order, left = [home], len(sets) - 1
    while left:
        order.append(int((paths[left] + matrix[:home, order[-1]]).argmin()))
        left ^= 1 << order[-1]
    return np.array(order[::-1], np.int32)
