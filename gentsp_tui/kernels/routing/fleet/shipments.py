"""The cheapest two positions in one route for a shipment's pickup and its delivery."""

import math

from gentsp_tui.kernels.compiler.jit import helper, inline, widened
from gentsp_tui.kernels.routing.fleet.measuring import first_gap
from gentsp_tui.kernels.routing.fleet.past import (
    cost_of_straying,
)
from gentsp_tui.kernels.routing.fleet.positions import (
    balanced,
    fits_the_hours,
    is_in_time,
    node_of,
    propose,
    step_to,
)
from gentsp_tui.kernels.routing.insertion import Scan
from gentsp_tui.kernels.routing.network import Network
from gentsp_tui.kernels.routing.routes import WORK, Objective, Routes
from gentsp_tui.kernels.routing.vehicles import DETOUR


@inline
def _has_room(net: Network, routes: Routes, kind: int, gap: int, delivery: int) -> bool:
    cargo, fits = net.fleet.cargo, True
    for load in range(len(cargo.weight)):
        aboard = routes.scratch.gaps.aboard[gap, load] + cargo.shipped[delivery, load]
        fits &= aboard <= net.fleet.kinds.capacity[kind, load] or not cargo.shipped[delivery, load]
    return fits


@helper
def scan_for_a_pair(
    net: Network, routes: Routes, goal: Objective, scan: Scan, pickup: int, route: int
) -> None:
    fleet, kinds, gaps = net.fleet, net.fleet.kinds, routes.scratch.gaps
    kind, delivery = widened(routes.slots.kind[route]), widened(fleet.ties.delivery[pickup])
    table, into = fleet.tables[kinds.energy_table[kind]], fleet.tables[kinds.energy_into[kind]]
    rate = goal.tie_break if goal.squarings else 1.0
    rate *= kinds.rate[kind]
    # No pair of positions adds less than the cheapest detour to the delivery alone.
    gap, origin, least = first_gap(net, route), widened(kinds.start[kind]), math.inf
    while True:
        onward = widened(gaps.onward[gap])
        least = min(least, into[delivery, origin] + table[delivery, onward] - gaps.leg[gap])
        gap = origin = onward
        if onward > net.end:
            break
    routes.counts[WORK] += 2 * routes.slots.size[route] + 5
    gap, origin = first_gap(net, route), widened(kinds.start[kind])
    while rate * least < routes.scratch.price[0]:
        onward = widened(gaps.onward[gap])
        detour = into[pickup, origin] + table[pickup, onward] - gaps.leg[gap]
        if rate * detour < routes.scratch.price[0] and _has_room(net, routes, kind, gap, delivery):
            routes.counts[WORK] += 4
            if not fleet.is_timed or step_to(
                net, routes, kind, gaps.leaving[gap], origin, pickup, 2
            ):
                _scan_onwards(net, routes, goal, scan, pickup, route, gap, origin, least)
        if onward > net.end or (
            fleet.is_timed and routes.times.leaving[onward] > net.closes[pickup]
        ):
            return
        gap = origin = onward


@inline
def _scan_onwards(
    net: Network,
    routes: Routes,
    goal: Objective,
    scan: Scan,
    pickup: int,
    route: int,
    first: int,
    origin: int,
    least: float,
) -> None:
    """With the pickup in the gap `first` and its times in row 2, try each gap for the delivery."""
    fleet, kinds, gaps, best = net.fleet, net.fleet.kinds, routes.scratch.gaps, routes.scratch.price
    kind, delivery = widened(routes.slots.kind[route]), widened(fleet.ties.delivery[pickup])
    table, into = fleet.tables[kinds.energy_table[kind]], fleet.tables[kinds.energy_into[kind]]
    stays = kinds.service[kind, pickup] + kinds.service[kind, delivery]
    node, onward, row = pickup, widened(gaps.onward[first]), 2
    opening = table[origin, pickup] + table[pickup, onward] - gaps.leg[first]
    direct, is_untimed = table[pickup, onward], not fleet.is_timed
    rate = kinds.rate[kind] * (goal.tie_break if goal.squarings else 1.0)
    while True:
        routes.counts[WORK] += 4
        detour = opening + into[delivery, node] + table[delivery, onward] - direct
        price = kinds.rate[kind] * detour + kinds.service_rate[kind] * stays
        if net.balances:
            price = balanced(net, routes, goal, route, price, stays)
        price += cost_of_straying(net, kind, pickup) + cost_of_straying(net, kind, delivery)
        if price < best[0] and detour <= routes.scratch.by_route[route, DETOUR]:
            times, before = routes.scratch.rows[row], node_of(net, first)
            b, later = (delivery, -1) if node == pickup else (0, node)
            if is_untimed or fits_the_hours(net, routes, kind, times, node, delivery, onward):
                c = delivery - b
                propose(net, routes, goal, scan, price, route, kind, before, pickup, b, later, c)
        if onward > net.end or rate * (opening + least) >= best[0]:
            return
        if fleet.is_timed:
            step_to(net, routes, kind, routes.scratch.rows[row], node, onward, 5 - row)
            row = 5 - row
            if (
                not is_in_time(net, routes, kind, onward, row)
                or routes.times.leaving[onward] > net.closes[delivery]
            ):
                return
        if not _has_room(net, routes, kind, onward, delivery):
            return
        node, onward, direct = onward, widened(gaps.onward[onward]), gaps.leg[onward]
