"""Moves of whole stretches, which removing a few stops cannot make.

Within a route they are 2-opt and the four pure 3-opt moves. One of those swaps two adjacent
stretches without reversing either, which suits precedence (Gambardella and Dorigo, 2000). Between
routes, there are the `swaps`. They are found as in Lin-Kernighan: each new leg has to gain.
"""

import math

from gentsp_tui.kernels.compiler.jit import helper, inline, widened
from gentsp_tui.kernels.random_numbers.splitmix import random_below
from gentsp_tui.kernels.routing.network import TIME_TOLERANCE, Network, leg_cost, leg_time
from gentsp_tui.kernels.routing.routes import (
    WORK,
    Objective,
    Routes,
    following,
    fresh_stamp,
    leg_from,
    set_route,
    write_route,
)
from gentsp_tui.kernels.routing.stretches import Sums, copy_stretch, sum_along
from gentsp_tui.kernels.routing.swaps import swap_strings, swap_tails
from gentsp_tui.model.arrays import Cities

_LEAST_STRETCH = 6
"""Where costs are symmetric, a move within so few stops is left to ruin and recreate."""


@helper
def exchange(
    net: Network, routes: Routes, goal: Objective, sums: Sums, stop: int, allowance: float
) -> bool:
    """Make the first move that gives the stop a new neighbour, and adds less than `allowance`.

    A route is cut between two nodes, and the earlier of them names the cut.
    """
    route, sides = widened(routes.route[stop]), 2 if net.legs.symmetric else 1
    first = widened(routes.before[stop]) if random_below(routes.rng, sides) else stop
    gain = allowance + leg_from(net, routes, route, first)
    routes.counts[WORK] += 12
    for other in net.onward[stop]:
        left = gain - leg_cost(net, stop, other)
        if left <= 0:
            break
        if routes.route[other] != route:
            apart = routes.route[other] >= 0 and not net.has_order
            if apart and swap_tails(net, routes, goal, sums, stop, other, allowance):
                return True
            by_cost = apart and not (goal.squarings or net.in_time or goal.max_span < math.inf)
            if by_cost and swap_strings(net, routes, goal, sums, stop, other, allowance):
                return True
            continue
        for side in range(sides):
            second = widened(other if side else routes.before[other])
            loose = widened(routes.after[other]) if side else second
            if second == first:
                continue
            if _move_within(net, routes, goal, sums, route, first, second, second, allowance):
                return True
            freed = left + leg_from(net, routes, route, second)
            for last in net.onward[loose]:
                if loose == net.end or freed <= leg_cost(net, loose, last):
                    break
                for turn in range(sides if routes.route[last] == route else 0):
                    third = widened(last if turn else routes.before[last])
                    distinct = (third != first) & (third != second)
                    if distinct and _move_within(
                        net, routes, goal, sums, route, first, second, third, allowance
                    ):
                        return True
    return False


@inline
def _reversal(sums: Sums, first: int, last: int) -> float:
    """Give the extra cost of driving a stretch backwards."""
    back = sums.backwards[last] - sums.backwards[first]
    return float(back - sums.forwards[last] + sums.forwards[first])


@helper
def _move_within(
    net: Network,
    routes: Routes,
    goal: Objective,
    sums: Sums,
    route: int,
    a: int,
    b: int,
    c: int,
    allowance: float,
) -> bool:
    """Cut a route after `a`, `b` and `c`, and join it the best way. If `b == c` this is 2-opt."""
    rank, two = routes.rank, b == c
    a, b = (b, a) if rank[a] > rank[b] else (a, b)
    c = b if two else c
    b, c = (c, b) if rank[b] > rank[c] else (b, c)
    a, b = (b, a) if rank[a] > rank[b] else (a, b)
    routes.counts[WORK] += 12
    if rank[c] - rank[a] < (_LEAST_STRETCH if net.legs.symmetric else 2):
        return False
    a1, b1, c1 = following(routes, route, a), widened(routes.after[b]), widened(routes.after[c])
    old, turned = leg_from(net, routes, route, a) + routes.leg[b], _reversal(sums, a1, b)
    if two:
        added = leg_cost(net, a, b) + leg_cost(net, a1, b1) + turned - old
        return added < allowance and _rejoin(net, routes, goal, sums, a, b, a1, 0, 0, c1, allowance)
    also = _reversal(sums, b1, c)
    least, way = allowance + old + routes.leg[c], (0, 0, 0, 0)
    for ends, extra in (
        ((b1, c, a1, b), 0.0),
        ((c, b1, a1, b), also),
        ((b1, c, b, a1), turned),
        ((b, a1, c, b1), turned + also),
    ):
        new = leg_cost(net, a, ends[0]) + leg_cost(net, ends[1], ends[2]) + extra
        new += leg_cost(net, ends[3], c1)
        least, way = (new, ends) if new < least else (least, way)
    p, q, r, s = way
    return p > 0 and _rejoin(net, routes, goal, sums, a, p, q, r, s, c1, allowance)


@helper
def _rejoin(
    net: Network,
    routes: Routes,
    goal: Objective,
    sums: Sums,
    head: int,
    p: int,
    q: int,
    r: int,
    s: int,
    tail: int,
    allowance: float,
) -> bool:
    """Between the route's `head` and its `tail`, go from p to q, and then from r to s."""
    route = widened(routes.route[p])
    first = int(routes.rank[head])
    last = copy_stretch(routes, sums.new, copy_stretch(routes, sums.new, first, p, q), r, s)
    if (net.has_hours or net.has_order) and not _allowed(
        net, routes, head, sums.new[first:last], tail
    ):
        return False
    size = write_route(net, routes, route, sums.old, 0)
    for place in range(size):
        if not first <= place < last:
            sums.new[place] = sums.old[place]
    energy = routes.slots.energy[route]
    set_route(net, routes, goal, route, sums.new[:size])
    kept = not routes.slots.broken[route] and routes.slots.energy[route] - energy < allowance
    if not kept:
        set_route(net, routes, goal, route, sums.old[:size])
    sum_along(net, routes, sums, route)
    return kept


@helper
def _allowed(net: Network, routes: Routes, head: int, stops: Cities, tail: int) -> bool:
    """Say whether this new middle of a route keeps the hours and the order."""
    node, leaving, stamp = head, routes.times.leaving[head], fresh_stamp(routes)
    later = net.order.later
    for stop in stops:
        routes.counts[WORK] += 3
        if net.has_hours:
            arrival = leaving + leg_time(net, node, stop, leg_cost(net, node, stop))
            if arrival > net.closes[stop] * TIME_TOLERANCE:
                return False
            leaving = max(arrival, net.opens[stop]) + net.service[stop]
        for other in later.nodes[later.starts[stop] : later.starts[stop + 1]]:
            if routes.stamps[other] == stamp:
                return False
        node, routes.stamps[stop] = widened(stop), stamp
    arrival = leaving + leg_time(net, node, tail, leg_cost(net, node, tail))
    return not net.has_hours or bool(arrival <= routes.times.latest[tail] * TIME_TOLERANCE)
