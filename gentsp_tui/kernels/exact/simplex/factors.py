"""A basis as L times U: solving with it, and changing a column (Forrest and Tomlin, 1972).

Vectors are indexed by place, which is the order of the pivots. A new column takes a new place at
the end. The old place is dead from then on: its inverse pivot is 0, so no entry has to be removed.
"""

from typing import NamedTuple

import numpy as np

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
    fill,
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
    """By columns."""
    upper_rows: Sparse
    """As they were before any update."""
    upper: Sparse
    """By columns, with those of the updates."""
    etas: Sparse
    """For each update, the combination of rows that makes the row of its place."""
    inverse_pivots: Reals
    replaced: Cities
    """For each update, the place that died."""
    place_of_row: Cities
    place_of_column: Cities
    places: Integers
    """One number."""


def make_factors(size: int, entries: int) -> Factors:
    """With room for so many entries in each part: at least the basis's and three for each row."""
    most, place_of_row, place_of_column = size + MOST_UPDATES, *np.empty((2, size), np.int32)
    lower, upper_rows, upper, etas = (make_sparse(most, entries + 2 * most) for _ in range(4))
    return Factors(
        make_active(size, entries),
        lower,
        upper_rows,
        upper,
        etas,
        np.empty(most),
        np.empty(MOST_UPDATES, np.int32),
        place_of_row,
        place_of_column,
        np.zeros(1, np.int64),
    )


@helper
def factorise(factors: Factors, matrix: Sparse, chosen: Cities) -> int:
    """Returns the rank of those columns, or `NO_ROOM`. What found no pivot has the place -1."""
    active, lower, upper, size = factors.active, factors.lower, factors.upper_rows, len(chosen)
    load(active, matrix, chosen)
    for line in range(size):
        factors.place_of_row[line] = factors.place_of_column[line] = -1
    for place in range(size):
        if not has_room(active) or max(lower.starts[place], upper.starts[place]) + size > len(
            lower.values
        ):
            return NO_ROOM
        row, column = find_pivot(active)
        if row < 0:
            return place
        factors.place_of_row[row] = factors.place_of_column[column] = place
        factors.inverse_pivots[place] = 1.0 / eliminate(active, row, column, place, lower, upper)
    for entry in range(lower.starts[size]):
        lower.indexes[entry] = factors.place_of_row[lower.indexes[entry]]
    for entry in range(upper.starts[size]):
        upper.indexes[entry] = factors.place_of_column[upper.indexes[entry]]
    transpose(upper, size, factors.upper, size)
    factors.places[0] = size
    return size


@inline
def is_worn(factors: Factors) -> bool:
    """Whether the updates have made it slow, or another might not fit."""
    size, places, upper = len(factors.place_of_row), factors.places[0], factors.upper
    etas, fresh = (
        factors.etas.starts[places - size],
        upper.starts[size] + factors.lower.starts[size],
    )
    full = places == size + MOST_UPDATES or max(upper.starts[places], etas) + places >= len(
        upper.values
    )
    return bool(full or upper.starts[places] - upper.starts[size] + etas > 2 * fresh + 4 * size)


@helper
def solve_lower(factors: Factors, vector: Reals) -> None:
    """The first half of solving B x = vector. It comes with each row's entry at the row's place."""
    size, lower = len(factors.place_of_row), factors.lower
    for place in range(size):
        if lower.starts[place] < lower.starts[place + 1] and abs(vector[place]) > TINY:
            add_line(lower, place, -vector[place], vector)
    for update in range(factors.places[0] - size):
        vector[size + update] = dot(factors.etas, update, vector)
        vector[factors.replaced[update]] = 0.0


@helper
def solve_upper(factors: Factors, vector: Reals) -> None:
    """The second half."""
    for place in range(factors.places[0] - 1, -1, -1):
        value = vector[place] = vector[place] * factors.inverse_pivots[place]
        if abs(value) > TINY:
            add_line(factors.upper, place, -value, vector)


@helper
def solve_transposed(factors: Factors, vector: Reals, first: int) -> None:
    """Solve y B = vector, which is 0 before `first`. Half way, it notes an eta for `update`."""
    size, places, lower = len(factors.place_of_row), factors.places[0], factors.lower
    for place in range(first, size):
        value = vector[place] = vector[place] * factors.inverse_pivots[place]
        if abs(value) > TINY:
            add_line(factors.upper_rows, place, -value, vector)
    for place in range(max(first, size), places):
        vector[place] -= dot(factors.upper, place, vector)
        vector[place] *= factors.inverse_pivots[place]
    set_line(factors.etas, places - size, vector, first, places)
    for place in range(places - 1, size - 1, -1):
        if abs(vector[place]) > TINY:
            add_line(factors.etas, place - size, vector[place], vector)
    for place in range(size - 1, -1, -1):
        if lower.starts[place] < lower.starts[place + 1]:
            vector[place] -= dot(lower, place, vector)


@helper
def inverse_row(factors: Factors, place: int, vector: Reals) -> float:
    """Of the basis, by the places of the rows. Returns its squared length."""
    fill(vector, factors.places[0])
    vector[place], square = 1.0, 0.0
    solve_transposed(factors, vector, place)
    for index in range(len(factors.place_of_row)):
        square += vector[index] * vector[index]
    return square


@helper
def solve_for_column(factors: Factors, matrix: Sparse, column: int, vector: Reals) -> None:
    """Half way, it notes the column's spike for `update`."""
    places = factors.places[0]
    fill(vector, places)
    for entry in range(matrix.starts[column], matrix.starts[column + 1]):
        vector[factors.place_of_row[matrix.indexes[entry]]] = matrix.values[entry]
    solve_lower(factors, vector)
    set_line(factors.upper, places, vector, 0, places)
    solve_upper(factors, vector)


@inline
def update(factors: Factors, place: int, pivot: float) -> None:
    """Replace the column of the last `inverse_row` by that of the last `solve_for_column`."""
    new, etas = factors.places[0], factors.etas
    number, scale = new - len(factors.place_of_row), 1.0 / factors.inverse_pivots[place]
    for entry in range(etas.starts[number], etas.starts[number + 1]):
        etas.values[entry] *= scale
    factors.inverse_pivots[new], factors.inverse_pivots[place] = 1.0 / (pivot * scale), 0.0
    factors.replaced[number], factors.places[0] = place, new + 1
