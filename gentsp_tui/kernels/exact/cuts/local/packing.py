"""A small LP that asks whether the solution in a chunk is a convex combination of walks.

It packs fractions of walks under the edges' values, with the greatest total. If that total is less
than 1, the duals are costs under which every walk costs at least 1 and the solution costs less.
Such a vertex of the dual is a facet of the walks' polyhedron. The LP is solved by the simplex
method with a dense inverse, and its columns are generated as they are needed.
"""

from typing import NamedTuple

import numpy as np

from gentsp_tui.kernels.allocation import allocated
from gentsp_tui.kernels.compiler.jit import helper, inline
from gentsp_tui.kernels.exact.cuts.local.chunk import MOST_EDGES
from gentsp_tui.kernels.exact.cuts.local.walks import Diagram, cheapest_walk
from gentsp_tui.model.arrays import Reals, Reals2D

_TOLERANCE = 1e-7
_PIVOTS_FOR_AN_EDGE = 20
_SMOOTHING = 0.85
"""The share of the feasible duals in the costs by which a walk is chosen (Wentges, 1997)."""


class Packing(NamedTuple):
    inverse: Reals2D
    """The inverse of the basis, with a row for each edge."""
    basic: Reals
    """The values of the basic variables."""
    values: Reals
    duals: Reals
    feasible: Reals
    """The best duals so far under which no walk costs less than 1."""
    costs: Reals
    walk: Reals
    direction: Reals
    total: Reals
    """The packing's total, in an array of one."""


def make_packing() -> Packing:
    return allocated(
        Packing, MOST_EDGES, inverse=np.zeros((MOST_EDGES, MOST_EDGES)), total=np.zeros(1)
    )


@helper
def start_packing(values: Reals, packing: Packing) -> None:
    """Start with no walk. The values are perturbed a little, so that the pivots cannot cycle."""
    for edge in range(len(values)):
        for row in range(len(values)):
            packing.inverse[edge, row] = row == edge
        packing.basic[edge] = values[edge] + 1e-5 * (1.0 + edge * 0.618034 % 1.0)
        packing.values[edge], packing.duals[edge] = values[edge], 0.0
    packing.total[0] = 0.0


@helper
def falls_short(packing: Packing, edges: int, enough: float, walks: Diagram) -> bool:
    """Go on from the last packing, and say whether none of these walks can reach `enough`."""
    duals, walk = packing.duals[:edges], packing.walk[:edges]
    for edge in range(edges):
        packing.feasible[edge] = 1.0
    least = cheapest_walk(walks, packing.feasible[:edges], walk)
    for edge in range(edges):
        packing.feasible[edge] /= least
    for _ in range(_PIVOTS_FOR_AN_EDGE * edges):
        lowest = 0
        for edge in range(edges):
            walk[edge] = 0.0
            if duals[edge] < duals[lowest]:
                lowest = edge
        gain, walk[lowest] = -duals[lowest], 1.0
        if gain < _TOLERANCE:
            gain = _find_walk(packing, edges, walks)
        if gain < _TOLERANCE:
            return True
        if not _pivot(packing, edges, gain) or packing.total[0] >= enough:
            return False
    return False


@inline
def _find_walk(packing: Packing, edges: int, walks: Diagram) -> float:
    """Find a walk to add, and return its gain. Smoothed duals give far better walks."""
    duals, feasible, costs, walk = packing.duals, packing.feasible, packing.costs, packing.walk
    share = _SMOOTHING
    while True:
        for edge in range(edges):
            costs[edge] = share * feasible[edge] + (1.0 - share) * duals[edge]
        least, gain, gap = cheapest_walk(walks, costs[:edges], walk), 1.0, 0.0
        for edge in range(edges):
            gain -= duals[edge] * walk[edge]
            gap += (feasible[edge] * least - costs[edge]) * packing.values[edge]
        for edge in range(edges if gap > 0.0 else 0):
            feasible[edge] = costs[edge] / least
        if gain >= _TOLERANCE or not share:
            return gain
        share = share / 2.0 if share == _SMOOTHING else 0.0


@inline
def _pivot(packing: Packing, edges: int, gain: float) -> bool:
    """Bring the column `walk` into the basis. Return whether a row could leave."""
    inverse, direction, basic = packing.inverse, packing.direction, packing.basic
    for row in range(edges):
        direction[row] = 0.0
    for edge in range(edges):
        times = packing.walk[edge]
        for row in range(edges if times else 0):
            direction[row] += times * inverse[edge, row]
    leaving, step = -1, np.inf
    for row in range(edges):
        if direction[row] > _TOLERANCE and basic[row] < step * direction[row]:
            leaving, step = row, basic[row] / direction[row]
    if leaving < 0:
        return False
    for row in range(edges):
        basic[row] = max(basic[row] - step * direction[row], 0.0)
    basic[leaving], pivot = step, direction[leaving]
    packing.total[0] += step * gain
    for edge in range(edges):
        factor = inverse[edge, leaving] / pivot
        if abs(factor) > 1e-12:
            for row in range(edges):
                inverse[edge, row] -= factor * direction[row]
            inverse[edge, leaving] = factor
            packing.duals[edge] += gain * factor
    return True
