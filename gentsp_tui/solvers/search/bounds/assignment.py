"""The assignment problem behind an asymmetric instance.

Its dual values start the ascent near the top, and its loops, patched together (Karp, 1979), are
often close to the best tour where many costs are equal and local search has no slope to follow.
"""

from typing import NamedTuple

import numpy as np

from gentsp_tui.kernels.allocation import allocated
from gentsp_tui.kernels.search.bounds.assignment import Assignment, assign
from gentsp_tui.model.arrays import Cities, Integers, Reals
from gentsp_tui.solvers.workers import Workers

_WIDTH = 8


class Relaxation(NamedTuple):
    """The solved assignment, in the instance's nodes: i enters city i, and m + i leaves it."""

    tour: Cities
    pi: Reals
    edges: Cities
    """The edges of least reduced cost at each node."""


def relax(matrix: Integers, scans: int, workers: Workers) -> Relaxation | None:
    """Solve the assignment, or return None if that takes more than so many scans of a row."""
    count = len(matrix)
    origin, reached_from = np.full((2, count), -1, np.int32)
    scratch = allocated(Assignment, count, origin=origin, reached_from=reached_from)
    leaving, entering = scratch.leaving, scratch.entering
    done = assign(matrix, scratch, scans, workers.cancel)
    workers.check()
    if not done:
        return None
    order, cities = _patched(matrix, origin), np.arange(count)
    reduced = matrix - leaving[:, None] - entering
    np.fill_diagonal(reduced, reduced.max() + 1)
    heads, tails = (np.argsort(r, kind="stable")[:, :_WIDTH].T for r in (reduced, reduced.T))
    edges = [np.column_stack([count + cities, head]) for head in heads]
    edges += [np.column_stack([count + tail, cities]) for tail in tails]
    return Relaxation(
        tour=np.column_stack([order, order + count]).ravel(),
        pi=-np.concatenate([entering, leaving]).astype(np.float64),
        edges=np.concatenate(edges).astype(np.int32),
    )


def _patched(matrix: Integers, origin: Cities) -> Cities:
    """Join the smallest loop to another by the cheapest swap of two origins, until one is left."""
    cities, loop = np.arange(len(origin)), np.full(len(origin), -1)
    for first in cities:
        city = first
        while loop[city] < 0:
            loop[city], city = first, origin[city]
    for _ in range(len(np.unique(loop)) - 1):
        names, sizes = np.unique(loop, return_counts=True)
        inside = loop == names[sizes.argmin()]
        own, others, legs = cities[inside, None], cities[~inside], matrix[origin, cities]
        deltas = (
            matrix[origin[own], others] + matrix[origin[others], own] - legs[own] - legs[others]
        )
        row, column = divmod(int(deltas.argmin()), len(others))
        a, b = own[row, 0], others[column]
        origin[a], origin[b], loop[inside] = origin[b], origin[a], loop[b]
    backwards = [0]
    while len(backwards) < len(origin):
        backwards.append(origin[backwards[-1]])
    return np.array(backwards[::-1], np.int32)
