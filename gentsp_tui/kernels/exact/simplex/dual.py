"""The dual simplex method, with steepest edges (Forrest and Goldfarb, 1992) and Harris's test."""

import math
from typing import NamedTuple

import numpy as np

from gentsp_tui.kernels.allocation import allocated
from gentsp_tui.kernels.compiler.jit import helper, inline, kernel
from gentsp_tui.kernels.exact.simplex.basis import (
    AT_LOWER,
    AT_UPPER,
    BASIC,
    Basis,
    Program,
    Tableau,
    make_basic,
    put_at_bound,
    refactorise,
    solve_basis,
    store,
)
from gentsp_tui.kernels.exact.simplex.factors import (
    MOST_UPDATES,
    inverse_row,
    needs_refactoring,
    solve_for_column,
    update,
)
from gentsp_tui.kernels.exact.simplex.sparse import TINY, add_line, fill_with_zeros, transpose
from gentsp_tui.model.arrays import Cities, Flags, Reals

OPTIMAL, INFEASIBLE, STOPPED, CUT_OFF, NEEDS_ROOM, _REFACTOR, _CONTINUE = range(7)
OBJECTIVE, PIVOTS = range(2)

_PRIMAL_TOLERANCE, _DUAL_TOLERANCE, _SMALLEST_PIVOT = 1e-7, 2e-8, 1e-7
_LEAST_WEIGHT = 1e-4
_BLOCK = 64
"""A search tests so many entries at once, by vector instructions, and can then skip most blocks."""


class Limits(NamedTuple):
    pivots: int
    objective: float
    exact: bool
    """Whether to go on without the perturbation, once the LP is solved with it."""


class Pivot(NamedTuple):
    inverse: Reals
    """The leaving variable's row of the inverse."""
    column: Reals
    """The pivot column: the entering variable's column of the tableau."""
    row: Reals
    """The pivot row: the leaving variable's row of the tableau, indexed by variable."""
    candidates: Cities
    tally: Reals
    """The objective, and the number of pivots made."""


def make_pivot(program: Program) -> Pivot:
    inverse, column = np.zeros((2, len(program.right_sides) + MOST_UPDATES))
    count = len(program.costs)
    return allocated(Pivot, count, inverse=inverse, column=column, tally=np.zeros(2))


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
    """Pivot, and return why that ended. If the LP is infeasible, the duals are an unbounded ray."""
    transpose(program.rows, len(program.right_sides), tableau.columns, len(program.costs))
    for variable in range(len(program.costs)):
        tableau.costs[variable] = program.costs[variable] + perturbation[variable]
    ending, perturbed, pivot.tally[PIVOTS] = _REFACTOR, limits.exact, 0
    while ending >= _REFACTOR:
        if ending == _REFACTOR and not refactorise(program, basis, tableau):
            return NEEDS_ROOM
        pivot.tally[OBJECTIVE], ending = solve_basis(program, basis, tableau), _CONTINUE
        earlier = pivot.tally[PIVOTS]
        while ending == _CONTINUE:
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
            ending, perturbed = _CONTINUE, False  # The answer has to hold when worked out afresh.
    return ending


@helper
def _step(program: Program, basis: Basis, tableau: Tableau, pivot: Pivot) -> int:
    factors, size = tableau.factors, len(program.right_sides)
    position = _choose_leaving(tableau)
    if position < 0:
        return OPTIMAL
    above = tableau.values[position] > tableau.upper[position]
    excess = tableau.values[position] - (
        tableau.upper[position] if above else tableau.lower[position]
    )
    weight = inverse_row(factors, position, pivot.inverse)
    fill_with_zeros(pivot.row, len(pivot.row))
    for row in range(size):
        if abs(pivot.inverse[factors.position_of_row[row]]) > TINY:
            add_line(program.rows, row, pivot.inverse[factors.position_of_row[row]], pivot.row)
    entering = _ratio_test(tableau, pivot, math.copysign(1.0, excess))
    updated = factors.positions[0] > size
    if entering < 0:
        for row in range(size):
            tableau.duals[row] = pivot.inverse[factors.position_of_row[row]] * excess
        return _REFACTOR if updated else INFEASIBLE
    solve_for_column(factors, tableau.columns, entering, pivot.column, pivot.inverse)
    element = pivot.column[position]
    if abs(element - pivot.row[entering]) > 1e-7 * abs(element):
        return _REFACTOR if updated else STOPPED
    _update_duals(tableau, pivot, entering, position, excess)
    _update_primals(tableau, pivot, entering, position, excess, weight)
    put_at_bound(program, basis, tableau, tableau.basic[position], AT_UPPER if above else AT_LOWER)
    make_basic(program, tableau, entering, factors.positions[0])
    basis.status[entering], tableau.lower[position], tableau.upper[position] = (
        BASIC,
        -np.inf,
        np.inf,
    )
    update(factors, position, element)
    pivot.tally[PIVOTS] += 1
    return _REFACTOR if needs_refactoring(factors) else _CONTINUE


