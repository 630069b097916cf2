"""The edge recombination crossover (section 2.4), in time linear in the number of cities."""

from typing import NamedTuple

import numpy as np

from gentsp_tui.kernels.allocation import allocated
from gentsp_tui.kernels.compiler.jit import helper, inline
from gentsp_tui.kernels.random_numbers.mrg32k3a import Stream, below
from gentsp_tui.model.arrays import Cities

_DEAD_END = 8
"""The rank of a city without active edges: after those that have one to four."""

_TAKEN = 1 << 30
"""The count of a city that is in the child. It stays far above any real one as edges close."""


class EdgeMap(NamedTuple):
    """The parents' edges. The extra city n is always taken, and fills gaps in `adjacent`."""

    adjacent: Cities
    """Four places for each city: the cities next to it in either parent."""
    active: Cities
    """For each city and the extra one, how many of its adjacent cities are not in the child yet."""
    free: Cities
    """The cities not in the child yet, in any order, and `slot` gives the place of each."""
    slot: Cities


def make_edge_map(size: int) -> EdgeMap:
    return allocated(
        EdgeMap,
        size,
        np.empty,
        adjacent=np.empty(4 * size, np.int32),
        active=np.empty(size + 1, np.int32),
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


@inline
def _next_city(edges: EdgeMap, city: int, stream: Stream) -> int:
    """Pick the free neighbour with the fewest active edges, at random among equals, or else -1.

    Each neighbour loses an active edge. All counts are read before any is written, since a read
    would have to wait for a write that might change it.
    """
    active, adjacent, row = edges.active, edges.adjacent, 4 * city
    p, q, r, s = adjacent[row], adjacent[row + 1], adjacent[row + 2], adjacent[row + 3]
    a, b, c, d = active[p] - 1, active[q] - 1, active[r] - 1, active[s] - 1
    active[p], active[q], active[r], active[s], active[city] = a, b, c, d, _TAKEN
    a, b, c, d = a or _DEAD_END, b or _DEAD_END, c or _DEAD_END, d or _DEAD_END
    best = min(min(a, b), min(c, d))
    if best > _DEAD_END:
        return -1
    # Running totals of the tied sides find the chosen one without a branch to mispredict.
    to_a = int(a == best)
    to_b = to_a + int(b == best)
    to_c = to_b + int(c == best)
    tied = to_c + int(d == best)
    pick = below(stream, tied) if tied > 1 else 0
    return int(adjacent[row + int(to_a <= pick) + int(to_b <= pick) + int(to_c <= pick)])


@helper
def recombine(
    mother: Cities, father: Cities, child: Cities, edges: EdgeMap, stream: Stream
) -> None:
    """Fill `child` from city 0 with the parents' edges, and a random one at each dead end."""
    _map_edges(mother, father, edges)
    city, size = 0, len(child)
    for place in range(size):
        child[place], left = city, size - 1 - place
        last, slot = edges.free[left], edges.slot[city]
        edges.free[slot], edges.slot[last] = last, slot
        city = _next_city(edges, city, stream)
        if city < 0 and left:
            city = edges.free[below(stream, left)]
