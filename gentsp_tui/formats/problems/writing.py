"""Writing a problem, in the form that its file's name asks for."""

from collections.abc import Callable

from gentsp_tui.formats.tables.columns.own_columns import own_columns, typed_columns
from gentsp_tui.formats.text.numbers import format_number
from gentsp_tui.formats.text.tabulating import write_csv
from gentsp_tui.formats.tsplib.problems import write_tsplib
from gentsp_tui.formats.xlsx.writing import check_fits_a_sheet, write_xlsx
from gentsp_tui.model.credits import credits_of
from gentsp_tui.model.problem import Problem


def write_report_format(problem: Problem) -> str:
    assert problem.points is not None
    optimum = [] if problem.optimum is None else [f"totalDistOpt {format_number(problem.optimum)}"]
    cities = (
        f"{number} {format_number(x)} {format_number(y)}"
        for number, (x, y) in enumerate(problem.points.tolist(), 1)
    )
    return "\n".join([*optimum, *cities, ""])


def write_points(problem: Problem) -> str:
    return write_csv(*own_columns(problem))


def write_points_xlsx(problem: Problem) -> bytes:
    check_fits_a_sheet(problem.size)
    return write_xlsx("Cities", *typed_columns(problem), credits_of(problem))


def write_problem(problem: Problem, suffix: str) -> str | bytes:
    writers: dict[str, Callable[[Problem], str | bytes]] = {
        ".csv": write_points,
        ".xlsx": write_points_xlsx,
        ".txt": write_report_format,
    }
    return writers.get(suffix.lower(), write_tsplib)(problem)
