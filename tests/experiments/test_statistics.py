"""Each statistic, against SciPy or a worked example."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from gentsp_tui.experiments.analysis.statistics import (
    against_the_best,
    critical_difference,
    friedman_p,
    nemenyi_p,
    ranks_of,
    seeds_needed,
)


@given(st.integers(3, 7), st.integers(2, 9), st.integers(2, 30), st.integers(0, 999))
def test_friedman_agrees_with_scipy_ties_and_failures_included(columns, rows, kinds, seed):
    values = np.random.default_rng(seed).integers(kinds, size=(rows, columns)).astype(float)
    values[0, :2] = np.inf, 0
    expected = stats.friedmanchisquare(*values.T).pvalue
    assert friedman_p(ranks_of(values)) == pytest.approx(expected)


def test_with_two_configurations_it_is_the_sign_tests_normal_form():
    values = np.array([[1, 2]] * 8 + [[2, 1]] * 2 + [[3, 3]], float)
    assert friedman_p(ranks_of(values)) == pytest.approx(2 * stats.norm.sf(6 / 10**0.5))
    assert friedman_p(ranks_of(np.ones((3, 3)))) == 1


def test_the_critical_difference_is_demsars():
    """Demšar (2006) has these values of q in Table 5a, and 1.25 for 4 classifiers on 14 sets."""
    for columns, q in enumerate([1.960, 2.343, 2.569, 2.728, 2.850, 2.949, 3.031, 3.102, 3.164], 2):
        expected = q * (columns * (columns + 1) / (6 * 14)) ** 0.5
        assert critical_difference(columns, 14) == pytest.approx(expected, rel=5e-4)
    assert round(critical_difference(4, 14), 2) == 1.25
    assert nemenyi_p(critical_difference(4, 14), 4, 14) == pytest.approx(0.05)
    assert nemenyi_p(0.5, 2, 16) == pytest.approx(2 * stats.norm.sf(2))


def test_holm_multiplies_the_least_p_the_most():
    best, near, far = [1, 2, 3, 4, 5], [2.5, 3.5, 6, 7, 8], [10, 11, 12, 13, 14]
    p_near, p_far = (stats.mannwhitneyu(each, best).pvalue for each in (near, far))
    assert against_the_best([near, best, far]) == [
        pytest.approx(p_near),
        None,
        pytest.approx(2 * p_far),
    ]


@pytest.mark.parametrize("count", [2, 3, 7, 30])
def test_the_seeds_needed_are_the_fewest_that_can_give_a_small_p(count):
    def least_p(seeds):
        return against_the_best([range(100 * n, 100 * n + seeds) for n in range(count)])[1]

    assert least_p(seeds_needed(count)) < 0.05 <= least_p(seeds_needed(count) - 1)
