"""How an experiment scales with its workers."""

import subprocess
from pathlib import Path

from gentsp_tui import solve
from tests.benchmarks.measuring import main, show, timed
from tests.cli.terminal import COMMAND

GRID = """
problems = ["tsp442"]
seeds = 5
[[solvers]]
algorithm = "genetic"
preset = "report-large"
generations = 200
stall_generations = 200
rank_max = [1.5, 2]
"""


def workers(_):
    Path("grid.toml").write_text(GRID)
    solve("tsp442", "genetic", preset="report-large", steps=1)
    command = [*COMMAND, "experiment", "grid.toml", "-q", "--json"]
    one, two = (
        timed(lambda n=n: subprocess.check_output([*command, "--workers", n, "-o", n]))[0]
        for n in "12"
    )
    show(["One worker", "Two", "Ratio"], [[f"{one:.1f} s", f"{two:.1f} s", f"{one / two:.2f}x"]])


if __name__ == "__main__":
    main(workers)
