"""Measuring one route for one kind of vehicle, by every rule that there is."""

import math

from gentsp_tui.kernels.compiler.jit import helper, inline, instead_of, widened
from gentsp_tui.kernels.routing.fleet.past import (
    add_what_is_aboard,
    keeps_its_past,
)
from gentsp_tui.kernels.routing.fleet.timetable import (
    latest_departure,
    least_duration,
    soonest_end,
    stay_at,
)
from gentsp_tui.kernels.routing.network import FleetNetwork, Network
from gentsp_tui.kernels.routing.routes import (
    WORK,
    Objective,
    Routes,
    energy_of,
    refresh,
    set_excess,
    toll_of,
)
from gentsp_tui.kernels.routing.vehicles import (
    BUSY,
    DETOUR,
    ENERGY,
    EXCESS,
    FIGURE_COUNT,
    LEGS,
    PEAK,
    SPAN,
    STOPS,
    STRAYS,
    TOTAL,
    Gaps,
    Scratch,
)
from gentsp_tui.model.arrays import Cities


@inline
def first_gap(net: Network, route: int) -> int:
    return net.end + 1 + route


@instead_of(refresh, FleetNetwork)
def refresh_for_its_vehicle(
    net: Network, routes: Routes, goal: Objective, route: int, new: int
) -> None:
    slots, scratch, kind = routes.slots, routes.scratch, widened(routes.slots.kind[route])
    if scratch.counted[route] >= 0:
        routes.spare[scratch.counted[route]] += 1
    scratch.counted[route], allowed = kind if slots.size[route] else -1, True
    for figure in range(FIGURE_COUNT):
        scratch.figures[figure] = 0.0
    if slots.size[route]:
        routes.spare[kind] -= 1
        sequence = scratch.sequence[: write_sequence(net, routes, route, -1, 0, 0, -1, 0)]
        allowed = measure(net, routes, goal, kind, sequence, scratch.gaps, True)
        if net.fleet.is_timed:
            _fill_latest_times(net, routes, kind, sequence)
    for figure in range(FIGURE_COUNT):
        scratch.by_route[route, figure] = scratch.figures[figure]
    slots.energy[route], slots.span[route] = scratch.figures[ENERGY], scratch.figures[SPAN]
    slots.total[route], slots.slope[route] = scratch.figures[TOTAL], 1.0
    slots.broken[route], slots.capacity[route] = not allowed, net.capacity
    if 0 < net.capacity < math.inf:
        slots.capacity[route] = net.fleet.kinds.capacity[kind, 0]
    set_excess(routes, route, scratch.figures[EXCESS])


@inline
def _fill_latest_times(net: Network, routes: Routes, kind: int, sequence: Cities) -> None:
    """The exchanges of stretches go by one time for each stop, which is the most hopeful."""
    gaps = routes.scratch.gaps
    latest_departure(net, kind, sequence, gaps, math.inf, gaps.latest)
    for node in sequence[1:]:
        leaving, latest = gaps.leaving[node, 0], gaps.latest[node, 0]
        for taken in range(1, net.fleet.kinds.break_count[kind] + 1):
            leaving = min(leaving, gaps.leaving[node, taken])
            latest = max(latest, gaps.latest[node, taken])
        routes.times.leaving[node], routes.times.latest[node] = leaving, latest - gaps.stay[node]


@helper
def write_sequence(
    net: Network, routes: Routes, route: int, before: int, a: int, b: int, later: int, c: int
) -> int:
    """List a route's gaps, and return their number. The nodes `a` and `b` are put in behind
    `before`, and `c` behind `later`. A 0 among those three is left out.
    """
    sequence, node, size = routes.scratch.sequence, 0, 1
    sequence[0], onward = first_gap(net, route), widened(routes.slots.first[route])
    while True:
        if node == before:
            sequence[size], sequence[size + 1] = a, b
            size += int(a > 0) + int(b > 0)
        elif node == later:
            sequence[size], size = c, size + 1
        if onward == net.end:
            return size
        node, sequence[size], size = onward, onward, size + 1
        onward = widened(routes.after[node])


@helper
def energy_if(net: Network, routes: Routes, goal: Objective, kind: int, size: int) -> float:
    """Give the energy of the sequence that has been written, or infinity if it breaks a rule."""
    scratch = routes.scratch
    allowed = measure(net, routes, goal, kind, scratch.sequence[:size], scratch.draft, False)
    return float(scratch.figures[ENERGY]) if allowed else math.inf


