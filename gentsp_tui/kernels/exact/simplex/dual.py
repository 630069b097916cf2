"""The dual simplex method, with steepest edges (Forrest and Goldfarb, 1992) and Harris's test."""

import math
from typing import NamedTuple

import numpy as np

from gentsp_tui.kernels.compiler.jit import helper, inline, kernel
from gentsp_tui.kernels.exact.simplex.basis import (
    AT_LOWER,
    AT_UPPER,
    BASIC,
    Basis,
    Program,
    Tableau,
    put_at_bound,
    refactorise,
    seat,
    solve_basis,
    store,
)
from gentsp_tui.kernels.exact.simplex.factors import (
    MOST_UPDATES,
    inverse_row,
    is_worn,
    solve_for_column,
    solve_lower,
    solve_upper,
    update,
)
from gentsp_tui.kernels.exact.simplex.sparse import TINY, add_line, fill, transpose
from gentsp_tui.model.arrays import Cities, Flags, Reals

OPTIMAL, INFEASIBLE, STOPPED, CUT_OFF, NEEDS_ROOM, _DOUBTFUL, _GOING = range(7)
OBJECTIVE, PIVOTS = range(2)

_PRIMAL_TOLERANCE, _DUAL_TOLERANCE, _SMALLEST_PIVOT = 1e-7, 2e-8, 1e-7
_LIGHTEST = 1e-4


class Limits(NamedTuple):
    pivots: int
    objective: float
    exact: bool
    """Whether to go on without the perturbation, once the LP is solved with it."""


class Pivot(NamedTuple):
    inverse: Reals
    """The leaving variable's row of the inverse."""
    column: Reals
    """The entering one's column of the tableau."""
    row: Reals
    """The leaving one's row of the tableau, by variable."""
    candidates: Cities
    tally: Reals
    """The objective, and the pivots made."""


def make_pivot(program: Program) -> Pivot:
    inverse, column = np.zeros((2, len(program.right_sides) + MOST_UPDATES))
    count = len(program.costs)
    return Pivot(inverse, column, np.zeros(count), np.empty(count, np.int32), np.zeros(2))


@kernel
def optimise(
    program: Program,
    perturbation: Reals,
    limits: Limits,
    basis: Basis,
    tableau: Tableau,
    pivot: Pivot,
    cancel: Flags,
) -> int:
    """Returns why it ended. If the LP is infeasible, the duals are a ray that gains for ever."""
    transpose(program.rows, len(program.right_sides), tableau.columns, len(program.costs))
    for variable in range(len(program.costs)):
        tableau.costs[variable] = program.costs[variable] + perturbation[variable]
    ending, perturbed, pivot.tally[PIVOTS] = _DOUBTFUL, limits.exact, 0
    while ending >= _DOUBTFUL:
        if ending == _DOUBTFUL and not refactorise(program, basis, tableau):
            return NEEDS_ROOM
        pivot.tally[OBJECTIVE], ending = solve_basis(program, basis, tableau), _GOING
        earlier = pivot.tally[PIVOTS]
        while ending == _GOING:
            if pivot.tally[PIVOTS] >= limits.pivots or cancel[0]:
                ending = STOPPED
            elif pivot.tally[OBJECTIVE] > limits.objective:
                ending = CUT_OFF
            else:
                ending = _step(program, basis, tableau, pivot)
        store(basis, tableau)
        if ending == OPTIMAL and limits.exact and (perturbed or pivot.tally[PIVOTS] > earlier):
            for variable in range(len(program.costs) if perturbed else 0):
                tableau.costs[variable] = program.costs[variable]
            ending, perturbed = _GOING, False  # The answer has to hold when worked out afresh.
    return ending


