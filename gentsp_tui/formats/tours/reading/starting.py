"""The plan that `--initial` gives: to start from, to keep, or to go on from."""

import os
from typing import Any

from gentsp_tui.formats.tours.itinerary import write_itinerary
from gentsp_tui.formats.tours.reading.files import parse_solution, read_solution
from gentsp_tui.formats.tours.reading.matching import Warn
from gentsp_tui.model.errors import InputError
from gentsp_tui.model.problem import Problem
from gentsp_tui.model.solutions.earlier.keeping import with_day
from gentsp_tui.model.solutions.earlier.matched import Matched
from gentsp_tui.model.solutions.evaluation import Evaluation
from gentsp_tui.model.solutions.given import as_solution
from gentsp_tui.model.solutions.solution import Solution
from gentsp_tui.model.solutions.starting import brought_up_to_date


def read_start(source: Any, problem: Problem, warn: Warn) -> Solution:
    """Read a plan to start from. It may lack stops, or have stops that are gone."""
    found = _matched(source, problem, warn)
    return brought_up_to_date(problem, found.solution, found.gone, warn)


def starting_from(
    problem: Problem, source: Any, keep: bool, now: object, warn: Warn
) -> tuple[Problem, Solution | None]:
    """Give the problem and the solution to start from. A kept plan becomes part of the problem.

    The source is a file, routes, the evaluation of a plan for any problem, or None.
    """
    if not keep and now is None:
        return problem, None if source is None else read_start(source, problem, warn)
    if source is None:
        raise InputError(
            f"--{'keep' if keep else 'now'} needs the earlier plan: add --initial PLAN"
        )
    return with_day(problem, lambda own: _matched(source, own, warn), keep, now, warn), None


def _matched(source: Any, problem: Problem, warn: Warn) -> Matched:
    if isinstance(source, str | os.PathLike):
        return read_solution(source, problem, warn)
    if isinstance(source, Evaluation):  # Its table says which stop each row is.
        return parse_solution(write_itinerary(source).removeprefix("\ufeff"), problem, warn)
    return Matched(as_solution(problem, source))
