"""Every solver beside an earlier release, whose Python `GENTSP_RELEASE` names."""

import json
import subprocess
import sys
from contextlib import ExitStack, contextmanager
from pathlib import Path

import numpy as np

from gentsp_tui.solvers.registry import SOLVERS
from tests.benchmarks.measuring import main, pythons, show

WORK = {
    "auto": {"target": 50_778},
    "lk": {"steps": 100},
    "exact": {"problem": "tsp100"},
    "ruin": {"problem": "tsp100"},
    "insertion": {"preset": "report"},
    "random": {"preset": "report"},
    "genetic": {"preset": "report-large"},
    "farthest": {"parameters": {"tours": 1000}},
    "geni": {"parameters": {"tours": 5}},
}
"""What makes a solver's run on tsp442 long enough to time, and short enough to repeat."""


@contextmanager
def installations():
    """By name, a function that solves as `solve` does. Each keeps its process, and its kernels."""

    def solver(python):
        script = Path(__file__).with_name("solving_server.py")
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
        process = stack.enter_context(subprocess.Popen([python, script], **pipes))

        def solve(**request):
            print(json.dumps(request, default=str), file=process.stdin, flush=True)
            return json.loads(process.stdout.readline())

        return solve

    with ExitStack() as stack:
        yield {name: solver(python) for name, python in pythons().items()}


def written(points, name="generated"):
    """As a TSPLIB file, which every release reads."""
    lines = [f"{number} {x:.0f} {y:.0f}" for number, (x, y) in enumerate(points, 1)]
    header = ["TYPE: TSP", f"DIMENSION: {len(points)}", "EDGE_WEIGHT_TYPE: EUC_2D"]
    path = Path(f"{name}.tsp").resolve()
    path.write_text("\n".join([*header, "NODE_COORD_SECTION", *lines, "EOF\n"]))
    return path


def compare(works, repeats=5):
    """The least time of each installation, in turns. The first turn also compiles."""
    rows = []
    with installations() as solvers:
        if "release" not in solvers:
            sys.exit("set GENTSP_RELEASE to the Python of another installation")
        for label, work in works.items():
            turns = [[solve(**work) for solve in solvers.values()] for _ in range(repeats + 1)]
            ours, theirs = zip(*turns, strict=True)
            now = min(each["seconds"] for each in ours)
            if theirs[0] is None:
                rows.append([label, f"{now:.3f} s", "", "", ""])
                continue
            then = min(each["seconds"] for each in theirs)
            same = "yes" if ours[0]["tour"] == theirs[0]["tour"] else "no"
            rows.append([label, f"{now:.3f} s", f"{then:.3f} s", f"{now / then:.2f}", same])
    show(["Work", "This", "Release", "Ratio", "Same tour"], rows)


def report(_):
    thousand = written(np.random.default_rng(0).integers(0, 10**6, (1000, 2)))
    works = {
        "elastic": {"algorithm": "elastic"},
        "elastic, scaled": {"algorithm": "elastic", "preset": "scaled", "problem": thousand},
        "insertion": {"algorithm": "insertion", "preset": "report"},
        "genetic": {"algorithm": "genetic", "steps": 3},
        "genetic, large": {"algorithm": "genetic", "preset": "report-large"},
        "genetic, pure": {"algorithm": "genetic", "preset": "report-pure", "steps": 40},
    }
    compare(
        {
            f"{label}, on {threads}": {"problem": "tsp442", "threads": threads} | work
            for threads in (1, 2)
            for label, work in works.items()
        },
        repeats=3,
    )


def small(_):
    """What a call costs when there is next to nothing to solve."""
    points = np.random.default_rng(0).random((5, 2)) * 1000
    compare({"5 cities, 1,000 calls": {"problem": points.tolist(), "calls": 1000}}, repeats=9)


def every_solver(_):
    compare(
        {name: {"problem": "tsp442", "algorithm": name} | WORK.get(name, {}) for name in SOLVERS},
        repeats=3,
    )


if __name__ == "__main__":
    main(report, small, every_solver)
