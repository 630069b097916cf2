"""Cuts as arrays, and their slack in a solution.

A cut divides the nodes into atoms, and gives each edge the coefficient of its two atoms. Those obey
the triangle inequality, so the cut holds for every tour if it holds for each tour of the atoms. Any
node may therefore move to another atom, as long as it leaves none empty.

A subtour cut has two atoms, and a right side of 2. A comb has a handle and k teeth, k odd, and says
that their boundaries weigh at least 3k + 1. A node's atom is twice the number of its tooth, or 0,
plus 1 in the handle. A domino-parity cut brings a label for each atom, and the other kinds a table
of their coefficients.

The words of a cut are its kind, its number of atoms, its right side, any labels or table, and its
intervals: an atom, a first node, and one beyond the last. Nodes are numbered along a good tour, so
there are few of them. Nodes in no interval are in atom 0.
"""

from collections.abc import Sequence
from itertools import accumulate
from typing import NamedTuple, TypeAlias

import numpy as np

from gentsp_tui.kernels.compiler.jit import helper, inline, kernel
from gentsp_tui.kernels.exact.cuts.support_graph import EPSILON, Graph
from gentsp_tui.kernels.random_numbers.splitmix import mix64
from gentsp_tui.model.arrays import Cities, Cities2D, Integers, Reals, Shorts

Cut: TypeAlias = bytes
"""A cut is held as the bytes of its words."""

KIND, ATOMS, LEAST, TABLE = range(4)
SUBTOUR, BLOSSOM, COMB, LOCAL, BRANCH, DOMINO = range(6)
"""A blossom is a comb whose teeth are single edges.

A branch holds only for the tours of one subproblem. Its coefficients may be negative.
"""

MOST_DOMINOES = 31
ODD = 1 << 2 * MOST_DOMINOES
"""A label takes four words. It has two bits for the atom's part in each domino, and this one for
its parity."""
LOW_BITS = (ODD - 1) // 3

SKETCH = 64


class Cuts(NamedTuple):
    starts: Integers
    """The first word of each cut, and one beyond the last."""
    words: Shorts


class Measures(NamedTuple):
    slacks: Reals
    sketches: Cities2D
    """A short hash of each cut's coefficients on fractional edges, which roughly keeps angles."""


def packed(cuts: Sequence[bytes]) -> Cuts:
    starts = np.fromiter(accumulate(map(len, cuts), initial=0), np.int64, len(cuts) + 1)
    return Cuts(starts >> 1, np.frombuffer(b"".join(cuts), np.int16))


def unpacked(cuts: Cuts, count: int) -> list[Cut]:
    ends = (cuts.starts[: count + 1] * 2).tolist()
    data = cuts.words[: cuts.starts[count]].tobytes()
    return [data[ends[index] : ends[index + 1]] for index in range(count)]


def kind_of(cut: Cut) -> int:
    return cut[0] | cut[1]  # The kind is the first word, in either order of bytes.


def atoms_of(cut: Cut, size: int) -> Cities:
    """Give the atom of each node."""
    atoms = np.zeros(size, np.int32)
    label(np.frombuffer(cut, np.int16), atoms, 1)
    return atoms


def cut_of(kind: int, least: int, atoms: Cities, table: Integers | None = None) -> Cut:
    firsts = np.flatnonzero(np.diff(atoms, prepend=-1))
    intervals = np.column_stack([atoms[firsts], firsts, [*firsts[1:], len(atoms)]])
    header = (
        [kind, (atoms.max() | 1) + 1, least]
        if table is None
        else [kind, len(table), least, *table.flat]
    )
    return np.append(header, intervals[intervals[:, 0] > 0]).astype(np.int16).tobytes()


def measured(graph: Graph, cuts: Cuts, sketched: bool = False) -> Measures:
    count = len(cuts.starts) - 1
    measures = Measures(np.zeros(count), np.zeros((count if sketched else 0, SKETCH), np.int32))
    measure_cuts(graph, cuts, np.zeros(graph.size[0], np.int32), measures)
    return measures


