"""The place of each node in a tour, kept so that a reversal takes O(√n) time.

Nodes stay in their slots, and the slots are cut into blocks, each of which knows where it lies in
the tour and which way it runs. A reversal cuts two blocks and turns those in between. When there
is no room for more blocks, the tour is laid out afresh.
"""

import math
from typing import NamedTuple

import numpy as np

from gentsp_tui.kernels.allocation import allocated
from gentsp_tui.kernels.compiler.jit import helper, inline
from gentsp_tui.kernels.work_queue import make_counters
from gentsp_tui.model.arrays import Cities, Cities2D, Integers


class TwoLevelTour(NamedTuple):
    nodes: Cities
    """The node in each slot."""
    homes: Cities2D
    """For each node, its slot and its block."""
    first: Cities
    last: Cities
    """`first` and `last` are the slots at the ends of each block."""
    offset: Cities
    sign: Cities
    """A slot's place is `offset + sign * slot`, with the offset and the sign of its block."""
    blocks: Integers
    """The number of blocks in use."""
    spare: Cities


def make_two_level_tour(size: int) -> TwoLevelTour:
    # This many blocks balance the cost of turning them against that of laying them out.
    most_blocks = 8 + 6 * math.isqrt(size)
    nodes, spare = np.empty((2, size), np.int32)
    homes = np.empty((size, 2), np.int32)
    return allocated(
        TwoLevelTour, most_blocks, nodes=nodes, homes=homes, blocks=make_counters(), spare=spare
    )


@inline
def place_of(places: TwoLevelTour, node: int) -> int:
    block = places.homes[node, 1]
    return int(places.offset[block] + places.sign[block] * places.homes[node, 0])


@helper
def lay_out(places: TwoLevelTour, tour: Cities) -> None:
    length, block = 3 * len(tour) // len(places.first) + 1, 0
    for first in range(0, len(tour), length):
        last = min(first + length, len(tour)) - 1
        places.first[block], places.last[block] = first, last
        places.offset[block], places.sign[block] = 0, 1
        for slot in range(first, last + 1):
            node = places.nodes[slot] = tour[slot]
            places.homes[node, 0], places.homes[node, 1] = slot, block
        block += 1
    places.blocks[0] = block


@helper
def write_tour(places: TwoLevelTour, tour: Cities) -> None:
    for block in range(places.blocks[0]):
        offset, sign = places.offset[block], places.sign[block]
        for slot in range(places.first[block], places.last[block] + 1):
            tour[offset + sign * slot] = places.nodes[slot]


@helper
def reverse_places(places: TwoLevelTour, low: int, high: int, ends: Cities) -> None:
    """Reverse the places from `low` to `high`. `ends` holds the two edges that bound them."""
    if places.blocks[0] + 2 > len(places.first):
        write_tour(places, places.spare)
        lay_out(places, places.spare)
    for edge in range(2):
        _cut(places, ends[2 * edge], ends[2 * edge + 1])
    for block in range(places.blocks[0]):
        offset, sign = places.offset[block], places.sign[block]
        inside = low <= np.int32(offset + sign * places.first[block]) <= high
        places.offset[block] = low + high - offset if inside else offset
        places.sign[block] = -sign if inside else sign


@inline
def _cut(places: TwoLevelTour, a: int, b: int) -> None:
    """If two neighbours share a block, make a new block of the smaller side."""
    old, new = places.homes[a, 1], places.blocks[0]
    if places.homes[b, 1] != old:
        return
    slot = max(places.homes[a, 0], places.homes[b, 0])
    first, last = places.first[old], places.last[old]
    if slot - first <= last - slot:
        places.first[new], places.last[new], places.first[old] = first, slot - 1, slot
    else:
        places.first[new], places.last[new], places.last[old] = slot, last, slot - 1
    places.offset[new], places.sign[new] = places.offset[old], places.sign[old]
    for moved in range(places.first[new], places.last[new] + 1):
        places.homes[places.nodes[moved], 1] = new
    places.blocks[0] = new + 1
