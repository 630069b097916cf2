"""An LP, a basis of it, and the solution that the basis stands for.

The LP is to minimise costs · x, with A x equal to the right sides and each variable between finite
bounds. So every basis is dual feasible once each other variable is at the proper bound. The last
variables are the rows' own: each has the single entry -1.
"""

from typing import NamedTuple

import numpy as np

from gentsp_tui.kernels.compiler.jit import helper, inline
from gentsp_tui.kernels.exact.simplex.factors import (
    MOST_UPDATES,
    NO_ROOM,
    Factors,
    factorise,
    inverse_row,
    make_factors,
    solve_lower,
    solve_transposed,
    solve_upper,
)
from gentsp_tui.kernels.exact.simplex.sparse import Sparse, add_line, dot, make_sparse
from gentsp_tui.model.arrays import Bytes, Cities, Reals

AT_LOWER, BASIC, AT_UPPER = 1, 0, -1
"""The way in which a variable can move."""

_WRONG_SIGN = 1e-7
"""A reduced cost that is less wrong is mended by shifting the cost, and not by another bound."""


class Program(NamedTuple):
    rows: Sparse
    right_sides: Reals
    costs: Reals
    lower: Reals
    upper: Reals


class Basis(NamedTuple):
    """By variable."""

    status: Bytes
    weights: Reals
    """Of a basic one, the squared length of its row of the inverse; or 0 if that is not known."""


class Tableau(NamedTuple):
    """All that follows from a program and a basis."""

    columns: Sparse
    factors: Factors
    duals: Reals
    left: Reals
    """By row: what the basic variables have to make up."""
    chosen: Cities
    """The basic variables, in their own order."""
    costs: Reals
    """By variable, as are the next three. These are perturbed and shifted."""
    reduced: Reals
    x: Reals
    """Of those outside the basis."""
    freedom: Reals
    """The status; or 0, if the bounds are equal."""
    basic: Cities
    """By place, as are the rest."""
    values: Reals
    lower: Reals
    upper: Reals
    weights: Reals


def make_tableau(program: Program, room: int) -> Tableau:
    size, count, entries = len(program.right_sides), len(program.costs), len(program.rows.values)
    costs, reduced, x, freedom = np.zeros((4, count))
    values, lower, upper, weights = np.zeros((4, size + MOST_UPDATES))
    return Tableau(
        make_sparse(count, entries),
        make_factors(size, room * (entries + 3 * size)),
        np.zeros(size),
        np.zeros(size),
        np.zeros(size + 1, np.int32),
        costs,
        reduced,
        x,
        freedom,
        np.zeros(size + MOST_UPDATES, np.int32),
        values,
        lower,
        upper,
        weights,
    )


@helper
def refactorise(program: Program, basis: Basis, tableau: Tableau) -> bool:
    """Returns whether there was room. A singular basis is filled up with rows' own variables."""
    factors, size, rank = tableau.factors, len(program.right_sides), 0
    chosen = tableau.chosen
    while rank < size:
        count = 0
        for variable in range(len(basis.status)):
            chosen[count] = variable
            count += basis.status[variable] == BASIC
        rank = factorise(factors, tableau.columns, chosen[:size])
        if rank == NO_ROOM:
            return False
        for line in range(size):
            if factors.place_of_column[line] < 0:
                basis.status[chosen[line]] = AT_LOWER
        for line in range(size):
            if factors.place_of_row[line] < 0:
                basis.status[len(basis.status) - size + line] = BASIC
    for line in range(size):
        place = factors.place_of_column[line]
        seat(program, tableau, chosen[line], place)
        weight = basis.weights[chosen[line]]
        tableau.weights[place] = weight if weight else inverse_row(factors, place, tableau.values)
    return True


@inline
def seat(program: Program, tableau: Tableau, variable: int, place: int) -> None:
    tableau.basic[place], tableau.freedom[variable], tableau.x[variable] = variable, 0.0, 0.0
    tableau.lower[place], tableau.upper[place] = program.lower[variable], program.upper[variable]


@inline
def put_at_bound(
    program: Program, basis: Basis, tableau: Tableau, variable: int, status: int
) -> None:
    lower, upper = program.lower[variable], program.upper[variable]
    basis.status[variable], tableau.freedom[variable] = status, status * (lower < upper)
    tableau.x[variable] = lower if status == AT_LOWER else upper


@helper
def solve_basis(program: Program, basis: Basis, tableau: Tableau) -> float:
    """Work out the duals, the bounds that they ask for, and the values. Returns the objective."""
    factors, size, values = tableau.factors, len(program.right_sides), tableau.values
    for place in range(factors.places[0]):
        values[place] = tableau.costs[tableau.basic[place]]
    solve_transposed(factors, values, 0)
    objective, left = 0.0, tableau.left
    for row in range(size):
        tableau.duals[row], left[row] = values[factors.place_of_row[row]], program.right_sides[row]
        objective += tableau.duals[row] * left[row]
    for variable in range(len(basis.status)):
        status = int(basis.status[variable])
        if status != BASIC:
            reduced = tableau.costs[variable] - dot(tableau.columns, variable, tableau.duals)
            if reduced * status < -_WRONG_SIGN:
                status = -status
            elif reduced * status < 0.0:
                tableau.costs[variable], reduced = tableau.costs[variable] - reduced, 0.0
            put_at_bound(program, basis, tableau, variable, status)
            tableau.reduced[variable] = reduced
            if tableau.x[variable]:
                add_line(tableau.columns, variable, -tableau.x[variable], left)
                objective += reduced * tableau.x[variable]
    for row in range(size):
        values[factors.place_of_row[row]] = left[row]
    solve_lower(factors, values)
    solve_upper(factors, values)
    return objective


@helper
def store(basis: Basis, tableau: Tableau) -> None:
    """The weights and values of the basic variables, by variable."""
    for place in range(tableau.factors.places[0]):
        if tableau.factors.inverse_pivots[place]:
            variable = tableau.basic[place]
            basis.weights[variable], tableau.x[variable] = (
                tableau.weights[place],
                tableau.values[place],
            )