@inline
def _choose_leaving(tableau: Tableau) -> int:
    """Find the basis position whose infeasibility is greatest for its weight, or else -1."""
    best, steepest, count = -1, 0.0, tableau.factors.positions[0]
    for first in range(0, count, _BLOCK):
        stop, steeper = min(first + _BLOCK, count), 0
        for position in range(first, stop):
            steeper |= _is_steeper(tableau, position, steepest)
        for position in range(first, stop if steeper else first):
            if _is_steeper(tableau, position, steepest):
                best, steepest = (
                    position,
                    _excess(tableau, position) ** 2 / tableau.weights[position],
                )
    return best


@inline
def _excess(tableau: Tableau, position: int) -> float:
    value = tableau.values[position]
    return float(max(max(tableau.lower[position] - value, value - tableau.upper[position]), 0.0))


@inline
def _is_steeper(tableau: Tableau, position: int, steepest: float) -> bool:
    excess = _excess(tableau, position)
    return bool(excess * excess > steepest * tableau.weights[position] + _PRIMAL_TOLERANCE**2)


@helper
def _ratio_test(tableau: Tableau, pivot: Pivot, sign: float) -> int:
    """Choose the entering variable: of those with nearly the least ratio, the largest pivot."""
    row, count, longest = pivot.row, 0, 1e100
    for first in range(0, len(row), _BLOCK):
        stop, blocked = min(first + _BLOCK, len(row)), 0
        for variable in range(first, stop):
            blocked |= _blocks(tableau, variable, sign * row[variable], longest)
        for variable in range(first, stop if blocked else first):
            if _blocks(tableau, variable, sign * row[variable], longest):
                pivot.candidates[count], count = variable, count + 1
                room = _room(tableau, variable) + _DUAL_TOLERANCE
                longest = min(longest, room / abs(row[variable]))
    best, largest = -1, 0.0
    for variable in pivot.candidates[:count]:
        room = tableau.reduced[variable] * tableau.status[variable]
        if largest < abs(row[variable]) >= room / longest:
            best, largest = variable, abs(row[variable])
    return best


@inline
def _room(tableau: Tableau, variable: int) -> float:
    return float(max(tableau.reduced[variable] * tableau.status[variable], 0.0) + TINY)


@inline
def _blocks(tableau: Tableau, variable: int, entry: float, step: float) -> bool:
    """Say whether a step of this length would use up the variable's reduced cost."""
    entry *= tableau.status[variable]
    return bool((_room(tableau, variable) <= step * entry) & (entry > _SMALLEST_PIVOT))


@inline
def _update_duals(
    tableau: Tableau, pivot: Pivot, entering: int, position: int, excess: float
) -> None:
    reduced = tableau.reduced
    if reduced[entering] * tableau.status[entering] < 0.0:
        tableau.costs[entering] -= reduced[entering]
        reduced[entering] = 0.0
    step = reduced[entering] / pivot.row[entering]
    for variable in range(len(reduced)):
        reduced[variable] -= step * pivot.row[variable]
    reduced[tableau.basic[position]] = -step
    pivot.tally[OBJECTIVE] += step * excess


@inline
def _update_primals(
    tableau: Tableau, pivot: Pivot, entering: int, position: int, excess: float, weight: float
) -> None:
    """Update the basic values and the weights. The entering variable takes a new position."""
    factors, column, products = tableau.factors, pivot.column, pivot.inverse
    inverse, new = 1.0 / column[position], factors.positions[0]
    for each in range(new):
        ratio = column[each] * inverse
        tableau.values[each] -= ratio * excess
        change = ratio * (ratio * weight - 2.0 * products[each])
        tableau.weights[each] = max(tableau.weights[each] + change, _LEAST_WEIGHT)
    tableau.values[new] = tableau.x[entering] + excess * inverse
    tableau.weights[new] = max(weight * inverse * inverse, _LEAST_WEIGHT)
