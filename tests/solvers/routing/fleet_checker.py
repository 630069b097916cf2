"""A fleet's day as plain records, with a checker of its own and brute force.

A plan maps the number of each vehicle to the cities between its start and its end. A depot among
them is a reload.
"""

import itertools
import math
from dataclasses import dataclass, field

SLACK = 1e-6
ALWAYS = ((0, math.inf),)


@dataclass
class Stop:
    windows: tuple = ALWAYS
    service: float = 0
    delivery: tuple = ()
    pickup: tuple = ()
    source: int | None = None
    """The stop at which its delivery is collected."""
    skills: frozenset = frozenset()
    release: float = 0
    group: str = ""
    prize: float | None = None


@dataclass
class Van:
    start: int | None = 0
    end: int | None = 0
    capacity: tuple = ()
    shift: tuple = ALWAYS[0]
    breaks: tuple = ()
    """Each is a duration, and the window in which it begins."""
    skills: frozenset = frozenset()
    fixed_cost: float = 0
    cost_per_km: float = 0
    speed: float = 1
    max_stops: float = math.inf
    max_length: float = math.inf
    max_duration: float = math.inf
    reload: tuple = ()
    reload_time: float = 0


@dataclass
class Day:
    legs: list
    cities: list
    depots: set
    vans: list
    fixed_edges: list = field(default_factory=list)
    backhauls: bool = False
    prizes_are_costs: bool = False

    @property
    def stops(self):
        return [city for city in range(len(self.cities)) if city not in self.depots]

    @property
    def has_costs(self):
        return any(van.fixed_cost or van.cost_per_km for van in self.vans)

    def leg(self, a, b):
        return 0 if a is None or b is None else self.legs[a][b]


def trips_of(day, route):
    trips = [[]]
    for city in route:
        trips += [[]] if city in day.depots else []
        trips[-1] += [] if city in day.depots else [city]
    return trips


def carries_too_much(day, van, route):
    def amount(amounts, kind):
        return amounts[kind] if kind < len(amounts) else 0

    for kind, capacity in enumerate(van.capacity):
        shipped = 0
        for trip in trips_of(day, route):
            stops = [day.cities[city] for city in trip]
            own = sum(amount(stop.delivery, kind) for stop in stops if stop.source is None)
            loads = [own + shipped]
            for city, stop in zip(trip, stops, strict=True):
                onward = (day.cities[c] for c in route if day.cities[c].source == city)
                shipped += sum(amount(each.delivery, kind) for each in onward)
                shipped -= amount(stop.delivery, kind) * (stop.source is not None)
                own += amount(stop.pickup, kind)
                own -= amount(stop.delivery, kind) * (stop.source is None)
                loads.append(own + shipped)
            if max(loads) > capacity + SLACK:
                return True
    return False


def begin(windows, time):
    fitting = (max(time, opens) for opens, closes in windows if max(time, opens) <= closes + SLACK)
    return min(fitting, default=math.inf)


def times_of(day, van, route, departure, break_legs):
    """Give the departure and the end, if the breaks are taken on these legs."""
    ready = iter(max([0, *(day.cities[c].release for c in trip)]) for trip in trips_of(day, route))

    def windows(city):
        return ALWAYS if city is None else day.cities[city].windows

    departure = time = begin(windows(van.start), max(departure, van.shift[0], next(ready)))
    for leg, (a, b) in enumerate(itertools.pairwise([van.start, *route, van.end])):
        left = day.leg(a, b) / van.speed
        for (duration, window), own in zip(van.breaks, break_legs, strict=True):
            if own == leg and time < math.inf:
                begins = begin([window], time)
                time, left = begins + duration, max(left - (begins - time), 0)
        if leg == len(route):
            time = begin(windows(b), time + left)
        elif b in day.depots:
            time = begin(windows(b), max(time + left, next(ready))) + van.reload_time
        else:
            time = begin(windows(b), time + left) + day.cities[b].service
    return departure, time if time <= van.shift[1] + SLACK else math.inf


