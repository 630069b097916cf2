"""Routes as linked lists, with what makes the test of a position take constant time.

Every change is written in a journal, so that a ruin that is not accepted can be taken back.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from gentsp_tui.kernels.allocation import allocated
from gentsp_tui.kernels.compiler.jit import helper, inline, widened
from gentsp_tui.kernels.random_numbers.splitmix import RandomState
from gentsp_tui.kernels.routing.network import (
    TIME_TOLERANCE,
    Network,
    leg_cost,
    leg_length,
    leg_time,
)
from gentsp_tui.kernels.routing.vehicles import FIGURE_COUNT, Gaps, Scratch
from gentsp_tui.model.arrays import Cities, Cities2D, Flags, Integers, Reals

POOL, ELSEWHERE = -1, -2
"""A stop has one of these as its route if it waits to be placed, or belongs to another task."""
SLOTS_USED, ROUTED, ENTRIES, TOUCHED, OFFERED, WAITING, STAMP, WORK, OVERLOADED = range(9)
"""These index `counts`: the slots ever used, the stops on routes, the lengths of four lists, the
latest stamp, the work done, and the routes that carry too much."""
STOP, BEFORE, AFTER, ROUTE, CHANGE = range(5)
"""These are the journal's columns. The change is 1 for an insertion, and -1 for a removal."""
_LAST_RANK = 2.0**60
_PADDING = 32
"""Each array has so many spare items at both ends, so that no two threads share a cache line."""


class Objective(NamedTuple):
    """The energy that is annealed: the sum over the routes, less `worth` for each unit of prize.

    A route's energy is usually its cost. To shorten the longest route, it is instead the route's
    term in the p-norm of the spans, with p = 2**squarings. That term is scaled to have slope 1 at
    `reference`, and turns linear soon after, so that no stop is ever too dear to place.
    """

    squarings: int
    reference: float
    tie_break: float
    """The weight that a route's cost has beside its term in the p-norm."""
    max_span: float
    worth: float
    overload: float = math.inf
    """The energy of each unit of load beyond a capacity. If it is infinite, none is allowed."""


BY_COST = Objective(squarings=0, reference=1.0, tie_break=0.0, max_span=math.inf, worth=0.0)


class Times(NamedTuple):
    """The timetable, by stop. `leaving`, `worked` and `deadline` sum up the route as far as the
    stop, and the other fields sum up the rest of it.
    """

    leaving: Reals
    latest: Reals
    """The last start that leaves every later stop on time."""
    worked: Reals
    deadline: Reals
    """The last departure from the depot that is on time up to here."""
    ahead: Reals
    finish: Reals
    """The earliest end of the route, however early this stop is reached."""


class Slots(NamedTuple):
    """An entry for each route that there can be."""

    first: Cities
    last: Cities
    size: Cities
    kind: Cities
    old_kind: Cities
    """The kind of its vehicle, now and before this ruin."""
    load: Reals
    capacity: Reals
    """The most that `load` may be, or infinity if that sum says too little."""
    excess: Reals
    cost: Reals
    """The sum of the network's `legs`."""
    total: Reals
    """The sum of its vehicle's own legs, in the problem's unit."""
    length: Reals
    busy: Reals
    """The time spent on driving and service, without waiting."""
    span: Reals
    """Its part in the objective."""
    energy: Reals
    slope: Reals
    """The least energy that a unit of cost adds."""
    broken: Flags
    old_energy: Reals
    """The energy before this ruin, or NaN if the route has not been touched."""


class Share(NamedTuple):
    """What one task has to itself, which may be only part of the problem."""

    members: Cities
    """Its stops, both on its routes and in the pool."""
    vehicles: Cities
    """How many of each kind it may use."""
    slots: int
    """How many routes it may have in all."""


