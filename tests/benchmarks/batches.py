"""Many small problems at once, by `solve_many` and by `gentsp batch`."""

import os
import subprocess
import sys
from functools import partial

import numpy as np

from gentsp_tui import solve_many
from tests.benchmarks.measuring import fastest, main, show, timed
from tests.cli.terminal import COMMAND


def cores(_):
    rows = []
    for size, count in ((20, 20_000), (50, 2000), (100, 300)):
        points = np.random.default_rng(size).random((count, size, 2))
        solve_many(points[:100])
        one, two = fastest(*(partial(solve_many, points, threads=n) for n in (1, 2)), repeats=2)
        rows.append([size, count, f"{one:.1f} s", f"{two:.1f} s", f"{one / two:.2f}"])
    show(["Cities", "Problems", "One core", "Two", "Ratio"], rows)


def million(_):
    """The memory is that of the largest process."""
    rows = []
    for count in (100_000, 1_000_000):
        # A child's peak memory starts from its parent's, so another process makes the file.
        points = f"np.random.default_rng(0).random(({count}, 20, 2), np.float32)"
        script = f"import numpy as np; np.save('many.npy', {points})"
        subprocess.run([sys.executable, "-c", script], check=True)
        process = subprocess.Popen([*COMMAND, "batch", "many.npy", "-o", "tours.npz", "-q"])
        seconds, (_, status, usage) = timed(partial(os.wait4, process.pid, 0))
        assert status == 0
        rows.append([f"{count:,}", f"{seconds:.0f} s", f"{usage.ru_maxrss / 1000:.0f} MB"])
    show(["Problems of 20 cities", "Time", "Memory"], rows)


if __name__ == "__main__":
    main(cores, million)
