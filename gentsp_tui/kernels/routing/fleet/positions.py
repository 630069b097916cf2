"""The tests of a position for a stop, and the record of the best one so far."""

import math

from gentsp_tui.kernels.compiler.jit import helper, inline, widened
from gentsp_tui.kernels.random_numbers.splitmix import random_share
from gentsp_tui.kernels.routing.fleet.measuring import energy_if, write_sequence
from gentsp_tui.kernels.routing.fleet.timetable import advance, start_of, stay_at, time_between
from gentsp_tui.kernels.routing.insertion import Scan
from gentsp_tui.kernels.routing.network import Network
from gentsp_tui.kernels.routing.routes import Objective, Routes, energy_of, toll_of
from gentsp_tui.kernels.routing.vehicles import BUSY, SPAN, STRAYS, TOTAL
from gentsp_tui.model.arrays import Reals

ROUTE, KIND, BEFORE, FIRST, SECOND, LATER, THIRD, CAREFUL, FORCED = range(9)
"""These index `choice`. The nodes `FIRST` and `SECOND` go behind `BEFORE`, and `THIRD` behind
`LATER`. If the scan is `CAREFUL`, each position that would be the best is measured in full.
`FORCED` is 1 more than the kind of vehicle that the next stop is to open a route for, or else 0.
"""


@inline
def node_of(net: Network, gap: int) -> int:
    """Give the node before a gap, as the linked lists know it."""
    return gap if gap < net.end else 0


@inline
def step_to(net: Network, routes: Routes, kind: int, old: Reals, a: int, b: int, row: int) -> bool:
    """From the times of leaving place `a`, put those of leaving place `b` into one of the rows."""
    node = min(b, net.end)
    owner, stay = node if node < net.end else start_of(net, kind) + 1, stay_at(net, kind, a, node)
    driving, new = time_between(net, kind, a, b), routes.scratch.rows[row]
    return advance(net, kind, old, driving, new[:0], owner, 0.0, stay, new)


@inline
def is_in_time(net: Network, routes: Routes, kind: int, place: int, row: int) -> bool:
    """Tell whether the rest of a route is on time, if this place is left at a row's times."""
    times, count = routes.scratch.rows[row], widened(net.fleet.kinds.break_count[kind])
    if place > net.end:
        return bool(times[count] < math.inf)
    in_time = False
    for taken in range(count + 1):
        in_time |= (
            times[taken] <= routes.scratch.gaps.latest[place, taken] and times[taken] < math.inf
        )
    return in_time


@helper
def fits_the_hours(
    net: Network, routes: Routes, kind: int, old: Reals, a: int, stop: int, b: int
) -> bool:
    """Tell whether a stop can come between the places `a` and `b`. It uses the first two rows."""
    if not step_to(net, routes, kind, old, a, stop, 0):
        return False
    reached = step_to(net, routes, kind, routes.scratch.rows[0], stop, b, 1)
    return reached and is_in_time(net, routes, kind, b, 1)


@inline
def toll_in(net: Network, routes: Routes, goal: Objective, kind: int, gap: int, stop: int) -> float:
    """Give the energy that the stop's load adds in a gap, by overloading the trip."""
    cargo, gaps, excess = net.fleet.cargo, routes.scratch.gaps, 0.0
    for load in range(len(cargo.weight)):
        before, after = gaps.peak_before[gap, load], gaps.peak_after[gap, load]
        peak = max(before + cargo.delivered[stop, load], after + cargo.collected[stop, load])
        over = peak - max(net.fleet.kinds.capacity[kind, load], before, after)
        excess += cargo.weight[load] * max(over, 0.0)
    return toll_of(goal, excess)


@inline
def balanced(
    net: Network, routes: Routes, goal: Objective, route: int, added: float, time: float
) -> float:
    """Estimate the energy of more legs and more time, when the longest route is what counts."""
    figures = routes.scratch.by_route[route]
    span = max(figures[SPAN], figures[BUSY] + time) if net.in_time else figures[TOTAL] + added
    if span > goal.max_span:
        return math.inf
    energy = routes.slots.energy[route] - net.fleet.past.stray_cost * figures[STRAYS]
    return energy_of(goal, span, figures[TOTAL] + added) - float(energy)


@helper
def propose(
    net: Network,
    routes: Routes,
    goal: Objective,
    scan: Scan,
    price: float,
    route: int,
    kind: int,
    before: int,
    first: int,
    second: int,
    later: int,
    third: int,
) -> None:
    """Make this the best position if it is cheaper. A `price` of minus infinity is unknown."""
    choice, best = routes.scratch.choice, routes.scratch.price
    if price >= best[0] or (choice[ROUTE] >= 0 and random_share(routes.rng) < scan.blink):
        return
    if choice[CAREFUL] or price == -math.inf:
        size = write_sequence(net, routes, route, before, first, second, later, third)
        price = energy_if(net, routes, goal, kind, size) - routes.slots.energy[route]
    if price < best[0]:
        best[0], choice[ROUTE], choice[KIND], choice[BEFORE] = price, route, kind, before
        choice[FIRST], choice[SECOND], choice[LATER], choice[THIRD] = first, second, later, third
