"""A tour for a run that ends before its solver has one."""

import numpy as np

from gentsp_tui.kernels.geometry.hilbert_order import hilbert_order
from gentsp_tui.model.arrays import Cities, Integers
from gentsp_tui.model.reduction.instance import Formula, Instance


def any_tour(instance: Instance) -> Cities:
    """Follow a space-filling curve, or else nearest neighbours, and keep the forced edges."""
    order = np.arange(instance.size, dtype=np.int32)
    if len(instance.points):
        order[: len(instance.points)] = hilbert_order(instance.points)
    else:
        order[: len(instance.matrix)] = _nearest_neighbours(instance.matrix)
    if not len(instance.forced):
        return order
    partners: dict[int, list[int]] = {}
    for a, b in instance.forced.tolist():
        partners.setdefault(a, []).append(b)
        partners.setdefault(b, []).append(a)
    # Where costs have a direction, a chain is walked from the node that enters its first city.
    last_start = instance.size // 2 if instance.formula is Formula.DIRECTED else instance.size
    ends = [n for n in order.tolist() if len(partners.get(n, ())) < 2 and n < last_start]
    tour: dict[int, None] = {}
    for node in ends or [0]:
        onward = [node]
        while onward and onward[0] not in tour:
            tour[onward[0]] = None
            onward = [other for other in partners.get(onward[0], ()) if other not in tour]
    return np.array(list(tour), np.int32)


def _nearest_neighbours(matrix: Integers) -> Cities:
    order = np.arange(len(matrix), dtype=np.int32)
    for place in range(1, len(order)):
        nearest = place + int(matrix[order[place - 1]].take(order[place:]).argmin())
        order[place], order[nearest] = order[nearest], order[place]
    return order
