"""Tightening a cut: moving single nodes to the atoms of their neighbours, to lower its slack.

As in Kernighan and Lin's partitioning, it takes the best move even if that loses, moves each node
once, and in the end goes back to the best cut that it met (Applegate et al., 2006, chapter 10).
"""

from typing import NamedTuple

import numpy as np

from gentsp_tui.kernels.allocation import allocated
from gentsp_tui.kernels.compiler.jit import helper, inline
from gentsp_tui.kernels.exact.cuts.inequalities import coefficient
from gentsp_tui.kernels.exact.cuts.partition import LISTED, Partition, enlist, may_be_empty
from gentsp_tui.kernels.exact.cuts.support_graph import EPSILON, Graph
from gentsp_tui.model.arrays import Cities, Cities2D, Flags, Reals

_PATIENCE, _MOST_MOVES, _MOST_LOSS = 16, 400, 0.7


class Moves(NamedTuple):
    best: Cities
    """For each node, the atom to go to."""
    nodes: Cities
    changes: Reals
    """The nodes with a move that is cheap enough, and what it adds to the slack."""
    place: Cities
    """Each node's index in `nodes`, plus 1; or 0 if it is not there."""
    moved: Flags
    undo: Cities2D


def make_moves(size: int) -> Moves:
    return allocated(Moves, size, undo=np.zeros((_MOST_MOVES, 2), np.int32))


@helper
def tighten(graph: Graph, partition: Partition, moves: Moves) -> None:
    """Lower the cut's slack. `is_proper` has to have counted the atoms first."""
    for node in partition.nodes[: partition.counters[LISTED]]:
        for arc in range(graph.starts[node], graph.starts[node + 1]):
            enlist(partition, graph.heads[arc])
    offers = 0
    for node in partition.nodes[: partition.counters[LISTED]]:
        offers = _offer_move(graph, partition, moves, node, 0, offers)
    count, kept, total, least = 0, 0, 0.0, 0.0
    while count < min(kept + _PATIENCE, _MOST_MOVES):
        cheapest = _cheapest(partition, moves, offers, least - total + _MOST_LOSS)
        if cheapest < 0:
            break
        node, total = moves.nodes[cheapest], total + moves.changes[cheapest]
        moves.undo[count, 0], moves.undo[count, 1] = node, partition.atom[node]
        _move(partition, node, moves.best[node])
        moves.moved[node], moves.changes[cheapest], count = True, np.inf, count + 1
        if total < least - 100 * EPSILON:
            kept, least = count, total
        for arc in range(graph.starts[node], graph.starts[node + 1]):
            enlist(partition, graph.heads[arc])
            offers = _offer_move(graph, partition, moves, graph.heads[arc], count, offers)
    for node in moves.nodes[:offers]:
        moves.place[node], moves.moved[node] = 0, False
    for index in range(count - 1, kept - 1, -1):
        _move(partition, moves.undo[index, 0], moves.undo[index, 1])


@inline
def _cheapest(partition: Partition, moves: Moves, offers: int, limit: float) -> int:
    """Find the cheapest move below `limit` that leaves no atom empty, or else return -1."""
    cheapest = -1
    for index in range(offers):
        if moves.changes[index] < limit:
            atom = partition.atom[moves.nodes[index]]
            if partition.sizes[atom] > 1 or may_be_empty(partition, atom):
                cheapest, limit = index, moves.changes[index]
    return cheapest


@helper
def _offer_move(
    graph: Graph, partition: Partition, moves: Moves, node: int, turn: int, offers: int
) -> int:
    """Offer the node's best move, and return the number of offers. Later ones win ties."""
    if moves.moved[node]:
        return offers
    atom, cut, own = partition.atom, partition.cut, partition.atom[node]
    first, last, least, tried = graph.starts[node], graph.starts[node + 1], np.inf, own
    for arc in range(first, last):
        other = atom[graph.heads[arc]]
        if other != own and other != tried:
            change, tried = -1e-3 * EPSILON * turn, other
            for each in range(first, last):
                far = atom[graph.heads[each]]
                difference = coefficient(cut, other, far) - coefficient(cut, own, far)
                change += graph.weights[each] * difference
            if change < least:
                least, moves.best[node] = change, other
    if least < _MOST_LOSS and not moves.place[node]:
        moves.nodes[offers], offers = node, offers + 1
        moves.place[node] = offers
    if moves.place[node]:
        moves.changes[moves.place[node] - 1] = least
    return offers


@inline
def _move(partition: Partition, node: int, atom: int) -> None:
    partition.sizes[partition.atom[node]] -= 1
    partition.sizes[atom] += 1
    partition.atom[node] = atom
