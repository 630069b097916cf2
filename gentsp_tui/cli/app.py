"""`gentsp [PROBLEM]`."""

import sys
from typing import Any

import click

from gentsp_tui.cli.problem_options import load_problem, problem_options
from gentsp_tui.model.errors import InputError


@click.command()
@click.argument("problem", default="tsp22", type=click.Path(readable=False))
@problem_options
def app(problem: str, **options: Any) -> int:
    """Open the app. This is what `gentsp` does without a command."""
    if problem == "-":
        raise InputError("the app needs standard input for its keys: try `gentsp solve -`")
    opened = load_problem(problem, options)
    if not (sys.stdin and sys.stdin.isatty() and sys.stdout.isatty()):
        raise InputError(f"the app needs a terminal; without one, try `gentsp solve {problem}`")

    from gentsp_tui.tui.app import GenTSP

    workbench = GenTSP(opened)
    workbench.run()
    return workbench.return_code or 0
