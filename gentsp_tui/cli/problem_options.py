"""The flags that say how to read a problem, and what kind of route is wanted."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any, TypeVar

import click

from gentsp_tui.cli.messages import say, warn

if TYPE_CHECKING:
    from gentsp_tui.model.problem import Problem

Command = TypeVar("Command", bound=Callable[..., Any])

_EDGES: dict[str, Any] = {"nargs": 2, "multiple": True, "metavar": "A B"}
_OPTIONS = (
    click.option("--open", is_flag=True, help="A path, with no way back to the start."),
    click.option("--start", metavar="CITY", help="The first city: a name, or an index from 0."),
    click.option("--end", metavar="CITY", help="The last city of an open path."),
    click.option("--fixed-edge", "fixed_edges", **_EDGES, help="An edge to use."),
    click.option("--forbidden-edge", "forbidden_edges", **_EDGES, help="An edge to avoid."),
    click.option(
        "--metric", metavar="NAME", help="euclidean, manhattan, great-circle, or one of TSPLIB's."
    ),
    click.option(
        "--columns",
        metavar="ROLES",
        help="A table's columns, as in name,lat,lon or x=East,y=3; or the word matrix.",
    ),
    click.option("--decimal", metavar="point|comma", help="A table's decimal mark."),
)


def problem_options(command: Command) -> Command:
    """The command takes these as `**options`, and hands them to `load_problem`."""
    for option in reversed(_OPTIONS):
        command = option(command)
    return command


def load_problem(source: str, options: dict[str, Any]) -> "Problem":
    from gentsp_tui.formats.reading import read_problem

    reading = {name: options[name] for name in ("metric", "columns", "decimal")}
    route = {name: value for name, value in options.items() if name not in reading}
    return read_problem(source, **reading).routed(**route)


def report_reading(problem: "Problem", quiet: bool) -> None:
    """Say what was understood. Warnings are never held back."""
    if not quiet:
        say(f"{problem.name}: {problem.describe()}")
    for warning in problem.origin.warnings:
        warn(warning)
