"""How long the command and the app take to start, here and in the release of `GENTSP_RELEASE`."""

import compileall
import json
import os
import re
import statistics
import subprocess
import tempfile
import time

import gentsp_tui
from tests.benchmarks.measuring import main, pythons, show, timed
from tests.cli.terminal import Terminal


def compare(title, measure, repeats, cold):
    """The median of each, in turns. Those that are not `cold` have had one turn before."""
    times = {name: [] for name in pythons()}
    for _ in range(repeats + (not cold)):
        for name, python in pythons().items():
            with tempfile.TemporaryDirectory() as home:
                cache = home if cold else os.path.abspath(name)  # noqa: PTH100
                times[name].append(measure(python, GENTSP_HOME=home, NUMBA_CACHE_DIR=cache))
    medians = [statistics.median(each[not cold :]) for each in times.values()]
    ratios = [f"{medians[0] / other:.2f}" for other in medians[1:]]
    return [title, *(f"{each:.2f} s" for each in medians), *ratios]


def solving(python, **environment):
    """Less the time of solving, which is under the limit if the tour is proven optimal."""
    command = [python, "-m", "gentsp_tui", "solve", "tsp442", "--time-limit", "1", "--json", "-q"]
    seconds, output = timed(lambda: subprocess.check_output(command, env=os.environ | environment))
    return seconds - json.loads(output)["seconds"]


def solving_routes(python, **environment):
    """The first plan of alike vans."""
    flags = ["tsp442", "--capacity", "50", "--steps", "1", "-q"]
    command = [python, "-m", "gentsp_tui", "solve", *flags]
    return timed(lambda: subprocess.check_output(command, env=os.environ | environment))[0]


def wait_for(terminal, pattern):
    while not re.search(pattern, terminal.received):
        assert terminal.process.poll() is None
        terminal.read(0.005, parse=False)


def first_paint(python, **environment):
    """Until the map and the keys are there."""
    began = time.perf_counter()
    with Terminal("tsp442", python=python, **environment) as terminal:
        wait_for(terminal, rb"(?s)\xe2[\xa1-\xa3].*Quit")
        return time.perf_counter() - began


def first_ring(python, **environment):
    """From the keys, which are pressed as soon as the app shows."""
    with Terminal("tsp442", python=python, **environment) as terminal:
        wait_for(terminal, rb"Quit")
        began = time.perf_counter()
        terminal.press("2s", 0)
        wait_for(terminal, rb"iteration [1-9]")
        return time.perf_counter() - began


def table(*rows):
    show(["What", *pythons(), *["Ratio"] * (len(pythons()) > 1)], rows)


def command(_):
    table(
        compare("solve, empty cache", solving, 5, cold=True),
        compare("solve for alike vans, empty cache", solving_routes, 3, cold=True),
        compare("solve, warm", solving, 9, cold=False),
    )


def app(_):
    table(
        compare("First paint", first_paint, 9, cold=False),
        compare("First moving ring, empty cache", first_ring, 5, cold=True),
    )


if __name__ == "__main__":
    # As pip does for a release. A clone has no bytecode if PYTHONDONTWRITEBYTECODE is set.
    compileall.compile_dir(gentsp_tui.__path__[0], quiet=1)
    main(command, app)
