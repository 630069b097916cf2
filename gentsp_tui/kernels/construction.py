"""The report's two ways to build a tour at random (section 2.2)."""

from typing import NamedTuple

import numpy as np

from gentsp_tui.kernels.costs import Costs, cost, tour_cost
from gentsp_tui.kernels.jit import helper, kernel
from gentsp_tui.kernels.streams import Stream, permute
from gentsp_tui.kernels.tours import restore_forced_edges
from gentsp_tui.model.arrays import Cities, Flags, Integers


class Building(NamedTuple):
    """A tour under construction. Each array is indexed by the order of insertion."""

    order: Cities
    following: Cities
    leg: Integers
    """The cost from a node to the one that follows it."""
    reach: Integers
    """The cost from a node to the one being inserted."""


def make_building(size: int) -> Building:
    order, following = np.empty((2, size), np.int32)
    leg, reach = np.empty((2, size), np.int64)
    return Building(order, following, leg, reach)


@helper
def insert_in_order(costs: Costs, building: Building, tour: Cities, cancel: Flags) -> None:
    """Insert the nodes of `building.order` in turn, each where it makes the smallest detour."""
    order, following, leg, reach = building
    following[0], leg[0] = 0, 0
    for new in range(1, len(order)):
        if cancel[0]:
            break
        for old in range(new):
            reach[old] = cost(costs, order[new], order[old])
        best, least = 0, reach[0] + reach[following[0]] - leg[0]
        for old in range(1, new):
            detour = reach[old] + reach[following[old]] - leg[old]
            if detour < least:
                best, least = old, detour
        following[new], leg[new] = following[best], reach[following[best]]
        following[best], leg[best] = new, reach[best]
    turn = 0
    for place in range(len(order)):
        tour[place] = order[turn]
        turn = following[turn]


@kernel
def build_tour(
    costs: Costs, by_insertion: bool, stream: Stream, room: Building, tour: Cities, cancel: Flags
) -> int:
    """A random permutation, or the stochastic insertion of one. Returns its cost."""
    if by_insertion:
        permute(stream, room.order)
        insert_in_order(costs, room, tour, cancel)
    else:
        permute(stream, tour)
    restore_forced_edges(costs, tour, room.order, room.following)
    return tour_cost(costs, tour)
