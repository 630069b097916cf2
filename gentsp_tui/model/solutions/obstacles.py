"""What stands in the way of the stops that a plan leaves unserved."""

import math
from collections import defaultdict
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from gentsp_tui.model.fleet.vehicles import FREE, Vehicle
from gentsp_tui.model.problem import Problem
from gentsp_tui.model.routing.bounds import shortest_ways
from gentsp_tui.model.routing.score import loosened
from gentsp_tui.model.solutions.evaluation import Evaluation
from gentsp_tui.model.solutions.solution import Solution
from gentsp_tui.model.solutions.starting import detours
from gentsp_tui.model.text import (
    counted,
    enumerated,
    format_amount,
    format_excess,
    format_limit,
    listed,
)

_MOST_REASONS = 4
_MOST_TRIED = 200_000
"""Stops are tried in the plan while their count times the cities is below this."""


class Obstacle(NamedTuple):
    text: str
    certain: bool
    """Whether it stands in the way of every plan, and not only of this one."""


def obstacles(evaluation: Evaluation) -> list[Obstacle]:
    """Give a sentence for each unserved stop, after one on all of them if there is such a cause."""
    problem, found = evaluation.problem, []
    if len(evaluation.unserved) and (shortage := _shortage(problem)):
        found.append(Obstacle(shortage, True))
    for count, city in enumerate(evaluation.unserved.tolist()):
        alone = _even_alone(problem, city)
        affordable = count * problem.size < _MOST_TRIED
        text = alone or (
            _in_the_plan(evaluation, city) if affordable else "fits in no route either"
        )
        found.append(Obstacle(f"{problem.called(city)} {text}", alone is not None))
    return found


def _shortage(problem: Problem) -> str | None:
    instance, vehicles = problem.routing, problem.routing.vehicles
    if any(each.reload for each in vehicles):
        return None
    served = instance.required.copy()
    served[[stop for _, stop in instance.shipments]] = False
    capacities = np.array([instance.capacity_of(each) for each in vehicles])[instance.kinds]
    rooms = np.sort(capacities, axis=0)[-instance.salesmen :].sum(axis=0)
    for word, loads in (("demands", instance.demands), ("pickups", instance.pickups)):
        for kind, room in enumerate(rooms.tolist()):
            if (total := math.fsum(loads[served, kind].tolist())) > loosened(room):
                who = counted(instance.salesmen, "salesman", "salesmen")
                who = "the fleet" if instance.data.fleet else who
                unit = f" in {name}" if (name := instance.load_name(kind)) else ""
                amount, most = format_amount(total), format_amount(room)
                return f"the {word}{unit} add up to {amount}, and {who} can carry {most}"
    return None


def _even_alone(problem: Problem, city: int) -> str | None:
    """Say why no vehicle could serve the city or any of its group, even with no other stop."""
    instance = problem.routing
    group = next((each for each in instance.groups.values() if city in each), [city])
    if not instance.required[city] and not all(_why_none(problem, each) for each in group):
        return None
    return _why_none(problem, city)


def _why_none(problem: Problem, city: int) -> str | None:
    instance, names = problem.routing, defaultdict(list)
    firsts = np.unique(instance.kinds, return_index=True)[1].tolist()
    for number in range(len(instance.kinds)) if instance.tells_vehicles_apart else firsts:
        if (reason := why_not(problem, number, city)) is None:
            return None
        names[reason].append(
            instance.vehicles[instance.kinds[number]].name or instance.vehicle_name(number)
        )
    if len(names) == 1:
        return next(iter(names))
    reasons = [f"for {enumerated(list(dict.fromkeys(own)))} it {why}" for why, own in names.items()]
    return f"suits no vehicle: {'; '.join(reasons[:_MOST_REASONS])}"


