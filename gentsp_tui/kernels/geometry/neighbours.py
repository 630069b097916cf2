"""For each node, the nodes that are cheapest to reach from it, in order."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple, Protocol

import numpy as np

from gentsp_tui.kernels.compiler.jit import kernel
from gentsp_tui.kernels.costs import Costs, cost, tabulate_costs
from gentsp_tui.kernels.geometry.kd_tree import build_kd_tree, find_neighbours
from gentsp_tui.model.arrays import Cities, Cities2D, Flags, Integers2D

_BLOCK_CELLS = 2**20
_BLOCK_POINTS = 1024


class Neighbours(NamedTuple):
    """A row for each node, sorted by cost. No row holds its own node, or any node twice."""

    nodes: Cities2D
    costs: Integers2D


class ThreadPool(Protocol):
    """Threads to spread work over, and the flag that calls it off."""

    cancel: Flags

    def map(self, work: Callable[[Any], Any], items: Sequence[Any]) -> list[Any]: ...

    def check(self) -> None: ...


def nearest_neighbours(costs: Costs, width: int, workers: ThreadPool) -> Neighbours:
    """List the `width` cheapest edges at each node, or all if there are fewer."""
    width = min(width, costs.size - 1)
    most_forbidden = np.bincount(costs.forbidden // costs.size, minlength=1).max()
    nodes = np.arange(costs.size, dtype=np.int32)
    proposed = nearest_among(costs, nodes, width + int(most_forbidden), workers)
    return select_neighbours(costs, proposed, width, ranked=False)


def nearest_among(costs: Costs, nodes: Cities, width: int, workers: ThreadPool) -> Cities:
    """List the nearest among the sorted `nodes` to each. A row may hold its own node, or -1."""
    if len(costs.matrix) or len(nodes) <= width + 2:
        return _cheapest_by_rows(costs, nodes, min(width, len(nodes) - 1), workers)
    return nearest_points(costs, nodes, width, 0, workers)


def nearest_points(
    costs: Costs, nodes: Cities, width: int, each: int, workers: ThreadPool
) -> Cities:
    """List the `width` nearest nodes by coordinates, then `each` in each quadrant, or -1."""
    cities = nodes[nodes != costs.depot]
    tree = build_kd_tree(costs.points[cities], costs.formula)
    found = np.full((len(nodes), width + 4 * each), -1, np.int32)

    def search(first: int) -> None:
        last, spans = min(first + _BLOCK_POINTS, len(cities)), np.empty(found.shape[1])
        find_neighbours(tree, first, last, each, found, spans, workers.cancel)

    workers.map(search, range(0, len(cities), _BLOCK_POINTS))
    return found if len(nodes) == costs.size else np.where(found < 0, found, cities[found])


def select_neighbours(costs: Costs, proposed: Cities, width: int, ranked: bool) -> Neighbours:
    """Keep `width` of each row's proposed nodes: the first if `ranked`, or else the cheapest.

    -1 and repeats are skipped. Forced partners and the depot are proposed before all others, and
    a short row is filled up with any nodes.
    """
    shape = (costs.size, min(width, costs.size - 1))
    neighbours = Neighbours(np.empty(shape, np.int32), np.empty(shape, np.int64))
    proposed, seen_by = np.ascontiguousarray(proposed), np.full(costs.size, -1, np.int32)
    sort_neighbours(costs, proposed, ranked, neighbours, seen_by)
    return neighbours


def _cheapest_by_rows(costs: Costs, nodes: Cities, width: int, workers: ThreadPool) -> Cities:
    height = max(1, _BLOCK_CELLS // len(nodes))

    def cheapest(first: int) -> Cities:
        origins = nodes[first : first + height]
        rows = np.empty((len(origins), len(nodes)), np.int64)
        tabulate_costs(costs, origins, nodes, rows)
        # Ties at the cut go to the nodes that follow the row's own. If they went to the lowest,
        # all rows would name the same few; left to NumPy, they would depend on the processor.
        cut = np.partition(rows, width, axis=1)[:, width, None]
        ahead = (np.arange(len(nodes)) - np.arange(first, first + len(rows))[:, None]) % len(nodes)
        keys = np.where(rows < cut, -1, np.where(rows == cut, ahead, len(nodes)))
        chosen = keys <= np.partition(keys, width, axis=1)[:, width, None]
        return nodes[np.nonzero(chosen)[1].reshape(-1, width + 1)]

    return np.concatenate(workers.map(cheapest, range(0, len(nodes), height)))


@kernel
def sort_neighbours(
    costs: Costs, proposed: Cities2D, ranked: bool, kept: Neighbours, seen_by: Cities
) -> None:
    width, offered = kept.nodes.shape[1], proposed.shape[1]
    for a in range(costs.size):
        nodes, lengths = kept.nodes[a], kept.costs[a]
        seen_by[a] = a
        count, turn = 0, -3
        while count < width or (turn < offered and not ranked):
            if turn < 0:
                b = costs.depot if turn == -1 else costs.partners[a, turn + 3]
            else:
                b = proposed[a, turn] if turn < offered else (a + 1 + turn - offered) % costs.size
            turn += 1
            if b < 0 or seen_by[b] == a:
                continue
            seen_by[b] = a
            length = cost(costs, a, b)
            place = count
            count = min(count + 1, width)
            while place > 0 and lengths[place - 1] > length:
                if place < width:
                    nodes[place], lengths[place] = nodes[place - 1], lengths[place - 1]
                place -= 1
            if place < width:
                nodes[place], lengths[place] = b, length
