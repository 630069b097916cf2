"""A `RoutingInstance` as kernels take it.

Node 0 is where every route starts, the stops follow, and the node `end` is where every route ends:
the depot again, the chosen end, or a node that costs nothing to reach. The leg from the start
straight to the end costs nothing either, for a salesman without stops stays at home.
"""

import math
from typing import NamedTuple

import numpy as np

from gentsp_tui.kernels.compiler.jit import helper, inline
from gentsp_tui.kernels.costs import Costs, cost
from gentsp_tui.model.arrays import Cities, Cities2D, Flags, Reals, Reals2D

TIME_TOLERANCE = 1 + 4e-12
"""This factor allows for rounding in a sum of times. The evaluation allows much more."""


class Lists(NamedTuple):
    """List i is `nodes[starts[i] : starts[i + 1]]`."""

    starts: Cities
    nodes: Cities


class Legs(NamedTuple):
    tabulated: bool
    symmetric: bool
    out_of: Reals2D
    into: Reals2D
    """The same table transposed, so that a stop's costs both ways lie in rows."""
    plane: Reals2D
    rounds: bool
    """If costs are straight lines, `plane` has the nodes' points, and `rounds` says whether the
    costs are rounded."""
    points: Costs
    unit: float
    from_start: Reals
    to_end: Reals
    """These four fields give the costs where a table would be too large."""
    no_road: float
    """The cost of a leg that is not allowed: more than twice that of any route."""
    pace: float
    times: Reals2D
    lengths: Reals2D
    """The tables of times and lengths are empty where they follow from the cost."""


class Order(NamedTuple):
    """The precedence constraints. Stops that they tie together are a group, and share a route."""

    earlier: Lists
    later: Lists
    group: Cities
    """The group of each node, or -1."""
    members: Lists


class Network(NamedTuple):
    end: int
    legs: Legs
    near: Cities2D
    """For each node, the stops that suit it as neighbours either way, the best first."""
    onward: Cities2D
    """For each node, the stops that are cheapest to go on to."""
    opens: Reals
    closes: Reals
    service: Reals
    demand: Reals
    prize: Reals
    optional: Flags
    order: Order
    capacity: float
    max_length: float
    max_duration: float
    has_hours: bool
    has_durations: bool
    has_order: bool
    has_prizes: bool
    balances: bool
    in_time: bool
    """Whether a route's span is its duration, and not its cost."""


@inline
def leg_cost(net: Network, a: int, b: int) -> float:
    if net.legs.tabulated:
        return float(net.legs.out_of[a, b])
    return _computed_cost(net, a, b)


@inline
def cost_into(net: Network, stop: int, origin: int) -> float:
    if net.legs.tabulated:
        return float(net.legs.into[stop, origin])
    return _computed_cost(net, origin, stop)


@inline
def _computed_cost(net: Network, a: int, b: int) -> float:
    if b == net.end:
        return float(net.legs.to_end[a])
    if a == 0:
        return float(net.legs.from_start[b])
    if not len(net.legs.plane):
        return _between_points(net.legs, a, b)
    dx = net.legs.plane[a, 0] - net.legs.plane[b, 0]
    dy = net.legs.plane[a, 1] - net.legs.plane[b, 1]
    distance = math.sqrt(dx * dx + dy * dy)
    return float(np.floor(distance + 0.5)) if net.legs.rounds else distance


@helper
def _between_points(legs: Legs, a: int, b: int) -> float:
    return cost(legs.points, a, b) * legs.unit


@inline
def leg_time(net: Network, a: int, b: int, its_cost: float) -> float:
    return float(net.legs.times[a, b]) if len(net.legs.times) else net.legs.pace * its_cost


@inline
def leg_length(net: Network, a: int, b: int, its_cost: float) -> float:
    return float(net.legs.lengths[a, b]) if len(net.legs.lengths) else its_cost
