"""`ruin` as a solver among the others: threads, checkpoints, edits, failures and explanations."""

import json
import shlex
import shutil
from pathlib import Path

import numpy as np
import pytest

from gentsp_tui import InputError, Problem, SolverError, read_problem, solve
from gentsp_tui.model.routing.asking import constrained
from gentsp_tui.runs.explained_step import explain
from gentsp_tui.runs.exports.command_line import command_for
from gentsp_tui.runs.run import Run
from gentsp_tui.runs.store.checkpoint_writer import CheckpointWriter
from gentsp_tui.runs.store.resume import latest_run, reopened, replayed, resumed
from gentsp_tui.solvers.explaining.stages import Role
from tests.runs.store.test_store import interrupt, paused, step
from tests.solvers.routing.brute_force import as_problem, score_of
from tests.support import (
    DATA,
    ROOT,
    csv_rows,
    finished,
    gentsp,
    plan_of,
    random_problem,
    to_the_end,
)

DELIVERIES = ROOT / "docs/examples/deliveries.csv"
KINDS = {
    "capacity": {"capacity": 12},
    "longest": {"salesmen": 4, "before": [(3, 2), (9, 8)]},
    "a choice": {"optional": True, "max_length": 4000},
}


@pytest.mark.parametrize("kind", KINDS)
def test_threads_and_a_checkpoint_change_nothing(kind):
    problem, quick = constrained(random_problem(560), **KINDS[kind]), {"effort": 0.02}
    results = [finished(problem, "ruin", quick, threads).result() for threads in (1, 2, 5)]
    assert results[0].routes == results[1].routes == results[2].routes
    for steps in (0, results[0].steps // 4, results[0].steps - 2):
        run = paused(plan_of(problem, "ruin", quick))
        step(run, steps)
        interrupt(run)
        assert to_the_end(resumed(latest_run())).result().routes == results[0].routes


def test_a_timed_run_with_a_live_edit_replays():
    run = paused(plan_of(constrained(random_problem(80), salesmen=3), "ruin", time_limit=0.4))
    step(run, 2)
    run.edit({"removed": 25, "temperature": 9})
    run.controls.pause(False)
    assert run.wait(60) and run.result().stop_reason == "time_limit"
    assert to_the_end(replayed(latest_run())).result().routes == run.result().routes


def test_a_start_may_lack_stops_but_may_break_nothing():
    problem = random_problem(40)
    best = solve(problem, capacity=8, parameters={"effort": 0.3})
    assert solve(problem, capacity=8, initial=best.routes, steps=1).length <= best.length
    assert solve(problem, capacity=8, initial=best.routes[1:], steps=0).skipped == []
    with pytest.raises(InputError, match="starting tour carries 39, over the capacity of 8"):
        solve(problem, capacity=8, initial=best.tour)


@pytest.mark.parametrize("metric", ["euclidean", "euc_2d", "manhattan"])
def test_costs_that_are_worked_out_equal_those_of_a_table(monkeypatch, metric):
    problem = random_problem(150, metric=metric)
    case = {
        "costs": problem.travel.between(*np.ix_(*[np.arange(150)] * 2)),
        "salesmen": 3,
        "end": 9,
        "open": True,
    }
    case["costs"][[0, 4, 7, 8], [4, 0, 8, 7]] = np.inf
    monkeypatch.setattr("gentsp_tui.solvers.routing.network.MOST_TABULATED", 10)
    monkeypatch.setattr("gentsp_tui.solvers.routing.network.MOST_NAMED_EDGES", 10)
    for forbidden in ([], [(0, 4), (7, 8)]):
        run = finished(
            constrained(problem, salesmen=3, end=9, forbidden_edges=forbidden), "ruin", steps=3
        )
        score, result = run.snapshot().best.score, run.result()
        assert score[-2:] == pytest.approx((result.longest, result.length), rel=1e-9)
    assert score_of(case, result.routes)[1:] == pytest.approx(score[-2:])


def far_shop(size):
    case = {"points": [(0, 0), (80, 0), *((n % 5, n // 5) for n in range(1, size))], "costs": None}
    return case | {"closes": [None, 9, *[None] * (size - 1)]}


@pytest.mark.parametrize("size", [5, 30])
def test_a_stop_that_cannot_be_served_is_explained_and_the_rest_are_planned(size):
    problem, keywords = as_problem(far_shop(size))
    with pytest.raises(
        SolverError, match=r"no plan exists .*city 1 closes at 9, and is 80 from"
    ) as caught:
        solve(problem, **keywords)
    result = caught.value.result
    assert (result.stop_reason, result.skipped, len(result.tour)) == ("infeasible", [1], size)
    assert "is 80 from the depot" in result.warnings[-1]


def test_none_exists_is_said_only_with_a_proof(capsys):
    status, out, err = gentsp(
        capsys, "solve", DELIVERIES, "--salesmen", 2, "--capacity", 30, "--steps", 5, "-o", "r.csv"
    )
    assert (status, "no plan exists" in err, "2 salesmen can carry 60" in err) == (1, True, True)
    left = [row["name"] for row in csv_rows("r.csv") if row["salesman"] == "left out"]
    assert left and all(f"{name!r} (line" in err and name in out for name in left)
    with pytest.raises(SolverError, match=r"no plan was found.*over the limit of 2,000"):
        solve(
            random_problem(60),
            max_length=2000,
            start=int(np.abs(random_problem(60).points - 500).sum(1).argmin()),
            steps=5,
        )


def test_a_bound_on_the_longest_route_proves_nothing_of_the_total(capsys):
    out = gentsp(capsys, "solve", "tsp51", "--salesmen", 20, "--steps", 30)[1]
    assert "the longest route cannot be shorter" in out and "optimal" not in out


@pytest.mark.parametrize("kind", KINDS)
def test_an_explained_ruin_leads_from_its_before_to_its_after(kind):
    run = to_the_end(
        Run(plan_of(constrained(random_problem(60), **KINDS[kind]), "auto", steps=2), watched=True)
    )
    opened = explain(run, run.snapshot(), 0, -1)
    titles = " ".join(stage.title for stage in opened.stages)
    assert "Take out" in titles and "Put back" in titles
    assert opened.figures[-2].length == opened.figures[-1].length
    assert opened.figures[-1].length < opened.figures[0].length or kind != "capacity"
    assert all(
        len(stage.edges[Role.OUT]) or len(stage.edges[Role.IN]) for stage in opened.stages[1:-1]
    )


@pytest.mark.parametrize("algorithm", ["auto", "elastic", "genetic", "christofides", "ruin"])
@pytest.mark.parametrize("skip", [[0, 7], [21]])
def test_skipping_is_solving_the_other_cities(algorithm, skip):
    problem = read_problem("tsp22")
    kept = np.delete(np.arange(22), skip)
    fewer = solve(Problem.from_points(problem.points[kept], "euc_2d"), algorithm, steps=5)
    result = solve(problem, algorithm, skip=skip, steps=5)
    assert (result.tour, result.length) == (kept[fewer.tour].tolist(), fewer.length)
    assert (result.skipped, result.optimum) == (skip, None)


def test_a_skipped_place_may_still_be_driven_through_or_be_cut_off():
    roads = Problem.from_matrix(
        [[0, 1, np.inf, np.inf], [1, 0, 2, np.inf], [np.inf, 2, 0, np.inf], [np.inf] * 4]
    )
    result = solve(roads, revisit=True, skip=[1, 3])
    assert (result.tour, result.walk, result.length) == ([0, 2], [0, 1, 2, 1], 6)


def test_the_copied_command_repeats_the_run(capsys):
    asked = {
        "capacity": 45,
        "before": [(3, 2)],
        "skip": [5],
        "depart": "8:30",
        "max_duration": "7h",
    }
    run = finished(constrained(read_problem(DELIVERIES), **asked), "auto", steps=3)
    again = gentsp(capsys, *shlex.split(command_for(run))[1:], "--json")[1]
    assert json.loads(again)["schedule"] == run.result().schedule


def test_a_stored_run_keeps_every_constraint():
    shutil.copy(DELIVERIES, "d.csv")
    problem = constrained(
        read_problem("d.csv"), capacity=45, before=[(3, 2)], depart="8:30", speed=30
    )
    run = finished(problem, "auto", steps=3, writer=CheckpointWriter())
    Path("d.csv").unlink()
    assert reopened(latest_run()).result().to_dict() == run.result().to_dict()


@pytest.mark.parametrize("name", ["vans", "choice"])
def test_runs_of_format_3_resume(home, name):
    shutil.copytree(DATA / "format-3/runs" / name, home / "runs" / name)
    before = reopened(latest_run())
    assert before.plan.initial is not None or before.plan.problem.routing.has_hours
    after = to_the_end(resumed(latest_run()))
    assert after.result().steps > before.result().steps > 0
    assert not before.snapshot().best.score.beats(after.snapshot().best.score)


def test_an_experiment_compares_the_objective_and_keeps_its_earlier_rows(capsys):
    study = 'seeds = 2\nsteps = 2\n[[solvers]]\nalgorithm = "auto"\n[[problems]]\npath = "tsp22"\n'
    Path("s.toml").write_text(study)
    assert gentsp(capsys, "experiment", "s.toml", "--workers", 1, "-o", "out")[0] == 0
    first = csv_rows("out/runs.csv")
    Path("s.toml").write_text(
        study + '[[problems]]\npath = "tsp51"\nsalesmen = 3\nbefore = [[1, 2]]\n'
    )
    for _ in range(2):
        summary = json.loads(
            gentsp(capsys, "experiment", "s.toml", "--workers", 1, "-o", "out", "--json")[1]
        )["summary"]
    rows = csv_rows("out/runs.csv")
    assert rows[:2] == [row | {"objective": row["length"]} for row in first]
    assert (
        summary[1]["best"]
        == min(int(row["objective"]) for row in rows[2:])
        < int(rows[3]["length"]) / 2
    )
    assert len(rows) == 4
