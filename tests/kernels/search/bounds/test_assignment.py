"""The assignment problem, against SciPy."""

import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import linear_sum_assignment

from gentsp_tui.solvers.search.bounds.assignment import relax
from gentsp_tui.solvers.workers import Workers
from tests.support import is_tour

sizes, seeds = st.integers(4, 25), st.integers(0, 10**6)


@given(st.integers(2, 30), st.sampled_from([3, 10**6]), seeds)
def test_the_assignment_matches_scipy(size, highest, seed):
    matrix = np.random.default_rng(seed).integers(-1, highest, (size, size))
    tour, tolls, _ = relax(matrix, size**2, Workers(1))
    barred = matrix + 10**9 * np.eye(size)
    assert -tolls.sum() == barred[linear_sum_assignment(barred)].sum()
    assert (barred + tolls[size:, None] + tolls[:size]).min() >= 0
    assert is_tour(tour, 2 * size)
