"""`gentsp generate`."""

from pathlib import Path

import click

from gentsp_tui.cli.messages import show
from gentsp_tui.cli.result_options import FILE


@click.command()
@click.argument("kind", metavar="uniform|clustered|grid")
@click.argument("size", metavar="N", type=int)
@click.option("--seed", default="0", metavar="SEED", help="A whole number, or six with commas.")
@click.option(
    "-o",
    "--output",
    type=FILE,
    metavar="FILE",
    help="A .csv or .xlsx table, the report's .txt, or else TSPLIB. By default, print it.",
)
def generate(kind: str, size: int, seed: str, output: Path | None) -> None:
    """Make a random problem of N cities."""
    from gentsp_tui.formats.files.writing import check_writable, write_file
    from gentsp_tui.formats.problems.writing import write_problem
    from gentsp_tui.formats.tsplib.problems import write_tsplib
    from gentsp_tui.model.randomness import problems as generation
    from gentsp_tui.model.randomness.seeds import parse_seed

    if output is not None:
        check_writable(output)
    problem = generation.generate(kind, size, parse_seed(seed))
    if output is None:
        show(write_tsplib(problem), newline=False)
    else:
        write_file(output, lambda: write_problem(problem, output.suffix))
