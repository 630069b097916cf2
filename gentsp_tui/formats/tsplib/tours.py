"""TSPLIB95 tours."""

from collections.abc import Callable

import numpy as np

from gentsp_tui.formats.errors import LineError
from gentsp_tui.formats.text.numbers import format_number
from gentsp_tui.formats.tsplib.problems import before_terminator, node_numbers
from gentsp_tui.formats.tsplib.syntax import parse
from gentsp_tui.model.arrays import Cities, Integers
from gentsp_tui.model.problem import Problem
from gentsp_tui.model.text import printable


def read_tsplib_tour(text: str, warn: Callable[[str], None]) -> Integers:
    """The node numbers."""
    document = parse(text)
    section = document.require("TOUR_SECTION")
    numbers = first_tour(section.whole_numbers(), warn)
    if (size := document.dimension()) not in (None, len(numbers)):
        raise LineError(
            section.line_of(len(numbers)), f"DIMENSION is {size}, and the tour has {len(numbers)}"
        )
    return numbers


def first_tour(numbers: Integers, warn: Callable[[str], None]) -> Integers:
    """Each tour ends with -1."""
    cities = numbers != -1
    if (count := int(np.count_nonzero(cities[1:] & ~cities[:-1])) + 1) > 1:
        warn(f"the file holds {count:,} tours: used the first")
    return before_terminator(numbers)


def write_tour(problem: Problem, tour: Cities) -> str:
    shape = "Open path" if problem.route.open else "Tour"
    head = [
        f"NAME : {printable(problem.name)}.tour",
        f"COMMENT : {shape} of length {format_number(problem.length(tour))}",
    ]
    if problem.route.revisit:
        walk = " ".join(map(str, node_numbers(problem)[problem.walk(tour)].tolist()))
        head.append(f"COMMENT : With revisits, by the walk {walk}")
    head += ["TYPE : TOUR", f"DIMENSION : {problem.size}", "TOUR_SECTION"]
    nodes = map(str, node_numbers(problem)[tour].tolist())
    return "\n".join([*head, *nodes, "-1", "-1", "EOF", ""])  # The second ends the section.
