"""Shrinking sets of nodes of an LP solution's graph into one.

Mostly those whose boundary weighs 2 or less are shrunk, so that a shrunk graph is like an LP
solution itself (Padberg and Rinaldi, 1990). Any cut of a shrunk graph holds for the original.
"""

from typing import NamedTuple

import numpy as np

from gentsp_tui.kernels.allocation import allocated
from gentsp_tui.kernels.compiler.jit import helper, inline
from gentsp_tui.kernels.exact.cuts.growth import Growth, grow
from gentsp_tui.kernels.exact.cuts.support_graph import EPSILON, Graph
from gentsp_tui.kernels.random_numbers.splitmix import RandomState, make_rng, random_below
from gentsp_tui.model.arrays import Cities, Flags

ALWAYS = 100
"""The odds are percentages. At this value, all is shrunk that cannot hide a subtour cut."""

_LARGEST_SET = 40


class Shrinking(NamedTuple):
    odds: int = 0
    passes: int = 0
    """The odds of a merger that may hide a comb, and the number of passes that make such
    mergers."""
    guarded: float = 0.0
    """The share of the nodes, with the longest fractional edges, that those passes leave alone."""
    set_passes: int = 0
    looseness: float = 1e-3
    """The number of later passes that merge grown sets, whose boundaries may exceed 2 by
    `looseness`."""
    safely: bool = True
    """Whether to merge the nodes that hide no comb."""


class Shrunk(NamedTuple):
    graph: Graph
    node_of: Cities
    """For each node of the original graph, the one that it has become a part of."""
    guarded: Flags
    """Nodes that are merged only where that hides no comb."""
    spare: Graph
    group: Cities
    first: Cities
    following: Cities
    """`first` and `following` hold the members of each group, as linked lists."""
    slot: Cities
    rng: RandomState


def make_shrunk(size: int, arcs: int) -> Shrunk:
    graph, spare = (
        allocated(Graph, arcs, size=np.zeros(1, np.int64), starts=np.zeros(size + 1, np.int32))
        for _ in range(2)
    )
    return allocated(Shrunk, size, graph=graph, spare=spare, rng=make_rng())


@helper
def start_from(original: Graph, guarded: Flags, shrunk: Shrunk) -> None:
    _copy(original, shrunk.graph)
    for node in range(len(shrunk.node_of)):
        shrunk.node_of[node], shrunk.guarded[node] = node, guarded[node]


@helper
def shrink(shrunk: Shrunk, odds: int) -> bool:
    """Make one pass over the nodes, and return whether it merged any.

    The ends of an edge at 1 are merged if a third node is tied to them by 1 in all, which hides no
    comb. At the given odds they are merged anyway, and so is a triangle that weighs 2.
    """
    graph, group = shrunk.graph, shrunk.group
    size, count = graph.size[0], 0
    for node in range(size):
        group[node] = -1
    offset = random_below(shrunk.rng, size)
    for turn in range(size):
        node = turn + offset - size * (turn + offset >= size)
        if group[node] < 0:
            group[node] = count
            _gather(shrunk, node, odds)
            count += 1
    if count < size:
        _contract(shrunk, count)
    return bool(count < size)


@helper
def shrink_sets(shrunk: Shrunk, growth: Growth, heaviest: float) -> None:
    """Grow a set from each node, and merge it once its boundary weighs less than `heaviest`."""
    graph, group = shrunk.graph, shrunk.group
    size, count = graph.size[0], 0
    for node in range(size):
        group[node] = -1
    offset = random_below(shrunk.rng, size)
    for turn in range(size):
        seed = (turn + offset) % size
        most = 0 if group[seed] >= 0 else min(size // 4, _LARGEST_SET)
        for last in range(grow(graph, graph.weights, growth, seed, most, 0.0)):
            if group[growth.nodes[last]] >= 0 or shrunk.guarded[growth.nodes[last]]:
                break
            if last and growth.boundary[last] < heaviest:
                for node in growth.nodes[: last + 1]:
                    group[node] = count
                count += 1
                break
    for node in range(size):
        if group[node] < 0:
            group[node], count = count, count + 1
    _contract(shrunk, count)


@inline
def _gather(shrunk: Shrunk, node: int, odds: int) -> None:
    """Put one or two neighbours into the node's group, if any qualify."""
    graph, group = shrunk.graph, shrunk.group
    takes_risk = random_below(shrunk.rng, ALWAYS) < odds and not shrunk.guarded[node]
    for arc in range(graph.starts[node], graph.starts[node + 1]):
        other, weight = graph.heads[arc], graph.weights[arc]
        whole, risky = weight > 1.0 - EPSILON, takes_risk and not shrunk.guarded[other]
        if group[other] >= 0 or not (whole or risky):
            continue
        third, tie = _closest_to_both(graph, node, other)
        if whole and (risky or tie > 1.0 - EPSILON):
            group[other] = group[node]
            return
        if risky and odds < ALWAYS and weight + tie > 2.0 - EPSILON and group[third] < 0:
            group[other] = group[third] = group[node]
            return


@inline
def _closest_to_both(graph: Graph, a: int, b: int) -> tuple[int, float]:
    closest, most = a, 0.0
    for side in range(2):
        one, other = (b, a) if side else (a, b)
        for arc in range(graph.starts[one], graph.starts[one + 1]):
            third, tie = graph.heads[arc], graph.weights[arc]
            for back in range(graph.starts[other], graph.starts[other + 1]):
                tie += graph.weights[back] * (graph.heads[back] == third)
            if third != other and tie > most:
                closest, most = third, tie
    return closest, most


@helper
def _contract(shrunk: Shrunk, count: int) -> None:
    graph, node_of, out, group = shrunk.graph, shrunk.node_of, shrunk.spare, shrunk.group
    first, following, slot = shrunk.first, shrunk.following, shrunk.slot
    for each in range(count):
        first[each] = -1
    for node in range(graph.size[0]):
        following[node], first[group[node]] = first[group[node]], node
    arcs = 0
    for each in range(count):
        out.starts[each], node = arcs, first[each]
        while node >= 0:
            for arc in range(graph.starts[node], graph.starts[node + 1]):
                head = group[graph.heads[arc]]
                if head == each:
                    continue
                if not (out.starts[each] <= slot[head] < arcs and out.heads[slot[head]] == head):
                    slot[head], out.heads[arcs], out.weights[arcs] = arcs, head, 0.0
                    arcs += 1
                out.weights[slot[head]] += graph.weights[arc]
            node = following[node]
    out.size[0], out.starts[count] = count, arcs
    for each in range(count):
        slot[each] = 0
    for node in range(graph.size[0]):
        slot[group[node]] |= shrunk.guarded[node]
    for each in range(count):
        shrunk.guarded[each] = slot[each]
    _copy(out, graph)
    for node in range(len(node_of)):
        node_of[node] = group[node_of[node]]


@helper
def _copy(source: Graph, target: Graph) -> None:
    size = target.size[0] = source.size[0]
    for node in range(size + 1):
        target.starts[node] = source.starts[node]
    for arc in range(source.starts[size]):
        target.heads[arc], target.weights[arc] = source.heads[arc], source.weights[arc]
