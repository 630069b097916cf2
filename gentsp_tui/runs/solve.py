"""`gentsp_tui.solve`: one call from a problem to its result."""

import inspect
import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from gentsp_tui.cluster.remote import connected
from gentsp_tui.formats.nested.objects import kind_of
from gentsp_tui.formats.problems.reading import read_problem
from gentsp_tui.formats.tours.reading.files import read_start
from gentsp_tui.model.distances.metrics import Metric
from gentsp_tui.model.errors import InputError
from gentsp_tui.model.problem import Problem
from gentsp_tui.model.randomness.seeds import parse_seed
from gentsp_tui.model.routing.constraints import DECLARATIONS
from gentsp_tui.model.solutions.solution import as_solution
from gentsp_tui.model.solutions.starting import brought_up_to_date
from gentsp_tui.model.validation.resources import check_system
from gentsp_tui.model.variants import with_metric, without_roads_of
from gentsp_tui.roads.options import OPTIONS
from gentsp_tui.roads.travel import as_asked
from gentsp_tui.runs.plan import Plan, choose_parameters
from gentsp_tui.runs.result import Result, SolverError, result_of
from gentsp_tui.runs.stepping.loop import Loop
from gentsp_tui.runs.stepping.watchdog import WATCHDOG
from gentsp_tui.runs.stopping.rules import INTERRUPTED, STOPPED, Limits
from gentsp_tui.runs.tracing import Tracing
from gentsp_tui.solvers.plugins.code import as_name
from gentsp_tui.solvers.registry import DEFAULT_SOLVER

_DEFAULTS = {name: each.kind.default for name, each in DECLARATIONS.items()} | dict.fromkeys(
    OPTIONS
)


def solve(
    problem: object,
    algorithm: str | Callable[[Problem, "np.random.Generator"], Iterable[Any]] = DEFAULT_SOLVER,
    *,
    preset: str | None = None,
    parameters: Mapping[str, object] | None = None,
    seed: int | Sequence[int] = 0,
    threads: int | None = None,
    time_limit: float | None = None,
    steps: int | None = None,
    target: float | None = None,
    initial: str | os.PathLike[str] | ArrayLike | None = None,
    metric: str | None = None,
    columns: str | None = None,
    decimal: str | None = None,
    sheet: str | int | None = None,
    no_road: str | float | None = None,
    header: bool | None = None,
    towns: str | None = None,
    callback: Callable[[Result], object] | None = None,
    scheduler: str | None = None,
    **constraints: Any,
) -> Result:
    """Find a short tour. The keywords are the options of `gentsp solve`, roads and all.

    `problem` is a `Problem`, an n × 2 array of x and y, or anything that `read_problem` takes.
    `algorithm` is a solver's name, or a function `search(problem, rng)` that yields tours.
    `callback` is given the result so far at each improvement, and stops the run by returning True.
    Raises `InputError` for bad input, and `SolverError` if the solver fails. After Ctrl-C, the
    `KeyboardInterrupt` has a `result`, which is None if there was no tour yet.
    """
    check_system()
    for name in constraints.keys() - _DEFAULTS.keys():
        raise TypeError(f"solve() got an unexpected keyword argument {name!r}")
    solver = as_name(algorithm)
    if callback is not None and not callable(callback):
        raise InputError(f"the callback must be a function, not {callback!r}")
    for name, value, kind, wanted in (
        ("algorithm", solver, str, "a name or a function"),
        ("preset", "" if preset is None else preset, str, "a name"),
        ("parameters", {} if parameters is None else parameters, Mapping, "a dictionary"),
    ):
        if not isinstance(value, kind):
            raise InputError(f"{name} must be {wanted}, not {value!r}")
    reading: dict[str, Any] = {"columns": columns, "decimal": decimal, "sheet": sheet}
    reading |= {"no_road": no_road, "header": header, "towns": towns}
    problem = as_asked(_as_problem(problem, metric, reading), **constraints)
    doubts: list[str] = []
    first = None
    if isinstance(initial, str | os.PathLike):
        first = read_start(initial, problem, doubts.append)
    elif initial is not None:
        first = brought_up_to_date(problem, as_solution(problem, initial), (), doubts.append)
    plan = Plan(
        problem.with_warnings(*doubts),
        solver,
        choose_parameters(solver, preset, parameters),
        parse_seed(seed),
        threads,
        Limits(time_limit, steps, target),
        first,
    )
    remote = connected(scheduler)
    loop = Loop(plan.for_cluster() if remote else plan, [Tracing()], remote=remote)
    return run_to_end(loop, callback)


def _with_each_constraint(signature: inspect.Signature) -> inspect.Signature:
    """Name each constraint, so that `help` and a notebook's completion list them."""
    *named, _ = signature.parameters.values()
    keywords = (
        inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=default)
        for name, default in _DEFAULTS.items()
    )
    return signature.replace(parameters=[*named, *keywords])


vars(solve)["__signature__"] = _with_each_constraint(inspect.signature(solve))


def _as_problem(given: Any, metric: str | None, reading: dict[str, Any]) -> Problem:
    if isinstance(given, str | os.PathLike) or (kind_of(given) and not _is_bare(given)):
        return read_problem(given, metric=metric, **reading)
    no_road = reading["no_road"]
    has_matrix = isinstance(given, Problem) and given.matrix is not None
    for name, value in reading.items():
        if value is not None and not (name == "no_road" and has_matrix):
            raise InputError(f"{name} says how to read a file, and this problem is not one")
    if isinstance(given, Problem):
        problem = given if no_road is None else without_roads_of(given, no_road)
        return problem if metric is None else with_metric(problem, Metric.named(metric))
    if not (isinstance(given, Sequence) or hasattr(given, "__array__")) or isinstance(given, bytes):
        return read_problem(given)  # It refuses the object, and says what it takes.
    problem = Problem.from_points(given, metric)
    points = np.asarray(problem.points)
    if len(points) == points.shape[1] and not points.diagonal().any() and points.any():
        return problem.with_warnings(
            f"took the array for {len(points)} points; for distances, use Problem.from_matrix"
        )
    return problem


def _is_bare(frame: Any) -> bool:
    """Tell whether a frame only wraps an array of points in space, with no headings to go by."""
    numbered = kind_of(frame) == "frame" and hasattr(frame, "index") and frame.shape[0] > 3
    return numbered and list(frame.columns) == [0, 1, 2] and frame.index.dtype.kind == "i"


def run_to_end(loop: Loop, callback: Callable[[Result], object] | None = None) -> Result:
    """Step the loop on this thread. Raise `SolverError` if it fails."""
    try:
        with WATCHDOG.hearing_signals(on_ctrl_c=lambda: loop.abandon(INTERRUPTED)):
            goes_on, announced = True, None
            while goes_on:
                goes_on = loop.step()
                if callback and loop.standing.best is not announced:
                    announced = loop.standing.best
                    _announce(loop, callback)
    except KeyboardInterrupt as interrupt:
        loop.close()
        interrupt.result = result_of(loop, loop.standing)  # type: ignore[attr-defined]
        raise
    finally:
        loop.close()
    result, ending = result_of(loop, loop.standing), loop.standing.ending
    assert ending is not None
    if result is None and isinstance(loop.error, InputError | MemoryError):
        raise loop.error
    if result is None or ending.failed:
        raise SolverError(ending.text, result) from loop.error
    return result


def _announce(loop: Loop, callback: Callable[[Result], object]) -> None:
    if result := result_of(loop, loop.standing):
        answer = callback(replace(result, stop_reason="running"))
        if isinstance(answer, bool | np.bool_) and answer:
            loop.stop(STOPPED)
