"""The exact method for a few stops: every useful route, and then every way to share the stops out.

A label is a path from the start. Of those through the same set of stops to the same last one, only
the ones that no other beats in every respect are extended.
"""

import math
from typing import NamedTuple

from gentsp_tui.kernels.compiler.jit import helper, inline, kernel, widened
from gentsp_tui.kernels.routing.network import (
    TIME_TOLERANCE,
    Network,
    leg_cost,
    leg_length,
    leg_time,
)
from gentsp_tui.model.arrays import Cities, Cities2D, Integers, Reals, Reals2D

COST, LENGTH, LEAVING, WORKED, URGENCY = range(5)
"""These index a label's figures, where less is better. Urgency is minus the latest departure."""


class Labels(NamedTuple):
    figures: Reals2D
    stop: Cities
    parent: Cities
    visited: Cities
    """Stop s is bit s - 1."""
    sibling: Cities
    heads: Cities2D
    """For each set and last stop, the first of a list of siblings, or -1."""
    total: Reals
    span: Reals
    """The total and the span are those of the route that ends after this label, or infinite."""


@kernel
def label_routes(
    net: Network, labels: Labels, needs: Integers, ties: Integers, loads: Reals, monotone: bool
) -> int:
    """Make every useful label. Return their number, or -1 if there is no room for them.

    For each stop, `needs` holds those that come before it. For each set, `ties` holds the stops
    that share a route with it. Where costs are `monotone`, a path that is too long stays so.
    """
    root = labels.figures[0]
    root[COST] = root[LENGTH] = root[WORKED] = 0.0
    root[LEAVING], root[URGENCY] = net.opens[0], -net.closes[0]
    labels.stop[0] = labels.visited[0] = labels.heads[0, 0] = 0
    labels.parent[0] = labels.sibling[0] = -1
    count = 1
    for visited in range(len(labels.heads)):
        for last in range(net.end):
            label = labels.heads[visited, last]
            while label >= 0:
                if count + net.end >= len(labels.stop):
                    return -1
                if visited and ties[visited] == visited:
                    _close(net, labels, label, count)
                for stop in range(1, net.end):
                    more = visited | 1 << (stop - 1)
                    free = more != visited and needs[stop] & ~visited == 0
                    if free and loads[more] <= net.capacity:
                        fits = _extend(net, labels, label, stop, count, monotone)
                        count += fits and _admit(labels, label, stop, more, count)
                label = labels.sibling[label]
    return count


@helper
def _extend(net: Network, labels: Labels, label: int, node: int, new: int, monotone: bool) -> bool:
    """Write the figures of the longer path, without those that no constraint needs."""
    old, own, last = labels.figures[label], labels.figures[new], labels.stop[label]
    leg = leg_cost(net, last, node)
    time = leg_time(net, last, node, leg)
    own[COST], own[LENGTH] = old[COST] + leg, old[LENGTH] + leg_length(net, last, node, leg)
    own[LEAVING] = own[WORKED] = own[URGENCY] = 0.0
    if net.has_durations:
        own[WORKED] = old[WORKED] + time + net.service[node]
    if net.has_hours:
        if old[LEAVING] + time > net.closes[node] * TIME_TOLERANCE:
            return False
        own[LEAVING] = max(old[LEAVING] + time, net.opens[node]) + net.service[node]
        if net.has_durations:
            own[URGENCY] = max(old[URGENCY], old[WORKED] + time - net.closes[node])
    too_long = (monotone and own[LENGTH] > net.max_length) or _duration(own) > net.max_duration
    return leg < net.legs.no_road and not too_long


@inline
def _duration(figures: Reals) -> float:
    return float(max(figures[WORKED], figures[LEAVING] + figures[URGENCY]))


@helper
def _close(net: Network, labels: Labels, label: int, spare: int) -> None:
    if _extend(net, labels, label, net.end, spare, True):
        own = labels.figures[spare]
        labels.total[label] = own[COST]
        labels.span[label] = _duration(own) if net.in_time else own[COST]


@helper
def _admit(labels: Labels, parent: int, stop: int, visited: int, new: int) -> bool:
    """Add a label unless a sibling dominates it, and remove the siblings that it dominates."""
    previous, other = -1, widened(labels.heads[visited, stop])
    while other >= 0:
        worse = better = False
        for figure in range(5):
            worse |= labels.figures[new, figure] > labels.figures[other, figure]
            better |= labels.figures[new, figure] < labels.figures[other, figure]
        if not better:
            return False
        if worse:
            previous = other
        elif previous < 0:
            labels.heads[visited, stop] = labels.sibling[other]
        else:
            labels.sibling[previous] = labels.sibling[other]
        other = widened(labels.sibling[other])
    labels.stop[new], labels.parent[new], labels.visited[new] = stop, parent, visited
    labels.sibling[new], labels.heads[visited, stop] = labels.heads[visited, stop], new
    labels.total[new] = labels.span[new] = math.inf
    return True


@kernel
def share_out(alone: Reals2D, longest: bool, best: Reals2D, chosen: Cities2D) -> None:
    """Find the best way to split each set of stops among the first k + 1 vehicles, for each k.

    `alone` has the value of each set as one route: in a row for each vehicle, or in a single row if
    they are all alike. `best` gets the least sum of those values, or the least maximum if
    `longest`, and `chosen` gets the set of vehicle k, which may be empty.
    """
    for count in range(len(best)):
        own = alone[min(count, len(alone) - 1)]
        for stops in range(1, len(own)):
            best[count, stops], chosen[count, stops] = own[stops], stops
            # Among vehicles that are alike, this one may as well have the lowest stop.
            others = stops ^ (stops & -stops) if len(alone) == 1 else stops
            rest = others if count else 0
            while rest:
                mine, value = own[stops ^ rest], best[count - 1, rest]
                if rest != stops:
                    value = max(mine, value) if longest else mine + value
                if value < best[count, stops]:
                    best[count, stops], chosen[count, stops] = value, stops ^ rest
                rest = (rest - 1) & others
