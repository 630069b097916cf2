"""The report's solvers against plain transcriptions."""

import math

import numpy as np

from gentsp_tui import read_problem, solve
from gentsp_tui.model.randomness.problems import generate
from gentsp_tui.runs.plan import choose_parameters
from gentsp_tui.runs.run import Run
from gentsp_tui.solvers.elastic.variants import ReportMethod
from tests.benchmarks import plain
from tests.benchmarks.measuring import fastest, main, show, timed
from tests.support import plan_of, rounded_distances, to_the_end

LARGE = dict(choose_parameters("genetic", "report-large"))


def genetic(_):
    """Both go through the same generations, from the same first populations."""
    count = 30
    first = to_the_end(Run(plan_of("tsp442", "genetic", LARGE, steps=0))).snapshot()
    table = np.array(rounded_distances(read_problem("tsp442").points))
    islands = [each.tours.astype(np.int64) for each in first.progress.picture]
    plain.generation(table, islands[0][:3])

    def transcription():
        for tours in islands:
            for _ in range(count):
                tours = plain.generation(table, tours)

    def ours(threads):
        rows = to_the_end(Run(plan_of("tsp442", "genetic", LARGE, threads, steps=count)))
        return rows.snapshot().history[-1].seconds - rows.snapshot().history[0].seconds

    slow = [timed(transcription)[0] for _ in range(2)]
    rounds = zip(*([ours(1), ours(2)] for _ in range(10)), strict=True)
    slow, one, two = (1000 * min(times) / count for times in (slow, *rounds))
    show(
        ["Plain", "One thread", "Two threads", "Plain / one", "One / two"],
        [[*(f"{ms:.1f} ms" for ms in (slow, one, two)), f"{slow / one:.1f}x", f"{one / two:.2f}x"]],
    )


def elastic(_):
    problem, parameters = read_problem("tsp442"), choose_parameters("elastic")
    rows = to_the_end(Run(plan_of(problem, "elastic"))).snapshot().history
    ks = parameters.k_start * parameters.k_factor ** np.cumsum([row.milestone for row in rows[:-1]])
    method = ReportMethod(problem.points, parameters)
    dense, ours = fastest(
        lambda: plain.elastic_iterations(method.cities, method.first_ring(parameters), ks),
        lambda: solve(problem, "elastic"),
        repeats=2,
    )
    show(
        ["Iterations", "Dense NumPy", "Ours", "Ratio"],
        [[len(ks), f"{dense:.1f} s", f"{ours:.2f} s", f"{dense / ours:.1f}x"]],
    )


def scaled(tsplib):
    problems = [
        tsplib["pr1002"],
        tsplib["pr2392"],
        *(generate("uniform", n, 0) for n in (1000, 10000)),
    ]
    solve("tsp442", "elastic", preset="scaled")
    results = [solve(problem, "elastic", preset="scaled") for problem in problems]
    gaps = ["" if r.gap_percent is None else f"{r.gap_percent:.1f}%" for r in results]
    rows = [[r.problem, gap, f"{r.seconds:.2f} s"] for r, gap in zip(results, gaps, strict=True)]
    show(["Problem", "Gap", "Time"], rows)
    print(f"Time grows as n^{math.log10(results[3].seconds / results[2].seconds):.2f}\n")


if __name__ == "__main__":
    main(genetic, elastic, scaled)
