"""From a `RoutingInstance` to the kernels' network."""

import math
from dataclasses import replace

import numpy as np

from gentsp_tui.kernels.costs import NO_COSTS, Costs, make_costs
from gentsp_tui.kernels.geometry.neighbours import nearest_among
from gentsp_tui.kernels.routing.network import FleetNetwork, Legs, Network
from gentsp_tui.kernels.routing.vehicles import Fleet
from gentsp_tui.model.arrays import Cities, Reals
from gentsp_tui.model.distances.metrics import Metric
from gentsp_tui.model.problem import Problem
from gentsp_tui.model.reduction.transform import reduce
from gentsp_tui.model.routing.score import loosened
from gentsp_tui.solvers.routing.fleet import NO_FLEET, make_fleet
from gentsp_tui.solvers.routing.nodes import Nodes
from gentsp_tui.solvers.routing.ties import leaders, make_order
from gentsp_tui.solvers.workers import Workers

MOST_TABULATED = 1200
"""Beyond so many points, a table is slower than working each distance out."""
MOST_NAMED_EDGES = 3000
"""With hours or forbidden edges, a table is made all the same, up to so many points."""
_NEAR, _ONWARD = 64, 8
_ROWS_AT_ONCE = 256
_WAITING, _LATENESS = 0.2, 1.0
"""Waiting and lateness have these weights, beside a leg's time, in ranking a stop's neighbours."""
_NO_TABLE = np.empty((0, 0))


def make_network(nodes: Nodes, workers: Workers) -> Network:
    instance, cities, end = nodes.instance, nodes.cities[: nodes.end + 1], nodes.end
    vehicle, is_a_stop = nodes.vehicles[0], np.isin(np.arange(end + 1), range(1, nodes.stops + 1))
    opens, closes = instance.opens[cities], instance.closes[cities]
    service, demand = instance.stays("service", vehicle.type)[cities], instance.demands[cities, 0]
    opens[0], closes[end] = max(opens[0], vehicle.shift[0]), min(closes[end], vehicle.shift[1])
    if vehicle.returns or nodes.free_end:
        opens[end], service[end], demand[end] = 0.0, 0.0, 0.0
    if nodes.free_end:
        closes[end] = vehicle.shift[1]
    has_hours = instance.has_hours or vehicle.shift[1] < math.inf
    special = has_hours or instance.constraints.forbidden_edges
    most, fleet = MOST_NAMED_EDGES if special else MOST_TABULATED, NO_FLEET
    capacity, order = instance.capacity_of(vehicle)[0] - demand[end], make_order(nodes)
    if nodes.need_a_fleet:
        fleet, legs = make_fleet(nodes, order)
        opens[[0, end]], closes[[0, end]], has_hours = 0.0, math.inf, fleet.is_timed
        closes, service = loosened(closes, 0.4), fleet.kinds.service.min(axis=0)
        capacity = fleet.kinds.capacity.max(initial=0) if instance.has_plain_loads else math.inf
        demand = demand if instance.has_plain_loads else _sizes(fleet)
    elif instance.travel.matrix is not None or end <= most:
        legs = _with_other_tables(nodes, _tabulated(nodes))
    else:
        legs = _computed(nodes)
    if legs.tabulated:
        near, onward = _neighbours_in(legs, nodes.stops, service, opens, closes)
    else:
        near = _nearest_points(legs.points, workers)
        onward = np.ascontiguousarray(near[:, :_ONWARD])
    leader, optional, weight = leaders(nodes)
    limit = min(vehicle.max_length, vehicle.max_driving / legs.pace)
    changes_vehicles = len(nodes.vehicles) > 1 and instance.has_costs
    return (FleetNetwork if nodes.need_a_fleet else Network)(
        stops=nodes.stops,
        end=end,
        legs=legs,
        near=near,
        onward=onward,
        opens=opens,
        closes=closes,
        service=service,
        demand=demand,
        prize=instance.prize[cities] * is_a_stop,
        optional=optional,
        leader=leader,
        weight=weight,
        most_penalty=legs.no_road / 4 * weight / weight.max(),
        order=order,
        capacity=float(loosened(capacity, 0.4)),
        max_length=float(loosened(limit, 0.4)),
        max_duration=float(loosened(vehicle.max_duration, 0.4)),
        fleet=fleet,
        may_gain=not legs.symmetric or changes_vehicles or len(nodes.reloads) > 1,
        prizes_are_costs=instance.prizes_are_costs,
        has_hours=has_hours,
        has_durations=not nodes.need_a_fleet
        and (instance.in_time or vehicle.max_duration < math.inf),
        has_order=bool((order.group >= 0).any()),
        has_prizes=instance.has_prizes and bool(optional[is_a_stop].any()),
        balances=instance.balances,
        in_time=instance.in_time,
    )


def _sizes(fleet: Fleet) -> Reals:
    """Give each node one figure for all its loads, by which large stops are put back first."""
    cargo = fleet.cargo
    return (np.maximum(cargo.delivered, cargo.collected) + cargo.shipped) @ cargo.weight


def _ends(nodes: Nodes) -> tuple[Reals, Reals]:
    """Give each node's cost from the start, and its cost to the end."""
    cities, between = nodes.cities, nodes.driving.between
    from_start = np.zeros(len(cities)) if nodes.free_start else between(cities[:1], cities)
    to_end = np.zeros(len(cities)) if nodes.free_end else between(cities, cities[-1:])
    from_start[-1] = to_end[0] = 0.0
    return from_start, to_end


