"""Moving stops by hand, in a plan whose vehicles have names. No plan here is changed in place."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from gentsp_tui.model.errors import InputError
from gentsp_tui.model.routing.precedence import groups
from gentsp_tui.model.solutions.evaluation import Evaluation
from gentsp_tui.model.solutions.given import with_ends, without_stops
from gentsp_tui.model.solutions.limits import broken_limits
from gentsp_tui.model.solutions.route import Route
from gentsp_tui.model.solutions.solution import Solution
from gentsp_tui.model.solutions.starting import detours

_MOST_TRIED = 40
"""Of a route's positions, so many of the cheapest are checked against its limits."""


class Placing(NamedTuple):
    """A stop's best place on one vehicle."""

    number: int
    after: int | None
    """It follows this city, or else it comes first on a route that has no start."""
    plan: Evaluation


def placings(plan: Evaluation, city: int) -> list[Placing]:
    """Find a stop's best place on each vehicle that is used, and on a spare one of each kind.

    The stops that precedence ties to it go along. Its own vehicle is among them.
    """
    _check_is_a_stop(plan, city)
    instance = plan.problem.routing
    group = next((each for each in groups(instance.before) if city in each), [city])
    order = {each: place for place, each in enumerate(plan.solution.tour.tolist())}
    group = sorted(group, key=lambda each: order.get(each, len(order)))
    rest, found = _without(plan, group), []
    others = {n: _without_needless_reloads(plan, n, own) for n, own in rest.items()}
    for number in sorted({*rest, *_spare(plan, rest)}):
        visits, first = list(rest.get(number, ())), 0
        for stop in group:
            first = _best_position(plan, number, visits, stop, first)
            visits.insert(first, stop)
            first += 1
        if instance.earliest_loading(number)[group].any():
            ways = visits, *_with_a_reload(plan, number, rest.get(number, []), group)
            visits = min(ways, key=lambda each: _badness(plan, number, each))
        place, start = visits.index(city), instance.vehicle_of(number).start
        after = visits[place - 1] if place else start if start >= 0 else None
        found.append(Placing(number, after, _plan_of(plan, {**others, number: visits})))
    return found


def with_stop_after(plan: Evaluation, city: int, number: int, other: int) -> Evaluation:
    """Put a stop just after another city of this vehicle, or first if that is no stop of it."""
    _check_is_a_stop(plan, city)
    if city == other:
        return plan
    routes = _without(plan, [city])
    visits = routes.setdefault(number, [])
    is_a_stop = other in visits and other not in plan.problem.routing.ends
    visits.insert(visits.index(other) + 1 if is_a_stop else 0, city)
    return _plan_of(plan, routes)


def with_stretch_reversed(plan: Evaluation, one_end: int, other_end: int) -> Evaluation:
    """Reverse the stops between two of one route. With any other two, the plan stays as it is."""
    _check_is_a_stop(plan, one_end)
    routes = _without(plan, [])
    for visits in (each for each in routes.values() if one_end in each and other_end in each):
        first, last = sorted(map(visits.index, (one_end, other_end)))
        visits[first : last + 1] = visits[first : last + 1][::-1]
    return _plan_of(plan, routes)


def _check_is_a_stop(plan: Evaluation, city: int) -> None:
    problem = plan.problem
    if city not in problem.routing.stops:
        why = "is skipped" if city in problem.constraints.skip else "is where routes start or end"
        raise InputError(f"{problem.label(city)} {why}: choose a stop")


def _without(plan: Evaluation, stops: Sequence[int]) -> dict[int, list[int]]:
    """Give the stops and reloads of each vehicle that is used, but for these stops."""
    visits = ((r.number, r.cities[r.is_a_stop | r.is_a_reload].tolist()) for r in plan.routes)
    return {number: [c for c in own if c not in stops] for number, own in visits}


def _without_needless_reloads(plan: Evaluation, number: int, visits: list[int]) -> list[int]:
    """A vehicle that is under way may have been sent back only for goods that have since moved."""
    instance = plan.problem.routing
    for place in reversed(range(len(visits) if number in instance.day.begun else 0)):
        if visits[place] in instance.ends and visits[1:]:
            ways = visits, [*visits[:place], *visits[place + 1 :]]
            visits = min(ways, key=lambda each: _badness(plan, number, each))
    return visits


def _with_a_reload(
    plan: Evaluation, number: int, visits: list[int], stops: Sequence[int]
) -> Iterator[list[int]]:
    """Give the ways in which a vehicle that is under way can fetch goods and take them there."""
    instance = plan.problem.routing
    first = len(begun.cities) if (begun := instance.day.begun.get(number)) else 0
    for depot in instance.vehicle_of(number).reload:
        for position in range(first, len(visits) + 1):
            yield [*visits[:position], depot, *stops, *visits[position:]]


def _badness(plan: Evaluation, number: int, visits: Sequence[int]) -> tuple[int, float]:
    route = _route(plan, number, visits)
    return len(list(broken_limits(plan.problem, route))), route.cost


def _spare(plan: Evaluation, used: Mapping[int, object]) -> Iterator[int]:
    instance, kinds = plan.problem.routing, set()
    for number, kind in enumerate(instance.kinds.tolist()):
        if number not in used and kind not in kinds:
            kinds.add(kind)
            yield number


def _route(plan: Evaluation, number: int, visits: Sequence[int]) -> Route:
    instance = plan.problem.routing
    vehicle = instance.vehicle_of(number)
    cities = np.array(vehicle.around(visits), np.int32)
    return Route(instance, with_ends(vehicle, cities), number)


def _plan_of(plan: Evaluation, routes: Mapping[int, Sequence[int]]) -> Evaluation:
    ends = set(plan.problem.routing.ends)
    used = [_route(plan, n, own) for n, own in sorted(routes.items()) if not ends.issuperset(own)]
    solution = Solution(tuple(each.cities for each in used), tuple(each.number for each in used))
    return Evaluation(plan.problem, solution if used else without_stops(plan.problem))


def _best_position(plan: Evaluation, number: int, visits: list[int], city: int, first: int) -> int:
    """Find the cheapest position from `first` on, among those that break the fewest limits."""
    if len(visits) <= first:
        return first
    route = _route(plan, number, visits)
    added = detours(route, city)
    if not route.has_a_start:
        added = np.append(route.driving.between(np.array([city]), route.cities[:1]), added)
    faults = {}
    for position in (first + np.argsort(added[first : len(visits) + 1], kind="stable")).tolist():
        faults[position], _ = _badness(plan, number, [*visits[:position], city, *visits[position:]])
        if not faults[position] or len(faults) == _MOST_TRIED:
            break
    return int(min(faults, key=faults.__getitem__))
