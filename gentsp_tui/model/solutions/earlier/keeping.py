"""From an earlier plan to the `Day` that a new one respects, and to its first routes."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace

import numpy as np

from gentsp_tui.model.errors import InputError
from gentsp_tui.model.fleet.vehicles import Window
from gentsp_tui.model.problem import Problem
from gentsp_tui.model.routing.day import Begun, Day
from gentsp_tui.model.routing.times import MINUTES_IN, parse_time
from gentsp_tui.model.routing.windows import within
from gentsp_tui.model.solutions.earlier.matched import Matched, Stated
from gentsp_tui.model.solutions.evaluation import Evaluation
from gentsp_tui.model.solutions.given import EarlierPlan, as_solution
from gentsp_tui.model.solutions.limits import broken_limits
from gentsp_tui.model.solutions.route import Route
from gentsp_tui.model.solutions.solution import Solution
from gentsp_tui.model.solutions.starting import brought_up_to_date
from gentsp_tui.model.text import listed, printable


def before_the_day(problem: Problem) -> Problem:
    """At the time 0 nothing has begun, so a plan is measured as it was made, with its reloads."""
    return replace(problem, day=Day(now=0.0))


def with_day(
    problem: Problem,
    read: Callable[[Problem], Matched],
    keep: bool,
    now: object,
    warn: Callable[[str], None],
) -> Problem:
    """Have the problem respect the plan that `read` gives for it."""
    moment = None if now is None else _moment(problem, str(now).strip())
    blank = replace(problem, day=Day()) if moment is None else before_the_day(problem)
    found = read(blank)
    routes = [each for each in found.solution.on(blank) if each.is_a_stop.any()]
    stranded = found.solution.stranded if isinstance(found.solution, EarlierPlan) else {}
    if blank.reduces_to_a_tour:
        others = enumerate(routes[1:], 2)
        stranded = {c: f"route {n}" for n, r in others for c in r.cities[r.is_a_stop].tolist()}
        routes = routes[:1]
    day = Day(
        routes={each.number: tuple(each.cities.tolist()) for each in routes},
        stranded=stranded,
        gone=tuple(zip(found.gone, found.gone_from or [""] * len(found.gone), strict=True)),
        keep=keep,
    )
    if moment is None:
        return replace(problem, day=day)
    if day.stranded:
        names = listed(list(dict.fromkeys(day.stranded.values())))
        raise InputError(f"--now has to know where each vehicle is, and the fleet lacks {names}")
    starts, starts_before = found.starts, found.starts_before
    if not starts:
        warn("the plan gives no times, so they were worked out from the order of its stops")
    waits = {each.number: _with_its_waits(each, starts_before) for each in routes}
    hours = _planned_hours(routes, starts)
    timed = replace(problem, day=Day(now=0.0, begun=waits, hours=hours))
    routes = [replace(each, instance=timed.routing) for each in routes]
    for visits in (*found.timetable, *map(_as_stated, routes)):
        _check_the_past_is_known(problem, visits, moment)
    day = _under_way(day, routes, moment)
    if routes and sum(each.is_homeward for each in day.begun.values()) == len(routes):
        warn(f"by {problem.routing.shown_time(moment)}, every route has served its last stop")
    return replace(problem, day=day, optimum=None)


def _moment(problem: Problem, text: str) -> float:
    instance, time = problem.routing, parse_time(text)
    if time is None or time.is_dated:
        raise InputError(f"now must be a time, such as 10:30, or a number, not {text!r}")
    if not instance.has_times or not (instance.time_unit or time.is_plain):
        raise InputError("--now needs a plan with times of day: add --depart, as in --depart 8:00")
    is_in_seconds = instance.data.time_unit == "seconds" and time.value > 24
    if instance.time_unit and time.is_plain and not (is_in_seconds or time.value in range(25)):
        raise InputError(f"--now {text} could be several times: write it with a colon, as in 10:30")
    return instance.moment(text)


def _as_stated(route: Route) -> list[Stated]:
    return list(map(Stated, route.cities.tolist(), route.schedule.start.tolist()))


def _check_the_past_is_known(problem: Problem, visits: Sequence[Stated], now: float) -> None:
    """Without the stops that it has served, or its first, nothing says where a vehicle is."""
    instance = problem.routing
    for place, (city, start, name) in enumerate(visits):
        if city is not None and city not in problem.constraints.skip:
            continue
        if is_first := place == 1 and visits[0].city in instance.ends:
            start = visits[0].start
        if start is not None and start < now:
            stop, time = name if city is None else problem.called(city), instance.shown_time(start)
            past = f"a vehicle left for {stop}" if is_first else f"{stop} was served"
            advice = "keep its row" if city is None else "do not skip it"
            raise InputError(printable(f"{past} at {time}, and --now keeps the past: {advice}"))


def _rounding(route: Route) -> float:
    """A table rounds times to the minute, so they may be off by this much."""
    return 0.501 / MINUTES_IN[unit] if (unit := route.instance.time_unit) else 0.0


def _planned_hours(routes: Sequence[Route], times: Mapping[int, float]) -> dict[int, Window]:
    """Hold each stop to the time that the plan gave it.

    Without these, a cancelled stop or an earlier `--now` would shift the past. Times that do not
    rise along a route were left behind by an edit, and do not count.
    """
    hours = {}
    for route in routes:
        exact = dict(zip(route.cities.tolist(), route.schedule.start.tolist(), strict=True))
        own = {c: times[c] for c in route.cities[route.is_a_stop].tolist() if c in times}
        for city, time in own.items() if list(own.values()) == sorted(own.values()) else ():
            margin = _rounding(route) + 1e-9 * time
            if abs(exact[city] - time) <= margin:
                time, margin = exact[city], 1e-9 * time
            near = time - 0.99 * margin, time + margin  # A stop that waits still shows its minute.
            opens, closes = within(route.instance.windows_of(city), near)[0]
            hours[city] = (opens, closes) if opens <= closes else (time, time)
    return hours


def _with_its_waits(route: Route, before: Mapping[int, float]) -> Begun:
    """A reload may have waited for an order to come in, which only the plan's times tell."""
    times = []
    for place in np.flatnonzero(route.is_a_reload).tolist():
        stated = before.get(int(route.cities[(place + 1) % len(route.cities)]), 0.0)
        times.append(stated if stated > route.schedule.start[place] + _rounding(route) else 0.0)
    return Begun((), route.vehicle.shift[0], (), 0, (), False, tuple(times))


