"""An LP, a basis of it, and the solution that the basis stands for.

The LP is to minimise costs · x, with A x equal to the right sides and each variable between finite
bounds. So every basis is dual feasible, once each nonbasic variable is at the proper bound. The
last variables are the logical ones: each belongs to one row, where its only entry is -1.
"""

from typing import NamedTuple

import numpy as np

from gentsp_tui.kernels.allocation import allocated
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
"""A variable's status. Its sign is the direction in which the variable can leave its bound."""

_LARGEST_SHIFT = 1e-7
"""A dual infeasibility up to this size is mended by shifting the cost, and not by a bound flip."""


class Program(NamedTuple):
    rows: Sparse
    right_sides: Reals
    costs: Reals
    lower: Reals
    upper: Reals


class Basis(NamedTuple):
    """The status and the steepest-edge weight of each variable."""

    status: Bytes
    weights: Reals
    """A basic variable's weight is the squared length of its row of the inverse, or 0 if
    unknown."""


class Tableau(NamedTuple):
    """All that follows from a program and a basis."""

    columns: Sparse
    factors: Factors
    duals: Reals
    residual: Reals
    """For each row, its right side less what the nonbasic variables contribute."""
    chosen: Cities
    """The basic variables, in ascending order."""
    costs: Reals
    """The costs, perturbed and shifted. This and the next three fields are indexed by variable."""
    reduced: Reals
    x: Reals
    """The values of the nonbasic variables."""
    status: Reals
    """The status as the ratio test needs it: a fixed variable has 0, since it can never enter."""
    basic: Cities
    """The variable at each basis position. The remaining fields are indexed by position too."""
    values: Reals
    lower: Reals
    upper: Reals
    weights: Reals


def make_tableau(program: Program, room: int) -> Tableau:
    size, count, entries = len(program.right_sides), len(program.costs), len(program.rows.values)
    by_variable = {name: np.zeros(count) for name in ("costs", "reduced", "x", "status")}
    return allocated(
        Tableau,
        size + MOST_UPDATES,
        columns=make_sparse(count, entries),
        factors=make_factors(size, room * (entries + 3 * size)),
        duals=np.zeros(size),
        chosen=np.zeros(size + 1, np.int32),
        **by_variable,
    )


@helper
def refactorise(program: Program, basis: Basis, tableau: Tableau) -> bool:
    """Factorise the basis, and return whether there was room. Logicals repair a singular one."""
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
            if factors.position_of_column[line] < 0:
                basis.status[chosen[line]] = AT_LOWER
        for line in range(size):
            if factors.position_of_row[line] < 0:
                basis.status[len(basis.status) - size + line] = BASIC
    for line in range(size):
        position = factors.position_of_column[line]
        make_basic(program, tableau, chosen[line], position)
        weight = basis.weights[chosen[line]]
        tableau.weights[position] = (
            weight if weight else inverse_row(factors, position, tableau.values)
        )
    return True


@inline
def make_basic(program: Program, tableau: Tableau, variable: int, position: int) -> None:
    tableau.basic[position], tableau.status[variable], tableau.x[variable] = variable, 0.0, 0.0
    tableau.lower[position], tableau.upper[position] = (
        program.lower[variable],
        program.upper[variable],
    )


@inline
def put_at_bound(
    program: Program, basis: Basis, tableau: Tableau, variable: int, status: int
) -> None:
    lower, upper = program.lower[variable], program.upper[variable]
    basis.status[variable], tableau.status[variable] = status, status * (lower < upper)
    tableau.x[variable] = lower if status == AT_LOWER else upper


@helper
def solve_basis(program: Program, basis: Basis, tableau: Tableau) -> float:
    """Work out the duals, the bounds that they ask for, and the values. Return the objective."""
    factors, size, values = tableau.factors, len(program.right_sides), tableau.values
    for position in range(factors.positions[0]):
        values[position] = tableau.costs[tableau.basic[position]]
    solve_transposed(factors, values, 0)
    objective, residual = 0.0, tableau.residual
    for row in range(size):
        tableau.duals[row], residual[row] = (
            values[factors.position_of_row[row]],
            program.right_sides[row],
        )
        objective += tableau.duals[row] * residual[row]
    for variable in range(len(basis.status)):
        status = int(basis.status[variable])
        if status != BASIC:
            reduced = tableau.costs[variable] - dot(tableau.columns, variable, tableau.duals)
            if reduced * status < -_LARGEST_SHIFT:
                status = -status
            elif reduced * status < 0.0:
                tableau.costs[variable], reduced = tableau.costs[variable] - reduced, 0.0
            put_at_bound(program, basis, tableau, variable, status)
            tableau.reduced[variable] = reduced
            if tableau.x[variable]:
                add_line(tableau.columns, variable, -tableau.x[variable], residual)
                objective += reduced * tableau.x[variable]
    for row in range(size):
        values[factors.position_of_row[row]], residual[row] = residual[row], 0.0
    solve_lower(factors, values, residual)
    solve_upper(factors, values, residual)
    return objective


@helper
def store(basis: Basis, tableau: Tableau) -> None:
    """Copy the basic variables' weights and values from their positions to the variables."""
    for position in range(tableau.factors.positions[0]):
        if tableau.factors.inverse_pivots[position]:
            variable = tableau.basic[position]
            basis.weights[variable] = tableau.weights[position]
            tableau.x[variable] = tableau.values[position]
