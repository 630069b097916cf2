from unittest import mock

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.sparse.csgraph import minimum_spanning_tree

from gentsp_tui import Problem, solve
from gentsp_tui.kernels.costs import edge_costs
from gentsp_tui.kernels.search.bounds.boruvka import span_all_points
from gentsp_tui.model.distances.metrics import Metric
from gentsp_tui.model.routing.asking import constrained
from tests.support import NOT_CANCELLED, costs_of, random_problem

PLANAR = [
    each.value for each in Metric if each.value.lower() != "explicit" and "3d" not in each.value
]
ROUTES = [{}, {"open": True}, {"fixed_edges": [(0, 1), (1, 2)], "forbidden_edges": [(3, 4)]}]


@pytest.mark.parametrize("metric", PLANAR)
@given(st.integers(6, 120), st.sampled_from([4, 80]), st.sampled_from(ROUTES), st.integers(0, 999))
def test_the_tree_is_as_cheap_as_that_over_all_edges(metric, size, side, route, seed):
    with mock.patch("gentsp_tui.kernels.costs._TABULATED_SIZE", 0):
        costs = costs_of(constrained(random_problem(size, seed, metric, side), **route))
    count = costs.size - 1
    pairs = np.indices((count, count), np.int32).reshape(2, -1).T.copy()
    table = edge_costs(costs, pairs).reshape(count, count).astype(float)
    pi = (np.random.default_rng(seed).normal(size=costs.size) * np.median(table) / 3).round()
    table += pi[:count, None] + pi[:count]
    tree = np.zeros((count - 1, 2), np.int32)
    span_all_points(costs, pi, tree, NOT_CANCELLED)
    plain = minimum_spanning_tree(np.triu(table - table.min() + 1, 1)).nonzero()
    assert sorted(table[*tree.T]) == sorted(table[plain])
    assert len(
        minimum_spanning_tree(np.eye(count)[tree[:, 0]].T @ np.eye(count)[tree[:, 1]]).data
    ) == len(tree)


def test_a_large_problem_gets_a_true_and_close_bound():
    """A grid's optimum is known, and shaking it a little changes that little."""
    grid = np.indices((110, 110)).reshape(2, -1).T * 1000
    points = grid + np.random.default_rng(0).integers(-5, 6, grid.shape)
    problem = Problem.from_points(points, "euc_2d")
    rows = [110 * x + (109 - y if x % 2 else y + 1) for x in range(110) for y in range(109)]
    known = problem.length([*rows, *range(110 * 109, -1, -110)])
    assert 0.98 * known < solve(problem, steps=12).lower_bound <= known
