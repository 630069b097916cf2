"""`gentsp reproduce`."""

import json

import click

from gentsp_tui.cli.messages import Status, complain, show
from gentsp_tui.cli.result_options import json_option, quiet_option, workers_option


@click.command()
@click.argument("tables", metavar="[TABLE]...", nargs=-1)
@workers_option
@click.option("--markdown", is_flag=True, help="Print Markdown.")
@json_option
@quiet_option
def reproduce(
    tables: tuple[str, ...], workers: int | None, markdown: bool, as_json: bool, quiet: bool
) -> int:
    """Rerun the report's experiments, and print each figure beside the report's.

    A TABLE is 3, 5, 6, 9 or 12, or a study of section 4.3: local-search, initial-population,
    selection, migration, islands or swaps. By default, all but the slow Table 12.
    """
    from gentsp_tui.cli.progress import follow
    from gentsp_tui.experiments.report.reproduction import Reproduction, figures_table
    from gentsp_tui.experiments.report.tables import SECTIONS
    from gentsp_tui.experiments.running.local import run_locally
    from gentsp_tui.model.validation.resources import available_threads

    reproduction, results = Reproduction(tables), {}
    trials = reproduction.trials
    outcomes = run_locally(trials, reproduction.problems, workers or available_threads())
    for trial, outcome in follow(outcomes, trials, quiet, reproduction.weight):
        if outcome.result is None:
            complain(f"{trial.algorithm} failed on {trial.problem}: {outcome.error}")
            return Status.FAILED
        results[trial] = outcome.result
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
