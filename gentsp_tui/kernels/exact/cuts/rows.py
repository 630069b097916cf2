"""Cuts as sparse rows of the LP.

The edges at a node add up to 2, so any multiple of them may be taken from a row, and twice that
from its right side. With well chosen multiples, most of a row's coefficients vanish.
"""

from typing import NamedTuple

from gentsp_tui.kernels.compiler.jit import helper, inline, kernel
from gentsp_tui.kernels.exact.cuts.inequalities import Cuts, coefficient, first_interval, label
from gentsp_tui.kernels.exact.cuts.support_graph import Graph
from gentsp_tui.kernels.exact.simplex.sparse import Sparse
from gentsp_tui.model.arrays import Cities, Flags, Integers, Shorts

_PASSES = 3
_LARGEST_MULTIPLE = 1000


class Multiples(NamedTuple):
    starts: Integers
    """The first entry of each cut, and one beyond the last."""
    nodes: Cities
    values: Cities


class Row(NamedTuple):
    """The row that is being worked on. Between two rows, all these arrays hold zeros."""

    atoms: Cities
    multiples: Cities
    listed: Flags
    nodes: Cities
    """The listed nodes. Each entry of the row is a column that ends at one of them."""
    left: Cities
    """At one node, what each column's coefficient would be without the node's own multiple."""


@kernel
def choose_multiples(columns: Graph, cuts: Cuts, row: Row, chosen: Multiples) -> bool:
    """Choose each cut's multiples, and return whether there was room for them.

    It starts from the sparser of two forms: one counts the edges that leave the atoms, and the
    other those that stay inside. Then each node takes the multiple that cancels most of its
    entries.
    """
    end = 0
    for index in range(len(cuts.starts) - 1):
        cut = cuts.words[cuts.starts[index] : cuts.starts[index + 1]]
        count = _open(cut, row)
        across = _count_entries(columns, cut, row, count)
        for node in row.nodes[:count]:
            row.multiples[node] = coefficient(cut, 0, row.atoms[node])
        if across < _count_entries(columns, cut, row, count):
            for node in row.nodes[:count]:
                row.multiples[node] = 0
        count = _improve(columns, cut, row, count)
        if end + count > len(chosen.nodes):
            return False
        for node in row.nodes[:count]:
            chosen.nodes[end], chosen.values[end] = node, row.multiples[node]
            end += row.multiples[node] != 0
        chosen.starts[index + 1] = end
        _close(row, count)
    return True


@kernel
def fill_rows(columns: Graph, cuts: Cuts, chosen: Multiples, row: Row, rows: Sparse) -> bool:
    """Write the cuts' rows, and return whether there was room.

    In the graph `columns`, each edge's weight is the number of its column in the LP.
    """
    end = 0
    for index in range(len(cuts.starts) - 1):
        if end + len(columns.heads) // 2 > len(rows.indexes):
            return False
        cut = cuts.words[cuts.starts[index] : cuts.starts[index + 1]]
        count = _open(cut, row)
        for entry in range(chosen.starts[index], chosen.starts[index + 1]):
            row.multiples[chosen.nodes[entry]] = chosen.values[entry]
            count = _enlist(row, chosen.nodes[entry], count)
        for node in row.nodes[:count]:
            for arc in range(columns.starts[node], columns.starts[node + 1]):
                value = _entry(cut, row, node, columns.heads[arc])
                if value:
                    rows.indexes[end], rows.values[end] = int(columns.weights[arc]), value
                    end += 1
        rows.starts[index + 1] = end
        _close(row, count)
    return True


@inline
def _enlist(row: Row, node: int, count: int) -> int:
    if row.listed[node]:
        return count
    row.listed[node], row.nodes[count] = True, node
    return count + 1


@helper
def _open(cut: Shorts, row: Row) -> int:
    """Label and list the nodes of a cut's intervals, and return how many there are."""
    label(cut, row.atoms, 1)
    count = 0
    for word in range(first_interval(cut), len(cut), 3):
        for node in range(cut[word + 1], cut[word + 2]):
            count = _enlist(row, node, count)
    return count


@helper
def _close(row: Row, count: int) -> None:
    for node in row.nodes[:count]:
        row.atoms[node], row.multiples[node], row.listed[node] = 0, 0, False


@inline
def _entry(cut: Shorts, row: Row, node: int, head: int) -> int:
    """Give the row's entry for an edge, or 0 if the edge is counted from its other end."""
    own = coefficient(cut, row.atoms[node], row.atoms[head])
    own -= row.multiples[node] + row.multiples[head]
    return 0 if row.listed[head] and head < node else own


@helper
def _count_entries(columns: Graph, cut: Shorts, row: Row, count: int) -> int:
    entries = 0
    for node in row.nodes[:count]:
        for arc in range(columns.starts[node], columns.starts[node + 1]):
            entries += _entry(cut, row, node, columns.heads[arc]) != 0
    return entries


@helper
def _improve(columns: Graph, cut: Shorts, row: Row, count: int) -> int:
    """Improve the multiples, listing each node that has an entry. Return the list's length."""
    for _ in range(_PASSES):
        place, changed = 0, False
        while place < count:
            node, place, degree, zeros = row.nodes[place], place + 1, 0, 0
            for arc in range(columns.starts[node], columns.starts[node + 1]):
                head = columns.heads[arc]
                left = coefficient(cut, row.atoms[node], row.atoms[head]) - row.multiples[head]
                row.left[degree] = left
                degree, zeros = degree + 1, zeros + (left == row.multiples[node])
                if row.atoms[node] and left != row.multiples[node]:
                    count = _enlist(row, head, count)
            for candidate in row.left[: degree if 2 * zeros < degree else 0]:
                same = 0
                for other in row.left[:degree]:
                    same += other == candidate
                if same > zeros and abs(candidate) <= _LARGEST_MULTIPLE:
                    zeros, row.multiples[node], changed = same, candidate, True
        if not changed:
            break
    return count
