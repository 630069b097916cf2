"""Clusters of nodes that stand apart, and the steps by which the ascent moves each as a whole.

A moat is the empty space around a cluster. A cluster needs a penalty of about its moat's width on
all its nodes. Steps of a typical edge, one node at a time, would take thousands of iterations.
"""

from typing import NamedTuple

import numpy as np

from gentsp_tui.kernels.allocation import allocated
from gentsp_tui.kernels.compiler.jit import helper
from gentsp_tui.model.arrays import Cities, Reals

_NARROWEST_MOAT = 2.0
_CLUSTER_STEP = 0.07
"""A cluster moves by this share of a node's step, for each unit of its moat."""


class Clusters(NamedTuple):
    """Nested clusters. Each comes before the one that holds it, and the last holds all nodes."""

    smallest: Cities
    """For each node, the smallest cluster that holds it."""
    parent: Cities
    moat: Reals
    """By how much the cheapest way out exceeds the longest edge inside, in typical edges."""
    excess: Reals
    shift: Reals


def one_cluster(size: int) -> Clusters:
    return allocated(Clusters, 1, smallest=np.zeros(size, np.int32))


def find_clusters(tree: Cities, lengths: Reals) -> Clusters:
    """Find the clusters from a tree of all nodes but the last, with lengths in typical edges."""
    size, order = len(tree) + 2, np.argsort(lengths, kind="stable")
    above = _dendrogram(size, tree[order])
    heights = np.concatenate([np.zeros(size), lengths[order]])
    moats = heights[above] - heights
    kept = moats > _NARROWEST_MOAT
    kept[size - 1], kept[-1] = False, True
    holder = (np.cumsum(kept) - 1).tolist()
    for part in np.flatnonzero(~kept)[::-1].tolist():
        holder[part] = holder[above[part]]
    holders = np.array(holder, np.int32)
    return allocated(
        Clusters,
        int(kept.sum()),
        smallest=holders[:size],
        parent=holders[above][kept],
        moat=moats[kept],
    )


def _dendrogram(size: int, edges: Cities) -> list[int]:
    """Give the parent of each node, and then of each merger, in the single-linkage tree."""
    root = size + len(edges) - 1
    above, top = [root] * (root + 1), list(range(root + 1))
    for merger, edge in enumerate(edges.tolist(), size):
        for part in edge:
            while top[part] != part:
                top[part] = top[top[part]]
                part = top[part]
            above[part] = top[part] = merger
    return above


@helper
def shift_clusters(clusters: Clusters, excess: Cities, step_size: float, pi: Reals) -> None:
    """Lower a cluster's π if the 1-tree leaves it by one edge, and raise them if by three."""
    last = len(clusters.parent) - 1
    clusters.excess[:] = 0.0
    for node in range(len(pi)):
        clusters.excess[clusters.smallest[node]] += excess[node]
    for cluster in range(last):
        clusters.excess[clusters.parent[cluster]] += clusters.excess[cluster]
    for cluster in range(last - 1, -1, -1):
        own = (
            _CLUSTER_STEP * step_size * clusters.moat[cluster] * min(clusters.excess[cluster], 1.0)
        )
        clusters.shift[cluster] = own + clusters.shift[clusters.parent[cluster]]
    for node in range(len(pi)):
        pi[node] += clusters.shift[clusters.smallest[node]]
