"""Cutting a solution of many routes into parts that threads can improve separately."""

from typing import NamedTuple

import numpy as np

from gentsp_tui.kernels.random_numbers.splitmix import shuffled
from gentsp_tui.model.arrays import Cities, Reals
from gentsp_tui.solvers.routing.network import Nodes, pack_routes, routes_in

_STOPS_IN_A_PART, _ROUTES_IN_A_PART, _MOST_PARTS = 130, 8, 32


class Part(NamedTuple):
    packed: Cities
    members: Cities
    slots: int


def part_count(packed: Cities) -> int:
    """Choose the number of parts, which is a power of two."""
    routes = int((packed == 0).sum())
    most = min((len(packed) - routes) // _STOPS_IN_A_PART, routes // _ROUTES_IN_A_PART, _MOST_PARTS)
    return 1 << max(most, 1).bit_length() - 1


def whole(nodes: Nodes, packed: Cities, spare: int) -> Part:
    """Make one part of all the routes, with `spare` empty ones if there are enough salesmen."""
    slots = min(nodes.instance.salesmen, int((packed == 0).sum()) + spare)
    return Part(packed, np.arange(1, nodes.end, dtype=np.int32), slots)


def cut_up(nodes: Nodes, group: Cities, part: Part, count: int, key: int) -> list[Part]:
    """Halve a part again and again, each time around two stops that are drawn at random.

    Each route, and each stop in the pool, joins whichever of the two it is nearer to. The stops of
    a `group` stay together.
    """
    routes = routes_in(part.packed)
    if count < 2 or len(routes) < 2:
        return [part]
    difference = np.zeros(nodes.end)
    difference[part.members] = _cost_differences(nodes, part.members, key)
    sizes = np.array([len(stops) for stops in routes])
    means = np.add.reduceat(difference[part.packed], np.cumsum(sizes + 1) - sizes - 1) / sizes
    order = np.argsort(means, kind="stable")
    cut = int(np.clip(np.searchsorted(np.cumsum(sizes[order]), sizes.sum() / 2), 1, len(order) - 1))
    beyond = difference > means[order[cut]]
    for rank, route in enumerate(order.tolist()):
        beyond[routes[route]] = rank >= cut
    if (tied := part.members[group[part.members] >= 0]).size:
        side = np.zeros(len(group), np.bool_)
        # Stops on a route decide for their group.
        for stops in (tied, part.packed[group[part.packed] >= 0]):
            side[group[stops]] = beyond[stops]
        beyond[tied] = side[group[tied]]
    spare, halves = part.slots - len(routes), []
    for far, own in enumerate((order[:cut], order[cut:])):
        slots = len(own) + (spare + (far ^ key & 1)) // 2
        members = part.members[beyond[part.members] == far]
        half = Part(pack_routes([routes[each] for each in own.tolist()]), members, slots)
        halves += cut_up(nodes, group, half, count // 2, (2 * key + far + 1) % 2**31)
    return halves


def _cost_differences(nodes: Nodes, members: Cities, key: int) -> Reals:
    cities, between = nodes.cities[members], nodes.instance.travel.between
    one, other = cities[shuffled(len(cities), key)[:2], None]
    return np.minimum(between(one, cities), 1e18) - np.minimum(between(other, cities), 1e18)
