"""The keywords of users' functions are parameters."""

import json
from dataclasses import replace
from pathlib import Path

import pytest

from gentsp_tui import InputError, solve, start
from gentsp_tui.runs.plan import choose_parameters
from gentsp_tui.runs.stopping.rules import INTERRUPTED
from gentsp_tui.solvers.plugins.code import as_name
from tests.runs.store.test_store import paused, step
from tests.support import gentsp, plan_of

MINE = """\
from pathlib import Path
Path("ran").touch()
SIZE, TWICE = 1, 2
LONG = 10**3
AGAIN = 1
AGAIN += 1

def search(problem, rng, turn=0, rate: float = 1, *, kind="a", greedy=False, long=LONG,
           again=AGAIN, none=None, third=1 / 4, _own=2, copy=-1):
    while True:
        tour = rng.permutation(problem.size)
        for _ in range(turn):
            tour = rng.permutation(problem.size)
        edits = yield tour, {"turn": turn}
        turn = edits.get("turn", turn)

def deaf(problem, rng, turn=0):
    while True:
        yield rng.permutation(problem.size)

def cross(problem, a, b, rng, first=True, rate=0.5, population=3):
    assert population == 3
    return a if first else b

def mutate(problem, tour, rng, rate=0.1):
    return tour

def policy(step, to=0.9):
    return {"mutation_probability": to}

def turning(step):
    return {"turn": step.number % 3}
"""


@pytest.fixture(autouse=True)
def mine():
    Path("mine.py").write_text(MINE)


def test_they_are_read_without_running_the_file():
    parameters = choose_parameters(as_name("mine.py:search"))
    expected = {"turn": 0, "rate": 1.0, "kind": "a", "greedy": False, "long": 1000, "third": 0.25}
    assert (dict(parameters), Path("ran").exists()) == (expected | {"search_copy": -1}, False)
    assert type(parameters.rate) is float


def test_a_function_in_memory_has_the_same_ones():
    names = {}
    exec(MINE, names)
    in_memory = dict(choose_parameters(as_name(names["search"])))
    assert in_memory == dict(choose_parameters(as_name("mine.py:search"))) | {"again": 2}


def test_set_reaches_the_function(capsys):
    words = ["solve", "tsp22", "-a", "mine.py:search", "--steps", 3, "--json", "--set"]
    result = json.loads(gentsp(capsys, *words, "turn=2")[1])
    assert result["parameters"]["turn"] == 2
    assert result["tour"] != json.loads(gentsp(capsys, *words, "turn=0")[1])["tour"]
    for setting, said in [
        ("turn=0.5", "turn must be a whole number, not '0.5'"),
        ("trun=1", "did you mean 'turn'"),
        ("zzz=1", "needs a number, a text, True or False as its default"),
    ]:
        status, _, error = gentsp(capsys, *words, setting)
        assert (status, said in error) == (2, True), error


def test_a_name_that_is_taken_gets_the_role_in_front():
    own = {"crossover": "mine.py:cross", "mutation": "mine.py:mutate", "population": 10}
    result = solve("tsp22", "genetic", parameters=own | {"crossover_first": "no"}, steps=1)
    keywords = {
        n: v for n, v in result.parameters.items() if n not in dict(choose_parameters("genetic"))
    }
    expected = {"crossover_rate": 0.5, "crossover_population": 3, "mutation_rate": 0.1}
    assert keywords == {"first": False, **expected}


def test_another_function_takes_its_keywords_along():
    own = choose_parameters("genetic", changes={"crossover": "mine.py:cross", "rate": 0.2})
    both = own.changed({"mutation": "mine.py:mutate"})
    assert (both.crossover_rate, both.mutation_rate) == (0.2, 0.1)
    assert both.changed({"crossover": "erx", "mutation": "2-opt"}) == choose_parameters("genetic")


def test_a_policy_has_parameters():
    result = solve("tsp22", "genetic", policy="mine.py:policy", parameters={"to": 0.25}, steps=2)
    assert result.parameters["mutation_probability"] == 0.25


def test_a_generator_gets_the_live_edits_or_refuses_them():
    with start("tsp22", "mine.py:search", steps=4) as search:
        search.set(turn=1)
        turns = [(search.set(turn=each.number + 4), each.figures["turn"])[1] for each in search]
    assert turns == [1, 5, 6, 7]
    with start("tsp22", "mine.py:deaf") as search, pytest.raises(InputError, match="cannot change"):
        search.set(turn=1)


def test_a_run_with_edits_resumes_and_replays_to_the_same_tour(capsys):
    code, policy = as_name("mine.py:search"), as_name("mine.py:turning")
    run = paused(replace(plan_of("tsp22", code, steps=60), policy=policy))
    step(run, 8)
    run.stop(INTERRUPTED)
    run.wait()
    expected = solve("tsp22", code, steps=60, policy=policy).tour
    assert json.loads(gentsp(capsys, "resume", "--json")[1])["tour"] == expected
    assert json.loads(gentsp(capsys, "replay", run.stored_id, "--json")[1])["tour"] == expected


@pytest.mark.parametrize("edited", ["", "def search(problem, rng, turn='a'): yield", "def ("])
def test_a_stored_run_opens_whatever_became_of_its_file(capsys, edited):
    words = ["solve", "tsp22", "-a", "mine.py:search", "--steps", 3, "--set", "turn=2", "--json"]
    first = json.loads(gentsp(capsys, *words)[1])
    Path("mine.py").write_text(edited)
    again = json.loads(gentsp(capsys, "resume", "--json")[1])
    assert (again["tour"], again["parameters"]) == (first["tour"], first["parameters"])
