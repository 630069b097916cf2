"""The loop, stepped by its caller."""

import os
import signal
import socket
import subprocess
import sys
import threading

import pytest

from gentsp_tui import solve
from gentsp_tui.runs.result import result_of
from gentsp_tui.runs.stepping.loop import Listener, Loop
from gentsp_tui.runs.stopping.rules import STOPPED
from tests.support import finished, plan_of

SMALL = {"population": 20}


class Diary(Listener):
    def __init__(self):
        self.entries, self.threads = [], set()

    def note(self, word, loop):
        self.entries.append(f"{word} {loop.standing.steps}")
        self.threads.add(threading.get_ident())

    def began(self, loop):
        self.note("began", loop)

    def before_step(self, loop):
        self.note("before", loop)

    def stepped(self, loop):
        self.note("stepped", loop)

    def ended(self, loop):
        self.note(loop.standing.ending.reason, loop)


def test_listeners_hear_each_step_on_the_callers_thread():
    loop = Loop(plan_of("tsp51", "genetic", SMALL, steps=2), [diary := Diary()])
    assert [loop.step() for _ in range(3)] == [True, True, False]
    heard = "began 0, stepped 0, before 0, stepped 1, before 1, stepped 2, steps 2"
    assert (", ".join(diary.entries), diary.threads) == (heard, {threading.get_ident()})


def test_loops_that_take_turns_end_as_runs_on_threads_do():
    loops = [Loop(plan_of("tsp51", "genetic", SMALL, seed=seed, steps=4)) for seed in (1, 2)]
    while all([loop.step() for loop in loops]):  # noqa: C419 - each has to take its step.
        pass
    for seed, loop in enumerate(loops, 1):
        alone = finished("tsp51", "genetic", SMALL, seed=seed, steps=4).result()
        assert result_of(loop, loop.standing).tour == alone.tour


@pytest.mark.parametrize("reason", ["stopped", "interrupted"])
def test_a_loop_that_is_left_ends_once_and_keeps_its_best(reason):
    loop = Loop(plan_of("tsp51", "genetic", SMALL), [diary := Diary()])
    loop.step(), loop.step()
    if reason == "stopped":
        loop.stop(STOPPED)
        assert not loop.step()
    loop.close(), loop.close()
    assert diary.entries[-2:] == ["stepped 1", f"{reason} 1"]
    expected = solve("tsp51", "genetic", parameters=SMALL, steps=1)
    assert result_of(loop, loop.standing).tour == expected.tour


def test_a_small_solve_starts_no_thread(monkeypatch):
    corners = [(0, 0), (0, 3), (4, 3), (4, 0), (2, 0)]
    solve(corners)
    monkeypatch.setattr(threading.Thread, "start", lambda _: pytest.fail("a thread was started"))
    assert solve(corners, time_limit=60).length == 14


ENDLESS_STEP = """
import os, signal, threading
import numpy as np
from gentsp_tui import solve
from gentsp_tui.solvers.construction.heuristics import Builder

solve("tsp22", "insertion")
construct = Builder.construct

def interrupted(*arguments):
    threading.Timer(0.2, os.kill, (os.getpid(), signal.SIGINT)).start()
    return construct(*arguments)

Builder.construct = interrupted
try:
    solve(np.random.default_rng(0).random((1_500_000, 2)), "insertion")
except KeyboardInterrupt as interrupt:
    print(interrupt.result)
print(solve("tsp22", "nearest").stop_reason != "interrupted")
"""


def test_ctrl_c_reaches_a_kernel_that_would_take_an_hour():
    out = subprocess.check_output([sys.executable, "-c", ENDLESS_STEP], text=True, timeout=300)
    assert out.split() == ["None", "True"]


def test_a_programs_own_handling_of_signals_is_kept():
    if threading.current_thread() is not threading.main_thread():
        pytest.skip("signals go to the main thread, and this is another")

    def signalling(problem, rng):
        os.kill(os.getpid(), signal.SIGINT)
        yield range(problem.size)

    (ours, theirs), heard = socket.socketpair(), []
    theirs.setblocking(False), ours.settimeout(60)
    handler = signal.signal(signal.SIGINT, lambda *_: heard.append("SIGINT"))
    earlier, continuing = signal.set_wakeup_fd(theirs.fileno()), signal.getsignal(signal.SIGCONT)
    try:
        assert (solve("tsp22", signalling).stop_reason, heard) == ("converged", ["SIGINT"])
    finally:
        signal.signal(signal.SIGINT, handler)
        restored = signal.set_wakeup_fd(earlier)
    assert (restored, ours.recv(9)) == (theirs.fileno(), bytes([signal.SIGINT]))
    assert signal.getsignal(signal.SIGCONT) is continuing
