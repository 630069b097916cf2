"""A bound that does not trust the LP.

Take any duals p of the nodes and y ≥ 0 of the cuts, and let r be each edge's reduced cost. Then
2 Σ p + Σ y · right side + Σ min(0, r), over all edges, is below every tour's total. It is worked
out in integers from rounded duals, so a poor LP solution can weaken it, but cannot make it false.
"""

import math
from itertools import compress
from operator import mul
from typing import NamedTuple

import numpy as np

from gentsp_tui.kernels.cuts.inequalities import SMALL_SET, Cuts, packed
from gentsp_tui.kernels.cuts.pricing import LARGEST, LOW_BITS, Duals, Prices, price_edges
from gentsp_tui.model.arrays import Cities, Integers, Reals
from gentsp_tui.solvers.exact.formulation import Formulation
from gentsp_tui.solvers.exact.lp import Relaxation, Solution
from gentsp_tui.solvers.workers import Workers

_FINEST_SCALE = 2**30
_ENTERING_AT_A_NODE = 3


class DualBound(NamedTuple):
    total: float
    """A whole number; or infinite, if there is no tour; or minus that, if nothing was shown."""
    estimate: float
    """The same before it was rounded up."""
    entering: Cities
    """Edges outside the LP whose reduced costs are negative."""
    deficit: float
    """What those take from the bound."""
    reduced: Reals
    """Of the columns."""


def dual_bound(
    formulation: Formulation, lp: Relaxation, solution: Solution, workers: Workers
) -> DualBound:
    size, ray = formulation.size, solution.status == "infeasible"
    values = np.nan_to_num(solution.duals, posinf=0.0, neginf=0.0)
    values *= 1.0 / (np.abs(values).max() or 1.0) if ray else formulation.unit
    active = values[size:] > 0
    cuts = packed(list(compress(lp.cuts, active)))
    of_nodes, of_cuts = values[:size], values[size:][active]
    sets = cuts.intervals[cuts.starts[1:] - 1, 0] + 1
    heaviest = 0 if ray else int(np.abs(lp.weights).max(initial=0))
    room = (
        LARGEST / (2.0 * np.abs(of_nodes).max() + 4.0 * float(of_cuts @ sets) + heaviest + 1.0) / 2
    )
    scale = min(2 ** max(math.floor(math.log2(room)), 0), _FINEST_SCALE)
    p, y = (np.rint(each * min(scale, room)).astype(np.int64) for each in (of_nodes, of_cuts))

    shape = (size, _ENTERING_AT_A_NODE)
    prices = Prices(
        np.zeros(len(lp.columns), np.int64),
        np.full(shape, -1, np.int32),
        np.zeros(shape, np.int64),
        np.zeros(2, np.int64),
        np.zeros(size + 1, np.int64),
        np.full(size, -1, np.int64),
    )
    duals = _by_node(p, y, cuts, 0 if ray else scale)
    in_range = price_edges(formulation.weights, duals, lp.adjacency, prices, workers.cancel)
    workers.check()
    reduced = lp.weights * duals.scale - prices.of_columns
    used = lp.lower | (lp.upper & (reduced < 0))
    deficit = (int(prices.deficit[0]) << LOW_BITS) + int(prices.deficit[1])
    scaled = 2 * sum(p.tolist()) + sum(map(mul, y.tolist(), lp.right_sides[active].tolist()))
    scaled += sum(reduced[used].tolist()) + deficit

    total: float = -(-scaled // scale)
    if ray or not in_range:
        total = math.inf if in_range and scaled > 0 else -math.inf
    tails, ranks = np.nonzero(prices.entering >= 0)
    entering = np.column_stack([tails.astype(np.int32), prices.entering[tails, ranks]])
    entering = entering[np.argsort(prices.lowest[tails, ranks], kind="stable")]
    return DualBound(total, scaled / scale, entering, -deficit / scale, reduced / scale)


def _by_node(p: Integers, y: Integers, cuts: Cuts, scale: int) -> Duals:
    numbers, firsts, stops = cuts.intervals.T
    dual = y.repeat(np.diff(cuts.starts))
    begins_a_set = np.diff(numbers, prepend=-1) != 0
    begins_a_set[cuts.starts[:-1]] = True
    bounds, own = np.append(np.flatnonzero(begins_a_set), len(numbers)), np.cumsum(begins_a_set) - 1
    large = (np.bincount(own, stops - firsts) > SMALL_SET)[own]
    differences = np.zeros(len(p) + 1, np.int64)
    np.add.at(differences, firsts[large], dual[large])
    np.subtract.at(differences, stops[large], dual[large])
    changes = np.empty((2, len(numbers), 4), np.int64)
    changes[0, :, 0], changes[1, :, 0], changes[0, :, 1], changes[1, :, 1] = (
        firsts,
        stops,
        dual,
        -dual,
    )
    changes[:, :, 2], changes[:, :, 3] = bounds[own], bounds[own + 1]
    flat = changes.reshape(-1, 4)
    by_node = flat[np.argsort(flat[:, 0], kind="stable")]
    return Duals(scale, p + np.cumsum(differences[:-1]), by_node, cuts.intervals)
