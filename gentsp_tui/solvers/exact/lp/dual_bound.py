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

from gentsp_tui.kernels.exact.cuts.inequalities import LEAST, packed
from gentsp_tui.kernels.exact.cuts.pricing import (
    LARGEST,
    LOW_BITS,
    Borders,
    Duals,
    make_prices,
    price_edges,
)
from gentsp_tui.model.arrays import Cities, Reals
from gentsp_tui.solvers.exact.lp.formulation import Formulation
from gentsp_tui.solvers.exact.lp.relaxation import Relaxation, Solution
from gentsp_tui.solvers.workers import Workers

_FINEST_SCALE = 2**30
_ENTERING_AT_A_NODE = 3


class DualBound(NamedTuple):
    total: float
    """The bound, as an integer. It is infinity if there is no tour, and minus infinity if
    unknown."""
    estimate: float
    """The bound before it was rounded up."""
    entering: Cities
    """Edges outside the LP whose reduced costs are negative."""
    deficit: float
    """How much the entering edges lower the bound."""
    reduced: Reals
    """The reduced costs of the LP's columns."""


def dual_bound(
    formulation: Formulation, lp: Relaxation, solution: Solution, workers: Workers
) -> DualBound:
    size, ray = formulation.size, solution.status == "infeasible"
    values = np.where(np.isfinite(solution.duals), solution.duals, 0.0)
    values *= 1.0 / (np.abs(values).max() or 1.0) if ray else formulation.unit
    active = values[size:] > 0
    cuts = packed(list(compress(lp.cuts, active)))
    of_nodes = values[:size] - lp.multiples.times(values[size:] * active)
    of_cuts = values[size:][active]
    right_sides = cuts.words[cuts.starts[:-1] + LEAST].astype(np.int64)
    heaviest = 0 if ray else int(np.abs(lp.weights).max(initial=0))
    # No coefficient exceeds its right side, unless that is 0.
    from_cuts = 8.0 * float(of_cuts @ np.maximum(np.abs(right_sides), 1))
    room = LARGEST / (2.0 * np.abs(of_nodes).max() + from_cuts + heaviest + 1.0) / 2
    scale = min(2 ** max(math.floor(math.log2(room)), 0), _FINEST_SCALE)
    p, y = (np.rint(each * min(scale, room)).astype(np.int64) for each in (of_nodes, of_cuts))

    prices = make_prices(size, len(lp.columns), _ENTERING_AT_A_NODE)
    duals = Duals(scale=0 if ray else scale, of_nodes=p.copy(), of_cuts=y, cuts=cuts)
    borders = Borders(np.full(size + 1, -1, np.int32), np.empty((len(cuts.words), 3), np.int32))
    in_range = price_edges(
        formulation.weights, duals, borders, lp.adjacency, prices, workers.cancel
    )
    workers.check()
    reduced = lp.weights * duals.scale - prices.of_columns
    used = lp.lower | (lp.upper & (reduced < 0))
    deficit = (int(prices.deficit[0]) << LOW_BITS) + int(prices.deficit[1])
    scaled = 2 * sum(p.tolist()) + sum(map(mul, y.tolist(), right_sides.tolist()))
    scaled += sum(reduced[used].tolist()) + deficit

    total: float = -(-scaled // scale)
    if ray or not in_range:
        total = math.inf if in_range and scaled > 0 else -math.inf
    tails, ranks = np.nonzero(prices.entering >= 0)
    entering = np.column_stack([tails.astype(np.int32), prices.entering[tails, ranks]])
    entering = entering[np.argsort(prices.lowest[tails, ranks], kind="stable")]
    return DualBound(
        total=total,
        estimate=scaled / scale,
        entering=entering,
        deficit=-deficit / scale,
        reduced=reduced / scale,
    )
