"""From a `RoutingInstance` to the kernels' network, and between packed routes and solutions."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from gentsp_tui.kernels.costs import NO_COSTS, Costs, make_costs
from gentsp_tui.kernels.geometry.hilbert_order import hilbert_order
from gentsp_tui.kernels.geometry.neighbours import nearest_among
from gentsp_tui.kernels.routing.network import Legs, Lists, Network, Order
from gentsp_tui.model.arrays import Cities, Reals
from gentsp_tui.model.distances.metrics import Metric
from gentsp_tui.model.problem import Problem
from gentsp_tui.model.reduction.transform import reduce
from gentsp_tui.model.routing.instance import RoutingInstance, Score, loosened
from gentsp_tui.model.routing.precedence import essential, groups
from gentsp_tui.model.solutions.evaluation import schedule_of
from gentsp_tui.model.solutions.solution import Solution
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


class Nodes:
    """The kernels' numbers for the cities. They follow a Hilbert curve, so that near stops lie
    close in memory.
    """

    def __init__(self, instance: RoutingInstance) -> None:
        stops, points, wanted = instance.stops, instance.travel.points, instance.constraints
        self.instance = instance
        self.free_start = wanted.start is None and wanted.open and not instance.features
        """One open path may begin anywhere. Its start is then a node that is free to leave."""
        if self.free_start:
            stops = np.setdiff1d(np.append(stops, 0), [*wanted.skip, *instance.ends[1:]]).astype(
                np.int32
            )
        if points is not None and instance.travel.matrix is None and len(stops) > 100:
            stops = stops[hilbert_order(points[stops])]
        self.cities: Cities = np.array([instance.depot, *stops, instance.ends[-1]], np.int32)
        self.end = len(self.cities) - 1
        self.free_end = wanted.open and wanted.end is None
        self.of_city = np.zeros(instance.size, np.int32)
        self.of_city[stops] = np.arange(1, self.end)

    def solution(self, packed: Cities) -> Solution:
        head = self.cities[: int(not self.free_start)]
        tail = self.cities[self.end + (self.instance.constraints.end is None) :]
        routes = [self.cities[stops] for stops in routes_in(packed)] or [head[:0]]
        return Solution(tuple(np.concatenate([head, stops, tail]) for stops in routes))

    @property
    def prize_of_the_ends(self) -> float:
        return math.fsum(self.instance.prize[self.instance.ends].tolist())

    def score_without_stops(self) -> Score | None:
        """Score staying at the depot, or going straight to the end. None means that it breaks a
        limit.
        """
        instance, ends = self.instance, np.array(self.instance.ends, np.int32)
        if len(ends) == 1:
            return Score(unserved=0, forgone=-self.prize_of_the_ends, objective=0, total=0)
        if self.free_start:
            return Score(unserved=0, forgone=0, objective=0, total=0)
        length, schedule = float(instance.travel.legs(ends)[0]), schedule_of(instance, ends)
        limits = instance.max_length, instance.max_duration, instance.closes[ends[1]]
        figures = instance.lengths(ends[:1], ends[1:])[0], schedule.duration, schedule.start[1]
        if math.isinf(length) or (np.array(figures) > loosened(np.array(limits))).any():
            return None
        span = schedule.duration if instance.in_time else length
        return Score(unserved=0, forgone=-self.prize_of_the_ends, objective=span, total=length)

    def packed(self, solution: Solution) -> Cities:
        routes = (self.of_city[route] for route in solution.routes)
        return pack_routes([stops[stops > 0] for stops in routes])


def routes_in(packed: Cities) -> list[Cities]:
    ends = np.flatnonzero(packed == 0).tolist()
    return [packed[a + 1 : b] for a, b in zip([-1, *ends], ends, strict=False)]


def pack_routes(routes: Sequence[Cities]) -> Cities:
    zero = np.zeros(1, np.int32)
    parts = [part for stops in routes if len(stops) for part in (stops, zero)]
    return np.concatenate(parts) if parts else zero[:0]


def make_network(nodes: Nodes, workers: Workers) -> Network:
    instance, cities, end = nodes.instance, nodes.cities, nodes.end
    opens, closes, service = (
        x[cities] for x in (instance.opens, instance.closes, instance.service)
    )
    demand, prize = instance.demand[cities], instance.prize[cities]
    required = instance.required[cities]
    if instance.constraints.end is None:
        opens[end], service[end], demand[end] = 0.0, 0.0, 0.0
    if nodes.free_end:
        closes[end] = math.inf
    special = instance.has_hours or instance.constraints.forbidden_edges
    most = MOST_NAMED_EDGES if special else MOST_TABULATED
    if instance.travel.matrix is not None or end <= most:
        legs = _with_road_tables(nodes, _tabulated(nodes))
        near, onward = _neighbours_in(legs, opens + service, closes + service, opens, closes)
    else:
        legs = _computed(nodes)
        near = _nearest_points(legs.points, workers)
        onward = np.ascontiguousarray(near[:, :_ONWARD])
    return Network(
        end=end,
        legs=legs,
        near=near,
        onward=onward,
        opens=opens,
        closes=closes,
        service=service,
        demand=demand,
        prize=prize,
        optional=~required,
        order=_order(nodes),
        capacity=float(loosened(instance.capacity, 0.4) - demand[end]),
        max_length=float(loosened(instance.max_length, 0.4)),
        max_duration=float(loosened(instance.max_duration, 0.4)),
        has_hours=instance.has_hours,
        has_durations=instance.in_time or instance.max_duration < math.inf,
        has_order=bool(instance.before),
        has_prizes=not required.all(),
        balances=instance.balances,
        in_time=instance.in_time,
    )


def _ends(nodes: Nodes) -> tuple[Reals, Reals]:
    """Give each node's cost from the start, and its cost to the end."""
    cities, between = nodes.cities, nodes.instance.travel.between
    from_start = np.zeros(len(cities)) if nodes.free_start else between(cities[:1], cities)
    to_end = np.zeros(len(cities)) if nodes.free_end else between(cities, cities[-1:])
    from_start[-1] = to_end[0] = 0.0
    return from_start, to_end


