"""Cutting a solution of many routes into parts that threads can improve separately."""

from typing import NamedTuple

import numpy as np

from gentsp_tui.kernels.random_numbers.splitmix import shuffled
from gentsp_tui.kernels.routing.routes import Share
from gentsp_tui.model.arrays import Cities, Reals
from gentsp_tui.solvers.routing.nodes import Nodes, pack_routes, routes_in

_STOPS_IN_A_PART, _ROUTES_IN_A_PART, _MOST_PARTS = 130, 4, 32


class Part(NamedTuple):
    packed: Cities
    share: Share


def part_count(packed: Cities, sums_routes: bool) -> int:
    """Choose the number of parts, which is a power of two.

    A part needs twice the routes if they are to be balanced, or to share out prizes.
    """
    routes, fewest = int((packed < 0).sum()), _ROUTES_IN_A_PART * (1 if sums_routes else 2)
    most = min((len(packed) - routes) // _STOPS_IN_A_PART, routes // fewest, _MOST_PARTS)
    return 1 << max(most, 1).bit_length() - 1


def whole(nodes: Nodes, packed: Cities, spare: int) -> Part:
    """Make one part of all the routes, with `spare` empty ones if there are enough salesmen."""
    slots = min(nodes.instance.salesmen, int((packed < 0).sum()) + spare)
    members = np.arange(1, nodes.stops + 1, dtype=np.int32)
    return Part(nodes.with_reloads_apart(packed), Share(members, nodes.counts, slots))


def cut_up(nodes: Nodes, group: Cities, part: Part, count: int, key: int) -> list[Part]:
    """Halve a part again and again, each time around two stops that are drawn at random.

    Each route, and each stop in the pool, joins whichever of the two it is nearer to. The stops of
    a `group` stay together.
    """
    routes, (members, vehicles, slots) = routes_in(part.packed), part.share
    if count < 2 or len(routes) < 2:
        return [part]
    difference, routed = np.zeros(nodes.end), np.maximum(part.packed, 0)
    difference[members] = _cost_differences(nodes, members, key)
    sizes = np.array([len(stops) for stops, _ in routes])
    means = np.add.reduceat(difference[routed], np.cumsum(sizes + 1) - sizes - 1) / sizes
    order = np.argsort(means, kind="stable")
    cut = int(np.clip(np.searchsorted(np.cumsum(sizes[order]), sizes.sum() / 2), 1, len(order) - 1))
    beyond = difference > means[order[cut]]
    for rank, route in enumerate(order.tolist()):
        beyond[routes[route][0]] = rank >= cut
    if (tied := members[group[members] >= 0]).size:
        side = np.zeros(len(group), np.bool_)
        # Stops on a route decide for their group.
        for stops in (tied, routed[group[routed] >= 0]):
            side[group[stops]] = beyond[stops]
        beyond[tied] = side[group[tied]]
    kinds, halves = np.array([kind for _, kind in routes]), []
    spare = vehicles - np.bincount(kinds, minlength=len(vehicles))
    for far, own in enumerate((order[:cut], order[cut:])):
        odd = far ^ key & 1
        its_vehicles = np.bincount(kinds[own], minlength=len(vehicles)) + (spare + odd) // 2
        its_slots = len(own) + (slots - len(routes) + odd) // 2
        share = Share(members[beyond[members] == far], its_vehicles.astype(np.int32), its_slots)
        half = Part(pack_routes([routes[each] for each in own.tolist()]), share)
        halves += cut_up(nodes, group, half, count // 2, (2 * key + far + 1) % 2**31)
    return halves


def _cost_differences(nodes: Nodes, members: Cities, key: int) -> Reals:
    cities, between = nodes.cities[members], nodes.instance.travel.between
    one, other = cities[shuffled(len(cities), key)[:2], None]
    return np.minimum(between(one, cities), 1e18) - np.minimum(between(other, cities), 1e18)
