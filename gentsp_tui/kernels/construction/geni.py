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
from gentsp_tui.kernels.tours import copy_cities, locate
from gentsp_tui.model.arrays import Cities, Cities2D, Flags, Integers, Integers2D

Pieces: TypeAlias = tuple[int, int, int, int, int, int]
"""The first and last ranks of three pieces. The pair 0, 0 stands for no piece."""

_SIZE, _ORIGIN, _WAY, _NEW, _DELTA = range(5)
_NO_NODE, _INFINITE = -1, 2**62


class PartialTour(NamedTuple):
    """A tour of some of the nodes, and the search for a move on it."""

    tour: Cities
    position: Cities
    """Each node's place in the tour, or -1 if it is not on it."""
    near: Cities2D
    """For each node, the nearest that are or have been on the tour, in order, or -1."""
    near_costs: Integers2D
    spare: Cities
    search: Integers
    """The tour's size; the origin and the way of the ranks; the node to insert, or -1 to take out
    the one of rank 1; and the cost of the best move so far."""
    best: Integers
    """The best move so far: its origin, its way and its pieces."""


def make_partial_tour(size: int, neighbours: int) -> PartialTour:
    tour, position, spare = np.full((3, size), -1, np.int32)
    return PartialTour(
        tour=tour,
        position=position,
        near=np.full((size, neighbours), -1, np.int32),
        near_costs=np.full((size, neighbours), _INFINITE),
        spare=spare,
        search=np.zeros(5, np.int64),
        best=np.zeros(8, np.int64),
    )


@kernel
def build_by_geni(
    costs: Costs,
    partial: PartialTour,
    nodes: Cities,
    unstringing: bool,
    tour: Cities,
    cancel: Flags,
) -> None:
    """Add `nodes` to `partial` in turn, and copy it to `tour`. Only a whole tour is unstrung."""
    for node in nodes:
        if cancel[0]:
            return
        count = partial.search[_SIZE]
        if count < 3:
            partial.tour[count], partial.position[node] = node, count
            partial.search[_SIZE] += 1
        else:
            _string(costs, partial, node)
        _update_near_lists(costs, partial, node)
    copy_cities(partial.tour, tour)
    if not unstringing:
        return
    least = present = tour_cost(costs, tour)
    idle = node = 0
    while idle < len(tour) and not cancel[0]:
        present += _unstring(costs, partial, node) + _string(costs, partial, node)
        node, idle = (node + 1) % len(tour), idle + 1
        if present < least:
            least, idle = present, 0
            copy_cities(partial.tour, tour)


@inline
def _update_near_lists(costs: Costs, partial: PartialTour, new: int) -> None:
    for node in range(costs.size):
        near, lengths = partial.near[node], partial.near_costs[node]
        rank = partial.near.shape[1] - 1
        delta = cost(costs, node, new)
        if node != new and delta < lengths[rank]:
            while rank and lengths[rank - 1] > delta:
                near[rank], lengths[rank] = near[rank - 1], lengths[rank - 1]
                rank -= 1
            near[rank], lengths[rank] = new, delta


@helper
def _string(costs: Costs, partial: PartialTour, node: int) -> int:
    """Make the cheapest insertion, and return its added cost. Ranks count from the paper's v_i."""
    size = partial.search[_SIZE]
    partial.search[_NEW], partial.search[_DELTA] = node, _INFINITE
    for start in partial.near[node]:
        for way in range(-1, 2 if start >= 0 else -1, 2):
            partial.search[_ORIGIN], partial.search[_WAY] = partial.position[start], way
            _consider(costs, partial, (0, 0, 0, 0, 0, 0))
            for j_node in partial.near[node]:
                j = _rank(partial, j_node)
                for k_node in partial.near[_at(partial, 1)]:
                    k = _rank(partial, k_node) or size
                    if 0 < j < k < size:  # Type I.
                        _consider(costs, partial, (j, 1, k, j + 1, 0, 0))
                    for l_node in partial.near[_at(partial, j + 1)]:
                        low = _rank(partial, l_node)
                        if 1 < low <= j < k - 1:  # Type II.
                            _consider(costs, partial, (j, low, j + 1, k - 1, low - 1, 1))
    return _make_best_move(partial)


