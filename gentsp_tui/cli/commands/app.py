"""`gentsp [PROBLEM]`."""

import os
import sys
from typing import Any

import click

from gentsp_tui.cli import collector, completion
from gentsp_tui.cli.messages import Status
from gentsp_tui.cli.problem_options import load_problem, problem_options
from gentsp_tui.cli.result_options import no_store_option, policy_option
from gentsp_tui.model.errors import InputError

_ESCAPE_MILLISECONDS = "40"


@click.command()
@click.argument(
    "problem", default="tsp22", type=click.Path(readable=False), shell_complete=completion.problems
)
@problem_options
@click.option("--low-bandwidth", is_flag=True, help="Send the terminal at most 15 kB a second.")
@click.option("--ascii", "ascii_only", is_flag=True, help="Draw maps and charts without braille.")
@click.option(
    "--frame-rate", type=click.FloatRange(0.2, 60), metavar="N", help="Most redraws a second."
)
@policy_option
@no_store_option
def app(
    problem: str,
    low_bandwidth: bool,
    ascii_only: bool,
    frame_rate: float | None,
    policy: str | None,
    no_store: bool,
    **options: Any,
) -> int:
    """Open the app. This is what `gentsp` does without a command."""
    if problem == "-":
        raise InputError("the app needs standard input for its keys: try `gentsp solve -`")
    opened = load_problem(problem, options)
    if not (sys.stdin and sys.stdin.isatty() and sys.stdout.isatty()):
        raise InputError(f"the app needs a terminal; without one, try `gentsp solve {problem}`")

    from gentsp_tui.kernels.compiler.pool import start_if_first_run

    start_if_first_run()

    os.environ.setdefault("ESCDELAY", _ESCAPE_MILLISECONDS)  # Textual reads it on import.

    from gentsp_tui.cli.hangup import guarding
    from gentsp_tui.runs.stopping.shutdown import end_all_runs
    from gentsp_tui.solvers.plugins.code import as_name
    from gentsp_tui.tui.app import GenTSP
    from gentsp_tui.tui.settings import Settings, wait_until_stored

    asked = {"low_bandwidth": low_bandwidth, "ascii": ascii_only, "frame_rate": frame_rate}
    settings = Settings.load().model_copy(update={k: v for k, v in asked.items() if v})
    workbench = GenTSP(
        opened,
        settings,
        store_runs=not no_store,
        when_ready=collector.resume_for_the_app,
        when_idle=collector.collect_if_due,
    )
    workbench.workspace.policy = as_name(policy)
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
