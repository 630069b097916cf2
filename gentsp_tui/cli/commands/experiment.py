"""`gentsp experiment`."""

import contextlib
from pathlib import Path

import click

from gentsp_tui.cli.messages import Status, say, warn
from gentsp_tui.cli.result_options import FILE, study_options
from gentsp_tui.model.text import counted


@click.command()
@click.argument("file", metavar="FILE.toml", type=FILE)
@click.option(
    "-o", "--output", "folder", type=FILE, metavar="FOLDER", help="By default, FILE-results."
)
@study_options
def experiment(
    file: Path,
    scheduler: str | None,
    workers: int | None,
    run_code: bool,
    folder: Path | None,
    as_json: bool,
    quiet: bool,
) -> int:
    """Run problems × solvers × parameters × seeds, and compare them.

    Each run adds a row to FOLDER/runs.csv. Running again skips what is done.
    """
    from gentsp_tui.cli.studies import print_summary, run_the_rest
    from gentsp_tui.experiments.analysis.summary import Summary
    from gentsp_tui.experiments.results.folder import folder_for, locked
    from gentsp_tui.experiments.results.reading import read_results
    from gentsp_tui.experiments.results.rows import RUNS
    from gentsp_tui.experiments.studies.file import read_study
    from gentsp_tui.runs.parameter_files import refuse_code

    study, folder, status = read_study(file), folder or folder_for(file), Status.INTERRUPTED
    if not run_code:
        refuse_code(file, study.code)
    for warning in study.warnings:
        warn(warning)
    with locked(folder), contextlib.suppress(KeyboardInterrupt):
        run_the_rest(study, folder, scheduler, workers, quiet)
        status = Status.DONE
    if not (folder / RUNS).exists():
        return status
    results = read_results(folder, histories=False)
    print_summary(Summary(results), as_json, quiet)
    failed = sum(run.objective is None for run in results.runs)
    if failed or not quiet:
        of_them = f", {failed:,} of them failed" if failed else ""
        say(f"{counted(len(results.runs), 'run')} in {folder / RUNS}{of_them}")
    if status == Status.INTERRUPTED:
        say("Interrupted. Give the same command again to go on.")
    return status or (Status.FAILED if failed else Status.DONE)
