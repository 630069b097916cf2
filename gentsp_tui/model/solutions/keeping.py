"""From an earlier plan to the `Day` that a new one respects, and to its first routes."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from gentsp_tui.model.errors import InputError
from gentsp_tui.model.fleet.vehicles import Window
from gentsp_tui.model.problem import Problem
from gentsp_tui.model.routing.day import Begun, Day
from gentsp_tui.model.routing.times import MINUTES_IN, parse_time
from gentsp_tui.model.routing.windows import within
from gentsp_tui.model.solutions.evaluation import Evaluation
from gentsp_tui.model.solutions.given import EarlierPlan, as_solution
from gentsp_tui.model.solutions.limits import broken_limits
from gentsp_tui.model.solutions.route import Route
from gentsp_tui.model.solutions.solution import Solution
from gentsp_tui.model.solutions.starting import brought_up_to_date
from gentsp_tui.model.text import listed, printable


class Matched(NamedTuple):
    """A plan that has been read, in the terms of a problem."""

    solution: Solution
    gone: Sequence[str] = ()
    """These stops of the plan are not in the problem, and are left out of the solution."""
    gone_from: Sequence[str] = ()
    """The name of the route of each of them, if that is known."""
    times: Mapping[int, float] = {}
    """When the plan says that each stop begins, if it does."""


def with_day(
    problem: Problem,
    read: Callable[[Problem], Matched],
    keep: bool,
    now: object,
    warn: Callable[[str], None],
) -> Problem:
    """Have the problem respect the plan that `read` gives for it."""
    moment = None if now is None else _moment(problem, str(now).strip())
    # At the time 0 nothing has begun, so the plan is measured as it was made.
    blank = replace(problem, day=Day(now=None if moment is None else 0.0))
    plan, gone, gone_from, times = read(blank)
    routes = [each for each in plan.on(blank) if each.is_a_stop.any()]
    day = Day(
        routes={each.number: tuple(each.cities.tolist()) for each in routes},
        stranded=plan.stranded if isinstance(plan, EarlierPlan) else {},
        gone=tuple(zip(gone, gone_from or [""] * len(gone), strict=True)),
        keep=keep,
    )
    if moment is None:
        return replace(problem, day=day)
    if day.stranded:
        names = listed(list(dict.fromkeys(day.stranded.values())))
        raise InputError(f"--now has to know where each vehicle is, and the fleet lacks {names}")
    timed = replace(problem, day=Day(now=0.0, hours=_planned_hours(routes, times)))
    day = _under_way(day, [replace(each, instance=timed.routing) for each in routes], moment)
    if routes and sum(each.is_homeward for each in day.begun.values()) == len(routes):
        warn(f"by {problem.routing.shown_time(moment)}, every route has served its last stop")
    return replace(problem, day=day, optimum=None)


def _moment(problem: Problem, text: str) -> float:
    instance, time = problem.routing, parse_time(text)
    if time is None or time.is_dated:
        raise InputError(f"now must be a time, such as 10:30, or a number, not {text!r}")
    if not instance.has_times or not (instance.time_unit or time.is_plain):
        raise InputError("--now needs a plan with times of day: add --depart, as in --depart 8:00")
    return instance.moment(text)


def _planned_hours(routes: Sequence[Route], times: Mapping[int, float]) -> dict[int, Window]:
    """Hold each stop to the time that the plan gave it, which a table rounds to the minute.

    Without these, a cancelled stop or an earlier `--now` would shift the past. Times that do not
    rise along a route were left behind by an edit, and do not count.
    """
    hours = {}
    for route in routes:
        instance, stops = route.instance, route.cities[route.is_a_stop].tolist()
        own = {city: times[city] for city in stops if city in times}
        margin = 0.501 / MINUTES_IN[instance.time_unit] if instance.time_unit else 0.0
        for city, time in own.items() if list(own.values()) == sorted(own.values()) else ():
            near = time - margin - 1e-9 * time, time + margin + 1e-9 * time
            opens, closes = within(instance.windows_of(city), near)[0]
            hours[city] = (opens, closes) if opens <= closes else (time, time)
    return hours


def _under_way(day: Day, routes: Sequence[Route], now: float) -> Day:
    begun, hours = {}, dict[int, Window]()
    for route in routes:
        if (own := _begun_by(route, now)) is not None:
            begun[route.number] = own
            starts = dict(zip(route.cities.tolist(), route.schedule.start.tolist(), strict=True))
            hours |= {c: (starts[c], starts[c]) for c in own.cities if c not in route.instance.ends}
    return replace(day, now=now, begun=begun, hours=hours)


def _begun_by(route: Route, now: float) -> Begun | None:
    """A vehicle that has left a place gets to the next one, and to its first stop in any case."""
    instance, start = route.instance, route.timing.start
    left = int((start + route.visits.stays < now)[:-1].sum())
    visits = np.arange(len(route.cities)) + (not route.has_a_start)
    counts = ~np.isin(route.cities, instance.constraints.skip)
    stops = route.is_a_stop & counts
    if not left or not stops.any():
        return None
    # If the stop that it is on its way to has been called off, the next one stands for it.
    last = max(min(visits[counts & (visits >= left)], default=len(start) - 1), visits[stops][0])
    stands = (route.is_a_stop | route.is_a_reload) & counts & (visits <= last)
    loaded_at = max(visits[route.is_a_reload & (start[visits] < now)], default=0)
    is_aboard = stops & ~stands & instance.has_goods[route.cities] & (route.loaded_at == loaded_at)
    return Begun(
        cities=tuple(route.cities[stands].tolist()),
        departure=float(start[0]),
        breaks=tuple(each.start for each in route.timing.pauses if each.start < now),
        loaded_at=int((stands & (visits <= loaded_at)).sum()),
        aboard=tuple(route.cities[is_aboard].tolist()),
        is_homeward=bool(last == len(start) - 1),
    )


def first_plan(problem: Problem) -> Solution | None:
    """Give as much of the earlier plan as today's limits allow. The solver adds the rest."""
    day, skipped = problem.day, problem.constraints.skip
    routes = {n: [c for c in route if c not in skipped] for n, route in day.routes.items()}
    if not routes:
        return None
    if problem.reduces_to_a_tour:
        tour = brought_up_to_date(problem, Solution.of(*day.routes.values()), (), lambda _: None)
        return None if Evaluation(problem, tour).faults else tour

    def plan_without(broken: Sequence[int]) -> Evaluation:
        """Of these vehicles' routes, only what has begun is left."""
        kept = {n: route for n, route in routes.items() if n not in broken}
        kept |= {n: list(each.cities) for n, each in day.begun.items() if n in broken}
        for number in (each for each in broken if each in day.begun):
            start, end = (vehicle := problem.routing.vehicle_of(number)).start, vehicle.end
            kept[number] = [city for city in (start, *kept[number], end) if city >= 0]
        kept = dict(sorted(kept.items()))
        return Evaluation(problem, as_solution(problem, [*kept.values()] or [[]], 0, [*kept]))

    plan = plan_without(())
    plan = plan_without([r.number for r in plan.routes if any(broken_limits(problem, r))])
    if plan.faults:
        plan = plan_without(list(routes))
    for fault in plan.faults:
        raise InputError(printable(f"in what has begun, which cannot be changed, {fault}"))
    return None if plan.is_idle else plan.solution
