import errno
import json
import shutil
from pathlib import Path

import numpy as np
import pytest

from gentsp_tui import InputError, Problem, read_problem, solve
from gentsp_tui.formats.stored.archive import read_archive
from gentsp_tui.formats.stored.problems import read_stored_problem, write_stored_problem
from gentsp_tui.model.routing.asking import constrained
from gentsp_tui.runs.plan import choose_parameters
from gentsp_tui.runs.run import Run
from gentsp_tui.runs.stepping.controls import Controls
from gentsp_tui.runs.stopping.rules import INTERRUPTED
from gentsp_tui.runs.store import stored_runs as store
from gentsp_tui.runs.store.checkpoint_writer import CheckpointWriter
from gentsp_tui.runs.store.resume import latest_run, reopened, replayed, resumed
from gentsp_tui.solvers.exact.lp.stored_models import load_models
from gentsp_tui.solvers.registry import SOLVERS
from gentsp_tui.solvers.search.lk.chained import LkSettings
from tests.kernels.exact.cuts.plain import coefficients
from tests.support import DATA, finished, gentsp, plan_of, random_problem, to_the_end, wait_until

SMALL = {
    "genetic": {"population": 20, "tuning_interval": 3, "improvement": "first", "max_moves": 50},
    "eax": {"population": 12},
    "elastic": {},
    "auto": {},
    "lk": {},
    "exact": {},
    "annealing": {"trials": 20},
}


def step(run, count):
    for _ in range(count):
        run.controls.single_step()
    wait_until(lambda: run.controls.resting or run.wait(0))


def paused(plan):
    run = Run(plan, Controls(paused=True), writer=CheckpointWriter())
    run.begin()
    return run


def interrupt(run):
    run.abandon(INTERRUPTED)
    assert run.wait(120)


def latest_checkpoint():
    return latest_run().checkpoint(latest_run().plan())


def course(run):
    return [(row.step, row.best, dict(row.curves)) for row in run.snapshot().history]


@pytest.mark.parametrize("algorithm", list(SOLVERS))
def test_a_run_resumed_again_and_again_ends_like_one_left_alone(algorithm):
    declared = choose_parameters(algorithm).declarations()
    values = SMALL.get(algorithm, {"tours": 100} if "tours" in declared else {})
    plan = plan_of(random_problem(40 if algorithm == "geni" else 260), algorithm, values, steps=45)
    run = paused(plan)
    for count in (0, 1, 1, 2, 1, 4, 12):
        step(run, count)
        interrupt(run)
        run = resumed(latest_run())
        run.controls.pause()
        run.begin()
    run.controls.pause(False)
    assert run.wait(120)
    alone = to_the_end(Run(plan))
    assert (run.result().tour, course(run)) == (alone.result().tour, course(alone))
    assert [each.state for each in store.all_runs()] == ["finished"]


@pytest.mark.parametrize("algorithm", ["auto", "eax", "exact", "genetic", "lk"])
def test_a_step_that_is_called_off_leaves_no_trace(algorithm):
    plan = plan_of(random_problem(900), algorithm, SMALL[algorithm], steps=40)
    alone, run = to_the_end(Run(plan)), Run(plan, writer=CheckpointWriter())
    for turn in range(1, 12):
        run.begin()
        run.wait(0.007 * turn)
        interrupt(run)
        run = resumed(latest_run())
    assert course(to_the_end(run)) == course(alone)
    assert run.result().tour == alone.result().tour


def test_a_replay_repeats_live_edits():
    run = paused(plan_of("tsp100", "genetic", {"population": 20}))
    for changes in ({"population": 30}, {"mutation": "swap"}, {"rank_max": 3}):
        step(run, 2)
        run.edit(changes)
    step(run, 2)
    interrupt(run)
    again = to_the_end(replayed(latest_run()))
    assert (again.result().tour, course(again)) == (run.result().tour, course(run))
    assert again.snapshot().edits == run.snapshot().edits
    with pytest.raises(InputError, match="no edits"):
        again.edit({"population": 5})


