"""`gentsp resume` and `gentsp replay`."""

from pathlib import Path
from typing import TYPE_CHECKING

import click

from gentsp_tui.cli import completion
from gentsp_tui.cli.messages import say
from gentsp_tui.cli.result_options import result_options, scheduler_option, threads_option
from gentsp_tui.model.text import counted

if TYPE_CHECKING:
    from gentsp_tui.runs.run import Run


@click.command()
@click.argument("run", required=False, shell_complete=completion.stored_runs)
@threads_option
@scheduler_option
@result_options
def resume(
    run: str | None,
    threads: int | None,
    scheduler: str | None,
    outputs: tuple[Path, ...],
    as_json: bool,
    quiet: bool,
) -> int:
    """Go on with a stored RUN, by default the latest unfinished one.

    For a run that has finished, this prints and writes its result again.
    """
    from gentsp_tui.runs.exports.files import needs_watching
    from gentsp_tui.runs.store.resume import latest_run, resumed
    from gentsp_tui.runs.store.stored_runs import find_run

    stored = latest_run() if run is None else find_run(run)
    verb = "Showing the result of" if stored.finished else "Resuming"
    taken_up = resumed(
        stored, threads=threads, scheduler=scheduler, watched=needs_watching(outputs)
    )
    return _carry_out(taken_up, verb, stored.id, outputs, as_json, quiet)


@click.command()
@click.argument("run", shell_complete=completion.stored_runs)
@result_options
def replay(run: str, outputs: tuple[Path, ...], as_json: bool, quiet: bool) -> int:
    """Take the steps of a stored RUN again, live edits included, to the same tour."""
    from gentsp_tui.runs.exports.files import needs_watching
    from gentsp_tui.runs.store.resume import replayed
    from gentsp_tui.runs.store.stored_runs import find_run

    stored = find_run(run)
    again = replayed(stored, watched=needs_watching(outputs))
    return _carry_out(again, "Replaying", stored.id, outputs, as_json, quiet)


def _carry_out(
    run: "Run", verb: str, name: str, outputs: tuple[Path, ...], as_json: bool, quiet: bool
) -> int:
    from gentsp_tui.cli.results import watch_and_report
    from gentsp_tui.runs.exports.files import check_export

    plan, steps = run.plan, run.snapshot().steps
    for output in outputs:
        check_export(output, plan.problem)
    if not quiet:
        done = f", after {counted(steps, plan.solver.step_name)}" if steps else ""
        say(f"{verb} run {name}: {plan.algorithm} on {plan.problem.name}{done}")
    return watch_and_report(run, outputs, as_json=as_json, quiet=quiet)
