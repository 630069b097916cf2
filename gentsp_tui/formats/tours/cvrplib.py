"""CVRPLIB's solutions: a line for each route, without its depot, and then the cost."""

import re

from gentsp_tui.formats.text.numbers import format_number
from gentsp_tui.formats.tsplib.syntax import Entry
from gentsp_tui.model.problem import Problem
from gentsp_tui.model.solutions.evaluation import Evaluation
from gentsp_tui.model.solutions.given import as_solution
from gentsp_tui.model.solutions.solution import Solution

_ROUTE = re.compile(r"^[ \t]*Route[ \t]*#?[ \t]*\d+[ \t]*:(.*)", re.MULTILINE | re.IGNORECASE)
_COST = re.compile(r"^[ \t]*Cost[ \t:]+(\d+\.?\d*)[ \t\r]*$", re.MULTILINE | re.IGNORECASE)


def write_sol(evaluation: Evaluation) -> str:
    """The numbers are indexes from 0, as in CVRPLIB, whose depot is the first city.

    A fleet has a line for each vehicle, even an idle one, and a reload is the index of its depot.
    """
    problem, routes = evaluation.problem, evaluation.routes
    lists = [each.cities[int(each.cities[0] == _depot(problem)) :] for each in routes]
    if evaluation.solution.vehicles:
        own = {each.number: each.cities[each.is_a_stop | each.is_a_reload] for each in routes}
        lists = [own.get(number, lists[0][:0]) for number in range(len(problem.routing.kinds))]
    lines = (
        " ".join([f"Route #{n}:", *map(str, each.tolist())]) for n, each in enumerate(lists, 1)
    )
    cost = evaluation.length if evaluation.cost is None else evaluation.cost
    return "\n".join([*lines, f"Cost {format_number(cost)}", ""])


def is_sol(text: str) -> bool:
    return _ROUTE.search(text, 0, 4096) is not None


def read_sol(text: str, problem: Problem) -> Solution:
    """With a line for each vehicle of a fleet, their order says whose each route is."""
    depot, routes, instance = _depot(problem), [], problem.routing
    has_a_fleet = instance.data.fleet is not None and not problem.reduces_to_a_tour
    for match in _ROUTE.finditer(text):
        stops = Entry(1 + text.count("\n", 0, match.start()), match[1]).whole_numbers().tolist()
        routes.append(stops if has_a_fleet or depot is None or depot in stops else [depot, *stops])
    by_vehicle = len(routes) == len(instance.kinds) or not all(routes)
    return as_solution(
        problem, routes, vehicles=range(len(routes)) if by_vehicle else [""] * len(routes)
    )


def stated_cost(text: str) -> float | None:
    return float(match[1]) if (match := _COST.search(text)) else None


def _depot(problem: Problem) -> int | None:
    """A path with a free start has no depot."""
    wanted = problem.constraints
    free = wanted.start is None and (wanted.open or 0 in wanted.skip)
    return None if free else problem.routing.depot
