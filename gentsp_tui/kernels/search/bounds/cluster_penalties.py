"""Clusters of nodes that stand apart, and the steps by which the ascent moves each as a whole.

A cluster behind a wide moat needs a penalty of about that width on all its nodes. Steps the size
of a typical edge, one node at a time, would take thousands of iterations to get there.
"""

from typing import NamedTuple

import numpy as np

from gentsp_tui.kernels.compiler.jit import helper
from gentsp_tui.model.arrays import Cities, Reals

_NARROWEST_MOAT = 2.0
_PACE = 0.07
"""A cluster's step, for each unit of its moat, against that of a node."""


class Clusters(NamedTuple):
    """They nest. Each comes before the one that holds it, and the last holds all the nodes."""

    home: Cities
    """For each node, the smallest that holds it."""
    parent: Cities
    moat: Reals
    """By how much the cheapest way out exceeds the longest edge inside, in typical edges."""
    excess: Reals
    shift: Reals


def one_cluster(size: int) -> Clusters:
    moat, excess, shift = np.zeros((3, 1))
    return Clusters(np.zeros(size, np.int32), np.zeros(1, np.int32), moat, excess, shift)


def find_clusters(tree: Cities, lengths: Reals) -> Clusters:
    """From a spanning tree of all nodes but the last, and its lengths in typical edges."""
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
    excess, shift = np.zeros((2, np.count_nonzero(kept)))
    return Clusters(holders[:size], holders[above][kept], moats[kept], excess, shift)


def _dendrogram(size: int, edges: Cities) -> list[int]:
    """For each node, and then each merger that an edge makes, the merger that takes it in."""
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
    """Lower the π of a cluster that the 1-tree leaves by one edge; raise them if by three."""
    last = len(clusters.parent) - 1
    clusters.excess[:] = 0.0
    for node in range(len(pi)):
        clusters.excess[clusters.home[node]] += excess[node]
    for cluster in range(last):
        clusters.excess[clusters.parent[cluster]] += clusters.excess[cluster]
    for cluster in range(last - 1, -1, -1):
        own = _PACE * step_size * clusters.moat[cluster] * min(clusters.excess[cluster], 1.0)
        clusters.shift[cluster] = own + clusters.shift[clusters.parent[cluster]]
    for node in range(len(pi)):
        pi[node] += clusters.shift[clusters.home[node]]