@helper
def _unstring(costs: Costs, partial: PartialTour, node: int) -> int:
    size = partial.search[_SIZE]
    partial.search[_NEW], partial.search[_DELTA] = _NO_NODE, _INFINITE
    for way in range(-1, 2, 2):
        partial.search[_ORIGIN], partial.search[_WAY] = (partial.position[node] - way) % size, way
        _consider(costs, partial, (0, 0, 0, 0, 0, 0))
        for j_node in partial.near[_at(partial, 2)]:
            j = _rank(partial, j_node)
            for k_node in partial.near[_at(partial, 0)]:
                k = _rank(partial, k_node)
                if 1 < k < j:  # Type I.
                    _consider(costs, partial, (k, 2, j, k + 1, 0, 0))
                for l_node in partial.near[_at(partial, k + 1)]:
                    low = _rank(partial, l_node)
                    if 2 < j <= low < k:  # Type II.
                        _consider(costs, partial, (k, low + 1, j - 1, 2, j, low))
    partial.position[node] = -1
    return _make_best_move(partial)


@inline
def _wrapped(place: int, size: int) -> int:
    """Give `place % size`, without a division, for a place that is at most one turn out."""
    return place + size if place < 0 else place - size if place >= size else place


@helper
def _at(partial: PartialTour, rank: int) -> int:
    search = partial.search
    return widened(partial.tour[_wrapped(search[_ORIGIN] + search[_WAY] * rank, search[_SIZE])])


@helper
def _rank(partial: PartialTour, node: int) -> int:
    """Give a node's rank, or -1 if it is not on the tour."""
    if node < 0 or partial.position[node] < 0:
        return -1
    search = partial.search
    return _wrapped((partial.position[node] - search[_ORIGIN]) * search[_WAY], search[_SIZE])


@helper
def _consider(costs: Costs, partial: PartialTour, pieces: Pieces) -> None:
    new, loose, top = partial.search[_NEW], _at(partial, 0), 0
    delta = -cost(costs, loose, _at(partial, 1))
    if new == _NO_NODE:
        delta, top = delta - cost(costs, _at(partial, 1), _at(partial, 2)), 1
    else:
        delta, loose = delta + cost(costs, loose, new), new
    for index in range(0, 6, 2):
        first, last = pieces[index], pieces[index + 1]
        if first:
            end = max(first, last)
            delta += cost(costs, loose, _at(partial, first))
            delta -= cost(costs, _at(partial, end), _at(partial, end + 1))
            loose, top = _at(partial, last), max(top, end)
    delta += cost(costs, loose, _at(partial, top + 1))
    if delta < partial.search[_DELTA]:
        partial.search[_DELTA] = delta
        partial.best[0], partial.best[1] = partial.search[_ORIGIN], partial.search[_WAY]
        for index in range(6):
            partial.best[2 + index] = pieces[index]


@helper
def _make_best_move(partial: PartialTour) -> int:
    partial.search[_ORIGIN], partial.search[_WAY] = partial.best[0], partial.best[1]
    removing = int(partial.search[_NEW] == _NO_NODE)
    partial.spare[0], partial.spare[1] = _at(partial, 0), partial.search[_NEW]
    count, top = 2 - removing, removing
    for index in range(2, 8, 2):
        first, last = partial.best[index], partial.best[index + 1]
        way, top = 1 if first <= last else -1, max(top, first, last)
        for rank in range(first, last + way if first else 0, way):
            partial.spare[count] = _at(partial, rank)
            count += 1
    for rank in range(top + 1, partial.search[_SIZE]):
        partial.spare[count] = _at(partial, rank)
        count += 1
    partial.search[_SIZE] = count
    copy_cities(partial.spare[:count], partial.tour)
    locate(partial.tour[:count], partial.position)
    return int(partial.search[_DELTA])
