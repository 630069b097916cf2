"""End to end: keys in, the screen out, and every way to lose a connection."""

import json
import os
import random
import re
import signal
import subprocess
import time

import pytest

from gentsp_tui import solve
from gentsp_tui.runs.store.resume import reopened
from gentsp_tui.runs.store.stored_runs import all_runs
from tests.cli.terminal import COMMAND, Terminal
from tests.support import gentsp, wait_until

ENDLESS = ["--set", "generations=1000000", "--set", "stall_generations=1000000"]
LONG_SOLVE = ["solve", "tsp442", "-a", "genetic", "--preset", "report-pure", *ENDLESS]
ENDS = {
    "hang-up": Terminal.hang_up,
    "closed without a signal": Terminal.hang_up,
    "SIGHUP": lambda terminal: terminal.process.send_signal(signal.SIGHUP),
    "SIGTERM": lambda terminal: terminal.process.terminate(),
    "Ctrl-C": lambda terminal: terminal.press("\x03", 0),
}


@pytest.fixture(autouse=True, scope="module")
def compiled():
    """So that each process finds its kernels ready."""
    solve("tsp442", "genetic", preset="report-large", steps=1)


def generation(terminal):
    found = re.search(r"generation ([\d,]+)", terminal.text)
    return int(found[1].replace(",", "")) if found else 0


def start_genetic(terminal):
    terminal.until("GenTSP [")
    terminal.press("3s")
    terminal.until(lambda: generation(terminal) >= 2)


def assert_saved(at_least):
    (stored,) = all_runs()
    assert (stored.state, stored.summary.stop_reason) == ("unfinished", "interrupted")
    assert stored.checkpoint(stored.plan()).snapshot.steps >= at_least
    assert stored.checkpoint(stored.plan()).state


@pytest.mark.parametrize("end", ENDS)
def test_the_app_saves_and_exits(end):
    with Terminal("tsp51", controlling="without" not in end) as terminal:
        start_genetic(terminal)
        seen = generation(terminal)
        ENDS[end](terminal)
        assert terminal.status() == (0 if end == "Ctrl-C" else 130)
        assert end != "Ctrl-C" or b"To go on with genetic: gentsp resume" in terminal.received
    assert_saved(seen)


@pytest.mark.parametrize("end", ENDS)
def test_solve_saves_writes_and_exits(end, tmp_path):
    with Terminal(*LONG_SOLVE, "-o", "out.tour", controlling="without" not in end) as terminal:
        terminal.until(lambda: generation(terminal) >= 2)
        ENDS[end](terminal)
        assert terminal.status() == 130
        assert end.startswith(("hang", "closed")) or b"gentsp resume" in terminal.received
    assert_saved(2)
    assert (tmp_path / "out.tour").exists()


def test_a_stalled_terminal_holds_up_neither_the_solver_nor_the_exit():
    with Terminal("tsp100") as terminal:
        start_genetic(terminal)
        terminal.press(">>", 0)
        wait_until(lambda: all_runs()[0].finished)
        terminal.process.terminate()
        assert terminal.process.wait(60) == 130


def test_quit_then_the_offer_to_resume():
    with Terminal("tsp51") as terminal:
        start_genetic(terminal)
        terminal.press("q")
        assert terminal.status() == 0
    with Terminal("tsp51") as terminal:
        terminal.until("was cut short")
        terminal.press("y")
        terminal.until("Running")
        terminal.press("f")
        terminal.until(lambda: all_runs()[0].finished)
    assert reopened(all_runs()[0]).result().tour == solve("tsp51", "genetic").tour


def test_a_kill_at_any_moment_leaves_a_checkpoint_that_resumes_to_the_same_tour(capsys):
    """The process checkpoints without a pause, so most kills fall in the middle of a write."""
    eager = "from gentsp_tui.runs.store.checkpoint_writer import CheckpointWriter as Writer; "
    eager += "Writer.due = True; import gentsp_tui.cli"
    command = [COMMAND[0], "-c", f"{eager}; gentsp_tui.cli.main()"]
    arguments = [*LONG_SOLVE, "--set", "population=40", "--steps", "1200"]
    moments, steps = random.Random(5), 0
    for _ in range(5):
        process = subprocess.Popen([*command, *arguments, "-q"], stdout=subprocess.DEVNULL)
        wait_until(lambda since=steps: any(run.summary.steps > since for run in all_runs()))
        time.sleep(moments.uniform(0, 0.1))
        process.kill()
        process.wait()
        (stored,) = all_runs()
        steps, arguments = stored.checkpoint(stored.plan()).snapshot.steps, ["resume"]
        assert stored.state == "unfinished"
    values = {"population": 40, "generations": 10**6, "stall_generations": 10**6}
    alone = solve("tsp442", "genetic", preset="report-pure", parameters=values, steps=1200)
    assert json.loads(gentsp(capsys, "resume", "--json")[1])["tour"] == alone.tour
    assert not list(stored.folder.glob(".*"))


def test_an_idle_screen_writes_nothing_and_resizing_works_mid_run():
    with Terminal("tsp51", "--no-store") as terminal:
        start_genetic(terminal)
        terminal.resize(40, 10)
        terminal.until("too small")
        terminal.resize(80, 24)
        terminal.until("v next panel")
        terminal.press("p")
        terminal.until("Paused")
        terminal.until(lambda: not terminal.read(1.0), 30)
        assert terminal.read(1.5) == 0
    assert not all_runs()


