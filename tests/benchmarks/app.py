"""The app on a pseudo-terminal of 120x40: bandwidth, latency, and what it costs a solver."""

import re
import statistics
import subprocess
import time
from pathlib import Path

from gentsp_tui import solve
from gentsp_tui.runs.plan import choose_parameters
from gentsp_tui.runs.store.checkpoint_writer import CheckpointWriter
from gentsp_tui.runs.store.stored_runs import all_runs, prune
from gentsp_tui.tui.settings import Settings
from tests.benchmarks.measuring import main, show
from tests.support import finished
from tests.terminal import COMMAND, Terminal

ENDLESS = {"generations": 10**9, "stall_generations": 10**9}
LARGE = dict(choose_parameters("genetic", "report-large"))
TABS = {"elastic": "2", "genetic": "3", "auto": "5"}


def opened(*arguments, **parameters):
    Settings.load().update(parameters=parameters)
    terminal = Terminal(*arguments, COLORTERM="truecolor")
    terminal.until("GenTSP [")
    return terminal


def bandwidth(_):
    rows = []
    for name, tab in TABS.items():
        solve("tsp442", name, steps=30)
        rows.append([name])
        for flags in ([], ["--low-bandwidth"]):
            with opened(
                "tsp442", "--no-store", *flags, genetic=LARGE, auto={"effort": 9}
            ) as terminal:
                terminal.press(tab + "s", 1)
                rows[-1].append(f"{terminal.read(8, parse=False) / 8000:.1f}")
    show(["Solver", "Default, kB/s", "Low bandwidth, kB/s"], rows)


def answer_times(terminal, pairs):
    """From each key until the terminal has been sent the text that answers it."""
    times = []
    for key, answer in pairs:
        since, began = len(terminal.received), time.perf_counter()
        terminal.press([key], 0)
        while not re.search(answer, terminal.received[since:]):
            terminal.read(0.001, parse=False)
        times.append(1000 * (time.perf_counter() - began))
        terminal.read(0.23, parse=False)
    return f"{statistics.median(times):.0f} ms", f"{max(times):.0f} ms"


def latency(_):
    zoom = [("+", "×1.4".encode()), ("+", "×2.0".encode()), ("-", "×1.4".encode()), ("-", b"tour")]
    rows = []
    for name in ("elastic", "genetic"):
        solve("tsp442", name, steps=1)
        with opened("tsp442", "--no-store", genetic=LARGE | ENDLESS) as terminal:
            terminal.press(TABS[name] + "f" * (name == "genetic") + "s", 1)
            terminal.until(lambda: "No tour yet" not in terminal.text)  # The last zoom needs one.
            rows.append([f"Zoom during {name} on tsp442", *answer_times(terminal, zoom * 8)])
    with opened("tsp442", "--no-store", genetic=LARGE | ENDLESS) as terminal:
        terminal.press("3fs\t", 3)
        fields = [("\x1b[B", b"Separate"), ("\x1b[A", b"Sets every")]
        rows.append(["Next field during genetic", *answer_times(terminal, fields * 16)])
        terminal.press("\x1b", 1)
        tabs = [("2", b"Ring size"), ("3", b"Mutation")]
        rows.append(["Another tab during genetic", *answer_times(terminal, tabs * 16)])
    subprocess.run([*COMMAND, "generate", "uniform", "100000", "-o", "big.tsp"], check=True)
    with opened("big.tsp", "--no-store") as terminal:
        terminal.read(1)
        ends = [("\x1b[F", b" 99999 "), ("\x1b[H", rb" 0 ")]
        rows.append(["Table and map of 100,000 cities", *answer_times(terminal, ends * 10)])
        terminal.press("5s")
        terminal.until(lambda: re.search(r"step \d\d", terminal.text))
        zoom[3] = ("-", b"simplified")
        rows.append(["Zoom during auto on 100,000", *answer_times(terminal, zoom * 5)])
    show(["Key", "Median", "Slowest"], rows)


def speed(_):
    """At full pace, by the runs' own clocks. Each is the best of three."""
    rows = []
    for name, tab in TABS.items():
        values, watched, alone = LARGE if name == "genetic" else {}, [], []
        with opened("tsp442", genetic=LARGE) as terminal:
            terminal.press(tab + "f" * (name != "auto"))
            for _ in range(3):
                alone.append(solve("tsp442", name, parameters=values).seconds)
                terminal.press("s", 0)
                while not (all_runs() and all_runs()[0].finished):
                    terminal.read(0.3, parse=False)
                watched.append(all_runs()[0].summary.seconds)
                terminal.read(0.5, parse=False)
                prune(0)
        rows.append(
            [
                name,
                f"{min(alone):.2f} s",
                f"{min(watched):.2f} s",
                f"{min(alone) / min(watched):.0%}",
            ]
        )
    show(["Solver", "Headless", "In the app", "Speed"], rows)


def memory(_):
    values, rows = {**LARGE, **ENDLESS, "population": 10, "mutation": "swap"}, []
    with opened("tsp442", genetic=values | {"mutation_probability": 0.9}) as terminal:
        terminal.press("3fs")
        for mark in (10_000, 50_000, 100_000):
            while not all_runs() or all_runs()[0].summary.steps < mark:
                assert not all_runs() or not all_runs()[0].finished
                terminal.read(0.5, parse=False)
            status = Path(f"/proc/{terminal.process.pid}/status").read_text()
            rows.append([f"{mark:,}", int(re.search(r"VmRSS:\s*(\d+)", status)[1]) // 1000])
    show(["Generations", "Memory, MB"], rows)
    all_runs()[0].delete()


def checkpoints(tsplib):
    rows = []
    for problem, name, values in (
        ("tsp442", "genetic", dict(choose_parameters("genetic", "report-pure"))),
        (tsplib["usa13509"], "eax", {}),
    ):
        writer = CheckpointWriter()
        run = finished(problem, name, values, time_limit=15, writer=writer)
        rows.append([run.plan.problem.name, name, f"{writer.seconds / run.result().seconds:.1%}"])
    show(["Problem", "Solver", "Share of 15 s spent on checkpoints"], rows)


if __name__ == "__main__":
    main(bandwidth, latency, speed, memory, checkpoints)
