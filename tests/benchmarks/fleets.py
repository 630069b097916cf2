"""`ruin` on fleets, on two threads, beside PyVRP and VROOM.

Each file is parsed again, and each plan is checked, by the tests' own code. PyVRP runs once on each
core, and its better run counts. VROOM runs at its level 5 on two threads, for as long as it takes.
"""

import csv
import json
import random
import re
import subprocess
import tempfile
from pathlib import Path

import numpy as np

from gentsp_tui import SolverError, solve
from gentsp_tui.formats.fleet.vroom_reply import write_reply
from gentsp_tui.runs.result import evaluation_of
from tests.benchmarks.measuring import main, show, timed
from tests.benchmarks.release import installations
from tests.benchmarks.routing import PYVRP, keyword, report, section
from tests.solvers.routing.fleet_checker import Day, Stop, Van, score_of
from tests.solvers.routing.fleet_days import as_request, plan_in, plan_in_reply
from tests.solvers.routing.fleet_files import SETS, best_in, day_in, li_and_lim_in, text_of

SECONDS = 10


def cost_of(day, plan):
    score = score_of(day, plan)
    return score and score[1]


def ours(day, path, seconds=SECONDS, **keywords):
    try:
        result = solve(path, time_limit=seconds, threads=2, **keywords)
    except SolverError:
        return None
    numbers = evaluation_of(result).solution.vehicles or range(len(result.routes))
    return cost_of(day, plan_in(day, result.routes, numbers))


def pyvrps(day, path, rounding):
    Path("day.vrp").write_text(text_of(path))
    commands = ([*PYVRP, "day.vrp", str(SECONDS), seed, rounding] for seed in "12")
    runs = [subprocess.Popen(command, stdout=subprocess.PIPE) for command in commands]
    plans = [json.loads(run.communicate()[0]) for run in runs]
    costs = (cost_of(day, {int(van): route for van, route in plan.items()}) for plan in plans)
    return min(filter(None, costs), default=None)


def vrooms(request):
    import vroom

    Path("request.json").write_text(json.dumps(request))
    problem = vroom.Input.from_json("request.json")
    return plan_in_reply(problem.solve(exploration_level=5, nb_threads=2).to_dict())


def days_of(tsplib, name):
    for path in sorted((tsplib.folder.parent / "routing" / name).glob("*.vrp.gz")):
        day = day_in(text_of(path), SETS[name][0])
        yield path, day, cost_of(day, best_in(text_of(Path(str(path).replace(".vrp", ".sol"))))[0])


def sets(tsplib):
    for name in (each for each in SETS if each != "vrptw"):
        gaps, rounding = {}, SETS[name][0]
        for path, day, best in days_of(tsplib, name):
            costs = ours(day, path), pyvrps(day, path, rounding)
            gaps[f"{name}/{path.name[:-7]}"] = [cost and 100 * (cost / best - 1) for cost in costs]
        report(["GenTSP", "PyVRP"], gaps)


def alike(tsplib):
    """The X instances, beside any release that `GENTSP_RELEASE` names."""
    folder = tsplib.folder.parent / "routing/cvrp"
    rows = csv.DictReader((folder / "best.csv").open())
    known = ((folder / row["file"], float(row["best"])) for row in rows)
    days = ((path, day_in(text_of(path), "round"), best) for path, best in known)
    beside_a_release(days, lambda path, _: {"problem": path, "time_limit": SECONDS})


def windows(tsplib):
    """Each file gets its legs as a matrix, for 0.3.0 cannot cut them to one decimal."""

    def keywords(path, day):
        text = re.sub(r"(?s)NODE_COORD_SECTION.*?(?=[A-Z_]+SECTION)", "", text_of(path))
        matrix = "\n".join(" ".join(f"{leg:.1f}" for leg in row) for row in day.legs)
        explicit = f"EXPLICIT\nEDGE_WEIGHT_FORMAT : FULL_MATRIX\nEDGE_WEIGHT_SECTION\n{matrix}"
        Path(folder, "windows.vrp").write_text(text.replace("EUC_2D", explicit))
        return {"problem": Path(folder, "windows.vrp"), "time_limit": 2 * SECONDS}

    with tempfile.TemporaryDirectory() as folder:
        beside_a_release(days_of(tsplib, "vrptw"), keywords)


def beside_a_release(days, keywords_for):
    gaps = {}
    with installations() as solvers:
        for path, day, best in days:
            keywords = keywords_for(path, day)
            for each in solvers.values() if not gaps else ():  # This compiles.
                each(**keywords | {"time_limit": 0.1})
            for each in solvers.values():
                routes = each(threads=2, **keywords)["routes"]
                cost = cost_of(day, plan_in(day, routes, range(len(routes))))
                gaps.setdefault(path.name, []).append(cost and 100 * (cost / best - 1))
        report(list(solvers), gaps)


