"""`gentsp reproduce`."""

import json
from pathlib import Path
from typing import TYPE_CHECKING

import click

from gentsp_tui.cli import collector
from gentsp_tui.cli.messages import Status, complain, say, show
from gentsp_tui.cli.result_options import FILE, json_option, quiet_option, workers_option

if TYPE_CHECKING:
    from gentsp_tui.experiments.report.reproduction import Reproduction


@click.command()
@click.argument("tables", metavar="[TABLE]...", nargs=-1)
@click.option("--figures", "folder", type=FILE, metavar="FOLDER", help="Draw Figures 2 to 8 there.")
@workers_option
@click.option("--markdown", is_flag=True, help="Print Markdown.")
@json_option
@quiet_option
def reproduce(
    tables: tuple[str, ...],
    folder: Path | None,
    workers: int | None,
    markdown: bool,
    as_json: bool,
    quiet: bool,
) -> int:
    """Rerun the report's experiments, and print each result beside the report's.

    A TABLE is 3, 5, 6, 9 or 12, or a study of section 4.3: local-search, initial-population,
    selection, migration, islands or swaps. By default, all but the slow Table 12, or none
    with --figures.
    """
    from gentsp_tui.experiments.report.drawing import figure_paths
    from gentsp_tui.experiments.report.reproduction import Reproduction

    reproduction = Reproduction(tables)
    if folder is None:
        return _print_tables(reproduction, workers, markdown, as_json, quiet)
    paths = figure_paths(folder)
    if tables:
        if status := _print_tables(reproduction, workers, markdown, as_json, quiet):
            return status
    elif as_json:
        show(json.dumps({"tables": []}))
    return _draw_figures(paths, quiet)


def _draw_figures(paths: dict[int, Path], quiet: bool) -> int:
    from gentsp_tui.cli.progress import waiting
    from gentsp_tui.experiments.report.drawing import write_figure
    from gentsp_tui.runs.result import SolverError

    collector.resume()
    for number, path in paths.items():
        try:
            with waiting(quiet) as show_progress:
                write_figure(number, path, show_progress)
        except SolverError as error:
            complain(f"a run of Figure {number} failed: {error}")
            return Status.FAILED
        if not quiet:
            say(f"Wrote {path}")
    return Status.DONE


def _print_tables(
    reproduction: "Reproduction", workers: int | None, markdown: bool, as_json: bool, quiet: bool
) -> int:
    from gentsp_tui.cli.progress import follow
    from gentsp_tui.experiments.report.reproduction import figures_table
    from gentsp_tui.experiments.report.tables import SECTIONS
    from gentsp_tui.experiments.running.local import LocalExecutor

    trials, results = reproduction.trials, {}
    with LocalExecutor(reproduction.problems, workers) as executor:
        for ended in follow(executor, trials, quiet, reproduction.weight):
            for trial, outcome in ended:
                if outcome.figures is None:
                    complain(f"{trial.algorithm} failed on {trial.problem}: {outcome.error}")
                    return Status.FAILED
                results[trial] = outcome.figures
    figures = {name: reproduction.figures(name, results) for name in reproduction.names}
    if as_json:
        sections = [
            {"table": n, "title": SECTIONS[n].title, "figures": figures[n]} for n in figures
        ]
        show(json.dumps({"tables": sections}))
        return Status.DONE
    for name, own in figures.items():
        title, table = SECTIONS[name].title, figures_table(own)
        text = (
            f"### {title}\n\n{table.as_markdown()}" if markdown else f"{title}\n{table.as_text()}"
        )
        show(f"{text}\n")
    return Status.DONE
