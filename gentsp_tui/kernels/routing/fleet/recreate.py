"""Putting a stop back: the cheapest of its group of choices, with all that is tied to it."""

import math

from gentsp_tui.kernels.compiler.jit import helper, inline, instead_of, widened
from gentsp_tui.kernels.random_numbers.splitmix import random_below
from gentsp_tui.kernels.routing.fleet.insertion import scan_all, scan_new_routes
from gentsp_tui.kernels.routing.fleet.positions import (
    BEFORE,
    CAREFUL,
    FIRST,
    FORCED,
    KIND,
    LATER,
    ROUTE,
    SECOND,
    THIRD,
)
from gentsp_tui.kernels.routing.insertion import Scan
from gentsp_tui.kernels.routing.network import FleetNetwork, Network
from gentsp_tui.kernels.routing.recreate import put_back
from gentsp_tui.kernels.routing.routes import (
    ENTRIES,
    POOL,
    Objective,
    Routes,
    record,
    refresh,
    remove,
    touch,
    undo,
)
from gentsp_tui.model.arrays import Cities


@instead_of(put_back, FleetNetwork)
def put_back_with_its_ties(
    net: Network,
    routes: Routes,
    goal: Objective,
    scan: Scan,
    stop: int,
    limit: float,
    allowance: float,
    turn: int,
) -> float:
    if routes.served[net.leader[stop]] or routes.scratch.tried[net.leader[stop]] == turn:
        return 0.0
    stop = _any_choice(net, routes, stop)
    group, members = net.order.group[stop], net.order.members
    if group < 0:
        routes.scratch.tried[net.leader[stop]] = turn
        return _insert(net, routes, goal, scan, stop, limit, allowance)
    own, added = members.nodes[members.starts[group] : members.starts[group + 1]], 0.0
    for other in own:
        routes.scratch.tried[net.leader[other]] = turn
    # A starting plan may have a pickup without its delivery, which then goes back alone.
    if net.fleet.ties.delivery[own[0]] and routes.route[own[0]] == POOL:
        return _insert(net, routes, goal, scan, own[0], limit, allowance)
    backwards = random_below(routes.rng, 2)
    for place in range(len(own)):
        other = widened(own[len(own) - 1 - place if backwards else place])
        if routes.route[other] == POOL and not routes.served[net.leader[other]]:
            added += _insert(net, routes, goal, scan, other, limit, math.inf)
    return added + _drop_the_incomplete(net, routes, goal, group, own)


@inline
def _any_choice(net: Network, routes: Routes, stop: int) -> int:
    """Stops that are tied to others cannot be priced alone, so one of the choices is drawn."""
    ring, other, count, tied = net.fleet.ties.next_choice, stop, 0, False
    while not count or other != stop:
        other, count = widened(ring[other]), count + 1
        tied |= net.order.group[other] >= 0
    for _ in range(random_below(routes.rng, count) if tied and count > 1 else 0):
        stop = widened(ring[stop])
    return stop


@helper
def _drop_the_incomplete(
    net: Network, routes: Routes, goal: Objective, group: int, own: Cities
) -> float:
    """Take out what cannot stay without a stop that found no place. Return the energy added."""
    if routes.group_served[group] == 0 or routes.group_served[group] == len(own):
        return 0.0
    route = widened(routes.group_route[group])
    energy = routes.slots.energy[route]
    for stop in own:
        source = net.fleet.cargo.source[stop]
        if routes.route[stop] >= 0 and (
            net.order.whole[group] or (source and routes.route[source] < 0)
        ):
            remove(net, routes, stop)
    refresh(net, routes, goal, route, 0)
    return float(routes.slots.energy[route] - energy)


@helper
def _insert(
    net: Network,
    routes: Routes,
    goal: Objective,
    scan: Scan,
    stop: int,
    limit: float,
    allowance: float,
) -> float:
    """Insert a stop at its best position. Should that break a rule, scan again with more care."""
    choice, price, slots = routes.scratch.choice, routes.scratch.price, routes.slots
    is_tied = net.order.group[stop] >= 0 and not net.fleet.ties.delivery[stop]
    for careful in range(int(is_tied or net.in_time), 2):
        choice[ROUTE], choice[CAREFUL], price[0] = -1, careful, limit
        forced, choice[FORCED] = choice[FORCED] - 1, 0
        if forced >= 0 and not is_tied:
            scan_new_routes(net, routes, goal, scan, stop, forced, forced + 1)
        if choice[ROUTE] < 0:
            _scan_the_choices(net, routes, goal, scan, stop)
        route, entries = choice[ROUTE], routes.counts[ENTRIES]
        if route < 0 or price[0] > allowance:
            return float(price[0]) if route >= 0 else 0.0
        energy, kind, was_broken = slots.energy[route], slots.kind[route], slots.broken[route]
        _take_the_position(net, routes, goal)
        if was_broken or not slots.broken[route]:
            return float(slots.energy[route] - energy)
        undo(net, routes, entries)
        slots.kind[route] = kind
        refresh(net, routes, goal, route, 0)
    return 0.0


@inline
def _scan_the_choices(net: Network, routes: Routes, goal: Objective, scan: Scan, stop: int) -> None:
    """A larger prize makes up for a dearer position."""
    other, price = stop, routes.scratch.price
    while True:
        if other == stop or (net.order.group[other] < 0 and net.order.group[stop] < 0):
            bonus = goal.worth * (net.prize[other] - net.prize[stop])
            price[0] += bonus
            scan_all(net, routes, goal, scan, other)
            price[0] -= bonus
        other = widened(net.fleet.ties.next_choice[other])
        if other == stop:
            return


@inline
def _take_the_position(net: Network, routes: Routes, goal: Objective) -> None:
    choice, route = routes.scratch.choice, routes.scratch.choice[ROUTE]
    touch(routes, route)
    routes.slots.kind[route] = choice[KIND]
    record(net, routes, choice[FIRST], route, choice[BEFORE], 1)
    if choice[SECOND]:
        record(net, routes, choice[SECOND], route, choice[FIRST], 1)
    if choice[THIRD]:
        record(net, routes, choice[THIRD], route, choice[LATER], 1)
    refresh(net, routes, goal, route, 0)
