"""A stored problem keeps its account and the meaning of its times, in any format."""

import math
import shutil
from pathlib import Path

import pytest

from gentsp_tui import read_problem
from gentsp_tui.formats.stored.problems import read_stored_problem, write_stored_problem
from gentsp_tui.model.routing.asking import constrained
from gentsp_tui.runs.store.resume import latest_run, reopened, replayed
from tests.support import DATA, to_the_end


def stored_again(problem):
    write_stored_problem(Path("p.npz"), problem)
    return read_stored_problem(Path("p.npz"))


@pytest.mark.parametrize("use", [None, True])
@pytest.mark.parametrize("name", ["german.csv", "dotted.csv", "no-depot.csv", "precedes.json"])
def test_the_caveat_and_the_account_survive(name, use):
    problem = constrained(read_problem(DATA / "columns" / name), constraints=use)
    again = stored_again(problem)
    assert again.caveat == problem.caveat != ""
    assert again.warnings == [each.replace(" (line 2)", "") for each in problem.warnings]
    assert again.assumptions.account() == problem.assumptions.account()


@pytest.mark.parametrize(
    ("name", "opens", "max_duration", "caveat"),
    [
        ("matrix", [8, 0, 0], 90, ""),
        ("flat", [8, 9, 13], 180, ""),
        ("guess", [0] * 6, math.inf, ""),
        ("plain", [0] * 3, math.inf, "without 'Von' and 'Bis'"),
    ],
)
def test_a_problem_that_an_earlier_release_stored_keeps_its_meaning(
    name, opens, max_duration, caveat
):
    first = read_stored_problem(DATA / f"stored/0.3.0-{name}.npz")
    for problem in (first, stored_again(first)):
        instance, vehicle = problem.routing, problem.routing.by_the_flags
        earliest = [max(instance.opens[0], vehicle.shift[0]), *instance.opens[1:]]
        assert (earliest, vehicle.max_duration) == (opens, max_duration)
        assert (instance.has_loads, problem.caveat) == (False, caveat)


@pytest.mark.parametrize(
    ("name", "length", "caveat"),
    [
        ("account", 34.19, "without 'Kisten', 'Abholung', 'Fahrer' and 'Mittagspause', assuming"),
        ("plain-units", 66.5, ""),
        ("dimacs", 173.3, ""),
    ],
)
def test_runs_of_format_5_open_and_replay(home, name, length, caveat):
    shutil.copytree(DATA / "format-5/runs" / name, home / "runs" / name)
    run = reopened(latest_run())
    assert round(run.result().length, 2) == length
    assert run.plan.problem.caveat.removesuffix(" 40 km/h") == caveat
    assert to_the_end(replayed(latest_run())).result().routes == run.result().routes
