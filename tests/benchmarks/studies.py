"""What a study and a user's own code cost, and what tuning is worth."""

import json
import os
import subprocess
from pathlib import Path

import numpy as np

from gentsp_tui import solve
from tests.benchmarks.measuring import main, show, timed
from tests.cli.terminal import COMMAND
from tests.support import csv_rows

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
SHORT = """
problems = ["tsp51", "tsp100"]
seeds = {seeds}
[[solvers]]
algorithm = "genetic"
population = 30
generations = {generations}
mutation_probability = [0.1, 0.2, 0.3, 0.4, 0.5]
"""
MINE = """
import numba
import numpy as np

def nothing(problem, a, b, rng):
    return a

@numba.njit
def _ox(a, b, u, v):
    size = len(a)
    first, last = int(min(u, v) * size), int(max(u, v) * size)
    child, used = a.copy(), np.zeros(size, np.bool_)
    for place in range(first, last):
        used[a[place]] = True
    place = last
    for city in b:
        if not used[city]:
            child[place] = city
            place = place + 1 if place + 1 < size else 0
    return child

@numba.njit
def _ox_with(a, b, rng):
    return _ox(a, b, rng.random(), rng.random())

def compiled(problem, a, b, rng):
    return _ox(a, b, rng.random(), rng.random())

def compiled_with_rng(problem, a, b, rng):
    return _ox_with(a, b, rng)
"""
SEARCH = "def search(problem, rng):\n    while True:\n        yield np.arange(problem.size)\n"
TUNINGS = {
    "genetic": """
evaluations = 20000
[[solvers]]
algorithm = "genetic"
generations = 1000000
stall_generations = 1000000
islands = { low = 1, high = 8 }
population = { low = 10, high = 500, log = true }
random_probability = { low = 0.0, high = 1.0 }
copy_probability = { low = 0.0, high = 0.9 }
mutation_probability = { low = 0.0, high = 1.0 }
migration_probability = { low = 0.0, high = 1.0 }
rank_min = { low = 0.0, high = 1.5 }
crossover = ["erx", "ox", "pmx", "cx"]
""",
    "annealing": """
steps = 152
[[solvers]]
algorithm = "annealing"
trials = 100
temperature = { low = 0.05, high = 3.0, log = true }
cooling = { low = 0.95, high = 0.9999 }
""",
}
TRAINING = [("uniform", 150, 1), ("clustered", 150, 2), ("uniform", 200, 3)]
TESTING = [
    ("uniform", 200, 11),
    ("clustered", 250, 12),
    ("uniform", 300, 13),
    ("clustered", 120, 14),
]


def workers(_):
    Path("grid.toml").write_text(GRID)
    solve("tsp442", "genetic", preset="report-large", steps=1)
    command = [*COMMAND, "experiment", "grid.toml", "-q", "--json"]
    one, two = (
        timed(lambda n=n: subprocess.check_output([*command, "--workers", n, "-o", n]))[0]
        for n in "12"
    )
    show(["One worker", "Two", "Ratio"], [[f"{one:.1f} s", f"{two:.1f} s", f"{one / two:.2f}x"]])


def measured(*words):
    """Give a command's seconds, and the most megabytes that it or one of its workers held."""

    def run():
        process = subprocess.Popen([*COMMAND, *words], stdout=subprocess.DEVNULL)
        _, process.returncode, usage = os.wait4(process.pid, 0)
        assert process.returncode == 0
        return usage.ru_maxrss / 1000

    return timed(run)


