"""What ties stops to one another, as the kernels take it: order, fixed edges, and choices."""

from collections import defaultdict
from graphlib import TopologicalSorter

import numpy as np

from gentsp_tui.kernels.routing.network import Lists, Order
from gentsp_tui.kernels.routing.vehicles import Ties
from gentsp_tui.model.arrays import Cities, Flags, Reals
from gentsp_tui.model.routing.precedence import essential, groups
from gentsp_tui.solvers.routing.nodes import Nodes


def _fixed_between_stops(nodes: Nodes) -> list[tuple[int, int]]:
    instance = nodes.instance
    return [e for e in instance.constraints.fixed_edges if {*e}.isdisjoint(instance.ends)]


def make_order(nodes: Nodes) -> Order:
    """Stops that a fixed edge joins are of one group too."""
    instance, of_city = nodes.instance, nodes.of_city
    pairs = of_city[np.array(essential(instance.before), int).reshape(-1, 2)]
    fixed = of_city[np.array(_fixed_between_stops(nodes), int).reshape(-1, 2)].tolist()
    group = np.full(nodes.end + 1, -1, np.int32)
    members = groups(map(tuple, [*pairs.tolist(), *fixed]))
    for number, own in enumerate(members):
        group[own] = number
    tied, whole = np.flatnonzero(group >= 0).astype(np.int32), []
    if nodes.need_a_fleet:
        tied = np.array(_in_order(pairs.tolist(), fixed), np.int32)
        shipments = {frozenset(of_city[list(pair)].tolist()) for pair in instance.shipments}
        required = instance.required[nodes.cities[: nodes.end]]
        whole = [frozenset(own) in shipments or not required[own].all() for own in members]

    def lists(owners: Cities, items: Cities) -> Lists:
        starts = np.append(0, np.cumsum(np.bincount(owners, minlength=len(group))))
        return Lists(starts.astype(np.int32), items[np.argsort(owners, kind="stable")])

    firsts, seconds = pairs.T
    return Order(
        earlier=lists(seconds, firsts),
        later=lists(firsts, seconds),
        group=group,
        members=lists(group[tied], tied),
        whole=np.array(whole, np.bool_),
    )


def _in_order(pairs: list[list[int]], fixed: list[list[int]]) -> list[int]:
    """List each chain of fixed edges from one end, and then the other stops by precedence."""
    partners, sorter, order = defaultdict(list), TopologicalSorter[int](), dict[int, None]()
    for a, b in fixed:
        partners[a].append(b)
        partners[b].append(a)
    for node in sorted(partners, key=lambda each: len(partners[each])):
        while node not in order:
            order[node] = None
            node = next((each for each in partners[node] if each not in order), node)
    for a, b in pairs:
        sorter.add(b, a)
    return list(order | dict.fromkeys(sorter.static_order()))


def _choices(nodes: Nodes) -> list[tuple[list[int], list[int], bool]]:
    """For each group of choices, list its nodes, those that may be served, and whether one must.

    If another rule needs one of them, only that one may be.
    """
    instance, found = nodes.instance, []
    for group in instance.groups.values():
        usable = [city for city in group if instance.required[city]] or group
        own = nodes.of_city[group].tolist(), nodes.of_city[usable].tolist()
        found.append((*own, instance.is_required(group)))
    return found


def leaders(nodes: Nodes) -> tuple[Cities, Flags, Reals]:
    """Give each node's leader, whether that is optional, and what it counts for if unserved."""
    instance, cities = nodes.instance, nodes.cities[: nodes.end + 1]
    leader, optional = np.arange(nodes.end + 1, dtype=np.int32), ~instance.required[cities]
    optional[nodes.stops + 1 : nodes.end] = True
    for own, usable, required in _choices(nodes):
        leader[own], optional[own] = usable[0], not required
    return leader, optional, instance.weights[cities].astype(np.float64)


def make_ties(nodes: Nodes, order: Order) -> Ties:
    instance, of_city, count = nodes.instance, nodes.of_city, nodes.end + 1
    ring, delivery = np.arange(count, dtype=np.int32), np.zeros(count, np.int32)
    for _, usable, _ in _choices(nodes):
        ring[usable] = np.roll(usable, -1)
    fixed_city, fixed_node = np.full((count, 2), -1, np.int32), np.zeros((count, 2), np.int32)
    directed = instance.travel.asymmetric
    for edge in instance.constraints.fixed_edges:
        for side, (own, other) in enumerate((edge[::-1], edge)):
            if own not in instance.ends:
                side = side if directed else int(fixed_city[of_city[own], 0] >= 0)
                fixed_city[of_city[own], side] = other
                fixed_node[of_city[own], side] = 0 if other in instance.ends else of_city[other]
    sizes = np.diff(order.members.starts)
    for source, stop in instance.shipments:
        pair = of_city[[source, stop]]
        has_more = instance.demands[source].any() or instance.pickups[[source, stop]].any()
        if sizes[order.group[pair[0]]] == 2 and not has_more and (fixed_city[pair] < 0).all():
            delivery[pair[0]] = pair[1]
    return Ties(ring, delivery, fixed_city, fixed_node, directed)
