"""The Held-Karp lower bound of an instance, and the candidate edges that its tolls suggest."""

import math

import numpy as np

from gentsp_tui.kernels.bounds.clusters import Clusters, find_clusters, one_cluster
from gentsp_tui.kernels.bounds.one_tree import (
    Ascent,
    Graph,
    ascend,
    deal_edges,
    make_forest,
    measure_nearness,
    span_all_edges,
)
from gentsp_tui.kernels.costs import edge_prices
from gentsp_tui.model.arrays import Cities, Reals
from gentsp_tui.model.tour import edges_of
from gentsp_tui.solvers.search.candidate_graph import Terrain

_WIDTH = 10
_RANKED = 8


class HeldKarp:
    """The ascent runs over candidate edges. Only `prove` looks at them all, in quadratic time."""

    def __init__(self, terrain: Terrain, tour: Cities) -> None:
        self._terrain = terrain
        self._last = last = terrain.size - 1
        self._spokes = np.column_stack([np.full(last, last), np.arange(last)]).astype(np.int32)
        self._tolls: Reals = np.zeros(terrain.size)
        self._unit = terrain.typical_leg(tour)
        near = terrain.neighbours(_WIDTH).nodes
        nodes = np.arange(terrain.size, dtype=np.int32).repeat(near.shape[1])
        legs = edges_of(tour)  # They keep the graph in one piece.
        self._connect(np.concatenate([legs, np.column_stack([nodes, near.ravel()])]))
        self._clusters = one_cluster(terrain.size)
        if not terrain.paired:
            self._clusters = self._clusters_of_the_tree()

    def start_from(self, tolls: Reals, edges: Cities) -> None:
        self._tolls = tolls
        self._connect(np.concatenate([self._graph.edges, edges]))

    def ascend(self, iterations: int, boldness: float = 1.0) -> None:
        """Strides shrink from `boldness` times a typical edge to a hundredth of one or so."""
        strides = self._unit * np.geomspace(boldness, min(2 / iterations, 0.01), iterations)
        tolls, workers = self._tolls, self._terrain.workers
        ascent = Ascent(tolls.copy(), tolls.copy(), np.zeros_like(tolls), np.array([-np.inf]))
        fading = min(max(4 / iterations, 0.02), 1.0)
        ascend(self._graph, self._forest, self._clusters, ascent, strides, fading, workers.cancel)
        workers.check()
        self._tolls = ascent.best_tolls

    def prove(self) -> int:
        """A cost that no tour is below. The edges of its tree join the candidates."""
        terrain, tolls = self._terrain, self._tolls
        tree = np.zeros((terrain.size - 2, 2), np.int32)
        room = np.empty(len(tree), np.int32), np.empty(len(tree))
        span_all_edges(terrain.costs, tolls, tree, *room, terrain.workers.cancel)
        terrain.workers.check()
        self._connect(np.concatenate([self._graph.edges, tree]))
        nearest = np.argsort(self._graph.to_last + tolls[:-1], kind="stable")[:2]
        edges = np.concatenate([tree, self._spokes[nearest]])
        excess = np.bincount(edges.ravel(), minlength=terrain.size) - 2
        prices = edge_prices(terrain.costs, edges)
        # Rounding may have made a slightly dearer tree look the cheapest.
        doubt = 2.0**-50 * terrain.size * (np.abs(prices).max() + 2 * np.abs(tolls).max())
        return int(prices.sum() + math.ceil(math.fsum((tolls * excess).tolist()) - doubt))

    def ranked_edges(self) -> Cities:
        """For each node, others in the order of their alpha-nearness (Helsgaun, 2000), or -1."""
        self.ascend(1)  # It leaves the tree of the present tolls in the forest.
        (edges, prices, to_last), tree, size = self._graph, self._forest.tree, self._terrain.size
        alphas = prices + self._tolls[edges[:, 0]] + self._tolls[edges[:, 1]]
        tree = tree[np.argsort(alphas[tree], kind="stable")]
        measure_nearness(edges, alphas, tree, np.empty((2, size), np.int32), np.empty(size))
        spokes = to_last + self._tolls[:-1]
        nearest = np.argsort(spokes, kind="stable")[:_RANKED]
        edges = np.concatenate([edges, self._spokes[nearest]])
        alphas = np.concatenate([alphas, np.maximum(spokes[nearest] - spokes[nearest[1]], 0.0)])
        ranked = np.full((size, _RANKED), -1, np.int32)
        deal_edges(edges, np.argsort(alphas, kind="stable"), ranked, np.zeros(size, np.int32))
        return ranked

    def _clusters_of_the_tree(self) -> Clusters:
        """Forced and forbidden edges make no moat."""
        self.ascend(1)
        tree, penalty = self._forest.tree, self._terrain.costs.penalty or math.inf
        prices = self._graph.prices[tree]
        lengths = np.where((prices > 0) & (2 * prices < penalty), prices / self._unit, 0.0)
        return find_clusters(self._graph.edges[tree], lengths)

    def _connect(self, edges: Cities) -> None:
        low, high = np.minimum(*edges.T).astype(np.int64), np.maximum(*edges.T)
        keys = np.sort((low << 32 | high)[high != self._last])
        keys = keys[np.diff(keys, prepend=-1) > 0]
        edges = np.column_stack([keys >> 32, keys & 0xFFFFFFFF]).astype(np.int32)
        costs = self._terrain.costs
        prices, to_last = (edge_prices(costs, each).astype(float) for each in (edges, self._spokes))
        self._graph = Graph(edges, prices, to_last)
        self._forest = make_forest(self._terrain.size, len(edges))
