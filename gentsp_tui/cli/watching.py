"""Following a run from the command line, and reporting how it ended."""

import contextlib
import errno
import functools
import json
import os
import sys
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

import click

from gentsp_tui.cli.hangup import guarding
from gentsp_tui.cli.messages import complain, say, warn
from gentsp_tui.cli.status import Status
from gentsp_tui.kernels.compilation import current_compilation
from gentsp_tui.model.errors import InputError
from gentsp_tui.model.text import counted, format_bound, format_gap, format_length, printable
from gentsp_tui.runs.endings import INTERRUPTED
from gentsp_tui.runs.exports import Outcome, export, outcome_of
from gentsp_tui.runs.result import Result
from gentsp_tui.runs.run import Run
from gentsp_tui.runs.shutdown import end_all_runs

_REFRESH_SECONDS = 0.1
_GRACE_SECONDS = 0.5
"""How long an interrupted run may take to end, before its best tour is printed without it."""


def watch_and_report(run: Run, outputs: Sequence[Path], *, as_json: bool, quiet: bool) -> Status:
    exported, warn_once = threading.Event(), functools.cache(warn)
    with guarding(exported.wait):
        try:
            _watch(run, quiet, warn_once)
            outcome = None if run.snapshot().best is None else outcome_of(run)
            # The files come first: whoever reads standard output may have gone.
            written = outcome is None or not sum(not _export(path, outcome) for path in outputs)
        finally:
            exported.set()
        ending = run.snapshot().ending or INTERRUPTED
        try:
            if outcome is not None and as_json:
                click.echo(json.dumps(outcome.result.to_dict()))
            elif outcome is not None:
                click.echo(_summary(run, outcome.result, ending.text, with_tour=not outputs))
        except OSError as error:
            os.dup2(os.open(os.devnull, os.O_WRONLY), 1)  # Or Python tries again as it exits.
            if error.errno not in (errno.EPIPE, errno.EIO):
                complain(f"cannot print the result: {error.strerror}")
                written = False
        finally:
            end_all_runs()
    if ending.failed or outcome is None:
        complain(ending.text)
    if run.keeper and run.keeper.warning:
        warn_once(run.keeper.warning)
    elif ending == INTERRUPTED and run.keeper and run.stored_id and not quiet:
        say(f"To go on: gentsp resume {run.stored_id}")
    if ending == INTERRUPTED:
        return Status.INTERRUPTED
    return Status.FAILED if ending.failed else Status.DONE if written else Status.BAD_INPUT


def _watch(run: Run, quiet: bool, warn_once: Callable[[str], None]) -> None:
    try:
        run.begin()
        with contextlib.suppress(OSError), _display(run, quiet) as refresh:
            while not run.wait(_REFRESH_SECONDS) and run.controls.ending != INTERRUPTED:
                refresh()
                if run.keeper and run.keeper.warning:
                    warn_once(run.keeper.warning)
        while run.controls.ending != INTERRUPTED and not run.wait(_REFRESH_SECONDS):
            pass  # The terminal has gone, and the run is to outlive it.
    except KeyboardInterrupt:
        run.abandon(INTERRUPTED)
    deadline = time.monotonic() + _GRACE_SECONDS
    while not run.snapshot().ending and time.monotonic() < deadline:
        run.wait(0.01)  # The result need not wait for the last checkpoint too.


def _export(path: Path, outcome: Outcome) -> bool:
    try:
        export(path, outcome)
    except InputError as error:
        complain(error)
        return False
    return True


def _summary(run: Run, result: Result, why: str, with_tour: bool) -> str:
    length = format_length(result.length, run.plan.problem.unit)
    if result.gap_percent is not None and result.optimum is not None:
        length += (
            f" ({format_gap(result.gap_percent)} on the optimum {format_length(result.optimum)})"
        )
    steps = counted(result.steps, run.plan.solver.step_name)
    lines = [
        f"Length  {length}",
        f"Solver  {result.algorithm}, {steps}, {result.seconds:.2f} s: {why}",
    ]
    if result.lower_bound is not None:
        verdict = format_bound(result.length, result.lower_bound)
        lines.insert(1, f"Bound   {format_length(result.lower_bound)}{verdict and ': '}{verdict}")
    if "two_opt_moves" in result.details:
        lines.append(f"2-opt   {counted(int(result.details['two_opt_moves']), 'move')}")
    if with_tour:
        problem = run.plan.problem
        stops = (" " if problem.names is None else " → ").join(map(problem.label, result.tour))
        lines.append(f"Tour    {printable(stops)}")
    return "\n".join(lines)


@contextlib.contextmanager
def _display(run: Run, quiet: bool) -> Iterator[Callable[[], None]]:
    """What to call now and then: a bar on a terminal, and elsewhere a word on compiling."""
    if quiet or not sys.stderr.isatty():
        announced = quiet

        def announce() -> None:
            nonlocal announced
            if not announced and current_compilation():
                say("Compiling the solver, first run only")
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
