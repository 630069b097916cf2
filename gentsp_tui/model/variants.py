"""The same cities as another problem: by another metric, under other constraints, or fewer."""

from dataclasses import replace
from functools import lru_cache
from numbers import Real

import numpy as np

from gentsp_tui.model.arrays import Cities
from gentsp_tui.model.distances.metrics import Metric
from gentsp_tui.model.errors import InputError
from gentsp_tui.model.origin import Origin
from gentsp_tui.model.problem import Problem
from gentsp_tui.model.routing.constraints import Constraints, renumbered
from gentsp_tui.model.routing.day import NO_DAY


def with_constraints(problem: Problem, wanted: Constraints) -> Problem:
    """The new problem has an optimum only if that is known for these constraints."""
    if wanted.end is not None and wanted.end == wanted.start and problem.size > 1:
        wanted = replace(wanted, open=False, end=None)  # That is a round trip.
    if wanted == problem.constraints:
        return problem
    return _varied(problem, problem.metric, wanted, problem.origin)


def with_metric(problem: Problem, metric: Metric) -> Problem:
    if problem.matrix is not None:
        raise InputError(
            "a metric applies to coordinates, and this problem is a matrix, or by road"
        )
    if metric is problem.metric:
        return problem
    origin = replace(problem.origin, options={**problem.origin.options, "metric": metric.value})
    return _varied(problem, metric, problem.constraints, origin).judged()


def _varied(problem: Problem, metric: Metric, wanted: Constraints, origin: Origin) -> Problem:
    """A known optimum is put aside while it does not hold."""

    def of_lengths(each: Constraints) -> Constraints:
        in_use = bool(each.use_file_constraints and problem.stop_data) or None
        return replace(each, start=each.start if each.open else None, use_file_constraints=in_use)

    if problem.optimum is not None:
        known_for = problem.metric, of_lengths(problem.constraints)
        origin = replace(origin, optimum=(*known_for, problem.optimum))
    known = origin.optimum
    optimum = known[2] if known and known[:2] == (metric, of_lengths(wanted)) else None
    return replace(problem, metric=metric, constraints=wanted, optimum=optimum, origin=origin)


def without_roads_of(problem: Problem, cost: object) -> Problem:
    """Take away each road that has this cost in the matrix."""
    if problem.matrix is None or problem.roads or not isinstance(cost, Real):
        raise InputError(f"no road has to be a number in a matrix, not {cost!r}")
    matrix = np.where(problem.matrix == cost, np.inf, problem.matrix)
    np.fill_diagonal(matrix, 0.0)
    options = {**problem.origin.options, "no_road": str(cost)}
    origin = replace(problem.origin, options=options, optimum=None)
    return replace(problem, matrix=matrix, optimum=None, origin=origin).judged()


def without_day(problem: Problem) -> Problem:
    """Forget any earlier plan, as an edit of the problem has to: it goes by numbers."""
    return problem if problem.day is NO_DAY else replace(problem, day=NO_DAY)


def toured_cities(problem: Problem) -> Cities:
    return np.delete(np.arange(problem.size, dtype=np.int32), problem.constraints.skip)


def toured(problem: Problem) -> Problem:
    """Return the problem without its skipped cities, as a solver of tours gets it."""
    return _without_skipped(problem) if problem.constraints.skip else problem


@lru_cache(maxsize=2)
def _without_skipped(problem: Problem) -> Problem:
    kept, distances = toured_cities(problem), problem.travel.distances
    wanted = renumbered(problem.constraints, {old: new for new, old in enumerate(kept.tolist())})
    if wanted.revisit:  # The distances have taken both into account.
        wanted = replace(wanted, revisit=False, forbidden_edges=())
    matrix = None if distances is None else distances[np.ix_(kept, kept)]
    if problem.asymmetric and matrix is not None and np.array_equal(matrix, matrix.T):
        for a, b in wanted.forbidden_edges:  # They keep their direction.
            matrix[a, b] = np.inf
        for a, b in wanted.fixed_edges if len(kept) > 2 or wanted.open else ():
            matrix[b, a] = np.inf
        wanted = replace(wanted, forbidden_edges=())
    return Problem(
        name=problem.name,
        points=None if problem.points is None else problem.points[kept],
        metric=problem.metric,
        matrix=matrix,
        time_unit=problem.time_unit,
        names=list(map(problem.label, kept.tolist())),
        constraints=wanted,
    )
