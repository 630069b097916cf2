"""Choosing what to branch on, by a few pivots on each side of some candidates.

A candidate is an edge, or a set of nodes (Clochard and Naddef, 1993). A tour crosses a set's
boundary an even number of times, so a solution that does not is cut off by both branches. Where
many edges tie, the LP gets round a branch on one of them, but not round one on a set.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from gentsp_tui.kernels.exact.cuts.inequalities import (
    BRANCH,
    SUBTOUR,
    Cut,
    atoms_of,
    cut_of,
    kind_of,
    measured,
    packed,
)
from gentsp_tui.kernels.exact.cuts.support_graph import EPSILON, Graph
from gentsp_tui.kernels.exact.simplex.dual import Limits
from gentsp_tui.model.arrays import Cities, Reals
from gentsp_tui.solvers.exact.lp.formulation import Formulation
from gentsp_tui.solvers.exact.lp.relaxation import Relaxation, Split
from gentsp_tui.solvers.workers import Workers

_PIVOTS = 40
_LEAST_ODD = 0.3
"""How far from even a boundary has to be, for its set to be a candidate."""
_ON_A_SET = np.array([0, 0, 2], np.int32)


class Branch(NamedTuple):
    fixed: Cities
    """Two nodes, and 0 or 1 for the value of their edge. A branch on a set has a 2 instead."""
    cuts: tuple[Cut, ...] = ()


def on_edge(edge: Cities) -> list[Branch]:
    return [Branch(np.array([*edge, value], np.int32)) for value in (1, 0)]


def candidate_edges(lp: Relaxation, x: Reals, count: int) -> Cities:
    """Choose the most fractional edges, favouring long ones."""
    fraction, typical = np.minimum(x, 1.0 - x), np.abs(lp.weights[x > EPSILON]).mean() + 1.0
    score = fraction * (1.0 + np.maximum(lp.weights, 0) / typical)
    ranked = np.argsort(-score.round(6), kind="stable")
    edges: Cities = lp.columns[ranked[fraction[ranked] > EPSILON][:count]]
    return edges


def candidate_sets(
    formulation: Formulation, support: Graph, pool: Sequence[Cut], count: int
) -> dict[Cut, int]:
    """Choose sets, as subtour cuts, each with the even number just below its boundary.

    They are the sets of earlier subtour cuts, and every other node of an even row or lattice.
    """
    chosen: dict[Cut, int] = {}
    for cuts in (formulation.alternate_nodes, [cut for cut in pool if kind_of(cut) == SUBTOUR]):
        boundaries = measured(support, packed(cuts)).slacks + 2.0
        odd = 1.0 - np.abs(boundaries % 2.0 - 1.0)
        for index in np.argsort(-odd.round(6), kind="stable")[:count].tolist():
            if odd[index] > _LEAST_ODD and boundaries[index] > 2.0:
                chosen[cuts[index]] = 2 * int(boundaries[index] / 2)
    return chosen


def strongest(
    lp: Relaxation,
    edges: Cities,
    sets: dict[Cut, int],
    objective: float,
    gap: float,
    workers: Workers,
) -> list[Branch]:
    """Choose the two branches whose gains have the greatest product. A set wins a tie."""
    columns, known = len(lp.columns), len(lp.cuts)
    first = columns + lp.size + known
    splits = [Split(first + n, even - 2, even) for n, even in enumerate(sets.values())]
    splits += [
        Split(int((lp.columns == edge).all(axis=1).argmax()), at_most=0, at_least=1)
        for edge in edges
    ]
    best = 0
    if len(splits) > 1:
        lp.add_cuts(list(sets))
        gains = lp.probe(splits, Limits(_PIVOTS, objective + gap, exact=False), workers) - objective
        lp.keep(np.ones(columns, np.bool_), np.arange(len(lp.cuts)) < known)
        best = int(np.clip(gains, 1e-3 * min(gap, 1000.0), gap).prod(axis=1).argmax())
    if best >= len(sets):
        return on_edge(edges[best - len(sets)])
    cut, even = list(sets.items())[best]
    atoms, table = atoms_of(cut, lp.size), 1 - np.eye(2, dtype=np.int64)
    sides = cut_of(BRANCH, -even, atoms, -table), cut_of(BRANCH, even + 2, atoms, table)
    return [Branch(_ON_A_SET, (side,)) for side in sides]
