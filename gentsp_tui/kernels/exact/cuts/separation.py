"""Finding the subtour cuts and combs that an LP solution violates.

Subtour cuts are found exactly, as minimum cuts. So are blossoms, whose handles are the minimum cuts
under min(x, 1 - x) (Letchford, Reinelt and Theis, 2008). A blossom of a shrunk graph is a comb.
Growing handles is a quicker way to most of those.
"""

from typing import NamedTuple

import numpy as np

from gentsp_tui.kernels.compiler.jit import helper, inline, kernel
from gentsp_tui.kernels.exact.cuts.gomory_hu import (
    CutTree,
    build_cut_tree,
    list_side,
    make_cut_tree,
    maximum_flow,
    set_capacities,
)
from gentsp_tui.kernels.exact.cuts.growth import Growth, grow, make_growth
from gentsp_tui.kernels.exact.cuts.inequalities import COMB, KIND, Cuts
from gentsp_tui.kernels.exact.cuts.partition import (
    FOUND,
    VIOLATION,
    Partition,
    append_cut,
    hashed,
    is_new,
    is_proper,
    load,
    make_partition,
    set_handle,
    slack_of,
    write_cut,
)
from gentsp_tui.kernels.exact.cuts.shrinking import (
    ALWAYS,
    Shrinking,
    Shrunk,
    make_shrunk,
    shrink,
    shrink_sets,
    start_from,
)
from gentsp_tui.kernels.exact.cuts.support_graph import Graph, degree
from gentsp_tui.kernels.exact.cuts.teeth import choose_teeth
from gentsp_tui.kernels.exact.cuts.tightening import Moves, make_moves, tighten
from gentsp_tui.kernels.random_numbers.splitmix import seed_rng
from gentsp_tui.model.arrays import Cities, Flags

SUBTOURS, BLOSSOMS, COMBS, GROWN_COMBS, KNOWN_CUTS = range(5)

_HEAVIEST_HANDLE = 1.25
"""A handle's boundary under min(x, 1 - x) may weigh this much. Below 1 it may give a blossom."""
_PROMISING_SLACK = 1.0
"""A cut with more slack than this is not worth tightening."""
_LARGEST_GROWN = 120


class Scratch(NamedTuple):
    shrunk: Shrunk
    tree: CutTree
    growth: Growth
    partition: Partition
    moves: Moves
    found: Cuts


def make_scratch(size: int, arcs: int) -> Scratch:
    found = Cuts(np.zeros(size + 100, np.int64), np.empty(150 * size + 20_000, np.int16))
    return Scratch(
        shrunk=make_shrunk(size, arcs),
        tree=make_cut_tree(size, arcs),
        growth=make_growth(size),
        partition=make_partition(size),
        moves=make_moves(size),
        found=found,
    )


@kernel
def shrink_support(
    support: Graph, how: Shrinking, guarded: Flags, key: int, scratch: Scratch
) -> None:
    """Begin an attempt by shrinking the graph. The shrunk sets may already be subtour cuts."""
    shrunk, partition = scratch.shrunk, scratch.partition
    graph, subtours = shrunk.graph, how.odds == ALWAYS
    seed_rng(shrunk.rng, key, 0)
    start_from(support, guarded, shrunk)
    partition.counters[FOUND], passes = 0, 0
    while how.safely:
        odds = ALWAYS if subtours else how.odds * (passes % 2) * (passes < 2 * how.passes)
        passes += 1
        if not shrink(shrunk, odds) and passes > 2 * how.passes:
            break
        for node in range(graph.size[0] if subtours else 0):
            if degree(graph, node) < 2.0 - VIOLATION:
                scratch.tree.queue[0] = node
                set_handle(partition, scratch.tree.queue[:1])
                write_cut(graph, partition, shrunk.node_of, scratch.found)
    for _ in range(how.set_passes):
        shrink_sets(shrunk, scratch.growth, 2.0 + how.looseness)
    for slot in range(len(partition.met)):
        partition.met[slot] = 0


