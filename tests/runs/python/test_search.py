"""Stepping and steering a search from Python, by a policy, and within a budget of evaluations."""

import gc
import json
import threading
import time
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from gentsp_tui import InputError, Problem, SolverError, read_problem, solve, start
from gentsp_tui.model.routing.asking import constrained
from gentsp_tui.model.routing.constraints import DECLARATIONS
from gentsp_tui.roads.options import OPTIONS
from gentsp_tui.runs.python.arguments import Keywords
from gentsp_tui.runs.stepping.watchdog import WATCHDOG
from gentsp_tui.runs.store.resume import latest_run, resumed
from gentsp_tui.solvers.registry import SOLVERS, solver_named
from tests.runs.store.test_store import interrupt, paused
from tests.runs.store.test_store import step as take
from tests.support import csv_rows, gentsp, is_tour, plan_of, random_problem, to_the_end
from tests.tui.driving import using

SMALL = {"parameters": {"population": 20}, "seed": 1}
POLICY = "def policy(step):\n    return {'population': 20 + step.number}\n"


@pytest.mark.parametrize("algorithm", SOLVERS)
def test_a_stepped_search_ends_as_solve_does(algorithm):
    problem = "tsp442" if algorithm in ("auto", "exact") else "tsp51"
    with start(problem, algorithm, steps=3, seed=2) as search:
        steps, result = list(search), search.result()
    alone = solve(problem, algorithm, steps=3, seed=2)
    assert [step.number for step in steps] == list(range(1, alone.steps + 1))
    assert (steps[-1].tour, steps[-1].length) == (result.tour, result.length)
    assert (result.tour, result.stop_reason) == (alone.tour, alone.stop_reason)
    assert (steps[-1].evaluations is not None) == solver_named(algorithm).counts_evaluations


@pytest.mark.parametrize("algorithm", ["auto", "exact"])
def test_a_stepped_proof_of_a_small_problem_has_steps_and_the_same_end(algorithm):
    with start("tsp51", algorithm) as search:
        steps, result = list(search), search.result()
    alone = solve("tsp51", algorithm)
    assert alone.steps == 0 < len(steps)
    assert (result.tour, result.stop_reason) == (alone.tour, "optimal")


def test_a_search_that_needs_no_step_gives_one():
    with start([(0, 0), (0, 3), (4, 3), (4, 0)]) as search:
        assert [(step.number, step.length) for step in search] == [(0, 14)]
        assert list(search) == []


def test_an_edit_a_break_and_going_on():
    with start("tsp51", "genetic", steps=6, **SMALL) as search:
        for step in search:
            assert search.result().stop_reason == "running"
            if step.number == 2:
                search.set(population=30)
                break
        assert (search.result().steps, search.result().stop_reason) == (2, "stopped")
        with pytest.raises(InputError, match="islands cannot change"):
            search.set(islands=3)
        assert [len(step.populations[0]) for step in search] == [30] * 4
    assert (search.result().stop_reason, search.result().parameters["population"]) == ("steps", 30)


@pytest.mark.parametrize("algorithm", ["genetic", "eax"])
def test_populations_are_the_users_tours_and_keep_after_their_step(algorithm):
    problem = constrained(random_problem(30), start=4, end=9)
    with start(problem, algorithm, steps=3, **SMALL) as search:
        steps = list(search)
    for step in steps:
        for island in step.populations:
            lengths = list(map(problem.length, island))
            assert lengths == sorted(lengths)
            assert lengths[0] >= step.length
            assert all(is_tour(tour, 30) and (tour[0], tour[-1]) == (4, 9) for tour in island)
    first = steps[0]
    if algorithm == "genetic":
        assert first.figures["island 1"] == problem.length(first.populations[0][0])
        assert 0 < first.figures["diversity 1"] < 100


def test_the_time_between_steps_is_not_the_searchs():
    solve("tsp22", "random")
    with start("tsp22", "random", parameters={"tours": 2}, time_limit=0.4) as search:
        for _ in search:
            time.sleep(0.5)
    assert search.result().stop_reason == "tours"


def test_a_failure_is_raised_where_the_step_is_taken():
    def faulty(problem, rng):
        yield range(problem.size)
        raise ZeroDivisionError

    with start("tsp22", faulty) as search, pytest.raises(SolverError, match="Zero") as raised:
        list(search)
    assert raised.value.result.steps == 1


def test_a_search_keeps_its_functions_and_is_let_go_when_dropped():
    before = set(WATCHDOG._checks)
    parameters = {"population": 6, "crossover": lambda problem, a, b, rng: a}
    search = start("tsp22", "genetic", parameters=parameters)
    search.set(mutation=lambda problem, tour, rng: tour[::-1], mutation_probability=1)
    del parameters
    gc.collect()
    assert next(iter(search)).number == 1
    del search
    gc.collect()
    assert before >= WATCHDOG._checks


def test_an_event_stops_a_step_that_would_take_an_hour():
    threading.Timer(0.2, (event := threading.Event()).set).start()
    result = solve(random_problem(1_000_000, side=10**7), "insertion", stop=event)
    assert (result.stop_reason, result.steps, len(result.tour)) == ("stopped", 0, 1_000_000)


@pytest.mark.parametrize(
    ("algorithm", "parameters", "counts"),
    [
        ("genetic", {"population": 10, "islands": 2}, [20, 40, 60]),
        ("ants", {"ants": 25}, [0, 25, 50]),
        ("random", {"tours": 1000}, list(range(51))),
    ],
)
def test_evaluations_are_counted_and_limit_a_run(algorithm, parameters, counts):
    result = solve("tsp51", algorithm, parameters=parameters, evaluations=50)
    assert [row["evaluations"] for row in result.history()] == counts
    assert result.stop_reason == "evaluations"


