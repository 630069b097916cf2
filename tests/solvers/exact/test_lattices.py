import numpy as np
import pytest

from gentsp_tui import Problem, solve
from gentsp_tui.kernels.exact.cuts.inequalities import BRANCH, kind_of
from gentsp_tui.runs.run import Run
from gentsp_tui.runs.stepping.controls import Controls
from gentsp_tui.runs.store.checkpoint_writer import CheckpointWriter
from gentsp_tui.runs.store.resume import latest_run, resumed
from gentsp_tui.solvers.exact.subproblem import Settings
from tests.kernels.exact.cuts.plain import parts_of
from tests.solvers import boards
from tests.solvers.exact.test_branch_and_cut import by_milp, tree_of
from tests.support import graph_of, plan_of, random_problem, to_the_end, wait_until


def lattice(side, seed=0):
    grid = np.indices((side, side)).reshape(2, -1).T
    kept = np.random.default_rng(seed).random(len(grid)) > 0.04
    return Problem.from_points(100 * grid[kept], "euc_2d")


def dives(run):
    return sum("Rounded the LP's solution" in line.text for line in run.snapshot().log)


def test_a_lattice_is_told_from_other_problems():
    doubled = Problem.from_points(random_problem(100).points.repeat(4, axis=0))
    problems = lattice(20), Problem.from_points(boards.rows(400, 0)), random_problem(400), doubled
    kinds = [(graph.is_lattice, graph.has_ties) for graph in map(graph_of, problems)]
    assert kinds == [(True, True), (False, True), (False, False), (False, False)]


@pytest.mark.parametrize(
    ("points", "most"),
    [
        (boards.clusters(600, 0), 0),
        (boards.lattice(600, 0, kept=0.7), 0),
        (np.vstack([boards.lattice(300, 0), boards.lattice(300, 1) + 3500]), 1),
    ],
    ids=["clusters", "sparse", "two pieces"],
)
def test_no_time_goes_into_dives_where_the_lp_is_no_guide(points, most):
    run = to_the_end(Run(plan_of(Problem.from_points(points, "euc_2d"), "auto", steps=12)))
    assert dives(run) == most


def test_dives_resume_to_the_same_tour_on_other_threads():
    plan = plan_of(Problem.from_points(boards.lattice(700, 1), "euc_2d"), "auto", threads=1)
    run = Run(plan, Controls(pace=200), writer=CheckpointWriter())
    run.begin()
    wait_until(lambda: dives(run) > 3 or run.wait(0))
    run.abandon()
    run.wait()
    assert (dives(run) > 3, run.result().stop_reason) == (True, "stopped")
    result = to_the_end(resumed(latest_run(), threads=2)).result()
    assert result.tour == to_the_end(Run(plan)).result().tour
    assert result.length < 1.003 * result.lower_bound


def test_the_lp_does_not_stall_on_ties():
    result = solve(lattice(44), "exact", steps=12, parameters={"search_share": 0})
    assert result.lower_bound > 100 * lattice(44).size


def test_dives_find_and_prove_the_fewest_diagonals():
    """A step along an axis changes colour, so each node too many of one colour needs a diagonal."""
    problem = lattice(50, 0)
    excess = abs(problem.size - 2 * (problem.points.sum(axis=1) // 100 % 2).sum())
    result = solve(problem)
    diagonals = (result.length - 100 * problem.size) / 41
    assert (result.stop_reason, diagonals >= excess, (diagonals - excess) % 2) == (
        "optimal",
        True,
        0,
    )


@pytest.mark.parametrize("seed", range(6))
def test_branches_on_sets_agree_with_an_integer_program(seed):
    problem = Problem.from_points(boards.lattice(40 + 6 * seed, seed, kept=0.7), "euc_2d")
    result = solve(problem, "exact", parameters={"search_share": 0, "cuts": "subtours"})
    assert (result.length, result.stop_reason) == (by_milp(problem), "optimal")


def test_a_set_with_an_odd_boundary_is_branched_on_at_even_numbers_and_no_branch_is_pooled():
    sides = 0
    for seed in range(6):
        problem = Problem.from_points(boards.lattice(40 + 6 * seed, seed, kept=0.7), "euc_2d")
        search, tree = tree_of(problem)
        branches = set()
        while tree.open:
            search.charge(tree.step(Settings("subtours"), 0.0))
            branches |= {c for each in tree.open for c in each.model.cuts if kind_of(c) == BRANCH}
            assert not any(kind_of(cut) == BRANCH for cut in tree._pool)
        for cut in branches:
            _, table, least = parts_of(cut, problem.size)
            if len(table) == 2:
                assert (abs(table[0, 1]), least % 2, least * table[0, 1] > 0) == (1, 0, True)
                sides += 1
    assert sides > 3


def test_branches_on_the_edges_between_two_clusters_agree_with_an_integer_program():
    pairs = 0
    for seed in range(20):
        random = np.random.default_rng(seed)
        points = random.integers(0, 3000, (12, 2)).repeat(4, axis=0) + random.integers(
            0, 60, (48, 2)
        )
        search, tree = tree_of(problem := Problem.from_points(points, "euc_2d"))
        while tree.open:
            search.charge(tree.step(Settings("subtours"), 0.0))
            pairs += any(3 in each.fixed[:, 2] for each in tree.open)
        assert search.cost == search.bound == by_milp(problem)
    assert pairs > 2
