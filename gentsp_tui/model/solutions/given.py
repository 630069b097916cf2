"""From routes as a user or a file gives them to a solution. No constraint is checked here."""

from collections.abc import Iterable, Mapping, Sequence, Sized
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from gentsp_tui.model.arrays import Cities
from gentsp_tui.model.errors import InputError
from gentsp_tui.model.fleet.vehicles import FREE, Vehicle
from gentsp_tui.model.problem import Problem
from gentsp_tui.model.routing.day import NO_DAY
from gentsp_tui.model.solutions.limits import broken_limits
from gentsp_tui.model.solutions.route import Route
from gentsp_tui.model.solutions.solution import Solution
from gentsp_tui.model.solutions.tour import as_cities
from gentsp_tui.model.text import counted, quoted

_MOST_VEHICLES_TRIED = 50_000


@dataclass(frozen=True, eq=False)
class EarlierPlan(Solution):
    """A plan that is to be kept may have been made for vehicles that the fleet no longer has."""

    stranded: Mapping[int, str] = field(default_factory=dict)
    """For each of their stops, the name of its vehicle."""


def as_solution(
    problem: Problem, given: Any, first: int = 0, vehicles: Sequence[str | int] = ()
) -> Solution:
    """Take a list of routes, or one list that returns to the depot between them.

    The cities are numbered from `first`. With a fleet, `vehicles` may have each route's name or
    number. A route without one gets the vehicle that suits it best.
    """
    if isinstance(given, Solution):
        return given
    several = isinstance(given, Sequence) and any(isinstance(each, Sized) for each in given[:1])
    parts, instance = list(given) if several else [given], problem.routing
    routes = [as_cities(part, problem.size, first) for part in parts]
    if instance.data.fleet and not problem.reduces_to_a_tour:
        solution = _of_a_fleet(problem, routes, vehicles)
    elif len(parts) > 1 or not problem.reduces_to_a_tour:
        pieces = _cut_at(routes, instance.ends) or [routes[0][:0]]
        solution = Solution(tuple(with_ends(instance.vehicles[0], each) for each in pieces))
    else:
        returns = len(routes[0]) > 1 and routes[0][0] == routes[0][-1]  # The way home is given too.
        solution = Solution((routes[0][: len(routes[0]) - returns],))
    visits = np.bincount(np.concatenate(solution.routes), minlength=problem.size)
    if not visits.any():
        raise InputError("the tour has no cities")
    if solution.routes[1:] or solution.vehicles:
        visits[instance.ends] = 0
    if visits.max() > 1:
        city, ids = int(visits.argmax()), problem.origin.ids
        number = f"city {city + first}" if ids is None else f"the city with id {ids[city]}"
        name = problem.label(city) if problem.names else number
        raise InputError(f"{name} is visited more than once")
    return solution


def without_stops(problem: Problem) -> Solution:
    """Give the solution in which the first vehicle serves nothing."""
    instance = problem.routing
    route = with_ends(instance.vehicles[0], np.empty(0, np.int32))
    return Solution.of(
        route if len(route) else instance.ends[:1] or [0], vehicles=[0] * bool(instance.data.fleet)
    )


def _cut_at(lists: Iterable[Cities], ends: Sequence[int]) -> list[Cities]:
    pieces = (
        piece[~np.isin(piece, ends)]
        for cities in lists
        for piece in np.split(cities, np.flatnonzero(np.isin(cities, ends)))
    )
    return [piece for piece in pieces if len(piece)]


def with_ends(vehicle: Vehicle, cities: Cities) -> Cities:
    """Give a route the vehicle's start and end, unless it has them."""
    head = [vehicle.start] * (vehicle.start != FREE)
    tail = [vehicle.end] * (vehicle.end != FREE)
    cities = cities[int(cities[:1].tolist() == head != []) :]
    cities = cities[: len(cities) - (cities[-1:].tolist() == tail != [])]
    return np.concatenate([head, cities, [] if vehicle.returns else tail]).astype(np.int32)


