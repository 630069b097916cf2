"""The edge recombination crossover (section 2.4), in time linear in the number of cities."""

from typing import NamedTuple

import numpy as np

from gentsp_tui.kernels.allocation import allocated
from gentsp_tui.kernels.compiler.jit import helper, inline
from gentsp_tui.kernels.random_numbers.mrg32k3a import Stream, uniform
from gentsp_tui.model.arrays import Cities, Integers, Reals
from gentsp_tui.model.randomness.seeds import MODULI

_DEAD_END = 8
"""The rank of a city without active edges: after those that have one to four."""

_TAKEN = 1 << 30
"""The count of a city that is in the child. It stays far above any real one as edges close."""

_BLOCK = 16
"""So many random numbers are drawn ahead, so that breaking a tie needs no branch and no wait."""


class EdgeMap(NamedTuple):
    """The parents' edges. The extra city n is always taken, and fills gaps in `adjacent`."""

    adjacent: Cities
    """Four places for each city: the cities next to it in either parent."""
    active: Cities
    """For each city and the extra one, how many of its adjacent cities are not in the child yet."""
    free: Cities
    """The cities not in the child yet, in any order, and `slot` gives the place of each."""
    slot: Cities
    numbers: Reals
    """These random numbers have been drawn ahead."""
    picks: Integers
    """Each number picks one of k tied cities by bits 2k and 2k + 1 of its entry here."""
    before: Stream
    """The stream stood here before those numbers."""


def make_edge_map(size: int) -> EdgeMap:
    return allocated(
        EdgeMap,
        size,
        np.empty,
        adjacent=np.empty(4 * size, np.int32),
        active=np.empty(size + 1, np.int32),
        numbers=np.empty(_BLOCK),
        picks=np.empty(_BLOCK, np.int64),
        before=np.empty(len(MODULI), np.int64),
    )


@inline
def _map_edges(mother: Cities, father: Cities, edges: EdgeMap) -> None:
    size = len(mother)
    previous, city = mother[size - 2], mother[size - 1]
    for following in mother:
        edges.adjacent[4 * city], edges.adjacent[4 * city + 1] = previous, following
        previous, city = city, following
    previous, city = father[size - 2], father[size - 1]
    for following in father:
        left, right = edges.adjacent[4 * city], edges.adjacent[4 * city + 1]
        new_previous = (previous != left) & (previous != right)
        new_following = (following != left) & (following != right)
        edges.adjacent[4 * city + 2] = previous if new_previous else size
        edges.adjacent[4 * city + 3] = following if new_following else size
        edges.active[city] = 2 + new_previous + new_following
        previous, city = city, following
    edges.active[size] = _TAKEN + _TAKEN // 2
    for city in range(size):
        edges.free[city] = edges.slot[city] = city


@helper
def _draw_ahead(edges: EdgeMap, stream: Stream) -> None:
    for place in range(len(stream)):
        edges.before[place] = stream[place]
    for place in range(_BLOCK):
        edges.numbers[place] = u = uniform(stream)
        edges.picks[place] = int(u * 2) << 4 | int(u * 3) << 6 | int(u * 4) << 8


@inline
def _give_back(edges: EdgeMap, stream: Stream, used: int) -> None:
    """Leave the stream as if only the numbers that were used had been drawn."""
    for place in range(len(stream)):
        stream[place] = edges.before[place]
    for _ in range(used):
        uniform(stream)


@inline
def _next_city(edges: EdgeMap, city: int, picks: int) -> tuple[int, int]:
    """Pick the free neighbour with the fewest active edges, or else -1, and count those that tie.

    `picks` breaks a tie. Each neighbour loses an active edge. All counts are read before any is
    written, since a read would have to wait for a write that might change it.
    """
    active, adjacent, row = edges.active, edges.adjacent, 4 * city
    p, q, r, s = adjacent[row], adjacent[row + 1], adjacent[row + 2], adjacent[row + 3]
    a, b, c, d = active[p] - 1, active[q] - 1, active[r] - 1, active[s] - 1
    active[p], active[q], active[r], active[s], active[city] = a, b, c, d, _TAKEN
    a, b, c, d = a or _DEAD_END, b or _DEAD_END, c or _DEAD_END, d or _DEAD_END
    best = min(min(a, b), min(c, d))
    if best > _DEAD_END:
        return -1, 0
    # Running totals of the tied sides find the chosen one without a branch to mispredict.
    to_a = int(a == best)
    to_b = to_a + int(b == best)
    to_c = to_b + int(c == best)
    tied = to_c + int(d == best)
    pick = picks >> 2 * tied & 3
    return int(adjacent[row + int(to_a <= pick) + int(to_b <= pick) + int(to_c <= pick)]), tied


@helper
def recombine(
    mother: Cities, father: Cities, child: Cities, edges: EdgeMap, stream: Stream
) -> None:
    """Fill `child` from city 0 with the parents' edges, and a random one at each dead end."""
    _map_edges(mother, father, edges)
    city, size, used = 0, len(child), _BLOCK
    for place in range(size):
        if used == _BLOCK:
            _draw_ahead(edges, stream)
            used = 0
        child[place], left = city, size - 1 - place
        last, slot = edges.free[left], edges.slot[city]
        edges.free[slot], edges.slot[last] = last, slot
        city, tied = _next_city(edges, city, edges.picks[used])
        used += int(tied > 1)
        if city < 0 and left:
            city, used = edges.free[int(edges.numbers[used] * left)], used + 1
    _give_back(edges, stream, used)