class Routes(NamedTuple):
    route: Cities
    before: Cities
    after: Cities
    leg: Reals
    """The cost of the leg that leaves each stop."""
    rank: Reals
    """A number that rises along each route. Insertions update it only under precedence."""
    times: Times
    slots: Slots
    scratch: Scratch
    spare: Cities
    """How many vehicles of each kind have no route."""
    served: Cities
    """For each leader, how many of its stops are on a route."""
    group_route: Cities
    group_served: Cities
    journal: Cities2D
    touched: Cities
    offered: Cities
    waiting: Cities
    """The required stops in the pool."""
    stamps: Integers
    stack: Cities
    keys: Reals
    counts: Integers
    rng: RandomState


def padded(length: int, kind: Any = np.float64) -> Any:
    return np.zeros(length + 2 * _PADDING, kind)[_PADDING:-_PADDING]


def make_routes(net: Network) -> Routes:
    nodes = net.end + 1
    return allocated(
        Routes,
        nodes,
        padded,
        times=allocated(Times, nodes, padded),
        slots=allocated(Slots, nodes, padded),
        scratch=_make_scratch(net),
        spare=padded(max(len(net.fleet.kinds.start), 1), np.int32),
        journal=padded(25 * nodes, np.int32).reshape(-1, 5),
        counts=padded(9, np.int64),
        rng=padded(1, np.uint64),
    )


def _make_scratch(net: Network) -> Scratch:
    kinds = net.fleet.kinds
    count = 2 * net.end + 3 if len(kinds.start) else 0
    loads, breaks = kinds.capacity.shape[1], 1 + int(kinds.break_count.max(initial=0))

    def table(width: int, rows: int = count) -> Any:
        return padded(rows * width).reshape(rows, width)

    def gaps() -> Gaps:
        aboard = {name: table(loads) for name in ("aboard", "peak_before", "peak_after")}
        return allocated(Gaps, count, padded, leaving=table(breaks), latest=table(breaks), **aboard)

    return allocated(
        Scratch,
        count,
        padded,
        gaps=gaps(),
        draft=gaps(),
        times=table(breaks),
        rows=table(breaks, 4),
        figures=padded(FIGURE_COUNT),
        by_route=table(FIGURE_COUNT),
        choice=padded(16, np.int64),
        price=padded(1),
    )


@inline
def following(routes: Routes, route: int, node: int) -> int:
    return widened(routes.slots.first[route] if node == 0 else routes.after[node])


@inline
def leg_from(net: Network, routes: Routes, route: int, node: int) -> float:
    if node == 0:
        return float(net.legs.from_start[routes.slots.first[route]])
    return float(routes.leg[node])


@inline
def fresh_stamp(routes: Routes) -> int:
    routes.counts[STAMP] += 1
    return widened(routes.counts[STAMP])


@inline
def _join(net: Network, routes: Routes, route: int, a: int, b: int, its_cost: float) -> None:
    if a == 0:
        routes.slots.first[route] = b
    else:
        routes.after[a], routes.leg[a] = b, its_cost
    if b == net.end:
        routes.slots.last[route] = a
    else:
        routes.before[b] = a


@helper
def _change(net: Network, routes: Routes, stop: int, route: int, before: int, change: int) -> int:
    """Link the stop in behind `before`, or unlink it from there. Return the node after it."""
    slots = routes.slots
    if change > 0:
        after, direct = following(routes, route, before), leg_from(net, routes, route, before)
        there, onward = leg_cost(net, before, stop), leg_cost(net, stop, after)
        _join(net, routes, route, before, stop, there)
        _join(net, routes, route, stop, after, onward)
    else:
        after, onward = widened(routes.after[stop]), routes.leg[stop]
        there, direct = leg_from(net, routes, route, before), leg_cost(net, before, after)
        _join(net, routes, route, before, after, direct)
    routes.route[stop] = route if change > 0 else POOL
    routes.served[net.leader[stop]] += change
    routes.counts[ROUTED] += change
    routes.counts[WORK] += 10
    slots.size[route] += change
    slots.load[route] += change * net.demand[stop]
    slots.cost[route] += change * (there + onward - direct)
    if len(net.legs.lengths):
        lengths = net.legs.lengths
        detour = lengths[before, stop] + lengths[stop, after] - lengths[before, after]
        slots.length[route] += change * detour
    if net.has_durations:
        time = leg_time(net, before, stop, there) + leg_time(net, stop, after, onward)
        time += net.service[stop] - leg_time(net, before, after, direct)
        slots.busy[route] += change * time
    if net.has_order:
        _keep_order(net, routes, stop, route, change)
    return after


