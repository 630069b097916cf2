"""A stop's cheapest position: in any route, with a larger vehicle or a reload, or in a new one."""

import math

from gentsp_tui.kernels.compiler.jit import helper, inline, instead_of, widened
from gentsp_tui.kernels.routing.fleet.measuring import first_gap
from gentsp_tui.kernels.routing.fleet.past import (
    cost_of_straying,
)
from gentsp_tui.kernels.routing.fleet.positions import (
    BEFORE,
    CAREFUL,
    ROUTE,
    balanced,
    fits_the_hours,
    node_of,
    propose,
    step_to,
    toll_in,
)
from gentsp_tui.kernels.routing.fleet.shipments import scan_for_a_pair
from gentsp_tui.kernels.routing.fleet.timetable import time_between
from gentsp_tui.kernels.routing.insertion import Position, Scan, bounds_of, cheapest_position
from gentsp_tui.kernels.routing.network import FleetNetwork, Network
from gentsp_tui.kernels.routing.routes import SLOTS_USED, WORK, Objective, Routes, toll_of
from gentsp_tui.kernels.routing.vehicles import DETOUR, LEGS, PEAK, STOPS

_ROUTES_SCANNED_WHOLE = 8
"""With more routes, those that have none of a stop's neighbours are tried only at their ends."""


@instead_of(cheapest_position, FleetNetwork)
def cheapest_for_any_vehicle(
    net: Network, routes: Routes, goal: Objective, scan: Scan, stop: int, limit: float
) -> Position:
    choice, price = routes.scratch.choice, routes.scratch.price
    choice[ROUTE], choice[CAREFUL], price[0] = -1, 0, limit
    scan_all(net, routes, goal, scan, stop)
    return price[0], choice[ROUTE], choice[BEFORE]


@helper
def scan_all(net: Network, routes: Routes, goal: Objective, scan: Scan, stop: int) -> None:
    """Propose each position of a stop. A shipment goes by its pickup."""
    slots, scratch, group = routes.slots, routes.scratch, net.order.group[stop]
    if group >= 0 and routes.group_served[group]:
        route, (before, last) = widened(routes.group_route[group]), bounds_of(net, routes, stop)
        if routes.rank[before] < routes.rank[last] and _may_take(net, routes, stop, route):
            _scan_route(net, routes, goal, scan, stop, route, before, last)
            _scan_with_reloads(net, routes, goal, scan, stop, route)
        return
    count = routes.counts[SLOTS_USED]
    is_wide = count > _ROUTES_SCANNED_WHOLE and not net.fleet.ties.delivery[stop]
    scratch.scanned[net.end] += 1
    mark, left = scratch.scanned[net.end], scan.neighbours
    routes.counts[WORK] += 15 + count
    for other in net.near[stop]:  # The likeliest routes come first, and then rule the others out.
        route = widened(routes.route[other])
        if route >= 0 and scratch.scanned[route] != mark:
            scratch.scanned[route] = mark
            if _may_take(net, routes, stop, route):
                _scan_route(net, routes, goal, scan, stop, route, 0, net.end)
        left -= route >= 0
        if not left:
            break
    scan_new_routes(net, routes, goal, scan, stop, 0, len(routes.spare))
    for route in range(count):
        if (
            slots.size[route]
            and scratch.scanned[route] != mark
            and _may_take(net, routes, stop, route)
        ):
            is_needed = not is_wide or scratch.choice[ROUTE] < 0
            if is_needed or _is_near_its_ends(net, routes, goal, stop, route):
                _scan_route(net, routes, goal, scan, stop, route, 0, net.end)
    for route in range(count if len(net.fleet.reloads) > 1 else 0):
        if slots.size[route] and _may_take(net, routes, stop, route):
            _scan_with_reloads(net, routes, goal, scan, stop, route)


@inline
def _may_take(net: Network, routes: Routes, stop: int, route: int) -> bool:
    kinds, kind, delivery = net.fleet.kinds, routes.slots.kind[route], net.fleet.ties.delivery[stop]
    has_time = routes.scratch.by_route[route, STOPS] + int(delivery > 0) < kinds.max_stops[kind]
    return bool(
        has_time and kinds.allowed[kind, stop] and (not delivery or kinds.allowed[kind, delivery])
    )


