"""PyVRP on one core: `python pyvrp_run.py CASE.pickle SECONDS SEED` prints its routes as JSON.

With `FILE.vrp SECONDS SEED ROUNDING` it reads the file itself, and prints each vehicle's route.

It imports nothing of GenTSP, so `GENTSP_PYVRP` may name the interpreter of another environment.
"""

import json
import pickle
import sys
from pathlib import Path

import numpy as np
import pyvrp
from pyvrp.stop import MaxRuntime


def routes_of(case, seconds, seed):
    costs, model = np.array(case["costs"]), pyvrp.Model()
    scale = 1 if (costs == costs.round()).all() else 10_000
    costs = np.rint(costs * scale).astype(np.int64)

    def hours(city):
        if "opens" not in case:
            return {}
        opens, closes = (round(case[role][city] * scale) for role in ("opens", "closes"))
        return {"tw_early": opens, "tw_late": closes}

    places = [model.add_location(0, 0) for _ in costs]
    model.add_depot(places[0], **hours(0))
    for city, place in enumerate(places[1:], 1):
        load = {"delivery": int(case["demand"][city])} if "demand" in case else {}
        model.add_client(place, **load, **hours(city))
    fleet = {"capacity": case["capacity"]} if "capacity" in case else {}
    model.add_vehicle_type(len(costs) - 1 if fleet else 1, **fleet, **hours(0))
    data = model.data().replace(distance_matrices=[costs], duration_matrices=[costs])
    best = pyvrp.solve(data, MaxRuntime(seconds), seed=seed, collect_stats=False).best
    return [[0, *(each.idx + 1 for each in route if each.is_client())] for route in best.routes()]


def plan_of(path, seconds, seed, rounding):
    data, plan = pyvrp.read(path, rounding), {}
    # With the cost that its reader gives a leg that is not allowed, its search may never end.
    legs = data.distance_matrices(), data.duration_matrices()
    distances, durations = ([np.minimum(each, 10**8) for each in tables] for tables in legs)
    data = data.replace(distance_matrices=distances, duration_matrices=durations)
    best = pyvrp.solve(data, MaxRuntime(seconds), seed=seed, collect_stats=False).best
    numbers = [map(int, each.name.split(",")) for each in data.vehicle_types()]
    for route in best.routes():
        cities = [each.idx + data.num_depots * each.is_client() for each in route]
        plan[next(numbers[route.vehicle_type()])] = cities[1:-1]
    return plan


if __name__ == "__main__":
    path, seconds, seed = Path(sys.argv[1]), float(sys.argv[2]), int(sys.argv[3])
    if path.suffix == ".vrp":
        print(json.dumps(plan_of(path, seconds, seed, sys.argv[4])))
    else:
        print(json.dumps(routes_of(pickle.loads(path.read_bytes()), seconds, seed)))
