"""Stops that have to come before others, as a graph."""

from collections import defaultdict
from collections.abc import Iterable
from graphlib import CycleError, TopologicalSorter

from gentsp_tui.model.routing.constraints import Edge


def _earlier(pairs: Iterable[Edge]) -> dict[int, list[int]]:
    earlier = defaultdict(list)
    for first, second in pairs:
        earlier[second].append(first)
    return earlier


def circle_in(pairs: Iterable[Edge]) -> list[int]:
    """Find stops that each have to come before the next, the last being the first again."""
    try:
        TopologicalSorter(_earlier(pairs)).prepare()
    except CycleError as error:
        return list(error.args[1])
    return []


def essential(pairs: Iterable[Edge]) -> list[Edge]:
    """Drop the pairs that others imply, which leaves the transitive reduction."""
    earlier, kept = _earlier(pairs), []
    place = {stop: n for n, stop in enumerate(TopologicalSorter(earlier).static_order())}
    ancestors: dict[int, int] = {}
    for stop in place:
        ancestors[stop] = 0
        for other in sorted(earlier.get(stop, ()), key=place.__getitem__, reverse=True):
            if not ancestors[stop] >> place[other] & 1:
                kept.append((other, stop))
                ancestors[stop] |= ancestors[other] | 1 << place[other]
    return kept


def groups(pairs: Iterable[Edge]) -> list[list[int]]:
    """Find the sets of stops that the pairs tie to one route."""
    group_of: dict[int, list[int]] = {}
    for pair in pairs:
        small, large = sorted((group_of.setdefault(stop, [stop]) for stop in pair), key=len)
        if small is not large:
            large += small
            group_of.update(dict.fromkeys(small, large))
    return [group for stop, group in group_of.items() if group[0] == stop]
