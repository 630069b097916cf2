"""`auto` on large problems and lattices, and across a cluster. Every length is recomputed here.

Each run is a process of its own, so that its memory can be told, and an earlier release can take
its turn. It is given bare points, and a target only where the part says so.
"""

import json
import pickle
import signal
import statistics
import subprocess
import sys
import time
from pathlib import Path
from unittest import mock

import numpy as np

from gentsp_tui import solve
from gentsp_tui.model.randomness.problems import generate
from gentsp_tui.solvers.search.windows import passes
from gentsp_tui.solvers.workers import Workers
from tests.benchmarks.measuring import main, pythons, show
from tests.benchmarks.release import written
from tests.cluster.dask_cluster import running_cluster, wait_for_workers

RUNNER = """
import json, re, sys, numpy as np
from gentsp_tui import Problem, solve
solve(np.random.default_rng(0).random((3100, 2)), time_limit=0.5)
problem, runs = Problem.from_points(np.load("points.npy"), sys.argv[1]), json.loads(sys.argv[2])
for options in runs:
    result = solve(problem, threads=2, **options).to_dict()
    peak = re.search(r"VmHWM:\\s*(\\d+)", open("/proc/self/status").read())[1]
    print(json.dumps(result | {"gigabytes": int(peak) / 1e6}))
"""


def run(python, problem, seeds=1, **options):
    np.save("points.npy", problem.points)
    runs = json.dumps([options | {"seed": seed} for seed in range(seeds)])
    printed = subprocess.check_output([python, "-c", RUNNER, problem.metric.value, runs], text=True)
    results = list(map(json.loads, printed.splitlines()))
    for result in results:
        tour = np.array(result["tour"])
        legs = np.hypot(*(problem.points[tour] - problem.points[np.roll(tour, 1)]).T)
        whole = np.ceil(legs) if problem.metric.value == "ceil_2d" else np.floor(legs + 0.5)
        assert np.array_equal(np.sort(tour), np.arange(problem.size))
        assert whole.sum() == result["length"]
    return results


def compare(problem, seconds, seeds=1, versions=None):
    rows = []
    for version, python in (versions or pythons()).items():
        results = run(python, problem, seeds, time_limit=seconds)
        length, last = statistics.mean(each["length"] for each in results), results[-1]
        area = problem.size * np.ptp(problem.points, axis=0).prod()
        quality = f"{length / area**0.5:.5f} √(nA)"
        if problem.optimum:
            quality = f"{problem.gap_percent(length):.3f}%"
        bound = last["lower_bound"] and f"{100 * (last['length'] / last['lower_bound'] - 1):.2f}%"
        figures = [quality, bound, last["details"].get("windows", 0), f"{last['gigabytes']:.2f} GB"]
        rows.append([problem.name, version, f"{last['seconds']:.1f} s", *figures])
    show(["Problem", "Version", "Time", "Tour", "Above its bound", "Windows", "Memory"], rows)


def middling(tsplib):
    for name in ("usa13509", "d18512"):
        compare(tsplib[name], 10, seeds=2)


def pla85900(tsplib):
    compare(tsplib["pla85900"], 100)


def ten_minutes(tsplib):
    compare(tsplib["pla85900"], 600, versions={"this": sys.executable})


def hundred_thousand(_):
    for kind in ("uniform", "clustered"):
        compare(generate(kind, 100_000, 0), 60)


def million(_):
    compare(generate("uniform", 10**6, 0), 120)


def stopping(_):
    """At a million cities: the shortest call, and from Ctrl-C to the first byte of `--json`."""
    problem = generate("uniform", 10**6, 0)
    calls = run(sys.executable, problem, 3, time_limit=0.01)
    rows = [["A limit of 0.01 s", f"{each['seconds']:.2f} s"] for each in calls]
    command = [sys.executable, "-m", "gentsp_tui", "solve", written(problem.points), "--json", "-q"]
    signal.signal(signal.SIGINT, signal.default_int_handler)  # A background job would ignore it.
    for delay in (3, 5, 10, 20, 40):
        with subprocess.Popen([*command, "--time-limit", "120"], stdout=subprocess.PIPE) as process:
            time.sleep(delay)
            process.send_signal(signal.SIGINT)
            began, first = time.perf_counter(), process.stdout.read(1)
            rows.append([f"Ctrl-C after {delay} s", f"{time.perf_counter() - began:.2f} s"])
            result = json.loads(first + process.stdout.read())
        assert (result["stop_reason"], len(result["tour"])) == ("interrupted", problem.size)
    show(["What", "Time"], rows)


def cluster(_):
    """The second and third batch of a pass over 200,000 cities: the first loads the kernels."""
    problem, rows = generate("uniform", 200_000, 0), []
    options = {"parameters": {"windows": "always", "bound": False}, "threads": 2}

    def windows_a_second(**more):
        times = {}

        def note(result):
            times[result.details.get("windows", 0)] = time.perf_counter()
            return max(times) >= 48

        result = solve(problem, callback=note, **options, **more)
        return 32 / (times[48] - times[16]), result.length

    for count in (1, 2):
        with running_cluster(Path(f"cluster-{count}"), count) as (address, _, _):
            wait_for_workers(address, count)
            rate, length = windows_a_second(scheduler=address)
            rows.append([f"{count} one-thread workers", f"{rate:.2f}", length])
    parallel, sent, real_map, real_solve = [], [], Workers.map, passes.solve_window

    def timed_map(workers, work, items):
        began, before = time.perf_counter(), len(sent)
        outcomes = real_map(workers, work, items)
        if len(sent) > before and workers.threads > 1:
            parallel.append(time.perf_counter() - began)
        return outcomes

    def weighed(window, cancel):
        found = real_solve(window, cancel)
        sent.append((len(pickle.dumps(window)), len(pickle.dumps(found))))
        return found

    with (
        mock.patch.object(Workers, "map", timed_map),
        mock.patch.object(passes, "solve_window", weighed),
    ):
        rate, length = windows_a_second()
    show(["Where", "Windows a second", "Length"], [*rows, ["2 threads", f"{rate:.2f}", length]])
    serial, shared = (32 / rate - sum(parallel[1:3])) / 32, 2 * sum(parallel[1:3]) / 32
    out, back = np.mean(sent, axis=0) / 1000
    row = [f"{shared:.3f} s", f"{serial * 1000:.2f} ms", f"{out:.0f} kB", f"{back:.1f} kB"]
    show(["A window on one core", "Serial, for each", "Sent", "Returned"], [row])


if __name__ == "__main__":
    main(middling, pla85900, ten_minutes, hundred_thousand, million, stopping, cluster)
