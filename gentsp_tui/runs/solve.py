"""`gentsp_tui.solve`: one call from a problem to its result."""

import os
from collections.abc import Iterable, Mapping, Sequence

from numpy.typing import ArrayLike

from gentsp_tui.formats.reading import read_problem
from gentsp_tui.formats.tours.reading import read_tour
from gentsp_tui.model.errors import InputError
from gentsp_tui.model.metrics import Metric
from gentsp_tui.model.problem import Problem
from gentsp_tui.model.seeds import parse_seed
from gentsp_tui.model.tour import as_tour
from gentsp_tui.runs.endings import INTERRUPTED
from gentsp_tui.runs.limits import Limits
from gentsp_tui.runs.plan import Plan, choose_parameters
from gentsp_tui.runs.result import Result, SolverError
from gentsp_tui.runs.run import Run
from gentsp_tui.solvers.registry import DEFAULT_SOLVER


def solve(
    problem: Problem | str | os.PathLike[str] | ArrayLike,
    algorithm: str = DEFAULT_SOLVER,
    *,
    preset: str | None = None,
    parameters: Mapping[str, object] | None = None,
    seed: int | Sequence[int] = 0,
    threads: int | None = None,
    time_limit: float | None = None,
    steps: int | None = None,
    target: float | None = None,
    initial: str | os.PathLike[str] | ArrayLike | None = None,
    open: bool = False,
    start: int | str | None = None,
    end: int | str | None = None,
    fixed_edges: Iterable[Sequence[int | str]] = (),
    forbidden_edges: Iterable[Sequence[int | str]] = (),
    metric: str | None = None,
    columns: str | None = None,
    decimal: str | None = None,
) -> Result:
    """Find a short tour. The arguments are the options of `gentsp solve`.

    `problem` is a `Problem`, a path, a bundled name, or an n × 2 array of x and y.
    Raises `InputError` for bad input, and `SolverError` if the solver fails.
    """
    if isinstance(problem, str | os.PathLike):
        problem = read_problem(problem, metric=metric, columns=columns, decimal=decimal)
    elif columns is not None or decimal is not None:
        raise InputError("columns and decimal say how to read a file, and this problem is not one")
    elif not isinstance(problem, Problem):
        problem = Problem.from_points(problem, metric or "euclidean")
    elif metric is not None:
        problem = problem.with_metric(Metric.named(metric))
    problem = problem.routed(
        open=open, start=start, end=end, fixed_edges=fixed_edges, forbidden_edges=forbidden_edges
    )
    if isinstance(initial, str | os.PathLike):
        initial = read_tour(initial, problem)
    plan = Plan(
        problem,
        algorithm,
        choose_parameters(algorithm, preset, parameters),
        parse_seed(seed),
        threads,
        Limits(time_limit, steps, target),
        None if initial is None else as_tour(initial, problem.size),
    )
    return run_to_end(Run(plan))


def run_to_end(run: Run) -> Result:
    try:
        run.begin()
        run.wait()
    finally:
        run.abandon(INTERRUPTED)
    result, ending = run.result(), run.snapshot().ending
    assert ending is not None
    if result is None:
        raise run.error or RuntimeError(ending.text)
    if ending.failed:
        raise SolverError(ending.text, result) from run.error
    return result