@inline
def coefficient(cut: Shorts, one: int, other: int) -> int:
    """Give the cut's coefficient for an edge between two atoms."""
    if cut[KIND] == DOMINO:
        return _dominoes_between(cut, one, other)
    if cut[KIND] >= LOCAL:
        return int(cut[TABLE + one * cut[ATOMS] + other])
    return ((one ^ other) & 1) + (one >> 1 != other >> 1) * (int(one > 1) + int(other > 1))


@inline
def _dominoes_between(cut: Shorts, one: int, other: int) -> int:
    """Count the dominoes that part two atoms, and round that up to their difference in parity."""
    difference = _label_of(cut, one) ^ _label_of(cut, other)
    count = _count_bits((difference | difference >> 1) & LOW_BITS)
    return count + (count + (difference >= ODD) & 1)


@inline
def _label_of(cut: Shorts, atom: int) -> int:
    first = TABLE + 4 * atom
    low = int(cut[first]) & 0xFFFF | (int(cut[first + 1]) & 0xFFFF) << 16
    return low | (int(cut[first + 2]) & 0xFFFF) << 32 | int(cut[first + 3]) << 48


@inline
def _count_bits(bits: int) -> int:
    """The compiler knows this loop, and puts one instruction in its place."""
    count = 0
    while bits:
        bits, count = bits & bits - 1, count + 1
    return count


@inline
def first_interval(cut: Shorts) -> int:
    if cut[KIND] == DOMINO:
        return TABLE + 4 * int(cut[ATOMS])
    return TABLE + (int(cut[ATOMS]) ** 2 if cut[KIND] >= LOCAL else 0)


@helper
def label(cut: Shorts, atoms: Cities, factor: int) -> None:
    """Write the atoms of the nodes in a cut's intervals. A `factor` of 0 erases them again."""
    for word in range(first_interval(cut), len(cut), 3):
        for node in range(cut[word + 1], cut[word + 2]):
            atoms[node] = cut[word] * factor


@kernel
def measure_cuts(graph: Graph, cuts: Cuts, atoms: Cities, measures: Measures) -> None:
    """Fill in the slacks, and the sketches if they have rows. All arrays have to start at 0."""
    for index in range(len(measures.slacks)):
        cut, weight = cuts.words[cuts.starts[index] : cuts.starts[index + 1]], 0.0
        label(cut, atoms, 1)
        for word in range(first_interval(cut), len(cut), 3):
            for node in range(cut[word + 1], cut[word + 2]):
                for arc in range(graph.starts[node], graph.starts[node + 1]):
                    head = graph.heads[arc]
                    if atoms[head] < cut[word]:
                        own = coefficient(cut, cut[word], atoms[head])
                        weight += own * graph.weights[arc]
                        if len(measures.sketches) and graph.weights[arc] < 1.0 - EPSILON:
                            bits = np.int64(mix64((node + 1) * (head + 1) * 65537 + node + head))
                            measures.sketches[index, bits & (SKETCH - 1)] += own * (bits >> 63 | 1)
        measures.slacks[index] = weight - cut[LEAST]
        label(cut, atoms, 0)


@kernel
def choose_apart(
    sketches: Cities2D, lengths: Reals, order: Integers, cosine: float, chosen: Integers
) -> int:
    """Choose each cut in `order` that is not nearly parallel to a chosen one. Return how many."""
    count = 0
    for cut in order:
        apart = count < len(chosen)
        for other in chosen[: count if apart else 0]:
            product = 0
            for place in range(sketches.shape[1]):
                product += sketches[cut, place] * sketches[other, place]
            if product > cosine * lengths[cut] * lengths[other]:
                apart = False
                break
        if apart:
            chosen[count], count = cut, count + 1
    return count
