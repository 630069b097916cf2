"""Building a tour: the report's two ways (section 2.2), and two that it only names."""

from typing import NamedTuple

import numpy as np

from gentsp_tui.kernels.allocation import allocated
from gentsp_tui.kernels.compiler.jit import helper, inline, kernel, widened
from gentsp_tui.kernels.costs import Costs, cost, cost_if, is_tabulated
from gentsp_tui.kernels.random_numbers.mrg32k3a import Stream, below, permute
from gentsp_tui.model.arrays import Cities, Flags, Integers


class Insertions(NamedTuple):
    """A tour under construction, as a linked list of turns: the nodes' places in `order`."""

    order: Cities
    following: Cities
    preceding: Cities
    leg: Integers
    """The cost of the leg to the following node."""
    longer_leg: Integers
    """The longer of the two legs that meet at the node."""
    reach: Integers
    """Scratch distances, by which the order of the nodes is chosen."""


def make_insertions(size: int) -> Insertions:
    return allocated(Insertions, size, np.empty)


@helper
def insert_in_order(costs: Costs, scratch: Insertions, tour: Cities, cancel: Flags) -> None:
    """Insert the nodes of `scratch.order` in turn, each where it makes the smallest detour."""
    order, following, preceding = scratch.order, scratch.following, scratch.preceding
    leg, longer_leg = scratch.leg, scratch.longer_leg
    following[0] = preceding[0] = leg[0] = longer_leg[0] = 0
    for new in range(1, len(order)):
        if cancel[0]:
            return
        if is_tabulated(costs):
            a = _cheapest_leg(True, costs, scratch, new)
        else:
            a = _cheapest_leg(False, costs, scratch, new)
        b = following[a]
        following[a], following[new], preceding[new], preceding[b] = new, b, a, new
        leg[a], leg[new] = cost(costs, order[new], order[a]), cost(costs, order[new], order[b])
        longer_leg[a] = max(leg[preceding[a]], leg[a])
        longer_leg[new] = max(leg[a], leg[new])
        longer_leg[b] = max(leg[new], leg[b])
    turn = 0
    for place in range(len(tour)):
        tour[place], turn = order[turn], following[turn]


@inline
def _cheapest_leg(tabulated: bool, costs: Costs, scratch: Insertions, new: int) -> int:
    """Find the turn after which to put `new`. Of equally good ones, take the earliest.

    A detour is at least twice the cost to the leg's nearer end, less the leg. That rules out
    nearly every node as such an end, without a look at its legs. Those that remain are compared
    without a branch, which would be mispredicted.
    """
    order, node = scratch.order, scratch.order[new]
    best, least = 0, 2**63 - 1
    for turn in range(new):
        there = cost_if(tabulated, costs, node, order[turn])
        if 2 * there - scratch.longer_leg[turn] <= least:
            behind, ahead = widened(scratch.preceding[turn]), scratch.following[turn]
            detour = there + cost_if(tabulated, costs, node, order[behind]) - scratch.leg[behind]
            best = behind if (detour < least) | (detour == least) & (behind < best) else best
            least = min(least, detour)
            detour = there + cost_if(tabulated, costs, node, order[ahead]) - scratch.leg[turn]
            best = turn if (detour < least) | (detour == least) & (turn < best) else best
            least = min(least, detour)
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
    """Build a random permutation, or insert the nodes in the order of one."""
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
        left, reach = tour[new:], scratch.reach[new:]
        if is_tabulated(costs):
            _measure_from(True, costs, tour[new - 1], left, reach)
        else:
            _measure_from(False, costs, tour[new - 1], left, reach)
        nearest = 0
        for _ in range(1 + below(stream, min(choices, len(left)))):
            nearest = _first_least(reach)
            reach[nearest] = 2**62
        left[0], left[nearest] = left[nearest], left[0]


@inline
def _measure_from(tabulated: bool, costs: Costs, node: int, nodes: Cities, reach: Integers) -> None:
    for index in range(len(nodes)):
        reach[index] = cost_if(tabulated, costs, node, nodes[index])


@inline
def _first_least(numbers: Integers) -> int:
    """Find the first least number's index. Two passes are quicker, since the first vectorises."""
    least, first = numbers[0], 0
    for index in range(len(numbers)):
        least = min(least, numbers[index])
    while numbers[first] != least:
        first += 1
    return first
