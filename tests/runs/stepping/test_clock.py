import os
import signal
import subprocess
import sys
import threading
import time
from types import SimpleNamespace

import pytest

from gentsp_tui import solve
from gentsp_tui.kernels.compiler.progress import STOPWATCH, off_the_clock
from gentsp_tui.runs.stepping import clock
from gentsp_tui.solvers.workers import Workers


@pytest.fixture
def watch(monkeypatch):
    """A running clock, and a function that lets time pass."""
    wall = SimpleNamespace(seconds=0.0)
    monkeypatch.setattr(clock, "WATCHDOG", SimpleNamespace(now=lambda: wall.seconds))
    running = clock.Clock()
    running.release()

    def after(seconds):
        wall.seconds += seconds
        return running.seconds

    token = STOPWATCH.set(running)
    yield after
    STOPWATCH.reset(token)


def test_only_the_runs_own_threads_stop_its_clock(watch):
    both = threading.Barrier(2)

    def compile_for_a_second(_=None):
        with off_the_clock():
            watch(1)

    Workers(2).map(lambda _: (both.wait(), compile_for_a_second()), range(2))
    assert watch(0) == 0
    other = threading.Thread(target=compile_for_a_second)
    other.start()
    other.join()
    assert watch(0) == 1


def test_a_limit_ends_a_run_while_another_thread_compiles():
    endless = {"parameters": {"tours": 10**9}, "time_limit": 0.05}
    solve("tsp51", "random", **endless)
    with off_the_clock():
        assert solve("tsp51", "random", **endless).stop_reason == "time_limit"


@pytest.mark.parametrize("limit", [None, 0.1])
def test_waiting_counts(limit):
    def sleeping(problem, rng):
        time.sleep(0.6)
        yield range(problem.size)

    assert solve("tsp22", sleeping, time_limit=limit).seconds >= 0.6


SUSPENDED = """
import os, signal, time
from gentsp_tui import solve

def search(problem, rng):
    yield range(problem.size)
    began = time.perf_counter()
    os.kill(os.getpid(), signal.SIGSTOP)
    print(time.perf_counter() - began)
    yield range(problem.size)

result = solve("tsp22", search)
print(result.seconds)
"""


def test_a_suspension_does_not_count():
    process = subprocess.Popen([sys.executable, "-c", SUSPENDED], stdout=subprocess.PIPE, text=True)
    os.waitpid(process.pid, os.WUNTRACED)
    time.sleep(2)
    process.send_signal(signal.SIGCONT)
    suspension, seconds = map(float, process.communicate()[0].split())
    assert seconds < 2 <= suspension
