"""Changing which vehicle a route has, and dropping the reloads that it does not need."""

import math

from gentsp_tui.kernels.compiler.jit import helper, inline, instead_of, widened
from gentsp_tui.kernels.random_numbers.splitmix import random_below, random_share
from gentsp_tui.kernels.routing.fleet.measuring import energy_if, first_gap, write_sequence
from gentsp_tui.kernels.routing.fleet.past import (
    has_begun,
)
from gentsp_tui.kernels.routing.fleet.positions import FORCED
from gentsp_tui.kernels.routing.network import FleetNetwork, Network
from gentsp_tui.kernels.routing.recreate import settle
from gentsp_tui.kernels.routing.routes import (
    ENTRIES,
    SLOTS_USED,
    TOUCHED,
    Objective,
    Routes,
    refresh,
    remove,
    touch,
    undo,
)
from gentsp_tui.kernels.routing.ruin import change_a_vehicle, offer
from gentsp_tui.kernels.routing.vehicles import LEGS, PEAK

_OPENING, _CLOSING, _CHANGING = 0.04, 0.05, 0.2
"""A draw below one of these opens a route, empties one, or changes the vehicle of one."""
_LONGEST_CLOSED = 20


@instead_of(change_a_vehicle, FleetNetwork)
def change_a_vehicle_at_random(net: Network, routes: Routes, goal: Objective) -> None:
    """No single stop pays for a vehicle, so greedy insertion would seldom change the fleet."""
    draw, kind = random_share(routes.rng), random_below(routes.rng, len(routes.spare))
    routes.scratch.choice[FORCED] = kind + 1 if draw < _OPENING else 0
    if not (_OPENING <= draw < _CHANGING and routes.counts[TOUCHED]):
        return
    route = widened(routes.touched[random_below(routes.rng, routes.counts[TOUCHED])])
    if has_begun(net, routes.slots.kind[route]) or has_begun(net, kind):
        return
    if draw < _CLOSING:
        while 0 < routes.slots.size[route] <= _LONGEST_CLOSED:
            _take_out(net, routes, routes.slots.first[route])
        return
    own, other = widened(routes.slots.kind[route]), _route_with(routes, kind)
    if not routes.slots.size[route] or kind == own or (other < 0 and routes.spare[kind] <= 0):
        return
    if other >= 0 and (routes.spare[kind] <= 0 or random_below(routes.rng, 2)):
        _fit_to(net, routes, goal, other, own)
    _fit_to(net, routes, goal, route, kind)


@inline
def _route_with(routes: Routes, kind: int) -> int:
    """Draw one of the routes that have this kind of vehicle, or give -1."""
    count = routes.counts[SLOTS_USED]
    first = random_below(routes.rng, count)
    for step in range(count):
        route = (first + step) % count
        if routes.slots.size[route] and routes.slots.kind[route] == kind:
            return widened(route)
    return -1


@inline
def _take_out(net: Network, routes: Routes, node: int) -> None:
    remove(net, routes, node)
    if node <= net.stops:
        offer(routes, node)


@helper
def _fit_to(net: Network, routes: Routes, goal: Objective, route: int, kind: int) -> None:
    """Give a route another vehicle, and take out stops until that one can run it."""
    slots, node = routes.slots, widened(routes.slots.first[route])
    touch(routes, route)
    slots.kind[route] = kind
    while node != net.end:
        here, node = node, widened(routes.after[node])
        if not net.fleet.kinds.allowed[kind, here]:
            _take_out(net, routes, here)
    refresh(net, routes, goal, route, 0)
    from_the_start = random_below(routes.rng, 2)
    while slots.size[route] and (slots.broken[route] or slots.excess[route] > 0):
        for _ in range(1 + slots.size[route] // 16):
            _take_out(net, routes, slots.first[route] if from_the_start else slots.last[route])
        refresh(net, routes, goal, route, 0)


@instead_of(settle, FleetNetwork)
def settle_the_vehicles(net: Network, routes: Routes, goal: Objective) -> None:
    for route in routes.touched[: routes.counts[TOUCHED]]:
        if len(net.fleet.reloads) > 1:
            _drop_idle_reloads(net, routes, goal, route)
        if routes.slots.size[route] and len(routes.spare) > 1:
            _take_the_cheapest_vehicle(net, routes, goal, route)


@inline
def _drop_idle_reloads(net: Network, routes: Routes, goal: Objective, route: int) -> None:
    slots, node = routes.slots, widened(routes.slots.first[route])
    while node != net.end:
        reload, node = node, widened(routes.after[node])
        if reload > net.stops and _may_be_idle(net, routes, route, reload):
            entries, energy = routes.counts[ENTRIES], slots.energy[route]
            remove(net, routes, reload)
            size = write_sequence(net, routes, route, -1, 0, 0, -1, 0)
            if (
                slots.broken[route]
                or energy_if(net, routes, goal, slots.kind[route], size) <= energy
            ):
                refresh(net, routes, goal, route, 0)
            else:
                undo(net, routes, entries)


@inline
def _may_be_idle(net: Network, routes: Routes, route: int, reload: int) -> bool:
    """Tell whether the loads at the starts of the two trips would fit the vehicle together."""
    gaps, before, fits = routes.scratch.gaps, routes.before[reload], True
    head = gaps.head[before if before else first_gap(net, route)]
    for load in range(0 if net.fleet.has_shipments else len(net.fleet.cargo.weight)):
        aboard = gaps.aboard[head, load] + gaps.aboard[reload, load]
        fits &= aboard <= net.fleet.kinds.capacity[routes.slots.kind[route], load]
    return bool(fits or not before or before > net.stops or routes.after[reload] > net.stops)


@inline
def _take_the_cheapest_vehicle(net: Network, routes: Routes, goal: Objective, route: int) -> None:
    kinds, slots, gaps = net.fleet.kinds, routes.slots, routes.scratch.gaps
    own = widened(routes.slots.kind[route])
    first, last, figures = slots.first[route], slots.last[route], routes.scratch.by_route[route]
    inner = figures[LEGS] - gaps.leg[first_gap(net, route)] - gaps.leg[last]
    best, least = own, math.inf if slots.broken[route] else slots.energy[route] * (1 - 1e-12)
    for kind in range(len(routes.spare)):
        if kind == own or routes.spare[kind] <= 0:
            continue
        table = net.fleet.tables[kinds.energy_table[kind]]
        legs = inner + table[kinds.start[kind], first] + table[last, kinds.end[kind]]
        is_dearer = kinds.fixed_cost[kind] + kinds.rate[kind] * legs >= least
        if is_dearer and kinds.energy_table[kind] == kinds.energy_table[own] and not goal.squarings:
            continue
        is_smaller = (
            len(net.fleet.cargo.weight) and kinds.capacity[kind, 0] < kinds.capacity[own, 0]
        )
        if is_smaller and figures[PEAK] > kinds.capacity[kind, 0]:
            continue
        energy = energy_if(
            net, routes, goal, kind, write_sequence(net, routes, route, -1, 0, 0, -1, 0)
        )
        best, least = (kind, energy) if energy < least else (best, least)
    if best != own:
        slots.kind[route] = best
        refresh(net, routes, goal, route, 0)
