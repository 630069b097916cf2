"""Small operations on a tour held as an array of nodes."""

import numpy as np

from gentsp_tui.kernels.compiler.jit import helper, inline, kernel
from gentsp_tui.kernels.costs import Costs, is_forced
from gentsp_tui.model.arrays import Cities


@inline
def after(place: int, size: int) -> int:
    return place + 1 if place + 1 < size else 0


@inline
def before(place: int, size: int) -> int:
    return place - 1 if place > 0 else size - 1


@inline
def copy_cities(source: Cities, target: Cities) -> None:
    for place in range(len(source)):
        target[place] = source[place]


@inline
def locate(tour: Cities, position: Cities) -> None:
    """Fill `position` with the place of each node in `tour`."""
    for place in range(len(tour)):
        position[tour[place]] = place


@helper
def reverse(tour: Cities, position: Cities, first: int, last: int) -> None:
    """Reverse the places from `first` on to `last`, or all the others if they are fewer."""
    size = len(tour)
    count = last - first + 1 if last >= first else last - first + 1 + size
    if 2 * count > size:
        first, last, count = after(last, size), before(first, size), size - count
    swaps = count >> 1
    while swaps:
        # A stretch ends where either side would wrap round.
        stretch = min(swaps, size - first, last + 1)
        for offset in range(stretch):
            a, b = tour[first + offset], tour[last - offset]
            tour[first + offset], tour[last - offset] = b, a
            position[b], position[a] = first + offset, last - offset
        first, last = after(first + stretch - 1, size), before(last - stretch + 1, size)
        swaps -= stretch


@helper
def restore_forced_edges(costs: Costs, tour: Cities, spare: Cities, placed: Cities) -> None:
    """If `tour` lacks a forced edge, put each chain of them where one of its ends stands."""
    if not costs.penalty:
        return
    size = len(tour)
    missing = 0
    for place in range(size):
        a = tour[place]
        missing += int(costs.partners[a, 0] >= 0) + int(costs.partners[a, 1] >= 0)
        missing -= 2 * int(is_forced(costs, a, tour[after(place, size)]))
        placed[a] = 0
    if missing <= 0:
        return
    count = 0
    for anywhere in range(2):  # Only a chain through all the nodes has no end to start from.
        for node in tour:
            if anywhere or costs.partners[node, 1] < 0:
                while node >= 0 and not placed[node]:
                    spare[count], placed[node] = node, 1
                    count += 1
                    first = costs.partners[node, 0]
                    node = costs.partners[node, 1] if first >= 0 and placed[first] else first
    copy_cities(spare, tour)


def with_forced_edges(costs: Costs, tour: Cities) -> Cities:
    if costs.penalty:
        tour = tour.copy()
        mend_tour(costs, tour, np.empty_like(tour), np.empty_like(tour))
    return tour


@kernel
def mend_tour(costs: Costs, tour: Cities, spare: Cities, placed: Cities) -> None:
    restore_forced_edges(costs, tour, spare, placed)
