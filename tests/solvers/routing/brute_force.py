"""Routing problems as plain dictionaries, a checker of their own, and brute force."""

import itertools
import math
import random
from dataclasses import replace

import numpy as np

from gentsp_tui import Problem
from gentsp_tui.model.routing.stop_data import StopData

SLACK = 1e-7
FIGURES = ("opens", "closes", "service", "demand", "prize")


def figure(case, role, city, otherwise):
    value = case[role][city] if role in case else None
    return otherwise if value is None else value


def finish_of(case, route, departure):
    """None if some stop is reached too late."""
    time = departure
    if time > figure(case, "closes", route[0], math.inf) + SLACK:
        return None
    visits = route if case.get("open") else [*route, route[0]]
    for a, b in itertools.pairwise(visits):
        time += case["costs"][a][b] / case.get("speed", 1)
        if time > figure(case, "closes", b, math.inf) + SLACK:
            return None
        if b != route[0]:
            time = max(time, figure(case, "opens", b, 0)) + figure(case, "service", b, 0)
    return time


def duration_of(case, route):
    """The least, over the departures that make some stop just on time, and a very late one."""
    earliest = max(figure(case, "opens", route[0], 0), case.get("depart", 0))
    if finish_of(case, route, earliest) is None:
        return None
    visits, worked, departures = route if case.get("open") else [*route, route[0]], 0, [earliest]
    departures.append(figure(case, "closes", route[0], earliest))
    for a, b in itertools.pairwise(visits):
        worked += case["costs"][a][b] / case.get("speed", 1)
        departures += [figure(case, role, b, 0) - worked for role in ("opens", "closes")]
        worked += figure(case, "service", b, 0)
    finishes = ((t, finish_of(case, route, t)) for t in set(departures) if t >= earliest)
    return min(finish - t for t, finish in finishes if finish is not None)


def measure_route(case, route, timed=True):
    """Its length and its duration, or None if it breaks a limit."""
    visits = route if case.get("open") or len(route) == 1 else [*route, route[0]]
    length = sum(case["costs"][a][b] for a, b in itertools.pairwise(visits))
    load = sum(figure(case, "demand", city, 0) for city in route[1:])
    if length == math.inf or length > case.get("max_length", math.inf) + SLACK:
        return None
    duration = duration_of(case, route) if timed else 0
    if duration is None or duration > case.get("max_duration", math.inf) + SLACK:
        return None
    return None if load > case.get("capacity", math.inf) + SLACK else (length, duration)


def stops_of(case):
    apart = {case.get("start", 0), case.get("end"), *case.get("skip", ())}
    return [city for city in range(len(case["costs"])) if city not in apart]


def score_of(case, routes, measure=measure_route):
    """Minus the prize, the objective and the total; or None if any constraint is broken."""
    tail = [case["end"]] if "end" in case else []
    visited = [city for route in routes for city in route[1 : len(route) - len(tail)]]
    most = case.get("salesmen", math.inf if "capacity" in case else 1)
    if len(routes) > most or len(set(visited)) < len(visited) or set(visited) - set(stops_of(case)):
        return None
    if any(r[0] != case.get("start", 0) or r[len(r) - len(tail) :] != tail for r in routes):
        return None
    for city in set(stops_of(case)) - set(visited):
        if not case.get("optional") and figure(case, "prize", city, None) is None:
            return None
    for a, b in case.get("before", ()):
        together = any(a in r and b in r and r.index(a) < r.index(b) for r in routes)
        if not together and (a in visited or b in visited):
            return None
    measures = [measure(case, route) for route in routes]
    if None in measures:
        return None
    prize = sum(figure(case, "prize", city, int(case.get("optional", 0))) for city in visited)
    prize += sum(figure(case, "prize", city, 0) for city in [case.get("start", 0), *tail])
    total = sum(length for length, _ in measures)
    usual = "longest" if "salesmen" in case and "capacity" not in case else "total"
    if case.get("objective", usual) == "total":
        return -prize, total, total
    timed = any(value is not None for role in FIGURES[:3] for value in case.get(role, ()))
    return -prize, max((each[timed] for each in measures), default=0), total