def why_not(problem: Problem, number: int, city: int) -> str | None:
    """Say what keeps one vehicle from a city in any plan: the skill, the load or the hours."""
    instance = problem.routing
    vehicle = instance.vehicle_of(number)
    if instance.data.fleet and (lacking := instance.skills_lacking(number, city)):
        return f"needs the skill{'s' * bool(lacking[1:])} {listed(lacking)}"
    if instance.data.fleet and instance.is_barred(number, city):
        return "is for another vehicle"
    shipped = [stop for source, stop in instance.shipments if source == city]
    collected = instance.pickups[city] + instance.demands[shipped].sum(axis=0)
    loads, capacity = np.maximum(instance.demands[city], collected), instance.capacity_of(vehicle)
    for kind in np.flatnonzero(loads > loosened(capacity)).tolist():
        unit = f" in {name}" if (name := instance.load_name(kind)) else ""
        amount, most = format_excess(loads[kind], capacity[kind]), format_limit(capacity[kind])
        return f"has a load of {amount}{unit}, above the capacity of {most}"
    if vehicle.max_stops < 1:
        return "is more than its limit of 0 stops"
    return _too_far(problem, vehicle, city)


def _too_far(problem: Problem, vehicle: Vehicle, city: int) -> str | None:
    instance, driving = problem.routing, problem.routing.driving(vehicle)
    ways, times = (shortest_ways(instance, vehicle, m) for m in (driving.lengths, driving.times))
    if ways is None or times is None:
        return None
    out, back = ways.out[city], ways.back[city]
    if math.isinf(out + back):
        return f"has no road {'from' if math.isinf(out) else 'to'} the depot"
    if out + back > loosened(vehicle.max_length):
        limit = vehicle.max_length, instance.length_unit
        trip, most = format_excess(out + back, *limit), format_limit(*limit)
        return f"needs a route of at least {trip}, and the limit is {most}"
    shown, out, back = instance.shown_time, times.out[city], times.back[city]
    departure, way = _last_departure(problem, vehicle, city, out)
    if instance.opens[city] > instance.closes[city]:
        return "is never open"
    if departure + way > loosened(instance.closes[city]):
        left = f", which is left at {shown(departure)} at the earliest" if departure else ""
        return f"closes at {shown(instance.closes[city])}, and is {shown(way)} from the depot{left}"
    service = instance.stays("service", vehicle.type)[city]
    opens = next(a for a, b in instance.windows_of(city) if departure + way <= loosened(b))
    done, end = max(departure + way, opens) + service, vehicle.end
    if end != FREE and done + back > loosened(instance.closes[end]):
        return (
            f"cannot be left before {shown(done)}, and is {shown(back)} from "
            f"{problem.label(end)}, which closes at {shown(instance.closes[end])}"
        )
    if done + back > loosened(vehicle.shift[1]):
        return f"takes until {shown(done + back)}, and the shift ends at {shown(vehicle.shift[1])}"
    work = out + service + back + sum(each.duration for each in vehicle.breaks)
    if work > loosened(vehicle.max_duration):
        return f"takes at least {shown(work)}, and the limit is {shown(vehicle.max_duration)}"
    if out + back > loosened(vehicle.max_driving):
        return (
            f"takes {shown(out + back)} of driving, and the limit is {shown(vehicle.max_driving)}"
        )
    return None


def _last_departure(
    problem: Problem, vehicle: Vehicle, city: int, out: float
) -> tuple[float, float]:
    """Give the earliest departure that holds a city up most, and the time of the way from there.

    That is the vehicle's own, or that of the city's goods from the nearest depot that has them.
    """
    instance, times = problem.routing, problem.routing.driving(vehicle).times
    starts = max(vehicle.shift[0], 0 if vehicle.start == FREE else instance.opens[vehicle.start])
    others = (shortest_ways(instance, replace(vehicle, start=c), times) for c in vehicle.reload)
    nearest = min([out, *(ways.out[city] for ways in others if ways)])
    return max((starts, out), (instance.release[city], nearest), key=sum)


def _in_the_plan(evaluation: Evaluation, city: int) -> str:
    """Say what would break if the city went where it adds the least length."""
    problem, solution = evaluation.problem, evaluation.solution
    options = []
    for number, route in enumerate(evaluation.routes):
        added = detours(route, city)
        unfit = bool(solution.vehicles and why_not(problem, route.number, city))
        options.append((unfit, added.min(), number, int(added.argmin())))
    *_, number, place = min(options)
    routes = list(solution.routes)
    routes[number] = np.insert(routes[number], place + 1, city)
    faults = Evaluation(problem, Solution(tuple(routes), solution.vehicles)).faults
    return f"fits in no route: where it adds least, {faults[0]}" if faults else "was not placed"
