"""Alpha-nearness (Helsgaun, 2000): how promising an edge is, for choosing candidates."""

import numpy as np

from gentsp_tui.kernels.compiler.jit import kernel
from gentsp_tui.model.arrays import Cities, Cities2D, Integers, Reals


@kernel
def compute_alphas(
    edges: Cities2D, weights: Reals, tree: Cities, sets: Cities2D, joined: Reals
) -> None:
    """Turn each weight into its alpha: how much costlier a tree is that has to use the edge.

    That is the edge's weight less the greatest weight on the tree's path between its ends. `tree`
    lists its edges from the cheapest up. `sets`, with two rows, and `joined` are scratch arrays.
    """
    leader, sizes = sets[0], sets[1]
    for node in range(len(leader)):
        leader[node], sizes[node], joined[node] = node, 1, np.inf
    for edge in tree:
        a, b = edges[edge, 0], edges[edge, 1]
        while leader[a] != a:
            a = leader[a]
        while leader[b] != b:
            b = leader[b]
        a, b = (a, b) if sizes[a] <= sizes[b] else (b, a)
        leader[a], joined[a] = b, weights[edge]
        sizes[b] += sizes[a]
    for edge in range(len(edges)):
        a, b, costliest = edges[edge, 0], edges[edge, 1], 0.0
        while a != b:
            if (joined[a], sizes[a]) > (joined[b], sizes[b]):
                a, b = b, a
            a, costliest = leader[a], joined[a]
        weights[edge] -= costliest


@kernel
def fill_candidates(edges: Cities2D, order: Integers, rows: Cities2D, filled: Cities) -> None:
    """Give each edge in `order` to the rows of both its nodes, while they have room."""
    for edge in order:
        for side in range(2):
            node = edges[edge, side]
            if filled[node] < rows.shape[1]:
                rows[node, filled[node]] = edges[edge, 1 - side]
                filled[node] += 1
