"""The state of a search for shortest paths by Dijkstra's method, with a binary heap."""

from typing import NamedTuple

import numpy as np

from gentsp_tui.kernels.allocation import allocated
from gentsp_tui.kernels.compiler.jit import helper, inline
from gentsp_tui.model.arrays import Cities, Integers

UNREACHED = 1 << 30
_HEAP, REACHED = range(2)
_NODE_BITS = 20


class Paths(NamedTuple):
    distance: Cities
    arc: Cities
    """The arc by which each node was reached."""
    reached: Cities
    heap: Integers
    """An entry is a distance and a node. One whose node has since come nearer is passed over."""
    counts: Integers


def make_paths(nodes: int, arcs: int) -> Paths:
    return allocated(
        Paths,
        nodes,
        np.empty,
        distance=np.full(nodes, UNREACHED, np.int32),
        heap=np.empty(arcs + 2, np.int64),
        counts=np.zeros(2, np.int64),
    )


@helper
def start_at(paths: Paths, source: int) -> None:
    for node in paths.reached[: paths.counts[REACHED]]:
        paths.distance[node] = UNREACHED
    paths.counts[_HEAP] = paths.counts[REACHED] = 0
    offer(paths, source, 0, -1)


@inline
def offer(paths: Paths, node: int, distance: int, arc: int) -> None:
    """Note a path if it is the shortest yet, and if the heap has room."""
    if distance >= paths.distance[node] or paths.counts[_HEAP] + 2 > len(paths.heap):
        return
    if paths.distance[node] == UNREACHED:
        paths.reached[paths.counts[REACHED]] = node
        paths.counts[REACHED] += 1
    paths.distance[node], paths.arc[node] = distance, arc
    heap, hole, entry = paths.heap, paths.counts[_HEAP] + 1, distance << _NODE_BITS | node
    paths.counts[_HEAP] = hole
    while hole > 1 and heap[hole >> 1] > entry:
        heap[hole], hole = heap[hole >> 1], hole >> 1
    heap[hole] = entry


@inline
def take_nearest(paths: Paths) -> int:
    """Return the nearest node that has not been taken yet, or -1."""
    heap = paths.heap
    while paths.counts[_HEAP]:
        count = paths.counts[_HEAP]
        first, last, hole = heap[1], heap[count], 1
        while 2 * hole < count:
            child = 2 * hole + (heap[2 * hole + 1] < heap[2 * hole])
            if heap[child] >= last:
                break
            heap[hole], hole = heap[child], child
        heap[hole], paths.counts[_HEAP] = last, count - 1
        node = first & (1 << _NODE_BITS) - 1
        if first >> _NODE_BITS == paths.distance[node]:
            return int(node)
    return -1
