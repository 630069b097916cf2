"""Generalised insertion, and unstringing and stringing (Gendreau, Hertz and Laporte, 1992).

GENI inserts a node between two near ones that need not be adjacent, and reconnects the tour around
them. US takes each node out by the reverse kind of move, and puts it back by GENI.

A move counts ranks from an origin, one way or the other. It is a list of up to three pieces that
follow the origin in a new order, each given as its first and last rank, and so perhaps backwards.
"""

from typing import NamedTuple, TypeAlias

import numpy as np

from gentsp_tui.kernels.compiler.jit import helper, inline, kernel, widened
from gentsp_tui.kernels.costs import Costs, cost, tour_cost
from gentsp_tui.kernels.random_numbers.mrg32k3a import Stream, permute
from gentsp_tui.kernels.tours import copy_cities, locate, restore_forced_edges
from gentsp_tui.model.arrays import Cities, Flags, Integers

Pieces: TypeAlias = tuple[int, int, int, int, int, int]
"""0, 0 stands for no piece."""

_SIZE, _ORIGIN, _WAY, _NEW, _PRICE = range(5)
_NOBODY, _DEAREST = -1, 2**62


class Beads(NamedTuple):
    """A tour of some of the nodes, and the search for a move on it."""

    tour: Cities
    position: Cities
    """-1 for a node that is not on the tour."""
    near: Cities
    """For each node, the nearest that are or have been on the tour, in order, or -1."""
    near_costs: Integers
    spare: Cities
    search: Integers
    """The tour's size; the origin and the way of the ranks; the node to insert, or -1 to take out
    the one of rank 1; and the price of the best move so far."""
    best: Integers
    """Its origin, its way and its pieces."""


def make_beads(size: int, neighbours: int) -> Beads:
    tour, position, spare = np.full((3, size), -1, np.int32)
    near = np.full((size, neighbours), -1, np.int32)
    search, best = np.zeros(5, np.int64), np.zeros(8, np.int64)
    return Beads(tour, position, near, np.full(near.shape, _DEAREST), spare, search, best)


@kernel
def build_by_geni(
    costs: Costs, beads: Beads, unstringing: bool, stream: Stream, tour: Cities, cancel: Flags
) -> None:
    """`beads` must be new."""
    permute(stream, tour)
    for count, node in enumerate(tour):
        if cancel[0]:
            return
        if count < 3:
            beads.tour[count], beads.position[node], beads.search[_SIZE] = node, count, count + 1
        else:
            _string(costs, beads, node)
        _meet(costs, beads, node)
    copy_cities(beads.tour, tour)
    least = present = tour_cost(costs, tour)
    idle = node = 0
    while unstringing and idle < len(tour) and not cancel[0]:
        present += _unstring(costs, beads, node) + _string(costs, beads, node)
        node, idle = (node + 1) % len(tour), idle + 1
        if present < least:
            least, idle = present, 0
            copy_cities(beads.tour, tour)
    restore_forced_edges(costs, tour, beads.spare, beads.position)


@inline
def _meet(costs: Costs, beads: Beads, new: int) -> None:
    for node in range(costs.size):
        near, prices, rank = beads.near[node], beads.near_costs[node], beads.near.shape[1] - 1
        price = cost(costs, node, new)
        if node != new and price < prices[rank]:
            while rank and prices[rank - 1] > price:
                near[rank], prices[rank] = near[rank - 1], prices[rank - 1]
                rank -= 1
            near[rank], prices[rank] = new, price


@helper
def _string(costs: Costs, beads: Beads, node: int) -> int:
    """Make the cheapest insertion, and return its price. Ranks count from the paper's v_i."""
    size = beads.search[_SIZE]
    beads.search[_NEW], beads.search[_PRICE] = node, _DEAREST
    for start in beads.near[node]:
        for way in range(-1, 2 if start >= 0 else -1, 2):
            beads.search[_ORIGIN], beads.search[_WAY] = beads.position[start], way
            _consider(costs, beads, (0, 0, 0, 0, 0, 0))
            for j_node in beads.near[node]:
                j = _rank(beads, j_node)
                for k_node in beads.near[_at(beads, 1)]:
                    k = _rank(beads, k_node) or size
                    if 0 < j < k < size:  # Type I.
                        _consider(costs, beads, (j, 1, k, j + 1, 0, 0))
                    for l_node in beads.near[_at(beads, j + 1)]:
                        low = _rank(beads, l_node)
                        if 1 < low <= j < k - 1:  # Type II.
                            _consider(costs, beads, (j, low, j + 1, k - 1, low - 1, 1))
    return _make_best_move(beads)


