"""The cheapest way to give each city another to go to, by shortest augmenting paths."""

from typing import NamedTuple

from gentsp_tui.kernels.compiler.jit import inline, kernel
from gentsp_tui.model.arrays import Cities, Flags, Integers, Integers2D

_UNREACHED = 2**62


class Assignment(NamedTuple):
    """An assignment and its duals. No cost is below `leaving[a] + entering[b]`, and each assigned
    cost equals it.
    """

    origin: Cities
    """For each city, the city that goes to it, or -1 while there is none."""
    leaving: Integers
    entering: Integers
    slack: Integers
    reached_from: Cities
    reached: Flags


@kernel
def assign(matrix: Integers2D, scratch: Assignment, scans: int, cancel: Flags) -> bool:
    """Solve the assignment, and return whether about `scans` scans of a row sufficed.

    It can take n² of them.
    """
    for city in range(len(matrix)):
        if cancel[0] or scans < 0:
            return False
        column = _nearest_free_column(matrix, scratch, city)
        for other in range(len(matrix)):
            scans -= scratch.reached[other]
        while column >= 0:
            previous = scratch.reached_from[column]
            scratch.origin[column] = scratch.origin[previous] if previous >= 0 else city
            column = previous
    return True


@inline
def _nearest_free_column(matrix: Integers, scratch: Assignment, city: int) -> int:
    """Run Dijkstra's search over the reduced costs, and adjust the duals as it goes."""
    origin, leaving, entering = scratch.origin, scratch.leaving, scratch.entering
    slack, reached_from, reached = scratch.slack, scratch.reached_from, scratch.reached
    for other in range(len(matrix)):
        slack[other], reached[other] = _UNREACHED, False
    row, column = city, -1
    while row >= 0:
        nearest, least = -1, _UNREACHED
        for other in range(len(matrix)):
            reduced = matrix[row, other] - leaving[row] - entering[other]
            if not reached[other]:
                if reduced < slack[other] and other != row:
                    slack[other], reached_from[other] = reduced, column
                if slack[other] < least or (slack[other] == least and origin[other] < 0):
                    nearest, least = other, slack[other]
        leaving[city] += least
        for other in range(len(matrix)):
            if reached[other]:
                leaving[origin[other]] += least
                entering[other] -= least
            elif slack[other] < _UNREACHED:
                slack[other] -= least
        row, column, reached[nearest] = origin[nearest], nearest, True
    return column
