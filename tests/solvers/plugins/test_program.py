"""Outside programs as solvers."""

import json
import sys
from pathlib import Path

import numpy as np
import pytest

from gentsp_tui import read_problem
from tests.support import gentsp

PROGRAM = """\
import shutil, sys, time
problem, tour, kind, *rest = sys.argv[1:]
shutil.copy(problem, "given.tsp")
open("rest", "w").write(" ".join(rest))
size = int(next(line for line in open(problem) if "DIMENSION" in line).split()[-1])

def write(order):
    with open(tour, "w") as file:
        print("TYPE : TOUR", "TOUR_SECTION", *order, -1, sep="\\n", file=file)

if kind == "twice":
    write([*range(1, size + 1, 2), *range(2, size + 1, 2)])
    time.sleep(0.5)
if kind == "bad":
    write([1] * size)
elif kind != "none":
    write(range(1, size + 1))
if kind == "hangs":
    time.sleep(600)
sys.exit(4 if kind == "fails" else 0)
"""


def run(capsys, kind, *flags, problem="tsp22", program=sys.executable, rest=()):
    Path("sub").mkdir(exist_ok=True)
    Path("sub/program.py").write_text(PROGRAM)
    command = [program, "program.py", "{problem}", "{tour}", kind, *rest]
    Path("sub/p.toml").write_text(f"command = {json.dumps(command)}")
    status, out, error = gentsp(
        capsys, "solve", problem, "--params", "sub/p.toml", "--json", *flags
    )
    return status, out and json.loads(out), error


def test_each_tour_is_a_step_and_no_shell_reads_the_words(capsys):
    rest = ["{seed}", "s={seconds}", "$HOME;", "{other}"]
    _, result, _ = run(capsys, "twice", "--run-code", "--seed", 7, "--time-limit", 60, rest=rest)
    assert (result["tour"], result["steps"]) == (list(range(22)), 3)
    assert Path("sub/rest").read_text() == "7 s=60 $HOME; {other}"
    assert "tsp22" not in Path("sub/given.tsp").read_text()


def test_it_needs_the_flag(capsys):
    status, _, error = run(capsys, "once")
    assert (status, "--run-code" in error, Path("sub/rest").exists()) == (2, True, False)


def test_one_that_goes_on_is_ended_with_its_tour(capsys):
    result = run(capsys, "hangs", "--run-code", "--time-limit", 2, "--start", 5)[1]
    assert (result["stop_reason"], result["tour"][:2]) == ("time_limit", [5, 6])


@pytest.mark.parametrize(
    ("kind", "options", "said"),
    [
        ("bad", {}, "wrote a bad tour"),
        ("none", {}, "wrote no tour"),
        ("fails", {}, "exited with status 4"),
        ("once", {"program": "./absent"}, "cannot be started: No such file"),
        ("once", {"rest": ["{seconds}"]}, "needs a time limit"),
    ],
)
def test_its_failures(capsys, kind, options, said):
    status, _, error = run(capsys, kind, "--run-code", **options)
    assert (status, said in error, f"program.py {kind}: " in error) == (1, True, True), error


@pytest.mark.parametrize("header", ["x,y", "lat,lon"])
def test_real_distances_are_given_as_whole_numbers_in_proportion(capsys, header):
    points = np.random.default_rng(1).random((9, 2))
    np.savetxt("p.csv", points, delimiter=",", header=header, comments="")
    result = run(capsys, "once", "--run-code", problem="p.csv")[1]
    problem, given = read_problem("p.csv"), read_problem("sub/given.tsp").distances()
    assert result["length"] == problem.length(range(9))
    assert given / given.max() == pytest.approx(
        problem.distances() / problem.distances().max(), abs=1e-5
    )