def keeps_the_time(day, van, route):
    """Try each way to place the breaks, and ever later departures.

    With one window for each stop and no break, the latest possible departure is the best, and
    bisection finds it. Otherwise all times have to be whole numbers.
    """
    is_simple = not van.breaks and all(len(day.cities[city].windows) == 1 for city in route)
    for legs in itertools.combinations_with_replacement(range(len(route) + 1), len(van.breaks)):
        departure, end = times_of(day, van, route, 0, legs)
        if is_simple and end - departure > van.max_duration and end < math.inf:
            late = end
            while late - departure > SLACK / 10:
                middle = (departure + late) / 2
                is_late = times_of(day, van, route, middle, legs)[1] == math.inf
                departure, late = (departure, middle) if is_late else (middle, late)
            departure, end = times_of(day, van, route, departure, legs)
        windows = [w for city in route for w in day.cities[city].windows]
        last_opening = max(opens for opens, _ in [*windows, *(w for _, w in van.breaks)])
        last_opening = max(last_opening, *(day.cities[city].release for city in route))
        while end < math.inf:
            if end - departure <= van.max_duration + SLACK:
                return True
            if is_simple or departure > last_opening:
                break
            later = max(departure + 1, end - van.max_duration)
            departure, end = times_of(day, van, route, later, legs)
    return False


def measure(day, van, route):
    """Give a route's cost and its length, or None if it breaks a rule."""
    stops, path = [city for city in route if city not in day.depots], [van.start, *route, van.end]
    length = sum(day.leg(a, b) for a, b in itertools.pairwise(path))
    if not 0 < len(stops) <= van.max_stops or length > van.max_length + SLACK:
        return None
    if set(route) - set(stops) - set(van.reload):
        return None
    for place, city in enumerate(stops):
        stop = day.cities[city]
        if not stop.skills <= van.skills or stop.source not in (None, *stops[:place]):
            return None
    collects = [any(day.cities[city].pickup) for city in stops]
    if day.backhauls and (collects[0] or collects != sorted(collects)):
        return None
    if carries_too_much(day, van, route) or not keeps_the_time(day, van, route):
        return None
    return van.fixed_cost + van.cost_per_km * length if day.has_costs else length, length


def score_of(day, plan, measure=measure):
    """Give minus the prize, the cost and the length; or None if the plan breaks a rule."""
    served = [city for route in plan.values() for city in route if city not in day.depots]
    if len(set(served)) < len(served):
        return None
    served, groups = set(served), {}
    for city in day.stops:
        groups.setdefault(day.cities[city].group or city, []).append(city)
        if (source := day.cities[city].source) is not None and len(served & {city, source}) == 1:
            return None
    for members in groups.values():
        is_optional = all(day.cities[city].prize is not None for city in members)
        if len(served.intersection(members)) not in (1, int(not is_optional)):
            return None
    legs = {frozenset(leg) for route in plan.values() for leg in itertools.pairwise(route)}
    measures = [measure(day, day.vans[van], tuple(route)) for van, route in plan.items() if route]
    if None in measures or not legs >= set(map(frozenset, day.fixed_edges)):
        return None
    cost, length = (sum(each[part] for each in measures) for part in (0, 1))
    prizes = {city: day.cities[city].prize or 0 for city in day.stops}
    prize = sum(prizes[city] for city in served)
    if day.has_costs or day.prizes_are_costs:
        return 0, cost + sum(prizes.values()) - prize, length
    return -prize, cost, length


def brute_force(day, first=lambda plan: ()):
    """Give the best score of every way to share out, order and leave out the stops; or None.

    `first` gives what counts before a plan's score.
    """
    plans, known = [[()] * len(day.vans)], {}
    for stop in day.stops:
        may_wait = day.cities[stop].group or day.cities[stop].prize is not None
        plans = plans * bool(may_wait) + [
            [*plan[:van], (*route[:place], stop, *route[place:]), *plan[van + 1 :]]
            for plan in plans
            for van, route in enumerate(plan)
            for place in range(len(route) + 1)
        ]

    def with_the_best_reloads(day, van, route):
        if (key := (id(van), route)) not in known:
            found = []
            for calls in itertools.product([None, *van.reload], repeat=len(route)):
                pairs = zip(calls, route, strict=True)
                full = [city for pair in pairs for city in pair if city is not None]
                legs = set(map(frozenset, itertools.pairwise(full)))
                if all(set(e) - set(route) or frozenset(e) in legs for e in day.fixed_edges):
                    found.append(measure(day, van, full))
            known[key] = min(filter(None, found), default=None)
        return known[key]

    plans = (dict(enumerate(plan)) for plan in plans)
    scores = ((plan, score_of(day, plan, with_the_best_reloads)) for plan in plans)
    return min(((*first(plan), *score) for plan, score in scores if score), default=None)
