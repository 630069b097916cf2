"""Every stage has a sentence, in the user's terms."""

import re

import numpy as np
import pytest

from gentsp_tui import Problem, read_problem
from gentsp_tui.model.routing.asking import constrained
from gentsp_tui.model.text import format_length
from gentsp_tui.runs.explained_step import explain
from gentsp_tui.runs.scenes.changes import stage_scene
from gentsp_tui.solvers.registry import SOLVERS, solver_named
from tests.runs.test_explained_step import ONE_WAY, PLAIN, ROUTED, steps_of
from tests.support import ROOT, random_problem

PLACES = read_problem(ROOT / "docs/examples/stops.csv")
PROBLEMS = {
    "plain": PLAIN,
    "path": ROUTED,
    "one way": ONE_WAY,
    "one-way path": constrained(ONE_WAY, open=True, skip=[0, 7]),
    "places": PLACES,
    "skipping": constrained(PLAIN, skip=[0, 7]),
    "four": random_problem(4),
    "one spot": Problem.from_points(np.ones((6, 2)), "euclidean"),
}
QUICK = {
    "genetic": {"population": 10},
    "eax": {"population": 8},
    "exact": {"search_share": 0},
    "annealing": {"trials": 20},
}


def opened_steps(problem, algorithm, count=5):
    for run, _, after in steps_of(problem, algorithm, QUICK.get(algorithm, {}), count):
        if step := explain(run, after, 0, -1):
            yield step


@pytest.mark.parametrize("algorithm", SOLVERS)
def test_every_stage_has_one_sentence_and_a_scene(algorithm):
    captions = 0
    for name, problem in PROBLEMS.items():
        if solver_named(algorithm).refusal(problem):
            continue
        for step in opened_steps(problem, algorithm):
            for index in range(len(step.stages)):
                sentence, formula, value, cities = step.caption(index)
                assert re.fullmatch(r"[A-Z].{15,300}\.", sentence), (name, sentence)
                assert not re.search(r"[{}]|\bnan\b|None\b(?! of)", sentence + formula + value)
                assert ". " not in sentence
                assert all(0 <= city < problem.size for city in cities)
                assert not set(cities) & set(problem.constraints.skip)
                assert stage_scene(problem, step, index).title
                captions += 1
    assert captions > 5


def test_places_go_by_their_names_and_in_km():
    (step,) = opened_steps(PLACES, "nearest")
    a, b = (stage.node for stage in step.stages[:2])
    assert step.caption(0).sentence == f"The path starts at {PLACES.label(a)}."
    km = format_length(PLACES.travel.between(np.array([a]), np.array([b]))[0], "km")
    assert step.caption(1).sentence.endswith(
        f"{PLACES.label(b)}, the nearest that is left, which is {km} away."
    )


def test_a_ring_on_places_measures_in_km():
    places = np.array([[0, 0], [0, 2], [1, 0], [1, 2], [0.5, 1]])
    step = next(opened_steps(Problem.from_points(places, "great-circle"), "elastic"))
    assert step.caption(0).value == "22.2 km"  # K is 0.2 of the shorter side, which is one degree.


def test_one_way_edges_have_their_direction_and_their_own_lengths():
    problem, seen = PROBLEMS["one-way path"], 0
    for step in opened_steps(problem, "lk"):
        for index in range(len(step.stages)):
            sentence, formula, *_ = step.caption(index)
            if edges := re.match(r"The chain adds (\d+)→(\d+) and breaks (\d+)→(\d+)", sentence):
                a, b, c, d = map(int, edges.groups())
                assert f" − {problem.matrix[a, b]:g} + {problem.matrix[c, d]:g} = " in formula
                seen += 1
    assert seen


def test_a_name_is_never_a_template_and_a_long_one_is_cut():
    names = ["{node}", "[b]{0!r}", "x" * 99, "d\n"]
    problem = Problem.from_points([[0, 0], [1, 0], [3, 0], [9, 0]], "euc_2d", names=names)
    (step,) = opened_steps(problem, "nearest")
    sentences = [step.caption(index).sentence for index in range(3)]
    assert sentences[0] == "The path starts at {node}."
    assert " to [b]{0!r}, " in sentences[1]
    assert f" to {'x' * 15}…, " in sentences[2]