@helper
def measure(
    net: Network,
    routes: Routes,
    goal: Objective,
    kind: int,
    sequence: Cities,
    gaps: Gaps,
    to_the_end: bool,
) -> bool:
    """Fill in the route's figures and its gaps, and return whether it keeps every rule.

    It may give up at the first broken one, unless it is to go on `to_the_end`. A rule about two
    stops holds while one of them is not on the route.
    """
    scratch, fleet, figures = routes.scratch, net.fleet, routes.scratch.figures
    routes.counts[WORK] += 10 + 4 * len(sequence)
    allowed = _measure_legs(net, scratch, kind, sequence, gaps)
    if net.has_order or fleet.has_fixed_edges:
        allowed &= _keeps_its_ties(net, scratch, kind, sequence, gaps)
    if fleet.past.is_under_way:
        allowed &= keeps_its_past(net, kind, sequence, gaps)
    if not (allowed or to_the_end):
        return False
    excess = _measure_loads(net, scratch, kind, sequence, gaps)
    allowed &= excess == 0 or goal.overload < math.inf
    if fleet.is_timed and (allowed or to_the_end):
        routes.counts[WORK] += 3 * len(sequence) * (1 + 3 * fleet.kinds.break_count[kind])
        end = soonest_end(net, kind, sequence, gaps, 0.0, gaps.leaving)
        limit = fleet.kinds.max_duration[kind]
        allowed &= end < math.inf and figures[BUSY] <= limit
        if allowed and (net.in_time or limit < math.inf):
            enough = figures[BUSY] if net.in_time else limit
            duration = least_duration(net, kind, sequence, gaps, end, enough, scratch.times)
            allowed &= duration <= limit + fleet.hours.slack
            figures[SPAN] = max(duration, figures[BUSY]) if net.in_time else figures[SPAN]
    if goal.squarings or net.in_time:
        figures[ENERGY] = energy_of(goal, figures[SPAN], figures[TOTAL])
    figures[EXCESS] = excess if goal.overload < math.inf else 0.0
    figures[STRAYS] = 0.0
    for node in sequence[1 : len(sequence) if fleet.past.stray_cost else 1]:
        figures[STRAYS] += int(fleet.past.strays[kind, node])
    figures[ENERGY] += toll_of(goal, figures[EXCESS]) + fleet.past.stray_cost * figures[STRAYS]
    return bool(allowed and figures[SPAN] <= goal.max_span)


@inline
def _measure_legs(net: Network, scratch: Scratch, kind: int, sequence: Cities, gaps: Gaps) -> bool:
    fleet, kinds, figures = net.fleet, net.fleet.kinds, scratch.figures
    table, allowed, stops = fleet.tables[kinds.energy_table[kind]], True, 0
    legs = served = stays = 0.0
    origin, gap = widened(kinds.start[kind]), widened(sequence[0])
    for node in sequence[1:]:
        stay = stay_at(net, kind, origin, node)
        gaps.onward[gap], gaps.leg[gap], gaps.stay[node] = node, table[origin, node], stay
        legs = legs + table[origin, node]
        stays = stays + stay
        stops = stops + int(node <= net.stops)
        served += stay if node <= net.stops else 0.0
        allowed &= kinds.allowed[kind, node]
        origin = gap = widened(node)
    gaps.onward[gap], gaps.leg[gap] = kinds.end[kind], table[origin, kinds.end[kind]]
    legs, gaps.stay[net.end] = legs + gaps.leg[gap], kinds.service[kind, net.end]
    total = kinds.total_factor[kind] * _sum_in(
        net, kinds.total_table[kind], kind, sequence, gaps, legs
    )
    energy = kinds.fixed_cost[kind] + kinds.rate[kind] * legs + kinds.service_rate[kind] * served
    figures[ENERGY], figures[LEGS], figures[TOTAL], figures[STOPS] = energy, legs, total, stops
    figures[SPAN], figures[DETOUR] = energy - fleet.tie_break * total, math.inf
    if kinds.max_length[kind] < math.inf:
        length = _sum_in(net, kinds.length_table[kind], kind, sequence, gaps, legs)
        room = kinds.max_length[kind] / kinds.length_factor[kind] - length
        allowed &= room >= 0
        figures[DETOUR] = room if kinds.length_table[kind] == kinds.energy_table[kind] else math.inf
    if fleet.is_timed:
        allowed &= _measure_driving(net, scratch, kind, sequence, gaps, stays + gaps.stay[net.end])
    allowed &= 0 < stops <= kinds.max_stops[kind] and 2 * legs < net.legs.no_road
    return bool(allowed and len(sequence) - 1 - stops <= kinds.max_reloads[kind])


@inline
def _sum_in(
    net: Network, table: int, kind: int, sequence: Cities, gaps: Gaps, legs: float
) -> float:
    """Sum the route's legs in a table. `legs` is their sum in the table of energy."""
    if table == net.fleet.kinds.energy_table[kind]:
        return legs
    total, origin = 0.0, widened(net.fleet.kinds.start[kind])
    for gap in sequence:
        total += net.fleet.tables[table, origin, gaps.onward[gap]]
        origin = widened(gaps.onward[gap])
    return total


