"""Time to a proof on two threads, finding the tour included, beside CP-SAT and SciPy's `milp`."""

import json
import statistics
import subprocess
import sys

import numpy as np

from gentsp_tui import Problem, solve
from gentsp_tui.model.randomness.problems import generate
from tests.benchmarks.measuring import main, show, timed
from tests.benchmarks.peers import matrix
from tests.benchmarks.release import installations
from tests.cli.terminal import COMMAND
from tests.solvers import boards
from tests.solvers.exact.integer_program import shortest_by_milp

PEER_SECONDS = 5
CP_SAT = f"""
import sys, time
import numpy as np
from ortools.sat.python import cp_model
table, model, solver = np.load("matrix.npy").tolist(), cp_model.CpModel(), cp_model.CpSolver()
nodes = range(len(table))
arcs = [(a, b, model.new_bool_var("")) for a in nodes for b in nodes if a != b]
model.add_circuit(arcs)
model.minimize(sum(table[a][b] * used for a, b, used in arcs))
solver.parameters.num_workers, solver.parameters.max_time_in_seconds = 2, {PEER_SECONDS}
print(solver.solve(model) == cp_model.OPTIMAL and round(solver.objective_value), solver.wall_time)
"""
"""In a process of its own, for OR-Tools and SciPy each bring a HiGHS."""


def proven(problem, algorithm="exact", **options):
    seconds, result = timed(lambda: solve(problem, algorithm, threads=2, **options))
    assert problem.optimum is None or result.lower_bound <= problem.optimum <= result.length
    return seconds, result


def warm_up():
    solve(generate("uniform", 200, 99), "exact")
    solve(Problem.from_points(boards.lattice(400, 99), "euc_2d"), "exact", time_limit=2)
    solve(Problem.from_matrix(np.random.default_rng(0).integers(99, size=(40, 40))), "exact")


def bundled(_):
    warm_up()
    rows = []
    for name in ("tsp22", "tsp51", "tsp76", "tsp100", "tsp442"):
        flags = ["-a", "exact"] * (name == "tsp442")
        result = json.loads(
            subprocess.check_output([*COMMAND, "solve", name, "--json", "-q", *flags])
        )
        rows.append(
            [name, result["algorithm"], result["stop_reason"], f"{result['seconds']:.2f} s"]
        )
    show(["Problem", "Solver", "Ending", "Time"], rows)


def uniform(_):
    warm_up()
    rows = []
    for size, algorithm in ((50, "auto"), (100, "exact"), (200, "exact"), (500, "exact")):
        runs = [proven(generate("uniform", size, seed), algorithm) for seed in range(10)]
        assert all(result.stop_reason == "optimal" for _, result in runs)
        times = [seconds for seconds, _ in runs]
        rows.append([size, algorithm, f"{statistics.median(times):.3f} s", f"{max(times):.2f} s"])
    show(["Cities", "Solver", "Median of ten", "Slowest"], rows)


def peers(_):
    """The median of five. Peers are stopped early, and CP-SAT's model is built off the clock."""
    warm_up()
    rows = []
    for size in (100, 200):
        times = []
        for seed in range(5):
            problem = generate("uniform", size, seed)
            (ours, result), table = proven(problem), matrix(problem)
            by_milp, edges = timed(
                lambda table=table: shortest_by_milp(table * 1.0, (), PEER_SECONDS)
            )
            np.save("matrix.npy", table)
            length, by_cp_sat = subprocess.check_output([sys.executable, "-c", CP_SAT]).split()
            assert edges is None or table[edges].sum() == result.length
            assert length == b"False" or int(length) == result.length
            times.append((ours, by_milp, float(by_cp_sat)))
        ours, *others = (statistics.median(column) for column in zip(*times, strict=True))
        rows.append([size, *(f"{t:.2f} s" for t in (ours, *others)), f"{min(others) / ours:.1f}"])
    show(["Cities", "exact", "milp", "CP-SAT", "Ratio"], rows)


def table_of(tsplib, names, limit):
    warm_up()
    rows = []
    for name in names.split():
        seconds, result = proven(problem := tsplib[name], time_limit=limit)
        gaps = (
            f"{abs(problem.gap_percent(each)):.3f}%" for each in (result.length, result.lower_bound)
        )
        rows.append(
            [name, f"{seconds:.1f} s", result.stop_reason, result.details.get("nodes", 0), *gaps]
        )
    show(["Instance", "Time", "Ending", "Nodes", "Tour", "Bound"], rows)


def instances(tsplib):
    table_of(tsplib, "lin318 ftv70 kro124p rbg323", 90)


def beside_a_release(tsplib):
    """One run of each. A release that is stopped unproven counts with its limit."""
    rows, ratios = [], []
    with installations() as solvers:
        for solve_there in solvers.values():
            solve_there(problem="tsp442", algorithm="exact", steps=80)
        for name in "pcb442 att532 ali535 gr666 rat783 dsj1000 pr1002 pr2392".split():
            work = {"problem": tsplib.folder / f"{name}.tsp", "algorithm": "exact", "threads": 2}
            runs = [solve_there(**work, time_limit=120) for solve_there in solvers.values()]
            assert runs[0]["bound"] == runs[0]["length"] == tsplib.optima[name]
            ratios.append(runs[-1]["seconds"] / runs[0]["seconds"])
            times = (f"{run['seconds']:.1f} s, {run['reason']}" for run in runs)
            rows.append([name, *times, f"{ratios[-1]:.1f}"])
    rows.append(
        ["Geometric mean", *[""] * len(solvers), f"{statistics.geometric_mean(ratios):.1f}"]
    )
    show(["Instance", *solvers, "Ratio"], rows)


def generated(problems, limit):
    warm_up()
    rows = []
    for name, problem in problems.items():
        seconds, result = proven(problem, time_limit=limit)
        gap = 100 * (result.length / result.lower_bound - 1)
        ending = result.stop_reason, result.details.get("nodes", 0), f"{gap:.3f}%"
        rows.append([name, f"{seconds:.1f} s", *ending])
    show(["Problem", "Time", "Ending", "Nodes", "Gap left"], rows)


def thousand(_):
    generated({f"uniform, {seed}": generate("uniform", 1000, seed) for seed in range(5)}, 120)


def drilling(_):
    kinds = [(kind, size) for kind in (boards.rows, boards.clusters) for size in (200, 350, 500)]
    cases = [(kind, size, seed) for kind, size in kinds for seed in (10, 11)]
    cases += [(boards.lattice, 1000, seed) for seed in range(10, 15)]
    problems = {
        f"{kind.__name__} of {size}, {seed}": Problem.from_points(kind(size, seed), "euc_2d")
        for kind, size, seed in cases
    }
    generated(problems, 40)


def two_thousand(_):
    generated({f"uniform, {seed}": generate("uniform", 2000, seed) for seed in range(5)}, 120)


def long(tsplib):
    table_of(tsplib, "d1291 u1817 d2103 pcb3038", 600)


if __name__ == "__main__":
    main(
        bundled, uniform, peers, instances, beside_a_release, thousand, drilling, two_thousand, long
    )
