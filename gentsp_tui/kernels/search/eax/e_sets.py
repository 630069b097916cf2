"""The block2 strategy: an E-set of AB-cycles that leaves few subtours.

Going round A, wherever one edge that B lacks is in the E-set and the next is not, the child has to
change from one parent to the other. The fewer such borders, the fewer subtours. A tabu search
around a central cycle lowers their number.
"""

from typing import NamedTuple

import numpy as np

from gentsp_tui.kernels.allocation import allocated
from gentsp_tui.kernels.compiler.jit import helper, inline
from gentsp_tui.kernels.random_numbers.splitmix import RandomState, random_below
from gentsp_tui.kernels.search.eax.ab_cycles import Cycles
from gentsp_tui.kernels.search.eax.representation import facing
from gentsp_tui.kernels.sorting import sort_numbers
from gentsp_tui.kernels.tours import before
from gentsp_tui.model.arrays import Cities, Cities2D, Flags

_LONGEST_TABU = 10
_PATIENCE = 20


class Blocks(NamedTuple):
    cycle_at: Cities
    """For each place whose edge to the right is not in B, the cycle that holds that edge."""
    borders: Cities2D
    """For each edge of a cycle, as it is stored, the cycles of the edges before and after it."""
    by_size: Cities
    rise: Cities
    """By how many borders the E-set would grow if each cycle joined it."""
    touching: Cities
    """How many borders each cycle shares with the E-set."""
    tabu_until: Cities
    taken: Flags
    chosen: Flags
    """Which cycles are in the best E-set so far."""


def make_blocks(size: int) -> Blocks:
    return allocated(Blocks, size, borders=np.zeros((size, 2), np.int32))


@helper
def find_borders(blocks: Blocks, cycles: Cycles, count: int, differences: Cities) -> None:
    """Find which cycles border on which, and rank them from the largest down."""
    size = len(blocks.cycle_at)
    stored_at = blocks.rise
    for cycle in range(count):
        for index in range(cycles.starts[cycle], cycles.starts[cycle + 1]):
            port = cycles.ports[index]
            place = (port if port & 1 else facing(port, size)) >> 1
            blocks.cycle_at[place], stored_at[place] = cycle, index
        blocks.by_size[cycle] = cycle - count * min(_length(cycles, cycle), 2**30 // count)
    for index in range(len(differences)):
        previous, place = differences[before(index, len(differences))], differences[index]
        blocks.borders[stored_at[place], 0] = blocks.cycle_at[previous]
        blocks.borders[stored_at[previous], 1] = blocks.cycle_at[place]
    sort_numbers(blocks.by_size[:count])
    for rank in range(count):
        blocks.by_size[rank] %= count


@helper
def choose_block(blocks: Blocks, cycles: Cycles, count: int, centre: int, rng: RandomState) -> None:
    """Fill `blocks.chosen` with an E-set that holds the cycle `centre`."""
    for cycle in range(count):
        blocks.taken[cycle], blocks.touching[cycle], blocks.tabu_until[cycle] = False, 0, 0
        blocks.rise[cycle] = 0
        for index in range(cycles.starts[cycle], cycles.starts[cycle + 1]):
            for side in range(2):
                blocks.rise[cycle] += blocks.borders[index, side] != cycle
    borders = _toggle(blocks, cycles, centre)
    for cycle in range(count):
        smaller = _length(cycles, cycle) < _length(cycles, centre)
        blocks.chosen[cycle] = smaller and blocks.touching[cycle] > 0 and random_below(rng, 2) == 0
    for cycle in range(count):
        if blocks.chosen[cycle]:
            borders += _toggle(blocks, cycles, cycle)
    fewest, turn, last_gain = borders + 1, 0, 0
    while turn - last_gain < _PATIENCE:
        if borders < fewest:
            fewest, last_gain = borders, turn
            for cycle in range(count):
                blocks.chosen[cycle] = blocks.taken[cycle]
        turn += 1
        move = _best_move(blocks, count, centre, turn, fewest - borders, rng)
        if move >= 0:
            borders += _toggle(blocks, cycles, move)
            blocks.tabu_until[move] = turn + 1 + random_below(rng, _LONGEST_TABU)


@inline
def _best_move(
    blocks: Blocks, count: int, centre: int, turn: int, record: int, rng: RandomState
) -> int:
    """Choose a cycle to add or drop. A tabu one is allowed only if its change is below `record`."""
    best, least, ties = -1, 2**31, 0
    for cycle in range(count):
        if blocks.touching[cycle] or blocks.taken[cycle]:
            change = -blocks.rise[cycle] if blocks.taken[cycle] else int(blocks.rise[cycle])
            allowed = turn > blocks.tabu_until[cycle] or change < record
            if change <= least and allowed and cycle != centre:
                ties = ties + 1 if change == least else 1
                if ties == 1 or random_below(rng, ties) == 0:
                    best, least = cycle, change
    return best


@helper
def _toggle(blocks: Blocks, cycles: Cycles, cycle: int) -> int:
    """Add or drop a cycle, and return the change in the number of borders."""
    way = -1 if blocks.taken[cycle] else 1
    blocks.taken[cycle] = way > 0
    for index in range(cycles.starts[cycle], cycles.starts[cycle + 1]):
        for side in range(2):
            other = blocks.borders[index, side]
            if other != cycle:
                blocks.touching[other] += way
                blocks.rise[other] -= 2 * way
    return int(way * blocks.rise[cycle])


@inline
def _length(cycles: Cycles, cycle: int) -> int:
    return int(cycles.starts[cycle + 1] - cycles.starts[cycle])
