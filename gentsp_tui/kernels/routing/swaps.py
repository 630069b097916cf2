"""Swapping stretches between two routes: their tails, or a string of each.

The second is the cross exchange of Taillard and others (1997). Where vans are nearly full, it finds
the few trades that fit both, which removing stops at random seldom does.
"""

import math
from typing import TypeAlias

from gentsp_tui.kernels.compiler.jit import helper, inline, widened
from gentsp_tui.kernels.routing.network import TIME_TOLERANCE, Network, leg_cost, leg_time
from gentsp_tui.kernels.routing.routes import (
    WORK,
    Objective,
    Routes,
    energy_of,
    leg_from,
    set_route,
    toll_of,
    write_route,
)
from gentsp_tui.kernels.routing.stretches import Sums, copy_stretch, sum_along

_LONGEST_STRING, _MOST_TRADES = 24, 6
"""For each string of one route, so many strings of the other are tried, from the shortest that
makes room for it."""

Trade: TypeAlias = tuple[float, int, int, bool]
"""A trade is the cost that it adds, the far ends of its two strings, and whether the first of them
is turned round."""


@helper
def swap_tails(
    net: Network, routes: Routes, goal: Objective, sums: Sums, u: int, v: int, allowance: float
) -> bool:
    """Join u to v in another route, and go on to that route's end, or else back to its start."""
    slots, end = routes.slots, net.end
    one, two = widened(routes.route[u]), widened(routes.route[v])
    x, y = widened(routes.after[u]), widened(routes.after[v])
    w, first, last = widened(routes.before[v]), widened(slots.first[two]), widened(slots.last[one])
    head, routes.counts[WORK] = sums.forwards[u] + leg_cost(net, u, v), routes.counts[WORK] + 15
    energy = slots.energy[one] + slots.energy[two]
    by_legs = energy_of(goal, slots.cost[one], slots.cost[one])
    by_legs += energy_of(goal, slots.cost[two], slots.cost[two])
    by_legs += toll_of(goal, slots.excess[one] + slots.excess[two])
    for backwards in range(2 if net.legs.symmetric and not net.has_hours else 1):
        if backwards:
            load = sums.load[u] + sums.load[v]
            mine = head + sums.backwards[v] + leg_cost(net, first, end)
            theirs = slots.cost[two] - sums.forwards[v] - routes.leg[v]
            theirs += leg_cost(net, 0 if x == end else x, y)
            if x != end:
                theirs += leg_cost(net, 0, last) + sums.backwards[last] - sums.backwards[x]
        else:
            load = sums.load[u] + slots.load[two] - sums.load[w]
            mine = head + slots.cost[two] - sums.forwards[v]
            theirs = sums.forwards[w] + leg_cost(net, w, x)
            theirs += slots.cost[one] - sums.forwards[u] - routes.leg[u]
        added = mine + theirs - slots.cost[one] - slots.cost[two]
        if not net.in_time:
            added = energy_of(goal, mine, mine) + energy_of(goal, theirs, theirs) - by_legs
            added += allowance * (max(mine, theirs) > goal.max_span) * 1e9
        excess = max(slots.load[one] + slots.load[two] - load - slots.capacity[two], 0.0)
        if added + toll_of(goal, excess + max(load - slots.capacity[one], 0.0)) >= allowance:
            continue
        arrival = routes.times.leaving[u] + leg_time(net, u, v, leg_cost(net, u, v))
        if net.has_hours and arrival > routes.times.latest[v] * TIME_TOLERANCE:
            continue
        cut = copy_stretch(routes, sums.new, 0, slots.first[one], u)
        cut = copy_stretch(
            routes, sums.new, cut, v, first if backwards else widened(slots.last[two])
        )
        rest = 0 if x == end else x
        if backwards:
            size = copy_stretch(routes, sums.new, cut, last, rest)
            size = copy_stretch(routes, sums.new, size, 0 if y == end else y, slots.last[two])
        else:
            size = copy_stretch(
                routes, sums.new, copy_stretch(routes, sums.new, cut, first, w), rest, last
            )
        if _replace_both(net, routes, goal, sums, one, two, cut, energy + allowance):
            return True
    return False


@helper
def swap_strings(
    net: Network, routes: Routes, goal: Objective, sums: Sums, u: int, v: int, allowance: float
) -> bool:
    """Trade a string that follows u, which may be empty, for one that ends or begins at v."""
    one, two = widened(routes.route[u]), widened(routes.route[v])
    may_turn = net.legs.symmetric and not net.has_hours
    best = _best_trade(net, routes, sums, u, v, False, (allowance, 0, 0, False))
    if may_turn:
        best = _best_trade(net, routes, sums, u, v, True, best)
    _, p, q, turned = best
    if not p:
        return False
    slots, new, end = routes.slots, sums.new, net.end
    first, last = (v, q) if routes.rank[v] < routes.rank[q] else (q, v)
    x, y, z = 0 if p == u else widened(routes.after[u]), routes.after[last], routes.after[p]
    cut = copy_stretch(routes, new, copy_stretch(routes, new, 0, slots.first[one], u), v, q)
    cut = copy_stretch(routes, new, cut, 0 if z == end else z, slots.last[one])
    size = copy_stretch(routes, new, cut, slots.first[two], routes.before[first])
    size = copy_stretch(routes, new, size, p if turned else x, x if turned else p)
    copy_stretch(routes, new, size, 0 if y == end else y, slots.last[two])
    energy = slots.energy[one] + slots.energy[two]
    return _replace_both(net, routes, goal, sums, one, two, cut, energy + allowance)