def test_a_replay_repeats_what_auto_decided_by_the_clock():
    run = finished(random_problem(1500), "auto", time_limit=0.8, writer=CheckpointWriter())
    again = to_the_end(replayed(latest_run()))
    assert (again.result().tour, course(again)) == (run.result().tour, course(run))


def test_a_finished_run_keeps_its_result_and_no_population():
    run = finished("tsp100", "genetic", steps=2, writer=CheckpointWriter())
    assert latest_checkpoint().state is None
    assert reopened(latest_run()).result() == run.result()
    assert to_the_end(resumed(latest_run())).result() == run.result()


def test_a_running_run_is_neither_resumed_nor_deleted_nor_pruned():
    run = paused(plan_of("tsp51", "genetic"))
    step(run, 1)
    (stored,) = store.all_runs()
    assert (stored.state, stored.summary.steps) == ("running", 1)
    for action in (resumed, store.StoredRun.delete):
        with pytest.raises(InputError, match="still running"):
            action(stored)
    interrupt(run)
    for _ in range(3):
        finished("tsp22", "random", writer=CheckpointWriter())
    assert store.prune(keep=1) == 2
    assert store.prune(room=10) == 1
    assert [(each.id, each.state) for each in store.all_runs()] == [(stored.id, "unfinished")]


def test_python_stores_nothing(home):
    solve("tsp22", "insertion")
    assert not home.exists()


