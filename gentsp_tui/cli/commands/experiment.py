"""`gentsp experiment`."""

import contextlib
import json
import shutil
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING

import click

from gentsp_tui.cli.messages import Status, say, show, warn
from gentsp_tui.cli.result_options import (
    FILE,
    json_option,
    quiet_option,
    run_code_option,
    workers_option,
)
from gentsp_tui.model.text import counted

if TYPE_CHECKING:
    from gentsp_tui.experiments.results_file import ResultsFile
    from gentsp_tui.experiments.study import Study
    from gentsp_tui.experiments.summary import Group


@click.command()
@click.argument("file", metavar="FILE.toml", type=FILE)
@click.option("--scheduler", metavar="ADDRESS", help="Send the runs to this Dask cluster.")
@workers_option
@run_code_option
@click.option(
    "-o", "--output", "folder", type=FILE, metavar="FOLDER", help="By default, FILE-results."
)
@json_option
@quiet_option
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
    from gentsp_tui.experiments.results_file import open_results_file
    from gentsp_tui.experiments.study import read_study
    from gentsp_tui.experiments.summary import summarise
    from gentsp_tui.runs.parameter_files import refuse_code

    study = read_study(file)
    if not run_code:
        refuse_code(file, (name for trial in study.trials for name in trial.code))
    for warning in study.warnings:
        warn(warning)
    with open_results_file(study, folder or Path(f"{file.stem}-results")) as results:
        _run_the_rest(study, results, scheduler, workers, quiet)
    measured = [(trial, done) for trial in study.trials if (done := results.measure(trial))]
    groups = summarise(measured, study.problems)
    if as_json:
        show(json.dumps({"summary": list(map(asdict, groups)), "failed": len(results.errors)}))
    else:
        _print_summary(groups, study)
    failures = {f"{t.configuration} on {t.problem}: {why}" for t, why in results.errors.items()}
    for failure in sorted(failures):
        warn(failure)
    if results.errors or not quiet:
        failed = f", {len(results.errors):,} of them failed" if results.errors else ""
        say(f"{counted(len(study.trials), 'run')} in {results.path}{failed}")
    if results.other_rows and not quiet:
        others = counted(results.other_rows, "earlier run")
        say(f"It also holds {others} with other code or settings, which the summary leaves out")
    return Status.FAILED if results.errors else Status.DONE


def _run_the_rest(
    study: "Study", results: "ResultsFile", scheduler: str | None, workers: int | None, quiet: bool
) -> None:
    from gentsp_tui.cli.progress import follow
    from gentsp_tui.cluster.client import Cluster
    from gentsp_tui.experiments.running.cluster import PATIENCE_SECONDS, run_on
    from gentsp_tui.experiments.running.local import run_locally
    from gentsp_tui.model.validation.resources import available_threads

    trials = [trial for trial in study.trials if not results.measure(trial)]
    if len(trials) < len(study.trials) and not quiet:
        say(f"Skipping {counted(len(study.trials) - len(trials), 'run')} already done")
    if not trials:
        return
    with contextlib.ExitStack() as stack:
        if scheduler is None:
            workers = workers or max(available_threads() // trials[0].threads, 1)
            outcomes = run_locally(trials, study.problems, workers)
        else:
            cluster = stack.enter_context(contextlib.closing(Cluster(scheduler, PATIENCE_SECONDS)))
            if not cluster.threads:
                say("The scheduler has no worker yet: waiting for one")
            outcomes = run_on(cluster, trials, study.problems)
        for trial, outcome in follow(outcomes, trials, quiet):
            results.add(trial, outcome)


def _print_summary(groups: "list[Group]", study: "Study") -> None:
    from gentsp_tui.experiments.summary import summary_table
    from gentsp_tui.tui.drawing.charts.ranges import draw_ranges

    width = min(shutil.get_terminal_size().columns, 100) - 1
    for problem in dict.fromkeys(group.problem for group in groups):
        own = [group for group in groups if group.problem == problem]
        chart = draw_ranges([(group.best, group.mean, group.worst) for group in own], width)
        legend = "".join(f"{n:>2}  {group.configuration}\n" for n, group in enumerate(own, 1))
        table = summary_table(own, study.problems[problem])
        show(f"{problem}\n{legend}\n{table.as_text()}\n{chart}\n")
    if groups:
        show("Charts run from best to worst, with ● at the mean. Spread: standard deviation.")
        show("p: Mann-Whitney test against the lowest mean, with Holm's correction.")
