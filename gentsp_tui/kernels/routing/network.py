"""A `RoutingInstance` as kernels take it.

The stops are the nodes from 1 on, and any reloads follow them. Node 0 stands for the start of
whichever route is meant, and the node `end` for its end. The leg from the one straight to the other
costs nothing, for a vehicle without stops stays at home.

For vans that are all alike, those two are real places, and `legs` has the true costs. For a fleet
they only guide the search, and the kernels in `fleet` measure each route for its own vehicle.
"""

import math
from typing import NamedTuple

import numpy as np

from gentsp_tui.kernels.compiler.jit import helper, inline
from gentsp_tui.kernels.costs import Costs, cost
from gentsp_tui.kernels.routing.vehicles import Fleet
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
    """Each group's stops, in an order in which they can be visited."""
    whole: Flags
    """For a fleet, whether each group leaves a route only as a whole."""


class Network(NamedTuple):
    stops: int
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
    leader: Cities
    """Of stops among which one is served, the first stands for all. Any other stop is its own."""
    weight: Reals
    most_penalty: Reals
    """What each stop counts for if it is unserved, in a score and at most in the energy."""
    order: Order
    capacity: float
    max_length: float
    max_duration: float
    fleet: Fleet
    may_gain: bool
    """Whether putting stops back might lower the energy, even with no prize and none waiting."""
    prizes_are_costs: bool
    has_hours: bool
    has_durations: bool
    has_order: bool
    has_prizes: bool
    balances: bool
    in_time: bool
    """Whether a route's span is its duration, and not its cost."""


class FleetNetwork(Network):
    """A kernel that takes one of these is compiled with the helpers in `fleet`."""

    __slots__ = ()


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
