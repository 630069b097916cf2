import numpy as np

from gentsp_tui import Problem, solve
from gentsp_tui.runs.controls import Controls
from gentsp_tui.runs.run import Run
from gentsp_tui.runs.store.checkpoint_writer import CheckpointWriter
from gentsp_tui.runs.store.resume import latest_run, resumed
from gentsp_tui.solvers.exact.guided_kicks import is_lattice
from tests.support import graph_of, plan_of, random_problem, to_the_end, wait_until


def lattice(side, seed=0):
    grid = np.indices((side, side)).reshape(2, -1).T
    kept = np.random.default_rng(seed).random(len(grid)) > 0.04
    return Problem.from_points(100 * grid[kept], "euc_2d")


def tries(run):
    return sum("from the LP's solution" in line.text for line in run.snapshot().log)


def test_a_lattice_is_told_from_other_problems():
    doubled = Problem.from_points(random_problem(100).points.repeat(4, axis=0))
    problems = lattice(20), random_problem(400), doubled
    assert [is_lattice(graph_of(problem)) for problem in problems] == [True, False, False]


def test_guided_kicks_resume_to_the_same_tour_on_other_threads():
    plan = plan_of(lattice(32), "auto", threads=1)
    run = Run(plan, Controls(pace=200), writer=CheckpointWriter())
    run.begin()
    wait_until(lambda: tries(run) or run.wait(0))
    run.abandon()
    run.wait()
    assert (tries(run) > 0, run.result().stop_reason) == (True, "stopped")
    result = to_the_end(resumed(latest_run(), threads=2)).result()
    assert result.tour == to_the_end(Run(plan)).result().tour
    assert result.length < 1.003 * result.lower_bound


def test_the_lp_does_not_stall_on_ties():
    result = solve(lattice(44), "exact", steps=12, parameters={"search_share": 0})
    assert result.lower_bound > 100 * lattice(44).size
