"""`gentsp tune`."""

import json
import signal
import subprocess
from pathlib import Path
from statistics import mean

import pytest

from gentsp_tui import solve
from tests.cli.terminal import COMMAND
from tests.support import csv_rows, gentsp, wait_until

TUNING = """
problems = ["tsp22", "tsp51", "tsp76"]
seeds = 2
test_seeds = 3
candidates = 12
budget = 1000
[[solvers]]
algorithm = "insertion"
tours = { low = 1, high = 40, log = true }
"""


def tune(capsys, text, *flags):
    Path("t.toml").write_text(text)
    status, out, error = gentsp(capsys, "tune", "t.toml", "--json", *flags)
    return status, out and json.loads(out), error


def test_the_gain_is_measured_on_other_problems_and_seeds(capsys):
    status, found, _ = tune(capsys, TUNING)
    rows, tours = csv_rows("t-tuning/runs.csv"), found["parameters"]["tours"]
    assert (status, found["candidates"], tours > 10) == (0, 12, True)
    assert {(row["problem"], row["seed"]) for row in rows} == {("tsp51", seed) for seed in "234"}
    usual, tuned = (
        mean(solve("tsp51", "insertion", parameters=own, seed=seed).length for seed in (2, 3, 4))
        for own in ({}, {"tours": tours})
    )
    assert found["gain_percent"] == pytest.approx(100 * (1 - tuned / usual))
    out = gentsp(capsys, "solve", "tsp22", "--params", "t-tuning/parameters.toml", "--json")[1]
    assert json.loads(out)["parameters"]["tours"] == tours
    assert (
        f"{found['gain_percent']:.2f}% better than the defaults on tsp51"
        in gentsp(capsys, "tune", "t.toml")[1]
    )

    _, more, error = tune(capsys, TUNING.replace("= 12", "= 14"))
    assert ("Going on from 12 candidates" in error, more["candidates"]) == (True, 14)
    assert "Going on" not in tune(capsys, TUNING.replace("40", "30"))[2]


def test_it_goes_on_after_a_kill(capsys):
    Path("t.toml").write_text(TUNING.replace("= 12", "= 100000").replace("40", "4000"))
    journal = Path("t-tuning/optuna.log")
    with subprocess.Popen([*COMMAND, "tune", "t.toml"]) as process:
        wait_until(lambda: journal.exists() and journal.read_text().count('"seconds"') > 2)
        process.send_signal(signal.SIGKILL)
    journal.write_text(journal.read_text() + '{"op_code": 4, "wor')
    status, found, error = tune(capsys, TUNING.replace("= 12", "= 1").replace("40", "4000"))
    assert (status, found["candidates"] >= 3, "Going on from" in error) == (0, True, True)


def test_keywords_choices_and_candidates_that_fail(capsys):
    Path("mine.py").write_text(
        "def search(problem, rng, kind='random', tries=1):\n"
        "    assert kind != 'broken'\n"
        "    yield range(problem.size) if kind == 'plain' else rng.permutation(problem.size)\n"
    )
    text = TUNING[: TUNING.index("algorithm")].replace(', "tsp51", "tsp76"', "")
    text += 'algorithm = "mine.py:search"\nkind = ["broken", "random", "plain"]'
    assert "--run-code" in tune(capsys, text)[2]
    status, found, error = tune(capsys, text, "--run-code")
    assert (status, found["parameters"], found["candidates"]) == (0, {"kind": "plain"}, 3)
    assert ("1 candidate failed" in error, "the tuning saw tsp22 too" in error) == (True, True)


def test_a_tuned_policy_goes_into_the_parameter_file(capsys):
    Path("mine.py").write_text("def policy(step, to=1):\n    return {'tours': to}\n")
    text = TUNING.replace("tours =", 'tours = 2\npolicy = "mine.py:policy"\nto =')
    to = tune(capsys, text, "--run-code")[1]["parameters"]["to"]
    words = ["solve", "tsp22", "--params", "t-tuning/parameters.toml", "--json"]
    assert gentsp(capsys, *words)[0] == 2
    assert json.loads(gentsp(capsys, *words, "--run-code")[1])["steps"] == to > 2


def test_on_a_cluster_it_finds_the_same(capsys, cluster):
    text = TUNING.replace("= 12", "= 4")
    here = tune(capsys, text, "-o", "here", "--workers", 1)[1]
    there = tune(capsys, text, "--scheduler", cluster[0])[1]
    assert (there["parameters"], there["gain_percent"]) == (
        here["parameters"],
        here["gain_percent"],
    )


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        ("low = 1,", "low = 0,", "log needs low above 0"),
        ("low = 1,", "min = 1,", "write the range of tours like"),
        ("low = 1,", "low = 1.5,", "tours must be a whole number"),
        ("tours =", "tour =", "did you mean 'tours'"),
        ("{ low = 1, high = 40, log = true }", "3", "nothing to tune"),
        ("tours =", "steps =", "steps cannot be tuned"),
        ("test_seeds = 3", "test_seeds = [1, 5]", "which the tuning uses too"),
        ("budget = 1000", "budget = 0", "budget: input should be greater than 0"),
        ("budget = 1000", "target = '1%'", "cannot stop at a target"),
        ("budget =", "budgets =", "did you mean 'budget'"),
    ],
)
def test_a_bad_file_is_refused(capsys, old, new, said):
    status, _, error = tune(capsys, TUNING.replace(old, new))
    assert (status, said in error, Path("t-tuning").exists()) == (2, True, False), error
