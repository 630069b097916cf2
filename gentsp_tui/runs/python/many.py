"""`gentsp_tui.solve_many`."""

import os
from collections.abc import Iterable, Iterator, Mapping, Sized
from contextlib import closing
from functools import partial
from typing import Any, Unpack

import numpy as np

from gentsp_tui.formats.nested.objects import kind_of
from gentsp_tui.model.errors import InputError
from gentsp_tui.model.solutions.evaluation import Evaluation
from gentsp_tui.model.solutions.solution import Solution
from gentsp_tui.model.text import counted
from gentsp_tui.runs.batches.in_order import Lost, in_order
from gentsp_tui.runs.batches.solving import Failure, Item, plan_of, pool_for, solve_item
from gentsp_tui.runs.python.arguments import (
    Algorithm,
    Keywords,
    Request,
    check_stop,
    with_each_keyword,
)
from gentsp_tui.runs.result import Result, SolverError, evaluate_later
from gentsp_tui.runs.stopping.rules import Flag
from gentsp_tui.solvers.registry import DEFAULT_SOLVER

_MOST_NAMED = 5
_NO_MORE = object()


@with_each_keyword
def solve_many(
    problems: Iterable[object], algorithm: Algorithm = DEFAULT_SOLVER, **keywords: Unpack[Keywords]
) -> list[Result]:
    """Solve each problem as `solve` would, `threads` of them at once, and keep their order.

    `problems` is an array of B × n × 2 points or B × n × n distances, or any iterable of problems.
    The seed and the limits are for each problem. `demands` and `capacity` are either the same for
    all, or have an entry for each.
    A problem that fails stops no other. The `InputError` or `SolverError` at the end names it, and
    has `results`, with None in its place. After Ctrl-C the `KeyboardInterrupt` has them too.
    Once `stop` is set, it returns the results so far.
    """
    own = {name: keywords.get(name) for name in ("demands", "capacity")}
    own = {name: value for name, value in own.items() if _is_for_each(name, value)}
    apart = ("stop", "scheduler", *own)
    stop = keywords.get("stop")
    check_stop(stop)
    request = Request(
        "solve_many", algorithm, {k: v for k, v in keywords.items() if k not in apart}
    )
    items = _items(_checked(problems), own)
    pool = pool_for(partial(_solve, request), request, keywords.get("scheduler"), stop)
    results, failures = list[Any](), dict[int, Failure]()
    try:
        with closing(in_order(pool, items)) as chunks:
            for outcomes in chunks:
                for outcome in outcomes:
                    if isinstance(outcome, Lost):
                        outcome = Failure(outcome.why, is_bad_input=False)
                    if isinstance(outcome, Failure):
                        failures[len(results)] = outcome
                    results.append(outcome if isinstance(outcome, Result) else None)
                if stop and stop.is_set():
                    break
        if failures:
            raise _error_of(failures, len(results))
    except (KeyboardInterrupt, InputError, SolverError) as error:
        error.results = results  # type: ignore[union-attr]
        raise
    return results


def _checked(problems: Any) -> Iterable[object]:
    if isinstance(problems, str | bytes | os.PathLike):
        raise InputError(
            "solve_many takes a list of problems; for a file of them, run `gentsp batch`"
        )
    if hasattr(problems, "__array__") and not kind_of(problems):
        problems = np.asanyarray(problems)
        if problems.ndim != 3 and (problems.dtype.kind not in "OU" or problems.ndim != 1):
            raise InputError(
                f"an array of problems is B × n × 2 or B × n × n, not of shape {problems.shape}"
            )
    elif kind_of(problems) or isinstance(problems, Mapping) or not isinstance(problems, Iterable):
        raise InputError(f"solve_many takes a list of problems, not a {type(problems).__name__}")
    return problems  # type: ignore[no-any-return]


def _is_for_each(name: str, value: Any) -> bool:
    if not isinstance(value, Iterable) or isinstance(value, str) or getattr(value, "ndim", 1) == 0:
        return False
    shared = name == "demands" and isinstance(value, Sized) and np.ndim(next(iter(value), 0)) == 0
    return not shared


def _items(problems: Iterable[object], own: Mapping[str, Any]) -> Iterator[Item]:
    """Each array is copied, for its owner may fill it again while it waits."""
    for name, values in own.items():
        if (
            isinstance(values, Sized)
            and isinstance(problems, Sized)
            and len(values) != len(problems)
        ):
            raise InputError(
                f"{name} has {len(values):,} entries for {counted(len(problems), 'problem')}"
            )
    sources = {name: iter(values) for name, values in own.items()}
    for number, problem in enumerate(problems):
        values = {name: next(source, _NO_MORE) for name, source in sources.items()}
        for name in (name for name, value in values.items() if value is _NO_MORE):
            raise InputError(f"{name} has no entry for problem {number:,}")
        yield Item(_copied(problem), {name: _copied(value) for name, value in values.items()})


def _copied(value: object) -> object:
    return value.copy() if isinstance(value, np.ndarray) else value


def _solve(request: Request, item: Item, stop: Flag | None) -> Result | Failure:
    """The result of an array is made light: its stops and its map are worked out when asked for."""
    result = solve_item(request, item, stop)
    is_plain = all(request.given[name] is None for name in ("roads", "fleet"))
    is_plain = is_plain and isinstance(item.problem, np.ndarray)
    if isinstance(result, Result) and is_plain:
        evaluate_later(result, partial(_evaluation, request, item))
    return result


def _evaluation(request: Request, item: Item, routes: list[list[int]]) -> Evaluation:
    return Evaluation(plan_of(request, item).problem, Solution.of(*routes))


def _error_of(failures: Mapping[int, Failure], count: int) -> Exception:
    named = [f"problem {n:,}: {each.why}" for n, each in list(failures.items())[:_MOST_NAMED]]
    more = len(failures) - len(named)
    text = "; ".join([*named, f"and {more:,} more"] if more else named)
    text = f"{len(failures):,} of {counted(count, 'problem')} failed: {text}"
    bad_input = any(each.is_bad_input for each in failures.values())
    return InputError(text) if bad_input else SolverError(text, None)
