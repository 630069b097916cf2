import signal
import subprocess
import sys
import threading

import numpy as np
import pytest

from gentsp_tui import InputError, SolverError, read_problem, solve
from gentsp_tui.model.routing.asking import constrained
from gentsp_tui.runs.plan import Plan, choose_parameters
from gentsp_tui.runs.recording.history import HISTORY_ROWS, LOG_LINES, History, Log, Row
from gentsp_tui.runs.run import Run
from gentsp_tui.runs.stepping.controls import Controls
from gentsp_tui.runs.stopping.rules import Limits
from gentsp_tui.solvers.genetic.algorithm import GeneticAlgorithm
from tests.support import is_tour, random_problem, wait_until


def paused_run(problem="tsp76", **changes):
    parameters = choose_parameters("genetic", None, {"population": 20} | changes)
    run = Run(Plan(read_problem(problem), "genetic", parameters), Controls(paused=True))
    run.begin()
    wait_until(lambda: run.controls.resting)
    return run


def step(run):
    run.controls.single_step()
    wait_until(lambda: run.controls.resting or run.wait(0))
    return run.snapshot()


def test_an_edit_applies_at_the_next_step_and_is_recorded():
    run = paused_run()
    first = step(run)
    run.edit({"population": "33"})
    assert run.snapshot() is first
    second = step(run)
    run.stop()
    assert [len(each.costs) for each in first.progress.picture] == [20, 20]
    assert [len(each.costs) for each in second.progress.picture] == [33, 33]
    assert second.edits == ((2, {"population": 33}),)
    assert (2, "edit", "Population 20 → 33") in [line[1:] for line in second.log]


def test_a_refused_edit_changes_nothing():
    run = paused_run()
    for changes, cause in (({"islands": 3}, "cannot change"), ({"population": 0}, "must be")):
        with pytest.raises(InputError, match=cause):
            run.edit(changes)
    assert step(run).edits == ()
    run.stop()


def test_stop_finishes_the_step_and_abandon_keeps_the_one_before(monkeypatch):
    entered, release, breed = threading.Event(), threading.Event(), GeneticAlgorithm._breed

    def held(solver, island):
        entered.set()
        release.wait()
        return breed(solver, island)

    monkeypatch.setattr(GeneticAlgorithm, "_breed", held)
    for end, steps in ((Run.stop, 1), (Run.abandon, 0)):
        entered.clear(), release.clear()
        run = paused_run()
        run.controls.pause(False)
        entered.wait()
        end(run)
        assert not run.wait(0)
        release.set()
        run.wait()
        result = run.result()
        assert (result.steps, result.stop_reason) == (steps, "stopped")
        assert (
            result.tour
            == solve("tsp76", "genetic", parameters={"population": 20}, steps=steps).tour
        )


@pytest.mark.parametrize(
    ("limit", "reason"),
    [({"steps": 3}, "steps"), ({"target": 23_000}, "target"), ({"time_limit": 0.05}, "time_limit")],
)
def test_limits_end_a_run(limit, reason):
    result = solve("tsp100", "insertion", parameters={"tours": 10**9}, **limit)
    assert result.stop_reason == reason
    assert result.steps == limit.get("steps", result.steps)
    assert result.length <= limit.get("target", np.inf)


def test_a_run_cut_short_before_its_first_tour_still_gives_one():
    problem = constrained(random_problem(200_000), start=4, end=9)
    result = solve(problem, "insertion", time_limit=0.05)
    assert (result.steps, result.tour[0], result.tour[-1]) == (0, 4, 9)
    assert is_tour(result.tour, 200_000)


@pytest.mark.parametrize(
    "bad",
    [
        {"time_limit": 0},
        {"time_limit": float("nan")},
        {"steps": -1},
        {"steps": 1.5},
        {"target": "x"},
        {"threads": 0},
        {"preset": "reprot"},
        {"algorithm": "genetik"},
        {"initial": [0] * 22},
        {"initial": [0, 22]},
        {"start": 22},
    ],
)
def test_bad_arguments_are_refused(bad):
    with pytest.raises(InputError):
        solve("tsp22", **bad)


