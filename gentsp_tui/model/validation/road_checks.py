"""The stops that roads serve badly, or not at all."""

import shlex
from collections.abc import Iterator

import numpy as np

from gentsp_tui.model.errors import InputError
from gentsp_tui.model.statement import Statement
from gentsp_tui.model.text import format_road_length

_FAR_METRES, _BEYOND_METRES = 200, 2000
_MOST_APART = 20


def off_the_road(problem: Statement) -> list[int]:
    """List the cities that had to be moved far to reach a road, the farthest first."""
    if problem.roads is None:
        return []
    moved = problem.roads.moved
    far = np.setdiff1d(np.flatnonzero(moved > _FAR_METRES), problem.constraints.skip).astype(int)
    return sorted(far.tolist(), key=lambda city: -moved[city])


def road_warnings(problem: Statement) -> Iterator[str]:
    if (roads := problem.roads) is None:
        return
    if np.isnan(roads.moved).any():
        yield f"{roads.source} did not say how far the stops are from its roads"

    def distance(city: int) -> str:
        return format_road_length(roads.moved[city] / 1000)

    far = off_the_road(problem)
    for city in far[:_MOST_APART]:
        why = ", and may lie outside the map" if roads.moved[city] > _BEYOND_METRES else ""
        yield (
            f"{problem.called(city)} is {distance(city)} from the nearest road{why}: "
            "the route goes to that road"
        )
    if rest := [f"{problem.label(city)} ({distance(city)})" for city in far[_MOST_APART:]]:
        yield f"these are far from a road too: {', '.join(rest)}"


def check_reachable(problem: Statement) -> None:
    """Refuse stops that are cut off from the best-linked place. A path needs only one way."""
    if problem.roads is None:
        return
    wanted = problem.constraints
    kept = np.delete(np.arange(problem.size), wanted.skip)
    linked = np.isfinite(problem.roads.seconds)
    linked = (linked | linked.T if wanted.open else linked & linked.T)[np.ix_(kept, kept)]
    apart = kept[~linked[linked.sum(axis=1).argmax()]]
    if not len(apart := apart[problem.routing.required[apart]]):
        return
    cities, names = apart.tolist(), list(problem.names or ())
    words = (
        problem.label(c) if names.count(problem.label(c)) == 1 else problem.reference(c)
        for c in cities
    )
    flags = " ".join(f"--skip {shlex.quote(word)}" for word in words)
    ends = {
        wanted.start,
        wanted.end,
        *(problem.routing.ends if not problem.reduces_to_a_tour else []),
    }
    flags += ", and choose another --start or --end" if ends.intersection(cities) else ""
    named = ", ".join(map(problem.called, cities[:_MOST_APART])) + (
        " and others" if cities[_MOST_APART:] else ""
    )
    raise InputError(f"no road leads to {named} and back: to tour the rest, add {flags}")
