"""Tightening a comb: moving single nodes into or out of its sets, to lower its slack.

As in Kernighan and Lin's partitioning, it takes the best move even if that loses, makes each move
once, and in the end goes back to the best comb that it met (Applegate et al., 2006, chapter 10).
"""

from typing import NamedTuple

import numpy as np

from gentsp_tui.kernels.compiler.jit import helper, inline
from gentsp_tui.kernels.cuts.comb import LISTED, NO_TOOTH, Comb, enlist
from gentsp_tui.kernels.cuts.support_graph import EPSILON, Graph
from gentsp_tui.model.arrays import Cities, Cities2D, Reals

_HANDLE = -2
"""The move that changes a node's side of the handle. Any other is the tooth that it goes to."""

_PATIENCE, _MOST_MOVES, _MOST_LOSS = 24, 400, 0.7
_BARRED = 9.0


class Moves(NamedTuple):
    change: Reals
    """For each node, what its best move adds to the slack; a little less if that is recent."""
    best: Cities
    made: Cities
    """For each node: 1 once it has changed sides, plus 2 once it has changed teeth."""
    undo: Cities2D


def make_moves(size: int) -> Moves:
    best, made = np.zeros((2, size), np.int32)
    return Moves(np.zeros(size), best, made, np.zeros((_MOST_MOVES, 2), np.int32))


@helper
def tighten(graph: Graph, comb: Comb, moves: Moves) -> None:
    """`is_proper` has to have counted the halves."""
    for index in range(comb.counters[LISTED]):
        node = comb.nodes[index]
        for arc in range(graph.starts[node], graph.starts[node + 1]):
            enlist(comb, graph.heads[arc])
    for index in range(comb.counters[LISTED]):
        _find_move(graph, comb, moves, comb.nodes[index], 0)
    count, kept, total, least = 0, 0, 0.0, 0.0
    while count < min(kept + _PATIENCE, _MOST_MOVES):
        node = _cheapest(comb, moves)
        if node < 0 or total + moves.change[node] > least + _MOST_LOSS:
            break
        move = moves.best[node]
        total += moves.change[node]
        moves.undo[count, 0], moves.undo[count, 1] = node, _make(comb, node, move)
        moves.made[node] |= 1 if move == _HANDLE else 2
        count += 1
        if total < least - 100 * EPSILON:
            kept, least = count, total
        _find_move(graph, comb, moves, node, count)
        for arc in range(graph.starts[node], graph.starts[node + 1]):
            enlist(comb, graph.heads[arc])
            _find_move(graph, comb, moves, graph.heads[arc], count)
    for index in range(count - 1, -1, -1):
        moves.made[moves.undo[index, 0]] = 0
        if index >= kept:
            _make(comb, moves.undo[index, 0], moves.undo[index, 1])


@inline
def _cheapest(comb: Comb, moves: Moves) -> int:
    """Of the nodes that are not the last of their half of a tooth."""
    cheapest, least = -1, _BARRED - 1.0
    for index in range(comb.counters[LISTED]):
        node = comb.nodes[index]
        if moves.change[node] < least:
            tooth = comb.tooth[node]
            if tooth == NO_TOOTH or comb.halves[tooth, int(comb.in_handle[node])] > 1:
                cheapest, least = node, moves.change[node]
    return cheapest


@helper
def _find_move(graph: Graph, comb: Comb, moves: Moves, node: int, turn: int) -> None:
    own, first, last = comb.tooth[node], graph.starts[node], graph.starts[node + 1]
    total = same_side = own_tooth = nearest = 0.0
    other = NO_TOOTH
    for arc in range(first, last):
        head, weight = graph.heads[arc], graph.weights[arc]
        total += weight
        same_side += weight * (comb.in_handle[head] == comb.in_handle[node])
        own_tooth += weight * (comb.tooth[head] == own)
        if comb.tooth[head] != own and comb.tooth[head] != NO_TOOTH:
            tie = 0.0
            for each in range(first, last):
                tie += graph.weights[each] * (comb.tooth[graph.heads[each]] == comb.tooth[head])
            if tie > nearest:
                other, nearest = comb.tooth[head], tie
    by_handle = _BARRED if moves.made[node] & 1 else 2.0 * same_side - total
    if own != NO_TOOTH and 2.0 * nearest <= total:
        other = NO_TOOTH
    by_tooth = 0.0 if own == NO_TOOTH else 2.0 * own_tooth - total
    by_tooth += 0.0 if other == NO_TOOTH else total - 2.0 * nearest
    if other == own or moves.made[node] & 2:
        by_tooth = _BARRED
    moves.best[node] = other if by_tooth <= by_handle else _HANDLE
    moves.change[node] = min(by_tooth, by_handle) - 1e-3 * EPSILON * turn


@helper
def _make(comb: Comb, node: int, move: int) -> int:
    """Returns the move that undoes it."""
    old = comb.tooth[node]
    if old != NO_TOOTH:
        comb.halves[old, int(comb.in_handle[node])] -= 1
    if move == _HANDLE:
        comb.in_handle[node] = not comb.in_handle[node]
    else:
        comb.tooth[node] = move
    if comb.tooth[node] != NO_TOOTH:
        comb.halves[comb.tooth[node], int(comb.in_handle[node])] += 1
    return _HANDLE if move == _HANDLE else int(old)
