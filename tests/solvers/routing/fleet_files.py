"""The public instances for fleets and their best plans, parsed apart from GenTSP's own readers."""

import gzip
import math
import re

import numpy as np

from tests.solvers.routing.fleet_checker import Day, Stop, Van

SETS = {
    "mixed-fleet": ("exact", 0.01),
    "depots": ("exact", 1000),
    "skills": ("exact", 1000),
    "reloads": ("dimacs", 10),
    "backhauls": ("round", 1),
    "groups": ("round", 1),
    "prizes": ("dimacs", 10),
    "vrptw": ("dimacs", 1),
}
"""For each folder, PyVRP's name for its rounding, and the factor of the published costs."""


def text_of(path):
    with (gzip.open if path.suffix == ".gz" else open)(path, "rt") as file:
        return file.read()


def legs_between(points, rounding):
    exact = np.hypot(*(points[:, None] - points).T)
    rounded = {"exact": exact, "dimacs": np.floor(10 * exact) / 10, "round": np.floor(exact + 0.5)}
    return rounded[rounding].tolist()


def day_in(text, rounding):
    def keyword(name, otherwise):
        return (
            float(found[1]) if (found := re.search(rf"\n{name}\s*:\s*(\S+)", text)) else otherwise
        )

    def rows(name):
        found = re.search(rf"\n{name}_SECTION([-\d.\s]*)", text)
        lines = found[1].strip().splitlines() if found else ()
        return [[float(word) for word in line.split()[1:]] for line in lines]

    def fill(records, section, name, convert=lambda values: values[0]):
        for record, values in zip(records, rows(section), strict=False):
            setattr(record, name, convert(values))

    def cities_in(values):
        return tuple(int(number) - 1 for number in values)

    points = np.array(rows("NODE_COORD"))
    cities = [Stop(service=keyword("SERVICE_TIME", 0)) for _ in points]
    fill(cities, "DEMAND", "delivery", tuple)
    fill(cities, "BACKHAUL", "pickup", tuple)
    fill(cities, "SERVICE_TIME", "service")
    fill(cities, "RELEASE_TIME", "release")
    fill(cities, "PRIZE", "prize", lambda values: values[0] or None)
    fill(cities, "TIME_WINDOW", "windows", lambda values: (tuple(values),))
    for number, members in enumerate(rows("MUTUALLY_EXCLUSIVE_GROUP")):
        for city in cities_in(members):
            cities[city].group = f"group {number}"
    limits = {"max_duration": keyword("VEHICLES_MAX_DURATION", math.inf)}
    limits["capacity"] = (keyword("CAPACITY", math.inf),)
    vans = [Van(**limits) for _ in range(int(keyword("VEHICLES", len(cities) - 1)))]
    fill(vans, "CAPACITY", "capacity", tuple)
    fill(vans, "VEHICLES_FIXED_COST", "fixed_cost")
    fill(vans, "VEHICLES_UNIT_DISTANCE_COST", "cost_per_km")
    fill(vans, "VEHICLES_RELOAD_DEPOT", "reload", cities_in)
    fill(vans, "VEHICLES_ALLOWED_CLIENTS", "skills", lambda values: frozenset(cities_in(values)))
    for end in ("start", "end"):
        fill(vans, "VEHICLES_DEPOT", end, lambda values: cities_in(values)[0])
    for city, stop in enumerate(cities if "ALLOWED_CLIENTS" in text else ()):
        stop.skills = frozenset([city])
    depots, legs = {van.start for van in vans}, legs_between(points, rounding)
    return Day(legs, cities, depots, vans, [], "BACKHAUL" in text, "PRIZE_SECTION" in text)


def best_in(text):
    """Give a .sol's plan, and the cost that it states."""
    routes = re.findall(r"Route #(\d+):(.*)", text)
    plan = {int(number) - 1: list(map(int, cities.split())) for number, cities in routes}
    return plan, float(re.search(r"Cost:? (\S+)", text)[1])


def li_and_lim_in(text):
    (count, capacity, _), *rows = (
        list(map(int, line.split())) for line in text.strip().split("\n")
    )
    cities = [
        Stop(((opens, closes),), service, (max(-load, 0),), source=source or None)
        for *_, load, opens, closes, service, source, _ in rows
    ]
    legs = legs_between(np.array(rows)[:, 1:3], "exact")
    return Day(legs, cities, {0}, [Van(capacity=(capacity,)) for _ in range(count)])
