"""A lesson's file, and the commands that open the app."""

import re
from pathlib import Path

import pytest

from gentsp_tui.lessons.file import read_lesson
from tests.support import ROOT, gentsp

(EXAMPLE,) = re.findall(r"(?ms)^```toml\n(.*?)^```", (ROOT / "docs/lessons.md").read_text("utf-8"))


def test_the_manuals_example():
    Path("l.toml").write_text(EXAMPLE)
    ring, race = read_lesson(Path("l.toml")).scenes
    assert (ring.plans[0].parameters.alpha, ring.steps, race.problem is ring.problem) == (
        0.3,
        60,
        True,
    )
    assert [(plan.algorithm, plan.seed) for plan in race.plans] == [("2-opt", 3), ("annealing", 3)]


def test_the_bundled_ones_are_listed(capsys):
    status, out, _ = gentsp(capsys, "lesson")
    assert (status, re.findall(r"(?m)^\w+", out)) == (0, ["report", "heuristics", "proof"])


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        ("steps =", "step =", "did you mean 'steps'"),
        ('problem = "tsp51"', "", "scene 1: the first scene needs a problem"),
        ('"tsp51"', '{ path = "tsp51", opne = true }', "did you mean 'open'"),
        ("alpha = 0.3", "alfa = 0.3", "scene 1: unknown parameter 'alfa'"),
        ("alpha = 0.3", "time_limit = 1", "would not play the same"),
        ("play = true", 'show = "why"', "scenes 1 show: input should be"),
        ("play = true", 'show = "past"', "needs the step"),
        ("play = true", 'panel = "chrat"', "did you mean 'chart'"),
        ("play = true", "layers = { link = false }", "did you mean 'links'"),
        ("play = true", "city = 51", "there is no city 51"),
        ("play = true", "zoom = [0.0, 0.5, 0.5]", "a magnification from 1 up"),
        ("play = true", "edits = [{ alpha = 0.1 }]", "each edit needs its step"),
        ("play = true", "edits = [{ step = 2, ring_size = 3 }]", "cannot change during a run"),
        ("play = true", "initial = [0, 99]", "has a city 99"),
        ('"2-opt", ', "", "scene 2: a scene has one solver, or else a race of 2 to 4"),
        ('"2-opt"', '"mine.py:search"', "add --run-code"),
        ("seed = 3", "steps = 3", "each solver has its own steps"),
        ("seed = 3", "", "a lesson needs a terminal"),
    ],
)
def test_what_is_refused(capsys, old, new, said):
    Path("l.toml").write_text(EXAMPLE.replace(old, new))
    status, _, error = gentsp(capsys, "lesson", "l.toml")
    assert (status, said in error) == (2, True), error


@pytest.mark.parametrize(
    ("words", "said"),
    [
        ("lesson prof", "did you mean 'proof'"),
        ("tsp22 -a genetic --set population=1", "population must be"),
        ("tsp22 --open -a elastic", "makes only closed tours"),
        ("--run nobody", "no stored run is called"),
        ("tsp22 --run nobody", "give --run alone"),
        ("tsp22 --seed x", "a seed is"),
        ("solve tsp22 --name a --no-store", "stores none"),
    ],
)
def test_a_bad_demonstration_is_refused_before_the_screen_opens(capsys, words, said):
    status, _, error = gentsp(capsys, *words.split())
    assert (status, said in error) == (2, True), error
