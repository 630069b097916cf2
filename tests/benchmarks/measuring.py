"""What the benchmarks share. Each runs as `python -m tests.benchmarks.NAME TSPLIB [PART]...`."""

import argparse
import csv
import os
import sys
import tempfile
import time
from dataclasses import replace
from pathlib import Path

from gentsp_tui import read_problem
from gentsp_tui.folders import cache_folder
from gentsp_tui.formats.text.tabulating import Table


class Tsplib:
    def __init__(self, folder):
        self.folder = Path(folder).resolve()
        with (self.folder / "optima.csv").open() as file:
            self.optima = {
                Path(name).stem: int(value) for name, value in list(csv.reader(file))[1:]
            }
        self.optima["linhp318"] = 45_214  # The list leaves out the fixed edge.

    def __getitem__(self, name):
        problem = read_problem(next(self.folder.glob(f"{name}.*tsp")))
        return replace(problem, optimum=self.optima[name])


def timed(work):
    began = time.perf_counter()
    outcome = work()
    return time.perf_counter() - began, outcome


def fastest(*works, repeats=3):
    """The least time of each, in turns, so that a slow spell of the machine hits all alike."""
    rounds = [[timed(work)[0] for work in works] for _ in range(repeats)]
    return [min(times) for times in zip(*rounds, strict=True)]


def show(header, rows):
    print(Table(header, [list(map(str, row)) for row in rows]).as_markdown(), "\n", flush=True)


def main(*parts):
    """Each part is a function of the TSPLIB folder. It runs in an empty folder and home."""
    by_name = {part.__name__: part for part in parts}
    parser = argparse.ArgumentParser()
    parser.add_argument("tsplib", type=Tsplib, help="a folder of instances, with optima.csv")
    parser.add_argument("parts", nargs="*", help=f"any of {', '.join(by_name)}; by default all")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        os.environ.setdefault("NUMBA_CACHE_DIR", str(cache_folder() / "benchmarks"))
        os.environ["GENTSP_HOME"] = folder
        os.environ.pop("PYTHONPATH", None)  # Or a release's Python might import this code.
        os.chdir(folder)
        for name in arguments.parts or by_name:
            print(f"## {name}\n", flush=True)
            by_name[name](arguments.tsplib)


def pythons():
    """This one, and one with an earlier release if `GENTSP_RELEASE` names its interpreter."""
    release = os.environ.get("GENTSP_RELEASE")
    return {"this": sys.executable} | ({"release": release} if release else {})
