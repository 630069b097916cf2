"""The cheapest position for one stop, among those that keep every constraint."""

import math
from typing import NamedTuple, TypeAlias

from gentsp_tui.kernels.compiler.jit import helper, inline, widened
from gentsp_tui.kernels.random_numbers.splitmix import random_share
from gentsp_tui.kernels.routing.network import (
    TIME_TOLERANCE,
    Lists,
    Network,
    cost_into,
    leg_cost,
    leg_length,
    leg_time,
)
from gentsp_tui.kernels.routing.routes import (
    POOL,
    SLOTS_USED,
    WORK,
    Objective,
    Routes,
    energy_of,
    following,
    fresh_stamp,
    leg_from,
    toll_of,
)

Position: TypeAlias = tuple[float, int, int]
"""A position is the energy that the stop adds there, its route, and the node before it."""


class Scan(NamedTuple):
    slots: int
    blink: float
    """The chance of passing a position over, if there is another."""
    short_route: int
    """Up to this size a route is searched whole. A longer one is searched beside near stops."""
    neighbours: int


@helper
def cheapest_position(
    net: Network, routes: Routes, goal: Objective, scan: Scan, stop: int, limit: float
) -> Position:
    """Find the stop's cheapest position below `limit`. If there is none, the route is -1."""
    slots, room = routes.slots, net.capacity - net.demand[stop]
    best, group = (limit, -1, 0), net.order.group[stop]
    if group >= 0 and routes.group_served[group]:
        return _within_its_order(net, routes, goal, scan, stop, limit)
    count, any_long, any_empty = min(routes.counts[SLOTS_USED] + 1, scan.slots), False, False
    routes.counts[WORK] += 10 + count // 2
    for route in range(count):
        if slots.load[route] > room:
            continue
        if slots.size[route] > scan.short_route:
            any_long = True
        elif slots.size[route] or not any_empty:
            any_empty |= slots.size[route] == 0
            best = _along(net, routes, goal, scan, stop, route, 0, net.end, best)
    for route in range(count if goal.overload < math.inf else 0):
        is_short = slots.size[route] <= scan.short_route
        if slots.load[route] > room and _toll(net, routes, goal, stop, route) < best[0]:
            any_long |= not is_short
            if is_short:
                best = _between(net, routes, goal, scan, stop, route, 0, net.end, best)
    if not any_long:
        return best
    best = _beside_neighbours(net, routes, goal, scan, stop, best)
    for route in range(count):
        if slots.size[route] > scan.short_route and slots.load[route] <= room:
            best = _at_the_ends(net, routes, goal, scan, stop, route, best)
    if best[1] < 0 and not net.optional[stop] and 2 * limit >= net.legs.no_road:
        for route in range(count):
            if slots.size[route] > scan.short_route and slots.load[route] <= room:
                best = _between(net, routes, goal, scan, stop, route, 0, net.end, best)
    return best


@inline
def _toll(net: Network, routes: Routes, goal: Objective, stop: int, route: int) -> float:
    """Give the energy that the stop's demand adds to a route, by overloading it."""
    excess = routes.slots.load[route] + net.demand[stop] - net.capacity
    return toll_of(goal, min(excess, net.demand[stop]))


@helper
def _between(
    net: Network,
    routes: Routes,
    goal: Objective,
    scan: Scan,
    stop: int,
    route: int,
    before: int,
    last: int,
    best: Position,
) -> Position:
    """Call `_along` without inlining it, which keeps the compiled code small."""
    return _along(net, routes, goal, scan, stop, route, before, last, best)


@inline
def _along(
    net: Network,
    routes: Routes,
    goal: Objective,
    scan: Scan,
    stop: int,
    route: int,
    before: int,
    last: int,
    best: Position,
) -> Position:
    """Try each position between the nodes `before` and `last`, and return the best so far."""
    after, direct = following(routes, route, before), leg_from(net, routes, route, before)
    slope, steps, closes = routes.slots.slope[route], 3, net.closes[stop] * TIME_TOLERANCE
    toll = _toll(net, routes, goal, stop, route)
    while True:
        there, onward = cost_into(net, stop, before), leg_cost(net, stop, after)
        if slope * (there + onward - direct) + toll < best[0]:
            price = _price(net, routes, goal, stop, route, before, after, there, onward, direct)
            price += toll
            if price < best[0] and (best[1] < 0 or random_share(routes.rng) >= scan.blink):
                best = price, route, before
            steps += 2
        if after == last or (net.has_hours and routes.times.leaving[after] > closes):
            routes.counts[WORK] += steps
            return best
        before, after, direct, steps = (
            after,
            widened(routes.after[after]),
            routes.leg[after],
            steps + 1,
        )