def test_a_solvers_bug_keeps_the_tour_and_the_cause(monkeypatch):
    monkeypatch.setattr(GeneticAlgorithm, "step", lambda solver: 1 / 0)
    with pytest.raises(SolverError, match="internal error") as raised:
        solve("tsp22", "genetic")
    assert isinstance(raised.value.__cause__, ZeroDivisionError)
    assert is_tour(raised.value.result.tour, 22)


def test_solve_prints_nothing_and_writes_nothing(capfd, tmp_path):
    solve([(0, 0), (0, 1), (1, 1), (1, 0)], "insertion")
    assert capfd.readouterr() == ("", "")
    assert list(tmp_path.iterdir()) == []


def test_history_and_log_stay_bounded_and_keep_what_matters():
    history, log = History(), Log()
    for number in range(30_001):
        history.record(Row(number, 0.0, 1.0, {}, {}, milestone=number == 10_001))
        log.add(number, "step", "")
    steps = [row.step for row in history.items]
    assert HISTORY_ROWS // 2 <= len(steps) <= HISTORY_ROWS
    assert steps == list(range(0, 30_001, 8))
    assert [row.step for row in history.items if row.milestone] == [10_008]
    assert (len(log.lines), log.lines[-1].number) == (LOG_LINES, 30_000)


def test_numpys_numbers_are_limits_too():
    result = solve("tsp51", "random", parameters={"tours": 10**9}, time_limit=np.float32(0.05))
    assert result.stop_reason == "time_limit"
    assert Limits(np.float32(0.5), np.int64(3), np.int32(7)) == Limits(0.5, 3, 7)
    assert type(Limits(np.float32(0.5)).time_limit) is float


def test_a_callback_sees_each_improvement_on_the_callers_thread():
    seen = []
    result = solve(
        "tsp100", "genetic", steps=9, callback=lambda r: seen.append((r, threading.get_ident()))
    )
    lengths = [each.length for each, _ in seen]
    assert lengths == sorted(set(lengths), reverse=True)
    assert (len(seen) > 3, seen[-1][0].tour) == (True, result.tour)
    assert {(each.stop_reason, thread) for each, thread in seen} == {
        ("running", threading.get_ident())
    }
    stopped = solve("tsp100", "genetic", callback=lambda r: r.length <= lengths[2])
    assert (stopped.stop_reason, stopped.length) == ("stopped", lengths[2])


def test_a_callbacks_error_ends_the_run():
    solve("tsp100", "genetic", steps=1)
    before = set(threading.enumerate())
    with pytest.raises(ZeroDivisionError):
        solve("tsp100", "genetic", threads=2, callback=lambda _: 1 / 0)
    assert set(threading.enumerate()) <= before


def test_ctrl_c_keeps_the_tour(monkeypatch):
    step, main = GeneticAlgorithm.step, threading.main_thread().ident

    def interrupted(solver):
        monkeypatch.setattr(GeneticAlgorithm, "step", step)
        signal.pthread_kill(main, signal.SIGINT)
        return step(solver)

    if threading.get_ident() != main:
        pytest.skip("signals go to the main thread, and this is another")
    monkeypatch.setattr(GeneticAlgorithm, "step", interrupted)
    with pytest.raises(KeyboardInterrupt) as raised:
        solve("tsp442", "genetic")
    assert raised.value.result.stop_reason == "interrupted"
    assert is_tour(raised.value.result.tour, 442)


def test_solve_needs_no_fcntl():
    script = "import sys; sys.modules['fcntl'] = None; import gentsp_tui; "
    script += "print(gentsp_tui.solve([(0, 0), (3, 4)]).length)"
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "10.0\n"
