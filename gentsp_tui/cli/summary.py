"""A result in words. On a terminal it has a map, and fits the screen."""

import math
import shutil
import sys
from textwrap import wrap

from gentsp_tui.model.credits import credits_of
from gentsp_tui.model.problem import Problem
from gentsp_tui.model.solutions.earlier.changes import change_lines
from gentsp_tui.model.solutions.evaluation import Evaluation
from gentsp_tui.model.solutions.wording import (
    NO_VALID_TOUR,
    length_with_gap,
    of_driving,
    road_facts,
    route_facts,
    served,
    verdict_on,
)
from gentsp_tui.model.text import (
    capitalised,
    counted,
    format_amount,
    format_length,
    format_seconds,
    printable,
)
from gentsp_tui.runs.result import Result, evaluation_of
from gentsp_tui.runs.run import Run
from gentsp_tui.solvers.base import Ending

_MOST_ROWS_OF_STOPS, _MARGIN = 3, 8
_ROWS_FOR_THE_SHELL, _MOST_ROUTES = 3, 12

_CUTS = "subtour_cuts", "blossoms", "combs", "domino_cuts", "local_cuts"


def summary(run: Run, result: Result, ending: Ending, with_tour: bool) -> str:
    problem, evaluation = run.plan.problem, evaluation_of(result)
    lines = _figures(run, result, ending) + _proof_and_moves(result)
    routes = [
        (printable(capitalised(name)), route)
        for name, route in zip(result.vehicles, result.routes, strict=True)
    ]
    lists = [
        *(routes if routes and evaluation.has_names else [("Tour", result.tour)]),
        ("Walk", result.walk or []),
    ]
    lists = [(title, cities) for title, cities in lists if with_tour and cities]
    if result.skipped:
        lists.append(("Omits", result.skipped))
    if not sys.stdout.isatty():
        return "\n".join(
            lines + [f"{title:7} {_stops(problem, each, title)}" for title, each in lists]
        )

    from rich.cells import cell_len

    from gentsp_tui.cli.terminal_map import small_map

    columns, rows = shutil.get_terminal_size()
    shortened = False
    for title, cities in lists:
        stops = _stops(problem, cities[: _MOST_ROWS_OF_STOPS * columns], title)
        if cell_len(stops) > _MOST_ROWS_OF_STOPS * (columns - _MARGIN):
            stops, shortened = _shortened(problem, cities, title, columns - _MARGIN - 1), True
        if len(title) >= _MARGIN:
            title, stops = "", f"{title}: {stops}"
        first, *rest = wrap(stops, max(columns - _MARGIN - 1, 20), break_on_hyphens=False) or [""]
        lines += [f"{title:7} {first}", *(" " * _MARGIN + line for line in rest)]
    if shortened:
        lines.append(f"{'':{_MARGIN}}For every stop, add -o route.csv, or --json, or | cat")
    rows -= _ROWS_FOR_THE_SHELL + sum(-(-cell_len(line) // columns) for line in lines)
    ascii_only = "utf" not in sys.stdout.encoding.lower()
    picture = small_map(problem, evaluation.solution, columns, rows, ascii_only)
    return "\n".join(picture + lines)


def _stops(problem: Problem, cities: list[int], title: str) -> str:
    separator = " " if problem.names is None else ", " if title == "Omits" else " → "
    return printable(separator.join(map(problem.label, cities)))


def _shortened(problem: Problem, cities: list[int], title: str, room: int) -> str:
    """Write the first stops that fit and the last, at least one of each."""
    from rich.cells import cell_len

    def with_first(count: int) -> str:
        first, last = (_stops(problem, part, title) for part in (cities[:count], cities[-1:]))
        return f"{first} … {len(cities) - count - 1:,} more … {last}"

    counts = range(1, min(len(cities) - 1, room))
    return with_first(max((n for n in counts if cell_len(with_first(n)) <= room), default=1))


def route_lines(evaluation: Evaluation) -> list[str]:
    """Say what matters of a plan besides its length, which is nothing for a plain tour."""
    instance, count = evaluation.problem.routing, len(evaluation.solution.routes)
    lines = []
    if evaluation.cost is not None:
        lines.append(f"Cost    {format_length(evaluation.cost, '')}")
    if evaluation.problem.roads is not None:
        lines.append(f"Roads   {' in '.join(road_facts(*evaluation.by_road()))}")
    if evaluation.prize is not None:
        visited = f"{served(evaluation):,} of {counted(len(instance.stops), 'stop')}"
        lines.append(f"Prize   {format_amount(evaluation.prize)}, from {visited}")
    if count > 1:
        longest = format_length(evaluation.longest, evaluation.problem.unit)
        longest = instance.shown_time(evaluation.longest) if instance.in_time else longest
        longest += " of work" if instance.in_time else of_driving(evaluation.problem)
        lines.append(f"Longest {longest}, of {count:,} routes")
    named = bool(evaluation.solution.vehicles)
    if (
        (count > 1 or evaluation.schedules or named)
        and count <= _MOST_ROUTES
        and not evaluation.is_idle
    ):
        for number in range(count):
            title = f"{number + 1}: " if count > 1 else ""
            title = f"{printable(evaluation.name_of(number))}: " if named else title
            lines.append(f"{'':7} {title}{', '.join(route_facts(evaluation, number))}")
    for number, line in enumerate(change_lines(evaluation)):
        lines.append(f"{'' if number else 'Changes':7} {printable(line)}")
    return lines + [f"Credit  {credit}" for credit in credits_of(evaluation.problem)]


def _figures(run: Run, result: Result, ending: Ending) -> list[str]:
    problem, evaluation = run.plan.problem, evaluation_of(result)
    possible = math.isfinite(result.length)
    length = length_with_gap(evaluation) if possible else f"none: {NO_VALID_TOUR}"
    length += of_driving(problem) * possible
    lines = [f"Length  {length}", *route_lines(evaluation)]
    if (bound := result.lower_bound) is not None and math.isfinite(bound):
        verdict = verdict_on(evaluation, bound, result.stop_reason == "optimal")
        shown = problem.routing.shown_objective(bound)
        lines.append(f"Bound   {shown}{verdict and ': '}{verdict}")
    work = format_seconds(result.seconds, 2)
    if result.steps:
        work = f"{counted(result.steps, run.plan.solver.step_name)} in {work}"
    why = "failed" if ending.failed else ending.text  # A failure is explained on standard error.
    return [*lines, f"Solver  {result.algorithm}, {work}: {why}"]


def _proof_and_moves(result: Result) -> list[str]:
    lines = []
    tolerance = result.details.get("tolerance") if result.lower_bound == result.length else None
    within = f"optimal to within {tolerance:g} of the length" if tolerance else ""
    if "nodes" in result.details:
        cuts = sum(result.details.get(kind, 0) for kind in _CUTS)
        nodes = counted(int(result.details["nodes"]), "node")
        lines.append(f"Proof   {counted(int(cuts), 'cut')}, {nodes}{within and '; '}{within}")
    elif within:
        lines.append(f"Proof   {within}")
    if "two_opt_moves" in result.details:
        lines.append(f"2-opt   {counted(int(result.details['two_opt_moves']), 'move')}")
    return lines
