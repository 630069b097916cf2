"""`exact` beside Concorde with QSopt, each on one core. See `concorde_run.py` to install it."""

import statistics
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np

from tests.benchmarks.measuring import main, show
from tests.benchmarks.release import installations, written

LIMIT = 45
INSTANCES = "lin318 pcb442 att532 ali535 gr666 rat783 dsj1000 pr1002 d1291 pr2392".split()


def by_concorde(files, limit=None):
    """The length and the seconds for each file, or nothing if the limit is reached."""
    command = [sys.executable, Path(__file__).with_name("concorde_run.py"), *files]
    try:
        text = subprocess.check_output(command, timeout=limit, stderr=subprocess.DEVNULL)
    except subprocess.TimeoutExpired:
        return []
    return [tuple(map(float, line.split())) for line in text.splitlines()]


def small(_):
    """The mean over uniform problems, beside a release too if there is one."""
    rows = []
    with installations() as solvers:
        for size, count in ((20, 300), (50, 200), (100, 100), (200, 40)):
            points = np.random.default_rng(size).integers(10**6, size=(count, size, 2))
            files = [written(each, f"{size}-{number}") for number, each in enumerate(points)]
            lengths, seconds = zip(*by_concorde(files), strict=True)
            means = [statistics.mean(seconds)]
            for solve in solvers.values():
                for algorithm in ("auto", "exact"):
                    work = {"algorithm": algorithm, "threads": 1}
                    runs = [solve(problem=file, **work) for file in files[:8] + files][8:]
                    assert [run["length"] for run in runs] == list(lengths)
                    means.append(statistics.mean(run["seconds"] for run in runs))
            rows.append([size, count, *(f"{1000 * each:.2f} ms" for each in means)])
    ours = [f"{name}, {algorithm}" for name in solvers for algorithm in ("auto", "exact")]
    show(["Cities", "Problems", "Concorde", *ours], rows)


def instances(tsplib):
    """The two run at the same time, each on its own core."""
    rows = []
    with installations() as solvers, ThreadPoolExecutor(1) as pool:
        solvers["this"](problem=tsplib.folder / "dsj1000.tsp", algorithm="exact")
        for name in INSTANCES:
            file = tsplib.folder / f"{name}.tsp"
            theirs = pool.submit(by_concorde, [file], LIMIT)
            run = solvers["this"](problem=file, algorithm="exact", threads=1, time_limit=LIMIT)
            proofs = [(run["length"], run["seconds"])] * (run["reason"] == "optimal")
            row = [name]
            for each in (proofs, theirs.result()):
                assert not each or each[0][0] == tsplib.optima[name]
                row.append(f"{each[0][1]:.1f} s" if each else f"over {LIMIT} s")
            rows.append(row)
    show(["Instance", "exact", "Concorde"], rows)


if __name__ == "__main__":
    main(small, instances)