def _no_road(nodes: Nodes, longest: float) -> float:
    """Choose the cost of a missing road. It far exceeds any energy, even one in units of time."""
    instance, most = nodes.instance, (nodes.end + 1) * (longest or 1.0)
    if instance.in_time:
        most = max(most, instance.pace * most + instance.opens.max() + instance.service.sum())
    return 2.0 ** math.ceil(math.log2(64 * most))


def _tabulated(nodes: Nodes) -> Legs:
    cities, travel = nodes.cities, nodes.instance.travel
    table = np.empty((len(cities), len(cities)))
    for first in range(0, len(cities), _ROWS_AT_ONCE):
        rows = slice(first, first + _ROWS_AT_ONCE)
        table[rows] = travel.between(cities[rows, None], cities)
    table[0], table[:, -1] = _ends(nodes)
    longest = max(float(np.abs(row[np.isfinite(row)]).max(initial=0.0)) for row in table)
    no_road = _no_road(nodes, longest)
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
        pace=nodes.instance.pace,
        times=_NO_TABLE,
        lengths=_NO_TABLE,
    )


def _with_road_tables(nodes: Nodes, legs: Legs) -> Legs:
    """Add the roads' table of times or of lengths, whichever is not the cost."""
    instance, cities = nodes.instance, nodes.cities
    if instance.travel.roads is None:
        return legs
    timed = bool(instance.travel.time_unit)
    table = (instance.lengths if timed else instance.times)(cities[:, None], cities)
    table = np.minimum(table, legs.no_road)
    if nodes.free_start:
        table[0] = 0.0
    if nodes.free_end:
        table[:, -1] = 0.0
    table[0, -1] = 0.0
    if not timed:
        return legs._replace(times=table)
    return legs._replace(lengths=table) if instance.max_length < math.inf else legs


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
    no_road = _no_road(nodes, longest)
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
        pace=instance.pace,
        times=_NO_TABLE,
        lengths=_NO_TABLE,
    )


def _nearest_points(costs: Costs, workers: Workers) -> Cities:
    stops = np.arange(1, costs.size, dtype=np.int32)
    found = nearest_among(costs, stops, _NEAR, workers)
    near = np.vstack([found[:1], found, found[-1:]])
    return np.ascontiguousarray(near[:, :_NEAR])


def _neighbours_in(
    legs: Legs, soonest: Reals, latest: Reals, opens: Reals, closes: Reals
) -> tuple[Cities, Cities]:
    """List each node's `near` and `onward` stops.

    Two stops suit each other less if one has to wait for the other, or makes it late. Each stop can
    be left between `soonest` and `latest`.
    """
    count, timed = len(opens), bool(np.isfinite(closes).any())
    others = max(count - 3, 0)
    near = np.empty((count, min(_NEAR, others)), np.int32)
    onward = np.empty((count, min(_ONWARD, others)), np.int32)
    for first in range(0, count if others else 0, _ROWS_AT_ONCE):
        rows = slice(first, first + _ROWS_AT_ONCE)
        out, back = legs.out_of[rows].copy(), legs.into[rows].copy()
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
            lists[rows] = 1 + _least_first(costs[:, 1:-1], lists.shape[1])
    return near, onward


def _least_first(costs: Reals, count: int) -> Cities:
    chosen = np.sort(np.argpartition(costs, count - 1, axis=1)[:, :count], axis=1)
    order = np.argsort(np.take_along_axis(costs, chosen, axis=1), axis=1, kind="stable")
    return np.take_along_axis(chosen, order, axis=1).astype(np.int32)


def _order(nodes: Nodes) -> Order:
    pairs = nodes.of_city[np.array(essential(nodes.instance.before), int).reshape(-1, 2)]
    group = np.full(nodes.end + 1, -1, np.int32)
    for number, members in enumerate(groups(map(tuple, pairs.tolist()))):
        group[members] = number
    tied = np.flatnonzero(group >= 0).astype(np.int32)

    def lists(owners: Cities, items: Cities) -> Lists:
        starts = np.append(0, np.cumsum(np.bincount(owners, minlength=len(group))))
        return Lists(starts.astype(np.int32), items[np.argsort(owners, kind="stable")])

    firsts, seconds = pairs.T
    return Order(
        earlier=lists(seconds, firsts),
        later=lists(firsts, seconds),
        group=group,
        members=lists(group[tied], tied),
    )
