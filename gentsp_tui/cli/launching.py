"""Opening the app, for `gentsp` and for `gentsp lesson`."""

import os
import sys
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import click

from gentsp_tui.cli import collector
from gentsp_tui.cli.messages import Status
from gentsp_tui.cli.problem_options import Command
from gentsp_tui.cli.result_options import no_store_option
from gentsp_tui.model.errors import InputError

if TYPE_CHECKING:
    from gentsp_tui.model.problem import Problem
    from gentsp_tui.model.randomness.seeds import Seed
    from gentsp_tui.tui.loading.beginning import Opening

_ESCAPE_MILLISECONDS = "40"
_OPTIONS = (
    no_store_option,
    click.option(
        "--frame-rate", type=click.FloatRange(0.2, 60), metavar="N", help="Most redraws a second."
    ),
    click.option(
        "--ascii", "ascii_only", is_flag=True, help="Draw maps and charts without braille."
    ),
    click.option("--low-bandwidth", is_flag=True, help="Send the terminal at most 15 kB a second."),
)


def screen_options(command: Command) -> Command:
    for option in _OPTIONS:
        command = option(command)
    return command


def check_the_terminal(complaint: str) -> None:
    if not (sys.stdin and sys.stdin.isatty() and sys.stdout.isatty()):
        raise InputError(complaint)


def launch(
    problem: "Problem",
    opening: "Opening",
    policy: str | None = None,
    seed: "Seed" = 0,
    *,
    low_bandwidth: bool,
    ascii_only: bool,
    frame_rate: float | None,
    no_store: bool,
) -> int:
    from gentsp_tui.kernels.compiler.pool import start_if_first_run

    start_if_first_run()

    os.environ.setdefault("ESCDELAY", _ESCAPE_MILLISECONDS)  # Textual reads it on import.

    from gentsp_tui.cli.hangup import guarding
    from gentsp_tui.runs.stopping.shutdown import end_all_runs
    from gentsp_tui.tui.app import GenTSP
    from gentsp_tui.tui.settings import Settings, wait_until_stored

    asked: dict[str, Any] = {
        "low_bandwidth": low_bandwidth,
        "ascii": ascii_only,
        "frame_rate": frame_rate,
    }
    settings = replace(Settings.load(), **{name: value for name, value in asked.items() if value})
    workbench = GenTSP(
        problem,
        settings,
        opening=opening,
        store_runs=not no_store,
        when_ready=collector.resume_for_the_app,
        when_idle=collector.collect_if_due,
    )
    workbench.workspace.policy, workbench.workspace.seed = policy, seed
    with guarding(workbench.leave) as signalled:
        try:
            workbench.run()
        finally:
            end_all_runs()
            wait_until_stored()
        for run in () if signalled.is_set() else workbench.cut_short:
            from gentsp_tui.cli.results import say_how_to_resume

            say_how_to_resume(run)
    return Status.INTERRUPTED if signalled.is_set() else workbench.return_code or 0
