"""Finding the subtour cuts and combs that an LP solution violates.

Subtour cuts are found exactly, as minimum cuts. So are blossoms, whose handles are the minimum cuts
under min(x, 1 - x) (Letchford, Reinelt and Theis, 2008). A blossom of a shrunk graph is a comb.
"""

from typing import NamedTuple

import numpy as np

from gentsp_tui.kernels.compiler.jit import helper, inline, kernel
from gentsp_tui.kernels.cuts.comb import (
    FOUND,
    LISTED,
    NO_TOOTH,
    TEETH,
    Comb,
    clear,
    enlist,
    is_proper,
    make_comb,
    set_handle,
    slack_of,
    write_cut,
)
from gentsp_tui.kernels.cuts.gomory_hu import (
    CutTree,
    build_cut_tree,
    list_side,
    make_cut_tree,
    set_capacities,
)
from gentsp_tui.kernels.cuts.inequalities import Cuts, teeth_of
from gentsp_tui.kernels.cuts.support_graph import (
    ALWAYS,
    Graph,
    Shrunk,
    degree,
    make_shrunk,
    shrink,
    start_from,
)
from gentsp_tui.kernels.cuts.tightening import Moves, make_moves, tighten
from gentsp_tui.kernels.random_numbers.splitmix import seed_rng
from gentsp_tui.model.arrays import Flags

VIOLATION = 1e-3
SUBTOURS, BLOSSOMS, COMBS = range(3)

_PROMISING_SLACK = 0.5
"""A comb with more is not worth tightening."""


class Scratch(NamedTuple):
    shrunk: Shrunk
    tree: CutTree
    comb: Comb
    moves: Moves
    found: Cuts


class Attempt(NamedTuple):
    kind: int
    odds: int
    passes: int
    """How boldly and how often to shrink, for combs."""
    key: int


def make_scratch(size: int, arcs: int) -> Scratch:
    found = Cuts(np.zeros(size + 100, np.int64), np.empty((40 * size + 1000, 3), np.int32))
    shrunk, tree = make_shrunk(size, arcs), make_cut_tree(size, arcs)
    return Scratch(shrunk, tree, make_comb(size), make_moves(size), found)


@kernel
def separate(support: Graph, attempt: Attempt, near: Cuts, scratch: Scratch, cancel: Flags) -> int:
    """Returns how many cuts it found. The combs in `near` are tightened too."""
    shrunk, tree, comb = scratch.shrunk, scratch.tree, scratch.comb
    graph, subtours = shrunk.graph, attempt.kind == SUBTOURS
    seed_rng(shrunk.rng, attempt.key, 0)
    start_from(support, shrunk)
    comb.counters[FOUND], passes = 0, 0
    while attempt.kind != BLOSSOMS:
        odds = ALWAYS if subtours else attempt.odds * (passes % 2) * (passes < 2 * attempt.passes)
        passes += 1
        if not shrink(shrunk, odds) and (subtours or passes > 2 * attempt.passes):
            break
        for node in range(graph.size[0] if subtours else 0):
            if degree(graph, node) < 2.0 - VIOLATION:
                tree.queue[0] = node
                _try_handle(scratch, 1, SUBTOURS)
    set_capacities(graph, tree, not subtours)
    limit = 2.0 - VIOLATION if subtours else 1.0 + _PROMISING_SLACK / 2
    for root in range(graph.size[0]):
        if tree.parent[root] < 0 and not cancel[0]:
            for index in range(build_cut_tree(graph, tree, root, limit)):
                node = tree.members[index]
                for side in range(1 if subtours or node == root else 2):
                    if tree.value[node] < limit:
                        top, avoided = (root, int(node)) if side else (int(node), -1)
                        _try_handle(scratch, list_side(tree, top, avoided), attempt.kind)
    for cut in range(len(near.starts) - 1):
        _try_known(scratch, near, cut)
    return int(comb.counters[FOUND])


@helper
def _try_handle(scratch: Scratch, count: int, kind: int) -> None:
    """The handle is the first nodes of the tree's queue."""
    comb, shrunk = scratch.comb, scratch.shrunk
    if kind == SUBTOURS:
        set_handle(comb, scratch.tree.queue[:count])
        write_cut(comb, shrunk.node_of, scratch.found)
    elif count >= 3:
        set_handle(comb, scratch.tree.queue[:count])
        _choose_teeth(shrunk.graph, comb)
        _write_if_violated(scratch, kind == COMBS)


@helper
def _write_if_violated(scratch: Scratch, tightened: bool) -> None:
    comb, graph = scratch.comb, scratch.shrunk.graph
    if is_proper(comb) and slack_of(graph, comb) < _PROMISING_SLACK + tightened:
        if tightened:
            tighten(graph, comb, scratch.moves)
        if slack_of(graph, comb) < -VIOLATION:
            write_cut(comb, scratch.shrunk.node_of, scratch.found)


@inline
def _try_known(scratch: Scratch, cuts: Cuts, cut: int) -> None:
    """As nearly as the shrunk graph can hold it; and then its handle with new teeth."""
    comb, node_of = scratch.comb, scratch.shrunk.node_of
    for fresh_teeth in range(2):
        clear(comb)
        for interval in range(cuts.starts[cut], cuts.starts[cut + 1]):
            number = cuts.intervals[interval, 0]
            for original in range(cuts.intervals[interval, 1], cuts.intervals[interval, 2]):
                node = node_of[original]
                enlist(comb, node)
                if not number:
                    comb.in_handle[node] = True
                elif not fresh_teeth:
                    comb.tooth[node] = number - 1
        if fresh_teeth:
            _choose_teeth(scratch.shrunk.graph, comb)
        else:
            comb.counters[TEETH] = teeth_of(cuts, cut)
        _write_if_violated(scratch, True)


@helper
def _choose_teeth(graph: Graph, comb: Comb) -> None:
    """The edges above ½ that leave the handle, made odd by switching the one nearest to ½.

    Where two teeth would meet, their common node changes sides, which does without both.
    """
    for _ in range(8):
        heavy, switched, nearest = 0, -1, 2.0
        for index in range(comb.counters[LISTED]):
            node = comb.nodes[index]
            comb.tooth[node] = NO_TOOTH
            for arc in range(graph.starts[node], graph.starts[node + 1]):
                if comb.in_handle[node] and not comb.in_handle[graph.heads[arc]]:
                    heavy += graph.weights[arc] > 0.5
                    if abs(graph.weights[arc] - 0.5) < nearest:
                        switched, nearest = arc, abs(graph.weights[arc] - 0.5)
        shared = _label_teeth(graph, comb, -1 if heavy % 2 else switched)
        if shared < 0:
            return
        comb.in_handle[shared] = not comb.in_handle[shared]
    comb.counters[TEETH] = 0


@inline
def _label_teeth(graph: Graph, comb: Comb, switched: int) -> int:
    """Returns a node that two teeth share, or -1."""
    comb.counters[TEETH] = 0
    for index in range(comb.counters[LISTED]):
        node = comb.nodes[index]
        for arc in range(graph.starts[node], graph.starts[node + 1]):
            head = graph.heads[arc]
            leaves = comb.in_handle[node] and not comb.in_handle[head]
            if leaves and (graph.weights[arc] > 0.5) != (arc == switched):
                if comb.tooth[node] != NO_TOOTH or comb.tooth[head] != NO_TOOTH:
                    return int(node if comb.tooth[node] != NO_TOOTH else head)
                enlist(comb, head)
                comb.tooth[node] = comb.tooth[head] = comb.counters[TEETH]
                comb.counters[TEETH] += 1
    return -1
