import itertools
import os
import pickle
import signal
import threading
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from gentsp_tui import InputError, Problem, SolverError, solve, solve_many
from gentsp_tui.runs.batches.in_order import Lost, in_order
from gentsp_tui.runs.batches.pools import Cores
from tests.support import ROOT, brute_force, rounded_distances, threads_left

POINTS = np.random.default_rng(0).random((12, 9, 2))
DEMANDS = np.array([0, 3, 4, 2, 5, 1, 3, 2, 4])


def loads(result, demands):
    return [demands[route].sum() for route in result.routes]


def test_each_result_is_that_of_solve_and_is_optimal():
    points = (1000 * POINTS[:, :7]).round()
    results = solve_many(points, metric="euc_2d")
    assert [each.length for each in results] == [brute_force(rounded_distances(p)) for p in points]
    for result, each in zip(results, points, strict=True):
        alone = solve(each, metric="euc_2d")
        assert result.to_dict() | {"seconds": 0} == alone.to_dict() | {"seconds": 0}
        assert result.stops() == alone.stops() == pickle.loads(pickle.dumps(result)).stops()


@pytest.mark.parametrize("size", [3, 4, 7])
def test_a_square_array_is_a_matrix(size):
    tables = np.random.default_rng(size).integers(1, 99, (5, size, size)) * (1 - np.eye(size))
    assert [each.length for each in solve_many(tables)] == list(map(brute_force, tables))


def test_any_number_of_threads_gives_the_same_tours_in_order():
    """There is work enough for the other processes to start and take part."""
    before, random = set(threading.enumerate()), np.random.default_rng(1)
    problems = [random.random((size, 2)) for size in random.integers(5, 90, 250)]
    one, three = (solve_many(iter(problems), threads=threads, seed=3) for threads in (1, 3))
    assert [len(each.tour) for each in three] == list(map(len, problems))
    assert [each.tour for each in one] == [each.tour for each in three]
    assert three[-1].stops() == one[-1].stops()
    assert not threads_left(before)


def test_problems_of_any_kind_and_limits_for_each():
    file = ROOT / "docs/examples/stops.csv"
    problems = ["tsp22", file, POINTS[0].tolist(), Problem.from_points(POINTS[1])]
    results = solve_many(problems, "random", steps=3, parameters={"tours": 9})
    assert [each.steps for each in results] == [3] * 4
    assert results[1].unit == "km"
    assert solve_many([]) == []


def test_an_array_that_its_owner_fills_again():
    def refilled():
        buffer = np.empty((9, 2))
        for each in POINTS:
            buffer[:] = each
            yield buffer

    found = [each.length for each in solve_many(refilled(), threads=2)]
    assert found == [solve(each).length for each in POINTS]


def test_a_bad_problem_fails_alone():
    points = POINTS.copy()
    points[4, 2, 0] = np.nan
    with pytest.raises(InputError, match="1 of 12 problems failed: problem 4: ") as caught:
        solve_many(points)
    assert [each is None for each in caught.value.results] == [n == 4 for n in range(12)]


def test_a_solver_that_fails_on_one_problem():
    def mine(problem, rng):
        yield list(range(9 // (problem.size - 8)))

    with pytest.raises(SolverError, match=r"problem 1: .*ZeroDivisionError") as caught:
        solve_many([POINTS[0], POINTS[1, :8]], mine)
    assert caught.value.results[0].tour == list(range(9))


@pytest.mark.parametrize(
    ("problems", "keywords", "cause"),
    [
        ("many.npz", {}, "gentsp batch"),
        (POINTS[0], {}, r"not of shape \(9, 2\)"),
        (pd.DataFrame(POINTS[0]), {}, "not a DataFrame"),
        (POINTS, {"capacity": [9, 9], "demands": DEMANDS}, "2 entries for 12 problems"),
        (iter(POINTS), {"capacity": [9, 9], "demands": DEMANDS}, "no entry for problem 2"),
        (POINTS, {"threads": 0}, "threads"),
        (POINTS, {"callback": print, "scheduler": "127.0.0.1:1"}, "FILE.py:NAME"),
    ],
)
def test_a_bad_call_is_refused_once(problems, keywords, cause):
    with pytest.raises(InputError, match=cause):
        solve_many(problems, **keywords)


def test_demands_are_those_of_a_frames_column():
    frame = pd.DataFrame(POINTS[0], columns=["x", "y"]).assign(demand=DEMANDS)
    result = solve(POINTS[0], demands=DEMANDS, capacity=9)
    assert result.length == solve(frame, capacity=9).length > solve(POINTS[0]).length
    assert max(loads(result, DEMANDS)) <= 9


def test_demands_and_capacities_for_all_or_for_each():
    each = np.array([np.roll(DEMANDS[1:], n) for n in range(3)])
    each, capacities = np.pad(each, ((0, 0), (1, 0))), [6, 12, 24]
    results = solve_many(POINTS[:3], demands=each, capacity=capacities)
    for result, points, demands, most in zip(results, POINTS, each, capacities, strict=False):
        assert result.length == solve(points, demands=demands, capacity=most).length
        assert max(loads(result, demands)) <= most
    shared = solve_many(POINTS[:2], demands=DEMANDS.tolist(), capacity=6)
    assert shared[0].length == results[0].length


@pytest.mark.parametrize(
    ("demands", "cause"),
    [([1, 2], "each of the 9 cities"), ([-1] * 9, "demand"), (["a"] * 9, "number")],
)
def test_bad_demands(demands, cause):
    with pytest.raises(InputError, match=cause):
        solve(POINTS[0], demands=demands, capacity=9)


@pytest.mark.parametrize("threads", [1, 2])
def test_a_stop_ends_an_endless_stream(threads):
    stop = threading.Event()

    def endless():
        for number in itertools.count():
            if number == 500:
                stop.set()
            yield POINTS[number % 12]

    results, lengths = solve_many(endless(), stop=stop, threads=threads), solve_many(POINTS)
    assert len(results) > 0
    assert all(each.length == lengths[n % 12].length for n, each in enumerate(results))


def test_ctrl_c_keeps_the_results_so_far():
    def interrupted():
        yield from POINTS
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt) as caught:
        solve_many(interrupted(), threads=1)
    assert caught.value.results[0].length == solve(POINTS[0]).length


def test_a_cluster_gives_the_same_tours(cluster):
    found = solve_many(POINTS, scheduler=cluster[0])
    assert [each.tour for each in found] == [each.tour for each in solve_many(POINTS)]


def die_in_a_child(item, stop):
    """The parent's thread waits for a death, so that the child has to take a fatal item."""
    number, parent, folder = item
    if os.getpid() == parent:
        while number > 3 and not Path(folder, "died").exists():
            stop.wait(0.01)
    elif not Path(folder, "died").exists():
        Path(folder, "died").touch()
        os.kill(os.getpid(), signal.SIGKILL)
    return number


def test_a_worker_that_dies_loses_one_item_at_most(tmp_path, monkeypatch):
    monkeypatch.setenv("PYTHONPATH", str(ROOT))
    items = [(number, os.getpid(), tmp_path) for number in range(60)]
    outcomes = list(itertools.chain(*in_order(Cores(die_in_a_child, 2), items)))
    wrong = [each for number, each in enumerate(outcomes) if each != number]
    assert (len(outcomes), wrong) == (
        60,
        [Lost("its process was killed, perhaps for lack of memory")],
    )
