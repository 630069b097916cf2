"""Small days that mix all that a fleet can have: the proofs, the search and the evaluation."""

import os
import random

import pytest

from gentsp_tui import InputError, SolverError, solve
from gentsp_tui.model.routing.asking import constrained
from gentsp_tui.model.solutions.evaluation import Evaluation
from gentsp_tui.model.solutions.given import as_solution
from tests.solvers.routing.fleet_checker import brute_force, score_of
from tests.solvers.routing.fleet_days import as_problem, plan_in, random_day

MORE = 10 if os.environ.get("HYPOTHESIS_PROFILE") == "thorough" else 1


def solved(day, threads=1, **more):
    """The result or the refusal, and the checker's score, which the result's own figures equal."""
    problem, keywords = as_problem(day)
    try:
        result = solve(problem, "ruin", threads=threads, **keywords, **more)
    except InputError as error:
        return error, None
    except SolverError as error:
        assert error.result.stop_reason == "infeasible", error.__cause__
        return error, None
    numbers = [int(name.split()[1]) for name in result.vehicles]
    score = score_of(day, plan_in(day, result.routes, numbers))
    assert score is not None
    assert result.length == pytest.approx(score[2])
    assert result.cost == (pytest.approx(score[1]) if day.has_costs else None)
    return result, score


def claims_a_proof(result, score):
    if score is None:
        return isinstance(result, InputError) or " exists" in str(result)
    return result.stop_reason == "optimal"


@pytest.mark.parametrize("batch", range(8 * MORE))
def test_each_proof_is_right_and_only_reloads_go_without_one(batch):
    verdicts, missed = set(), []
    for seed in range(250 * batch, 250 * (batch + 1)):
        day = random_day(seed, 1 + seed % 4 + (seed % 20 == 3))
        best, (result, score) = brute_force(day), solved(day, steps=3)
        verdicts.add(best is None)
        if claims_a_proof(result, score):
            assert (score and score[:2]) == (best and best[:2]), (seed, result)
        else:
            assert any(van.reload for van in day.vans), (seed, result)
            assert score is None or score[:2] >= best[:2], seed
            missed += [seed] * ((score and score[:2]) != (best and best[:2]))
    assert verdicts == {True, False}
    assert len(missed) <= 3, missed


@pytest.mark.parametrize("batch", range(2 * MORE))
def test_the_search_keeps_every_rule_and_nearly_always_finds_the_best(monkeypatch, batch):
    missed = []
    for seed in range(10_000 + 100 * batch, 10_000 + 100 * (batch + 1)):
        day = random_day(seed, 6 + seed % 2)
        day.vans = [van for van in day.vans if not van.reload]
        if not day.vans:
            continue
        _, best = solved(day)
        with monkeypatch.context() as patched:
            patched.setattr("gentsp_tui.solvers.routing.solver.MOST_STOPS", 2)
            result, score = solved(day, parameters={"effort": 0.2})
        if best is None:
            assert score is None, seed
        elif score is None or score[:2] != best[:2]:
            assert score is None or score > best, seed
            assert not claims_a_proof(result, score), seed
            missed.append(seed)
    assert len(missed) <= 4, missed


@pytest.mark.parametrize(("stops", "vans"), [(30, 8), (90, 20), (270, 40)])
def test_larger_days_break_no_rule_and_end_alike_on_any_threads(stops, vans):
    scores = []
    for seed in range(16 * MORE):
        day = random_day(seed, stops, vans)
        runs = [solved(day, n, steps=4, parameters={"effort": 0.02}) for n in (1, 2)]
        scores.append(runs[0][1])
        assert runs[0][1] == runs[1][1], seed
    assert sum(score is not None for score in scores) >= 4


def test_the_evaluation_finds_a_fault_just_where_the_checker_does():
    verdicts = []
    for seed in range(1500):
        day, rng = random_day(seed, 4), random.Random(seed)
        plan = {number: [] for number in range(len(day.vans))}
        for stop in (each for each in rng.sample(day.stops, 4) if rng.random() < 0.95):
            route = plan[number := rng.randrange(len(plan))]
            route += [*day.vans[number].reload[: bool(route) * rng.randrange(2)], stop]
        problem, keywords = as_problem(day)
        try:
            problem = constrained(problem, **keywords)
        except InputError:
            assert brute_force(day) is None, seed
            continue
        found = Evaluation(problem, as_solution(problem, [*plan.values()], vehicles=[*plan]))
        score = score_of(day, plan)
        verdicts.append(score is None)
        assert bool(found.faults or len(found.unserved)) == (score is None), (seed, found.faults)
        assert score is None or found.score[2:] == pytest.approx(score), seed
    assert 300 < sum(verdicts) < 1200
