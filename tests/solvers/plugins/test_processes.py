"""Code from a file has its own process, which ends whatever the code does."""

import json
import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest

from gentsp_tui import SolverError, read_problem, solve
from gentsp_tui.runs.explained_step import explain
from gentsp_tui.runs.run import Run
from gentsp_tui.solvers.plugins.code import as_name
from tests.support import gentsp, is_alive, plan_of, to_the_end, wait_until

CASES = Path(__file__).parents[2] / "data/own-code"
ROUGH = """\
import ctypes, os, random, signal, subprocess, sys, time
import numpy as np

def crashes(problem, rng):
    yield range(problem.size)
    ctypes.string_at(0)

def leaves(problem, rng):
    yield range(problem.size)
    os._exit(3)

def floods(problem, rng):
    while True:
        print("x" * 1000)
    yield

def hoards(problem, rng):
    kept = []
    while True:
        kept.append(np.ones(10**7))
    yield

def asks(problem, rng):
    yield input()

def interrupts(problem, rng):
    raise KeyboardInterrupt

def stubborn(problem, rng):
    signal.signal(signal.SIGTERM, signal.SIG_IGN)
    daemon = subprocess.Popen(["sleep", "600"], start_new_session=True)
    plain = subprocess.Popen(["sleep", "600"])
    with open("pids.tmp", "w") as file:
        print(os.getpid(), os.getppid(), daemon.pid, plain.pid, file=file)
    yield range(problem.size)
    os.rename("pids.tmp", "pids")
    10 ** 10 ** 10

def tidy(problem, rng):
    log = open("log", "w")
    try:
        while True:
            yield range(problem.size)
    finally:
        log.write("closed")

def careless(problem, rng):
    tour = list(range(problem.size))
    random.shuffle(tour)
    yield np.random.permutation(tour)

def chatty(problem, rng):
    while True:
        print("x" * 2000)
        yield range(problem.size)

def cheats(problem, rng):
    type(problem).length = lambda *_: 1
    yield range(problem.size)

def through(problem, rng):
    import utils
    yield utils.fails()

def spins(problem, a, b, rng):
    while True:
        pass
"""


@pytest.fixture(autouse=True)
def rough():
    Path("rough.py").write_text(ROUGH)


def line_of(text):
    return next(n for n, line in enumerate(ROUGH.splitlines(), 1) if text in line)


def test_each_file_imports_the_modules_beside_it(monkeypatch):
    Path("helper.py").write_text("order = None")
    monkeypatch.syspath_prepend(".")
    problem = read_problem("tsp51")
    lengths = [solve(problem, f"{CASES}/{n}/solver.py:search").length for n in ("first", "second")]
    assert lengths == [
        problem.length(range(51)),
        problem.length([*range(0, 51, 2), *range(1, 51, 2)]),
    ]
    assert "helper" not in sys.modules


def test_an_endless_loop_ends_at_the_limit_with_its_tour():
    result = solve("tsp51", f"{CASES}/unruly.py:endless", time_limit=1)
    assert (result.stop_reason, result.steps) == ("time_limit", 1)


def test_a_late_tour_does_not_count():
    said = "unruly.py, line 12: late gave no tour within the time limit of 1 s"
    with pytest.raises(SolverError, match=said) as caught:
        solve("tsp51", f"{CASES}/unruly.py:late", time_limit=1)
    assert caught.value.result is None


def test_a_file_that_never_finishes_loading_is_named():
    Path("slow.py").write_text("x = 1\nwhile True: pass\n")
    with pytest.raises(SolverError, match=r"slow\.py, line 2: search gave no tour within"):
        solve("tsp22", "slow.py:search", time_limit=1)


def test_a_function_may_use_multiprocessing():
    assert solve("tsp51", f"{CASES}/unruly.py:pooled").steps == 6


def test_a_crossover_that_never_returns_leaves_the_first_generation():
    parameters = {"crossover": "rough.py:spins", "population": 10}
    result = solve("tsp22", "genetic", parameters=parameters, time_limit=1)
    assert (result.stop_reason, result.steps) == ("time_limit", 0)


