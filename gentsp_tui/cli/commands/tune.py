"""`gentsp tune`."""

import json
from dataclasses import replace
from importlib.util import find_spec
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from gentsp_tui.cli.messages import Status, say, show, warn
from gentsp_tui.cli.result_options import FILE, study_options
from gentsp_tui.model.errors import InputError
from gentsp_tui.model.text import counted, enumerated, printable

if TYPE_CHECKING:
    from gentsp_tui.experiments.analysis.summary import Summary
    from gentsp_tui.experiments.tuning.file import Tuning

_TUNED = "tuned"


@click.command()
@click.argument("file", metavar="FILE.toml", type=FILE)
@click.option(
    "-o", "--output", "folder", type=FILE, metavar="FOLDER", help="By default, FILE-tuning."
)
@study_options
def tune(
    file: Path,
    scheduler: str | None,
    workers: int | None,
    run_code: bool,
    folder: Path | None,
    as_json: bool,
    quiet: bool,
) -> int:
    """Search ranges of a solver's parameters, and test the best on other problems and seeds.

    It writes FOLDER/parameters.toml, for `solve --params`. Running again goes on from there.
    """
    if find_spec("optuna") is None:
        raise InputError("tuning needs Optuna: pip install '.[tune]' in a clone")
    from gentsp_tui.cli.studies import run_the_rest
    from gentsp_tui.experiments.analysis.summary import Summary
    from gentsp_tui.experiments.results.folder import folder_for, locked
    from gentsp_tui.experiments.results.reading import read_results
    from gentsp_tui.experiments.tuning.file import read_tuning
    from gentsp_tui.formats.files.writing import write_file
    from gentsp_tui.formats.stored.parameters import write_parameter_file
    from gentsp_tui.runs.parameter_files import refuse_code

    tuning, folder = read_tuning(file), folder or folder_for(file, "tuning")
    if not run_code:
        refuse_code(file, tuning.code)
    for warning in dict.fromkeys([*tuning.training.warnings, *tuning.testing.warnings]):
        warn(warning)
    with locked(folder):
        try:
            values, candidates = _search(tuning, folder, scheduler, workers, quiet)
            tuned, path = tuning.configuration(_TUNED, values), folder / "parameters.toml"
            policy = {"policy": tuned.policy} if tuned.policy else {}
            write_file(path, write_parameter_file(tuned.algorithm, {**policy, **tuned.parameters}))
            test = replace(tuning.testing, configurations=[*tuning.testing.configurations, tuned])
            run_the_rest(test, folder, scheduler, workers, quiet)
        except KeyboardInterrupt:
            say("Interrupted. Give the same command again to go on.")
            raise
    summary = Summary(read_results(folder, histories=False))
    return _report(tuning, summary, values, candidates, path, as_json, quiet)


def _search(
    tuning: "Tuning", folder: Path, scheduler: str | None, workers: int | None, quiet: bool
) -> tuple[dict[str, Any], int]:
    """Return the best values, and how many candidates have been tried."""
    from gentsp_tui.cli.progress import trials_bar
    from gentsp_tui.cli.studies import executor_for
    from gentsp_tui.experiments.tuning.search import Tuner

    def tick(search: Tuner) -> None:
        count, gain, completed = search.tally
        draw(counted(count, "candidate"), f"the best gains {gain:.2f}% so far", completed)

    training = tuning.training
    with (
        executor_for(training.problems, training.threads, scheduler, workers) as executor,
        trials_bar(executor, quiet) as draw,
    ):
        search = Tuner(tuning, folder, executor, tick)
        if search.tally.candidates and not quiet:
            say(f"Going on from {counted(search.tally.candidates, 'candidate')}")
        values = search.best()
    if failed := sum(search.errors.values()):
        warn(f"{counted(failed, 'candidate')} failed, such as with: {next(iter(search.errors))}")
    return values, search.tally.candidates


def _report(
    tuning: "Tuning",
    summary: "Summary",
    values: dict[str, Any],
    candidates: int,
    path: Path,
    as_json: bool,
    quiet: bool,
) -> int:
    from gentsp_tui.cli.studies import print_summary
    from gentsp_tui.experiments.analysis.tables import failure_lines
    from gentsp_tui.formats.stored.parameters import toml_lines

    gain, tested = _gain(summary), list(tuning.testing.problems)
    if as_json:
        found = {"parameters": values, "candidates": candidates, "gain_percent": gain}
        show(json.dumps(found | summary.to_dict()))
        for failure in failure_lines(summary):
            warn(failure)
    else:
        print_summary(summary, as_json, quiet)
        best = f"The best of {counted(candidates, 'candidate')}, in {printable(str(path))}"
        show(f"\n{best}:\n{toml_lines(values)}" if values else f"\n{best}, is the defaults.")
        if gain is not None and values:
            where = f"{enumerated(tested)}, with {counted(len(tuning.testing.seeds), 'new seed')}"
            word = "better" if gain >= 0 else "worse"
            show(printable(f"It is {abs(gain):.2f}% {word} than the defaults on {where}."))
    if seen := [name for name in tested if name in tuning.training.problems]:
        warn(f"the tuning saw {enumerated(seen)} too: for a fair test, give other test_problems")
    return Status.FAILED if gain is None else Status.DONE


def _gain(summary: "Summary") -> float | None:
    """Give the mean gain over the problems, in percent; or None if any run failed."""
    from gentsp_tui.experiments.tuning.file import DEFAULTS

    if any(summary.failed.values()):
        return None
    gains = []
    for name, facts in summary.outline.problems.items():
        usual, tuned = (summary.groups[name, each].mean for each in (DEFAULTS, _TUNED))
        gains.append((tuned - usual if facts.maximised else usual - tuned) / (abs(usual) or 1.0))
    return 100 * sum(gains) / len(gains)