def short_runs(_):
    """The time outside the solvers is all that two workers had, less the runs' own seconds."""
    solve("tsp51", "genetic", steps=1)
    rows = []
    for runs, generations in ((1000, 40), (10_000, 40), (10_000, 10)):
        folder = f"r{runs}-{generations}"
        Path("s.toml").write_text(SHORT.format(seeds=runs // 10, generations=generations))
        seconds, memory = measured("experiment", "s.toml", "--workers", "2", "-q", "-o", folder)
        solving = sum(float(row["seconds"]) for row in csv_rows(f"{folder}/runs.csv"))
        analysis, _ = measured("analyse", folder, "-o", "s.html")
        outside = 1 - solving / (2 * seconds)
        figures = f"{1000 * solving / runs:.1f} ms", f"{seconds:.1f} s", f"{outside:.1%}"
        rows.append([f"{runs:,}", *figures, f"{memory:.0f} MB", f"{analysis:.1f} s"])
    show(["Runs", "Each", "In all", "Outside the solvers", "Memory", "analyse, to HTML"], rows)


def own_code(_):
    """Each figure is that of the fastest of many generations or blocks of steps, in turns."""
    Path("mine.py").write_text(MINE)
    Path("plain.py").write_text(f"import numpy as np\n{SEARCH}")
    exec(MINE + SEARCH, functions := {})
    plain = {"mutation": "swap", "mutation_probability": 0, "copy_probability": 0}
    plain |= {"random_probability": 1, "migration_probability": 0}

    def a_child(crossover):
        parameters = plain | {"crossover": crossover}
        history = solve("tsp442", "genetic", parameters=parameters, threads=1, steps=20).history()
        return np.diff([row["seconds"] for row in history])[1:].min() / 600

    def a_step(search):
        history = solve("tsp442", search, steps=3000).history()
        return np.diff([row["seconds"] for row in history][::100]).min() / 100

    cases = {"The built-in ox": (a_child, "ox", "ox")}
    for name in ("nothing", "compiled", "compiled_with_rng"):
        cases[name] = a_child, functions[name], f"mine.py:{name}"
    cases["A yield"] = a_step, functions["search"], "plain.py:search"
    rounds = [
        [[measure(each) for each in pair] for measure, *pair in cases.values()] for _ in range(5)
    ]
    least = 1e6 * np.min(rounds, axis=0)
    rows = [
        [name, *(f"{each:.1f} µs" for each in pair)]
        for name, pair in zip(cases, least, strict=True)
    ]
    start = min(timed(lambda: solve("tsp22", "plain.py:search", steps=1))[0] for _ in range(9))
    show(
        ["On tsp442", "Handed to solve", "From a file"],
        [*rows, ["A whole run", "", f"{1000 * start:.0f} ms"]],
    )


def tuning(_):
    """The problems are random ones, whose optima are proven here and serve only for the gaps."""

    def tables(key, problems):
        entries = []
        for kind, size, seed in problems:
            path = f"{kind}{size}-{seed}.tsp"
            subprocess.run(
                [*COMMAND, "generate", kind, str(size), f"--seed={seed}", "-o", path], check=True
            )
            entries.append(
                f'{{ path = "{path}", name = "{path}", optimum = {solve(path, "exact").length} }}'
            )
        return f"{key} = [{', '.join(entries)}]\n"

    rows = []
    for name, text in TUNINGS.items():
        head = tables("problems", TRAINING) + tables("test_problems", TESTING)
        Path(f"{name}.toml").write_text(f"{head}budget = 300\n{text}")
        found = json.loads(subprocess.check_output([*COMMAND, "tune", f"{name}.toml", "--json"]))
        gaps = {each["configuration"]: each["gap_percent"] for each in found["ranking"]}
        tuned = [each for each in found["summary"] if each["configuration"] == "tuned"]
        usual = [each for each in found["summary"] if each["configuration"] == "defaults"]
        wins = sum(a["mean"] < b["mean"] for a, b in zip(tuned, usual, strict=True))
        slower = sum(e["seconds"] for e in tuned) / sum(e["seconds"] for e in usual)
        figures = (
            f"{each:.2f}%" for each in (gaps["defaults"], gaps["tuned"], found["gain_percent"])
        )
        rows.append(
            [name, found["candidates"], *figures, f"{wins} of {len(tuned)}", f"{slower:.2f}"]
        )
        print(
            found["parameters"],
            [(a["p_value"], b["p_value"]) for a, b in zip(tuned, usual, strict=True)],
        )
    show(["Solver", "Candidates", "Gap, defaults", "Gap, tuned", "Gain", "Better on", "Time"], rows)


if __name__ == "__main__":
    main(workers, short_runs, own_code, tuning)
