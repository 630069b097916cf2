"""What a network and its routes hold for a fleet. For vans that are all alike, it is all empty.

A *place* is a row of the tables: a node, or after the nodes a start or an end of some vehicles.
A *gap* is the leg that leaves a node, and goes by that node's number. The first gap of each route
has a number after the nodes'.
"""

from typing import NamedTuple

from gentsp_tui.model.arrays import (
    Cities,
    Cities2D,
    Flags,
    Flags2D,
    Integers,
    Reals,
    Reals2D,
    Reals3D,
)

FIGURE_COUNT = 10
ENERGY, SPAN, TOTAL, EXCESS, LEGS, BUSY, STOPS, PEAK, DETOUR, STRAYS = range(FIGURE_COUNT)
"""These index a route's figures. `LEGS` is its sum in the table of energy, and `BUSY` its time
without any waiting. `PEAK` is its first load of the first kind. Its limits rule out any detour
beyond `DETOUR`, in the table of energy. `STRAYS` counts its stops that another vehicle had.
"""


class Hours(NamedTuple):
    """The windows of each *owner*: the nodes, then each kind's start and end, then the breaks."""

    opens: Reals
    closes: Reals
    starts: Cities
    """The pauses of owner i are those from `starts[i]` up to `starts[i + 1]`."""
    shuts: Reals
    reopens: Reals
    durations: Reals
    """The duration of each owner that is a break."""
    max_load: Reals2D
    slack: float
    """Times that differ by no more than this are equal."""


class Kinds(NamedTuple):
    """An entry for each kind of vehicle. Each figure of a leg is a factor times a table."""

    start: Cities
    end: Cities
    energy_table: Cities
    energy_into: Cities
    """The transpose of that table, so that a stop's legs both ways lie in rows."""
    rate: Reals
    total_table: Cities
    total_factor: Reals
    time_table: Cities
    pace: Reals
    length_table: Cities
    length_factor: Reals
    fixed_cost: Reals
    service_rate: Reals
    max_length: Reals
    max_driving: Reals
    max_duration: Reals
    max_stops: Reals
    max_reloads: Reals
    first_break: Cities
    break_count: Cities
    family: Cities
    """The kinds of one family differ only in their capacity and their costs."""
    capacity: Reals2D
    service: Reals2D
    setup: Reals2D
    allowed: Flags2D
    """These three have a column for each node. A reload is allowed at the kind's own depots."""


class Cargo(NamedTuple):
    """A row for each node, and a column for each kind of load."""

    delivered: Reals2D
    """This is aboard from the start of the trip."""
    collected: Reals2D
    """This is aboard to the end of the trip."""
    shipped: Reals2D
    """This is aboard from the node's `source` on."""
    source: Cities
    release: Reals
    weight: Reals
    """What a unit of each kind counts for in a route's excess."""


class Ties(NamedTuple):
    next_choice: Cities
    """The stops of which one is served form a ring."""
    delivery: Cities
    """For the pickup of a shipment that is tied to nothing else, its delivery; otherwise 0."""
    fixed_city: Cities2D
    """For each node, the cities that fixed edges put before and after it, or -1."""
    fixed_node: Cities2D
    """The same as nodes, or 0 for a depot."""
    directed: bool


class Past(NamedTuple):
    """An earlier plan that is kept, or has begun. A *visit* is a position in a route's gaps."""

    stray_cost: float
    """The energy of a stop that changes vehicle. It is 0 if no plan is kept."""
    strays: Flags2D
    """For each kind and each node, whether the node changes vehicle by going there."""
    is_under_way: bool
    now: float
    starts: Cities
    cities: Cities
    """The route of kind i begins with `cities[starts[i] : starts[i + 1]]`."""
    is_homeward: Flags
    last_loading: Cities
    """For each kind, whether it goes on to its end, and the visit at which it last loaded."""
    stands: Flags
    """For each node, whether it stays where it is."""
    loaded_at: Cities
    """For each node whose goods are aboard, the visit at which they were loaded; otherwise -1."""
    earliest_loading: Cities2D
    """For each kind and each node, the first visit at which its goods can be loaded."""


class Fleet(NamedTuple):
    tables: Reals3D
    city: Cities
    site: Integers
    """For each place, its city, and a number that it shares with those that need no new setup."""
    kinds: Kinds
    hours: Hours
    cargo: Cargo
    ties: Ties
    past: Past
    reloads: Cities
    """The reloads at depot i are the nodes from `reloads[i]` up to `reloads[i + 1]`."""
    tie_break: float
    """The weight that a route's total has in its energy, beside its cost."""
    is_timed: bool
    has_setups: bool
    has_shipments: bool
    has_fixed_edges: bool
    has_families: bool


class Gaps(NamedTuple):
    """What is known at each gap of a route, which makes the test of a position quick."""

    onward: Cities
    """The place that the gap leads to."""
    leg: Reals
    """Its entry in the table of energy."""
    time: Reals
    stay: Reals
    """The time at the node before the gap."""
    ready: Reals
    """For the first gap of a trip, when its goods are ready; otherwise 0."""
    head: Cities
    """The first gap of its trip."""
    locked: Flags
    aboard: Reals2D
    peak_before: Reals2D
    peak_after: Reals2D
    """The greatest loads of its trip up to the gap, and from it on."""
    leaving: Reals2D
    latest: Reals2D
    """The earliest and latest times to enter the gap, for each number of breaks taken before."""


class Scratch(NamedTuple):
    """The arrays that the search for a fleet works in."""

    gaps: Gaps
    draft: Gaps
    """The same for a route that is only tried."""
    sequence: Cities
    """The gaps of the route that is being measured."""
    position: Cities
    seen: Integers
    """A node's position in that route holds if its mark here is the latest."""
    tried: Integers
    scanned: Integers
    times: Reals2D
    rows: Reals2D
    figures: Reals
    """The figures of the route that was last measured."""
    by_route: Reals2D
    counted: Cities
    """For each route, the kind that it counts against, or -1."""
    choice: Integers
    price: Reals
    """The best position that has been found for a stop, and the energy that it adds."""