def large(tsplib):
    """A table of so many legs would be too large, so each plan is measured from its points."""
    gaps = {}
    for path in sorted((tsplib.folder.parent / "routing/cvrp-large").glob("*.vrp.gz")):
        text, routes = text_of(path), solve(path, time_limit=100, threads=2).routes
        points = section(text, "NODE_COORD_SECTION").reshape(-1, 3)[:, 1:]
        demands = section(text, "DEMAND_SECTION")[1::2]
        assert sorted(city for route in routes for city in route[1:]) == [*range(1, len(points))]
        assert max(demands[route].sum() for route in routes) <= int(keyword(text, "CAPACITY"))
        legs = np.diff(points[[*(city for route in routes for city in route), 0]], axis=0)
        best = best_in(text_of(Path(str(path).replace(".vrp", ".sol"))))[1]
        gaps[path.name[:-7]] = [100 * (np.floor(np.hypot(*legs.T) + 0.5).sum() / best - 1)]
    report(["GenTSP"], gaps)


def shipments(tsplib):
    """VROOM gets the legs in thousandths, rounded up, so that its plans are on time."""
    gaps = {}
    for path in sorted((tsplib.folder.parent / "routing/shipments").glob("*.txt")):
        day = li_and_lim_in(path.read_text())
        own, theirs = ours(day, path), cost_of(day, vrooms(as_request(day, 1000)))
        gaps[path.stem] = [own and theirs and 100 * (own / theirs - 1)]
    report(["GenTSP, from VROOM"], gaps)


def working_day(tasks, vans):
    """It has breaks, two windows, two loads, pickups and skills. Its times are in seconds."""
    rng, hour = random.Random(tasks), 3600
    points = np.array([[0, 0], *([rng.gauss(0, 700), rng.gauss(0, 700)] for _ in range(tasks))])
    legs = np.rint(np.hypot(*(points[:, None] - points).T)).astype(int).tolist()

    def stop():
        morning, afternoon = rng.randrange(8, 11) * hour, rng.randrange(13, 15) * hour
        windows = (morning, morning + 2 * hour), (afternoon, afternoon + 2 * hour)
        loads = [(rng.randrange(1, 20), rng.randrange(1, 6)), (0, 0)]
        delivery, pickup = loads if rng.random() < 0.75 else loads[::-1]
        skills = frozenset([1] * (rng.random() < 0.15))
        return Stop(windows, rng.randrange(4, 12) * 60, delivery, pickup, skills=skills)

    def van(number):
        size, lunch = (1, 1.5, 2)[number % 3], ((1800, (12 * hour, 13 * hour)),)
        capacity, skills = (int(150 * size), int(45 * size)), frozenset([1] * (number % 2 == 0))
        return Van(0, 0, capacity, (7 * hour, 18 * hour), lunch, skills)

    return Day(legs, [Stop(), *(stop() for _ in range(tasks))], {0}, list(map(van, range(vans))))


def by_request(day, **keywords):
    Path("request.json").write_text(json.dumps(as_request(day)))
    reply = write_reply(evaluation_of(solve("request.json", threads=2, **keywords)))
    return cost_of(day, plan_in_reply(json.loads(reply)))


def requests(_):
    gaps = {}
    for tasks in (40, 70, 100, 200, 400):
        day = working_day(tasks, 2 + tasks // 16)
        own, theirs = by_request(day, time_limit=SECONDS), cost_of(day, vrooms(as_request(day)))
        gaps[f"{tasks} tasks"] = [own and theirs and 100 * (own / theirs - 1)]
    report(["GenTSP, from VROOM"], gaps)


def quick(_):
    day = working_day(70, 3)
    for van in day.vans:
        van.capacity = tuple(2 * each for each in van.capacity)
    long = by_request(day, time_limit=SECONDS)
    runs = [timed(lambda seed=seed: by_request(day, seed=seed)) for seed in range(3)]
    rows = [[f"{seconds:.2f} s", f"{100 * (cost / long - 1):z.2f}%"] for seconds, cost in runs]
    show(["70 stops, three vans, no limit", "Above a run of 10 s"], rows)


def full(_):
    """Each van's capacity is cut at random into the demands of four to eight stops anywhere."""
    rows = []
    for vans in (8, 15, 30, 50):
        rng, demands = np.random.default_rng(vans), [0]
        for _ in range(vans):
            cuts = np.sort(rng.choice(99, rng.integers(3, 8), replace=False) + 1)
            demands += np.diff([0, *cuts, 100]).tolist()
        points, limits = rng.random((len(demands), 2)), {"salesmen": vans, "capacity": 100}
        try:
            result = solve(points, demands=demands, time_limit=SECONDS, threads=2, **limits)
        except SolverError as error:
            result = error.result
        assert all(sum(demands[city] for city in route) <= 100 for route in result.routes)
        rows.append([vans, len(demands) - 1, len(result.skipped)])
    show(["Full vans", "Stops", "Left out"], rows)


if __name__ == "__main__":
    main(sets, alike, windows, large, shipments, requests, quick, full)