def _of_a_fleet(problem: Problem, routes: list[Cities], names: Sequence[str | int]) -> Solution:
    instance = problem.routing
    may_reload = instance.has_own_fleet and any(each.reload for each in instance.vehicles)
    if not names and len(routes) == 1 and not may_reload:
        routes, names = _cut_at(routes, instance.ends), ()
    if problem.day is not NO_DAY and not (names or instance.has_own_fleet):
        names = range(len(routes))  # A route keeps its number though one before it has no stops.
    named = zip(routes, names or [""] * len(routes), strict=True)
    used = [(route, name) for route, name in named if not np.isin(route, instance.ends).all()]
    if problem.day is not NO_DAY and (stranded := _without_a_vehicle(problem, used)):
        rest = [each for place, each in enumerate(used) if place not in stranded]
        plan = _of_a_fleet(problem, [r for r, _ in rest], [name for _, name in rest])
        names_of = {int(c): name for place, name in stranded.items() for c in used[place][0]}
        names_of = {city: name for city, name in names_of.items() if city not in instance.ends}
        return EarlierPlan(plan.routes, plan.vehicles, names_of)
    if not used:
        return without_stops(problem)
    if len(used) > len(instance.kinds):
        have = counted(len(instance.kinds), "vehicle")
        raise InputError(f"there are {len(used):,} routes, and the fleet has {have}")
    routes, choices = [route for route, _ in used], [_meant(problem, name) for _, name in used]
    numbers = [own[0] for own in choices]
    if not instance.has_own_fleet and not any(name != "" for _, name in used):
        numbers = list(range(len(routes)))
    elif any(own[1:] for own in choices):
        numbers = _best_suited(problem, routes, choices)
    for number in (each for each in numbers if numbers.count(each) > 1):
        raise InputError(f"{quoted(instance.vehicle_name(number))} has more than one route")
    kinds = (instance.vehicles[kind] for kind in instance.kinds[numbers])
    return Solution(tuple(map(with_ends, kinds, routes)), tuple(numbers))


def _without_a_vehicle(problem: Problem, used: list[tuple[Cities, str | int]]) -> dict[int, str]:
    """Find the routes whose vehicles the fleet does not have, each with its name."""
    instance, found = problem.routing, {}
    for place, (_, name) in enumerate(used):
        if isinstance(name, int) and name >= len(instance.kinds):
            found[place] = f"{'vehicle' if instance.has_own_fleet else 'route'} {name + 1}"
        elif isinstance(name, str) and name and name.casefold() not in instance.vehicle_numbers:
            found[place] = name
        elif name == "" and place >= len(instance.kinds):
            found[place] = f"route {place + 1}"
    return found


def _meant(problem: Problem, name: str | int) -> Sequence[int]:
    instance = problem.routing
    if isinstance(name, int):
        if name >= len(instance.kinds):
            have = counted(len(instance.kinds), "vehicle")
            raise InputError(f"there is a route for vehicle {name + 1:,}, and the fleet has {have}")
        return [name]
    if name and name.casefold() not in instance.vehicle_numbers:
        raise InputError(f"the fleet has no vehicle {quoted(name)}")
    return instance.vehicle_numbers[name.casefold()] if name else range(len(instance.kinds))


def _best_suited(problem: Problem, routes: list[Cities], choices: list[Sequence[int]]) -> list[int]:
    """Match the routes to vehicles, for the fewest broken limits and then the least cost."""
    from scipy.optimize import linear_sum_assignment

    instance = problem.routing
    if len(routes) * len(instance.vehicles) > _MOST_VEHICLES_TRIED:
        raise InputError("with so many vehicles, the plan has to name the one of each route")
    faults, costs = np.full((2, len(routes), len(instance.kinds)), 1e9)
    for row, (cities, numbers) in enumerate(zip(routes, choices, strict=True)):
        known: dict[object, tuple[int, float]] = {}
        for number in numbers:
            key = number if instance.tells_vehicles_apart else instance.kinds[number]
            if key not in known:
                vehicle = instance.vehicles[instance.kinds[number]]
                route = Route(instance, with_ends(vehicle, cities), number)
                known[key] = len(list(broken_limits(problem, route))), min(route.cost, 1e15)
            faults[row, number], costs[row, number] = known[key]
    usable = faults < 1e9
    weights = faults + np.where(usable, costs, 0) / (1 + 2 * len(routes) * abs(costs[usable]).max())
    numbers = linear_sum_assignment(weights)[1].tolist()
    return [n if n in own else own[0] for n, own in zip(numbers, choices, strict=True)]
