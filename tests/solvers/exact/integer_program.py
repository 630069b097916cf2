"""An independent exact method: SciPy's `milp`, solved again with a cut for each subtour."""

import time

import numpy as np
from scipy.optimize import LinearConstraint, milp
from scipy.sparse import coo_array, vstack
from scipy.sparse.csgraph import connected_components


def shortest_by_milp(matrix, fixed=(), seconds=600.0):
    """The edges of a shortest closed tour, or None if there is none or time runs out."""
    size, directed = len(matrix), not np.array_equal(matrix, matrix.T)
    usable = np.isfinite(matrix) & ~np.eye(size, dtype=bool)
    tails, heads = np.nonzero(usable if directed else np.triu(usable))
    columns, ones = np.arange(len(tails)), np.ones(len(tails))
    out, into = (coo_array((ones, (ends, columns)), (size, len(tails))) for ends in (tails, heads))
    rules = [
        LinearConstraint(vstack([out, into]), 1, 1)
        if directed
        else LinearConstraint(out + into, 2, 2)
    ]
    lower = np.zeros(len(tails))
    for a, b in fixed:
        own = (tails == a) & (heads == b) | (not directed) & (tails == b) & (heads == a)
        if not own.any():
            return None
        lower[own] = 1
    deadline = time.monotonic() + seconds
    while True:
        options = {"mip_rel_gap": 0, "time_limit": max(deadline - time.monotonic(), 0.001)}
        result = milp(
            matrix[tails, heads],
            constraints=rules,
            integrality=ones,
            bounds=(lower, 1),
            options=options,
        )
        if not result.success:
            return None
        used = result.x > 0.5
        graph = coo_array((ones[used], (tails[used], heads[used])), (size, size))
        count, loop = connected_components(graph, directed=False)
        if count == 1:
            return tails[used], heads[used]
        inner = loop[tails] == loop[heads]
        rows = coo_array((ones[inner], (loop[tails][inner], columns[inner])), (count, len(tails)))
        rules.append(LinearConstraint(rows, ub=np.bincount(loop) - 1))