@helper
def _keep_order(net: Network, routes: Routes, stop: int, route: int, change: int) -> None:
    group = net.order.group[stop]
    if group >= 0:
        routes.group_served[group] += change
        routes.group_route[group] = route
    if change < 0:
        return
    low, high = routes.rank[routes.before[stop]], routes.rank[routes.after[stop]]
    routes.rank[stop] = low + 1 if high == _LAST_RANK else (low + high) / 2
    if not low < routes.rank[stop] < high:
        node = widened(routes.slots.first[route])
        while node != net.end:
            routes.rank[node] = routes.rank[routes.before[node]] + 1
            node = widened(routes.after[node])


@inline
def touch(routes: Routes, route: int) -> None:
    """Note how a route was before this ruin first changed it."""
    slots, counts = routes.slots, routes.counts
    if math.isnan(slots.old_energy[route]):
        slots.old_energy[route], slots.old_kind[route] = slots.energy[route], slots.kind[route]
        routes.touched[counts[TOUCHED]] = route
        counts[TOUCHED] += 1
        counts[SLOTS_USED] = max(counts[SLOTS_USED], route + 1)


@helper
def record(net: Network, routes: Routes, stop: int, route: int, before: int, change: int) -> None:
    """Make the change, and note it. The route's times and energy are out of date afterwards."""
    counts = routes.counts
    touch(routes, route)
    entry = routes.journal[counts[ENTRIES]]
    entry[AFTER] = _change(net, routes, stop, route, before, change)
    entry[STOP], entry[BEFORE], entry[ROUTE], entry[CHANGE] = stop, before, route, change
    counts[ENTRIES] += 1


@inline
def remove(net: Network, routes: Routes, stop: int) -> None:
    """Take a stop out of its route, unless its visit has begun."""
    if not (net.fleet.past.is_under_way and net.fleet.past.stands[stop]):
        record(net, routes, stop, routes.route[stop], routes.before[stop], -1)


@helper
def undo(net: Network, routes: Routes, kept: int) -> None:
    """Undo all the changes in the journal but the first few."""
    for place in range(routes.counts[ENTRIES] - 1, kept - 1, -1):
        entry = routes.journal[place]
        _change(net, routes, entry[STOP], entry[ROUTE], entry[BEFORE], -entry[CHANGE])
    routes.counts[ENTRIES] = kept


@helper
def take_back(net: Network, routes: Routes, goal: Objective) -> None:
    undo(net, routes, 0)
    for route in routes.touched[: routes.counts[TOUCHED]]:
        routes.slots.kind[route] = routes.slots.old_kind[route]
    refresh_touched(net, routes, goal)


@helper
def clear_journal(routes: Routes) -> None:
    for route in routes.touched[: routes.counts[TOUCHED]]:
        routes.slots.old_energy[route] = math.nan
    routes.counts[ENTRIES] = routes.counts[TOUCHED] = routes.counts[OFFERED] = 0


@helper
def refresh_touched(net: Network, routes: Routes, goal: Objective) -> None:
    for route in routes.touched[: routes.counts[TOUCHED]]:
        refresh(net, routes, goal, route, 0)


