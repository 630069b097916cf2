"""1-trees (Held and Karp, 1971), whose minimum is a lower bound.

A 1-tree spans all the nodes but the last, and joins that one by its two cheapest edges. Every tour
is a 1-tree, so the cheapest 1-tree bounds them all. It still does when each node adds a penalty π
to its edges, for every tour pays each penalty twice.
"""

from typing import NamedTuple

import numpy as np

from gentsp_tui.kernels.allocation import allocated
from gentsp_tui.kernels.compiler.jit import helper, inline, kernel
from gentsp_tui.kernels.costs import Costs, cost
from gentsp_tui.model.arrays import Cities, Cities2D, Flags, Reals


class Graph(NamedTuple):
    """A connected sparse graph on all nodes but the last, and each node's cost to the last."""

    edges: Cities2D
    lengths: Reals
    to_last: Reals


class Forest(NamedTuple):
    """Scratch arrays for Borůvka's algorithm."""

    ends: Cities2D
    """For each edge that still joins two trees, the trees at its ends and its own number."""
    weights: Reals
    least: Reals
    cheapest: Cities
    leader: Cities
    tree: Cities
    """The numbers of the edges that were chosen."""
    excess: Cities
    """The degree of each node in the 1-tree, less two."""


def make_forest(size: int, edges: int) -> Forest:
    return allocated(
        Forest,
        size,
        ends=np.zeros((edges, 3), np.int32),
        weights=np.zeros(edges),
        tree=np.zeros(size - 2, np.int32),
    )


@helper
def minimum_one_tree(graph: Graph, forest: Forest, pi: Reals) -> float:
    _span(graph, forest, pi)
    last, total = len(pi) - 1, 0.0
    for node in range(last):
        forest.excess[node] = -2
    for edge in forest.tree:
        total += graph.lengths[edge]
        forest.excess[graph.edges[edge, 0]] += 1
        forest.excess[graph.edges[edge, 1]] += 1
    first, second, lowest, low = 0, 0, np.inf, np.inf
    for node in range(last):
        weight = graph.to_last[node] + pi[node]
        if weight < low:
            second, low = node, weight
            if low < lowest:
                first, second, lowest, low = second, first, low, lowest
    forest.excess[first] += 1
    forest.excess[second] += 1
    for node in range(last):
        total += pi[node] * forest.excess[node]
    return float(total + graph.to_last[first] + graph.to_last[second])


@inline
def _span(graph: Graph, forest: Forest, pi: Reals) -> None:
    """Let each tree take its cheapest edge, until one tree is left."""
    trees, remaining = len(pi) - 1, len(graph.edges)
    for edge in range(remaining):
        a, b = graph.edges[edge, 0], graph.edges[edge, 1]
        forest.ends[edge, 0], forest.ends[edge, 1], forest.ends[edge, 2] = a, b, edge
        forest.weights[edge] = graph.lengths[edge] + pi[a] + pi[b]
    while remaining:
        _find_cheapest(forest, trees, remaining)
        _take_cheapest(forest, trees)
        trees = _renumber(forest, trees)
        remaining = _drop_inner_edges(forest, remaining)


@inline
def _find_cheapest(forest: Forest, trees: int, remaining: int) -> None:
    least, cheapest = forest.least, forest.cheapest
    for each in range(trees):
        least[each] = np.inf
    for edge in range(remaining):
        weight = forest.weights[edge]
        for side in range(2):
            each = forest.ends[edge, side]
            cheapest[each] += (edge - cheapest[each]) * (weight < least[each])
            least[each] = min(least[each], weight)


@inline
def _take_cheapest(forest: Forest, trees: int) -> None:
    """Link each tree to the one at the end of its edge. Of two that chose each other, one leads."""
    chosen = len(forest.tree) + 1 - trees
    for each in range(trees):
        edge = forest.cheapest[each]
        other = forest.ends[edge, 0] + forest.ends[edge, 1] - each
        leads = (forest.cheapest[other] == edge) & (each < other)
        forest.leader[each] = each if leads else other
        forest.tree[chosen] = forest.ends[edge, 2]
        chosen += not leads


@inline
def _renumber(forest: Forest, trees: int) -> int:
    """Put the number of each tree's new, larger tree in `leader`. Return how many there are."""
    leader, numbers, roots = forest.leader, forest.cheapest, 0
    for each in range(trees):
        numbers[each], root = roots, leader[each]
        roots += root == each
        while leader[root] != root:
            leader[root] = leader[leader[root]]
            root = leader[root]
        leader[each] = root
    for each in range(trees):
        leader[each] = numbers[leader[each]]
    return roots


@inline
def _drop_inner_edges(forest: Forest, remaining: int) -> int:
    ends, kept = forest.ends, 0
    for edge in range(remaining):
        a, b = forest.leader[ends[edge, 0]], forest.leader[ends[edge, 1]]
        ends[kept, 0], ends[kept, 1], ends[kept, 2] = a, b, ends[edge, 2]
        forest.weights[kept] = forest.weights[edge]
        kept += a != b
    return kept


@kernel
def span_all_edges(
    costs: Costs, pi: Reals, tree: Cities2D, outside: Cities, least: Reals, cancel: Flags
) -> None:
    """Fill `tree` with the cheapest tree over every edge between all nodes but the last (Prim)."""
    for index in range(len(tree)):
        outside[index], least[index] = index + 1, np.inf
    node = 0
    for left in range(len(tree), 0, -1):
        if cancel[0]:
            return
        nearest, lowest, own_pi = 0, np.inf, pi[node]
        for index in range(left):
            other = outside[index]
            weight = cost(costs, node, other) + own_pi + pi[other]
            if weight < least[index]:
                least[index], tree[index, 0] = weight, node
            if least[index] < lowest:
                nearest, lowest = index, least[index]
        node, inner = int(outside[nearest]), tree[nearest, 0]
        outside[nearest], least[nearest] = outside[left - 1], least[left - 1]
        tree[nearest, 0] = tree[left - 1, 0]
        tree[left - 1, 0], tree[left - 1, 1] = inner, node
