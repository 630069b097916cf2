"""2-opt local search (section 2.5), over the whole neighbourhood.

A move replaces the edges a-b and c-d by a-c and b-d. If it gains g, then at one of its four
nodes the new edge is cheaper than the old one by g/2 or more. So it is enough to try, from each
node and in both directions, the neighbours that are so much cheaper.
"""

from typing import NamedTuple

from gentsp_tui.kernels.compiler.jit import helper, inline, kernel
from gentsp_tui.kernels.costs import Costs, cost_if, is_tabulated
from gentsp_tui.kernels.geometry.neighbours import Neighbours, ThreadPool, nearest_neighbours
from gentsp_tui.kernels.tours import after, before, locate, reverse
from gentsp_tui.model.arrays import Cities, Flags

_LIST_CELLS = 2**16
_NARROWEST_LIST = 12


class Search(NamedTuple):
    best_improvement: bool
    """Whether to take the best move of all, rather than the first that gains."""
    max_moves: int
    """The most moves to make, or 0 for no limit."""


def two_opt_neighbours(costs: Costs, workers: ThreadPool) -> Neighbours:
    """Make lists that are long enough for the search seldom to look past their end."""
    return nearest_neighbours(costs, max(_NARROWEST_LIST, _LIST_CELLS // costs.size), workers)


@inline
def _beside(tour: Cities, place: int, forwards: bool) -> int:
    return int(tour[after(place, len(tour)) if forwards else before(place, len(tour))])


@inline
def _move_from(
    tabulated: bool,
    costs: Costs,
    near: Neighbours,
    tour: Cities,
    position: Cities,
    place: int,
    forwards: bool,
    to_beat: int,
    best_improvement: bool,
) -> tuple[int, int]:
    """Find a move at `place` that beats `to_beat`. Return its gain and its node c, or c = -1."""
    a, b = tour[place], _beside(tour, place, forwards)
    removed = cost_if(tabulated, costs, a, b)
    width, chosen = near.nodes.shape[1], -1
    for turn in range(width + costs.size):
        if turn < width:
            c, saving = near.nodes[a, turn], removed - near.costs[a, turn]
            if 2 * saving <= to_beat:
                break
        else:  # The list ran out while its nodes were still near enough: try every node.
            c = turn - width
            saving = removed - cost_if(tabulated, costs, a, c)
            if c == a or 2 * saving <= to_beat:
                continue
        d = _beside(tour, position[c], forwards)
        gain = saving + cost_if(tabulated, costs, c, d) - cost_if(tabulated, costs, b, d)
        if gain > to_beat:
            to_beat, chosen = gain, c
            if not best_improvement:
                break
    return to_beat, chosen


@helper
def two_opt(
    costs: Costs, near: Neighbours, search: Search, tour: Cities, position: Cities, cancel: Flags
) -> int:
    """Improve `tour` in place, and return the number of moves made."""
    if is_tabulated(costs):
        return _descend(True, costs, near, search, tour, position, cancel)
    return _descend(False, costs, near, search, tour, position, cancel)


@inline
def _descend(
    tabulated: bool,
    costs: Costs,
    near: Neighbours,
    search: Search,
    tour: Cities,
    position: Cities,
    cancel: Flags,
) -> int:
    size = len(tour)
    locate(tour, position)
    moves = side = 0
    while moves < search.max_moves or search.max_moves == 0:
        # Each node has two sides. The search goes once round them from where it last stopped.
        best_gain, best_side, best_node = 0, 0, -1
        for _ in range(2 * size):
            if cancel[0]:
                return moves
            gain, c = _move_from(
                tabulated,
                costs,
                near,
                tour,
                position,
                side >> 1,
                side & 1 == 1,
                best_gain,
                search.best_improvement,
            )
            if c >= 0:
                best_gain, best_side, best_node = gain, side, c
                if not search.best_improvement:
                    break
            side = after(side, 2 * size)
        if best_node < 0:
            break
        if best_side & 1:
            reverse(tour, position, after(best_side >> 1, size), position[best_node])
        else:
            reverse(tour, position, position[best_node], before(best_side >> 1, size))
        moves += 1
    return moves


@kernel
def improve_by_two_opt(
    costs: Costs, near: Neighbours, search: Search, tour: Cities, position: Cities, cancel: Flags
) -> int:
    return two_opt(costs, near, search, tour, position, cancel)
