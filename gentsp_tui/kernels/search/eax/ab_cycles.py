"""AB-cycles: closed walks that take an edge of A and an edge of B in turn.

Edges that the parents share are left out. A cycle is stored as the ports by which it enters its
edges of A; an edge of B leads from the far end of each to the next.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from gentsp_tui.kernels.allocation import allocated
from gentsp_tui.kernels.compiler.jit import helper, inline
from gentsp_tui.kernels.costs import Costs, cost
from gentsp_tui.kernels.random_numbers.splitmix import RandomState, random_below
from gentsp_tui.kernels.search.eax.representation import Parent, are_adjacent, facing
from gentsp_tui.kernels.tours import after, before
from gentsp_tui.model.arrays import Cities, Integers

_B_SIDES = 2
"""Of the four bits of `walked`, the low two are for A's edges and the high two for B's."""


class Cycles(NamedTuple):
    ports: Cities
    starts: Cities
    """Where each cycle starts among `ports`, and after the last of them, where it ends."""
    gains: Integers
    """The cost of a cycle's edges of A, less that of its edges of B."""
    differences: Cities
    """The places whose edge to the right is not in B, in ascending order."""
    unvisited: Cities
    trail: Cities
    left_at: Cities
    reached_at: Cities
    """The index in the trail at which an edge of A last left or reached each place. It may be
    stale."""
    walked: NDArray[np.uint8]


def make_cycles(size: int) -> Cycles:
    return allocated(
        Cycles, size + 1, gains=np.zeros(size, np.int64), walked=np.zeros(size, np.uint8)
    )


@helper
def find_differences(a: Parent, b: Parent, differences: Cities) -> int:
    size, count = len(a.nodes), 0
    here = int(b.places[a.nodes[0]])
    for place in range(size - 1):
        there = int(b.places[a.nodes[place + 1]])
        differences[count] = place
        count += not are_adjacent(here, there, size)
        here = there
    differences[count] = size - 1
    return count + (not are_adjacent(here, b.places[a.nodes[0]], size))


@helper
def trace_cycles(
    costs: Costs,
    a: Parent,
    b: Parent,
    cycles: Cycles,
    differing: int,
    wanted: int,
    rng: RandomState,
) -> int:
    """Walk at random until `wanted` cycles have closed, or no edge is left. Return how many."""
    size, trail = costs.size, cycles.trail
    for place in range(size):
        cycles.walked[place] = 0
    for index in range(differing):
        cycles.unvisited[index] = cycles.differences[index]
    count = length = place = 0
    while count < wanted and (length or differing):
        if not length:
            drawn = random_below(rng, differing)
            place = int(cycles.unvisited[drawn])
            if cycles.walked[place] & 2:
                differing -= 1
                cycles.unvisited[drawn] = cycles.unvisited[differing]
                continue
        trail[length] = port = _walk_a(a, b, cycles, place, rng)
        cycles.left_at[place] = length
        length += 1
        place = facing(port, size) >> 1
        earlier = cycles.reached_at[place]
        if earlier < length - 1 and facing(trail[earlier], size) >> 1 == place:
            count = _close(costs, a, cycles, earlier + 1, length, count)
            length = earlier + 1
        cycles.reached_at[place] = length - 1
        place = _walk_b(a, b, cycles, place, rng)
        earlier = cycles.left_at[place]
        if earlier < length and trail[earlier] >> 1 == place:
            count = _close(costs, a, cycles, earlier, length, count)
            length = int(earlier)
    return count


@inline
def _walk_a(a: Parent, b: Parent, cycles: Cycles, place: int, rng: RandomState) -> int:
    """Choose an edge of A alone that is not yet walked, and return the port that it leaves by."""
    size, in_b = len(a.nodes), b.places[a.nodes[place]]
    shared = are_adjacent(in_b, b.places[a.nodes[before(place, size)]], size) + 2 * are_adjacent(
        in_b, b.places[a.nodes[after(place, size)]], size
    )
    side = _free_side(cycles.walked[place] | shared, rng)
    port = 2 * place + side
    cycles.walked[place] |= 1 << side
    cycles.walked[facing(port, size) >> 1] |= 2 >> side
    return port


@inline
def _walk_b(a: Parent, b: Parent, cycles: Cycles, place: int, rng: RandomState) -> int:
    """Choose an edge of B alone that is not yet walked, and return the place that it leads to."""
    size, in_b = len(a.nodes), b.places[a.nodes[place]]
    left, right = a.places[b.nodes[before(in_b, size)]], a.places[b.nodes[after(in_b, size)]]
    shared = are_adjacent(place, left, size) + 2 * are_adjacent(place, right, size)
    side = _free_side(cycles.walked[place] >> _B_SIDES | shared, rng)
    onward = right if side else left
    cycles.walked[place] |= 1 << side << _B_SIDES
    cycles.walked[onward] |= 2 >> side << _B_SIDES
    return int(onward)


@inline
def _free_side(taken: int, rng: RandomState) -> int:
    either = random_below(rng, 2)
    return taken & 1 if taken & 3 else either


@inline
def _close(costs: Costs, a: Parent, cycles: Cycles, first: int, last: int, count: int) -> int:
    start, gain = cycles.starts[count], 0
    previous = a.nodes[facing(cycles.trail[last - 1], costs.size) >> 1]
    for index in range(first, last):
        port = cycles.ports[start + index - first] = cycles.trail[index]
        tail, head = a.nodes[port >> 1], a.nodes[facing(port, costs.size) >> 1]
        gain += cost(costs, tail, head) - cost(costs, previous, tail)
        previous = head
    cycles.starts[count + 1], cycles.gains[count] = start + last - first, gain
    return count + 1
