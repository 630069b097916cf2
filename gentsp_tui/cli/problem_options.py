"""The flags that say how to read a problem, and what is asked of its routes."""

from collections.abc import Callable
from functools import reduce
from typing import TYPE_CHECKING, Any, TypeVar

import click

from gentsp_tui.cli.messages import say, warn
from gentsp_tui.model.routing.constraints import DECLARATIONS, Declaration, Kind
from gentsp_tui.roads.options import OPTIONS

if TYPE_CHECKING:
    from gentsp_tui.model.problem import Problem

Command = TypeVar("Command", bound=Callable[..., Any])

_OF_A_VEHICLE = (
    "start",
    "end",
    "capacity",
    "max_length",
    "max_duration",
    "depart",
    "speed",
    "profile",
)


def _only_one(
    _context: click.Context, flag: click.Parameter, values: tuple[str, ...]
) -> str | None:
    """Refuse a second value, or the user might believe that each is for another vehicle."""
    if len({*values}) > 1:
        unlike = "; for vehicles that differ, use --fleet" * (flag.name in _OF_A_VEHICLE)
        raise click.UsageError(
            f"{flag.opts[0]} takes one value, and was given {len(values)}{unlike}"
        )
    return values[0] if values else None


def _option(declared: Declaration) -> Callable[[Command], Command]:
    kind, flag = declared.kind, declared.flag
    settings: dict[str, Any] = {"metavar": kind.value.strip("."), "multiple": True}
    settings |= {} if kind.repeats else {"callback": _only_one}
    if kind is Kind.SWITCH:
        settings = {"is_flag": True}
    elif kind is Kind.ANSWER:
        flag, settings = f"{flag}/--no-{flag[2:]}", {"default": None}
    elif kind is Kind.PAIRS:
        settings["nargs"] = 2
    return click.option(flag, declared.name, help=declared.help, **settings)


def _merge_columns(_context: click.Context, _flag: object, values: tuple[str, ...]) -> str | None:
    if not (given := [each for each in values if each]):
        return None
    from gentsp_tui.formats.tables.columns.roles import merged

    return reduce(merged, given)


metric_option = click.option(
    "--metric",
    metavar="NAME",
    help="euclidean, manhattan, chebyshev, great-circle, or one of TSPLIB's.",
)
_READING = (
    metric_option,
    click.option(
        "--columns",
        metavar="ROLES",
        multiple=True,
        callback=_merge_columns,
        help="A table's columns, as in name,lat,lon or x=East,y=3 or from,to,cost; or matrix.",
    ),
    click.option("--decimal", metavar="point|comma", help="A table's decimal mark."),
    click.option("--sheet", metavar="NAME", help="A workbook's sheet, or another file's part."),
    click.option("--no-road", metavar="VALUE", help="What stands for no road, as 0; or none."),
    click.option("--header", metavar="yes|no", help="Whether a first row of numbers is a header."),
    click.option("--towns", metavar="TOWNS", help="Which are meant, as in 'Paris, TX; Perth, AU'."),
    click.option(
        "--addresses", metavar="FILE", help="The extract to look them up in; by default --roads."
    ),
    click.option(
        "--meant", metavar="TYPED=ADDRESS", help="Settle doubtful addresses, with ; between."
    ),
)


def reading_options(command: Command) -> Command:
    """Add the flags for reading a file, which the command takes as `**options`."""
    for option in reversed(_READING):
        command = option(command)
    return command


def problem_options(command: Command) -> Command:
    """Add all of a problem's flags. The command hands its `**options` to `load_problem`."""
    command = reading_options(command)
    for name, each in reversed(OPTIONS.items()):
        metavar = "|".join(each.choices) or ("FILE|URL" if name == "roads" else "FILE|SHEET")
        once: dict[str, Any] = {"multiple": True, "callback": _only_one}
        command = click.option(f"--{name}", metavar=metavar, help=each.help, **once)(command)
    return constraint_options(*DECLARATIONS)(command)


def constraint_options(*names: str) -> Callable[[Command], Command]:
    def add(command: Command) -> Command:
        for name in reversed(names):
            command = _option(DECLARATIONS[name])(command)
        return command

    return add


def split_options(options: dict[str, Any]) -> tuple[dict[str, Any], dict[str, Any]]:
    """Give the options that say how to read a problem, and those that ask something of it."""
    from gentsp_tui.formats.problems.options import KEYWORDS, with_extract

    reading = with_extract({name: options[name] for name in KEYWORDS}, options["roads"])
    return reading, {name: value for name, value in options.items() if name not in reading}


def load_problem(source: str, options: dict[str, Any], quiet: bool = False) -> "Problem":
    from gentsp_tui.formats.problems.reading import read_problem
    from gentsp_tui.roads.travel import as_asked

    reading, asked = split_options(options)
    problem = read_problem(source, **reading)
    if asked["roads"] is None:
        return as_asked(problem, **asked)
    from gentsp_tui.cli.progress import waiting

    with waiting(quiet) as report:
        return as_asked(problem, report, **asked)


def report_reading(problem: "Problem", quiet: bool) -> None:
    """Say what was understood. Warnings are never held back."""
    if not quiet:
        say(f"{problem.name}: {problem.describe()}")
        for line in problem.assumptions.account():
            say(f"  {line}")
    for warning in problem.warnings:
        warn(warning)
