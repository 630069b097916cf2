"""Putting the offered stops back one by one, each where it costs least."""

import math

from gentsp_tui.kernels.compiler.jit import helper, inline, widened
from gentsp_tui.kernels.random_numbers.splitmix import random_below, random_share
from gentsp_tui.kernels.routing.insertion import Scan, cheapest_position
from gentsp_tui.kernels.routing.network import Network, leg_cost
from gentsp_tui.kernels.routing.routes import (
    OFFERED,
    POOL,
    WAITING,
    WORK,
    Objective,
    Routes,
    fresh_stamp,
    leg_from,
    record,
    refresh,
    remove,
)
from gentsp_tui.kernels.sorting import sort_by_keys

_DRAWS = 11
_BY_SIZE, _FAR_FIRST, _NEAR_FIRST = 4, 8, 10
"""A draw of at least this number chooses that order. A draw below them all chooses a random one."""


@helper
def draw_an_order(net: Network, routes: Routes) -> None:
    """Sort the offered stops in an order drawn at random, but with the required ones first.

    In the order by size, a stop is large if it has a high prize, a high demand or tight hours.
    """
    draw, offered = random_below(routes.rng, _DRAWS), routes.offered[: routes.counts[OFFERED]]
    for place in range(len(offered)):
        stop, key = offered[place], 1.0 + random_share(routes.rng)
        if draw >= _FAR_FIRST:
            key = net.legs.from_start[stop] * (1.0 if draw == _NEAR_FIRST else -1.0)
        elif draw >= _BY_SIZE and net.optional[stop]:
            key *= -net.prize[stop]
        elif draw >= _BY_SIZE and net.has_hours and (draw & 1 or net.demand[stop] == 0):
            key *= min(net.closes[stop] - net.opens[stop], 1e30)
        elif draw >= _BY_SIZE:
            key = 1e-6 * key - net.demand[stop]
        if net.has_prizes and not net.optional[stop]:
            key = -1e40 * (1.0 + random_share(routes.rng))
        if net.weight[stop] > 1 and routes.counts[WAITING]:
            key = -1e50 * net.weight[stop] * (1.0 + random_share(routes.rng))
        routes.keys[place] = key
    sort_by_keys(offered, routes.keys)
    routes.counts[WORK] += 10 * len(offered)


@helper
def recreate(
    net: Network, routes: Routes, goal: Objective, scan: Scan, generosity: float, allowance: float
) -> bool:
    """Insert the offered stops, and each optional one only below `generosity` times its worth.

    It gives up, and returns False, once the stops have added more energy than the `allowance`.
    """
    turn = fresh_stamp(routes)
    for stop in routes.offered[: routes.counts[OFFERED]]:
        limit = net.legs.no_road / 2
        if net.optional[stop]:
            limit = min(limit, generosity * goal.worth * _prize_with_group(net, stop))
        allowance -= put_back(net, routes, goal, scan, stop, limit, allowance, turn)
        if allowance < 0:
            return False
    if net.has_prizes and net.has_order:
        _drop_broken_groups(net, routes, goal)
    return True


@helper
def put_back(
    net: Network,
    routes: Routes,
    goal: Objective,
    scan: Scan,
    stop: int,
    limit: float,
    allowance: float,
    turn: int,
) -> float:
    """Insert a stop if it has a position below `limit`, and return the energy that this adds.

    Above the `allowance` it need not be inserted. `turn` is the same for all the stops of a ruin.
    """
    price, route, before = cheapest_position(net, routes, goal, scan, stop, limit)
    if route >= 0 and price <= allowance:
        record(net, routes, stop, route, before, 1)
        refresh(net, routes, goal, route, stop)
    return price if route >= 0 else 0.0


@helper
def settle(net: Network, routes: Routes, goal: Objective) -> None:
    """Tidy the routes once their stops are back. Only a fleet has anything to tidy."""


@inline
def _prize_with_group(net: Network, stop: int) -> float:
    group, members = net.order.group[stop], net.order.members
    if group < 0:
        return float(net.prize[stop])
    prize = 0.0
    for other in members.nodes[members.starts[group] : members.starts[group + 1]]:
        prize += net.prize[other]
    return prize


@helper
def _drop_broken_groups(net: Network, routes: Routes, goal: Objective) -> None:
    """Take out each optional group that is partly served, since it counts only as a whole."""
    members = net.order.members
    for stop in routes.offered[: routes.counts[OFFERED]]:
        group = net.order.group[stop]
        if group < 0 or not net.optional[stop] or routes.route[stop] != POOL:
            continue
        if routes.group_served[group]:
            for other in members.nodes[members.starts[group] : members.starts[group + 1]]:
                if routes.route[other] >= 0:
                    remove(net, routes, other)
            refresh(net, routes, goal, routes.group_route[group], 0)


@helper
def drop_the_unprofitable(net: Network, routes: Routes, goal: Objective) -> None:
    """Take out the offered stops whose detour costs more than they are worth, the worst first.

    The first stop of a far cluster never pays on its own. So `recreate` is generous, and the stops
    are judged here, once their neighbours are in too.
    """
    while True:
        worst, loss = 0, 0.0
        for stop in routes.offered[: routes.counts[OFFERED]]:
            route = routes.route[stop]
            if route >= 0 and net.optional[stop] and net.order.group[stop] < 0:
                before = routes.before[stop]
                detour = leg_from(net, routes, route, before) + routes.leg[stop]
                detour -= leg_cost(net, before, routes.after[stop])
                own = routes.slots.slope[route] * detour - goal.worth * net.prize[stop]
                worst, loss = (widened(stop), own) if own > loss else (worst, loss)
        routes.counts[WORK] += 2 * routes.counts[OFFERED]
        if not worst:
            return
        route = routes.route[worst]
        remove(net, routes, worst)
        refresh(net, routes, goal, route, 0)


@helper
def offer_all_by_profit(net: Network, routes: Routes, goal: Objective, scan: Scan) -> None:
    """Offer every optional stop in the pool that fits, in the order of prize for cost."""
    count = 0
    for stop in range(1, net.stops + 1):
        if routes.route[stop] == POOL and net.optional[stop]:
            limit = net.legs.no_road / 2
            price, route, _ = cheapest_position(net, routes, goal, scan, stop, limit)
            if route >= 0 or net.order.group[stop] >= 0:
                routes.offered[count] = stop
                routes.keys[count] = price / net.prize[stop] if net.prize[stop] else math.inf
                count += 1
    routes.counts[OFFERED] = count
    sort_by_keys(routes.offered[:count], routes.keys)
