"""CVRPLIB's solutions: a line for each route, without its depot, and then the cost."""

import re

from gentsp_tui.formats.text.numbers import format_number
from gentsp_tui.formats.tsplib.syntax import Entry
from gentsp_tui.model.problem import Problem
from gentsp_tui.model.solutions.evaluation import Evaluation

_ROUTE = re.compile(r"^[ \t]*Route[ \t]*#?[ \t]*\d+[ \t]*:(.*)", re.MULTILINE | re.IGNORECASE)
_COST = re.compile(r"^[ \t]*Cost[ \t:]+(\d+\.?\d*)[ \t\r]*$", re.MULTILINE | re.IGNORECASE)


def write_sol(evaluation: Evaluation) -> str:
    """The numbers are indexes from 0, as in CVRPLIB, whose depot is the first city."""
    lines = []
    for number, route in enumerate(evaluation.solution.routes, 1):
        stops = route[1:] if route[0] == _depot(evaluation.problem) else route
        lines.append(" ".join([f"Route #{number}:", *map(str, stops.tolist())]))
    return "\n".join([*lines, f"Cost {format_number(evaluation.length)}", ""])


def is_sol(text: str) -> bool:
    return _ROUTE.search(text, 0, 4096) is not None


def read_sol(text: str, problem: Problem) -> list[list[int]]:
    depot, routes = _depot(problem), []
    for match in _ROUTE.finditer(text):
        stops = Entry(1 + text.count("\n", 0, match.start()), match[1]).whole_numbers().tolist()
        routes.append(stops if depot is None or depot in stops else [depot, *stops])
    return routes


def stated_cost(text: str) -> float | None:
    return float(match[1]) if (match := _COST.search(text)) else None


def _depot(problem: Problem) -> int | None:
    """A path with a free start has no depot."""
    wanted = problem.constraints
    free = wanted.start is None and (wanted.open or 0 in wanted.skip)
    return None if free else problem.routing.depot
