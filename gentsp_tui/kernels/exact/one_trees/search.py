"""The search: an ascent at each subproblem, and depth-first branching on edges.

It needs no tour to start from. It looks for one within a small gap above the root's bound, where
few edges are left, and widens the gap until it finds one. It then goes on until none is shorter.
"""

import math
from typing import NamedTuple

import numpy as np

from gentsp_tui.kernels.compiler.jit import helper, inline, kernel
from gentsp_tui.kernels.exact.one_trees.spanning import (
    NO_TREE,
    OneTree,
    fix_edges,
    list_edges,
    make_one_tree,
    span,
)
from gentsp_tui.kernels.exact.one_trees.subproblems import (
    ABSENT,
    BRANCH,
    FREE,
    TAKEN,
    Subproblems,
    copy_down,
    edge_of,
    ends_of,
    make_subproblems,
    settle,
    start_root,
    take,
    write_tour,
)
from gentsp_tui.model.arrays import Cities, Cities2D, Integers, Integers2D, Reals

COST, NODES, _WORK, _FOUND, _LIMIT, _UNIT = range(6)
"""These are the tally's places: the best tour's cost without penalties, the subproblems, the edges
looked at, the tours found, the greatest scaled cost of interest, and the factor of that scaling."""

_LARGEST = ABSENT >> 4
_FIRST_GAP, _WIDENING, _NARROWING = 0.007, 1.6, 2.5
"""The first gap is this share of the first 1-tree. It narrows if it leaves too many edges."""
_LEAST_PROGRESS = 0.4
"""A subproblem is bounded again if no more than this share of its free edges is left."""
_ROOT_ITERATIONS, _ROOT_MARGIN, _LEAST_MARGIN = 3, 0.4, 0.004
"""The root's ascent has so many iterations for each node. A step aims at a margin above the bound,
which begins as this share of the first 1-tree, and ends at this share of a mean edge."""
_NODE_ITERATIONS, _NODE_MARGIN = 12, 0.55
"""Below the root, the first margin is this share of the way to the limit."""
_ROOT_DECAYS, _NODE_DECAYS = (0.94, 0.8), (0.95, 0.92)
"""The margin shrinks by the first factor after a step that raised the bound, else by the second."""
_MOMENTUM = 0.6


class Search(NamedTuple):
    stack: Subproblems
    tree: OneTree
    tally: Integers
    tour: Cities
    best_pi: Integers
    direction: Reals
    uses: Cities2D
    """How many of the last ascent's 1-trees have had each edge."""


def make_search(size: int) -> Search:
    return Search(
        stack=make_subproblems(size),
        tree=make_one_tree(size),
        tally=np.zeros(_UNIT + 1, np.int64),
        tour=np.empty(size, np.int32),
        best_pi=np.empty(size, np.int64),
        direction=np.empty(size),
        uses=np.empty((size, size), np.int32),
    )


@kernel
def find_shortest(
    table: Integers2D, forced: Cities2D, penalty: int, budget: int, search: Search
) -> bool:
    """Return whether it has proven its tour the shortest, within a budget of edges to look at."""
    stack, tree, tally, size = search.stack, search.tree, search.tally, len(table)
    if not _load(table, forced, penalty, stack, tally) or span(stack, 0, tree) == NO_TREE:
        return False
    total = float(tally[_UNIT])
    for key in tree.keys[: size - len(forced)]:
        total += abs(stack.costs[ends_of(key)])
    tally[_LIMIT], tally[NODES], tally[_WORK], tally[_FOUND] = NO_TREE - 1, 1, 0, 0
    margin, least = _ROOT_MARGIN * total, _LEAST_MARGIN * total / size
    bound, gap = _ascend(search, 0, margin, _ROOT_ITERATIONS * size, least), _FIRST_GAP * total
    while not tally[_FOUND] and tally[_WORK] < budget and bound < NO_TREE:
        tally[_LIMIT] = bound + int(gap)
        tally[_WORK] += size * size
        span(stack, 0, tree)
        copy_down(stack, 0)
        if not list_edges(stack, tree, int(gap)):
            gap /= _NARROWING
        elif not _branch_and_bound(search, budget) or (gap > ABSENT and not tally[_FOUND]):
            return False
        else:
            gap = gap * _WIDENING + 1.0
    return bool(tally[_FOUND])


@inline
def _load(
    table: Integers2D, forced: Cities2D, penalty: int, stack: Subproblems, tally: Integers
) -> bool:
    """Scale the costs up, to leave room for fine values of π. Return whether the root is sound."""
    largest = 1
    for a in range(len(table)):
        for b in range(len(table)):
            own = table[a, b] + penalty if 2 * table[a, b] < -penalty < 0 else table[a, b]
            absent = a == b or 2 * own > penalty > 0
            stack.costs[a, b] = NO_TREE if absent else own
            largest = max(largest, 0 if absent else abs(own))
    tally[_UNIT] = _LARGEST // largest
    for a in range(len(table)):
        for b in range(len(table)):
            own = stack.costs[a, b]
            stack.costs[a, b] = ABSENT if own == NO_TREE else own * tally[_UNIT]
    start_root(stack)
    for edge in range(len(forced)):
        a, b = forced[edge, 0], forced[edge, 1]
        if 2 * table[a, b] >= -penalty or not take(stack, 0, edge_of(a, b)):
            return False
    return bool(tally[_UNIT])