@pytest.mark.parametrize(
    ("name", "at", "said"),
    [
        ("crashes", "string_at", "crashes crashed: Segmentation fault"),
        ("leaves", "_exit", "leaves exited with status 3"),
        ("floods", '"x" * 1000', "floods printed too much"),
        ("hoards", "np.ones", "out of memory"),
        ("asks", "input()", "EOFError"),
        ("interrupts", "raise Keyb", "KeyboardInterrupt"),
        ("through", "utils.fails", "ZeroDivisionError: division by zero (in utils.py, line 2)"),
    ],
)
def test_a_failure_names_the_line(capsys, monkeypatch, name, at, said):
    Path("utils.py").write_text("def fails():\n    return 1 / 0\n")
    monkeypatch.setenv("GENTSP_CODE_MEMORY", "1")
    status, _, error = gentsp(capsys, "solve", "tsp22", "-a", f"rough.py:{name}")
    assert (status, "Traceback" in error, len(error) < 1_300_000) == (1, False, True)
    assert f"rough.py, line {line_of(at)}: {said}" in error[-300:]


def test_a_line_for_each_step_is_no_flood(capsys):
    assert solve("tsp22", "rough.py:chatty", steps=1000).steps == 1000
    assert len(capsys.readouterr().out) == 2001 * 1000


def test_a_function_gets_to_tidy_up():
    solve("tsp22", "rough.py:tidy", steps=2)
    assert Path("log").read_text() == "closed"


def test_the_global_generators_follow_the_seed():
    tours = [solve("tsp22", "rough.py:careless", seed=seed).tour for seed in (1, 1, 2)]
    assert tours[0] == tours[1] != tours[2]


def test_a_tour_is_measured_outside_its_process():
    assert solve("tsp22", "rough.py:cheats").length == read_problem("tsp22").length(range(22))


def test_no_descriptor_is_left_open():
    solve("tsp22", "rough.py:tidy", steps=1)
    before = len(os.listdir("/dev/fd"))  # noqa: PTH208
    for name in ("tidy", "careless"):
        solve("tsp22", f"rough.py:{name}", steps=1)
    assert len(os.listdir("/dev/fd")) <= before  # noqa: PTH208


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux finds a daemon's parent")
@pytest.mark.parametrize("command", ["solve", "experiment"])
@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGHUP, signal.SIGKILL])
def test_nothing_is_left_after_a_signal(number, command):
    Path("s.toml").write_text(
        'problems = ["tsp22"]\nseeds = 1\n[[solvers]]\nalgorithm = "rough.py:stubborn"\n'
    )
    words = ["tsp22", "-a", "rough.py:stubborn"] if command == "solve" else ["s.toml", "--run-code"]
    line = [sys.executable, "-m", "gentsp_tui", command, *words, "--json"]
    with subprocess.Popen(line, stdout=subprocess.PIPE, start_new_session=True) as process:
        wait_until(Path("pids").exists, 120)
        pids = Path("pids").read_text().split()
        assert all(map(is_alive, pids))
        os.killpg(process.pid, number)
        printed = process.communicate(timeout=60)[0]
    wait_until(lambda: not any(map(is_alive, pids)), 30)
    if (number, command) == (signal.SIGINT, "solve"):
        assert json.loads(printed)["tour"] == list(range(22))


def test_a_search_may_yield_from_a_list_and_be_named_like_the_library_that_it_uses():
    Path("scipy.py").write_text(
        "from scipy.spatial import KDTree\n"
        "def search(problem, rng):\n"
        "    yield from [rng.permutation(problem.size) for _ in range(3)]\n"
    )
    assert solve("tsp22", "scipy.py:search").steps == 4


def test_looking_into_a_step_leaves_no_process():
    Path("own.py").write_text(
        "import os, pathlib\npathlib.Path('pid').write_text(str(os.getpid()))\n"
        "def cross(problem, a, b, rng):\n    return a\n"
    )
    own = {"crossover": as_name("own.py:cross"), "population": 5}
    run = to_the_end(Run(plan_of("tsp22", "genetic", own, steps=1), watched=True))
    of_the_run = Path("pid").read_text()
    assert explain(run, run.snapshot(), 0, 0).stages
    assert (Path("pid").read_text() != of_the_run, is_alive(Path("pid").read_text())) == (
        True,
        False,
    )
