"""Seeded days that mix all that a fleet can have, and the way between them and GenTSP."""

import math
import random
from dataclasses import replace

import numpy as np

from gentsp_tui import Problem
from gentsp_tui.model.fleet.vehicles import FREE, Break, Fleet, Vehicle
from gentsp_tui.model.routing.stop_data import StopData, numbered
from tests.solvers.routing.fleet_checker import ALWAYS, Day, Stop, Van


def random_day(seed, stops, vans=None):
    """All its figures are whole numbers, and it often has no plan."""
    rng = random.Random(seed)
    count, horizon = vans or rng.randrange(1, 4), 200
    features = "windows service loads pickups skills release groups prizes shipments breaks"
    features += " shifts costs limits reloads ends speeds edges"
    has = {name for name in features.split() if rng.random() < 0.3}
    depots, kinds = rng.randrange(1, 3), rng.randrange(1, 3) * ("loads" in has)

    def sometimes(feature, share, value, otherwise):
        return value if feature in has and rng.random() < share else otherwise

    def amounts(least, most):
        return tuple(rng.randrange(least, most) for _ in range(kinds))

    def stop():
        ends = sorted(rng.sample(range(0, horizon, 5), rng.choice([2, 4])))
        windows = tuple(zip(ends[::2], ends[1::2], strict=True))
        return Stop(
            windows=sometimes("windows", 0.6, windows, ALWAYS),
            service=sometimes("service", 0.8, rng.randrange(9), 0),
            delivery=amounts(0, 5),
            pickup=sometimes("pickups", 0.5, amounts(0, 5), ()),
            skills=sometimes("skills", 0.4, frozenset(rng.choice("ab")), frozenset()),
            release=sometimes("release", 0.4, rng.randrange(60), 0),
            group=sometimes("groups", 0.5, f"g{rng.randrange(1 + stops // 3)}", ""),
            prize=sometimes("prizes", 0.6, rng.randrange(1, 60), None),
        )

    def van():
        start, lunch, share = rng.randrange(depots), rng.randrange(20, 70), stops // count
        ends = rng.choice([(start, None), (None, start), (start, rng.randrange(depots))])
        breaks = ((rng.randrange(1, 15), (lunch, lunch + 20)), (5, (lunch + 40, lunch + 50)))
        return Van(
            *sometimes("ends", 0.7, ends, (start, start)),
            capacity=amounts(4, 8 + 3 * share * ("reloads" not in has)),
            shift=sometimes("shifts", 0.7, (rng.randrange(20), rng.randrange(130, 300)), ALWAYS[0]),
            breaks=sometimes("breaks", 0.8, breaks[: rng.randrange(1, 3)], ()),
            skills=frozenset(rng.choice(["a", "b", "ab", "ab"])),
            fixed_cost=sometimes("costs", 0.7, rng.randrange(40), 0),
            cost_per_km=sometimes("costs", 0.9, rng.randrange(1, 4), 0),
            speed=sometimes("speeds", 0.5, 2, 1),
            max_stops=sometimes("limits", 0.4, rng.randrange(2, 4 + 2 * share), math.inf),
            max_length=sometimes("limits", 0.4, rng.randrange(50, 100 + 9 * share), math.inf),
            max_duration=sometimes("limits", 0.5, rng.randrange(60, 120 + 9 * share), math.inf),
            reload=sometimes("reloads", 0.8, (rng.randrange(depots),), ()),
            reload_time=sometimes("reloads", 0.5, 4, 0),
        )

    points = np.array([[2 * rng.randrange(12) for _ in "xy"] for _ in range(depots + stops)])
    legs = np.abs(points[:, None] - points).sum(axis=2).tolist()
    cities = [Stop() for _ in range(depots)] + [stop() for _ in range(stops)]
    day, order = Day(legs, cities, set(range(depots)), []), rng.sample(range(stops), stops)
    day.vans = [van() for _ in range(count)]
    for a, b in zip(order[: 1 + stops // 4], order[: stops // 2 : -1], strict=False):
        first, second = cities[depots + a], cities[depots + b]
        if sometimes("shipments", 0.8, True, False):
            second.source, second.prize = depots + a, first.prize
            first.group = second.group = ""
        elif sometimes("edges", 0.8, True, False):
            day.fixed_edges.append((depots + a, depots + b))
    return day


def as_problem(day):
    """Give the problem, with the keywords for `solve`."""
    cities, figures = day.cities, {}

    def column(role, values):
        if any(value is not None for value in values):
            figures[role] = np.array([math.nan if v is None else v for v in values], float)

    def item(values, place):
        return values[place] if place < len(values) else None

    for number in range(2):
        windows = [item(c.windows, number) if c.windows != ALWAYS else None for c in cities]
        for end, role in enumerate(("opens", "closes")):
            column(numbered(role, number), [each and each[end] for each in windows])
        column(numbered("demand", number), [item(each.delivery, number) for each in cities])
        column(numbered("pickup", number), [item(each.pickup, number) for each in cities])
    for role in ("service", "release", "prize"):
        column(role, [getattr(each, role) or None for each in cities])
    vehicles = (
        Vehicle(
            **vars(van)
            | {
                "name": f"van {number}",
                "start": FREE if van.start is None else van.start,
                "end": FREE if van.end is None else van.end,
                "breaks": tuple(Break(duration, (window,)) for duration, window in van.breaks),
                "skills": tuple(sorted(van.skills)),
            }
        )
        for number, van in enumerate(day.vans)
    )
    data = StopData(
        figures,
        lists={
            "skills": tuple(tuple(sorted(each.skills)) for each in cities),
            "group": tuple((each.group,) * bool(each.group) for each in cities),
        },
        shipments=tuple((c.source, n) for n, c in enumerate(cities) if c.source is not None),
        fleet=Fleet(tuple(vehicles)),
        depots=tuple(day.depots),
    )
    problem = replace(Problem.from_matrix(day.legs), stop_data=data)
    return problem, {"constraints": True, "fixed_edges": day.fixed_edges}


def plan_in(day, routes, numbers):
    """Take the starts and the ends off a result's routes."""
    plan = {}
    for route, number in zip(routes, numbers, strict=True):
        van = day.vans[number]
        head = [] if van.start is None else [van.start]
        tail = [] if van.end in (None, van.start) else [van.end]
        inner = route[len(head) : len(route) - len(tail)]
        if set(route) - day.depots:
            assert [*head, *inner, *tail] == route
            assert plan.setdefault(number, inner) is inner
    return plan


def as_request(day, scale=1):
    """Write a request to VROOM. Each task has its city for an id, and each vehicle its number."""

    def windows(own):
        return [[scale * opens, min(scale * closes, 2**32 - 1)] for opens, closes in own]

    def task(city):
        stop = day.cities[city]
        times = {"service": scale * stop.service, "time_windows": windows(stop.windows)}
        return {"id": city, "location_index": city, **times}

    def vehicle(number, van):
        depot = day.cities[van.start].windows[0]
        breaks = [
            {"id": n + 1, "service": scale * duration, "time_windows": windows([window])}
            for n, (duration, window) in enumerate(van.breaks)
        ]
        return {
            "id": number,
            "start_index": van.start,
            "end_index": van.end,
            "capacity": list(van.capacity),
            "skills": sorted(van.skills),
            "time_window": windows([depot if van.shift == ALWAYS[0] else van.shift])[0],
            "breaks": breaks,
        }

    jobs, shipments, sources = [], [], {stop.source for stop in day.cities}
    for city, stop in ((city, day.cities[city]) for city in day.stops if city not in sources):
        amounts, skills = list(stop.delivery), {"skills": sorted(stop.skills)}
        if stop.source is None:
            jobs.append(task(city) | skills | {"delivery": amounts, "pickup": list(stop.pickup)})
        else:
            ends = {"pickup": task(stop.source), "delivery": task(city)}
            shipments.append(ends | skills | {"amount": amounts})
    durations = np.ceil(scale * np.array(day.legs)).astype(int).tolist()
    return {
        "vehicles": [vehicle(*each) for each in enumerate(day.vans)],
        "jobs": jobs,
        "shipments": shipments,
        "matrices": {"car": {"durations": durations}},
    }


def plan_in_reply(reply):
    tasks = ("job", "pickup", "delivery")
    return {
        route["vehicle"]: [step["id"] for step in route["steps"] if step["type"] in tasks]
        for route in reply["routes"]
    }
