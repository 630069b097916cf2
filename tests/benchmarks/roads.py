"""Travel by road, on the extracts in the folder `maps` beside TSPLIB's. It needs `[roads]`."""

import json
import statistics
import subprocess
import time
from dataclasses import replace
from pathlib import Path

import numpy as np

from gentsp_tui import Problem, read_problem, solve
from gentsp_tui.formats.pictures.maps import problem_scene
from gentsp_tui.model.solutions.solution import Solution
from gentsp_tui.roads.travel import as_asked
from gentsp_tui.tui.drawing.map import drawing
from gentsp_tui.tui.drawing.map.view import Grid, Viewport
from tests.benchmarks.measuring import fastest, main, show
from tests.cli.terminal import COMMAND
from tests.support import ROOT


def places_in(tsplib, country):
    folder = tsplib.folder.parent / "maps"
    known = json.loads((folder / f"{country}.osrm-100.json").read_text())
    return np.array(known["lonlat"])[:, ::-1], folder / f"{country}.osm.pbf"


def starting(tsplib):
    """The command describes the problem just before the solver starts. It takes no step."""
    known, extract = places_in(tsplib, "liechtenstein")
    rng, rows = np.random.default_rng(0), []
    for count, name in (
        (40, "40, preparing the extract"),
        (40, "40, prepared"),
        (1000, "1,000, prepared"),
    ):
        places = rng.choice(known, count) + rng.normal(0, 0.001, (count, 2))
        Path("stops.csv").write_text("lat,lon\n" + "\n".join(f"{a:.6f},{b:.6f}" for a, b in places))
        command = [*COMMAND, "solve", "stops.csv", "--roads", extract, "--steps", "0"]
        times = [start_and_end(command) for _ in range(1 if "preparing" in name else 5)]
        rows.append([name, *(f"{each:.2f} s" for each in np.median(times, axis=0))])
    show(["Stops in Liechtenstein", "To the solver's start", "To the end"], rows)


def start_and_end(command):
    began = time.perf_counter()
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE) as process:
        (start,) = (time.perf_counter() for line in process.stderr if b"time by car" in line)
    assert process.returncode == 0
    return start - began, time.perf_counter() - began


def crow(tsplib):
    """Ten samples of 50 stops. The crow's tour is driven in its better direction."""
    known, extract = places_in(tsplib, "monaco")
    excess = {"time": [], "distance": []}
    for seed in range(10):
        problem = Problem.from_points(
            np.random.default_rng(seed).permutation(known)[:50], "great-circle"
        )
        tour = solve(problem).tour
        for minimise, found in excess.items():
            by_road = as_asked(problem, roads=extract, minimise=minimise)
            found.append(min(map(by_road.length, (tour, tour[::-1]))) / solve(by_road).length - 1)
    rows = [
        [name, *(f"{f(x):.0%}" for f in (statistics.fmean, min, max))] for name, x in excess.items()
    ]
    show(["The crow's order is longer in", "Mean", "Least", "Most"], rows)


def base_map(_):
    world = Problem.from_points(
        np.random.default_rng(0).uniform([-50, -180], [70, 180], (200, 2)), "great-circle"
    )
    rows = []
    for name, problem in (
        ("Québec", read_problem(ROOT / "docs/examples/stops.csv")),
        ("The world", world),
    ):
        scene = problem_scene(problem, Solution.of(solve(problem).tour))

        def frame(hidden, fresh=False, scene=scene):
            if fresh:
                drawing._outlines.cache_clear()
            drawing.draw_map(
                replace(scene, hidden=hidden), Grid.of(scene, Viewport(), 100, 34), False
            )

        times = fastest(
            lambda: frame({"map"}), lambda: frame(set(), True), lambda: frame(set()), repeats=9
        )
        rows.append([name, *(f"{1000 * each:.1f} ms" for each in times)])
    show(["A frame of 100 × 34", "Without", "With, after a zoom", "With"], rows)


if __name__ == "__main__":
    main(starting, crow, base_map)
