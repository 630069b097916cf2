"""The flags that choose a solver and its parameters, for `solve` and for the app."""

from pathlib import Path
from typing import TYPE_CHECKING

import click

from gentsp_tui.cli import completion
from gentsp_tui.cli.problem_options import Command
from gentsp_tui.cli.result_options import FILE, run_code_option
from gentsp_tui.solvers.plugins.code import as_name
from gentsp_tui.solvers.registry import DEFAULT_SOLVER, SOLVERS

if TYPE_CHECKING:
    from gentsp_tui.solvers.parameters import Parameters

_OPTIONS = (
    click.option(
        "-a",
        "--algorithm",
        metavar="NAME",
        shell_complete=completion.algorithms,
        help=f"By default auto. One of {', '.join(SOLVERS)}; or your own, as FILE.py:FUNCTION.",
    ),
    click.option("--preset", metavar="NAME", help="A named set of the algorithm's parameters."),
    click.option("--params", type=FILE, metavar="FILE.toml", help="Parameters from a file."),
    run_code_option,
    click.option("--set", "settings", multiple=True, metavar="NAME=VALUE", help="One parameter."),
    click.option(
        "--policy",
        metavar="FILE.py:FUNCTION",
        help="Your function, to edit parameters after each step.",
    ),
    click.option("--seed", default="0", metavar="SEED", help="A whole number, or six with commas."),
)
_LIMITS = (
    click.option("--time-limit", type=float, metavar="SECONDS", help="Stop after this long."),
    click.option("--steps", type=int, metavar="N", help="Stop after this many steps."),
    click.option("--evaluations", type=int, metavar="N", help="Stop once so many tours are made."),
)


now_option = click.option("--now", metavar="TIME", help="What the plan has begun by then stands.")
_STARTING = (
    click.option("--initial", type=FILE, metavar="PLAN", help="A tour or routes to start from."),
    click.option("--keep", is_flag=True, help="Move as few stops of --initial as can be."),
    now_option,
)


def starting_options(command: Command) -> Command:
    for option in reversed(_STARTING):
        command = option(command)
    return command


def limit_options(command: Command) -> Command:
    for option in reversed(_LIMITS):
        command = option(command)
    return command


def solver_options(command: Command) -> Command:
    for option in reversed(_OPTIONS):
        command = option(command)
    return command


def chosen_solver(
    algorithm: str | None,
    preset: str | None,
    params: Path | None,
    run_code: bool,
    settings: tuple[str, ...],
    policy: str | None,
) -> "tuple[str, Parameters, str | None]":
    """Give the algorithm, its parameters and any policy. A flag comes before the file."""
    from gentsp_tui.formats.stored.parameters import ParameterFile
    from gentsp_tui.runs.parameter_files import read_parameters, refuse_code
    from gentsp_tui.runs.plan import choose_parameters, parse_settings

    file = read_parameters(params) if params else ParameterFile()
    if params and not run_code:
        refuse_code(
            params,
            [
                None if algorithm else file.algorithm,
                None if policy else file.policy,
                *file.values.values(),
            ],
        )
    name = as_name(algorithm) or file.algorithm or DEFAULT_SOLVER
    changes = {**file.values, **parse_settings(settings)}
    policy = as_name(policy) or file.policy
    return name, choose_parameters(name, preset or file.preset, changes, policy), policy
