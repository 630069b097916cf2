"""The times of a route, with several windows and with breaks that fall wherever they suit best.

A row of times has one for each number of breaks that have been taken. Since both the earliest and
the latest time are monotone, the two rows of a gap say all about what comes before and after it.
"""

import math

from gentsp_tui.kernels.compiler.jit import helper, inline, widened
from gentsp_tui.kernels.routing.network import Network
from gentsp_tui.kernels.routing.vehicles import Gaps, Hours
from gentsp_tui.model.arrays import Cities, Reals, Reals2D

_MOST_DEPARTURES = 1000


@inline
def start_of(net: Network, kind: int) -> int:
    """Give the owner of the hours in which a kind of vehicle leaves. The next is for its end."""
    return net.end + 1 + 2 * kind


@inline
def begin(hours: Hours, owner: int, time: float) -> float:
    """Give the first time from this one on that is in a window, or infinity."""
    time = max(time, hours.opens[owner])
    for pause in range(hours.starts[owner], hours.starts[owner + 1]):
        if hours.shuts[pause] < time < hours.reopens[pause]:
            time = hours.reopens[pause]
    return time if time <= hours.closes[owner] else math.inf


@inline
def _last_begin(hours: Hours, owner: int, time: float) -> float:
    time = min(time, hours.closes[owner])
    for pause in range(hours.starts[owner + 1] - 1, hours.starts[owner] - 1, -1):
        if hours.shuts[pause] < time < hours.reopens[pause] - hours.slack:
            time = hours.shuts[pause]
    return time if time >= hours.opens[owner] - hours.slack else -math.inf


@inline
def _is_too_heavy(hours: Hours, owner: int, aboard: Reals) -> bool:
    heavy = False
    for load in range(min(len(aboard), hours.max_load.shape[1])):
        heavy |= aboard[load] > hours.max_load[owner, load]
    return heavy


@inline
def stay_at(net: Network, kind: int, origin: int, node: int) -> float:
    fleet = net.fleet
    stay = fleet.kinds.service[kind, node]
    if fleet.has_setups and fleet.site[origin] != fleet.site[node]:
        stay += fleet.kinds.setup[kind, node]
    return float(stay)


@inline
def time_between(net: Network, kind: int, a: int, b: int) -> float:
    kinds = net.fleet.kinds
    return float(kinds.pace[kind] * net.fleet.tables[kinds.time_table[kind], a, b])


@inline
def advance(
    net: Network,
    kind: int,
    old: Reals,
    driving: float,
    aboard: Reals,
    owner: int,
    ready: float,
    stay: float,
    new: Reals,
) -> bool:
    """From the times of entering a gap, work out those of leaving the next node. Return whether it
    can be reached at all.
    """
    hours = net.fleet.hours
    if net.fleet.kinds.break_count[kind]:
        return _advance_with_breaks(net, kind, old, driving, aboard, owner, ready, stay, new)
    new[0] = begin(hours, owner, max(old[0] + driving, ready)) + stay
    return bool(new[0] < math.inf)


@helper
def _advance_with_breaks(
    net: Network,
    kind: int,
    old: Reals,
    driving: float,
    aboard: Reals,
    owner: int,
    ready: float,
    stay: float,
    new: Reals,
) -> bool:
    hours, first = net.fleet.hours, widened(net.fleet.kinds.first_break[kind])
    count, reached = widened(net.fleet.kinds.break_count[kind]), False
    for taken in range(count + 1):
        new[taken] = math.inf
    for before in range(count + 1):
        time, left, taken = old[before], driving, before
        while time < math.inf:
            new[taken] = min(new[taken], max(time + left, ready))
            if taken == count or _is_too_heavy(hours, first + taken, aboard):
                break
            begins = begin(hours, first + taken, time)
            left = max(left - (begins - time), 0.0)
            time, taken = begins + hours.durations[first + taken], taken + 1
    for taken in range(count + 1):
        new[taken] = begin(hours, owner, new[taken]) + stay
        reached |= new[taken] < math.inf
    return reached


@helper
def soonest_end(
    net: Network, kind: int, sequence: Cities, gaps: Gaps, departure: float, times: Reals2D
) -> float:
    """Fill in the earliest times of a route that leaves no sooner than this. Return its end.

    The row of the node `end` gets the times at the end.
    """
    count, gap = widened(net.fleet.kinds.break_count[kind]), widened(sequence[0])
    for taken in range(count + 1):
        times[gap, taken] = math.inf
    times[gap, 0] = begin(net.fleet.hours, start_of(net, kind), max(departure, gaps.ready[gap]))
    for place in range(1, len(sequence) + 1):
        node = widened(sequence[place]) if place < len(sequence) else net.end
        owner = node if place < len(sequence) else start_of(net, kind) + 1
        ready, stay = gaps.ready[node], gaps.stay[node]
        advance(
            net, kind, times[gap], gaps.time[gap], gaps.aboard[gap], owner, ready, stay, times[node]
        )
        gap = node
    return float(times[net.end, count])


@helper
def latest_departure(
    net: Network, kind: int, sequence: Cities, gaps: Gaps, end: float, times: Reals2D
) -> float:
    """Fill in the latest times of a route that is to be over by `end`. Return its departure."""
    hours, first = net.fleet.hours, widened(net.fleet.kinds.first_break[kind])
    count = widened(net.fleet.kinds.break_count[kind])
    node = net.end
    owner = start_of(net, kind) + 1
    for taken in range(count):
        times[node, taken] = -math.inf
    times[node, count] = end
    for place in range(len(sequence) - 1, -1, -1):
        gap = widened(sequence[place])
        for after in range(count + 1):
            time = _last_begin(hours, owner, times[node, after] - gaps.stay[node])
            time = time if time >= gaps.ready[node] - hours.slack else -math.inf
            times[gap, after], left, taken = time - gaps.time[gap], gaps.time[gap], after
            while taken and time > -math.inf:
                taken -= 1
                if _is_too_heavy(hours, first + taken, gaps.aboard[gap]):
                    break
                free = time - hours.durations[first + taken]
                time = _last_begin(hours, first + taken, free)
                left = max(left - (free - time), 0.0) if time < free else left
                times[gap, taken] = max(times[gap, taken], time - left)
        node = owner = gap
    return _last_begin(hours, start_of(net, kind), times[node, 0])


@helper
def least_duration(
    net: Network, kind: int, sequence: Cities, gaps: Gaps, end: float, enough: float, times: Reals2D
) -> float:
    """Find how short a route can be that could `end` then, or any duration below `enough`.

    Leaving later shortens a wait, until some window closes. Beyond that, its next one may serve.
    """
    least, slack = end - gaps.leaving[sequence[0], 0], net.fleet.hours.slack
    for _ in range(_MOST_DEPARTURES):
        if least <= enough + slack or end == math.inf:
            break
        departure = latest_departure(net, kind, sequence, gaps, end, times)
        least = min(least, end - departure)
        if least <= enough + slack or departure == -math.inf:
            break
        end = soonest_end(net, kind, sequence, gaps, departure + 8 * slack, times)
    return float(least)
