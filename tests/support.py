"""What the tests share: plain transcriptions of the definitions, and ways to make problems."""

import csv
import itertools
import math
import os
import subprocess
import threading
import time
from pathlib import Path

import numpy as np
import pytest

from gentsp_tui import Problem, read_problem
from gentsp_tui.cli.main import run
from gentsp_tui.formats.tours.reading.files import parse_solution, read_solution
from gentsp_tui.kernels.costs import make_costs
from gentsp_tui.model.reduction.transform import reduce
from gentsp_tui.model.solutions.evaluation import Evaluation
from gentsp_tui.model.solutions.solution import Solution
from gentsp_tui.runs.plan import Plan, choose_parameters
from gentsp_tui.runs.run import Run
from gentsp_tui.runs.stopping.rules import Limits
from gentsp_tui.solvers.search.candidate_graph import CandidateGraph
from gentsp_tui.solvers.workers import Workers

ROOT = Path(__file__).parents[1]
DATA = ROOT / "tests/data"
NOT_CANCELLED = np.zeros(1, np.bool_)


def random_problem(size, seed=0, metric="euc_2d", side=1000):
    points = np.random.default_rng(seed).integers(side, size=(size, 2))
    return Problem.from_points(points, metric)


def costs_of(problem):
    return make_costs(reduce(problem))


def rounded_distances(points):
    return [[math.floor(math.dist(a, b) + 0.5) for b in points] for a in points]


def plain_length(distances, tour, closed=True):
    legs = zip(tour, [*tour[1:], tour[0]] if closed else tour[1:], strict=False)
    return sum(distances[a][b] for a, b in legs)


def edges(tour):
    tour = [int(city) for city in tour]
    return {frozenset(pair) for pair in zip(tour, tour[1:] + tour[:1], strict=True)}


def is_tour(tour, size):
    return sorted(map(int, tour)) == list(range(size))


def brute_force(distances, closed=True, start=None, end=None, fixed=(), forbidden=()):
    """The shortest length by trying every order. Edges have a direction if the distances do."""
    size = len(distances)
    directed = not np.array_equal(distances, np.transpose(distances))
    best = math.inf
    for tour in itertools.permutations(range(size)):
        if (closed and tour[0]) or (not closed and start not in (None, tour[0])):
            continue
        legs = set(zip(tour, tour[1:] + tour[:1] * closed, strict=False))
        legs |= set() if directed else {(b, a) for a, b in legs}
        if end in (None, tour[-1]) and legs >= set(fixed) and not legs & set(forbidden):
            best = min(best, plain_length(distances, tour, closed))
    return best


def gentsp(capsys, *arguments):
    """Run the command in this process: its status, standard output and standard error."""
    status = run([str(argument) for argument in arguments])
    return status, *capsys.readouterr()


def wait_until(condition, seconds=180):
    """The limit only keeps a broken test from hanging; it allows for a first compilation."""
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "the condition never came true"
        time.sleep(0.005)


def is_alive(pid):
    status = subprocess.run(["ps", "-o", "stat=", "-p", pid], capture_output=True, text=True)
    return status.stdout.strip()[:1] not in ("", "Z")


def threads_left(before):
    """Our threads that began since `before`, but for those that last as long as the process."""
    lasting = "gentsp-settings", "gentsp-compiler", "gentsp-watchdog"
    names = [thread.name for thread in set(threading.enumerate()) - before]
    return [name for name in names if name.startswith("gentsp") and not name.startswith(lasting)]


def graph_of(problem, threads=1):
    return CandidateGraph(reduce(problem), Workers(threads))


def plan_of(problem, algorithm, values=None, threads=None, seed=0, **limits):
    problem = problem if isinstance(problem, Problem) else read_problem(problem)
    parameters = choose_parameters(algorithm, changes=values)
    return Plan(problem, algorithm, parameters, seed, threads, Limits(**limits))


def to_the_end(run):
    run.begin()
    assert run.wait(300)
    assert run.error is None
    return run


def finished(*arguments, writer=None, **keywords):
    return to_the_end(Run(plan_of(*arguments, **keywords), writer=writer))


def evaluated(problem, tour):
    return Evaluation(problem, Solution.of(tour))


def read_tour(source, problem):
    return read_solution(source, problem).solution.tour


def parse_tour(text, problem):
    return parse_solution(text, problem).solution.tour


def csv_rows(path):
    with Path(path).open(encoding="utf-8-sig") as file:
        return list(csv.DictReader(file))


def maps_folder():
    """Give the folder with the extracts of Monaco and Liechtenstein, or skip the test."""
    folder = Path(os.environ.get("GENTSP_MAPS", ROOT.parent / "shared/maps"))
    if not folder.is_dir():
        pytest.skip("no folder of maps: set GENTSP_MAPS")
    return folder