@inline
def _is_near_its_ends(net: Network, routes: Routes, goal: Objective, stop: int, route: int) -> bool:
    """The legs from the start and to the end may pass a stop that is near no other of the route."""
    kinds, gaps, kind = net.fleet.kinds, routes.scratch.gaps, widened(routes.slots.kind[route])
    out = net.fleet.tables[kinds.energy_table[kind], stop]
    into = net.fleet.tables[kinds.energy_into[kind], stop]
    head, last = first_gap(net, route), widened(routes.slots.last[route])
    ahead = into[kinds.start[kind]] + out[gaps.onward[head]] - gaps.leg[head]
    behind = into[last] + out[kinds.end[kind]] - gaps.leg[last]
    routes.counts[WORK] += 2
    return bool(goal.squarings or kinds.rate[kind] * min(ahead, behind) < routes.scratch.price[0])


@helper
def _scan_route(
    net: Network,
    routes: Routes,
    goal: Objective,
    scan: Scan,
    stop: int,
    route: int,
    before: int,
    last: int,
) -> None:
    """Propose each position between the nodes `before` and `last`."""
    if net.fleet.ties.delivery[stop]:
        scan_for_a_pair(net, routes, goal, scan, stop, route)
        return
    fleet, kinds, gaps, best = net.fleet, net.fleet.kinds, routes.scratch.gaps, routes.scratch.price
    kind, base, toll = _vehicle_for(net, routes, goal, stop, route)
    base += kinds.service_rate[kind] * kinds.service[kind, stop]
    rate, steps = kinds.rate[kind] * (goal.tie_break if goal.squarings else 1.0), 6
    straying = cost_of_straying(net, kind, stop)
    if base + toll + straying >= best[0] and not routes.slots.broken[route]:
        return
    out = fleet.tables[kinds.energy_table[kind], stop]
    into = fleet.tables[kinds.energy_into[kind], stop]
    gap = before if before else first_gap(net, route)
    origin, floor = before if before else widened(kinds.start[kind]), base + toll + straying
    while True:
        onward = widened(gaps.onward[gap])
        detour = into[origin] + out[onward] - gaps.leg[gap]
        if floor + rate * detour < best[0] and detour <= routes.scratch.by_route[route, DETOUR]:
            price, steps = base + kinds.rate[kind] * detour, steps + 5
            if net.balances:
                time = _time_added(net, routes, kind, gap, origin, stop) if net.in_time else 0.0
                price = balanced(net, routes, goal, route, price, time)
            price += straying
            price += toll if fleet.has_families else toll_in(net, routes, goal, kind, gap, stop)
            if price < best[0] and _is_open(net, routes, kind, gap, origin, stop):
                propose(
                    net, routes, goal, scan, price, route, kind, node_of(net, gap), stop, 0, -1, 0
                )
        if min(onward, net.end) == last or (
            fleet.is_timed and routes.times.leaving[onward] > net.closes[stop]
        ):
            routes.counts[WORK] += steps
            return
        gap, origin, steps = onward, onward, steps + 1


@inline
def _time_added(net: Network, routes: Routes, kind: int, gap: int, origin: int, stop: int) -> float:
    gaps = routes.scratch.gaps
    time = time_between(net, kind, origin, stop) + time_between(net, kind, stop, gaps.onward[gap])
    return float(time + net.fleet.kinds.service[kind, stop] - gaps.time[gap])


@inline
def _is_open(net: Network, routes: Routes, kind: int, gap: int, origin: int, stop: int) -> bool:
    fleet, gaps = net.fleet, routes.scratch.gaps
    table, onward = fleet.tables[fleet.kinds.energy_table[kind]], widened(gaps.onward[gap])
    if gaps.locked[gap] or 2 * (table[origin, stop] + table[stop, onward]) > net.legs.no_road:
        return False
    if not fleet.is_timed:
        return True
    last = fleet.kinds.break_count[kind]
    if not last and fleet.cargo.release[stop] > gaps.latest[gaps.head[gap], 0]:
        return False
    return fits_the_hours(net, routes, kind, gaps.leaving[gap], origin, stop, onward)


