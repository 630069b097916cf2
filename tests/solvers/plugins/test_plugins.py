"""Users' functions, as solvers and as parts of the genetic algorithm."""

import json
from pathlib import Path

import numpy as np
import pytest

from gentsp_tui import InputError, Problem, SolverError, read_problem, solve
from gentsp_tui.model.routing.asking import constrained
from gentsp_tui.runs.plan import Plan, choose_parameters
from gentsp_tui.runs.stopping.rules import INTERRUPTED, Limits
from gentsp_tui.solvers.plugins.code import as_name
from tests.runs.store.test_store import paused, step
from tests.support import gentsp

MINE = """\
from pathlib import Path
Path("ran").touch()

def search(problem, rng):
    while True:
        yield rng.permutation(problem.size)

def divides(problem, rng):
    yield range(problem.size)
    yield 1 / 0

def repeats(problem, rng):
    yield [0] * problem.size

def returns(problem, rng):
    return list(range(problem.size))

def silent(problem, rng):
    yield from ()

def exits(problem, rng):
    raise SystemExit

def spoils(problem, rng):
    problem.points[0] = 0

def flip(problem, tour, rng):
    a, b = sorted(rng.choice(len(tour), 2))
    tour[a:b] = tour[a:b][::-1]
    return tour
"""


@pytest.fixture(autouse=True)
def mine():
    Path("mine.py").write_text(MINE)


def shuffles(problem, rng):
    assert (problem.optimum, problem.origin.optimum) == (None, None)
    while True:
        yield rng.permutation(problem.size)


@pytest.mark.parametrize("open", [False, True])
@pytest.mark.parametrize("source", ["tsp22", "one-way"])
def test_the_best_of_the_yielded_tours_is_the_result(source, open):
    costs = np.random.default_rng(1).integers(1, 99, (22, 22))
    problem = read_problem(source) if source == "tsp22" else Problem.from_matrix(costs)
    problem, rng = constrained(problem, open=open), np.random.default_rng(7)
    expected = min(problem.length(rng.permutation(22)) for _ in range(30))
    for search in (shuffles, "mine.py:search"):
        result = solve(problem, search, seed=7, steps=30)
        assert (result.length, problem.length(result.tour), result.steps) == (
            expected,
            expected,
            30,
        )


def test_a_distance_is_a_leg():
    problem = constrained(Problem.from_points([[0, 0], [3, 4], [9, 9]]), forbidden_edges=[(2, 0)])
    assert [problem.distance(0, city) for city in range(3)] == [0, 5, np.inf]
    one_way = Problem.from_matrix([[0, 1], [2, 0]])
    assert (one_way.distance(0, 1), one_way.distance(1, 0)) == (1, 2)


@pytest.mark.parametrize(
    ("name", "said"),
    [
        ("mine.py:divides", "mine.py, line 10: ZeroDivisionError: division by zero"),
        ("mine.py:repeats", "mine.py, line 13: repeats gave a bad tour, [0, 0, 0, 0, 0, 0, ...]"),
        ("mine.py:returns", "mine.py, line 15: returns has to yield its tours"),
        ("mine.py:silent", "mine.py, line 18: silent ended without yielding a tour"),
        ("mine.py:exits", "mine.py, line 22: SystemExit"),
        ("mine.py:spoils", "mine.py, line 25: ValueError: assignment destination is read-only"),
        ("mine.py:flip", "mine.py, line 27: TypeError: flip() missing 1 required"),
        ("mine.py:absent", "has no function 'absent'"),
        ("gone.py:search", "gone.py: No such file"),
        ("bad.py:search", "bad.py, line 2: SyntaxError"),
    ],
)
def test_a_fault_names_the_users_line(capsys, name, said):
    Path("bad.py").write_text("x = 1\ndef (\n")
    status, _, error = gentsp(capsys, "solve", "tsp22", "-a", name)
    assert (status, said in error, "Traceback" in error) == (1, True, False), error


def test_what_a_function_prints_stays_out_of_the_json(capsys):
    Path("loud.py").write_text("def search(p, rng):\n    print('hi')\n    yield range(p.size)\n")
    _, out, error = gentsp(capsys, "solve", "tsp22", "-a", "loud.py:search", "--json")
    assert (json.loads(out)["tour"], "hi" in error) == (list(range(22)), True)


@pytest.mark.parametrize(("given", "said"), [("mine.py", "FILE.py:FUNCTION"), (np.add, "a name")])
def test_what_is_no_solver(given, said):
    with pytest.raises(InputError, match=said):
        solve("tsp22", given)


def test_a_tour_has_to_keep_the_route():
    with pytest.raises(SolverError, match="line 9: divides gave a tour that lacks the fixed edge"):
        solve("tsp22", "mine.py:divides", fixed_edges=[(0, 5)])


def test_a_stored_run_is_listed_without_its_code_and_resumed_with_it(capsys):
    code = as_name("mine.py:search")
    plan = Plan(read_problem("tsp22"), code, choose_parameters(code), limits=Limits(steps=200))
    run = paused(plan)
    step(run, 2)
    run.stop(INTERRUPTED)
    run.wait()
    Path("ran").unlink()
    assert "mine.py:search" in gentsp(capsys, "runs", "--json")[1]
    assert (Path("ran").exists(), run.snapshot().steps < 200) == (False, True)
    resumed = json.loads(gentsp(capsys, "resume", "--json")[1])
    assert resumed["tour"] == solve("tsp22", code, steps=200).tour


def test_files_that_name_code_need_a_flag_and_an_edit_reruns_an_experiment(capsys):
    Path("sub").mkdir()
    Path("sub/p.toml").write_text('algorithm = "genetic"\nmutation = "../mine.py:flip"\n')
    Path("sub/e.toml").write_text(
        'problems = ["tsp22"]\nseeds = 1\nsteps = 2\n[[solvers]]\nalgorithm = "../mine.py:search"\n'
    )
    commands = (
        ["solve", "tsp22", "--params", "sub/p.toml", "--steps", 2],
        ["experiment", "sub/e.toml"],
    )
    for command in commands:
        status, _, error = gentsp(capsys, *command)
        assert (status, "add --run-code" in error, Path("ran").exists()) == (2, True, False)
    assert [gentsp(capsys, *command, "--run-code")[0] for command in commands] == [0, 0]
    assert "Skipping 1 run" in gentsp(capsys, *commands[1], "--run-code")[2]
    Path("mine.py").write_text(MINE + "\n# Changed.\n")
    assert "Skipping" not in gentsp(capsys, *commands[1], "--run-code")[2]


def test_a_users_crossover_and_mutation_breed_the_same_on_any_threads():
    children = []

    def cross(problem, a, b, rng):
        head = a[: rng.integers(len(a))]
        children.append([*head, *b[~np.isin(b, head)]])
        return children[-1]

    own = {"crossover": cross, "mutation": "mine.py:flip", "population": 20}
    one, two = (solve("tsp51", "genetic", parameters=own, steps=4, threads=n) for n in (1, 2))
    assert (one.tour, len(children) > 100) == (two.tour, True)
    with pytest.raises(SolverError, match=r"test_plugins.py, line \d+: <lambda> gave a bad tour"):
        solve("tsp51", "genetic", parameters={"crossover": lambda *_: [1]}, steps=1)
    with pytest.raises(InputError, match=r"cx or FILE\.py:FUNCTION, not 'mine'"):
        solve("tsp51", "genetic", parameters={"crossover": "mine"})
