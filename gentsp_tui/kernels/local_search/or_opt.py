"""Or-opt (Or, 1976): move one, two or three nodes in a row to a better place, either way round."""

from gentsp_tui.kernels.compiler.jit import helper, inline, kernel
from gentsp_tui.kernels.costs import Costs, cost
from gentsp_tui.kernels.geometry.neighbours import Neighbours
from gentsp_tui.kernels.tours import after, before, locate, reverse
from gentsp_tui.model.arrays import Cities, Flags

_LONGEST = 3


@kernel
def improve_by_or_opt(
    costs: Costs, near: Neighbours, max_moves: int, tour: Cities, position: Cities, cancel: Flags
) -> int:
    """Take the first move that gains, until none does. Return the number made."""
    locate(tour, position)
    moves = idle = node = 0
    while idle < len(tour) and (moves < max_moves or not max_moves) and not cancel[0]:
        if _move_from(costs, near, tour, position, node, 1) or _move_from(
            costs, near, tour, position, node, -1
        ):
            moves, idle = moves + 1, 0
        else:
            node, idle = after(node, len(tour)), idle + 1
    return moves


@helper
def _move_from(
    costs: Costs, near: Neighbours, tour: Cities, position: Cities, first: int, way: int
) -> bool:
    """Try to put a segment that starts at `first` beside one of that node's neighbours."""
    size, last = len(tour), first
    behind = _onward(tour, position, first, -way)
    for length in range(1, min(_LONGEST, size - 3) + 1):
        ahead = _onward(tour, position, last, way)
        saving = cost(costs, behind, first) + cost(costs, last, ahead) - cost(costs, behind, ahead)
        for rank in range(near.nodes.shape[1]):
            c = near.nodes[first, rank]
            for side in (way, -way):
                d = _onward(tour, position, c, side)
                rank_c, rank_d = position[c] - position[first], position[d] - position[first]
                delta = near.costs[first, rank] + cost(costs, last, d) - cost(costs, c, d)
                if delta < saving and min(rank_c * way % size, rank_d * way % size) >= length:
                    tail, head = (c, d) if side == way else (d, c)
                    _exchange(tour, position, behind, first, tail, head)
                    _exchange(tour, position, behind, tail, ahead, last)
                    if side == way:
                        _exchange(tour, position, tail, last, first, head)
                    return True
        last = ahead
    return False


@inline
def _onward(tour: Cities, position: Cities, node: int, way: int) -> int:
    place, size = position[node], len(tour)
    return int(tour[after(place, size) if way > 0 else before(place, size)])


@helper
def _exchange(tour: Cities, position: Cities, a: int, b: int, c: int, d: int) -> None:
    """Replace a-b and c-d, which run the same way, by a-c and b-d."""
    if _onward(tour, position, a, 1) == b:
        reverse(tour, position, position[b], position[c])
    else:
        reverse(tour, position, position[a], position[d])
