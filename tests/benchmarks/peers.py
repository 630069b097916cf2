"""`auto` and `eax` against other solvers from PyPI, which the extra `benchmark` installs.

Peers are handed their distance matrix off the clock. Every length is recomputed here.
"""

import statistics

import numpy as np

from gentsp_tui import Problem, read_problem, solve
from gentsp_tui.formats.bundled import BUNDLED
from tests.benchmarks.measuring import main, show, timed

TEN = "pcb442 rat783 pr1002 d1291 u1817 pr2392 pcb3038 fl3795 fnl4461 rl5915".split()
SEEDS, THREADS = range(3), 2


def matrix(problem):
    x, y = problem.points.T
    return np.floor(np.hypot(x[:, None] - x, y[:, None] - y) + 0.5).astype(np.int32)


def gap(problem, tour):
    assert sorted(tour) == list(range(problem.size))
    legs = np.hypot(*(problem.points[tour] - problem.points[np.roll(tour, 1)]).T)
    length = (
        np.ceil(legs).sum() if problem.metric.value == "ceil_2d" else np.floor(legs + 0.5).sum()
    )
    return 100 * (length / problem.optimum - 1)


def ours(problem, algorithm="auto", **options):
    """The wall time and the result. The solver is not told the optimum."""
    blind = Problem.from_points(problem.points, problem.metric.value)
    return timed(lambda: solve(blind, algorithm, **{"threads": THREADS, **options}))


def warm_up(tsplib):
    solve(tsplib["pr1002"], time_limit=1.5)
    solve(tsplib["pr1002"], "lk", steps=5)
    solve(tsplib["pr1002"], "exact", time_limit=5)
    solve(tsplib["pcb3038"], time_limit=10)  # The bound of a larger problem has other kernels.


def against_fast_tsp(tsplib, seconds, seeds):
    import fast_tsp

    warm_up(tsplib)
    rows, overrun = [], 0.0
    for name in TEN:
        problem = tsplib[name]
        table, mine, theirs = matrix(problem), [], []
        for seed in seeds:
            wall, result = ours(problem, time_limit=seconds, seed=seed)
            overrun = max(overrun, wall - seconds)
            mine.append(gap(problem, result.tour))
            theirs.append(gap(problem, fast_tsp.find_tour(table, seconds, THREADS)))
        bound = result.lower_bound and f"{problem.gap_percent(result.lower_bound):.2f}%"
        rows.append([name, statistics.mean(mine), statistics.mean(theirs), bound or "-"])
    rows.append(["Mean", *(statistics.mean(row[n] for row in rows) for n in (1, 2)), ""])
    show(
        ["Instance", "auto", "fast-tsp", "Bound"],
        [[name, f"{mine:.3f}%", f"{theirs:.3f}%", bound] for name, mine, theirs, bound in rows],
    )
    print(f"The time limit was overrun by {overrun:.3f} s at most\n")


def one_second(tsplib):
    against_fast_tsp(tsplib, 1, SEEDS)


def three_seconds(tsplib):
    against_fast_tsp(tsplib, 3, SEEDS[:1])


def ten_seconds(tsplib):
    against_fast_tsp(tsplib, 10, SEEDS[:1])


def or_tools(tsplib):
    """Guided local search for 10 s. It has one thread and no seed."""
    from ortools.constraint_solver import pywrapcp, routing_enums_pb2

    rows = []
    for problem in (tsplib["pcb442"], tsplib["pr2392"]):
        manager = pywrapcp.RoutingIndexManager(problem.size, 1, 0)
        model, options = pywrapcp.RoutingModel(manager), pywrapcp.DefaultRoutingSearchParameters()
        model.SetArcCostEvaluatorOfAllVehicles(
            model.RegisterTransitMatrix(matrix(problem).tolist())
        )
        options.first_solution_strategy = routing_enums_pb2.FirstSolutionStrategy.PATH_CHEAPEST_ARC
        guided = routing_enums_pb2.LocalSearchMetaheuristic.GUIDED_LOCAL_SEARCH
        options.local_search_metaheuristic, options.time_limit.seconds = guided, 10
        found, index, tour = model.SolveWithParameters(options), model.Start(0), []
        while not model.IsEnd(index):
            tour.append(manager.IndexToNode(index))
            index = found.Value(model.NextVar(index))
        rows.append([problem.name, f"{gap(problem, tour):.1f}%"])
    show(["Instance", "OR-Tools"], rows)


def bundled(tsplib):
    warm_up(tsplib)
    rows = []
    for problem in map(read_problem, BUNDLED):
        runs = [ours(problem, time_limit=1, target=problem.optimum, seed=s) for s in range(10)]
        hits = sum(gap(problem, result.tour) == 0 for _, result in runs)
        rows.append([problem.name, f"{hits}/10", f"{max(wall for wall, _ in runs):.2f} s"])
    show(["Problem", "Optimal in 1 s", "Slowest"], rows)


def time_to_optimum(tsplib):
    import elkai

    warm_up(tsplib)
    rows = []
    for problem in (tsplib["pcb442"], tsplib["pr1002"]):
        peer = elkai.Coordinates2D(dict(enumerate(map(tuple, problem.points.tolist()))))
        theirs = [timed(lambda peer=peer: peer.solve_tsp(runs=1)[:-1]) for _ in SEEDS]
        mine = [ours(problem, time_limit=60, target=problem.optimum, seed=s) for s in SEEDS]
        assert all(gap(problem, result.tour) == 0 for _, result in mine)
        a, b = (statistics.mean(wall for wall, _ in runs) for runs in (mine, theirs))
        missed = statistics.mean(gap(problem, tour) for _, tour in theirs)
        rows.append([problem.name, f"{a:.2f} s", f"{b:.2f} s", f"{missed:.3f}%", f"{b / a:.1f}x"])
    show(["Instance", "auto", "elkai", "elkai's gap", "Ratio"], rows)


def eax(tsplib):
    warm_up(tsplib)
    rows = []
    for name in ("pcb442", "pr1002", "pr2392", "fnl4461"):
        problem = tsplib[name]
        runs = [[ours(problem, "eax", threads=n, seed=s) for n in (1, 2)] for s in SEEDS]
        assert all(one[1].tour == two[1].tour for one, two in runs)
        one, two = (statistics.mean(pair[n][0] for pair in runs) for n in (0, 1))
        gaps = " ".join(f"{gap(problem, pair[0][1].tour):.3f}%" for pair in runs)
        rows.append([name, gaps, f"{one:.2f} s", f"{two:.2f} s", f"{one / two:.2f}x"])
    show(["Instance", "Gaps", "One thread", "Two", "Ratio"], rows)


def asymmetric(tsplib):
    rows = []
    for name in ("br17", "ftv70", "kro124p", "rbg323", "linhp318"):
        problem = tsplib[name]
        runs = [solve(problem, time_limit=5, target=problem.optimum, seed=s) for s in SEEDS]
        hits = sum(problem.length(run.tour) == problem.optimum for run in runs)
        rows.append([name, f"{hits}/3", f"{max(run.seconds for run in runs):.2f} s"])
    show(["Instance", "Optimal in 5 s", "Slowest"], rows)


if __name__ == "__main__":
    main(
        one_second, three_seconds, ten_seconds, or_tools, bundled, time_to_optimum, eax, asymmetric
    )