def _under_way(day: Day, routes: Sequence[Route], now: float) -> Day:
    begun, hours = {}, dict[int, Window]()
    for route in routes:
        if (own := _begun_by(route, now)) is not None:
            begun[route.number] = own
            starts = dict(zip(route.cities.tolist(), route.schedule.start.tolist(), strict=True))
            hours |= {c: (starts[c], starts[c]) for c in own.cities if c not in route.instance.ends}
    return replace(day, now=now, begun=begun, hours=hours)


def _begun_by(route: Route, now: float) -> Begun | None:
    """A vehicle that has left a place gets to the next one."""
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
        reloads=tuple(start[visits[route.is_a_reload & (visits <= loaded_at)]].tolist()),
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
        for number in day.begun.keys() & broken:
            kept[number] = problem.routing.vehicle_of(number).around(day.begun[number].cities)
        kept = dict(sorted(kept.items()))
        return Evaluation(problem, as_solution(problem, [*kept.values()] or [[]], 0, [*kept]))

    plan = plan_without(())
    plan = plan_without([r.number for r in plan.routes if any(broken_limits(problem, r))])
    if plan.faults:
        plan = plan_without(list(routes))
    for fault in plan.faults:
        raise InputError(printable(f"in what has begun, which cannot be changed, {fault}"))
    return None if plan.is_idle else plan.solution
