"""Taking strings of stops out of nearby routes (Christiaens and Vanden Berghe, 2020)."""

import math
from typing import NamedTuple

from gentsp_tui.kernels.compiler.jit import helper, inline, widened
from gentsp_tui.kernels.random_numbers.splitmix import random_below, random_share
from gentsp_tui.kernels.routing.network import Network
from gentsp_tui.kernels.routing.routes import (
    OFFERED,
    POOL,
    ROUTED,
    SLOTS_USED,
    STAMP,
    WAITING,
    WORK,
    Objective,
    Routes,
    fresh_stamp,
    remove,
)
from gentsp_tui.model.arrays import Cities

_FEW_ROUTES, _LONG_ROUTE = 3, 30
"""A route may lose several strings if there are so few routes, or if it has so many stops."""
_CHANCE_TO_END_A_GAP = 0.1
"""The chance, at each stop, that the stretch kept in the middle of a string ends."""
_SMALL_GROUP = 12
_MOST_WAITING = 4
_SHARE_OF_VISITED_SEEDS = 0.9


class Removal(NamedTuple):
    mean: float
    """The mean number of stops that a ruin takes out."""
    longest_string: int


@helper
def ruin(net: Network, routes: Routes, goal: Objective, removal: Removal, members: Cities) -> None:
    """Fill `offered` with the stops taken out, and with some that were in the pool."""
    rng, counts = routes.rng, routes.counts
    fresh_stamp(routes)
    seed = widened(members[random_below(rng, len(members))])
    if net.has_prizes and counts[ROUTED] and random_share(rng) < _SHARE_OF_VISITED_SEEDS:
        while routes.route[seed] < 0:
            seed = widened(members[random_below(rng, len(members))])
    for _ in range(min(counts[WAITING], _MOST_WAITING)):
        stop = widened(routes.waiting[random_below(rng, counts[WAITING])])
        seed = stop if random_below(rng, 4) == 0 else seed
        offer(routes, stop)
    if counts[ROUTED]:
        _remove_strings(net, routes, removal, seed)
    if net.has_prizes:
        _offer_the_unvisited(net, routes, seed, 1 + random_below(rng, int(removal.mean)))
    change_a_vehicle(net, routes, goal)
    may_move = net.has_prizes or counts[SLOTS_USED] > 1 or counts[WAITING] > 0
    if net.has_order and (may_move or len(net.order.whole)):
        _offer_whole_groups(net, routes)
    counts[WORK] += 60


@helper
def change_a_vehicle(net: Network, routes: Routes, goal: Objective) -> None:
    """Sometimes give a ruined route another vehicle. Only a fleet has any other."""


@inline
def offer(routes: Routes, stop: int) -> None:
    if routes.stamps[stop] != routes.counts[STAMP]:
        routes.stamps[stop] = routes.counts[STAMP]
        routes.offered[routes.counts[OFFERED]] = stop
        routes.counts[OFFERED] += 1


@helper
def _remove_strings(net: Network, routes: Routes, removal: Removal, seed: int) -> None:
    rng, slots, used = routes.rng, routes.slots, max(routes.counts[SLOTS_USED], 1)
    longest = min(float(removal.longest_string), max(routes.counts[ROUTED] / used, 1.0))
    strings = int(1 + random_share(rng) * max(4 * removal.mean / (1 + longest) - 1, 1.0))
    for rank in range(net.near.shape[1] + 1):
        stop = widened(net.near[seed, rank - 1]) if rank else seed
        route = routes.route[stop]
        if route < 0:
            continue
        if not math.isnan(slots.old_energy[route]):
            again = used <= _FEW_ROUTES or slots.size[route] >= _LONG_ROUTE
            if not again or random_below(rng, 2):
                continue
        length = int(1 + random_share(rng) * min(float(slots.size[route]), longest))
        gap = 0
        if 1 < length < slots.size[route] and random_below(rng, 2):
            gap = 1
            while length + gap < slots.size[route] and random_share(rng) > _CHANCE_TO_END_A_GAP:
                gap += 1
        _remove_string(net, routes, stop, length, gap)
        strings -= 1
        if not strings:
            return


@helper
def _remove_string(net: Network, routes: Routes, stop: int, length: int, gap: int) -> None:
    """Take out a stretch around `stop`, but for `gap` stops in its middle, and any reloads."""
    first, last, covered = stop, stop, 1
    ahead = 1 + random_below(routes.rng, length + gap)
    while covered < length + gap:
        if routes.after[last] != net.end and (covered < ahead or routes.before[first] == 0):
            last = widened(routes.after[last])
        else:
            first = widened(routes.before[first])
        covered += 1
    kept_from = 1 + random_below(routes.rng, length - 1) if gap else length
    for place in range(length + gap):
        stop, first = first, widened(routes.after[first])
        if not kept_from <= place < kept_from + gap and stop <= net.stops:
            remove(net, routes, stop)
            offer(routes, stop)
    routes.counts[WORK] += 2 * gap


@helper
def _offer_the_unvisited(net: Network, routes: Routes, seed: int, most: int) -> None:
    """Offer unvisited stops near the seed, passing over some so that farther ones get a turn."""
    wanted = routes.counts[OFFERED] + most
    if routes.route[seed] == POOL:
        offer(routes, seed)
    for stop in net.near[seed]:
        if routes.counts[OFFERED] >= wanted:
            return
        if routes.route[stop] == POOL and random_below(routes.rng, 4):
            offer(routes, stop)


@helper
def _offer_whole_groups(net: Network, routes: Routes) -> None:
    """Sometimes offer the rest of each offered stop's group, and seldom that of a large one.

    A group can move to another route, or to none, only as a whole.
    """
    members, draw = net.order.members, random_below(routes.rng, 100)
    for stop in routes.offered[: routes.counts[OFFERED]]:
        group = net.order.group[stop]
        if group < 0:
            continue
        own = members.nodes[members.starts[group] : members.starts[group + 1]]
        moves = draw < (70 if len(own) <= _SMALL_GROUP else 2)
        moves = moves or (len(net.order.whole) > 0 and net.order.whole[group])
        if moves or net.optional[stop]:
            routes.counts[WORK] += len(own)
            for other in own:
                if moves and routes.route[other] >= 0:
                    remove(net, routes, other)
                if routes.route[other] == POOL:
                    offer(routes, other)
