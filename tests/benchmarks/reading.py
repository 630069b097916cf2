"""Time and memory to read large files, each in a process of its own."""

import subprocess
import sys
from pathlib import Path

import numpy as np

from tests.benchmarks.measuring import main, show

READ = """
import resource, sys, time
from gentsp_tui import read_problem
peak = lambda: resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
before, began = peak(), time.perf_counter()
size = read_problem(sys.argv[1]).size
print(size, time.perf_counter() - began, peak() - before)
"""


def files(tsplib):
    paths, rows = [tsplib.folder / "pla85900.tsp"], []
    for size in (250_000, 1_000_000):
        paths.append(Path(f"{size}.csv"))
        with paths[-1].open("w") as file:
            file.write("name,lat,lon\n")
            for n, (lat, lon) in enumerate(np.random.default_rng(0).uniform(-80, 80, (size, 2))):
                file.write(f"stop {n},{lat:.6f},{lon:.6f}\n")
    for path in paths:
        size, seconds, kilobytes = subprocess.check_output(
            [sys.executable, "-c", READ, path]
        ).split()
        rows.append(
            [path.name, f"{int(size):,}", f"{float(seconds):.2f} s", int(kilobytes) // 1000]
        )
    show(["File", "Cities", "Time", "Memory, MB"], rows)


if __name__ == "__main__":
    main(files)
