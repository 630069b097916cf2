"""What a user's function may give: populations, figures, two children, a choice of parents."""

from pathlib import Path

import numpy as np
import pytest

from gentsp_tui import SolverError, read_problem, solve, start
from gentsp_tui.model.routing.asking import constrained
from gentsp_tui.solvers.plugins.calls import _whole_numbers_below

MINE = """\
import numpy as np

def crowd(problem, rng):
    for heat in (3, 2.5, None):
        yield [rng.permutation(problem.size) for _ in range(5)], {"heat": heat, "best": 1}

def twins(problem, a, b, rng):
    forwards = np.arange(problem.size)
    return forwards, np.r_[forwards[::2], forwards[1::2]].tolist()

def head(problem, a, b, rng):
    start = a[: rng.integers(len(a))]
    return np.r_[start, b[~np.isin(b, start)]]

def flip(problem, tour, rng):
    i, j = sorted(rng.choice(len(tour), 2))
    tour[i:j] = tour[i:j][::-1]
    return tour

def worst(lengths, count, rng):
    return [int(np.argmax(lengths))] * count

seen = []
def remembers(step):
    seen.append(step)
    if step.number == 3:
        print([each.figures["island 1"] for each in seen], seen[0].populations[0].shape, step)
"""
PLAIN = {"population": 7, "islands": 1, "mutation_probability": 0, "random_probability": 1}


@pytest.fixture(params=["file", "memory"])
def mine(request):
    Path("mine.py").write_text(MINE)
    exec(MINE, names := {})
    return lambda name: f"mine.py:{name}" if request.param == "file" else names[name]


def test_a_population_with_figures(mine):
    problem = read_problem("tsp22")
    with start(problem, mine("crowd")) as search:
        first, second, third, _ = search
    lengths = [problem.length(tour) for tour in first.populations[0]]
    assert (len(lengths), lengths[0], third.evaluations) == (5, first.length, 15)
    assert lengths == sorted(lengths)
    assert (second.figures["heat"], second.figures["own best"]) == (2.5, 1)
    assert ("heat" not in third.figures, 70 < third.figures["diversity"] <= 100) == (True, True)


def test_both_children_count(mine):
    parameters = PLAIN | {"crossover": mine("twins"), "copy_probability": 0}
    with start("tsp22", "genetic", parameters=parameters) as search:
        seconds = sorted(next(iter(search)).populations[0][:, 1])
    assert seconds == [1, 1, 1, 1, 2, 2, 2]


def test_a_selection_chooses_the_parents(mine):
    problem, parameters = read_problem("tsp22"), PLAIN | {"copy_probability": 1}
    with start(problem, "genetic", parameters=parameters | {"selection": mine("worst")}) as search:
        step = next(iter(search))
    lengths = {problem.length(tour) for tour in step.populations[0]}
    assert len(lengths) == 1
    assert lengths.pop() > step.length


def test_a_policy_may_keep_its_steps(mine, capsys):
    result = solve("tsp22", "genetic", parameters=PLAIN, policy=mine("remembers"), steps=4)
    curve = [row["island 1"] for row in result.history()[1:4]]
    assert capsys.readouterr().out.startswith(f"{curve} (7, 22) <Step 3: length ")


@pytest.mark.parametrize(
    ("asked", "length"),
    [
        ({}, 1240),
        ({"open": True}, 1367),
        ({"start": 7}, 1294),
        ({"fixed_edges": [(3, 9)]}, 1382),
    ],
)
def test_a_seed_gives_the_tour_that_it_gave_in_0_3_0(mine, asked, length):
    problem = constrained(read_problem("tsp51"), **asked)
    own = {"crossover": mine("head"), "mutation": mine("flip"), "random_probability": 1}
    assert solve(problem, "genetic", parameters=own | {"population": 21}, steps=9).length == length


@pytest.mark.parametrize("count", [2, 3, 300, 2**31 + 5])
def test_parents_are_drawn_as_numpy_draws_them(count):
    ours, theirs = np.random.default_rng(1), np.random.default_rng(1)
    below = _whole_numbers_below(count, ours)
    for _ in range(200):
        assert ([below(), below()], ours.random()) == (
            theirs.choice(count, 2).tolist(),
            theirs.random(),
        )


@pytest.mark.parametrize(
    ("role", "function", "said"),
    [
        ("crossover", lambda p, a, b, rng: a * 0, "repeats city 0"),
        ("crossover", lambda p, a, b, rng: a + 1, "has a city 22"),
        ("crossover", lambda p, a, b, rng: a * 1.0, "whole numbers"),
        ("crossover", lambda p, a, b, rng: (a, b, a), "bad tour"),
        ("crossover", lambda p, a, b, rng: (a, b[1:]), "has 21 cities"),
        ("selection", lambda lengths, count, rng: [0], "has to return 7 indexes from 0 to 6"),
        ("selection", lambda lengths, count, rng: [-1] * count, "has to return 7 indexes"),
    ],
)
def test_what_an_operator_may_not_give(role, function, said):
    with pytest.raises(SolverError, match=said):
        solve("tsp22", "genetic", parameters=PLAIN | {role: function}, steps=1)


def test_a_tour_with_its_length_gets_advice():
    with pytest.raises(SolverError, match="yield the tour alone"):
        solve("tsp22", lambda problem, rng: iter([([*range(22)], 511)]))


@pytest.mark.parametrize("figures", [{"heat": "high"}, {3: 1}, {str(n): n for n in range(30)}])
def test_what_are_no_figures(figures):
    def search(problem, rng):
        yield range(problem.size), figures

    with pytest.raises(SolverError, match=r"line \d+: search gave (the figure|figures under)"):
        solve("tsp22", search)