@helper
def _unstring(costs: Costs, beads: Beads, node: int) -> int:
    size = beads.search[_SIZE]
    beads.search[_NEW], beads.search[_PRICE] = _NOBODY, _DEAREST
    for way in range(-1, 2, 2):
        beads.search[_ORIGIN], beads.search[_WAY] = (beads.position[node] - way) % size, way
        _consider(costs, beads, (0, 0, 0, 0, 0, 0))
        for j_node in beads.near[_at(beads, 2)]:
            j = _rank(beads, j_node)
            for k_node in beads.near[_at(beads, 0)]:
                k = _rank(beads, k_node)
                if 1 < k < j:  # Type I.
                    _consider(costs, beads, (k, 2, j, k + 1, 0, 0))
                for l_node in beads.near[_at(beads, k + 1)]:
                    low = _rank(beads, l_node)
                    if 2 < j <= low < k:  # Type II.
                        _consider(costs, beads, (k, low + 1, j - 1, 2, j, low))
    beads.position[node] = -1
    return _make_best_move(beads)


@helper
def _at(beads: Beads, rank: int) -> int:
    return widened(
        beads.tour[(beads.search[_ORIGIN] + beads.search[_WAY] * rank) % beads.search[_SIZE]]
    )


@helper
def _rank(beads: Beads, node: int) -> int:
    """-1 for what is not on the tour."""
    if node < 0 or beads.position[node] < 0:
        return -1
    return int(
        (beads.position[node] - beads.search[_ORIGIN]) * beads.search[_WAY] % beads.search[_SIZE]
    )


@helper
def _consider(costs: Costs, beads: Beads, pieces: Pieces) -> None:
    new, loose, top = beads.search[_NEW], _at(beads, 0), 0
    price = -cost(costs, loose, _at(beads, 1))
    if new == _NOBODY:
        price, top = price - cost(costs, _at(beads, 1), _at(beads, 2)), 1
    else:
        price, loose = price + cost(costs, loose, new), new
    for index in range(0, 6, 2):
        first, last = pieces[index], pieces[index + 1]
        if first:
            end = max(first, last)
            price += cost(costs, loose, _at(beads, first))
            price -= cost(costs, _at(beads, end), _at(beads, end + 1))
            loose, top = _at(beads, last), max(top, end)
    price += cost(costs, loose, _at(beads, top + 1))
    if price < beads.search[_PRICE]:
        beads.search[_PRICE] = price
        beads.best[0], beads.best[1] = beads.search[_ORIGIN], beads.search[_WAY]
        for index in range(6):
            beads.best[2 + index] = pieces[index]


@helper
def _make_best_move(beads: Beads) -> int:
    beads.search[_ORIGIN], beads.search[_WAY] = beads.best[0], beads.best[1]
    removing = int(beads.search[_NEW] == _NOBODY)
    beads.spare[0], beads.spare[1] = _at(beads, 0), beads.search[_NEW]
    count, top = 2 - removing, removing
    for index in range(2, 8, 2):
        first, last = beads.best[index], beads.best[index + 1]
        way, top = 1 if first <= last else -1, max(top, first, last)
        for rank in range(first, last + way if first else 0, way):
            beads.spare[count] = _at(beads, rank)
            count += 1
    for rank in range(top + 1, beads.search[_SIZE]):
        beads.spare[count] = _at(beads, rank)
        count += 1
    beads.search[_SIZE] = count
    copy_cities(beads.spare[:count], beads.tour)
    locate(beads.tour[:count], beads.position)
    return int(beads.search[_PRICE])
