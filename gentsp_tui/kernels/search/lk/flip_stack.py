"""One thread's tentative changes to a tour that other threads are reading.

Each thread relinks its own copy of the edges, but moves no node. It keeps a stack of the reversals
that it has made, and finds a node's place by reflecting its shared place through them. So making
or undoing a reversal takes the same short time at any size.
"""

from typing import NamedTuple

import numpy as np

from gentsp_tui.kernels.compiler.jit import helper, inline
from gentsp_tui.kernels.costs import Costs, cost
from gentsp_tui.kernels.search.lk.two_level_tour import (
    TwoLevelTour,
    lay_out,
    place_of,
    reverse_places,
)
from gentsp_tui.kernels.work_queue import make_counters
from gentsp_tui.model.arrays import Cities, Cities2D, Integers, Integers2D

MAX_FLIPS = 256


class FlipStack(NamedTuple):
    links: Cities2D
    """The two neighbours of each node, the lower first."""
    legs: Integers2D
    """The cost of each link."""
    flips: Cities2D
    """For each reversal, the nodes a, b, c, d given to `flip`."""
    spans: Integers2D
    """For each reversal, its lowest and highest place."""
    height: Integers
    """The number of reversals."""


def make_flip_stack(size: int) -> FlipStack:
    return FlipStack(
        links=np.empty((size, 2), np.int32),
        legs=np.empty((size, 2), np.int64),
        flips=np.empty((MAX_FLIPS, 4), np.int32),
        spans=np.empty((MAX_FLIPS, 2), np.int64),
        height=make_counters(),
    )


@helper
def load_tour(costs: Costs, places: TwoLevelTour, stack: FlipStack, tour: Cities) -> None:
    lay_out(places, tour)
    previous, node = tour[len(tour) - 2], tour[len(tour) - 1]
    leg = cost(costs, previous, node)
    for following in tour:
        onward = cost(costs, node, following)
        _link(stack, node, previous, leg, following, onward)
        previous, node, leg = node, following, onward
    stack.height[0] = 0


@inline
def places_of(places: TwoLevelTour, stack: FlipStack, a: int, b: int) -> tuple[int, int]:
    """Give the places of two nodes after the flips. Two take no more time than one."""
    p, q = place_of(places, a), place_of(places, b)
    for level in range(stack.height[0]):
        low, high = stack.spans[level, 0], stack.spans[level, 1]
        p, q = _reflected(p, low, high), _reflected(q, low, high)
    return p, q


@inline
def _reflected(place: int, low: int, high: int) -> int:
    return low + high - place if np.uint64(place - low) <= np.uint64(high - low) else place


@inline
def comes_next(p: int, q: int) -> bool:
    """Say whether `q` follows `p`, given the places of two neighbours."""
    return q == p + 1 or q < p - 1


@inline
def is_linked(stack: FlipStack, a: int, b: int) -> bool:
    return bool((stack.links[a, 0] == b) | (stack.links[a, 1] == b))


@helper
def flip(
    costs: Costs, places: TwoLevelTour, stack: FlipStack, a: int, b: int, c: int, d: int
) -> bool:
    """Replace the edges a-b and c-d by a-c and b-d, unless that would split the tour."""
    if b == c or a == d:
        return True
    pa, pb = places_of(places, stack, a, b)
    pc, pd = places_of(places, stack, c, d)
    forwards = comes_next(pa, pb)
    if forwards != comes_next(pc, pd):
        return False
    one, other = (pa, pc) if forwards else (pb, pd)
    level = stack.height[0]
    stack.spans[level, 0], stack.spans[level, 1] = min(one, other) + 1, max(one, other)
    ends = stack.flips[level]
    ends[0], ends[1], ends[2], ends[3] = a, b, c, d
    stack.height[0] = level + 1
    _exchange(costs, stack, a, b, c, d)
    return True


@helper
def undo_to(costs: Costs, stack: FlipStack, height: int) -> None:
    for level in range(stack.height[0] - 1, height - 1, -1):
        ends = stack.flips[level]
        _exchange(costs, stack, ends[0], ends[2], ends[1], ends[3])
    stack.height[0] = height


@helper
def commit_flips(places: TwoLevelTour, stack: FlipStack) -> None:
    """Apply the flips to the shared tour."""
    for level in range(stack.height[0]):
        reverse_places(places, stack.spans[level, 0], stack.spans[level, 1], stack.flips[level])
    stack.height[0] = 0


@inline
def _exchange(costs: Costs, stack: FlipStack, a: int, b: int, c: int, d: int) -> None:
    ac, bd = cost(costs, a, c), cost(costs, b, d)
    _relink(stack, a, b, c, ac)
    _relink(stack, b, a, d, bd)
    _relink(stack, c, d, a, ac)
    _relink(stack, d, c, b, bd)


@inline
def _relink(stack: FlipStack, node: int, old: int, new: int, leg: int) -> None:
    kept = int(stack.links[node, 0] == old)
    _link(stack, node, stack.links[node, kept], stack.legs[node, kept], new, leg)


@inline
def _link(stack: FlipStack, node: int, a: int, leg_a: int, b: int, leg_b: int) -> None:
    side = int(a > b)
    stack.links[node, side], stack.legs[node, side] = a, leg_a
    stack.links[node, 1 - side], stack.legs[node, 1 - side] = b, leg_b
