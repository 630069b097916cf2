"""Small problems that mix all the constraints: the exact method, the search and the evaluation."""

import os
import random

import pytest

from gentsp_tui import SolverError, solve
from gentsp_tui.model.routing.asking import constrained
from gentsp_tui.model.solutions.evaluation import Evaluation
from gentsp_tui.model.solutions.solution import Solution
from tests.solvers.routing.brute_force import (
    as_problem,
    brute_force,
    random_case,
    score_of,
    stops_of,
)

MORE = 10 if os.environ.get("HYPOTHESIS_PROFILE") == "thorough" else 1


def solved(case, algorithm="ruin", **more):
    """The result, and its score by the separate checker, which the result's own figures equal."""
    problem, keywords = as_problem(case)
    try:
        result = solve(problem, algorithm, threads=1, **keywords, **more)
    except SolverError as error:
        assert error.result.stop_reason == "infeasible", error.__cause__
        return error, None
    score = score_of(case, result.routes)
    assert score is not None
    assert (-(result.prize or 0), result.length) == pytest.approx((score[0], score[2]))
    balanced = constrained(problem, **keywords).routing.balances
    assert (result.longest if balanced else result.length) == pytest.approx(score[1])
    assert sorted(result.tour + result.skipped) == list(range(len(case["costs"])))
    return result, score


@pytest.mark.parametrize("batch", range(8 * MORE))
def test_the_exact_method_is_exact(batch):
    kinds = set()
    for seed in range(250 * batch, 250 * (batch + 1)):
        case = random_case(seed, 1 + seed % 5 + (seed % 25 == 4))
        best, (result, score) = brute_force(case), solved(case, "ruin" if seed % 3 else "auto")
        kinds.add(best is None)
        if best is None:
            assert score is None and " exists" in str(result), seed
        else:
            assert score == pytest.approx(best, abs=1e-5), seed
            assert result.stop_reason == "optimal", seed
            assert result.lower_bound == pytest.approx(best[1], abs=1e-5), seed
    assert kinds == {True, False}


@pytest.mark.parametrize("batch", range(2 * MORE))
def test_the_search_keeps_every_constraint_and_nearly_always_finds_the_best(monkeypatch, batch):
    missed = []
    for seed in range(10_000 + 120 * batch, 10_000 + 120 * (batch + 1)):
        case = random_case(seed, 6 + seed % 6)
        _, best = solved(case)
        with monkeypatch.context() as patched:
            patched.setattr("gentsp_tui.solvers.routing.solver.MOST_STOPS", 2)
            result, score = solved(case, parameters={"effort": 0.1})
        if best is None:
            assert score is None, seed
        elif score != pytest.approx(best, abs=1e-5):
            assert score is None or score > best, seed
            assert "exists" not in str(result) if score is None else result.stop_reason != "optimal"
            missed.append(seed)
        if best and score and result.lower_bound is not None:
            assert result.lower_bound <= best[1] + 1e-6, seed
    assert len(missed) <= 6, missed


@pytest.mark.parametrize("stops", [40, 90, 260])
def test_larger_mixtures_break_no_constraint(stops):
    """The checker has passed each plan that `solved` gives a score."""
    cases = (random_case(seed, stops) for seed in range(16 * MORE))
    scores = [solved(case, steps=4, parameters={"effort": 0.02})[1] for case in cases]
    assert sum(score is not None for score in scores) >= 4


def test_the_evaluation_finds_a_fault_just_where_the_checker_does():
    verdicts = []
    for seed in range(1500):
        case, rng = random_case(seed, 4), random.Random(seed)
        problem, keywords = as_problem(case)
        stops = [
            stop for stop in rng.sample(stops_of(case), len(stops_of(case))) if rng.random() < 0.95
        ]
        cut, tail = rng.choice([0, rng.randrange(3)]), [case["end"]] if "end" in case else []
        parts = [part for part in (stops[:cut], stops[cut:]) if part] or [[]]
        routes = [[case["start"], *part, *tail] for part in parts]
        plan = Evaluation(constrained(problem, **keywords), Solution.of(*routes))
        score = score_of(case, routes)
        verdicts.append(score is None)
        assert bool(plan.faults or len(plan.unserved)) == (score is None), seed
        assert score is None or plan.score[2:] == pytest.approx(score), seed
    assert 300 < sum(verdicts) < 1300
