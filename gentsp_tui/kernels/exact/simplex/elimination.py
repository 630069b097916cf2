"""Gaussian elimination of a sparse matrix, with Markowitz's pivots (Suhl and Suhl, 1990)."""

from typing import NamedTuple

import numpy as np

from gentsp_tui.kernels.allocation import allocated
from gentsp_tui.kernels.compiler.jit import helper, inline
from gentsp_tui.kernels.exact.simplex.sparse import TINY, Sparse
from gentsp_tui.model.arrays import Cities, Integers, Reals

_THRESHOLD, _SMALLEST_PIVOT = 0.1, 1e-9
"""A pivot is at least `_THRESHOLD` times the largest entry in its column."""
_LINES_SEARCHED = 4
_NO_MERIT = 1 << 62


class Lines(NamedTuple):
    """The rows or the columns of the active submatrix. A line that outgrows its room is moved."""

    start: Cities
    length: Cities
    room: Cities
    indexes: Cities
    values: Reals
    """The entries' values. Only the columns keep these up to date."""
    end: Integers
    """How much room has been asked for, in an array of one. It may be more than there is."""
    following: Cities
    preceding: Cities
    """The lines of each length form a circular list. The lists' heads are stored after the
    lines."""


class Active(NamedTuple):
    rows: Lines
    columns: Lines
    multiplier: Reals
    """Each row's multiplier in the pivot's column, or 0."""
    last_met: Cities
    """For each row, the entry of U in whose column it was last met."""


def make_active(size: int, entries: int) -> Active:
    def lines() -> Lines:
        return allocated(
            Lines,
            size,
            np.empty,
            indexes=np.empty(entries, np.int32),
            values=np.empty(entries),
            end=np.zeros(1, np.int64),
            following=np.empty(2 * size + 1, np.int32),
            preceding=np.empty(2 * size + 1, np.int32),
        )

    return allocated(Active, size, rows=lines(), columns=lines())


@helper
def load(active: Active, matrix: Sparse, chosen: Cities) -> None:
    """Make the chosen columns of the matrix the active submatrix."""
    rows, columns, size = active.rows, active.columns, len(active.multiplier)
    for line in range(size):
        rows.room[line], active.last_met[line] = 0, -1
    for line in range(size):
        first, stop = matrix.starts[chosen[line]], matrix.starts[chosen[line] + 1]
        columns.room[line] = stop - first
        for entry in range(first, stop):
            rows.room[matrix.indexes[entry]] += 1
    _lay_out(rows)
    _lay_out(columns)
    for line in range(size):
        for entry in range(matrix.starts[chosen[line]], matrix.starts[chosen[line] + 1]):
            _add_entry(active, matrix.indexes[entry], line, matrix.values[entry])
    for line in range(size):
        _relist(rows, line)
        _relist(columns, line)


@inline
def has_room(active: Active) -> bool:
    return bool(max(active.rows.end[0], active.columns.end[0]) <= len(active.rows.values))


@helper
def find_pivot(active: Active) -> tuple[int, int]:
    """Find a row and a column that make little fill-in, or -1 if the submatrix is singular."""
    rows, columns, size = active.rows, active.columns, len(active.multiplier)
    least, best_row, best_column, searched = _NO_MERIT, -1, -1, 0
    for count in range(1, size + 1):
        for side in range(2):
            lines = rows if side else columns
            line = lines.following[size + count]
            while line < size:
                for entry in range(lines.start[line], lines.start[line] + count):
                    row, column = (
                        (line, lines.indexes[entry]) if side else (lines.indexes[entry], line)
                    )
                    merit = (rows.length[row] - 1) * (columns.length[column] - 1)
                    if merit < least and _is_stable(columns, row, column):
                        least, best_row, best_column = merit, row, column
                searched += least < _NO_MERIT
                if least <= (count - 1) ** 2 or searched >= _LINES_SEARCHED:
                    return best_row, best_column
                line = lines.following[line]
    return best_row, best_column


