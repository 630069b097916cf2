"""`keep` and `now` on small seeded days, against every plan there is."""

import itertools
import math
import random

import pytest

from gentsp_tui import InputError, SolverError, solve
from gentsp_tui.model.solutions.solution import Solution
from gentsp_tui.runs.result import evaluation_of
from tests.solvers.routing.fleet_checker import Day, Stop, Van, brute_force, score_of
from tests.solvers.routing.fleet_days import as_problem, plan_in, random_day

QUICK = {"parameters": {"effort": 0.1}, "threads": 1}


def solved(day, **more):
    problem, keywords = as_problem(day)
    try:
        return solve(problem, **keywords, **QUICK, **more)
    except SolverError:
        return None
    except InputError as error:
        if "are of one group" not in str(error):
            raise
        return None


def plan_of(day, result):
    return plan_in(
        day, result.routes, evaluation_of(result).solution.vehicles[: len(result.routes)]
    )


@pytest.mark.parametrize("first", [0, 100])
def test_keeping_moves_the_fewest_stops_and_then_costs_the_least(first):
    """The earlier plan is drawn at random, so that it nearly always has to be mended."""
    found = moves = best = 0
    for seed in range(first, first + 100):
        rng, day = random.Random(seed), random_day(seed, 5, vans=2 + seed % 2)
        home = {stop: rng.randrange(len(day.vans)) for stop in day.stops[:-1]}

        def moved(plan, home=home):
            return (sum(home.get(c, van) != van for van, route in plan.items() for c in route),)

        routes = {van: [c for c in home if home[c] == van] for van in sorted({*home.values()})}
        earlier = Solution.of(*routes.values(), vehicles=routes)
        expected, result = brute_force(day, moved), solved(day, initial=earlier, keep=True)
        assert (result is None) == (expected is None), seed
        if result is not None:
            plan = plan_of(day, result)
            score = *moved(plan), *score_of(day, plan)
            assert (
                score[0] == expected[0] == sum(bool(c["from"] and c["to"]) for c in result.changes)
            )
            found, moves = found + 1, moves + bool(score[0])
            best += score[:3] == pytest.approx(expected[:3])
    assert found > 50 and moves > 10 and best >= found - 1


def test_a_starting_plan_may_have_a_pickup_without_its_delivery():
    day = random_day(3, 5, vans=3)
    assert day.cities[6].source == 2
    day.vans[0].reload = (0,)  # That rules the exact method out.
    assert score_of(day, plan_of(day, solved(day, initial=Solution.of([0, 2, 5], vehicles=[0]))))


def day_with_goods(seed):
    rng = random.Random(seed)

    def stop():
        opens, (drop, collect) = rng.randrange(80), rng.choice([(3, 0), (2, 0), (0, 2), (0, 0)])
        windows = ((opens, opens + rng.choice([40, 200])),)
        return Stop(windows, rng.randrange(1, 15), (drop,), (collect,))

    points = [(rng.randrange(20), rng.randrange(20)) for _ in range(7)]
    legs = [[abs(a - c) + abs(b - d) for c, d in points] for a, b in points]
    vans = [Van(capacity=(rng.randrange(5, 9),), reload=(0,), reload_time=3) for _ in range(2)]
    return Day(legs, [Stop(), *(stop() for _ in range(6))], {0}, vans)


def what_stands(day, route, visits, now):
    """Give a van's fixed visits with their times, its later goods, and whether it is homeward."""
    count = sum(visit["leaving"] < now for visit in visits)
    times = [visit["start"] for visit in visits[1 : count + 1]]
    loadings = [p for p, city in enumerate(route) if not city and visits[p]["start"] < now]
    trip = itertools.takewhile(bool, route[loadings[-1] + 1 :]) if count else ()
    goods = {city for city in trip if day.cities[city].delivery[0]} - {*route[: count + 1]}
    return route[1 : count + 1], times, goods, count == len(route), max(loadings, default=0)


