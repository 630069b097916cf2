"""The cheapest 1-tree of a subproblem, and the edges that its bound decides.

The 1-tree has all the taken edges. It spans the paths but for the home path, and gives each end of
that its cheapest edge. So every tour of the subproblem is a 1-tree. An edge's weight is its cost
plus the π of both ends, and a 1-tree's bound is its weight less what π adds to every tour.
"""

from typing import NamedTuple

import numpy as np

from gentsp_tui.kernels.compiler.jit import helper, inline
from gentsp_tui.kernels.exact.one_trees.subproblems import (
    ABSENT,
    COST,
    FREE,
    HOME,
    TAKEN,
    WEIGHT_SHIFT,
    Subproblems,
    edge_of,
    ends_of,
    take,
)
from gentsp_tui.model.arrays import Cities, Integers, Integers2D

NO_TREE = 1 << 62
"""This is the bound of a subproblem that has no 1-tree."""

_FAR = 1 << 50
"""No weight reaches this, in either direction."""


class OneTree(NamedTuple):
    keys: Integers
    """The keys of its free edges."""
    excess: Cities
    """How many more edges each node has than it needs."""
    leader: Cities
    level: Cities
    order: Cities
    least: Integers
    own: Integers
    heaviest: Integers2D
    """These five and `leader` are scratch arrays."""


def make_one_tree(size: int) -> OneTree:
    excess, leader, level, order = np.empty((4, size), np.int32)
    keys, least, own = np.empty((3, size), np.int64)
    return OneTree(keys, excess, leader, level, order, least, own, np.empty((size, size), np.int64))


@helper
def span(stack: Subproblems, depth: int, tree: OneTree) -> int:
    """Find the cheapest 1-tree, and return its bound."""
    missing, pi, total = stack.missing[depth], stack.pi[depth], stack.figures[depth, COST]
    for node in range(len(pi)):
        tree.excess[node] = -missing[node]
        total -= missing[node] * pi[node]
    count = _by_kruskal(stack, depth, tree) if depth else _by_prim(stack, tree)
    for key in tree.keys[:count]:
        total += key >> WEIGHT_SHIFT
    return int(total) if count + stack.figures[depth, TAKEN] == len(pi) else NO_TREE


@inline
def _add(tree: OneTree, count: int, key: int) -> int:
    a, b = ends_of(key)
    tree.keys[count] = key
    tree.excess[a] += 1
    tree.excess[b] += 1
    return count + 1


@inline
def _by_kruskal(stack: Subproblems, depth: int, tree: OneTree) -> int:
    """The keys are nearly in order from the last time, so they are sorted by insertion."""
    keys, pi = stack.keys[depth, : stack.figures[depth, FREE]], stack.pi[depth]
    for place in range(len(keys)):
        a, b = ends_of(keys[place])
        key, hole = stack.costs[a, b] + pi[a] + pi[b] << WEIGHT_SHIFT | a << 8 | b, place
        while hole and keys[hole - 1] > key:
            keys[hole], hole = keys[hole - 1], hole - 1
        keys[hole] = key
    leader, other_end, home = tree.leader, stack.other_end[depth], stack.figures[depth, HOME]
    for node in range(len(pi)):
        leader[node] = min(node, other_end[node])
    count, wanted, home = 0, len(pi) - stack.figures[depth, TAKEN], leader[home]
    for key in keys:
        a, b = ends_of(key)
        one, other = _root(leader, a), _root(leader, b)
        if one == home or other == home:
            if tree.excess[a if one == home else b] < 0:
                count = _add(tree, count, key)
        elif one != other:
            leader[max(one, other)] = min(one, other)
            count = _add(tree, count, key)
        if count == wanted:
            break
    return count


@inline
def _root(leader: Cities, node: int) -> int:
    root = leader[leader[node]]
    while leader[root] != root:
        leader[root] = leader[leader[root]]
        root = leader[root]
    leader[node] = root
    return int(root)


@inline
def _by_prim(stack: Subproblems, tree: OneTree) -> int:
    """Span the complete graph. Its inner loop has no branch, so it uses vector instructions.

    `order` gets the nodes as they join, and ends with -1. Each has its parent in `leader`.
    """
    costs, pi, missing, other_end = stack.costs, stack.pi[0], stack.missing[0], stack.other_end[0]
    size, home, least, own = len(pi), stack.figures[0, HOME], tree.least, tree.own
    node = -1
    for each in range(size):
        waits = missing[each] and each != home and each != other_end[home]
        own[each], least[each] = pi[each] if waits else 2 * _FAR, _FAR << 8
        node = each if waits else node
    count = 0
    for side in range(2 if node >= 0 else 0):
        end, best = other_end[home] if side else home, _FAR << 8
        for each in range(size):
            if not (side and end == home and tree.keys[0] & 0xFFFF == edge_of(end, each)):
                best = min(best, costs[end, each] + own[each] << 8 | each)
        if best >> 8 >= ABSENT // 2:
            return 0
        count = _add(tree, count, (best >> 8) + pi[end] << WEIGHT_SHIFT | edge_of(end, best & 255))
    joined = 0
    while node >= 0:
        own[node], least[node], best = 2 * _FAR, _FAR << 8, _FAR << 8
        tree.order[joined], joined, row, mine = node, joined + 1, costs[node], pi[node]
        for each in range(size):
            least[each] = min(least[each], row[each] + own[each] + mine << 8 | node)
            best = min(best, least[each] & ~255 | each)
        if own[other_end[node]] < _FAR:
            tree.leader[other_end[node]], node = node, other_end[node]
        elif best >> 8 < ABSENT // 2:
            node = best & 255
            tree.leader[node] = least[node] & 255
            count = _add(tree, count, best >> 8 << WEIGHT_SHIFT | edge_of(node, tree.leader[node]))
        else:
            node = -1
    tree.order[joined] = -1
    return count


