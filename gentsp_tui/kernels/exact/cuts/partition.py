"""One cut on a shrunk graph, while it is built and improved; and writing it down.

Every cut comes from `write_cut`, which checks that no atom is empty that the cut's proof needs.
"""

from typing import NamedTuple

import numpy as np

from gentsp_tui.kernels.allocation import allocated
from gentsp_tui.kernels.compiler.jit import helper, inline
from gentsp_tui.kernels.exact.cuts.inequalities import (
    ATOMS,
    BLOSSOM,
    COMB,
    KIND,
    LEAST,
    SUBTOUR,
    TABLE,
    Cuts,
    coefficient,
    first_interval,
)
from gentsp_tui.kernels.exact.cuts.support_graph import Graph
from gentsp_tui.kernels.random_numbers.splitmix import mix64
from gentsp_tui.model.arrays import Cities, Flags, Integers, Shorts

LISTED, FOUND = range(2)
MOST_ATOMS = 48
"""A cut with a table has at most so many atoms."""
VIOLATION = 1e-3

_REMEMBERED = 1 << 13


class Partition(NamedTuple):
    cut: Shorts
    """The cut's words, without its intervals."""
    atom: Cities
    sizes: Cities
    """The size of each atom, once `is_proper` has counted them."""
    nodes: Cities
    """A list of all the nodes outside atom 0, and perhaps of others."""
    listed: Flags
    counters: Integers
    """The numbers of nodes listed and of cuts written."""
    met: Integers
    """Hashes of what has been tried."""


def make_partition(size: int) -> Partition:
    return allocated(
        Partition,
        size,
        cut=np.zeros(TABLE + MOST_ATOMS**2, np.int16),
        sizes=np.zeros(size + MOST_ATOMS, np.int32),
        counters=np.zeros(2, np.int64),
        met=np.zeros(_REMEMBERED, np.int64),
    )


@inline
def is_new(partition: Partition, signature: int) -> bool:
    """Note a signature, and say whether it is new. One that was forgotten costs only time."""
    slot = signature & (_REMEMBERED - 1)
    new, partition.met[slot] = partition.met[slot] != signature, signature
    return bool(new)


@inline
def hashed(number: int) -> int:
    """Hash a number to 44 bits, so that sums of many hashes do not overflow."""
    return int(np.int64(mix64(number + 1) >> np.uint64(20)))


@inline
def enlist(partition: Partition, node: int) -> None:
    if not partition.listed[node]:
        partition.listed[node], partition.nodes[partition.counters[LISTED]] = True, node
        partition.counters[LISTED] += 1


@helper
def clear(partition: Partition) -> None:
    for node in partition.nodes[: partition.counters[LISTED]]:
        partition.atom[node], partition.listed[node] = 0, False
    partition.counters[LISTED] = 0


@helper
def set_handle(partition: Partition, nodes: Cities) -> None:
    """Make these nodes the handle. Until it gets teeth, that is a subtour cut."""
    clear(partition)
    for node in nodes:
        enlist(partition, node)
        partition.atom[node] = 1
    set_teeth(partition, 0)


@inline
def set_teeth(partition: Partition, teeth: int) -> None:
    cut = partition.cut
    cut[KIND], cut[ATOMS] = COMB if teeth else SUBTOUR, 2 * teeth + 2
    cut[LEAST] = 3 * teeth + 1 if teeth else 2


@helper
def load(partition: Partition, cut: Shorts, node_of: Cities) -> None:
    """Load a cut of the original graph, as nearly as the shrunk graph can hold it."""
    clear(partition)
    for word in range(first_interval(cut)):
        partition.cut[word] = cut[word]
    partition.cut[KIND] += cut[KIND] == BLOSSOM
    for word in range(first_interval(cut), len(cut), 3):
        for original in range(cut[word + 1], cut[word + 2]):
            node = node_of[original]
            enlist(partition, node)
            partition.atom[node] = max(partition.atom[node], cut[word])


@inline
def may_be_empty(partition: Partition, atom: int) -> bool:
    """Say whether an atom may be empty. A comb needs no node outside its teeth."""
    return bool(atom < 2 and partition.cut[KIND] == COMB)


@helper
def is_proper(graph: Graph, partition: Partition) -> bool:
    """Say whether the atoms have the nodes that they need, and a comb has 3, 5, … teeth."""
    sizes, atoms = partition.sizes, partition.cut[ATOMS]
    for atom in range(atoms):
        sizes[atom] = 0
    for node in partition.nodes[: partition.counters[LISTED]]:
        sizes[partition.atom[node]] += 1
    sizes[0] += graph.size[0] - partition.counters[LISTED]
    proper = partition.cut[KIND] != COMB or (atoms >= 8 and atoms % 4 == 0)
    for atom in range(atoms):
        proper &= sizes[atom] > 0 or may_be_empty(partition, atom)
    return bool(proper)


@helper
def slack_of(graph: Graph, partition: Partition) -> tuple[float, int]:
    """Give the cut's slack, and a signature that is equal for cuts that agree on the graph."""
    weight, signature, atom = 0.0, hashed(partition.cut[LEAST]), partition.atom
    for node in partition.nodes[: partition.counters[LISTED]]:
        for arc in range(graph.starts[node], graph.starts[node + 1]):
            head = graph.heads[arc]
            if atom[head] < atom[node]:
                own = coefficient(partition.cut, atom[node], atom[head])
                weight += own * graph.weights[arc]
                signature += own * hashed(min(node, head) * len(atom) + max(node, head))
    return weight - partition.cut[LEAST], signature


@helper
def write_cut(graph: Graph, partition: Partition, node_of: Cities, found: Cuts) -> None:
    """Add the cut to `found`, if it is violated and new."""
    slack, signature = slack_of(graph, partition)
    violated = slack <= -VIOLATION and is_proper(graph, partition)
    if violated and (partition.cut[KIND] == SUBTOUR or is_new(partition, signature)):
        append_cut(partition, node_of, found)


@helper
def append_cut(partition: Partition, node_of: Cities, found: Cuts) -> None:
    """Add a proper cut to `found`, if there is room. The handle becomes its smaller side."""
    cut, words, index = partition.cut, found.words, partition.counters[FOUND]
    first, size = found.starts[index], len(node_of)
    end = first + first_interval(cut)
    if index + 2 > len(found.starts) or end + 3 * size > len(words):
        return
    for word in range(first_interval(cut)):
        words[first + word] = cut[word]
    flip = int(cut[KIND] <= COMB and partition.sizes[1] > partition.sizes[0])
    previous = in_teeth = 0
    for node in range(size + 1):
        atom = partition.atom[node_of[node]] ^ flip if node < size else 0
        in_teeth += atom > 1
        if atom != previous:
            if previous:
                words[end - 1] = node
            if atom:
                words[end], words[end + 1], end = atom, node, end + 3
            previous = atom
    if cut[KIND] == COMB and in_teeth == cut[ATOMS] - 2:
        words[first + KIND] = BLOSSOM
    partition.counters[FOUND], found.starts[index + 1] = index + 1, end