@inline
def _branch_and_bound(search: Search, budget: int) -> bool:
    """Search all the tours of the subproblem at depth 1. Return whether that was done in full."""
    stack, depth, possible = search.stack, 1, True
    while search.tally[_WORK] < budget and depth + 1 < len(stack.figures):
        if possible and _stays_open(search, depth):
            stack.figures[depth, BRANCH] = _choose_edge(search, depth)
            copy_down(stack, depth)
            depth += 1
            possible = take(stack, depth, stack.figures[depth, BRANCH])
        elif depth == 1:
            return True
        else:  # The other branch takes its parent's place.
            depth, possible = depth - 1, True
            for place in range(stack.figures[depth, FREE]):
                if stack.keys[depth, place] == stack.figures[depth, BRANCH]:
                    stack.keys[depth, place] = 0
    return False


@inline
def _stays_open(search: Search, depth: int) -> bool:
    """Bound a subproblem, and decide what edges the bound can. Return whether it has to branch."""
    stack, tree, tally = search.stack, search.tree, search.tally
    figures, undecided = stack.figures[depth], NO_TREE
    tally[NODES] += 1
    while settle(stack, depth, tree.excess):
        if figures[FREE] > _LEAST_PROGRESS * undecided and figures[TAKEN] < len(search.tour):
            return True
        undecided = figures[FREE]
        for key in stack.keys[depth, :undecided]:
            search.uses[ends_of(key)] = 0
        bound = _ascend(search, depth, 0.0, _NODE_ITERATIONS, 0.0)
        if bound > tally[_LIMIT]:
            break
        span(stack, depth, tree)
        if not fix_edges(stack, depth, tree, tally[_LIMIT] - bound):
            break
    return False


@helper
def _ascend(search: Search, depth: int, margin: float, iterations: int, least: float) -> int:
    """Raise the bound by subgradient steps, and return it, with its π left in place."""
    stack, tree, tally = search.stack, search.tree, search.tally
    pi, direction, best = stack.pi[depth], search.direction, -NO_TREE
    decays = _NODE_DECAYS if depth else _ROOT_DECAYS
    for turn in range(iterations):
        bound = span(stack, depth, tree)
        tally[_WORK] += stack.figures[depth, FREE] + len(pi) if depth else len(pi) ** 2 // 16
        if bound > tally[_LIMIT]:
            return bound
        if depth and not turn:
            margin = _NODE_MARGIN * (tally[_LIMIT] + tally[_UNIT] - bound)
        margin *= decays[0] if bound > best else decays[1]
        if bound > best:
            best = bound
            for node in range(len(pi)):
                search.best_pi[node] = pi[node]
        strays, squares = 0, 0.0
        for node in range(len(pi)):
            strays |= tree.excess[node]
            direction[node] = tree.excess[node] + (_MOMENTUM * direction[node] if turn else 0.0)
            squares += direction[node] * direction[node]
        if not strays:
            _keep_tour(search, depth, bound)
            return bound
        if margin < least:
            break
        for key in tree.keys[: len(pi) - stack.figures[depth, TAKEN]]:
            search.uses[ends_of(key)] += 1
        step = margin / max(squares, 1.0)
        for node in range(len(pi)):
            pi[node] = int(min(max(pi[node] + step * direction[node], -2 * _LARGEST), 2 * _LARGEST))
    for node in range(len(pi)):
        pi[node] = search.best_pi[node]
    return best


@inline
def _keep_tour(search: Search, depth: int, cost: int) -> None:
    """Keep a 1-tree that is a tour. From now on only a shorter one is of interest."""
    stack, tree = search.stack, search.tree
    taken = stack.figures[depth, TAKEN]
    for place in range(taken, len(stack.taken)):
        stack.taken[place] = tree.keys[place - taken] & 0xFFFF
    write_tour(stack.taken, tree.least, search.tour)
    search.tally[COST] = cost // search.tally[_UNIT]
    search.tally[_LIMIT] = cost - search.tally[_UNIT]
    search.tally[_FOUND] += 1


@inline
def _choose_edge(search: Search, depth: int) -> int:
    """Choose a long edge that about half of the 1-trees have had."""
    stack, chosen, highest = search.stack, 0, -1.0
    for key in stack.keys[depth, : stack.figures[depth, FREE]]:
        uses = search.uses[ends_of(key)]
        doubt = min(uses, _NODE_ITERATIONS - uses) + 0.01 * uses
        score = doubt * math.sqrt(abs(stack.costs[ends_of(key)]) + 1.0)
        if score > highest:
            chosen, highest = key, score
    return int(chosen)
