"""TSPLIB95 tours, and the solutions of OPLib."""

import re
from collections.abc import Callable

import numpy as np

from gentsp_tui.formats.errors import LineError
from gentsp_tui.formats.text.numbers import format_number
from gentsp_tui.formats.tsplib.problems import before_terminator, node_numbers
from gentsp_tui.formats.tsplib.syntax import parse
from gentsp_tui.model.arrays import Integers
from gentsp_tui.model.credits import credits_of
from gentsp_tui.model.solutions.evaluation import Evaluation
from gentsp_tui.model.text import printable

_LENGTH = re.compile(r"(?m)^(?:COMMENT : [\w ]+ of length|ROUTE_COST :) (\d+\.?\d*)\s*$")


def read_tsplib_tour(text: str, warn: Callable[[str], None], routes: bool = False) -> Integers:
    """Read the node numbers of the first tour. If the tours are one solution's `routes`, read them
    all, with the -1 after each.
    """
    document = parse(text)
    # OPLib writes this section.
    if (sequence := document.entries.get("NODE_SEQUENCE_SECTION")) is not None:
        return before_terminator(sequence.whole_numbers())
    section = document.require("TOUR_SECTION")
    numbers = section.whole_numbers()
    if routes:
        return numbers
    numbers = first_tour(numbers, warn)
    if (size := document.dimension()) not in (None, len(numbers)):
        raise LineError(
            section.line_of(len(numbers)), f"DIMENSION is {size}, and the tour has {len(numbers)}"
        )
    return numbers


def stated_vehicles(text: str) -> list[str]:
    return re.findall(r"(?m)^COMMENT : Vehicle (.*?)\s*$", text)


def stated_length(text: str) -> float | None:
    return float(match[1]) if (match := _LENGTH.search(text, 0, 4096)) else None


def first_tour(numbers: Integers, warn: Callable[[str], None]) -> Integers:
    """Each tour ends with -1."""
    cities = numbers != -1
    if (count := int(np.count_nonzero(cities[1:] & ~cities[:-1])) + 1) > 1:
        warn(f"the file holds {count:,} tours: used the first")
    return before_terminator(numbers)


def write_tour(evaluation: Evaluation) -> str:
    """Each route is a tour of the file."""
    problem, routes, numbers = (
        evaluation.problem,
        evaluation.solution.routes,
        node_numbers(evaluation.problem),
    )
    shape = "Routes" if routes[1:] else "Open path" if problem.constraints.open else "Tour"
    lines = [
        f"NAME : {printable(problem.name)}.tour",
        f"COMMENT : {shape} of length {format_number(evaluation.length)}",
    ]
    lines += (f"COMMENT : {credit.replace('©', '(c)')}" for credit in credits_of(problem))
    for route in evaluation.routes if problem.constraints.revisit else ():
        walk = numbers[route.driving.travel.walk(route.cities, route.returns)]
        lines.append(f"COMMENT : With revisits, by the walk {' '.join(map(str, walk.tolist()))}")
    for number in range(len(evaluation.solution.vehicles)):
        lines.append(f"COMMENT : Vehicle {printable(evaluation.name_of(number))}")
    lines += ["TYPE : TOUR", f"DIMENSION : {len(evaluation.solution.tour)}", "TOUR_SECTION"]
    for cities in routes:
        lines += [*map(str, numbers[cities].tolist()), "-1"]
    return "\n".join([*lines, "-1", "EOF", ""])  # The second -1 ends the section.
