"""`gentsp batch`."""

from pathlib import Path
from typing import Any

import click

from gentsp_tui.cli.problem_options import constraint_options, metric_option
from gentsp_tui.cli.result_options import FILE, json_option, quiet_option
from gentsp_tui.cli.solver_options import chosen_solver, limit_options, solver_options


@click.command()
@click.argument("file", type=FILE)
@click.option(
    "-o",
    "--output",
    "outputs",
    type=FILE,
    multiple=True,
    required=True,
    metavar="FILE",
    help="Write .npz, .npy, .txt or .csv.",
)
@solver_options
@click.option("--threads", type=int, metavar="N", help="Problems at once; one for each core.")
@click.option("--scheduler", metavar="ADDRESS", help="Send the problems to this Dask cluster.")
@limit_options
@metric_option
@constraint_options("open", "salesmen", "capacity")
@json_option
@quiet_option
def batch(
    file: Path,
    outputs: tuple[Path, ...],
    algorithm: str | None,
    preset: str | None,
    params: Path | None,
    run_code: bool,
    settings: tuple[str, ...],
    policy: str | None,
    scheduler: str | None,
    as_json: bool,
    quiet: bool,
    **keywords: Any,
) -> int:
    """Solve each problem in FILE: .npz, .npy, or text with a problem on each line.

    The limits are for each problem. After an interruption, the same command goes on.
    """
    from gentsp_tui.cli.batches import run_batch
    from gentsp_tui.runs.python.arguments import Request

    name, parameters, policy = chosen_solver(algorithm, preset, params, run_code, settings, policy)
    keywords |= {"parameters": parameters.model_dump(), "policy": policy}
    request = Request("batch", name, keywords)
    task = {"algorithm": name, **{k: v for k, v in keywords.items() if k != "threads"}}
    return run_batch(file, outputs, request, task, scheduler, as_json=as_json, quiet=quiet)
