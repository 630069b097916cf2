"""A basis as L times U: solving with it, and changing a column (Forrest and Tomlin, 1972).

Vectors are indexed by basis position, which is the order of the pivots. An entering column takes a
new position at the end. The leaving column's position is unused from then on: its inverse pivot is
0, so none of its entries has to be removed.
"""

from typing import NamedTuple

import numpy as np

from gentsp_tui.kernels.allocation import allocated
from gentsp_tui.kernels.compiler.jit import helper, inline
from gentsp_tui.kernels.exact.simplex.elimination import (
    Active,
    eliminate,
    find_pivot,
    has_room,
    load,
    make_active,
)
from gentsp_tui.kernels.exact.simplex.sparse import (
    TINY,
    Sparse,
    add_line,
    dot,
    fill_with_zeros,
    make_sparse,
    set_line,
    transpose,
)
from gentsp_tui.model.arrays import Cities, Integers, Reals

MOST_UPDATES = 100
NO_ROOM = -1


class Factors(NamedTuple):
    active: Active
    lower: Sparse
    """L, by columns."""
    upper_rows: Sparse
    """U by rows, as it was before any update."""
    upper: Sparse
    """U by columns, including those that updates have added."""
    etas: Sparse
    """For each update, the combination of rows that makes the row of its new position."""
    inverse_pivots: Reals
    replaced: Cities
    """For each update, the position that it left unused."""
    position_of_row: Cities
    position_of_column: Cities
    positions: Integers
    """The number of positions, used or not, in an array of one."""


def make_factors(size: int, entries: int) -> Factors:
    """Make factors for so many entries each: at least the basis's, and three for each row."""
    most = size + MOST_UPDATES
    matrices = ("lower", "upper_rows", "upper", "etas")
    return allocated(
        Factors,
        size,
        np.empty,
        active=make_active(size, entries),
        **{name: make_sparse(most, entries + 2 * most) for name in matrices},
        inverse_pivots=np.empty(most),
        replaced=np.empty(MOST_UPDATES, np.int32),
        positions=np.zeros(1, np.int64),
    )


@helper
def factorise(factors: Factors, matrix: Sparse, chosen: Cities) -> int:
    """Factorise the chosen columns, and return their rank or `NO_ROOM`.

    A row or a column without a pivot gets the position -1.
    """
    active, lower, upper, size = factors.active, factors.lower, factors.upper_rows, len(chosen)
    load(active, matrix, chosen)
    for line in range(size):
        factors.position_of_row[line] = factors.position_of_column[line] = -1
    for position in range(size):
        if not has_room(active) or max(lower.starts[position], upper.starts[position]) + size > len(
            lower.values
        ):
            return NO_ROOM
        row, column = find_pivot(active)
        if row < 0:
            return position
        factors.position_of_row[row] = factors.position_of_column[column] = position
        factors.inverse_pivots[position] = 1.0 / eliminate(
            active, row, column, position, lower, upper
        )
    for entry in range(lower.starts[size]):
        lower.indexes[entry] = factors.position_of_row[lower.indexes[entry]]
    for entry in range(upper.starts[size]):
        upper.indexes[entry] = factors.position_of_column[upper.indexes[entry]]
    transpose(upper, size, factors.upper, size)
    factors.positions[0] = size
    return size


@inline
def needs_refactoring(factors: Factors) -> bool:
    """Say whether the updates have made the factors slow, or another update might not fit."""
    size, positions, upper = len(factors.position_of_row), factors.positions[0], factors.upper
    etas = factors.etas.starts[positions - size]
    fresh = upper.starts[size] + factors.lower.starts[size]
    full = positions == size + MOST_UPDATES or max(
        upper.starts[positions], etas
    ) + positions >= len(upper.values)
    return bool(full or upper.starts[positions] - upper.starts[size] + etas > 2 * fresh + 4 * size)


