"""`gentsp length`."""

import json
from typing import Any

import click

from gentsp_tui.cli import completion
from gentsp_tui.cli.messages import show, warn
from gentsp_tui.cli.problem_options import load_problem, problem_options, report_reading
from gentsp_tui.cli.result_options import json_option
from gentsp_tui.model.errors import InputError
from gentsp_tui.model.text import format_gap, format_length


@click.command()
@click.argument("problem", type=click.Path(readable=False), shell_complete=completion.problems)
@click.argument("tour", type=click.Path(readable=False))
@problem_options
@json_option
def length(problem: str, tour: str, as_json: bool, **options: Any) -> None:
    """Check that TOUR is a tour of PROBLEM, and print its length."""
    from gentsp_tui.formats.tours.reading import read_tour

    opened = load_problem(problem, options)
    cities = read_tour(tour, opened, warn)
    if fault := opened.fault(cities):
        raise InputError(f"{tour}: the tour {fault}")
    report_reading(opened, quiet=False)
    total = opened.length(cities)
    gap = opened.gap_percent(total)
    if as_json:
        answer = {"problem": opened.name, "length": total, "optimum": opened.optimum}
        show(json.dumps({**answer, "gap_percent": gap}))
    else:
        show(f"{format_length(total, opened.unit)} {format_gap(gap)}".strip())