@helper
def refresh(net: Network, routes: Routes, goal: Objective, route: int, new: int) -> None:
    """Bring a route's times and energy up to date.

    If its only change is the stop `new`, times are updated from there only as far as they change.
    Pass 0 to update them all.
    """
    slots, span, late = routes.slots, routes.slots.busy[route], False
    if net.has_hours:
        local = new if not (net.has_durations or slots.broken[route]) else 0
        late, span = _time_forwards(net, routes, route, local, span)
        _time_backwards(net, routes, route, local)
    length = slots.length[route] if len(net.legs.lengths) else slots.cost[route]
    late |= (span > net.max_duration) | (length > net.max_length)
    span = span if net.in_time else slots.cost[route]
    late |= (span > goal.max_span) | (2 * slots.cost[route] > net.legs.no_road)
    slots.span[route] = span = span if slots.size[route] else 0.0
    slots.broken[route] = late and slots.size[route] > 0
    excess = max(slots.load[route] - net.capacity, 0.0) if goal.overload < math.inf else 0.0
    set_excess(routes, route, excess)
    slots.energy[route] = energy_of(goal, span, slots.cost[route]) + toll_of(goal, excess)
    slots.total[route], slots.slope[route] = slots.cost[route], 1.0
    slots.capacity[route] = net.capacity
    if goal.squarings:
        rise = _rise(goal, span)
        if net.in_time:
            rise *= 0.0 if net.has_hours or len(net.legs.times) else net.legs.pace
        slots.slope[route] = goal.tie_break + rise


@inline
def set_excess(routes: Routes, route: int, excess: float) -> None:
    routes.counts[OVERLOADED] += int(excess > 0) - int(routes.slots.excess[route] > 0)
    routes.slots.excess[route] = excess


@inline
def toll_of(goal: Objective, excess: float) -> float:
    """Give the energy of so much load beyond a capacity."""
    return goal.overload * excess if excess > 0 else 0.0


@inline
def energy_of(goal: Objective, span: float, its_cost: float) -> float:
    if not goal.squarings:
        return its_cost
    knee = _knee(goal, span)
    term = _rise(goal, span) * (knee / (1 << goal.squarings) + max(span - knee, 0.0))
    return term + goal.tie_break * its_cost


@inline
def _knee(goal: Objective, span: float) -> float:
    return max(min(span, goal.reference * (1 + 2.5 / (1 << goal.squarings))), 0.0)


@inline
def _rise(goal: Objective, span: float) -> float:
    """Give the derivative of a route's term in the p-norm: (span / reference) ** (p - 1)."""
    power, rise = _knee(goal, span) / goal.reference, 1.0
    for _ in range(goal.squarings):
        if power < 1e-20:  # A subnormal number is slow.
            return 0.0
        rise, power = rise * power, power * power
    return rise


@helper
def _time_forwards(
    net: Network, routes: Routes, route: int, new: int, busy_time: float
) -> tuple[bool, float]:
    """Update the times of leaving. Return whether a stop is late, and the route's duration."""
    times, late, steps = routes.times, False, 0
    node = widened(routes.before[new]) if new else 0
    stop, leg = following(routes, route, node), leg_from(net, routes, route, node)
    leaving, worked, deadline = times.leaving[node], 0.0, net.closes[0]
    while True:
        time = leg_time(net, node, stop, leg)
        late |= leaving + time > net.closes[stop] * TIME_TOLERANCE
        leaving = max(leaving + time, net.opens[stop]) + net.service[stop]
        if net.has_durations:
            deadline = min(deadline, net.closes[stop] - worked - time)
            worked += time + net.service[stop]
        if stop == net.end or (new and stop != new and leaving == times.leaving[stop]):
            routes.counts[WORK] += 2 * steps
            return late, max(busy_time, leaving - deadline)
        times.leaving[stop], times.worked[stop], times.deadline[stop] = leaving, worked, deadline
        node, stop, leg, steps = stop, widened(routes.after[stop]), routes.leg[stop], steps + 1


@helper
def _time_backwards(net: Network, routes: Routes, route: int, new: int) -> None:
    times, steps = routes.times, 0
    stop = new if new else widened(routes.slots.last[route])
    node = widened(routes.after[new]) if new else net.end
    latest = times.latest[node]
    while stop:
        time = net.service[stop] + leg_time(net, stop, node, routes.leg[stop])
        latest = min(net.closes[stop], latest - time)
        if new and stop != new and latest == times.latest[stop]:
            break
        times.latest[stop] = latest
        if net.has_durations:
            times.ahead[stop] = time + times.ahead[node]
            times.finish[stop] = max(net.opens[stop] + times.ahead[stop], times.finish[node])
        node, stop, steps = stop, widened(routes.before[stop]), steps + 1
    routes.counts[WORK] += 2 * steps


