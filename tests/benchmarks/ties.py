"""`auto` on lattices and drilling boards. A target only stops a run."""

import statistics

from tests.benchmarks.measuring import main, show
from tests.benchmarks.release import installations, written
from tests.solvers import boards

BY_LKH = {"lattice2429": 248_412, "lattice2796": 280_748}
"""What LKH-3 finds in 10 s. The files are in the folder `cases/lattices`, beside TSPLIB's."""
CONNECTORS = {10: 21_729, 15: 24_364, 27: 27_934, 42: 19_311, 57: 33_901}
"""The seeds of five boards that had no part in the design, and their best known lengths."""


def warm_up(solvers):
    for solve in solvers.values():
        solve(problem=written(boards.lattice(600, 99)), time_limit=2)


def targets(tsplib):
    folder = tsplib.folder.parent / "cases/lattices"
    cases = {folder / f"{name}.tsp": length for name, length in BY_LKH.items()}
    cases |= {tsplib.folder / f"{name}.tsp": tsplib.optima[name] for name in ("u2319", "fl3795")}
    rows = []
    with installations() as solvers:
        warm_up(solvers)
        for file, target in cases.items():
            work = {"problem": file, "target": target, "time_limit": 10, "threads": 2}
            runs = [solvers["this"](**work, seed=seed) for seed in range(10)]
            median = statistics.median(run["seconds"] for run in runs)
            worst = 100 * (max(run["length"] for run in runs) / target - 1)
            reached = sum(run["length"] <= target for run in runs)
            rows.append([file.stem, reached, f"{median:.1f} s", f"{worst:.3f}%"])
    show(["Instance", "Reached, of ten", "Median time", "Worst gap"], rows)


def family(_):
    """The median of three times to the best length that any installation finds in 4 s."""
    cases = {
        f"lattice, {kept:.0%} kept": boards.lattice(1400, 20, kept) for kept in (0.75, 0.85, 0.96)
    }
    cases |= {f"clusters, {seed}": boards.clusters(1600, seed) for seed in (20, 21)}
    cases |= {"rows": boards.rows(1600, 20)}
    rows = []
    with installations() as solvers:
        warm_up(solvers)
        for name, points in cases.items():
            work = {"problem": written(points), "threads": 2}
            best = min(solve(**work, time_limit=4, seed=9)["length"] for solve in solvers.values())
            runs = [
                [solve(**work, time_limit=5, target=best, seed=seed) for seed in range(3)]
                for solve in solvers.values()
            ]
            medians = (statistics.median(run["seconds"] for run in own) for own in runs)
            rows.append([name, *(f"{each:.2f} s" if each < 5 else "over 5 s" for each in medians)])
    show(["Board", *solvers], rows)


def connectors(_):
    """Ten seeds on each board, with 10 s to reach its best known length."""
    rows = []
    with installations() as solvers:
        warm_up(solvers)
        for seed, best in CONNECTORS.items():
            points = boards.connectors(1000 + 100 * (7 * seed % 16), seed)
            work = {"problem": written(points), "threads": 2, "time_limit": 10, "target": best}
            rows.append([seed, len(points)])
            for solve in solvers.values():
                runs = [solve(**work, seed=each) for each in range(10)]
                above = [run["length"] - best for run in runs]
                median = statistics.median(run["seconds"] for run in runs)
                reached = sum(each <= 0 for each in above)
                rows[-1].append(f"{reached}, {median:.1f} s, {min(above):+} to {max(above):+}")
    show(["Board", "Cities", *(f"{name}: reached, median, range" for name in solvers)], rows)


if __name__ == "__main__":
    main(targets, family, connectors)