@helper
def solve_lower(factors: Factors, one: Reals, other: Reals) -> None:
    """Do the first half of FTRAN, which solves B x = vector. Each row is at its position.

    A pivot needs that for two vectors, and they share one pass over the factors.
    """
    size, lower, etas = len(factors.position_of_row), factors.lower, factors.etas
    for position in range(size):
        if lower.starts[position] < lower.starts[position + 1]:
            _eliminate(lower, position, one, other)
    for update in range(factors.positions[0] - size):
        first = second = 0.0
        for entry in range(etas.starts[update], etas.starts[update + 1]):
            first += etas.values[entry] * one[etas.indexes[entry]]
            second += etas.values[entry] * other[etas.indexes[entry]]
        one[size + update], other[size + update] = first, second
        one[factors.replaced[update]] = other[factors.replaced[update]] = 0.0


@helper
def solve_upper(factors: Factors, one: Reals, other: Reals) -> None:
    """Do the second half of FTRAN, after `solve_lower`."""
    for position in range(factors.positions[0] - 1, -1, -1):
        one[position] *= factors.inverse_pivots[position]
        other[position] *= factors.inverse_pivots[position]
        _eliminate(factors.upper, position, one, other)


@inline
def _eliminate(matrix: Sparse, position: int, one: Reals, other: Reals) -> None:
    first, second = one[position], other[position]
    if abs(first) + abs(second) > TINY:
        for entry in range(matrix.starts[position], matrix.starts[position + 1]):
            index, value = matrix.indexes[entry], matrix.values[entry]
            one[index] -= first * value
            other[index] -= second * value


@helper
def solve_transposed(factors: Factors, vector: Reals, first: int) -> None:
    """Solve y B = vector (BTRAN), which is 0 before `first`, and note an eta for `update`."""
    size, positions, lower = len(factors.position_of_row), factors.positions[0], factors.lower
    for position in range(first, size):
        value = vector[position] = vector[position] * factors.inverse_pivots[position]
        if abs(value) > TINY:
            add_line(factors.upper_rows, position, -value, vector)
    for position in range(max(first, size), positions):
        vector[position] -= dot(factors.upper, position, vector)
        vector[position] *= factors.inverse_pivots[position]
    set_line(factors.etas, positions - size, vector, first, positions)
    for position in range(positions - 1, size - 1, -1):
        if abs(vector[position]) > TINY:
            add_line(factors.etas, position - size, vector[position], vector)
    for position in range(size - 1, -1, -1):
        if lower.starts[position] < lower.starts[position + 1]:
            vector[position] -= dot(lower, position, vector)


@helper
def inverse_row(factors: Factors, position: int, vector: Reals) -> float:
    """Compute a row of the basis's inverse, and return its squared length."""
    fill_with_zeros(vector, factors.positions[0])
    vector[position], square = 1.0, 0.0
    solve_transposed(factors, vector, position)
    for index in range(len(factors.position_of_row)):
        square += vector[index] * vector[index]
    return square


@helper
def solve_for_column(
    factors: Factors, matrix: Sparse, column: int, vector: Reals, other: Reals
) -> None:
    """Do FTRAN for a column of the matrix and one other vector, and note the spike for `update`."""
    positions = factors.positions[0]
    fill_with_zeros(vector, positions)
    for entry in range(matrix.starts[column], matrix.starts[column + 1]):
        vector[factors.position_of_row[matrix.indexes[entry]]] = matrix.values[entry]
    solve_lower(factors, vector, other)
    set_line(factors.upper, positions, vector, 0, positions)
    solve_upper(factors, vector, other)


@inline
def update(factors: Factors, position: int, pivot: float) -> None:
    """Replace the column of the last `inverse_row` by that of the last `solve_for_column`."""
    new, etas = factors.positions[0], factors.etas
    number, scale = new - len(factors.position_of_row), 1.0 / factors.inverse_pivots[position]
    for entry in range(etas.starts[number], etas.starts[number + 1]):
        etas.values[entry] *= scale
    factors.inverse_pivots[new], factors.inverse_pivots[position] = 1.0 / (pivot * scale), 0.0
    factors.replaced[number], factors.positions[0] = position, new + 1
