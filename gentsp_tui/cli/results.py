"""Following a run from the command line, and reporting how it ended."""

import contextlib
import errno
import functools
import json
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

import click

from gentsp_tui.cli import collector
from gentsp_tui.cli.hangup import guarding
from gentsp_tui.cli.messages import Status, complain, drop_standard_output, say, warn
from gentsp_tui.cli.progress import display
from gentsp_tui.cli.summary import summary
from gentsp_tui.model.errors import InputError
from gentsp_tui.runs.exports.files import VROOM, Outcome, export, outcome_of
from gentsp_tui.runs.run import Run
from gentsp_tui.runs.stopping.rules import INTERRUPTED, NOT_REPEATED, obstacles_named
from gentsp_tui.runs.stopping.shutdown import end_all_runs

_REFRESH_SECONDS = 0.1
_GRACE_SECONDS = 0.5
"""An interrupted run gets this long to end. Then its best tour is printed without it."""


def watch_and_report(run: Run, outputs: Sequence[Path], *, as_json: bool, quiet: bool) -> Status:
    exported, warn_once = threading.Event(), functools.cache(warn)
    with guarding(exported.wait):
        try:
            with _ctrl_c_ending(run):
                with contextlib.redirect_stdout(sys.stderr):  # A user's function may print.
                    _watch(run, quiet, warn_once)
                last = run.snapshot()
                tourless = last.best is None or run.preparation or last.ending == NOT_REPEATED
                outcome = None if tourless else outcome_of(run)
                # The files come first: whoever reads standard output may have gone.
                written = outcome is None or not sum(not _export(path, outcome) for path in outputs)
        finally:
            exported.set()
        ending = run.snapshot().ending or INTERRUPTED
        try:
            if outcome is not None and as_json:
                click.echo(json.dumps(outcome.result.to_dict()))
            elif outcome is not None:
                click.echo(summary(run, outcome.result, ending, with_tour=not outputs))
        except OSError as error:
            drop_standard_output()
            if error.errno not in (errno.EPIPE, errno.EIO):
                complain(f"cannot print the result: {error.strerror}")
                written = False
        finally:
            end_all_runs()
    if ending.failed or outcome is None:
        complain(ending.text)
    untold = outcome.result.warnings[len(run.plan.problem.warnings) :] if outcome else []
    told = obstacles_named(ending, outcome.best) if outcome else []
    for warning in (*(each for each in untold if each not in told), *run.warnings):
        warn_once(warning)
    if ending == INTERRUPTED and not quiet:
        say_how_to_resume(run)
    if ending == INTERRUPTED:
        return Status.INTERRUPTED
    # To a program that was written for VROOM, unassigned tasks are an answer like any other.
    is_answered = told and any(path.name.lower().endswith(VROOM) for path in outputs)
    if ending.failed and not is_answered:
        return Status.FAILED
    return Status.DONE if written else Status.BAD_INPUT


def say_how_to_resume(run: Run) -> None:
    if run.writer and not run.writer.warning and run.stored_id:
        say(f"To go on with {run.plan.algorithm}: gentsp resume {run.stored_id}")


@contextlib.contextmanager
def _ctrl_c_ending(run: Run) -> Iterator[None]:
    """Ctrl-C ends the run and does no more, so that a second one cannot lose the result."""
    own = threading.current_thread() is threading.main_thread()
    if not own or signal.getsignal(signal.SIGINT) is not signal.default_int_handler:
        yield
        return
    signal.signal(signal.SIGINT, lambda *_: run.interrupt())
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, signal.default_int_handler)


def _watch(run: Run, quiet: bool, warn_once: Callable[[str], None]) -> None:
    def goes_on() -> bool:
        return not run.wait(_REFRESH_SECONDS) and run.controls.ending != INTERRUPTED

    collector.resume()
    run.begin()
    with contextlib.suppress(OSError), display(run, quiet) as refresh:
        while goes_on():
            refresh()
            for warning in run.warnings:
                warn_once(warning)
    while run.controls.ending != INTERRUPTED and goes_on():
        pass  # The terminal has gone, and the run is to outlive it.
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
