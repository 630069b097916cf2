import threading
from types import SimpleNamespace

import pytest

from gentsp_tui import solve
from gentsp_tui.kernels.compiler.progress import STOPWATCH, off_the_clock
from gentsp_tui.runs.recording import clock
from gentsp_tui.solvers.workers import Workers


@pytest.fixture
def watch(monkeypatch):
    """A running clock, and a function that lets time pass: on the wall, and in the processor."""
    now = SimpleNamespace(wall=0.0, processor=0.0)
    times = SimpleNamespace(perf_counter=lambda: now.wall, process_time=lambda: now.processor)
    monkeypatch.setattr(clock, "time", times)
    running = clock.Clock()
    running.release()

    def after(wall, processor):
        now.wall, now.processor = now.wall + wall, now.processor + processor
        return running.seconds

    token = STOPWATCH.set(running)
    yield after
    STOPWATCH.reset(token)


def test_a_suspension_is_not_charged_but_work_and_short_waits_are(watch):
    assert (watch(0.25, 0), watch(3, 3), watch(60, 0.25), watch(1, 2)) == (0.25, 3.25, 3.5, 4.5)


def test_only_the_runs_own_threads_stop_its_clock(watch):
    both = threading.Barrier(2)

    def compile_for_a_second(_=None):
        with off_the_clock():
            watch(1, 1)

    Workers(2).map(lambda _: (both.wait(), compile_for_a_second()), range(2))
    assert watch(0, 0) == 0
    other = threading.Thread(target=compile_for_a_second)
    other.start()
    other.join()
    assert watch(0, 0) == 1


def test_a_limit_ends_a_run_while_another_thread_compiles():
    endless = {"parameters": {"tours": 10**9}, "time_limit": 0.05}
    solve("tsp51", "random", **endless)
    with off_the_clock():
        assert solve("tsp51", "random", **endless).stop_reason == "time_limit"
