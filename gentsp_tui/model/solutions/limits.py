"""The limits that one route breaks, each as the rest of a sentence about that route."""

import math
from collections.abc import Iterator

import numpy as np

from gentsp_tui.model.problem import Problem
from gentsp_tui.model.routing.score import loosened
from gentsp_tui.model.solutions.route import Route
from gentsp_tui.model.text import counted, enumerated, format_excess, format_limit, listed


def broken_limits(problem: Problem, route: Route) -> Iterator[str]:
    instance, vehicle = route.instance, route.vehicle
    if vehicle.max_length < math.inf > (length := route.length) > loosened(vehicle.max_length):
        limit = vehicle.max_length, instance.length_unit
        found, most = format_excess(length, *limit), format_limit(*limit)
        yield f"has a length of {found}, over the limit of {most}"
    if instance.has_loads:
        yield from _of_loads(problem, route)
    if instance.has_times:
        yield from _of_times(problem, route)
    if instance.data.fleet:
        yield from _of_the_vehicle(problem, route)
    if instance.day.now is not None:
        yield from _of_the_day(problem, route, instance.shown_time(instance.day.now))


def _of_loads(problem: Problem, route: Route) -> Iterator[str]:
    instance = route.instance
    for kind, capacity in enumerate(instance.capacity_of(route.vehicle).tolist()):
        place = int(route.loads[:, kind].argmax())
        if (load := route.loads[place, kind]) > loosened(capacity):
            unit = f" {instance.load_name(kind)}".rstrip()
            unit = f" of load{unit}" if unit.strip().isdecimal() else unit
            where = f" from {problem.label(route.cities[place - 1])}" if place > 1 else ""
            found, most = format_excess(load, capacity), format_limit(capacity)
            yield f"carries {found}{unit}{where}, over the capacity of {most}"
    if instance.data.backhauls:
        stops = route.cities[route.is_a_stop]
        collects = np.asarray(instance.pickups[stops].any(axis=1))
        if collects[:1].any() or (collects[:-1] & ~collects[1:]).any():
            name = problem.label(stops[collects.argmax()])
            yield f"collects at {name}, and a backhaul comes only after all of a route's deliveries"


def _of_times(problem: Problem, route: Route) -> Iterator[str]:
    instance, vehicle, schedule = route.instance, route.vehicle, route.schedule

    def shown(time: float) -> str:
        return instance.shown_time(time, exactly=True)

    closes = instance.closes[route.cities]
    for place in np.flatnonzero(schedule.start > loosened(closes)):
        name, time = problem.label(route.cities[place]), shown(schedule.start[place])
        verb = "leaves" if place == 0 and route.has_a_start else "reaches"
        yield f"{verb} {name} at {time}, and it closes at {shown(closes[place])}"
    if route.returns and schedule.finish > loosened(closes[0]):
        yield f"is back at {shown(schedule.finish)}, and the depot closes at {shown(closes[0])}"
    if (end := route.timing.start[-1]) > loosened(vehicle.shift[1]):
        yield f"ends at {shown(end)}, and its shift ends at {shown(vehicle.shift[1])}"
    for number, (rule, pause) in enumerate(zip(vehicle.breaks, route.timing.pauses, strict=True)):
        if pause.start > loosened(latest := rule.windows[-1][1]):
            yield f"begins a break at {shown(pause.start)}, which is due by {shown(latest)}"
        elif route.visits.too_heavy[number][pause.leg + 1]:
            yield f"has more aboard at {shown(pause.start)} than its break allows"
    if schedule.finish > loosened(schedule.departure + vehicle.max_duration):
        yield f"takes {shown(schedule.duration)}, over the limit of {shown(vehicle.max_duration)}"
    if (most := vehicle.max_driving) < math.inf and route.driving_time > loosened(most):
        yield f"drives for {shown(route.driving_time)}, over the limit of {shown(most)}"


def _of_the_day(problem: Problem, route: Route, now: str) -> Iterator[str]:
    visits, label = route.cities[int(route.has_a_start) :].tolist(), problem.label
    if begun := route.begun:
        count = len(begun.cities)
        if tuple(visits[:count]) != begun.cities:
            yield f"changes what it has begun by {now}: {enumerated(begun.cities, label)}"
        elif begun.is_homeward and visits[count : count + 1] not in ([], [route.vehicle.end]):
            yield f"goes on to {label(visits[count])}, and has set off for its end by {now}"
    earliest = route.instance.earliest_loading(route.number)[route.cities]
    for city in route.cities[route.loaded_at < earliest].tolist():
        yield f"serves {label(city)}, whose goods are still at the depot at {now}"


def _of_the_vehicle(problem: Problem, route: Route) -> Iterator[str]:
    instance, vehicle, label = route.instance, route.vehicle, problem.label
    stops, reloads = route.cities[route.is_a_stop], route.cities[route.is_a_reload].tolist()
    if len(stops) > vehicle.max_stops:
        yield f"has {counted(len(stops), 'stop')}, over the limit of {vehicle.max_stops:,}"
    for city in dict.fromkeys(city for city in reloads if city not in vehicle.reload):
        yield f"calls at {label(city)}, where it may not reload"
    if len(reloads) > vehicle.max_reloads:
        yield f"has {counted(len(reloads), 'reload')}, over the limit of {vehicle.max_reloads:,}"
    for city in stops.tolist():
        if instance.skills_lacking(route.number, city):
            yield f"serves {label(city)}, which needs {listed(instance.words('skills')[city])}"
        if instance.is_barred(route.number, city):
            is_aboard = any(city in each.aboard for each in instance.day.begun.values())
            why = "whose goods are aboard" if is_aboard else "which is for"
            yield f"serves {label(city)}, {why} another vehicle"
