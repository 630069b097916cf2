"""The dual simplex method, against SciPy's `linprog`."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import linprog
from scipy.sparse import csr_array

from gentsp_tui.kernels.exact.simplex import dual
from gentsp_tui.kernels.exact.simplex.basis import AT_LOWER, BASIC, Basis, Program, make_tableau
from gentsp_tui.kernels.exact.simplex.sparse import Sparse
from tests.support import NOT_CANCELLED


def random_program(rows, random):
    """Full of ties, as an LP of tours is. Half of the rows are equations. Some have no solution."""
    count = 2 * rows
    own = random.integers(-2, 3, (rows, count)) * (random.random((rows, count)) < 3 / rows)
    matrix, point = np.hstack([own, -np.eye(rows)]), random.integers(3, size=count) / 2
    sides = own @ point + (random.random(rows) < 0.3 / rows) * 3
    costs = np.append(random.integers(-3, 9, count), np.zeros(rows))
    upper = np.append(np.ones(count), 100.0 * (np.arange(rows) % 2))
    sparse = csr_array(matrix)
    lines = Sparse(sparse.indptr.astype(np.int32), sparse.indices.astype(np.int32), sparse.data)
    return matrix, Program(lines, sides, costs, np.zeros(3 * rows), upper)


def solved(program, basis, pivots=10**5, room=20):
    tableau, pivot = make_tableau(program, room), dual.make_pivot(program)
    perturbation = np.random.default_rng(0).random(len(program.costs)) * 1e-4
    limits = dual.Limits(pivots, np.inf, True)
    ending = dual.optimise(program, perturbation, limits, basis, tableau, pivot, NOT_CANCELLED)
    return ending, tableau, pivot.tally


def basis_of(basic, rows):
    status = np.full(3 * rows, AT_LOWER, np.int8)
    status[basic] = BASIC
    return Basis(status, np.zeros(3 * rows))


@given(st.integers(1, 150), st.integers(0, 10**6), st.booleans())
def test_from_any_basis_even_a_singular_one_it_agrees(rows, seed, slack_basis):
    random = np.random.default_rng(seed)
    matrix, program = random_program(rows, random)
    basic = np.arange(2 * rows, 3 * rows) if slack_basis else random.permutation(3 * rows)[:rows]
    ending, tableau, tally = solved(program, basis_of(basic, rows))
    bounds, sides = np.column_stack([program.lower, program.upper]), program.right_sides
    expected = linprog(program.costs, A_eq=matrix, b_eq=sides, bounds=bounds)
    reduced = program.costs * expected.success - tableau.duals @ matrix
    bound = tableau.duals @ sides + np.minimum(reduced, 0) @ program.upper
    assert ending == (dual.OPTIMAL if expected.success else dual.INFEASIBLE)
    if expected.success:
        assert [tally[dual.OBJECTIVE], bound] == pytest.approx([expected.fun] * 2, abs=1e-4)
        assert np.allclose(matrix @ tableau.x, sides)
        assert np.allclose(tableau.x, tableau.x.clip(program.lower, program.upper), atol=1e-6)
    else:
        assert bound > 0


def test_the_weights_that_it_keeps_are_the_squared_rows_of_the_inverse():
    matrix, program = random_program(200, np.random.default_rng(1))
    basis = basis_of(np.arange(400, 600), 200)
    ending, _, tally = solved(program, basis, pivots=130)
    assert (ending, tally[dual.PIVOTS]) == (dual.STOPPED, 130)
    inverse = np.linalg.inv(matrix[:, basis.status == BASIC])
    assert np.allclose(basis.weights[basis.status == BASIC], np.square(inverse).sum(axis=1))


def test_it_asks_for_room_rather_than_overflow():
    random = np.random.default_rng(0)
    own = random.random((300, 600)) * (random.random((300, 600)) < 0.04) * (np.arange(600) < 300)
    sparse, program = csr_array(np.hstack([own, -np.eye(300)])), random_program(300, random)[1]
    rows = Sparse(sparse.indptr.astype(np.int32), sparse.indices.astype(np.int32), sparse.data)
    endings = [
        solved(program._replace(rows=rows), basis_of(np.arange(300), 300), 0, room)[0]
        for room in (1, 40)
    ]
    assert endings == [dual.NEEDS_ROOM, dual.STOPPED]
