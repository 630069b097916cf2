"""`ruin` on the public sets in the folder `routing` beside TSPLIB's, on two threads.

Each file is parsed again here, and each solution is checked by the tests' own checker, so that no
figure rests on the package's own readers or evaluation. PyVRP runs once on each core, and its
better run counts.
"""

import csv
import json
import os
import pickle
import re
import statistics
import subprocess
import sys
from functools import partial
from pathlib import Path

import numpy as np

from gentsp_tui import SolverError, solve
from tests.benchmarks.measuring import main, show, timed
from tests.cli.terminal import COMMAND
from tests.solvers.routing.brute_force import measure_route, score_of
from tests.solvers.routing.fleet_files import text_of

PYVRP = [
    os.environ.get("GENTSP_PYVRP", sys.executable),
    str(Path(__file__).with_name("pyvrp_run.py")),
]


def section(text, name):
    return np.array(re.search(rf"{name}([-+\d.e\s]*)", text)[1].split(), float)


def keyword(text, name):
    return re.search(rf"{name}\s*:\s*(\S+)", text)[1]


def distances(text, metric=None):
    points = section(text, "NODE_COORD_SECTION").reshape(-1, 3)[:, 1:]
    exact = np.hypot(*(points[:, None] - points).T)
    metric = metric or keyword(text, "EDGE_WEIGHT_TYPE").lower()
    if metric == "att":
        return np.ceil(np.sqrt(((points[:, None] - points) ** 2).sum(axis=2) / 10))
    return exact if metric == "euclidean" else np.floor(exact + 0.5)


def capacity_case(text):
    demand = section(text, "DEMAND_SECTION")[1::2].tolist()
    return {"costs": distances(text), "demand": demand, "capacity": int(keyword(text, "CAPACITY"))}


def window_case(text):
    count, *numbers = map(float, re.sub("#.*", "", text).split())
    count, numbers = int(count), np.array(numbers)
    opens, closes = numbers[count * count :].reshape(-1, 2).T.tolist()
    costs = numbers[: count * count].reshape(count, count) * (1 - np.eye(count))
    return {"costs": costs, "opens": opens, "closes": closes}


def prize_case(text):
    prize, most = section(text, "NODE_SCORE_SECTION")[1::2].tolist(), keyword(text, "COST_LIMIT")
    return {"costs": distances(text), "prize": prize, "max_length": float(most)}


def order_case(text):
    count = int(keyword(text, "DIMENSION"))
    costs = section(text, "EDGE_WEIGHT_SECTION")[-count * count :].reshape(count, count)
    before = [(a, b) for b, a in np.argwhere(costs == -1).tolist() if a and b < count - 1]
    return {"costs": costs, "before": before, "open": True, "end": count - 1}


def checked(case, routes):
    """The score, or None if the routes break a constraint."""
    return score_of(case, routes, partial(measure_route, timed="opens" in case))


def ours(path, case, seconds, **keywords):
    try:
        return checked(case, solve(path, time_limit=seconds, threads=2, **keywords).routes)
    except SolverError:
        return None


def pyvrps(case, seconds):
    Path("case.pickle").write_bytes(pickle.dumps(case | {"costs": case["costs"].tolist()}))
    commands = ([*PYVRP, "case.pickle", str(seconds), str(seed)] for seed in (1, 2))
    runs = [subprocess.Popen(command, stdout=subprocess.PIPE) for command in commands]
    scores = [checked(case, json.loads(run.communicate()[0])) for run in runs]
    return min(filter(None, scores), default=None)


def compare(tsplib, folder, parse, seconds, with_pyvrp=False):
    folder, gaps = tsplib.folder.parent / "routing" / folder, {}
    for row in csv.DictReader((folder / "best.csv").open()):
        path, best = folder / row["file"], float(row["best"])
        case = parse(text_of(path))
        scores = [ours(path, case, seconds), *([pyvrps(case, seconds)] if with_pyvrp else [])]
        figures = [s and (2 * best + s[0] if "prize" in case else round(s[1], 2)) for s in scores]
        gaps[row["file"]] = [None if x is None else 100 * (x - best) / best for x in figures]
    apart = {name: gaps.pop(name) for name in list(gaps) if name.startswith("prob.")}
    report(["GenTSP", *["PyVRP"] * with_pyvrp], gaps, apart)