@helper
def eliminate(
    active: Active, row: int, column: int, step: int, lower: Sparse, upper: Sparse
) -> float:
    """Write that step's column of L and row of U, and return the pivot."""
    rows, columns = active.rows, active.columns
    pivot = _take(columns, column, row)
    _take(rows, row, column)
    _unlist(rows, row)
    _unlist(columns, column)
    first = stop = lower.starts[step]
    for entry in range(columns.start[column], columns.start[column] + columns.length[column]):
        other = lower.indexes[stop] = columns.indexes[entry]
        active.multiplier[other] = lower.values[stop] = columns.values[entry] / pivot
        _take(rows, other, column)
        stop += 1
    lower.starts[step + 1], end = stop, upper.starts[step]
    for entry in range(rows.start[row], rows.start[row] + rows.length[row]):
        other = upper.indexes[end] = rows.indexes[entry]
        upper.values[end] = _take(columns, other, row)
        if first < stop:
            _subtract(active, other, upper.values[end], lower.indexes[first:stop], end)
        _relist(columns, other)
        end += 1
    upper.starts[step + 1] = end
    for other in lower.indexes[first:stop]:
        active.multiplier[other] = 0.0
        _relist(rows, other)
    return pivot


@inline
def _subtract(active: Active, column: int, factor: float, rows: Cities, stamp: int) -> None:
    """Subtract `factor` times the multipliers, which lie in `rows`, from a column."""
    columns = active.columns
    last = columns.start[column] + columns.length[column] - 1
    for entry in range(last, columns.start[column] - 1, -1):
        row = columns.indexes[entry]
        active.last_met[row] = stamp
        columns.values[entry] -= factor * active.multiplier[row]
        if abs(columns.values[entry]) < TINY:
            _take(columns, column, row)
            _take(active.rows, row, column)
    for row in rows:
        if active.last_met[row] != stamp and abs(factor * active.multiplier[row]) >= TINY:
            _add_entry(active, row, column, -factor * active.multiplier[row])


@inline
def _is_stable(columns: Lines, row: int, column: int) -> bool:
    largest = own = 0.0
    for entry in range(columns.start[column], columns.start[column] + columns.length[column]):
        largest = max(largest, abs(columns.values[entry]))
        own = abs(columns.values[entry]) if columns.indexes[entry] == row else own
    return own >= max(_THRESHOLD * largest, _SMALLEST_PIVOT)


@helper
def _lay_out(lines: Lines) -> None:
    end = 0
    for line in range(len(lines.start)):
        lines.room[line] += 2
        lines.start[line], lines.length[line], end = end, 0, end + lines.room[line]
    lines.end[0] = end
    for line in range(len(lines.following)):
        lines.following[line] = lines.preceding[line] = line


@inline
def _add_entry(active: Active, row: int, column: int, value: float) -> None:
    """Add an entry if there is room for it. If not, `has_room` says so afterwards."""
    rows, columns = active.rows, active.columns
    fits = rows.length[row] < rows.room[row] or _grow(rows, row)
    if fits and (columns.length[column] < columns.room[column] or _grow(columns, column)):
        rows.indexes[rows.start[row] + rows.length[row]] = column
        entry = columns.start[column] + columns.length[column]
        columns.indexes[entry], columns.values[entry] = row, value
        rows.length[row] += 1
        columns.length[column] += 1


@helper
def _grow(lines: Lines, line: int) -> bool:
    old, new = lines.start[line], lines.end[0]
    lines.end[0] += 2 * lines.room[line]
    if lines.end[0] > len(lines.values):
        return False
    for offset in range(lines.length[line]):
        lines.indexes[new + offset] = lines.indexes[old + offset]
        lines.values[new + offset] = lines.values[old + offset]
    lines.start[line], lines.room[line] = new, 2 * lines.room[line]
    return True


@helper
def _take(lines: Lines, line: int, index: int) -> float:
    """Remove an entry, and return its value."""
    entry = lines.start[line]
    while lines.indexes[entry] != index:
        entry += 1
    lines.length[line] -= 1
    value, last = lines.values[entry], lines.start[line] + lines.length[line]
    lines.indexes[entry], lines.values[entry] = lines.indexes[last], lines.values[last]
    return float(value)


@inline
def _unlist(lines: Lines, line: int) -> None:
    before, after = lines.preceding[line], lines.following[line]
    lines.following[before], lines.preceding[after] = after, before


@helper
def _relist(lines: Lines, line: int) -> None:
    _unlist(lines, line)
    head = len(lines.start) + lines.length[line]
    after = lines.following[line] = lines.following[head]
    lines.preceding[line], lines.following[head], lines.preceding[after] = head, line, line