@inline
def _at_the_ends(
    net: Network, routes: Routes, goal: Objective, scan: Scan, stop: int, route: int, best: Position
) -> Position:
    """Try the legs from and to the depot, which may pass stops that are near neither end."""
    first, last = widened(routes.slots.first[route]), widened(routes.slots.last[route])
    from_start, slope = net.legs.from_start, routes.slots.slope[route]
    routes.counts[WORK] += 3
    if slope * (from_start[stop] + leg_cost(net, stop, first) - from_start[first]) < best[0]:
        best = _between(net, routes, goal, scan, stop, route, 0, first, best)
    if slope * (cost_into(net, stop, last) + net.legs.to_end[stop] - routes.leg[last]) < best[0]:
        best = _between(net, routes, goal, scan, stop, route, last, net.end, best)
    return best


@helper
def _beside_neighbours(
    net: Network, routes: Routes, goal: Objective, scan: Scan, stop: int, best: Position
) -> Position:
    slots, left = routes.slots, scan.neighbours
    for other in net.near[stop]:
        route = widened(routes.route[other])
        if route < 0:
            continue
        toll = _toll(net, routes, goal, stop, route)
        if (toll < best[0]) & (slots.size[route] > scan.short_route):
            before, after = widened(routes.before[other]), widened(routes.after[other])
            to_it = leg_cost(net, stop, other)
            from_it = to_it if net.legs.symmetric else cost_into(net, stop, other)
            in_front = cost_into(net, stop, before) + to_it - leg_from(net, routes, route, before)
            behind = from_it + leg_cost(net, stop, after) - routes.leg[other]
            if slots.slope[route] * min(in_front, behind) + toll < best[0]:
                best = _between(net, routes, goal, scan, stop, route, before, after, best)
        left -= 1
        if not left:
            break
    routes.counts[WORK] += 3 * scan.neighbours
    return best


@helper
def _within_its_order(
    net: Network, routes: Routes, goal: Objective, scan: Scan, stop: int, limit: float
) -> Position:
    """Search the route of the stop's group, after its earlier stops and before its later ones."""
    route = widened(routes.group_route[net.order.group[stop]])
    if _toll(net, routes, goal, stop, route) >= limit:
        return limit, -1, 0
    before, last = bounds_of(net, routes, stop)
    if routes.rank[before] >= routes.rank[last]:
        return limit, -1, 0
    return _between(net, routes, goal, scan, stop, route, before, last, (limit, -1, 0))


@inline
def bounds_of(net: Network, routes: Routes, stop: int) -> tuple[int, int]:
    """Give the two nodes of its group's route between which precedence lets a stop go."""
    before = _nearest_routed(routes, net.order.earlier, stop, 0, 1.0)
    return before, _nearest_routed(routes, net.order.later, stop, net.end, -1.0)


@helper
def _nearest_routed(routes: Routes, lists: Lists, stop: int, nearest: int, sign: float) -> int:
    """Find the nearest routed stop that has to come before this one, or after it.

    The lists omit the pairs that others imply, so the search goes on through stops in the pool.
    """
    stamp, height = fresh_stamp(routes), 1
    routes.stack[0] = stop
    while height:
        height -= 1
        node = routes.stack[height]
        routes.counts[WORK] += 3 + lists.starts[node + 1] - lists.starts[node]
        for other in lists.nodes[lists.starts[node] : lists.starts[node + 1]]:
            if routes.route[other] != POOL:
                if sign * routes.rank[other] > sign * routes.rank[nearest]:
                    nearest = widened(other)
            elif routes.stamps[other] != stamp:
                routes.stamps[other], routes.stack[height] = stamp, other
                height += 1
    return nearest


@inline
def _price(
    net: Network,
    routes: Routes,
    goal: Objective,
    stop: int,
    route: int,
    before: int,
    after: int,
    there: float,
    onward: float,
    direct: float,
) -> float:
    """Give the energy that the stop adds between two nodes, or infinity if that breaks a limit."""
    slots, times, added = routes.slots, routes.times, there + onward - direct
    span = total = slots.cost[route] + added
    length = total
    if len(net.legs.lengths):
        length = slots.length[route] + leg_length(net, before, stop, there)
        length += leg_length(net, stop, after, onward) - leg_length(net, before, after, direct)
    if length > net.max_length:
        return math.inf
    if net.has_hours or net.has_durations:
        to_it = leg_time(net, before, stop, there)
        from_it = net.service[stop] + leg_time(net, stop, after, onward)
        duration = slots.busy[route] + to_it + from_it - leg_time(net, before, after, direct)
        if net.has_hours:
            start = max(times.leaving[before] + to_it, net.opens[stop])
            if (
                start > net.closes[stop] * TIME_TOLERANCE
                or start + from_it > times.latest[after] * TIME_TOLERANCE
            ):
                return math.inf
            if net.has_durations:
                latest = min(net.closes[stop], times.latest[after] - from_it)
                deadline = min(times.deadline[before], latest - to_it - times.worked[before])
                finish = max(start + from_it + times.ahead[after], times.finish[after])
                duration = max(duration, finish - deadline)
        if duration > net.max_duration:
            return math.inf
        span = duration if net.in_time else total
    if span > goal.max_span:
        return math.inf
    return energy_of(goal, span, total) - slots.energy[route] if goal.squarings else added