@helper
def list_edges(stack: Subproblems, tree: OneTree, room: int) -> bool:
    """List at depth 1 each edge that adds at most `room` to the root's 1-tree, which `span` has
    just found. Return whether they all fit.

    An edge would replace the heaviest one on the tree's path between its ends.
    """
    costs, pi, other_end, home = (
        stack.costs,
        stack.pi[0],
        stack.other_end[0],
        stack.figures[0, HOME],
    )
    heaviest, order, joined = tree.heaviest, tree.order, 0
    stack.figures[1, FREE] = 0
    while order[joined] >= 0:
        node, parent = order[joined], tree.leader[order[joined]] if joined else order[0]
        own = -_FAR if other_end[node] == parent else costs[node, parent] + pi[node] + pi[parent]
        heaviest[node, node] = -_FAR
        for other in order[:joined]:
            heaviest[node, other] = heaviest[other, node] = max(heaviest[parent, other], own)
            _list_edge(stack, node, other, heaviest[node, other] + room)
        if other_end[home] != home:
            _list_edge(stack, node, home, (tree.keys[0] >> WEIGHT_SHIFT) + room)
        _list_edge(stack, node, other_end[home], (tree.keys[1] >> WEIGHT_SHIFT) + room)
        joined += 1
    return bool(stack.figures[1, FREE] < stack.keys.shape[1])


@inline
def _list_edge(stack: Subproblems, a: int, b: int, most: int) -> None:
    count, weight = stack.figures[1, FREE], stack.costs[a, b] + stack.pi[0, a] + stack.pi[0, b]
    if weight <= most and stack.costs[a, b] < ABSENT and count < stack.keys.shape[1]:
        stack.keys[1, count], stack.figures[1, FREE] = edge_of(a, b), count + 1


@helper
def fix_edges(stack: Subproblems, depth: int, tree: OneTree, room: int) -> bool:
    """Decide edges by the 1-tree that `span` has just found (Benchimol and others, 2012).

    An edge is out if using it adds more than `room` to the bound, and is taken if doing without it
    does. Return whether a tour is still possible. `settle` has to follow.
    """
    other_end, home = stack.other_end[depth], stack.figures[depth, HOME]
    keys, count = stack.keys[depth], len(tree.keys) - stack.figures[depth, TAKEN]
    upwards, spare, passed = tree.own, tree.least, 0
    _hang(stack, depth, tree)
    at_home = at_the_other_end = 0
    for place in range(stack.figures[depth, FREE]):
        (a, b), weight = ends_of(keys[place]), keys[place] >> WEIGHT_SHIFT
        in_the_tree = passed < count and tree.keys[passed] == keys[place]
        passed += in_the_tree
        if a == home or b == home:
            heaviest = at_home = weight if in_the_tree else at_home
        elif a == other_end[home] or b == other_end[home]:
            heaviest = at_the_other_end = weight if in_the_tree else at_the_other_end
        elif in_the_tree:
            continue
        else:
            one, other, heaviest = min(a, other_end[a]), min(b, other_end[b]), -_FAR
            while one != other:
                if tree.level[one] < tree.level[other]:
                    one, other = other, one
                heaviest = max(heaviest, upwards[one] >> WEIGHT_SHIFT)
                spare[one], one = min(spare[one], weight), tree.leader[one]
        if weight - heaviest > room:
            keys[place] = 0
    for node in range(len(spare)):
        needed = tree.level[node] and spare[node] - (upwards[node] >> WEIGHT_SHIFT) > room
        if needed and not take(stack, depth, upwards[node]):
            return False
    return True


@inline
def _hang(stack: Subproblems, depth: int, tree: OneTree) -> None:
    """Root the tree of paths by plucking its leaves. A path goes by the lower of its two ends.

    Each gets its parent in `leader`, the key of the edge to that in `own`, and its `level`.
    """
    other_end, degree, upwards, parent = stack.other_end[depth], tree.level, tree.own, tree.leader
    home = min(stack.figures[depth, HOME], other_end[stack.figures[depth, HOME]])
    for node in range(len(degree)):
        degree[node], upwards[node], parent[node], tree.least[node] = 0, 0, 0, _FAR
    for key in tree.keys[: len(degree) - stack.figures[depth, TAKEN]]:
        a, b = ends_of(key)
        one, other = min(a, other_end[a]), min(b, other_end[b])
        for _ in range(2 if one != home and other != home else 0):
            degree[one] += 1
            upwards[one] ^= key
            parent[one] ^= other
            one, other = other, one
    plucked = 0
    for first in range(len(degree)):
        node = first
        while degree[node] == 1:
            above, degree[node], tree.order[plucked], plucked = parent[node], 0, node, plucked + 1
            degree[above] -= 1
            upwards[above] ^= upwards[node]
            parent[above] ^= node
            node = above
    for place in range(plucked - 1, -1, -1):
        tree.level[tree.order[place]] = tree.level[parent[tree.order[place]]] + 1
