"""Choosing what to branch on, by a few pivots on each side of some candidates.

A candidate is an edge, a set of nodes (Clochard and Naddef, 1993), or a pair of sets. A tour
crosses a set's boundary an even number of times, and has a whole number of edges between two sets.
So a solution that does not is cut off by both branches. Where many edges tie, as between two
clusters, the LP gets round a branch on one of them, but not round one on sets.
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
from gentsp_tui.model.arrays import Cities, Integers, Reals
from gentsp_tui.solvers.exact.lp.formulation import Formulation
from gentsp_tui.solvers.exact.lp.relaxation import Relaxation, Split
from gentsp_tui.solvers.workers import Workers

_PIVOTS = 40
_FINALISTS, _PIVOTS_AT_A_NODE = 4, 0.2
"""In a large LP, so many candidates are tried again, with so many pivots for each node."""
_LEAST_ODD = 0.3
"""How far from even a boundary has to be, for its set to be a candidate."""
_REACHES = 0.45, 0.25
"""The set around an end of an edge reaches the first of these shares of its length that serves."""
_ACROSS = 1 - np.eye(2, dtype=np.int64)
_BETWEEN = np.array([[0, 0, 0], [0, 0, 1], [0, 1, 0]])


class Count(NamedTuple):
    """A count of edges between atoms. No tour has one between `at_most` and `at_least`."""

    atoms: Cities
    table: Integers
    at_most: int
    at_least: int


class Branch(NamedTuple):
    fixed: Cities
    """Two nodes, and 0 or 1 for the value of their edge. A branch on a set has a 2 instead, and
    one on a pair of sets a 3."""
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
) -> list[Count]:
    """Choose sets whose boundaries are far from even.

    They are every other node of an even row or lattice, clusters, and the sets of earlier subtour
    cuts. A cluster counts for more, the farther it lies from the rest.
    """
    chosen, subtours = [], [cut for cut in pool if kind_of(cut) == SUBTOUR]
    for cuts, worth in (
        (formulation.alternate_nodes, 1),
        formulation.clusters.isolated,
        (subtours, 1),
    ):
        boundaries = measured(support, packed(cuts)).slacks + 2.0
        odd = 1.0 - np.abs(boundaries % 2.0 - 1.0)
        for index in np.argsort(-(odd * worth).round(6), kind="stable")[:count].tolist():
            if odd[index] > _LEAST_ODD and boundaries[index] > 2.0:
                even = 2 * int(boundaries[index] / 2)
                chosen.append(
                    Count(atoms_of(cuts[index], formulation.size), _ACROSS, even, even + 2)
                )
    return chosen


def candidate_pairs(
    formulation: Formulation, support: Graph, edges: Cities, count: int
) -> list[Count]:
    """Choose pairs of sets, one around each end of an edge, with a fraction between them."""
    chosen: dict[bytes, Count] = {}
    for edge in edges if count else ():
        first, second = formulation.costs_from(edge)
        for reach in _REACHES:
            near = reach * first[edge[1]]
            atoms = ((first < near) + 2 * (second < near)).astype(np.int32) % 3
            if 2 < np.count_nonzero(atoms) < formulation.size and atoms[edge].tolist() == [1, 2]:
                between = measured(support, packed([cut_of(BRANCH, 0, atoms, _BETWEEN)])).slacks[0]
                if abs(between - round(between)) > _LEAST_ODD / 2:
                    low = int(between)
                    chosen[atoms.tobytes()] = Count(atoms, _BETWEEN, low, low + 1)
                    break
        if len(chosen) == count:
            break
    return list(chosen.values())


def strongest(
    lp: Relaxation,
    edges: Cities,
    sets: list[Count],
    objective: float,
    gap: float,
    workers: Workers,
) -> tuple[float, list[Branch]]:
    """Give the two branches whose gains have the greatest geometric mean, after that mean.

    A set wins a tie.
    """
    columns, known = len(lp.columns), len(lp.cuts)
    first = columns + lp.size + known
    splits = [Split(first + n, each.at_most, each.at_least) for n, each in enumerate(sets)]
    splits += [
        Split(int((lp.columns == edge).all(axis=1).argmax()), at_most=0, at_least=1)
        for edge in edges
    ]
    best, gain = 0, np.inf
    if len(splits) > 1:
        lp.add_cuts([cut_of(BRANCH, 0, each.atoms, each.table) for each in sets])
        left, longer = np.arange(len(splits)), int(_PIVOTS_AT_A_NODE * lp.size)
        for pivots in [_PIVOTS, longer] if longer > 2 * _PIVOTS else [_PIVOTS]:
            limits = Limits(pivots, objective + gap, exact=False)
            gains = lp.probe([splits[n] for n in left], limits, workers) - objective
            products = np.clip(gains, 1e-3 * min(gap, 1000.0), gap).prod(axis=1)
            left = left[np.argsort(-products, kind="stable")[:_FINALISTS]]
        lp.keep(np.ones(columns, np.bool_), np.arange(len(lp.cuts)) < known)
        best, gain = int(left[0]), products.max() ** 0.5
    if best >= len(sets):
        return gain, on_edge(edges[best - len(sets)])
    atoms, table, at_most, at_least = sets[best]
    sides = cut_of(BRANCH, -at_most, atoms, -table), cut_of(BRANCH, at_least, atoms, table)
    return gain, [Branch(np.array([0, 0, len(table)], np.int32), (side,)) for side in sides]
