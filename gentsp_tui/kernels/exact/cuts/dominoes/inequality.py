"""From a cycle's dominoes and arcs to a cut's atoms and their labels.

A domino's three paths are a flow. Going round any cycle of the graph, one crosses it a multiple of
three times more from the left than from the right. That count, modulo 3, gives each node its part.
"""

from typing import NamedTuple

import numpy as np

from gentsp_tui.kernels.allocation import allocated
from gentsp_tui.kernels.compiler.jit import helper, inline
from gentsp_tui.kernels.exact.cuts.dominoes.faces import Faces
from gentsp_tui.kernels.exact.cuts.inequalities import (
    ATOMS,
    DOMINO,
    KIND,
    LEAST,
    LOW_BITS,
    ODD,
    TABLE,
)
from gentsp_tui.kernels.exact.cuts.partition import Partition, clear, enlist
from gentsp_tui.kernels.exact.cuts.support_graph import Graph
from gentsp_tui.model.arrays import Cities, Integers

_MOST_ATOMS = 128


class Labels(NamedTuple):
    order: Cities
    parent: Cities
    arc: Cities
    """These three are a spanning forest: its nodes, and each one's parent and arc of the dual."""
    changes: Integers
    """For each arc of the dual, what crossing it adds to a label."""
    label: Integers
    dominoes: Integers
    """The number of dominoes so far, in an array of one."""
    atom: Cities
    atom_labels: Integers


def make_labels(size: int, arcs: int) -> Labels:
    return allocated(
        Labels,
        size,
        changes=np.zeros(arcs, np.int64),
        dominoes=np.zeros(1, np.int64),
        atom_labels=np.zeros(_MOST_ATOMS, np.int64),
    )


@helper
def span_graph(graph: Graph, faces: Faces, labels: Labels) -> None:
    for node in range(graph.size[0]):
        labels.parent[node] = -1
    front = back = 0
    for root in range(graph.size[0]):
        if labels.parent[root] < 0:
            labels.order[back], labels.parent[root], back = root, root, back + 1
        while front < back:
            node, front = labels.order[front], front + 1
            for arc in range(graph.starts[node], graph.starts[node + 1]):
                head = graph.heads[arc]
                if labels.parent[head] < 0 and faces.across[arc] >= 0:
                    labels.parent[head], labels.arc[head] = node, faces.across[arc]
                    labels.order[back], back = head, back + 1


@inline
def start_labels(graph: Graph, labels: Labels) -> None:
    labels.dominoes[0] = 0
    for arc in range(graph.starts[graph.size[0]]):
        labels.changes[arc] = 0


@inline
def switch_parity(faces: Faces, arc: int, labels: Labels) -> None:
    labels.changes[arc] ^= ODD
    labels.changes[faces.twin[arc]] ^= ODD


@inline
def add_domino(faces: Faces, arcs: Cities, labels: Labels) -> None:
    for arc in arcs:
        labels.changes[arc] |= 1 << 2 * labels.dominoes[0]
        labels.changes[faces.twin[arc]] |= 2 << 2 * labels.dominoes[0]
        switch_parity(faces, arc, labels)
    labels.dominoes[0] += 1


@helper
def set_cut(graph: Graph, labels: Labels, into: Partition) -> bool:
    """Make the cut. Return False if it has too many atoms, or a domino that lacks a part."""
    size, atoms, known, sizes = graph.size[0], 0, labels.atom_labels, into.sizes
    for node in labels.order[:size]:
        parent = labels.parent[node]
        change = 0 if parent == node else labels.changes[labels.arc[node]]
        label = labels.label[node] = 0 if parent == node else _sum(labels.label[parent], change)
        atom = 0 if change or parent == node else labels.atom[parent]
        while atom < atoms and known[atom] != label:
            atom += 1
        if atom == _MOST_ATOMS:
            return False
        if atom == atoms:
            known[atom], sizes[atom], atoms = label, 0, atoms + 1
        labels.atom[node] = atom
        sizes[atom] += 1
    largest = parts = 0
    for atom in range(atoms):
        largest, parts = atom if sizes[atom] > sizes[largest] else largest, parts | known[atom]
    # A root is in part 0 of each domino, and the other two parts each set one of its bits.
    if parts & ~ODD != (1 << 2 * labels.dominoes[0]) - 1 or labels.dominoes[0] % 2 == 0:
        return False
    known[0], known[largest] = known[largest], known[0]
    clear(into)
    for node in range(size):
        if labels.atom[node] != largest:
            enlist(into, node)
            into.atom[node] = labels.atom[node] if labels.atom[node] else largest
    into.cut[KIND], into.cut[ATOMS], into.cut[LEAST] = DOMINO, atoms, 3 * labels.dominoes[0] + 1
    for word in range(4 * atoms):
        into.cut[TABLE + word] = np.int16(known[word >> 2] >> 16 * (word & 3))
    return True


@inline
def _sum(label: int, change: int) -> int:
    """Add two labels: each domino's parts modulo 3, and the parities modulo 2."""
    if not change:
        return label
    ones, twos = label & LOW_BITS, label >> 1 & LOW_BITS
    more_ones, more_twos = change & LOW_BITS, change >> 1 & LOW_BITS
    differ = (ones | more_twos) ^ (twos | more_ones)
    parts = (twos | more_twos) ^ differ | ((ones | more_ones) ^ differ) << 1
    return parts | (label ^ change) & ODD
