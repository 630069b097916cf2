"""Branch and bound on 1-trees, against all tours and against an integer program."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import gentsp_tui
from gentsp_tui import Problem, solve
from gentsp_tui.kernels.costs import make_costs, measure_tour
from gentsp_tui.model.reduction.transform import reduce
from gentsp_tui.solvers.exact import quick_proof as module
from gentsp_tui.solvers.exact.quick_proof import quick_proof
from tests.kernels.exact.cuts.plain import shortest_tour
from tests.solvers.exact.test_branch_and_cut import KINDS, by_milp, outcome, problem_of


@given(st.integers(4, 13), st.sampled_from([1, 3, 50, 10**4]), st.booleans(), st.integers(0, 10**6))
def test_no_edge_that_it_rules_out_is_needed(size, most, negative, seed):
    table = np.triu(
        np.random.default_rng(seed).integers(-most * negative, most + 1, (size, size)), 1
    )
    instance = reduce(Problem.from_matrix(table + table.T))
    proven = quick_proof(instance)
    assert sorted(proven.tour) == list(range(size))
    assert proven.cost == measure_tour(make_costs(instance), proven.tour) == proven.bound
    assert proven.cost == shortest_tour(table + table.T)


@pytest.mark.parametrize("kind", KINDS)
def test_every_kind_of_problem_agrees_with_an_integer_program(kind):
    at_once = 0
    for seed in range(6):
        problem = problem_of(kind, 10 + 2 * seed, seed)
        result = outcome(problem)
        assert result.length == pytest.approx(by_milp(problem), rel=1e-12, abs=1e-9)
        assert result.lower_bound == result.length
        at_once += result.steps == 0
    # Costs with an offset leave no room for π, and such small sparse problems have no tour.
    assert at_once >= 2 or kind in ("offset", "sparse")


@pytest.mark.parametrize("algorithm", ["auto", "exact"])
def test_branch_and_cut_takes_over_when_its_budget_runs_out(monkeypatch, algorithm):
    points = np.random.default_rng(0).random((40, 2))
    quick = solve(points, algorithm)
    monkeypatch.setattr(module, "_WORK", 1)
    slow = solve(points, algorithm)
    assert quick.steps == 0 < slow.steps
    assert quick.lower_bound == pytest.approx(slow.lower_bound) == slow.length


@pytest.mark.parametrize("algorithm", ["auto", "exact"])
def test_a_watched_run_has_the_same_tour_and_goes_through_the_lp(algorithm):
    points = np.random.default_rng(1).integers(0, 9, (30, 2))
    with gentsp_tui.start(points, algorithm, metric="man_2d") as search:
        steps = list(search)
    assert search.result().details["subtour_cuts"] > 0 < len(steps)
    assert search.result().tour == solve(points, algorithm, metric="man_2d").tour
