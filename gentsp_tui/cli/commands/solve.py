"""`gentsp solve`."""

from pathlib import Path
from typing import Any

import click

from gentsp_tui.cli import completion
from gentsp_tui.cli.messages import warn
from gentsp_tui.cli.problem_options import load_problem, problem_options, report_reading
from gentsp_tui.cli.result_options import (
    FILE,
    no_store_option,
    policy_option,
    result_options,
    run_code_option,
    scheduler_option,
    threads_option,
)
from gentsp_tui.solvers.plugins.code import as_name
from gentsp_tui.solvers.registry import DEFAULT_SOLVER, SOLVERS


@click.command()
@click.argument("problem", type=click.Path(readable=False), shell_complete=completion.problems)
@click.option(
    "-a",
    "--algorithm",
    metavar="NAME",
    shell_complete=completion.algorithms,
    help=f"By default auto. One of {', '.join(SOLVERS)}; or your own, as FILE.py:FUNCTION.",
)
@click.option("--preset", metavar="NAME", help="A named set of the algorithm's parameters.")
@click.option("--params", type=FILE, metavar="FILE.toml", help="Parameters from a file.")
@run_code_option
@click.option("--set", "settings", multiple=True, metavar="NAME=VALUE", help="One parameter.")
@policy_option
@click.option("--seed", default="0", metavar="SEED", help="A whole number, or six with commas.")
@threads_option
@scheduler_option
@click.option("--time-limit", type=float, metavar="SECONDS", help="Stop after this long.")
@click.option("--steps", type=int, metavar="N", help="Stop after this many steps.")
@click.option("--evaluations", type=int, metavar="N", help="Stop once so many tours are made.")
@click.option("--target", type=float, metavar="LENGTH", help="Stop at a tour this short.")
@click.option("--initial", type=FILE, metavar="TOUR", help="A tour or routes to start from.")
@problem_options
@result_options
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
    outputs: tuple[Path, ...],
    as_json: bool,
    quiet: bool,
    no_store: bool,
    **options: Any,
) -> int:
    """Find a short tour of PROBLEM: a file, a bundled name, or - for standard input."""
    from gentsp_tui.kernels.compiler.pool import start_if_first_run

    start_if_first_run(threads)

    from gentsp_tui.cli.results import watch_and_report
    from gentsp_tui.cluster.remote import connected
    from gentsp_tui.formats.stored.parameters import ParameterFile
    from gentsp_tui.formats.tours.reading.files import read_start
    from gentsp_tui.model.randomness.seeds import parse_seed
    from gentsp_tui.runs.exports.files import check_export, needs_watching
    from gentsp_tui.runs.parameter_files import read_parameters, refuse_code
    from gentsp_tui.runs.plan import Plan, choose_parameters, parse_settings
    from gentsp_tui.runs.run import Run
    from gentsp_tui.runs.stopping.rules import Limits
    from gentsp_tui.runs.store.checkpoint_writer import CheckpointWriter

    opened = load_problem(problem, options, quiet)
    file = read_parameters(params) if params else ParameterFile()
    if params and not run_code:
        refuse_code(params, [None if algorithm else file.algorithm, *file.values.values()])
    algorithm = as_name(algorithm) or file.algorithm or DEFAULT_SOLVER
    changes = {**file.values, **parse_settings(settings)}
    plan = Plan(
        opened,
        algorithm,
        choose_parameters(algorithm, preset or file.preset, changes, as_name(policy)),
        parse_seed(seed),
        threads,
        Limits(time_limit, steps, target, evaluations),
        read_start(str(initial), opened, warn) if initial else None,
        as_name(policy),
    )
    for output in outputs:
        check_export(output, opened, [initial, params, Path("/dev/stdin")])
    report_reading(opened, quiet)
    remote, writer = connected(scheduler), None if no_store else CheckpointWriter()
    plan = plan.for_cluster() if remote else plan
    run = Run(plan, writer=writer, remote=remote, watched=needs_watching(outputs))
    return watch_and_report(run, outputs, as_json=as_json, quiet=quiet)
