"""Following a run from the command line, and reporting how it ended."""

import json
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

import click

from gentsp_tui.cli.status import Status
from gentsp_tui.kernels.compilation import current_compilation
from gentsp_tui.model.errors import InputError
from gentsp_tui.model.text import counted, format_gap, format_length
from gentsp_tui.runs.endings import INTERRUPTED
from gentsp_tui.runs.exports import Outcome, export
from gentsp_tui.runs.result import Result
from gentsp_tui.runs.run import Run

_REFRESH_SECONDS = 0.1
_GRACE_SECONDS = 0.7
"""How long an interrupted run may take to end, before its best tour is printed without it."""


def watch_and_report(run: Run, outputs: Sequence[Path], *, as_json: bool, quiet: bool) -> Status:
    try:
        run.begin()
        with _display(run, quiet) as refresh:
            while not run.wait(_REFRESH_SECONDS):
                refresh()
    except KeyboardInterrupt:
        run.abandon(INTERRUPTED)
        run.wait(_GRACE_SECONDS)
    snapshot, result = run.snapshot(), run.result()
    ending = snapshot.ending or INTERRUPTED
    status = Status.INTERRUPTED if ending == INTERRUPTED else Status(ending.failed)
    if result is not None:
        # The files come first: whoever reads standard output may have gone.
        for path in outputs:
            try:
                export(path, Outcome(run.plan.problem, result, snapshot.history))
            except InputError as error:
                click.echo(f"gentsp: {error}", err=True)
                status = status or Status.BAD_INPUT
        if as_json:
            click.echo(json.dumps(result.to_dict()))
        else:
            click.echo(_summary(run, result, ending.text, with_tour=not outputs))
    if ending.failed or result is None:
        click.echo(f"gentsp: {ending.text}", err=True)
    return status


def _summary(run: Run, result: Result, why: str, with_tour: bool) -> str:
    length = f"{format_length(result.length)} {run.plan.problem.unit}".strip()
    if result.gap_percent is not None and result.optimum is not None:
        length += (
            f" ({format_gap(result.gap_percent)} on the optimum {format_length(result.optimum)})"
        )
    steps = counted(result.steps, run.plan.solver.step_name)
    lines = [
        f"Length  {length}",
        f"Solver  {result.algorithm}, {steps}, {result.seconds:.2f} s: {why}",
    ]
    if "two_opt_moves" in result.details:
        lines.append(f"2-opt   {counted(int(result.details['two_opt_moves']), 'move')}")
    if with_tour:
        lines.append(f"Tour    {' '.join(map(str, result.tour))}")
    return "\n".join(lines)


@contextmanager
def _display(run: Run, quiet: bool) -> Iterator[Callable[[], None]]:
    """What to call now and then: a bar on a terminal, and elsewhere a word on compiling."""
    if quiet or not sys.stderr.isatty():
        announced = quiet

        def announce() -> None:
            nonlocal announced
            if not announced and current_compilation():
                click.echo("Compiling the solver, first run only", err=True)
                announced = True

        yield announce
        return

    from gentsp_tui.cli.bar import progress_bar

    with progress_bar() as show:
        yield lambda: show(*_state(run))


def _state(run: Run) -> tuple[str, float | None]:
    if compilation := current_compilation():
        return compilation.describe(), compilation.done / compilation.total
    snapshot = run.snapshot()
    parts = [f"{run.plan.solver.step_name} {snapshot.steps:,}"]
    if best := snapshot.best:
        gap = format_gap(run.plan.problem.gap_percent(best.length))
        parts.append(f"best {format_length(best.length)} {gap}".strip())
    return " · ".join(parts), snapshot.completed
