"""`gentsp analyse`."""

from functools import partial
from pathlib import Path

import click

from gentsp_tui.cli.messages import Status, say, show
from gentsp_tui.cli.result_options import FILE, json_option, quiet_option
from gentsp_tui.model.errors import InputError


@click.command()
@click.argument("folder", type=FILE)
@click.option(
    "-o",
    "--output",
    "outputs",
    type=FILE,
    multiple=True,
    metavar="FILE",
    help="Write .html (all of it), .tex, .md or .csv; or a figure as .pdf, .svg or .png.",
)
@click.option("--figure", metavar="NAME", help="convergence, sweep, spread, targets or ranks.")
@click.option(
    "--against", metavar="AXIS", help="time, steps or evaluations; or a sweep's parameter."
)
@click.option("--target", metavar="GAP", help="The gap that `targets` waits for, such as 1%.")
@click.option(
    "--problem", "problems", multiple=True, metavar="NAME", help="Take only this problem."
)
@json_option
@quiet_option
def analyse(
    folder: Path,
    outputs: tuple[Path, ...],
    figure: str | None,
    against: str | None,
    target: str | None,
    problems: tuple[str, ...],
    as_json: bool,
    quiet: bool,
) -> int:
    """Give the tables and figures of the study in FOLDER, even an unfinished one.

    It runs nothing. Without -o, a figure is drawn in the terminal.
    """
    from gentsp_tui.cli.studies import figure_as_text, print_summary
    from gentsp_tui.experiments.analysis.documents import check_output, contents_of
    from gentsp_tui.experiments.analysis.figures import FIGURES, Choices, checked
    from gentsp_tui.experiments.analysis.summary import Summary
    from gentsp_tui.experiments.analysis.tables import caveats
    from gentsp_tui.experiments.results.reading import read_results
    from gentsp_tui.formats.files.writing import write_file
    from gentsp_tui.model.errors import unknown

    if figure is not None and figure not in FIGURES:
        raise unknown("figure", figure, FIGURES)
    for output in outputs:
        check_output(output, folder, with_a_figure=figure is not None)
    draws = figure is not None or any(each.suffix.lower() == ".html" for each in outputs)
    if not draws and (against or target):
        raise InputError("--against and --target are for a figure: add --figure, or write .html")
    results = read_results(folder, histories=draws)
    summary = Summary(results.of_problems(problems) if problems else results)
    choices = checked(Choices(against, target), summary)
    drawn = FIGURES[figure](summary, choices) if figure else None
    for output in outputs:
        name = folder.resolve().name
        write_file(
            output, partial(contents_of, output.suffix.lower(), summary, name, choices, drawn)
        )
    if drawn is None or as_json:
        print_summary(summary, as_json, quiet)
        return Status.DONE
    if not outputs:
        show(figure_as_text(drawn))
    for caveat in caveats(summary) if not quiet else ():
        say(caveat)
    return Status.DONE
