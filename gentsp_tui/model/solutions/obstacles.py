"""What stands in the way of the stops that a plan leaves unserved."""

import math
from typing import NamedTuple

import numpy as np

from gentsp_tui.model.problem import Problem
from gentsp_tui.model.routing.bounds import shortest_ways
from gentsp_tui.model.routing.instance import loosened
from gentsp_tui.model.solutions.evaluation import Evaluation
from gentsp_tui.model.solutions.solution import Solution
from gentsp_tui.model.solutions.starting import detours
from gentsp_tui.model.text import counted, format_amount, format_excess, format_limit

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
    instance = problem.routing
    demand = math.fsum(instance.demand[instance.required].tolist())
    if demand <= instance.salesmen * loosened(instance.capacity):
        return None
    salesmen = counted(instance.salesmen, "salesman", "salesmen")
    room = format_amount(instance.salesmen * instance.capacity)
    return f"the demands add up to {format_amount(demand)}, and {salesmen} can carry {room}"


def _even_alone(problem: Problem, city: int) -> str | None:
    instance = problem.routing
    ways, times = (shortest_ways(instance, each) for each in (instance.lengths, instance.times))
    if ways is None or times is None:
        return None
    out, back, end = ways.out[city], ways.back[city], instance.ends[-1]
    if math.isinf(out + back):
        return f"has no road {'from' if math.isinf(out) else 'to'} the depot"
    if out + back > loosened(instance.max_length):
        limit = instance.max_length, instance.length_unit
        trip, most = format_excess(out + back, *limit), format_limit(*limit)
        return f"needs a route of at least {trip}, and the limit is {most}"
    shown, departure = instance.shown_time, instance.opens[instance.depot]
    out, back = times.out[city], times.back[city]
    if departure + out > loosened(instance.closes[city]):
        left = f", which is left at {shown(departure)} at the earliest" if departure else ""
        return f"closes at {shown(instance.closes[city])}, and is {shown(out)} from the depot{left}"
    done = max(departure + out, instance.opens[city]) + instance.service[city]
    returns = not instance.constraints.open or end != instance.depot
    if returns and done + back > loosened(instance.closes[end]):
        return (
            f"cannot be left before {shown(done)}, and is {shown(back)} from "
            f"{problem.label(end)}, which closes at {shown(instance.closes[end])}"
        )
    if (work := out + instance.service[city] + back) > loosened(instance.max_duration):
        return f"takes at least {shown(work)}, and the limit is {shown(instance.max_duration)}"
    return None


def _in_the_plan(evaluation: Evaluation, city: int) -> str:
    """Say what would break if the city went where it adds the least length."""
    problem, routes = evaluation.problem, list(evaluation.solution.routes)
    options = []
    for number, route in enumerate(routes):
        added = detours(problem, route, city)
        options.append((added.min(), number, int(added.argmin()) + 1))
    _, number, place = min(options)
    routes[number] = np.insert(routes[number], place, city)
    faults = Evaluation(problem, Solution(tuple(routes))).faults
    return f"fits in no route: where it adds least, {faults[0]}" if faults else "was not placed"
