"""The graph of an LP solution's edges."""

from typing import NamedTuple

import numpy as np

from gentsp_tui.kernels.compiler.jit import inline, kernel
from gentsp_tui.model.arrays import Cities, Cities2D, Integers, Reals

EPSILON = 1e-6


class Graph(NamedTuple):
    """A graph with two arcs for each edge. Node v's run from `starts[v]` up to `starts[v + 1]`."""

    size: Integers
    starts: Cities
    heads: Cities
    weights: Reals


def graph_of(size: int, edges: Cities, weights: Reals) -> Graph:
    starts, arcs = np.zeros(size + 1, np.int32), 2 * len(edges)
    graph = Graph(np.array([size]), starts, np.empty(arcs, np.int32), np.empty(arcs))
    fill_graph(np.ascontiguousarray(edges), weights, graph)
    return graph


@kernel
def fill_graph(edges: Cities2D, weights: Reals, graph: Graph) -> None:
    """Give each node its arcs, in the order of the edges. The starts have to be 0."""
    starts = graph.starts
    for edge in range(len(edges)):
        starts[edges[edge, 0]] += 1
        starts[edges[edge, 1]] += 1
    for node in range(graph.size[0]):
        starts[node + 1] += starts[node]
    for arc in range(2 * len(edges) - 1, -1, -1):
        edge, tail = arc >> 1, edges[arc >> 1, arc & 1]
        starts[tail] -= 1
        graph.heads[starts[tail]] = edges[edge, ~arc & 1]
        graph.weights[starts[tail]] = weights[edge]


@inline
def degree(graph: Graph, node: int) -> float:
    total = 0.0
    for arc in range(graph.starts[node], graph.starts[node + 1]):
        total += graph.weights[arc]
    return total
