"""Writing a problem, in the form that its file's name asks for."""

from collections.abc import Callable

from gentsp_tui.formats.text.numbers import format_number
from gentsp_tui.formats.tours.itinerary import write_points, write_points_xlsx
from gentsp_tui.formats.tsplib.problems import write_tsplib
from gentsp_tui.model.problem import Problem


def write_report_format(problem: Problem) -> str:
    assert problem.points is not None
    optimum = [] if problem.optimum is None else [f"totalDistOpt {format_number(problem.optimum)}"]
    cities = (
        f"{number} {format_number(x)} {format_number(y)}"
        for number, (x, y) in enumerate(problem.points.tolist(), 1)
    )
    return "\n".join([*optimum, *cities, ""])


def write_problem(problem: Problem, suffix: str) -> str | bytes:
    writers: dict[str, Callable[[Problem], str | bytes]] = {
        ".csv": write_points,
        ".xlsx": write_points_xlsx,
        ".txt": write_report_format,
    }
    return writers.get(suffix.lower(), write_tsplib)(problem)
