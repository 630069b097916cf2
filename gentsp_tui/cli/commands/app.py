"""`gentsp [PROBLEM]`."""

from pathlib import Path
from typing import Any

import click

from gentsp_tui.cli import completion
from gentsp_tui.cli.launching import check_the_terminal, launch, screen_options
from gentsp_tui.cli.problem_options import load_problem, problem_options, split_options
from gentsp_tui.cli.solver_options import chosen_solver, solver_options, starting_options
from gentsp_tui.model.errors import InputError
from gentsp_tui.solvers.plugins.code import as_name

_SCREEN = ("low_bandwidth", "ascii_only", "frame_rate", "no_store")


@click.command()
@click.argument(
    "problem", required=False, type=click.Path(readable=False), shell_complete=completion.problems
)
@solver_options
@starting_options
@click.option(
    "--run",
    metavar="RUN",
    shell_complete=completion.stored_runs,
    help="Open a stored run, by its name or id.",
)
@problem_options
@screen_options
def app(
    problem: str | None,
    algorithm: str | None,
    preset: str | None,
    params: Path | None,
    run_code: bool,
    settings: tuple[str, ...],
    policy: str | None,
    seed: str,
    initial: Path | None,
    keep: bool,
    now: str | None,
    run: str | None,
    **options: Any,
) -> int:
    """Open the app, by default on tsp22. This is what `gentsp` does without a command.

    With a solver or parameters it opens in that solver's tab, and ignores remembered parameters.
    """
    from gentsp_tui.model.randomness.seeds import parse_seed

    screen, names_a_solver = (
        {n: options.pop(n) for n in _SCREEN},
        algorithm or preset or params or settings or initial or keep or now,
    )
    if run is not None:
        from gentsp_tui.runs.store.resume import reopened
        from gentsp_tui.runs.store.stored_runs import find_run

        if problem or names_a_solver or seed != "0" or any(options.values()):
            raise InputError("a stored run has its own problem, solver and seed: give --run alone")
        stored = reopened(find_run(run))
        check_the_terminal(f"the app needs a terminal; without one, try `gentsp resume {run}`")
        return launch(stored.plan.problem, stored, as_name(policy), stored.plan.seed, **screen)
    if problem == "-":
        raise InputError("the app needs standard input for its keys: try `gentsp solve -`")
    plan, own_seed = None, parse_seed(seed)
    try:
        opened = load_problem(problem or "tsp22", options)
    except InputError as error:
        if problem is None or names_a_solver or "add --meant" not in str(error):
            raise
        check_the_terminal(str(error))
        return _settling(problem, options, screen)
    if names_a_solver or policy:
        from gentsp_tui.formats.tours.reading.starting import starting_from
        from gentsp_tui.runs.plan import Plan

        name, own, policy = chosen_solver(algorithm, preset, params, run_code, settings, policy)
        doubts: list[str] = []
        opened, start = starting_from(opened, initial and str(initial), keep, now, doubts.append)
        opened = opened.with_warnings(*doubts)
        plan = Plan(opened, name, own, own_seed, initial=start, policy=policy)
    check_the_terminal(
        f"the app needs a terminal; without one, try `gentsp solve {problem or 'tsp22'}`"
    )
    return launch(opened, plan if names_a_solver else None, policy, own_seed, **screen)


def _settling(file: str, options: dict[str, Any], screen: dict[str, Any]) -> int:
    """Open the app with the file's preview, in which its doubtful addresses can be settled."""
    from gentsp_tui.formats.problems.options import ReadOptions
    from gentsp_tui.formats.problems.reading import read_problem
    from gentsp_tui.tui.loading.problems import Unsettled
    from gentsp_tui.tui.settings import RecentFile

    reading, asked = split_options(options)
    recent = RecentFile(path=file, options=dict(ReadOptions.parse(**reading).words))
    return launch(read_problem("tsp22"), Unsettled(recent, asked), **screen)