def _tabulated(nodes: Nodes) -> Legs:
    cities, travel = nodes.cities, nodes.driving.travel
    table = np.empty((len(cities), len(cities)))
    for first in range(0, len(cities), _ROWS_AT_ONCE):
        rows = slice(first, first + _ROWS_AT_ONCE)
        table[rows] = travel.between(cities[rows, None], cities)
    table[0], table[:, -1] = _ends(nodes)
    longest = max(float(np.abs(row[np.isfinite(row)]).max(initial=0.0)) for row in table)
    no_road = nodes.no_road(longest)
    np.minimum(table, no_road, out=table)
    into = table
    if travel.asymmetric or nodes.free_start:
        into = np.ascontiguousarray(table.T)
    else:  # Nothing goes to the start, so that column is free for the legs that come from it.
        table[:, 0] = table[0]
    return Legs(
        tabulated=True,
        symmetric=not travel.asymmetric,
        out_of=table,
        into=into,
        plane=_NO_TABLE,
        rounds=False,
        points=NO_COSTS,
        unit=1,
        from_start=table[0].copy(),
        to_end=table[:, -1].copy(),
        no_road=no_road,
        pace=nodes.driving.pace,
        times=_NO_TABLE,
        lengths=_NO_TABLE,
    )


def _with_other_tables(nodes: Nodes, legs: Legs) -> Legs:
    """Add the table of times or of lengths, if that is known apart from the cost."""
    driving, cities = nodes.driving, nodes.cities
    timed = bool(driving.travel.time_unit or driving.tables)
    if not (driving.travel.roads or driving.tables) or (
        timed and nodes.vehicles[0].max_length == math.inf
    ):
        return legs
    table = (driving.lengths if timed else driving.times)(cities[:, None], cities)
    table = np.minimum(table, legs.no_road)
    if nodes.free_start:
        table[0] = 0.0
    if nodes.free_end:
        table[:, -1] = 0.0
    table[0, -1] = 0.0
    return legs._replace(lengths=table) if timed else legs._replace(times=table)


def _computed(nodes: Nodes) -> Legs:
    """Make legs whose costs are computed when needed. The end has no point, and uses `to_end`."""
    instance, travel = nodes.instance, nodes.instance.travel
    assert travel.points is not None
    problem = Problem(points=travel.points[nodes.cities[:-1]], metric=travel.metric)
    forbidden = nodes.of_city[np.array(instance.constraints.forbidden_edges, int).reshape(-1, 2)]
    reduced, ends = reduce(problem), _ends(nodes)
    longest = 4 * float(
        problem.travel.between(np.zeros(1, np.int32), np.arange(nodes.end, dtype=np.int32)).max()
    )
    no_road = nodes.no_road(longest)
    if len(forbidden := forbidden[forbidden.min(axis=1) > 0]):
        reduced = replace(reduced, forbidden=forbidden, penalty=int(no_road * reduced.scale))
    from_start, to_end = (np.minimum(each, no_road) for each in ends)
    straight = travel.metric in (Metric.EUCLIDEAN, Metric.EUC_2D) and travel.points.shape[1] == 2
    plane = travel.points[nodes.cities[:-1]] if straight and not len(forbidden) else _NO_TABLE
    return Legs(
        tabulated=False,
        symmetric=True,
        out_of=_NO_TABLE,
        into=_NO_TABLE,
        plane=plane,
        rounds=travel.metric.rounds,
        points=make_costs(reduced),
        unit=1 / reduced.scale,
        from_start=from_start,
        to_end=to_end,
        no_road=no_road,
        pace=nodes.driving.pace,
        times=_NO_TABLE,
        lengths=_NO_TABLE,
    )


def _nearest_points(costs: Costs, workers: Workers) -> Cities:
    stops = np.arange(1, costs.size, dtype=np.int32)
    found = nearest_among(costs, stops, _NEAR, workers)
    near = np.vstack([found[:1], found, found[-1:]])
    return np.ascontiguousarray(near[:, :_NEAR])


def _neighbours_in(
    legs: Legs, stops: int, service: Reals, opens: Reals, closes: Reals
) -> tuple[Cities, Cities]:
    """List each node's `near` and `onward` stops.

    Two stops suit each other less if one has to wait for the other, or makes it late.
    """
    count, timed, others = len(opens), bool(np.isfinite(closes).any()), max(stops - 1, 0)
    opens = np.minimum(opens, legs.no_road)  # A stop may never be open.
    soonest, latest = opens + service, closes + service
    near = np.empty((count, min(_NEAR, others)), np.int32)
    onward = np.empty((count, min(_ONWARD, others)), np.int32)
    for first in range(0, count if others else 0, _ROWS_AT_ONCE):
        rows = slice(first, min(first + _ROWS_AT_ONCE, count))
        out, back = legs.out_of[rows, :count].copy(), legs.into[rows, :count].copy()
        cheapest = out.copy()
        if timed:
            mine = rows, None
            for costs, a, b in ((out, mine, slice(None)), (back, slice(None), mine)):
                waiting = np.maximum(opens[b] - latest[a] - legs.pace * costs, 0)
                lateness = np.maximum(soonest[a] + legs.pace * costs - closes[b], 0)
                if costs is out:
                    cheapest[lateness > 0] = legs.no_road
                costs += (_WAITING * waiting + _LATENESS * lateness) / legs.pace
        for lists, costs in ((near, np.minimum(out, back)), (onward, cheapest)):
            np.fill_diagonal(costs[:, first:], np.inf)
            lists[rows] = 1 + _least_first(costs[:, 1 : stops + 1], lists.shape[1])
    return near, onward


def _least_first(costs: Reals, count: int) -> Cities:
    chosen = np.sort(np.argpartition(costs, count - 1, axis=1)[:, :count], axis=1)
    order = np.argsort(np.take_along_axis(costs, chosen, axis=1), axis=1, kind="stable")
    return np.take_along_axis(chosen, order, axis=1).astype(np.int32)