def report(solvers, gaps, apart=()):
    def row(name, figures):
        return [name, *("infeasible" if x is None else f"{x:z.3f}%" for x in figures)]

    feasible = [[x for x in column if x is not None] for column in zip(*gaps.values(), strict=True)]
    rows = [row(*each) for each in gaps.items()]
    rows += row("Mean", map(statistics.fmean, feasible)), row("Worst", map(max, feasible))
    rows.append(["Feasible", *(f"{len(each)} of {len(gaps)}" for each in feasible)])
    show(["From the best known", *solvers], rows + [row(name, apart[name]) for name in apart])


def capacities(tsplib):
    compare(tsplib, "cvrp", capacity_case, 10, with_pyvrp=True)


def windows(tsplib):
    compare(tsplib, "tsptw", window_case, 2, with_pyvrp=True)


def orienteering(tsplib):
    compare(tsplib, "orienteering", prize_case, 10)


def precedence(tsplib):
    compare(tsplib, "sop", order_case, 10)


def longest(tsplib):
    gaps = {}
    for row in csv.DictReader((tsplib.folder.parent / "routing/longest-route.csv").open()):
        path, salesmen = next(tsplib.folder.glob(row["file"] + "*")), int(row["salesmen"])
        case = {"costs": distances(text_of(path), row["metric"]), "salesmen": salesmen}
        score, best = (
            ours(path, case, 10, salesmen=salesmen, metric=row["metric"]),
            float(row["best"]),
        )
        gaps[f"{path.stem}, {salesmen}"] = [100 * (score[1] - best) / best]
    report(["GenTSP"], gaps)


def write_stops(count, timed_stops):
    rng, lines = (
        np.random.default_rng(count),
        ["name,lat,lon,demand" + ",opens,closes,service" * timed_stops],
    )
    for stop, (lat, lon) in enumerate(rng.uniform([45.4, -73.8], [45.7, -73.4], (count + 1, 2))):
        hours = f",{(opens := rng.integers(8, 14))}:00,{opens + 4}:00,5" if stop else ",8:00,20:00,"
        lines.append(
            f"{stop},{lat:.5f},{lon:.5f},{rng.integers(1, 10) * (stop > 0)}" + hours * timed_stops
        )
    Path("stops.csv").write_text("\n".join(lines))


def command(*flags):
    """The wall time, the result, and the peak memory in MB."""
    arguments = [
        *COMMAND,
        "solve",
        "stops.csv",
        "--threads",
        "2",
        "-q",
        "-o",
        "result.json",
        *flags,
    ]

    def run():
        process = subprocess.Popen(arguments, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
        return os.wait4(process.pid, 0)[2].ru_maxrss / 1000

    seconds, memory = timed(run)
    return seconds, json.loads(Path("result.json").read_text()), memory


def day(_):
    write_stops(40, True)
    runs = [command("--salesmen", "2", "--speed", "30", "--seed", str(seed)) for seed in range(6)][
        1:
    ]
    long = command("--salesmen", "2", "--speed", "30", "--time-limit", "10")[1]["longest"]
    rows = [
        [f"{s:.2f} s", r["stop_reason"], f"{100 * (r['longest'] / long - 1):z.2f}%"]
        for s, r, _ in runs
    ]
    show(["40 stops, hours, two vans", "Ends by", "Above a run of 10 s"], rows)


def growth(_):
    """One van for each 100 stops, with a twentieth to spare; or the longest route."""
    rows = []
    for count in (1000, 3000, 10_000):
        write_stops(count, False)
        vans = ["--salesmen", str(count // 100)]
        for name, flags in (("capacity", [*vans, "--capacity", "525"]), ("longest", vans)):
            figure = "length" if name == "capacity" else name
            seconds, first, _ = command(*flags, "--steps", "0")
            _, last, memory = command(*flags, "--time-limit", str(count * 6 / 1000))
            feasible = not first["skipped"] and not last["skipped"]
            figures = (f"{each[figure]:,.1f} km" for each in (first, last))
            rows.append(
                [f"{count:,}, {name}", f"{seconds:.1f} s", *figures, f"{memory:.0f} MB", feasible]
            )
    show(
        ["Stops", "First plan, from the file", "It is", "After 6 ms a stop", "Memory", "Feasible"],
        rows,
    )


if __name__ == "__main__":
    main(capacities, windows, longest, orienteering, precedence, day, growth)