@helper
def _best_trade(
    net: Network, routes: Routes, sums: Sums, u: int, v: int, backwards: bool, best: Trade
) -> Trade:
    """Try the strings from v to some q, against those from after u to some p."""
    slots, times, end = routes.slots, routes.times, net.end
    one, two = widened(routes.route[u]), widened(routes.route[v])
    x, may_turn = widened(routes.after[u]), net.legs.symmetric and not net.has_hours
    room, their_room = slots.capacity[one] - slots.load[one], slots.capacity[two] - slots.load[two]
    q, node, shortest, leaving, steps = v, u, u, times.leaving[u], 4
    joined = leg_cost(net, u, v) - routes.leg[u]
    for _ in range(_LONGEST_STRING):
        if net.has_hours:
            leaving = _leaving(net, leaving, node, q)
        first, last = (q, v) if backwards else (v, q)
        w, y = widened(routes.before[first]), widened(routes.after[last])
        taken = sums.load[last] - sums.load[w]
        while shortest != end and taken - sums.load[shortest] + sums.load[u] > room:
            shortest, steps = widened(routes.after[shortest]), steps + 1
        if shortest == end or leaving == math.inf:
            break
        p, opened = shortest, joined - leg_from(net, routes, two, w) - routes.leg[last]
        for _ in range(_MOST_TRADES):
            if p == end or sums.load[p] - sums.load[u] - taken > their_room:
                break
            z, turned, steps = widened(routes.after[p]), False, steps + 3
            added = opened + leg_cost(net, q, z)
            if p == u:
                added += leg_cost(net, w, y)
            else:
                straight = leg_cost(net, w, x) + leg_cost(net, p, y)
                other = leg_cost(net, w, p) + leg_cost(net, x, y) if may_turn else math.inf
                added, turned = added + min(straight, other) - routes.leg[p], other < straight
            if added < best[0] and (
                not net.has_hours
                or (_is_in_time(net, routes, leaving, q, z) and _fits(net, routes, w, u, p, y))
            ):
                best = added, p, q, turned
            p = z
        node, q, steps = q, w if backwards else y, steps + 2
        if q == 0 or q == end:
            break
    routes.counts[WORK] += steps
    return best


@inline
def _leaving(net: Network, time: float, a: int, b: int) -> float:
    """Give the time of leaving b, if a is left at this time; or infinity, if b has closed."""
    arrival = time + leg_time(net, a, b, leg_cost(net, a, b))
    if arrival > net.closes[b] * TIME_TOLERANCE:
        return math.inf
    return float(max(arrival, net.opens[b]) + net.service[b])


@helper
def _is_in_time(net: Network, routes: Routes, time: float, a: int, b: int) -> bool:
    """Tell whether the rest of b's route is on time, if a is left for it at this time."""
    arrival = time + leg_time(net, a, b, leg_cost(net, a, b))
    return bool(arrival < math.inf and arrival <= routes.times.latest[b] * TIME_TOLERANCE)


@helper
def _fits(net: Network, routes: Routes, w: int, u: int, p: int, y: int) -> bool:
    """Tell whether the stops from after u to p have time between w and y."""
    node, time = w, routes.times.leaving[w]
    while u != p and time < math.inf:
        u = widened(routes.after[u])
        node, time = u, _leaving(net, time, node, u)
        routes.counts[WORK] += 2
    return _is_in_time(net, routes, time, node, y)


@helper
def _replace_both(
    net: Network,
    routes: Routes,
    goal: Objective,
    sums: Sums,
    one: int,
    two: int,
    cut: int,
    most_energy: float,
) -> bool:
    """Replace two routes by the halves of `sums.new`, unless that breaks a limit or costs more."""
    slots, old_cut = routes.slots, write_route(net, routes, one, sums.old, 0)
    size = write_route(net, routes, two, sums.old, old_cut)
    set_route(net, routes, goal, one, sums.new[:cut])
    set_route(net, routes, goal, two, sums.new[cut:size])
    broken = slots.broken[one] or slots.broken[two]
    kept = not broken and slots.energy[one] + slots.energy[two] < most_energy
    if not kept:
        set_route(net, routes, goal, one, sums.old[:old_cut])
        set_route(net, routes, goal, two, sums.old[old_cut:size])
    sum_along(net, routes, sums, one)
    sum_along(net, routes, sums, two)
    return bool(kept)
