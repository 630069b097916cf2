"""The Held-Karp lower bound, and the candidate edges that its penalties π suggest."""

import math

import numpy as np

from gentsp_tui.kernels.costs import edge_costs
from gentsp_tui.kernels.search.bounds.alpha_nearness import compute_alphas, fill_candidates
from gentsp_tui.kernels.search.bounds.boruvka import span_all_points, suits_boruvka
from gentsp_tui.kernels.search.bounds.cluster_penalties import Clusters, find_clusters, one_cluster
from gentsp_tui.kernels.search.bounds.held_karp_ascent import Ascent, ascend
from gentsp_tui.kernels.search.bounds.one_tree import Graph, make_forest, span_all_edges
from gentsp_tui.model.arrays import Cities, Reals
from gentsp_tui.model.solutions.tour import edges_from_keys, edges_of
from gentsp_tui.solvers.base import OneTree
from gentsp_tui.solvers.search.candidate_graph import CandidateGraph

_WIDTH, _NARROW = 10, 6
_MOST_WIDE = 150_000
"""Beyond so many nodes the ascent has fewer candidates, for the sake of memory and time."""
_RANKED = 8


class HeldKarp:
    """The ascent runs over candidate edges. Only `exact_bound` looks at all the edges."""

    def __init__(self, graph: CandidateGraph, tour: Cities) -> None:
        self._graph = graph
        self._last = last = graph.size - 1
        self._edges_to_last = np.column_stack([np.full(last, last), np.arange(last)]).astype(
            np.int32
        )
        self._pi: Reals = np.zeros(graph.size)
        self._unit = graph.typical_leg(tour)
        near = graph.neighbours(_WIDTH if graph.size <= _MOST_WIDE else _NARROW).nodes
        nodes = np.arange(graph.size, dtype=np.int32).repeat(near.shape[1])
        legs = edges_of(tour)  # They keep the graph in one piece.
        self._connect(np.concatenate([legs, np.column_stack([nodes, near.ravel()])]))
        graph.workers.check()
        self._clusters = one_cluster(graph.size)
        if not graph.paired:
            self._clusters = self._clusters_of_the_tree()

    def start_from(self, pi: Reals, edges: Cities) -> None:
        self._pi = pi
        self._connect(np.concatenate([self._sparse_graph.edges, edges]))

    def ascend(self, iterations: int, first_step: float = 1.0) -> None:
        """Ascend by steps that shrink from `first_step` typical edges to about a hundredth."""
        step_sizes = self._unit * np.geomspace(first_step, min(2 / iterations, 0.01), iterations)
        pi, workers = self._pi, self._graph.workers
        ascent = Ascent(
            pi=pi.copy(), best_pi=pi.copy(), direction=np.zeros_like(pi), best=np.array([-np.inf])
        )
        decay = min(max(4 / iterations, 0.02), 1.0)
        ascend(
            self._sparse_graph,
            self._forest,
            self._clusters,
            ascent,
            step_sizes,
            decay,
            workers.cancel,
        )
        workers.check()
        self._pi = ascent.best_pi

    def exact_bound(self) -> OneTree:
        """Compute the minimum 1-tree over all edges, and its bound. Its edges become candidates."""
        graph, pi = self._graph, self._pi
        tree = np.zeros((graph.size - 2, 2), np.int32)
        if suits_boruvka(graph.costs):
            span_all_points(graph.costs, pi, tree, graph.workers.cancel)
        else:
            scratch = np.empty(len(tree), np.int32), np.empty(len(tree))
            span_all_edges(graph.costs, pi, tree, *scratch, graph.workers.cancel)
        graph.workers.check()
        self._connect(np.concatenate([self._sparse_graph.edges, tree]))
        nearest = np.argsort(self._sparse_graph.to_last + pi[:-1], kind="stable")[:2]
        edges = np.concatenate([tree, self._edges_to_last[nearest]])
        excess = np.bincount(edges.ravel(), minlength=graph.size) - 2
        weights = edge_costs(graph.costs, edges)
        # Rounding may have made a slightly costlier tree look the cheapest.
        rounding = 2.0**-50 * graph.size * (np.abs(weights).max() + 2 * np.abs(pi).max())
        bound = int(weights.sum() + math.ceil(math.fsum((pi * excess).tolist()) - rounding))
        return OneTree(edges, bound)

    def ranked_edges(self) -> Cities:
        """List each node's neighbours by alpha-nearness (Helsgaun, 2000), padded with -1."""
        self.ascend(1)  # It leaves the tree of the present π in the forest.
        edges, weights, to_last = self._sparse_graph
        tree, size = self._forest.tree, self._graph.size
        alphas = weights + self._pi[edges[:, 0]] + self._pi[edges[:, 1]]
        tree = tree[np.argsort(alphas[tree], kind="stable")]
        compute_alphas(edges, alphas, tree, np.empty((2, size), np.int32), np.empty(size))
        to_last_node = to_last + self._pi[:-1]
        nearest = np.argsort(to_last_node, kind="stable")[:_RANKED]
        edges = np.concatenate([edges, self._edges_to_last[nearest]])
        alphas = np.concatenate(
            [alphas, np.maximum(to_last_node[nearest] - to_last_node[nearest[1]], 0.0)]
        )
        ranked = np.full((size, _RANKED), -1, np.int32)
        fill_candidates(edges, np.argsort(alphas, kind="stable"), ranked, np.zeros(size, np.int32))
        return ranked

    def _clusters_of_the_tree(self) -> Clusters:
        """Find the clusters of the present tree. Forced and forbidden edges separate none."""
        self.ascend(1)
        tree, penalty = self._forest.tree, self._graph.costs.penalty or math.inf
        weights = self._sparse_graph.lengths[tree]
        lengths = np.where((weights > 0) & (2 * weights < penalty), weights / self._unit, 0.0)
        return find_clusters(self._sparse_graph.edges[tree], lengths)

    def _connect(self, edges: Cities) -> None:
        low, high = np.minimum(*edges.T).astype(np.int64), np.maximum(*edges.T)
        keys = np.sort((low << 32 | high)[high != self._last])
        keys = keys[np.diff(keys, prepend=-1) > 0]
        self._graph.workers.check()
        edges = edges_from_keys(keys)
        costs = self._graph.costs
        weights, to_last = (
            edge_costs(costs, each).astype(float) for each in (edges, self._edges_to_last)
        )
        self._sparse_graph = Graph(edges, weights, to_last)
        self._forest = make_forest(self._graph.size, len(edges))
