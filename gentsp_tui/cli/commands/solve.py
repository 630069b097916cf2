"""`gentsp solve`."""

from pathlib import Path
from typing import Any

import click

from gentsp_tui.cli import completion
from gentsp_tui.cli.messages import warn
from gentsp_tui.cli.problem_options import load_problem, problem_options, report_reading
from gentsp_tui.cli.result_options import (
    no_store_option,
    result_options,
    scheduler_option,
    threads_option,
)
from gentsp_tui.cli.solver_options import (
    chosen_solver,
    limit_options,
    solver_options,
    starting_options,
)
from gentsp_tui.model.errors import InputError


@click.command()
@click.argument("problem", type=click.Path(readable=False), shell_complete=completion.problems)
@solver_options
@threads_option
@scheduler_option
@limit_options
@click.option("--target", type=float, metavar="LENGTH", help="Stop at a tour this short.")
@starting_options
@problem_options
@result_options
@click.option(
    "--name", default="", metavar="NAME", help="Name the stored run, and keep it for good."
)
@no_store_option
def solve(
    problem: str,
    algorithm: str | None,
    preset: str | None,
    params: Path | None,
    run_code: bool,
    settings: tuple[str, ...],
    policy: str | None,
    seed: str,
    threads: int | None,
    scheduler: str | None,
    time_limit: float | None,
    steps: int | None,
    evaluations: int | None,
    target: float | None,
    initial: Path | None,
    keep: bool,
    now: str | None,
    outputs: tuple[Path, ...],
    as_json: bool,
    quiet: bool,
    name: str,
    no_store: bool,
    **options: Any,
) -> int:
    """Find a short tour of PROBLEM: a file, a bundled name, or - for standard input."""
    from gentsp_tui.kernels.compiler.pool import start_if_first_run

    start_if_first_run(threads)

    from gentsp_tui.cli.results import watch_and_report
    from gentsp_tui.cluster.remote import connected
    from gentsp_tui.formats.tours.reading.starting import starting_from
    from gentsp_tui.model.randomness.seeds import parse_seed
    from gentsp_tui.runs.exports.files import check_export, needs_watching
    from gentsp_tui.runs.plan import Plan
    from gentsp_tui.runs.run import Run
    from gentsp_tui.runs.stopping.rules import Limits
    from gentsp_tui.runs.store.checkpoint_writer import CheckpointWriter

    opened = load_problem(problem, options, quiet)
    if name and no_store:
        raise InputError("--name names a stored run, and --no-store stores none")
    algorithm, parameters, policy = chosen_solver(
        algorithm, preset, params, run_code, settings, policy
    )
    opened, start = starting_from(opened, initial and str(initial), keep, now, warn)
    plan = Plan(
        opened,
        algorithm,
        parameters,
        parse_seed(seed),
        threads,
        Limits(time_limit, steps, target, evaluations),
        start,
        policy,
    )
    for output in outputs:
        check_export(output, opened, [initial, params, Path("/dev/stdin")])
    report_reading(opened, quiet)
    remote, writer = connected(scheduler), None if no_store else CheckpointWriter(name=name)
    plan = plan.for_cluster() if remote else plan
    run = Run(plan, writer=writer, remote=remote, watched=needs_watching(outputs))
    return watch_and_report(run, outputs, as_json=as_json, quiet=quiet)