def test_a_full_disk_is_a_warning_and_keeps_the_last_checkpoint(monkeypatch):
    run = paused(plan_of("tsp51", "genetic", steps=5))
    step(run, 2)

    def full(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr("os.fsync", full)
    run.controls.pause(False)
    assert run.wait(60)
    assert run.result().steps == 5
    assert "No space left" in run.writer.warning
    assert latest_checkpoint().snapshot.steps == 2
    assert not list(latest_run().folder.glob(".*"))


def test_a_home_that_cannot_be_written_is_one_warning(capsys, home):
    home.write_text("not a folder")
    status, out, err = gentsp(capsys, "solve", "tsp22", "-a", "insertion")
    assert (status, err.count("cannot store the run")) == (0, 1)
    assert "Length" in out


@pytest.mark.parametrize("name", ["run.json", "problem.npz", "checkpoint.npz"])
@pytest.mark.parametrize("damage", ["missing", "empty", "cut", "flipped"])
def test_a_damaged_run_is_named_and_hides_no_other(capsys, name, damage):
    sound, broken = (
        finished("tsp51", "insertion", writer=CheckpointWriter()).writer.stored for _ in "ab"
    )
    path = broken.folder / name
    whole = path.read_bytes()
    path.write_bytes(
        {"cut": whole[:-40], "flipped": whole[:300] + b"\xff" + whole[301:]}.get(damage, b"")
    )
    if damage == "missing":
        path.unlink()
    status, _, err = gentsp(capsys, "resume", broken.id)
    assert (status, f"cannot read {name} of run {broken.id}" in err) == (2, True)
    status, out, _ = gentsp(capsys, "runs", "--json")
    assert (status, json.loads(out)[-1]["id"]) == (0, sound.id)
    assert gentsp(capsys, "runs", "--delete", broken.id)[0] == 0
    assert [each.id for each in store.all_runs()] == [sound.id]


def test_a_later_format_is_left_alone(capsys):
    folder = finished("tsp22", "random", writer=CheckpointWriter()).writer.stored.folder
    (folder / "run.json").write_text('{"format": 99}')
    assert "later version" in gentsp(capsys, "runs", "--prune", "0", "--json")[2]
    assert folder.exists()


def test_a_problem_is_stored_whole(tmp_path):
    (tmp_path / "a.csv").write_text("name,lat,lon,note\nA,1.5,2,x\nB,3,4,@\nÉ,5,7,z\nD,9,1,\n")
    table = constrained(read_problem("a.csv"), start="B", end="É", forbidden_edges=[(0, 1)])
    for problem in (table, Problem.from_matrix([[0, 0.1, np.inf], [1, 0, 2], [3, 4, 0]])):
        write_stored_problem(tmp_path / "p.npz", problem)
        back = read_stored_problem(tmp_path / "p.npz")
        assert back.has_cities_of(problem)
        assert (back.name, back.constraints) == (problem.name, problem.constraints)
        assert list(back.names or ()) == list(problem.names or ())
        assert list(back.origin.rows) == list(problem.origin.rows)
        assert back.origin.path == problem.origin.path


@pytest.mark.parametrize("folder", sorted((DATA / "format-1/runs").glob("*")), ids=lambda f: f.name)
def test_runs_of_format_1_open_and_resume(folder, home):
    """Each was stopped on tsp51 part of the way to its limit of 30 steps."""
    shutil.copytree(folder, home / "runs" / folder.name)
    before = reopened(latest_run()).result()
    assert 0 < before.steps < 30
    assert before.length == read_problem("tsp51").length(before.tour)
    after = to_the_end(resumed(latest_run())).result()
    assert after.steps > before.steps
    assert after.length <= before.length


def test_a_table_a_route_and_edits_of_format_1(home):
    shutil.copytree(DATA / "format-1/other-runs", home / "runs")
    failed, table = (store.find_run(name) for name in ("failed", "table"))
    assert (failed.state, failed.plan().problem.matrix[1].tolist()[:3]) == (
        "failed",
        [2, 0, np.inf],
    )
    plan = table.plan()
    problem, route = plan.problem, plan.problem.constraints
    assert (problem.origin.rows[1], problem.origin.decimal) == (
        ["Arrêt 1", "45,47", "-73,63", "n1"],
        ",",
    )
    assert (route.end, route.fixed_edges, route.forbidden_edges) == (19, ((3, 4),), ((5, 9),))
    assert (plan.seed, plan.initial.tour.tolist()) == ((1, 2, 3, 4, 5, 6), list(range(20)))
    assert reopened(table).snapshot().edits == ((3, {"mutation_probability": 0.25}),)
    assert to_the_end(resumed(table)).result().steps == 8


def test_format_1_is_all_there():
    assert len(list(DATA.glob("format-1/runs/*/checkpoint.npz"))) == 11


@pytest.mark.parametrize("name", ["", "mine/", "../../mine"])
def test_only_a_stored_run_can_be_deleted(capsys, tmp_path, name):
    shutil.copytree(
        finished("tsp22", "random", writer=CheckpointWriter()).writer.stored.folder, "mine"
    )
    assert gentsp(capsys, "runs", "--delete", name)[0] == 2
    assert (len(store.all_runs()), (tmp_path / "mine/run.json").exists()) == (1, True)


def test_running_out_of_memory_keeps_the_last_checkpoint(monkeypatch):
    run = paused(plan_of("tsp51", "genetic"))
    step(run, 2)
    monkeypatch.setattr(run.plan.solver, "step", lambda _: bytearray(2**62))
    step(run, 1)
    assert run.snapshot().ending.text == "out of memory"
    assert latest_run().state == "unfinished"
    assert latest_checkpoint().state


def test_a_pause_between_paced_steps_saves_the_run():
    run = Run(
        plan_of("tsp51", "random", {"tours": 1000}), Controls(pace=0.01), writer=CheckpointWriter()
    )
    run.writer._due = float("inf")
    run.begin()
    wait_until(lambda: run.snapshot().history)
    assert not run.wait(0.2)  # By now it is waiting for its next turn.
    run.controls.pause()
    wait_until(lambda: run.controls.resting)
    assert latest_checkpoint().state
    interrupt(run)


@pytest.mark.parametrize("garble", [{"format": 99}, {"plan": {}}, {"seconds": "NaN"}, {"plan": 3}])
def test_plain_resume_never_passes_over_a_later_run_that_it_cannot_read(capsys, garble):
    older, latest = (
        finished(name, "random", writer=CheckpointWriter()).writer.stored
        for name in ("tsp22", "tsp51")
    )
    path = latest.folder / "run.json"
    path.write_text(json.dumps(json.loads(path.read_text()) | garble))
    status, out, err = gentsp(capsys, "resume")
    assert (status, out, latest.id in err, f"gentsp resume {older.id}" in err) == (
        2,
        "",
        True,
        True,
    )
    status, out, err = gentsp(capsys, "runs", "--json")
    assert (status, [run["id"] for run in json.loads(out)], latest.id in err) == (
        0,
        [older.id],
        True,
    )


def test_a_run_is_deleted_with_its_lock_closed(monkeypatch):
    """On NFS, an open file stays in its folder under another name."""
    stored, locks = finished("tsp22", "random", writer=CheckpointWriter()).writer.stored, []
    lock, remove = stored.lock, shutil.rmtree
    monkeypatch.setattr(stored, "lock", lambda: locks.append(lock()) or locks[0])
    monkeypatch.setattr(shutil, "rmtree", lambda path: locks[0].closed and remove(path))
    stored.delete()
    assert not list(stored.folder.parent.iterdir())


def test_roads_times_and_ids_of_format_2(home):
    shutil.copytree(DATA / "format-2/runs", home / "runs")
    roads, numbered = (store.find_run(name) for name in ("roads", "numbered"))
    result = to_the_end(resumed(roads)).result()
    assert (result.length, result.unit, len(result.walk)) == (roads.summary.length, "minutes", 6)
    assert roads.summary.shown_length == "7:00"
    assert numbered.plan().problem.city("id=6") == 5


def test_a_replay_never_passes_another_tour_off_as_the_same(capsys, monkeypatch):
    stored = finished("tsp442", "auto", steps=3, writer=CheckpointWriter()).writer.stored
    assert gentsp(capsys, "replay", stored.id)[0] == 0
    monkeypatch.setattr("gentsp_tui.solvers.search.portfolio.LkSettings", lambda: LkSettings(3, 1))
    status, out, err = gentsp(capsys, "replay", stored.id, "-o", "again.tour")
    assert (status, out, "the solver has changed since" in err) == (1, "", True)
    assert not Path("again.tour").exists()


@pytest.mark.parametrize(
    ("number", "name"),
    [
        *((number, name) for number in (2, 4) for name in ("exact", "lattice")),
        (2, "windows"),
        (7, "exact"),
        (7, "clusters"),
    ],
)
def test_the_solvers_of_each_format_resume(home, number, name):
    """Each was stopped within a proof, a pass of windows or the search on a board."""
    shutil.copytree(DATA / f"format-{number}/solvers" / name, home / "runs" / name)
    before = reopened(latest_run()).result()
    after = to_the_end(resumed(latest_run())).result()
    assert after.steps > before.steps > 0
    assert before.lower_bound <= after.lower_bound <= after.length <= before.length


def test_the_cuts_of_format_2_keep_their_sets():
    saved = read_archive(DATA / "format-2/solvers/exact/checkpoint.npz")["solver"]["proof"]["tree"]
    size, starts = len(saved["order"]), saved["cuts"]["starts"]
    cuts = load_models(saved, size)[1]
    assert len(cuts) == len(starts) - 1 > 20
    for cut, rows in zip(cuts, np.split(saved["cuts"]["intervals"], starts[1:-1]), strict=True):
        sets = np.zeros((rows[-1, 0] + 1, size), bool)
        for number, first, stop in rows:
            sets[number, first:stop] = True
        table, least = coefficients(cut, size)
        assert (table == (sets[:, :, None] != sets[:, None]).sum(axis=0)).all()
        assert least == (3 * len(sets) - 2 if len(sets) > 1 else 2)