@helper
def _step(program: Program, basis: Basis, tableau: Tableau, pivot: Pivot) -> int:
    factors, size = tableau.factors, len(program.right_sides)
    place = _leaving(tableau)
    if place < 0:
        return OPTIMAL
    above = tableau.values[place] > tableau.upper[place]
    excess = tableau.values[place] - (tableau.upper[place] if above else tableau.lower[place])
    weight = inverse_row(factors, place, pivot.inverse)
    fill(pivot.row, len(pivot.row))
    for row in range(size):
        if abs(pivot.inverse[factors.place_of_row[row]]) > TINY:
            add_line(program.rows, row, pivot.inverse[factors.place_of_row[row]], pivot.row)
    entering, updated = (
        _entering(tableau, pivot, math.copysign(1.0, excess)),
        factors.places[0] > size,
    )
    if entering < 0:
        for row in range(size):
            tableau.duals[row] = pivot.inverse[factors.place_of_row[row]] * excess
        return _DOUBTFUL if updated else INFEASIBLE
    solve_for_column(factors, tableau.columns, entering, pivot.column)
    element = pivot.column[place]
    if abs(element - pivot.row[entering]) > 1e-7 * abs(element):
        return _DOUBTFUL if updated else STOPPED
    _move_duals(tableau, pivot, entering, place, excess)
    _move_values(tableau, pivot, entering, place, excess, weight)
    put_at_bound(program, basis, tableau, tableau.basic[place], AT_UPPER if above else AT_LOWER)
    seat(program, tableau, entering, factors.places[0])
    basis.status[entering], tableau.lower[place], tableau.upper[place] = BASIC, -np.inf, np.inf
    update(factors, place, element)
    pivot.tally[PIVOTS] += 1
    return _DOUBTFUL if is_worn(factors) else _GOING


@inline
def _leaving(tableau: Tableau) -> int:
    """The place of the variable that is farthest out of its bounds, for its weight; or -1."""
    best, steepest = -1, 0.0
    for place in range(tableau.factors.places[0]):
        value = tableau.values[place]
        excess = max(max(tableau.lower[place] - value, value - tableau.upper[place]), 0.0)
        if excess * excess > steepest * tableau.weights[place] + _PRIMAL_TOLERANCE**2:
            best, steepest = place, excess * excess / tableau.weights[place]
    return best


@helper
def _entering(tableau: Tableau, pivot: Pivot, sign: float) -> int:
    """Of the variables whose reduced costs reach 0 about first, the one with the largest entry."""
    row, count, longest = pivot.row, 0, 1e100
    for variable in range(len(row)):
        entry = sign * row[variable] * tableau.freedom[variable]
        room = max(tableau.reduced[variable] * tableau.freedom[variable], 0.0) + TINY
        if room <= longest * entry and entry > _SMALLEST_PIVOT:  # Seldom true, so it is predicted.
            pivot.candidates[count], count = variable, count + 1
            longest = min(longest, (room + _DUAL_TOLERANCE) / entry)
    best, largest = -1, 0.0
    for variable in pivot.candidates[:count]:
        room = tableau.reduced[variable] * tableau.freedom[variable]
        if largest < abs(row[variable]) >= room / longest:
            best, largest = variable, abs(row[variable])
    return best


@inline
def _move_duals(tableau: Tableau, pivot: Pivot, entering: int, place: int, excess: float) -> None:
    reduced = tableau.reduced
    if reduced[entering] * tableau.freedom[entering] < 0.0:
        tableau.costs[entering] -= reduced[entering]
        reduced[entering] = 0.0
    step = reduced[entering] / pivot.row[entering]
    for variable in range(len(reduced)):
        reduced[variable] -= step * pivot.row[variable]
    reduced[tableau.basic[place]] = -step
    pivot.tally[OBJECTIVE] += step * excess


@inline
def _move_values(
    tableau: Tableau, pivot: Pivot, entering: int, place: int, excess: float, weight: float
) -> None:
    """And the weights. The entering variable gets those of the new place."""
    factors, column, products = tableau.factors, pivot.column, pivot.inverse
    solve_lower(factors, products)
    solve_upper(factors, products)
    inverse, new = 1.0 / column[place], factors.places[0]
    for each in range(new):
        ratio = column[each] * inverse
        tableau.values[each] -= ratio * excess
        change = ratio * (ratio * weight - 2.0 * products[each])
        tableau.weights[each] = max(tableau.weights[each] + change, _LIGHTEST)
    tableau.values[new] = tableau.x[entering] + excess * inverse
    tableau.weights[new] = max(weight * inverse * inverse, _LIGHTEST)
