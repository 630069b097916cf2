"""Stops at one place, which a solver may scatter along a tour where that costs nothing."""

from functools import lru_cache

import numpy as np

from gentsp_tui.model.arrays import Cities, Integers
from gentsp_tui.model.problem import Problem
from gentsp_tui.model.solutions.evaluation import first_fault
from gentsp_tui.model.solutions.tour import positions
from gentsp_tui.model.variants import toured, toured_cities

_MOST_TRIALS = 200_000
"""Places are tried one by one while their count times the cities is below this."""


def with_duplicates_together(problem: Problem, tour: Cities) -> Cities:
    """The stops at each place follow the first of them, where the route allows it at no cost."""
    if problem.constraints.skip:
        kept = toured_cities(problem)
        among_them = np.searchsorted(kept, tour).astype(np.int32)
        return kept[with_duplicates_together(toured(problem), among_them)]
    places = _places(problem)
    if places is None:
        return tour
    together = _moved(problem, tour, places)
    if _no_worse(problem, together, tour):
        return together
    for place in np.flatnonzero(np.bincount(places) > 1)[: _MOST_TRIALS // problem.size]:
        alone = np.where(places == place, place, np.arange(problem.size))
        if _no_worse(problem, together := _moved(problem, tour, alone), tour):
            tour = together
    return tour


def _moved(problem: Problem, tour: Cities, places: Integers) -> Cities:
    wanted, position = problem.constraints, positions(tour)
    goal = np.full(problem.size, problem.size, np.int32)
    np.minimum.at(goal, places, position)
    if wanted.end is not None and (
        wanted.start is None or places[wanted.start] != places[wanted.end]
    ):
        goal[places[wanted.end]] = position[wanted.end]
    rank = goal[places]
    pinned = [city for edge in wanted.fixed_edges for city in edge]
    pinned += [] if wanted.end is None else [wanted.end]
    rank[pinned] = position[pinned]
    return tour[np.argsort(rank[tour], kind="stable")]


def _no_worse(problem: Problem, new: Cities, old: Cities) -> bool:
    if np.array_equal(new, old):
        return True
    before = problem.length(old)
    noise = 0 if problem.travel.whole else 1e-14 * abs(before)
    return problem.length(new) <= before + noise and first_fault(problem, new) is None


@lru_cache(maxsize=1)
def _places(problem: Problem) -> Integers | None:
    """Return for each city the first one at its place; or None if each has its own place."""
    rows = problem.points if problem.travel.distances is None else problem.travel.distances
    assert rows is not None
    if problem.matrix is not None:  # Twins have equal rows, and so no distance between them.
        digests = np.array([hash((row + 0.0).tobytes()) for row in rows])
    else:
        digests = sum(column * np.pi**axis for axis, column in enumerate(rows.T))  # type: ignore[assignment]
    ordered = np.sort(digests)
    if (ordered[1:] != ordered[:-1]).all():
        return None
    order = np.argsort(digests, kind="stable")
    firsts = np.flatnonzero(np.diff(digests[order], prepend=np.nan))
    places = np.empty(problem.size, np.int64)
    places[order] = np.repeat(order[firsts], np.diff(firsts, append=problem.size))
    shared = np.flatnonzero(places != np.arange(problem.size))
    by_chance = shared[(rows[shared] != rows[places[shared]]).any(axis=1)]
    places[by_chance] = by_chance
    return places