def test_evaluations_are_the_children_that_a_crossover_makes():
    children = []

    def crossover(problem, a, b, rng):
        children.append(rng.permutation(problem.size))
        return children[-1]

    parameters = {"population": 10, "crossover": crossover, "copy_probability": 0}
    result = solve("tsp22", "genetic", parameters=parameters, steps=4)
    assert result.history()[-1]["evaluations"] == 20 + len(children) == 100


@pytest.mark.parametrize(
    ("keywords", "said"),
    [
        ({"algorithm": "lk", "evaluations": 9}, "no evaluations to count"),
        ({"algorithm": "ants", "evaluations": 1.5}, "whole number"),
        ({"policy": "mine"}, "FILE.py:FUNCTION"),
        ({"stop": True}, "threading.Event"),
    ],
)
def test_what_is_refused(keywords, said):
    with pytest.raises(InputError, match=said):
        start("tsp22", **keywords)


def test_a_resumed_run_goes_on_counting_and_follows_its_policy():
    Path("mine.py").write_text(POLICY)
    plan = plan_of("tsp51", "genetic", {"population": 20}, evaluations=300)
    plan = replace(plan, policy=str(Path("mine.py:policy").absolute()))
    take(run := paused(plan), 2)
    interrupt(run)
    result = to_the_end(resumed(latest_run())).result()
    alone = solve(
        "tsp51", "genetic", parameters={"population": 20}, evaluations=300, policy="mine.py:policy"
    )
    assert (result.tour, result.parameters) == (alone.tour, alone.parameters)
    assert result.history()[-1]["evaluations"] == alone.history()[-1]["evaluations"] == 310


def test_a_policy_edits_as_a_caller_would_and_its_replay_needs_no_code(capsys):
    Path("mine.py").write_text(POLICY)
    flags = "-a genetic --set population=20 --seed 1 --steps 4 --policy mine.py:policy --json"
    out = gentsp(capsys, "solve", "tsp51", *flags.split(), "-o", "a.history.csv")[1]
    with start("tsp51", "genetic", steps=4, **SMALL) as search:
        for step in search:
            search.set(population=20 + step.number)
    assert json.loads(out)["tour"] == search.result().tour
    for written, row in zip(csv_rows("a.history.csv"), search.result().history(), strict=True):
        assert all(float(written[name]) == row[name] for name in row.keys() - {"seconds"})
    Path("mine.py").unlink()
    status, again, _ = gentsp(capsys, "replay", latest_run().id, "--json")
    assert (status, json.loads(again)["tour"]) == (0, json.loads(out)["tour"])


@pytest.mark.parametrize(
    ("body", "said"),
    [
        ("1 / 0", "mine.py, line 2: ZeroDivisionError"),
        ("return 0.5", "policy gave a bad edit after step 1: it has to be a dictionary"),
        ("return {'mutaton': 1}", "after step 1: unknown parameter 'mutaton'"),
    ],
)
def test_a_faulty_policy_is_named_and_keeps_the_tour(body, said):
    Path("mine.py").write_text(f"def policy(step):\n    {body}\n")
    with pytest.raises(SolverError, match=said) as raised:
        solve("tsp22", "genetic", policy="mine.py:policy", **SMALL)
    assert raised.value.result.steps == 1


async def test_a_policys_edits_show_in_the_app_and_end_with_their_run():
    Path("mine.py").write_text(POLICY)
    async with using("tsp51", size=(200, 60)) as user:
        user.app.workspace.policy = str(Path("mine.py:policy").absolute())
        await user.press("3")
        await user.step(3)
        await user.sees("Population 21 → 22")
        await user.until(lambda: user.app.pane.form._values["population"] == "22", 20)
        await user.press("s")
        await user.until(lambda: user.app.pane.form._values["population"] == "300", 20)


def test_the_typed_keywords_are_all_that_are_declared():
    assert Keywords.__annotations__.keys() >= {*DECLARATIONS, *OPTIONS}
    with pytest.raises(TypeError, match=r"start\(\) got .* 'time_limt'"):
        start("tsp22", time_limt=3)


@pytest.mark.parametrize("size", [9, 1300])
@pytest.mark.parametrize("metric", ["euclidean", "geo", "great-circle", None])
def test_the_matrix_of_distances_holds_each_leg(size, metric):
    values = np.random.default_rng(0).random((size, 2 if metric else size)) * 50
    problem = Problem.from_points(values, metric) if metric else Problem.from_matrix(values)
    problem = constrained(problem, forbidden_edges=[(1, 2)])
    table, tour = problem.distances(), np.random.default_rng(1).permutation(size)
    assert table[tour, np.roll(tour, -1)].sum() == pytest.approx(problem.length(tour))
    assert [problem.distance(*leg) for leg in ((1, 2), (3, 3), (5, 4))] == [np.inf, 0, table[5, 4]]
    assert (table.flags.writeable, table[1, 2], table.diagonal().any()) == (False, np.inf, False)


def test_an_array_of_three_columns_is_said_to_be_in_space():
    rows = np.column_stack([np.arange(1, 23) * 100, read_problem("tsp22").points])
    assert "x, y and z" in solve(rows).warnings[0]
    assert solve(rows, columns="x=2,y=3", metric="euc_2d").length == 278