@kernel
def separate(kind: int, near: Cuts, scratch: Scratch, cancel: Flags) -> None:
    """Find cuts of one kind in the shrunk graph. `KNOWN_CUTS` improves on those in `near`."""
    graph, partition = scratch.shrunk.graph, scratch.partition
    set_capacities(graph, scratch.tree, kind != SUBTOURS)
    for root in range(graph.size[0]):
        if cancel[0]:
            return
        if kind == SUBTOURS:
            _cut_from_earlier(scratch, root)
        elif kind == GROWN_COMBS:
            _grow_handles(scratch, root)
        elif kind != KNOWN_CUTS and scratch.tree.parent[root] < 0:
            _try_minimum_cuts(scratch, root, kind)
    for index in range(len(near.starts) - 1 if kind == KNOWN_CUTS else 0):
        load(
            partition,
            near.words[near.starts[index] : near.starts[index + 1]],
            scratch.shrunk.node_of,
        )
        _write_tightened(scratch)
        if partition.cut[KIND] == COMB and choose_teeth(graph, partition):
            _write_tightened(scratch)


@kernel
def strengthen(graph: Graph, cuts: Cuts, scratch: Scratch, cancel: Flags) -> None:
    """Tighten each cut in this graph, which has more edges than the solution that it cuts off."""
    partition, node_of = scratch.partition, scratch.shrunk.node_of
    for node in range(len(node_of)):
        node_of[node] = node
    partition.counters[FOUND] = 0
    for index in range(len(cuts.starts) - 1):
        load(partition, cuts.words[cuts.starts[index] : cuts.starts[index + 1]], node_of)
        if is_proper(graph, partition) and not cancel[0]:
            tighten(graph, partition, scratch.moves)
            if is_proper(graph, partition):
                append_cut(partition, node_of, scratch.found)


@inline
def _cut_from_earlier(scratch: Scratch, node: int) -> None:
    """Cut a node from those before it. The least cut is one of these (Hao and Orlin, 1994).

    Each flow starts from the last, and so seldom has to go round the whole tour again.
    """
    if node:
        flow, count = maximum_flow(scratch.shrunk.graph, scratch.tree, node, 2.0 - VIOLATION)
        if flow < 2.0 - VIOLATION:
            _try_handle(scratch, scratch.tree.queue[:count], SUBTOURS)
    scratch.tree.is_sink[node] = True


@inline
def _try_minimum_cuts(scratch: Scratch, root: int, kind: int) -> None:
    tree = scratch.tree
    for index in range(build_cut_tree(scratch.shrunk.graph, tree, root, _HEAVIEST_HANDLE)):
        node = tree.members[index]
        for side in range(1 if node == root else 2):
            if tree.value[node] < _HEAVIEST_HANDLE:
                top, avoided = (root, int(node)) if side else (int(node), -1)
                _try_handle(scratch, tree.queue[: list_side(tree, top, avoided)], kind)


@inline
def _grow_handles(scratch: Scratch, seed: int) -> None:
    """Grow a set, and try it as a handle wherever its boundary is at a local minimum."""
    growth, boundary, signature = scratch.growth, scratch.growth.boundary, 0
    count = grow(scratch.shrunk.graph, scratch.tree.capacity, growth, seed, _LARGEST_GROWN, 0.0)
    for last in range(count):
        signature += hashed(growth.nodes[last])
        lowest = last > 1 and boundary[last] <= min(boundary[last - 1], _HEAVIEST_HANDLE)
        lowest = lowest and (last == count - 1 or boundary[last] < boundary[last + 1])
        if lowest and is_new(scratch.partition, signature):
            _try_handle(scratch, growth.nodes[: last + 1], COMBS)


@helper
def _try_handle(scratch: Scratch, nodes: Cities, kind: int) -> None:
    graph, partition = scratch.shrunk.graph, scratch.partition
    set_handle(partition, nodes)
    if kind == SUBTOURS or (len(nodes) >= 3 and choose_teeth(graph, partition)):
        if kind == COMBS:
            _write_tightened(scratch)
        else:
            write_cut(graph, partition, scratch.shrunk.node_of, scratch.found)


@helper
def _write_tightened(scratch: Scratch) -> None:
    graph, partition = scratch.shrunk.graph, scratch.partition
    slack, signature = slack_of(graph, partition)
    if slack < _PROMISING_SLACK and is_proper(graph, partition) and is_new(partition, ~signature):
        tighten(graph, partition, scratch.moves)
        write_cut(graph, partition, scratch.shrunk.node_of, scratch.found)