def brute_force(case, measure_route=measure_route):
    """The best score of every way to order, share out and leave out the stops; or None."""
    head, tail = [case.get("start", 0)], [case["end"]] if "end" in case else []
    most = case.get("salesmen", math.inf if "capacity" in case else 1)
    plans, known = [[]], {}
    for stop in stops_of(case):
        larger = list(plans) if case.get("optional") or "prize" in case else []
        for plan in plans:
            larger += [[*plan, [stop]]] * (len(plan) < most)
            for n, route in enumerate(plan):
                for place in range(len(route) + 1):
                    larger.append(
                        [*plan[:n], [*route[:place], stop, *route[place:]], *plan[n + 1 :]]
                    )
        plans = larger

    def measure(case, route):
        if tuple(route) not in known:
            known[tuple(route)] = measure_route(case, route)
        return known[tuple(route)]

    scores = (score_of(case, [head + r + tail for r in plan or [[]]], measure) for plan in plans)
    return min((tuple(round(x, 6) for x in s) for s in scores if s is not None), default=None)


def random_case(seed, stops):
    """It mixes all the constraints, and often has no solution."""
    rng = random.Random(seed)

    def chance(share):
        return rng.random() < share

    size, kind = stops + 1, rng.choice(["points", "symmetric", "asymmetric"])
    points = [(rng.randrange(30), rng.randrange(30)) for _ in range(size)]
    costs = [[math.dist(a, b) for b in points] for a in points]
    case = {"costs": costs, "points": points} if kind == "points" else {"costs": costs}
    holes, step = rng.choice([0, 0, 0.15]), rng.choice([1, 1, 0.1])
    for a, b in itertools.permutations(range(size), 2) if kind != "points" else ():
        costs[a][b] = math.inf if chance(holes) else rng.randrange(int(30 / step)) * step
        costs[b][a] = costs[a][b] if kind == "symmetric" else costs[b][a]
    start, end, *others = [*rng.sample(range(size), size), None]
    others.pop()
    case |= {"start": start} | ({"open": True} if chance(0.35) else {})
    if case.get("open") and end is not None and chance(0.5):
        case["end"] = end
    if others and chance(0.2):
        case["skip"] = [others.pop()]

    def column(share, value, depot=None):
        return [
            depot if city == start else value() if chance(share) else None for city in range(size)
        ]

    horizon = 10 * stops + 20
    if chance(0.5):
        case["opens"] = column(0.7, lambda: rng.randrange(horizon), rng.choice([None, 3]))
        case["closes"] = [
            None if chance(0.25) else (opens or 0) + rng.randrange(10, horizon)
            for opens in case["opens"]
        ]
        case["closes"][start] = rng.choice([None, 2 * horizon])
    if chance(0.4):
        case["service"] = column(0.8, lambda: rng.randrange(8))
    if chance(0.4):
        case["demand"] = column(1, lambda: rng.randrange(6))
        case["capacity"] = rng.randrange(5, 8 + 2 * stops)
    if chance(0.2):
        case["prize"] = column(0.8, lambda: rng.randrange(9), rng.choice([None, 2]))
    if len(others) > 1 and chance(0.35):
        pairs = (sorted(rng.sample(range(len(others)), 2)) for _ in range(1 + stops // 3))
        case["before"] = [(others[a], others[b]) for a, b in pairs]
    for name, share, value in (
        ("salesmen", 0.6, rng.randrange(1, 5)),
        ("objective", 0.4, rng.choice(["total", "longest"])),
        ("max_length", 0.3, rng.randrange(30, 50 + 8 * stops)),
        ("max_duration", 0.3, rng.randrange(40, 60 + 12 * stops)),
        ("optional", 0.2, True),
        ("depart", 0.2, rng.randrange(9)),
        ("speed", 0.2, rng.choice([0.5, 2, 3])),
    ):
        case |= {name: value} if chance(share) else {}
    return case


def as_problem(case):
    """With the keywords for `solve`."""
    made = Problem.from_points(case["points"], "euclidean") if "points" in case else None
    problem = made or Problem.from_matrix(case["costs"])
    figures = {role: np.array(case[role], float) for role in FIGURES if role in case}
    keywords = {name: case[name] for name in case.keys() - {"costs", "points", *FIGURES}}
    return replace(problem, stop_data=StopData(figures)), keywords | {"constraints": True}
