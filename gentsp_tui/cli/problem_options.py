"""The flags that say how to read a problem, and what kind of route is wanted."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any, TypeVar

import click

from gentsp_tui.cli.messages import say, warn

if TYPE_CHECKING:
    from gentsp_tui.model.problem import Problem

Command = TypeVar("Command", bound=Callable[..., Any])

_EDGES: dict[str, Any] = {"nargs": 2, "multiple": True, "metavar": "A B"}
_ROUTE = (
    click.option("--open", is_flag=True, help="A path, with no way back to the start."),
    click.option(
        "--start", metavar="CITY", help="The first city: a name, an index from 0, or id=7."
    ),
    click.option("--end", metavar="CITY", help="The last city of an open path."),
    click.option("--fixed-edge", "fixed_edges", **_EDGES, help="An edge to use."),
    click.option("--forbidden-edge", "forbidden_edges", **_EDGES, help="An edge to avoid."),
    click.option("--revisit", is_flag=True, help="On roads, pass a place again where that helps."),
)
_READING = (
    click.option(
        "--metric",
        metavar="NAME",
        help="euclidean, manhattan, chebyshev, great-circle, or one of TSPLIB's.",
    ),
    click.option(
        "--columns",
        metavar="ROLES",
        help="A table's columns, as in name,lat,lon or x=East,y=3 or from,to,cost; or matrix.",
    ),
    click.option("--decimal", metavar="point|comma", help="A table's decimal mark."),
    click.option("--sheet", metavar="NAME", help="A workbook's sheet, or another file's part."),
    click.option("--no-road", metavar="VALUE", help="What stands for no road, as 0; or none."),
    click.option("--header", metavar="yes|no", help="Whether a first row of numbers is a header."),
)


def reading_options(command: Command) -> Command:
    """The command takes these as `**options`."""
    for option in reversed(_READING):
        command = option(command)
    return command


def problem_options(command: Command) -> Command:
    """The command takes these as `**options`, and hands them to `load_problem`."""
    command = reading_options(command)
    for option in reversed(_ROUTE):
        command = option(command)
    return command


def load_problem(source: str, options: dict[str, Any]) -> "Problem":
    from gentsp_tui.formats.options import KEYWORDS
    from gentsp_tui.formats.reading import read_problem

    reading = {name: options[name] for name in KEYWORDS}
    route = {name: value for name, value in options.items() if name not in reading}
    return read_problem(source, **reading).routed(**route)


def report_reading(problem: "Problem", quiet: bool) -> None:
    """Say what was understood. Warnings are never held back."""
    if not quiet:
        say(f"{problem.name}: {problem.describe()}")
    for warning in problem.origin.warnings:
        warn(warning)
