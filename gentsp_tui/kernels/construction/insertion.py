"""Building a tour: the report's two ways (section 2.2), and two that it only names."""

from typing import NamedTuple

import numpy as np

from gentsp_tui.kernels.compiler.jit import helper, inline, kernel
from gentsp_tui.kernels.costs import Costs, cost, cost_if, is_tabulated
from gentsp_tui.kernels.random_numbers.mrg32k3a import Stream, below, permute
from gentsp_tui.kernels.tours import after, locate
from gentsp_tui.model.arrays import Cities, Flags, Integers


class Insertions(NamedTuple):
    """For a tour under construction."""

    order: Cities
    turn: Cities
    """For each node, its place in `order`."""
    leg: Integers
    """For each place of the tour, the cost on to the next."""
    reach: Integers
    """For choosing the order."""


def make_insertions(size: int) -> Insertions:
    order, turn = np.empty((2, size), np.int32)
    leg, reach = np.empty((2, size), np.int64)
    return Insertions(order, turn, leg, reach)


@helper
def insert_in_order(costs: Costs, scratch: Insertions, tour: Cities, cancel: Flags) -> None:
    """Insert the nodes of `scratch.order` in turn, each where it makes the smallest detour."""
    order, leg = scratch.order, scratch.leg
    locate(order, scratch.turn)
    tour[0], leg[0] = order[0], 0
    for count in range(1, len(order)):
        if cancel[0]:
            return
        node = order[count]
        if is_tabulated(costs):
            best = _cheapest_place(True, costs, scratch, tour[:count], node)
        else:
            best = _cheapest_place(False, costs, scratch, tour[:count], node)
        leg[best] = cost(costs, node, tour[best])
        onward = cost(costs, node, tour[after(best, count)])
        for place in range(count, best + 1, -1):
            tour[place] = tour[place - 1]
        for place in range(count, best + 1, -1):
            leg[place] = leg[place - 1]
        tour[best + 1], leg[best + 1] = node, onward


@inline
def _cheapest_place(
    tabulated: bool, costs: Costs, scratch: Insertions, tour: Cities, node: int
) -> int:
    """After which to put `node`. Of equals, it is that of the node that came first."""
    best, least, turn = 0, 2**63 - 1, scratch.turn
    to_next = cost_if(tabulated, costs, node, tour[0])
    for place in range(len(tour) - 1, -1, -1):
        to_this = cost_if(tabulated, costs, node, tour[place])
        detour, to_next = to_this + to_next - scratch.leg[place], to_this
        if detour <= least and (detour < least or turn[tour[place]] < turn[tour[best]]):
            best, least = place, detour
    return best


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