@helper
def set_route(net: Network, routes: Routes, goal: Objective, route: int, stops: Cities) -> None:
    """Give a route these stops, and sum its totals. The caller counts routed stops and groups."""
    slots, node = routes.slots, 0
    total = length = load = 0.0
    busy_time = net.service[net.end]
    for place in range(len(stops) + 1):
        stop = widened(stops[place]) if place < len(stops) else net.end
        leg = leg_cost(net, node, stop)
        _join(net, routes, route, node, stop, leg)
        total, length = total + leg, length + leg_length(net, node, stop, leg)
        busy_time += leg_time(net, node, stop, leg) + net.service[node]
        if stop != net.end:
            routes.route[stop], routes.rank[stop] = route, place + 1
            load += net.demand[stop]
        node = stop
    slots.size[route], slots.load[route], slots.busy[route] = len(stops), load, busy_time
    slots.cost[route], slots.length[route] = total, length
    routes.counts[WORK] += 3 * len(stops)
    refresh(net, routes, goal, route, 0)


@helper
def read_packed(
    net: Network, routes: Routes, goal: Objective, packed: Cities, share: Share
) -> None:
    """Load packed routes, in which each route's nodes are followed by -1 less its kind."""
    times, end, counts, members = routes.times, net.end, routes.counts, share.members
    for node in range(end + 1):
        routes.route[node], routes.group_served[node], routes.served[node] = ELSEWHERE, 0, 0
        routes.slots.excess[node] = 0.0
    for route in range(len(routes.scratch.counted)):
        routes.scratch.counted[route] = -1
    for kind in range(len(share.vehicles)):
        routes.spare[kind] = share.vehicles[kind]
    for stop in members:
        routes.route[stop] = POOL
    times.leaving[0], times.deadline[0] = net.opens[0], net.closes[0]
    times.latest[end], times.ahead[end] = net.closes[end], net.service[end]
    times.finish[end] = net.opens[end] + net.service[end]
    routes.rank[0], routes.rank[end] = 0.0, _LAST_RANK
    counts[SLOTS_USED] = counts[ROUTED] = counts[ENTRIES] = counts[TOUCHED] = counts[OFFERED] = 0
    first = counts[OVERLOADED] = 0
    for route in range(share.slots):
        last = first
        while last < len(packed) and packed[last] > 0:
            group = net.order.group[packed[last]]
            if group >= 0:
                routes.group_served[group] += 1
                routes.group_route[group] = route
            routes.served[net.leader[packed[last]]] += 1
            last += 1
        routes.slots.kind[route] = -1 - packed[last] if last < len(packed) else 0
        set_route(net, routes, goal, route, packed[first:last])
        routes.slots.old_energy[route] = math.nan
        counts[SLOTS_USED] += last > first
        counts[ROUTED] += last - first
        first = min(last + 1, len(packed))
    counts[WAITING] = 0
    for stop in members:
        if is_waiting(net, routes, stop):
            routes.waiting[counts[WAITING]] = stop
            counts[WAITING] += 1


@inline
def is_waiting(net: Network, routes: Routes, stop: int) -> bool:
    return bool(net.leader[stop] == stop and not routes.served[stop] and not net.optional[stop])


@helper
def write_packed(net: Network, routes: Routes, packed: Cities) -> int:
    """Pack the routes, and return how much of the array they fill."""
    length = 0
    for route in range(routes.counts[SLOTS_USED]):
        if routes.slots.size[route]:
            length = write_route(net, routes, route, packed, length) + 1
            packed[length - 1] = -1 - routes.slots.kind[route]
    return length


@helper
def write_route(net: Network, routes: Routes, route: int, stops: Cities, place: int) -> int:
    """Write a route's stops into `stops` from `place` on. Return the place after the last."""
    stop = widened(routes.slots.first[route])
    routes.counts[WORK] += routes.slots.size[route]
    while stop != net.end:
        stops[place] = stop
        stop, place = widened(routes.after[stop]), place + 1
    return place
