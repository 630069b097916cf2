"""What the moves of whole stretches share: running totals, and the copying of a stretch."""

from typing import NamedTuple

from gentsp_tui.kernels.compiler.jit import helper, widened
from gentsp_tui.kernels.routing.network import Network, leg_cost
from gentsp_tui.kernels.routing.routes import (
    WORK,
    Routes,
    leg_from,
)
from gentsp_tui.model.arrays import Cities, Reals


class Sums(NamedTuple):
    """Running totals along each route up to each stop, and room for old and new routes."""

    forwards: Reals
    backwards: Reals
    """The cost of driving from the stop back to the route's first."""
    load: Reals
    old: Cities
    new: Cities


@helper
def sum_along(net: Network, routes: Routes, sums: Sums, route: int) -> None:
    node, stop = 0, widened(routes.slots.first[route])
    while stop != net.end:
        leg = leg_from(net, routes, route, node)
        back = leg if net.legs.symmetric or not node else leg_cost(net, stop, node)
        sums.forwards[stop] = sums.forwards[node] + leg
        sums.backwards[stop] = sums.backwards[node] + back if node else 0.0
        sums.load[stop] = sums.load[node] + net.demand[stop]
        routes.rank[stop] = routes.rank[node] + 1
        node, stop = stop, widened(routes.after[stop])
    routes.counts[WORK] += 2 * routes.slots.size[route]


@helper
def copy_stretch(routes: Routes, stops: Cities, place: int, first: int, last: int) -> int:
    """Copy the stretch from `first` to `last`, either way round. Copy nothing if one is 0."""
    if not first or not last:
        return place
    links = routes.after if routes.rank[first] < routes.rank[last] else routes.before
    count = int(abs(routes.rank[last] - routes.rank[first])) + 1
    for offset in range(count):
        stops[place + offset] = first
        first = widened(links[first])
    routes.counts[WORK] += count
    return place + count
