"""For each node, the nodes that are cheapest to reach from it, in order."""

from typing import NamedTuple

import numpy as np

from gentsp_tui.kernels.costs import Costs, cost, tabulate_costs
from gentsp_tui.kernels.jit import kernel
from gentsp_tui.model.arrays import Cities, Integers
from gentsp_tui.model.instance import Formula

_BLOCK_CELLS = 2**21


class Neighbours(NamedTuple):
    """A row for each node, sorted by cost. No row holds its own node, or any node twice."""

    nodes: Cities
    costs: Integers


def nearest_neighbours(costs: Costs, width: int, threads: int = 1) -> Neighbours:
    """The `width` cheapest edges at each node, or all if there are fewer."""
    width = min(width, costs.size - 1)
    if costs.formula in (Formula.MATRIX, Formula.DIRECTED) or width + 3 >= len(costs.points):
        return select_neighbours(costs, _cheapest_by_rows(costs, width), width)
    return select_neighbours(costs, _nearest_points(costs, width, threads), width)


def select_neighbours(costs: Costs, proposed: Cities, width: int) -> Neighbours:
    """The `width` cheapest of the nodes proposed in each row, where -1 and repeats are skipped.

    Forced partners and the depot are always proposed. A short row is filled up with any nodes.
    """
    shape = (costs.size, width)
    neighbours = Neighbours(np.empty(shape, np.int32), np.empty(shape, np.int64))
    sort_neighbours(costs, proposed, neighbours, np.full(costs.size, -1, np.int32))
    return neighbours


def _cheapest_by_rows(costs: Costs, width: int) -> Cities:
    proposed = np.empty((costs.size, width + 1), np.int32)
    height = max(1, _BLOCK_CELLS // costs.size)
    for first in range(0, costs.size, height):
        rows = np.empty((min(height, costs.size - first), costs.size), np.int64)
        tabulate_costs(costs, first, rows)
        # Ties at the cut go to the lower node, whatever the processor's way to partition.
        cut = np.partition(rows, width, axis=1)[:, width, None]
        cheaper, tied = rows < cut, rows == cut
        room = width + 1 - cheaper.sum(axis=1, keepdims=True)
        chosen = cheaper | (tied & (tied.cumsum(axis=1, dtype=np.int32) <= room))
        proposed[first : first + height] = np.nonzero(chosen)[1].reshape(-1, width + 1)
    return proposed


def _nearest_points(costs: Costs, width: int, threads: int) -> Cities:
    from scipy.spatial import KDTree  # Slow to import, and small problems never need it.

    norm = {Formula.MANHATTAN: 1.0, Formula.MAXIMUM: np.inf}.get(Formula(costs.formula), 2.0)
    most_forbidden = np.bincount(costs.forbidden // costs.size, minlength=1).max()
    count = min(width + 1 + int(most_forbidden), len(costs.points))
    # A k-d tree cannot split equal points, so it would search many of them in quadratic time.
    hair = np.ptp(costs.points) * 1e-13 or 1.0
    points = costs.points - costs.points[0]
    points += hair * np.random.default_rng(0).random(points.shape)
    tree = KDTree(points, balanced_tree=False)
    proposed = np.full((costs.size, count), -1, np.int32)
    height = max(1, _BLOCK_CELLS // count)
    for first in range(0, len(points), height):
        block = points[first : first + height]
        proposed[first : first + len(block)] = tree.query(block, count, p=norm, workers=threads)[1]
    return proposed


@kernel
def sort_neighbours(costs: Costs, proposed: Cities, kept: Neighbours, seen_by: Cities) -> None:
    width, offered = kept.nodes.shape[1], proposed.shape[1]
    for a in range(costs.size):
        nodes, prices = kept.nodes[a], kept.costs[a]
        seen_by[a] = a
        count, turn = 0, -3
        while turn < offered or count < width:
            if turn < 0:
                b = costs.depot if turn == -1 else costs.partners[a, turn + 3]
            else:
                b = proposed[a, turn] if turn < offered else (a + 1 + turn - offered) % costs.size
            turn += 1
            if b < 0 or seen_by[b] == a:
                continue
            seen_by[b] = a
            price = cost(costs, a, b)
            place = count
            count = min(count + 1, width)
            while place > 0 and prices[place - 1] > price:
                if place < width:
                    nodes[place], prices[place] = nodes[place - 1], prices[place - 1]
                place -= 1
            if place < width:
                nodes[place], prices[place] = b, price
