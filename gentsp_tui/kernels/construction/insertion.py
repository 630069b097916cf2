"""Building a tour: the report's two ways (section 2.2), and two that it only names."""

from typing import NamedTuple

import numpy as np

from gentsp_tui.kernels.compiler.jit import helper, kernel
from gentsp_tui.kernels.costs import Costs, cost
from gentsp_tui.kernels.random_numbers.mrg32k3a import Stream, below, permute
from gentsp_tui.model.arrays import Cities, Flags, Integers


class Insertions(NamedTuple):
    """A tour under construction. Each array is indexed by the order of insertion."""

    order: Cities
    following: Cities
    leg: Integers
    """The cost from a node to the one that follows it."""
    reach: Integers
    """The cost from a node to the one being inserted."""


def make_insertions(size: int) -> Insertions:
    order, following = np.empty((2, size), np.int32)
    leg, reach = np.empty((2, size), np.int64)
    return Insertions(order, following, leg, reach)


@helper
def insert_in_order(costs: Costs, scratch: Insertions, tour: Cities, cancel: Flags) -> None:
    """Insert the nodes of `scratch.order` in turn, each where it makes the smallest detour."""
    order, following, leg, reach = scratch.order, scratch.following, scratch.leg, scratch.reach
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
    costs: Costs,
    by_insertion: bool,
    stream: Stream,
    scratch: Insertions,
    tour: Cities,
    cancel: Flags,
) -> None:
    """A random permutation, or the stochastic insertion of one."""
    if by_insertion:
        permute(stream, scratch.order)
        insert_in_order(costs, scratch, tour, cancel)
    else:
        permute(stream, tour)


@kernel
def build_farthest(
    costs: Costs, stream: Stream, scratch: Insertions, tour: Cities, cancel: Flags
) -> None:
    """From a random node, always insert the node that is farthest from those in the tour."""
    order, reach = scratch.order, scratch.reach
    permute(stream, order)
    for new in range(1, len(order)):
        if cancel[0]:
            return
        farthest = new
        for index in range(new, len(order)):
            length = cost(costs, order[new - 1], order[index])
            reach[index] = length if new == 1 else min(reach[index], length)
            if reach[index] > reach[farthest]:
                farthest = index
        order[new], order[farthest], reach[farthest] = order[farthest], order[new], reach[new]
    insert_in_order(costs, scratch, tour, cancel)


@kernel
def build_greedy_randomised(
    costs: Costs, choices: int, stream: Stream, scratch: Insertions, tour: Cities, cancel: Flags
) -> None:
    """From a random node, go on to any of the `choices` nearest that are left, as GRASP does."""
    permute(stream, tour)
    for new in range(1, len(tour)):
        if cancel[0]:
            return
        for index in range(new, len(tour)):
            scratch.reach[index] = cost(costs, tour[new - 1], tour[index])
        nearest = new
        for _ in range(1 + below(stream, min(choices, len(tour) - new))):
            for index in range(new, len(tour)):
                if scratch.reach[index] < scratch.reach[nearest]:
                    nearest = index
            scratch.reach[nearest] = 2**62
        tour[new], tour[nearest] = tour[nearest], tour[new]
