"""`gentsp runs`."""

import json
from typing import TYPE_CHECKING, Any

import click

from gentsp_tui.cli.messages import say, show, warn
from gentsp_tui.cli.result_options import json_option
from gentsp_tui.model.text import counted, format_duration, format_gap

if TYPE_CHECKING:
    from gentsp_tui.runs.store.stored_runs import StoredRun


@click.command()
@click.option("--delete", "to_delete", multiple=True, metavar="RUN", help="Delete this run.")
@click.option("--name", "naming", nargs=2, metavar="RUN NAME", help="Give this run a name.")
@click.option(
    "--prune",
    "keep",
    type=click.IntRange(0),
    metavar="KEEP",
    help="Delete finished runs but the latest KEEP. Unfinished and named ones stay.",
)
@json_option
def runs(
    to_delete: tuple[str, ...], naming: tuple[str, str] | None, keep: int | None, as_json: bool
) -> None:
    """List the stored runs, the latest first. RUN is a name, an id, or an id's start or end."""
    from gentsp_tui.runs.store.stored_runs import find_run, prune, readable_runs

    if naming:
        find_run(naming[0]).rename(naming[1])
    if to_delete or keep is not None:
        chosen = {run.id: run for run in map(find_run, to_delete)}
        for run in chosen.values():
            run.delete()
        say(f"Deleted {counted(len(chosen) + (0 if keep is None else prune(keep)), 'run')}")
        if not as_json:
            return
    readable, damaged = readable_runs()
    for _, reason in damaged:
        warn(reason)
    if as_json:
        show(json.dumps([_entry(run) for run in readable]))
    elif readable:
        _print_table(readable)
    else:
        say("There is no stored run yet")


def _entry(run: "StoredRun") -> dict[str, Any]:
    named = {"name": run.name} if run.name else {}
    facts = run.summary.model_dump(mode="json", exclude={"format", "plan", "failed", "unit"})
    return {
        "id": run.id,
        **named,
        "state": run.state,
        **facts,
        "seed": run.summary.plan["seed"],
    }


def _print_table(stored: "list[StoredRun]") -> None:
    from gentsp_tui.formats.text.tabulating import Table

    header = ["Run", "Problem", "Solver", "Length", "Gap", "Time", "State"]
    rows = [
        [
            run.id,
            run.summary.problem,
            run.summary.algorithm,
            run.summary.shown_length,
            format_gap(run.summary.gap_percent),
            format_duration(run.summary.seconds),
            run.state,
        ]
        for run in stored
    ]
    if any(names := [run.name for run in stored]):
        header, rows = (
            [*header, "Name"],
            [[*row, name] for row, name in zip(rows, names, strict=True)],
        )
    show(Table(header, rows).as_text())