@pytest.mark.parametrize(
    ("environment", "wanted", "unwanted"),
    [
        ({"COLORTERM": "truecolor"}, rb"38;2;", rb"38;5;"),
        ({}, rb"38;5;", rb"38;2;"),
        ({"TERM": "xterm"}, rb"[\[;][39][1-6](;[\d;]*)?m", rb"38;[25];"),
        ({"NO_COLOR": ""}, rb"38;5;", rb"38;2;"),
        ({"NO_COLOR": "1"}, rb"GenTSP", rb"[\[;][39][1-68](;[\d;]*)?m"),
    ],
    ids=["true colour", "256", "16", "empty NO_COLOR", "none"],
)
def test_plain_terminals(environment, wanted, unwanted):
    with Terminal("--ascii", **environment) as terminal:
        terminal.until("22 cities")
        terminal.read(0.5)
        assert re.search(wanted, terminal.received)
        assert not re.search(unwanted, terminal.received)
        assert not re.search("[\u2801-\u28ff]", terminal.text)


def test_two_first_starts_at_once(tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "empty"))
    command = [*COMMAND, "solve", "tsp22", "-a", "insertion", "--json", "-q"]
    processes = [subprocess.Popen(command, stdout=subprocess.PIPE) for _ in range(2)]
    tours = [json.loads(process.communicate()[0])["tour"] for process in processes]
    assert tours == [solve("tsp22", "insertion").tour] * 2
    assert [run.state for run in all_runs()] == ["finished"] * 2


def test_escape_alone_and_bytes_that_are_no_text():
    with Terminal("tsp22") as terminal:
        terminal.until("GenTSP [")
        terminal.press([b"\xff", "?"])
        terminal.until("Help: ")
        terminal.press("\x1b")
        terminal.until(lambda: "Help: " not in terminal.text)


@pytest.mark.parametrize(
    ("keys", "answer"),
    [
        (":go to elastic\r", "Ring size"),
        ("orandom\r314\r", "314 cities"),
        ("/xyz", "xyz"),
        ("?\x1b2", "Ring size"),
        ("lxyz", "xyz"),
        ("En rAbc\r", "Abc"),
        ("3\t\x1b[B\x1b[B246\r", "N 246"),
    ],
)
def test_keys_that_a_slow_link_brings_at_once(keys, answer):
    with Terminal("tsp22") as terminal:
        terminal.until("GenTSP [")
        terminal.press([keys])
        terminal.until(answer)


def test_keys_that_follow_q_at_once_leave_no_message():
    with Terminal("tsp22") as terminal:
        terminal.until("GenTSP [")
        terminal.press(["q2s?"])
        terminal.until(lambda: terminal.process.poll() is not None)
        terminal.read(0.1)
        assert terminal.process.returncode == 0
        assert not re.search(b"Warning|Traceback|Task", terminal.received)


def test_an_arrow_key_that_a_slow_link_splits():
    with Terminal("tsp22", ESCDELAY="60000") as terminal:
        terminal.until("GenTSP [")
        terminal.press("3\t")
        terminal.until("Sets every")
        terminal.press("\x1b[B")
        terminal.until(lambda: "Sets every" not in terminal.text and "Esc leaves" in terminal.text)


def test_letters_that_a_slow_link_splits():
    with Terminal("tsp22") as terminal:
        terminal.until("GenTSP [")
        terminal.press("/")
        terminal.until("Find")
        terminal.press([bytes([byte]) for byte in "北é".encode()])
        terminal.until("é")


def test_a_move_in_a_form_does_not_send_the_map_again():
    with Terminal("tsp51") as terminal:
        terminal.until("GenTSP [")
        terminal.press("3\t")
        terminal.until("Sets every field")
        terminal.read(1)
        since = len(terminal.received)
        terminal.press(["\x1b[B"])
        terminal.until("Separate populations")
        assert "•".encode() not in terminal.received[since:]
        assert "•" in terminal.text


@pytest.mark.parametrize("arguments", ["--help", "generate grid 9", "inspect tsp22", "runs --json"])
def test_a_closed_pipe_is_no_failure(arguments):
    reading, writing = os.pipe()
    os.close(reading)
    done = subprocess.run([*COMMAND, *arguments.split()], stdout=writing, stderr=subprocess.PIPE)
    os.close(writing)
    assert (done.returncode, done.stderr) == (0, b"")


def test_on_a_small_terminal_the_result_fits_with_its_map_and_a_pipe_gets_every_stop(capsys):
    arguments = "solve", "tsp442", "-a", "insertion"
    with Terminal(*arguments, size=(80, 24)) as terminal:
        assert terminal.status() == 0
        terminal.read(0.2)
        assert terminal.text.startswith("tsp442: 442 cities")
        assert len(re.findall("[⠁-⣿]", terminal.text)) > 100
        first, more, last = re.search(r"Tour +(.*) … (\d+) more … (\d+)", terminal.text).groups()
        assert "Length" in terminal.text and "-o route.csv" in terminal.text
    piped = gentsp(capsys, *arguments)[1].splitlines()
    stops = piped[-1].split()[1:]
    assert [line.split()[0] for line in piped] == ["Length", "Solver", "Tour"]
    assert len(stops) == len(first.split()) + int(more) + 1 == 442
    assert " ".join(stops).startswith(first) and stops[-1] == last