@inline
def _vehicle_for(
    net: Network, routes: Routes, goal: Objective, stop: int, route: int
) -> tuple[int, float, float]:
    """Choose the cheapest vehicle of its family for the route with the stop. Return it with what
    the change of vehicle adds, and the least toll for the stop's load.
    """
    fleet, kinds, own = net.fleet, net.fleet.kinds, widened(routes.slots.kind[route])
    if not fleet.has_families:
        if len(fleet.reloads) > 1:
            return own, 0.0, 0.0
        gaps = routes.scratch.gaps
        head = first_gap(net, route)
        last = routes.slots.last[route]
        excess = 0.0
        for load in range(len(fleet.cargo.weight)):
            peak = gaps.aboard[head, load] + fleet.cargo.delivered[stop, load]
            peak = max(peak, gaps.aboard[last, load] + fleet.cargo.collected[stop, load])
            over = peak - max(kinds.capacity[own, load], gaps.peak_after[head, load])
            excess += fleet.cargo.weight[load] * max(over, 0.0)
        return own, 0.0, toll_of(goal, excess)
    figures, weight = routes.scratch.by_route[route], fleet.cargo.weight[0]
    peak = figures[PEAK] + fleet.cargo.delivered[stop, 0]
    paid = toll_of(goal, routes.slots.excess[route])
    best, base, toll = own, 0.0, toll_of(goal, weight * (peak - kinds.capacity[own, 0])) - paid
    for kind in range(len(routes.spare) if toll > 0 else 0):
        if routes.spare[kind] > 0 and kinds.family[kind] == kinds.family[own]:
            more = kinds.fixed_cost[kind] - kinds.fixed_cost[own]
            more += (kinds.rate[kind] - kinds.rate[own]) * figures[LEGS]
            its_toll = toll_of(goal, weight * (peak - kinds.capacity[kind, 0])) - paid
            if more + its_toll < base + toll:
                best, base, toll = kind, more, its_toll
    return best, base, toll


@helper
def scan_new_routes(
    net: Network, routes: Routes, goal: Objective, scan: Scan, stop: int, first: int, last: int
) -> None:
    """Propose a new route for the stop, with each of these kinds that has a spare vehicle."""
    kinds, delivery, route = net.fleet.kinds, widened(net.fleet.ties.delivery[stop]), -1
    for kind in range(first, last):
        if routes.spare[kind] <= 0 or not kinds.allowed[kind, stop]:
            continue
        table, final = net.fleet.tables[kinds.energy_table[kind]], delivery if delivery else stop
        legs = table[kinds.start[kind], stop] + table[final, kinds.end[kind]]
        least = kinds.fixed_cost[kind] + kinds.rate[kind] * (
            legs + table[stop, final] * (final != stop)
        )
        routes.counts[WORK] += 2
        if goal.squarings or least < routes.scratch.price[0]:
            while route < 0 or (route < scan.slots and routes.slots.size[route]):
                route += 1
            if route == scan.slots:
                return
            propose(net, routes, goal, scan, -math.inf, route, kind, 0, stop, delivery, -1, 0)


@helper
def _scan_with_reloads(
    net: Network, routes: Routes, goal: Objective, scan: Scan, stop: int, route: int
) -> None:
    """Propose each position with a new reload just before the stop, or just after it."""
    fleet = net.fleet
    kinds = net.fleet.kinds
    gaps = routes.scratch.gaps
    kind = widened(routes.slots.kind[route])
    has_enough = (
        routes.slots.size[route] - routes.scratch.by_route[route, STOPS] >= kinds.max_reloads[kind]
    )
    table = fleet.tables[kinds.energy_table[kind]]
    rate = kinds.rate[kind] * (goal.tie_break if goal.squarings else 1.0)
    paid = toll_of(goal, routes.slots.excess[route])
    for depot in range(0 if has_enough or fleet.ties.delivery[stop] else len(fleet.reloads) - 1):
        reload = widened(fleet.reloads[depot])
        while reload < fleet.reloads[depot + 1] and routes.route[reload] >= 0:
            reload += 1
        if reload == fleet.reloads[depot + 1] or not kinds.allowed[kind, reload]:
            continue
        gap, origin = first_gap(net, route), widened(kinds.start[kind])
        routes.counts[WORK] += 3 * routes.slots.size[route]
        while True:
            onward = widened(gaps.onward[gap])
            for turn in range(2):
                a, b = (stop, reload) if turn else (reload, stop)
                detour = table[origin, a] + table[a, b] + table[b, onward] - gaps.leg[gap]
                if rate * detour - paid < routes.scratch.price[0] and _has_time(
                    net, routes, kind, gap, origin, a, b
                ):
                    before, unknown = node_of(net, gap), -math.inf
                    propose(net, routes, goal, scan, unknown, route, kind, before, a, b, -1, 0)
            if onward > net.end or (
                fleet.is_timed and routes.times.leaving[onward] > net.closes[stop]
            ):
                break
            gap = origin = onward


@inline
def _has_time(
    net: Network, routes: Routes, kind: int, gap: int, origin: int, a: int, b: int
) -> bool:
    gaps = routes.scratch.gaps
    if not net.fleet.is_timed:
        return True
    if not step_to(net, routes, kind, gaps.leaving[gap], origin, a, 2):
        return False
    return fits_the_hours(
        net, routes, kind, routes.scratch.rows[2], a, b, widened(gaps.onward[gap])
    )
