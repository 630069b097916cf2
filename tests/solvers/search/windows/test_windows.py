import json
import subprocess
from pathlib import Path

import numpy as np
import pytest

from gentsp_tui import InputError, Problem, solve
from gentsp_tui.cluster.remote import connected
from gentsp_tui.runs.run import Run
from gentsp_tui.runs.stepping.controls import Controls
from gentsp_tui.runs.store.checkpoint_writer import CheckpointWriter
from gentsp_tui.runs.store.resume import latest_run, replayed, resumed
from gentsp_tui.solvers.search.windows import stage
from gentsp_tui.solvers.search.windows.tiling import tiles
from gentsp_tui.solvers.workers import Workers
from tests.cli.terminal import COMMAND
from tests.cluster.dask_cluster import wait_for_workers
from tests.support import (
    edges,
    finished,
    gentsp,
    is_tour,
    plan_of,
    random_problem,
    to_the_end,
    wait_until,
)

ALWAYS = {"windows": "always"}
PROBLEM = random_problem(2400, side=10**5)


@pytest.fixture
def small_windows(monkeypatch):
    """So that a pass over a small problem takes several steps."""
    for name, value in {"_SMALLEST": 200, "_LARGEST": 300, "_BATCH": 4}.items():
        monkeypatch.setattr(stage, name, value)


def windows_of(run):
    return run.snapshot().progress.details.get("windows", 0)


@pytest.mark.parametrize("count", [2, 7, 30])
def test_tiles_hold_each_point_once_and_their_borders_move(count):
    points, nodes = np.indices((30, 30)).reshape(2, -1).T * 1.0, np.arange(900, dtype=np.int32)
    one, other = (tiles(points, nodes, count, key, Workers(1)) for key in (10**8, 10**9 * 2))
    assert is_tour(np.concatenate(one), 900)
    assert len(one) == count
    assert max(map(len, one)) - min(map(len, one)) <= 2
    assert set(map(frozenset, one)) != set(map(frozenset, other))


def test_windows_come_close_to_a_whole_population(small_windows):
    result = solve(PROBLEM, parameters=ALWAYS | {"effort": 0.5})
    assert result.details["windows"] > 20
    assert result.length < 1.003 * solve(PROBLEM, "eax", parameters={"population": 30}).length


def test_auto_takes_windows_by_itself_when_no_population_fits():
    assert solve(random_problem(12_000, side=10**6), parameters={"effort": 0.08}).details["windows"]
    assert "windows" not in solve(PROBLEM, steps=12).details


def test_threads_change_nothing(small_windows):
    results = [solve(PROBLEM, parameters=ALWAYS, steps=22, threads=n) for n in (1, 2, 5)]
    assert results[0].details["windows"] > 8
    assert results[0].tour == results[1].tour == results[2].tour


@pytest.mark.parametrize("metric", ["euclidean", "great-circle", "geo", "man_2d", "att"])
def test_a_route_is_kept(small_windows, metric):
    points = np.random.default_rng(1).uniform(0, 60, (900, 2)) * (1 if metric[0] == "g" else 100)
    free = solve(Problem.from_points(points, metric), "lk", steps=3).tour
    fixed, forbidden = (
        [(1, 2), (2, 3), (free[50], free[52])],
        [free[n : n + 2] for n in range(99, 800, 9)],
    )
    route = {"start": 5, "end": 6, "fixed_edges": fixed, "forbidden_edges": forbidden}
    result = solve(points, metric=metric, parameters=ALWAYS, steps=14, **route)
    assert result.details["windows"]
    assert (result.tour[0], result.tour[-1]) == (5, 6)
    assert edges(result.tour) >= set(map(frozenset, fixed))
    assert not edges(result.tour) & set(map(frozenset, forbidden))


@pytest.mark.parametrize(
    "points",
    [np.ones((400, 2)), np.arange(800).reshape(-1, 2), random_problem(40).points.repeat(10, 0)],
)
def test_awkward_shapes(points):
    assert is_tour(solve(points, parameters=ALWAYS | {"bound": False}, steps=12).tour, 400)


def test_a_run_stopped_within_a_pass_resumes_to_the_same_tour(small_windows):
    plan = plan_of(PROBLEM, "auto", ALWAYS, steps=18)
    run = Run(plan, Controls(pace=50), writer=CheckpointWriter())
    run.begin()
    wait_until(lambda: windows_of(run))
    run.abandon()
    run.wait()
    assert run.snapshot().steps < 18
    assert to_the_end(resumed(latest_run())).result().tour == to_the_end(Run(plan)).result().tour


def test_a_run_against_the_clock_replays(small_windows):
    run = finished(PROBLEM, "auto", ALWAYS, time_limit=1.0, writer=CheckpointWriter())
    assert to_the_end(replayed(latest_run())).result().tour == run.result().tour


def test_a_cluster_gives_the_local_tour_though_a_worker_is_killed(small_windows, cluster):
    address, (_, *workers), _ = cluster
    wait_for_workers(address, 2)
    plan, remote = plan_of(PROBLEM, "auto", ALWAYS, steps=20), connected(address)
    run = Run(plan, remote=remote)
    run.begin()
    wait_until(lambda: remote.tasks)
    workers[0].kill()
    before = remote.tasks
    assert run.wait(300)
    assert before < remote.tasks >= windows_of(run) - 2
    assert (run.result().tour, run.warnings) == (to_the_end(Run(plan)).result().tour, [])


def test_without_its_scheduler_the_run_goes_on_with_a_warning(capsys, cluster):
    from distributed import Client

    address, (scheduler, *_), _ = cluster
    wait_for_workers(address, 2)
    assert "did no work" in solve("tsp22", scheduler=address).warnings[0]
    np.savetxt("p.txt", PROBLEM.points)
    command = ["solve", "p.txt", "--set", "windows=always", "--steps", "16", "--json", "-q"]
    with Client(address) as client, Path("out").open("w") as out, Path("err").open("w") as err:
        process = subprocess.Popen(
            [*COMMAND, *command, "--scheduler", address], stdout=out, stderr=err
        )
        wait_until(lambda: any(client.processing().values()))
    scheduler.kill()
    assert process.wait(300) == 0
    result, said = json.loads(Path("out").read_text()), Path("err").read_text()
    assert ("lost the scheduler" in said, "Traceback" in said) == (True, False)
    assert "the run goes on here" in result["warnings"][-1]
    assert result["tour"] == json.loads(gentsp(capsys, *command)[1])["tour"]


@pytest.mark.parametrize("address", ["", "no such://place", 8786])
def test_a_wrong_address_is_refused_before_the_run(address):
    with pytest.raises(InputError, match="scheduler"):
        solve("tsp22", scheduler=address)


def test_against_the_clock_a_cluster_gets_windows():
    large = random_problem(10_000)
    plans = [plan_of(large, "auto", time_limit=9), plan_of(large, "auto", steps=9)]
    assert [plan.for_cluster().parameters.windows for plan in plans] == ["always", "auto"]