def rest_of_the_day(day, van, past, future, now):
    """Drive a van's whole day, and give its length if it keeps every rule."""
    fixed, times, aboard, is_homeward, loaded_at = past
    if not aboard <= {*future} or (is_homeward and future and future[0]):
        return math.inf
    route, time = [0, *fixed, *future], now
    for place, city in enumerate(route):
        stop = day.cities[city]
        if not city:
            trip = set(itertools.takewhile(bool, route[place + 1 :]))
            has_others = any(day.cities[c].delivery[0] for c in trip - aboard - {*fixed})
            if fixed and place == loaded_at and has_others:
                return math.inf
            carried = aboard - {*route[:place]} if fixed and place >= loaded_at else set()
            load = sum(day.cities[each].delivery[0] for each in trip | carried)
        else:
            load += stop.pickup[0] - stop.delivery[0]
        if 0 < place <= len(fixed):
            time = times[place - 1]
        elif place:
            time = max(time + day.legs[route[place - 1]][city], stop.windows[0][0], now)
        if load > van.capacity[0] or time > stop.windows[0][1]:
            return math.inf
        time += stop.service if city else van.reload_time * bool(place)
    return sum(day.legs[a][b] for a, b in itertools.pairwise([*route, 0]))


def shortest_from(day, pasts, now):
    left = [stop for stop in day.stops if not any(stop in past[0] for past in pasts)]

    def least(van, stops):
        return min(
            rest_of_the_day(day, day.vans[van], pasts[van], [c for p in calls for c in p], now)
            for order in itertools.permutations(stops)
            for calls in itertools.product(*([(stop,), (0, stop)] for stop in order))
        )

    subsets = (set(c) for n in range(len(left) + 1) for c in itertools.combinations(left, n))
    return min(least(0, own) + least(1, {*left} - own) for own in subsets)


@pytest.mark.parametrize("first", [0, 60])
def test_going_on_from_now_keeps_the_past_and_fetches_new_goods(first):
    tried = best = fetched = 0
    for seed in range(first, first + 60):
        day = day_with_goods(seed)
        if (morning := solved(day, skip=[6])) is None:
            continue
        now = min(own[1]["start"] for own in morning.schedule) + seed % 9 * 12 + 0.5
        pasts = [([], [], set(), False, 0)] * 2
        for van, route, visits in zip(
            plan_of(day, morning), morning.routes, morning.schedule, strict=True
        ):
            pasts[van] = what_stands(day, route, visits, now)
        expected, result = shortest_from(day, pasts, now), solved(day, initial=morning, now=now)
        assert (result is None) == (expected == math.inf), seed
        if result is not None:
            plan, length = plan_of(day, result), 0
            for van, past in enumerate(pasts):
                route, count = plan.get(van, []), len(past[0])
                assert route[:count] == past[0], seed
                length += rest_of_the_day(day, day.vans[van], past, route[count:], now)
            assert length == result.length >= expected, seed
            tried, best = tried + 1, best + (length == expected)
            fetched += any(0 in route for route in plan.values())
    assert tried > 25 and fetched > 5 and best >= tried - 1


def test_with_every_rule_at_once_the_past_stands_and_nothing_new_is_done_in_it():
    tried = 0
    for seed in range(120):
        day = random_day(seed, 9, vans=3)
        morning = solved(day)
        if (
            morning is None
            or not morning.routes
            or "start" not in (morning.schedule or [[{}]])[0][0]
        ):
            continue
        if not evaluation_of(morning).problem.routing.has_times:
            continue
        now = 20.5 + seed % 7 * 10
        result = solved(day, initial=morning, now=now, keep=seed % 2 == 0, seed=1)

        def past(each, now=now):
            visits = zip(each.vehicles, each.routes, each.schedule, strict=True)
            return {
                (
                    name,
                    city,
                    round(visit["start"], 6),
                    *(b["start"] for b in visit.get("breaks", ()) if b["start"] < now),
                )
                for name, route, own in visits
                for city, visit in zip(route, own, strict=True)
                if visit["start"] < now
            }

        assert result is not None and past(result) == past(morning), seed
        assert evaluation_of(result).is_valid
        tried += 1
    assert tried > 30
