"""1-trees (Held and Karp, 1971): a lower bound, and a measure of how promising an edge is.

A 1-tree spans all the nodes but the last, and joins that one by its two cheapest edges. Every tour
is a 1-tree, so the cheapest 1-tree bounds them all. It still does when each node adds a toll to
its edges, for every tour pays each toll twice; an ascent looks for the tolls that raise it most.
"""

from typing import NamedTuple

import numpy as np

from gentsp_tui.kernels.bounds.clusters import Clusters, shift_clusters
from gentsp_tui.kernels.compiler.jit import helper, inline, kernel
from gentsp_tui.kernels.costs import Costs, cost
from gentsp_tui.model.arrays import Cities, Flags, Integers, Reals

_MOMENTUM = 0.2


class Graph(NamedTuple):
    """A connected choice of the edges without the last node, and the prices of all with it."""

    edges: Cities
    prices: Reals
    to_last: Reals


class Forest(NamedTuple):
    """Room for Borůvka's algorithm."""

    ends: Cities
    """For each edge still in play, the trees at its ends and its own number."""
    weights: Reals
    least: Reals
    cheapest: Cities
    leader: Cities
    tree: Cities
    """The numbers of the edges that were chosen."""
    excess: Cities
    """The degree of each node in the 1-tree, less two."""


class Ascent(NamedTuple):
    tolls: Reals
    best_tolls: Reals
    heading: Reals
    best: Reals
    """The highest bound over the graph so far."""


def make_forest(size: int, edges: int) -> Forest:
    cheapest, leader, excess = np.zeros((3, size), np.int32)
    ends, tree = np.zeros((edges, 3), np.int32), np.zeros(size - 2, np.int32)
    return Forest(ends, np.zeros(edges), np.zeros(size), cheapest, leader, tree, excess)


@kernel
def ascend(
    graph: Graph,
    forest: Forest,
    clusters: Clusters,
    ascent: Ascent,
    strides: Reals,
    fading: float,
    cancel: Flags,
) -> None:
    """One subgradient step for each stride. Tolls rise where a node has too many edges.

    The heading remembers past steps, less the share `fading` each time. It carries a whole region
    along, where the steps alone would only shuffle tolls among its nodes.
    """
    tolls, heading = ascent.tolls, ascent.heading
    for stride in strides:
        if cancel[0]:
            return
        bound = _cheapest_one_tree(graph, forest, tolls)
        if bound > ascent.best[0]:
            ascent.best[0] = bound
            for node in range(len(tolls)):
                ascent.best_tolls[node] = tolls[node]
        for node in range(len(tolls)):
            heading[node] = (1.0 - fading) * heading[node] + forest.excess[node]
            tolls[node] += stride * (forest.excess[node] + _MOMENTUM * heading[node])
        shift_clusters(clusters, forest.excess, stride, tolls)


@helper
def _cheapest_one_tree(graph: Graph, forest: Forest, tolls: Reals) -> float:
    _span(graph, forest, tolls)
    last, total = len(tolls) - 1, 0.0
    for node in range(last):
        forest.excess[node] = -2
    for edge in forest.tree:
        total += graph.prices[edge]
        forest.excess[graph.edges[edge, 0]] += 1
        forest.excess[graph.edges[edge, 1]] += 1
    first, second, lowest, low = 0, 0, np.inf, np.inf
    for node in range(last):
        weight = graph.to_last[node] + tolls[node]
        if weight < low:
            second, low = node, weight
            if low < lowest:
                first, second, lowest, low = second, first, low, lowest
    forest.excess[first] += 1
    forest.excess[second] += 1
    for node in range(last):
        total += tolls[node] * forest.excess[node]
    return float(total + graph.to_last[first] + graph.to_last[second])


@inline
def _span(graph: Graph, forest: Forest, tolls: Reals) -> None:
    """Each tree takes its cheapest edge, until one tree is left."""
    trees, playing = len(tolls) - 1, len(graph.edges)
    for edge in range(playing):
        a, b = graph.edges[edge, 0], graph.edges[edge, 1]
        forest.ends[edge, 0], forest.ends[edge, 1], forest.ends[edge, 2] = a, b, edge
        forest.weights[edge] = graph.prices[edge] + tolls[a] + tolls[b]
    while playing:
        _find_cheapest(forest, trees, playing)
        _take_cheapest(forest, trees)
        trees = _renumber(forest, trees)
        playing = _drop_inner_edges(forest, playing)


@inline
def _find_cheapest(forest: Forest, trees: int, playing: int) -> None:
    least, cheapest = forest.least, forest.cheapest
    for each in range(trees):
        least[each] = np.inf
    for edge in range(playing):
        weight = forest.weights[edge]
        for side in range(2):
            each = forest.ends[edge, side]
            cheapest[each] += (edge - cheapest[each]) * (weight < least[each])
            least[each] = min(least[each], weight)


@inline
def _take_cheapest(forest: Forest, trees: int) -> None:
    """Each tree follows the one at the end of its edge. Of two that chose each other, one leads."""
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
    """Put the number of each tree's new, larger tree in `leader`. Returns how many those are."""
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
def _drop_inner_edges(forest: Forest, playing: int) -> int:
    ends, kept = forest.ends, 0
    for edge in range(playing):
        a, b = forest.leader[ends[edge, 0]], forest.leader[ends[edge, 1]]
        ends[kept, 0], ends[kept, 1], ends[kept, 2] = a, b, ends[edge, 2]
        forest.weights[kept] = forest.weights[edge]
        kept += a != b
    return kept


@kernel
def span_all_edges(
    costs: Costs, tolls: Reals, tree: Cities, outside: Cities, least: Reals, cancel: Flags
) -> None:
    """Fill `tree` with the cheapest tree over every edge between all nodes but the last (Prim)."""
    for index in range(len(tree)):
        outside[index], least[index] = index + 1, np.inf
    node = 0
    for left in range(len(tree), 0, -1):
        if cancel[0]:
            return
        nearest, lowest, toll = 0, np.inf, tolls[node]
        for index in range(left):
            other = outside[index]
            weight = cost(costs, node, other) + toll + tolls[other]
            if weight < least[index]:
                least[index], tree[index, 0] = weight, node
            if least[index] < lowest:
                nearest, lowest = index, least[index]
        node, inner = int(outside[nearest]), tree[nearest, 0]
        outside[nearest], least[nearest] = outside[left - 1], least[left - 1]
        tree[nearest, 0] = tree[left - 1, 0]
        tree[left - 1, 0], tree[left - 1, 1] = inner, node


@kernel
def measure_nearness(
    edges: Cities, weights: Reals, tree: Cities, sets: Cities, joined: Reals
) -> None:
    """Turn each weight into its alpha: how much dearer a tree is that has to use the edge.

    That is the weight less the dearest on the tree's path between its ends. `tree` numbers its
    edges from the cheapest up. `sets` has two rows, and `joined` an entry for each node.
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
        a, b, dearest = edges[edge, 0], edges[edge, 1], 0.0
        while a != b:
            if (joined[a], sizes[a]) > (joined[b], sizes[b]):
                a, b = b, a
            a, dearest = leader[a], joined[a]
        weights[edge] -= dearest


@kernel
def deal_edges(edges: Cities, order: Integers, rows: Cities, filled: Cities) -> None:
    """Give each edge in `order` to the rows of both its nodes, while they have room."""
    for edge in order:
        for side in range(2):
            node = edges[edge, side]
            if filled[node] < rows.shape[1]:
                rows[node, filled[node]] = edges[edge, 1 - side]
                filled[node] += 1
