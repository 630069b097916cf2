"""The graph of an LP solution's edges."""

from typing import NamedTuple

import numpy as np

from gentsp_tui.kernels.compiler.jit import inline
from gentsp_tui.model.arrays import Cities, Integers, Reals

EPSILON = 1e-6


class Graph(NamedTuple):
    """A graph with two arcs for each edge. Node v's run from `starts[v]` up to `starts[v + 1]`."""

    size: Integers
    starts: Cities
    heads: Cities
    weights: Reals


def graph_of(size: int, edges: Cities, weights: Reals) -> Graph:
    tails = edges.ravel()
    order = np.argsort(tails, kind="stable")
    starts = np.zeros(size + 1, np.int32)
    np.cumsum(np.bincount(tails, minlength=size), out=starts[1:])
    return Graph(np.array([size]), starts, heads=tails[order ^ 1], weights=weights[order >> 1])


@inline
def degree(graph: Graph, node: int) -> float:
    total = 0.0
    for arc in range(graph.starts[node], graph.starts[node + 1]):
        total += graph.weights[arc]
    return total
