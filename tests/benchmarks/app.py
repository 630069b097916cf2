"""The app on a pseudo-terminal of 120x40: bandwidth, latency, and what it costs a solver."""

import re
import subprocess
import time
from pathlib import Path

import numpy as np

from gentsp_tui import solve
from gentsp_tui.runs.plan import choose_parameters
from gentsp_tui.runs.store.checkpoint_writer import CheckpointWriter
from gentsp_tui.runs.store.stored_runs import all_runs, prune
from gentsp_tui.tui.settings import Settings, wait_until_stored
from tests.benchmarks.measuring import main, show
from tests.cli.terminal import COMMAND, Terminal
from tests.support import finished

ENDLESS = {"generations": 10**9, "stall_generations": 10**9}
LARGE = dict(choose_parameters("genetic", "report-large"))
TABS = {"elastic": "2", "genetic": "3", "auto": "5"}


def opened(*arguments, **parameters):
    Settings.load().update(parameters=parameters)
    wait_until_stored()
    terminal = Terminal(*arguments, COLORTERM="truecolor")
    terminal.until("GenTSP [")
    terminal.read(2)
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
            assert time.perf_counter() - began < 10, f"{key!r} never gave {answer}"
        times.append(1000 * (time.perf_counter() - began))
        terminal.read(0.17, parse=False)
    return [f"{each:.0f} ms" for each in np.percentile(times, [50, 95, 100])]


def latency(_):
    zoom = [
        ("+", "×1.4".encode()),
        ("+", "×2.0".encode()),
        ("-", "×1.4".encode()),
        ("-", b"tour|Ring"),
    ]
    tabs = {"1": b"Revisit", "2": b"Ring size", "3": b"Mutation", "4": b"Choose", "5": b"Effort"}
    tabs |= {"6": b"Parameter", "7": b"Gaps"}
    slow_ring = {"k_factor": 0.9999, "iterations_per_k": 10**6, "least_move": 0}
    endless = {"genetic": LARGE | ENDLESS, "auto": {"effort": 10**6, "bound": False}}
    rows = []
    for name, tab in TABS.items():
        solve("tsp442", name, steps=1)
        keys = {
            "Zoom": zoom * 10,
            "Another tab": [(k, tabs[k]) for other in tabs if other != tab for k in (other, tab)]
            * 6,
            "Maximise, restore": [("m", b"Best|Ring"), ("m", b"Preset")] * 20,
            "Pause, go on": [("p", b"Paused"), ("p", b"Running")] * 20,
            "Help, back": [("?", b"Help: "), ("?", b"Preset")] * 20,
            **{f"Dialog {k}, Esc": [(k, b"closes"), ("\x1b", b"Preset")] * 20 for k in ":ocelS"},
            "Next field": [
                ("\t", b"Esc leaves"),
                *[("\x1b[B", b"Applies|Cannot|Sets every"), ("\x1b[A", b"Sets every|Enter lists")]
                * 20,
            ],
        }
        with opened("tsp442", "--no-store", elastic=slow_ring, **endless) as terminal:
            terminal.press(tab + "f" * (name != "auto") + "s", 1)
            terminal.until(lambda: "No tour yet" not in terminal.text)  # The last zoom needs one.
            rows += [
                [f"{key}, during {name}", *answer_times(terminal, each)]
                for key, each in keys.items()
            ]
    show(["Key, on tsp442", "Median", "95%", "Slowest"], rows)


def large_latency(_):
    subprocess.run([*COMMAND, "generate", "uniform", "100000", "-o", "big.tsp"], check=True)
    zoom = [("+", "×1.4".encode()), ("+", "×2.0".encode()), ("-", "×1.4".encode())]
    with opened("big.tsp", "--no-store") as terminal:
        ends = [("\x1b[F", b" 99999 "), ("\x1b[H", rb" 0 ")]
        rows = [["Table and map", *answer_times(terminal, ends * 10)]]
        terminal.press("5s")
        terminal.until(lambda: re.search(r"step \d\d", terminal.text))
        rows.append(["Zoom, during auto", *answer_times(terminal, zoom[:1] + zoom[1:] * 10)])
    show(["Key, on 100,000 cities", "Median", "95%", "Slowest"], rows)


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
    main(bandwidth, latency, large_latency, speed, memory, checkpoints)