@inline
def _measure_driving(
    net: Network, scratch: Scratch, kind: int, sequence: Cities, gaps: Gaps, stays: float
) -> bool:
    kinds, figures, driving = net.fleet.kinds, scratch.figures, 0.0
    table, origin = net.fleet.tables[kinds.time_table[kind]], widened(kinds.start[kind])
    for gap in sequence:
        gaps.time[gap] = kinds.pace[kind] * table[origin, gaps.onward[gap]]
        driving, origin = driving + gaps.time[gap], widened(gaps.onward[gap])
    for owner in range(kinds.first_break[kind], kinds.first_break[kind] + kinds.break_count[kind]):
        stays += net.fleet.hours.durations[owner]
    figures[BUSY] = driving + stays
    if kinds.time_table[kind] == kinds.energy_table[kind]:
        room = min(kinds.max_driving[kind] - driving, kinds.max_duration[kind] - figures[BUSY])
        figures[DETOUR] = min(figures[DETOUR], room / kinds.pace[kind])
    return bool(driving <= kinds.max_driving[kind])


@helper
def _keeps_its_ties(
    net: Network, scratch: Scratch, kind: int, sequence: Cities, gaps: Gaps
) -> bool:
    """Check precedence and fixed edges, and note where each node is."""
    earlier, ties, city = net.order.earlier, net.fleet.ties, net.fleet.city
    scratch.seen[0] += 1
    mark, kept = scratch.seen[0], True
    for place in range(1, len(sequence)):
        scratch.seen[sequence[place]], scratch.position[sequence[place]] = mark, place
    gaps.locked[sequence[0]], origin = False, widened(net.fleet.kinds.start[kind])
    for place in range(1, len(sequence)):
        node = widened(sequence[place])
        for other in earlier.nodes[earlier.starts[node] : earlier.starts[node + 1]]:
            kept &= scratch.seen[other] != mark or scratch.position[other] < place
        gaps.locked[node] = False
        for side in range(2 if net.fleet.has_fixed_edges else 0):
            partner, own = ties.fixed_city[node, side], ties.fixed_node[node, side]
            if partner >= 0 and (own == 0 or scratch.seen[own] == mark):
                behind = city[origin] == partner and not (ties.directed and side == 1)
                ahead = city[gaps.onward[node]] == partner and not (ties.directed and side == 0)
                kept &= behind or ahead
                gaps.locked[node] |= ahead and own > 0
        origin = node
    return bool(kept)


@inline
def _measure_loads(
    net: Network, scratch: Scratch, kind: int, sequence: Cities, gaps: Gaps
) -> float:
    """Fill in the loads and the trips, and return the sum of each trip's excess."""
    cargo, size, excess, first = net.fleet.cargo, len(sequence), 0.0, 0
    for load in range(len(cargo.weight)):
        for gap in sequence:
            gaps.aboard[gap, load] = 0.0
        for node in sequence[1 : size if net.fleet.has_shipments else 1]:
            source = cargo.source[node]
            if source and scratch.seen[source] == scratch.seen[0]:
                for gap in sequence[scratch.position[source] : scratch.position[node]]:
                    gaps.aboard[gap, load] += cargo.shipped[node, load]
        if net.fleet.past.is_under_way:
            add_what_is_aboard(net, sequence, gaps, load)
    while first < size:
        head, last, ready = widened(sequence[first]), first + 1, 0.0
        if net.fleet.past.is_under_way and first > net.fleet.past.last_loading[kind]:
            ready = net.fleet.past.now
        while last < size and sequence[last] <= net.stops:
            node = sequence[last]
            ready, gaps.ready[node], gaps.head[node] = max(ready, cargo.release[node]), 0.0, head
            last += 1
        gaps.ready[head], gaps.head[head] = ready, head
        for load in range(len(cargo.weight)):
            peak = _measure_trip(net, sequence[first:last], gaps, load)
            excess += cargo.weight[load] * max(peak - net.fleet.kinds.capacity[kind, load], 0.0)
        first = last
    scratch.figures[PEAK] = gaps.aboard[sequence[0], 0] if len(cargo.weight) else 0.0
    return excess


@inline
def _measure_trip(net: Network, trip: Cities, gaps: Gaps, load: int) -> float:
    """Add one kind of the trip's own load to what is shipped, and return the greatest."""
    cargo, own, peak = net.fleet.cargo, 0.0, 0.0
    for node in trip[1:]:
        own += cargo.delivered[node, load]
    for place in range(len(trip)):
        gap = trip[place]
        if place:
            own += cargo.collected[gap, load] - cargo.delivered[gap, load]
        gaps.aboard[gap, load] += own
        peak = max(peak, gaps.aboard[gap, load])
        gaps.peak_before[gap, load] = peak
    later = 0.0
    for place in range(len(trip) - 1, -1, -1):
        later = max(later, gaps.aboard[trip[place], load])
        gaps.peak_after[trip[place], load] = later
    return peak
