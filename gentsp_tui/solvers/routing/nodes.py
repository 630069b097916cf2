"""The kernels' numbers for the cities and the vehicles, and the way between their packed routes
and solutions.
"""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from gentsp_tui.kernels.geometry.hilbert_order import hilbert_order
from gentsp_tui.model.arrays import Cities, Flags
from gentsp_tui.model.fleet.driving import Driving
from gentsp_tui.model.fleet.vehicles import FREE, Vehicle
from gentsp_tui.model.routing.instance.whole import RoutingInstance
from gentsp_tui.model.routing.score import Score, loosened
from gentsp_tui.model.routing.stop_data import base_of
from gentsp_tui.model.solutions.route import Route
from gentsp_tui.model.solutions.solution import Solution

MOST_LABELLED = 13
"""With up to so many stops, routes of alike vans are solved exactly."""
_ORDERED_FROM = 100
_RELOADS_FOR_A_TRIP, _FEW_STOPS = 3, 200


class Nodes:
    """The stops follow a Hilbert curve, so that near ones lie close in memory.

    Vehicles that differ only in name are of one *kind* here, unless some stop tells them apart.
    """

    def __init__(self, instance: RoutingInstance, initial: Solution | None = None) -> None:
        stops, points, wanted = instance.stops, instance.travel.points, instance.constraints
        self.instance = instance
        self._find_kinds()
        vehicle = self.vehicles[0]
        is_a_path = wanted.start is None and wanted.open and not instance.features
        self.free_start = is_a_path and not instance.data.fleet
        """One open path may begin anywhere. Its start is then a node that is free to leave."""
        if self.free_start:
            stops = np.setdiff1d(np.append(stops, 0), [*wanted.skip, *instance.ends[1:]])
        if points is not None and instance.travel.matrix is None and len(stops) > _ORDERED_FROM:
            stops = stops[hilbert_order(points[stops])]
        self.stops, self.free_end = len(stops), vehicle.end == FREE
        depots = list(dict.fromkeys(city for each in self.vehicles for city in each.reload))
        count = self._reloads_at_a_depot(depots, initial) if depots else 0
        self.reloads = (1 + self.stops + count * np.arange(len(depots) + 1)).astype(np.int32)
        self.end = int(self.reloads[-1])
        self.places = list(dict.fromkeys(c for v in self.vehicles for c in (v.start, v.end)))
        """The starts and ends of a fleet's vehicles, whose rows of the tables follow the nodes'."""
        first, last = (instance.depot if c == FREE else c for c in (vehicle.start, vehicle.end))
        cities = [first, *stops, *np.repeat(depots, count), last]
        self.cities: Cities = np.array(cities + self.places * self.need_a_fleet, np.int32)
        self.of_city = np.zeros(instance.size, np.int32)
        self.of_city[depots] = self.reloads[:-1]
        self.of_city[stops] = np.arange(1, self.stops + 1)

    def _find_kinds(self) -> None:
        instance, numbers = self.instance, defaultdict(list)
        is_choosy = instance.data.fleet or instance.data.shipments
        known: dict[int, tuple[Vehicle, bytes, int | None]] = {}
        day = instance.day
        for number, kind in enumerate(instance.kinds.tolist() if instance.data.fleet else [0]):
            if kind not in known or instance.tells_vehicles_apart:
                allowed = instance.may_serve(number) if is_choosy else np.ones(instance.size, bool)
                has_a_past = number in day.begun or (day.keep and number in day.routes)
                vehicle = replace(instance.vehicle_of(number).anonymous, skills=())
                known[kind] = vehicle, allowed.tobytes(), number if has_a_past else None
            numbers[known[kind]].append(number)
        self.vehicles = [vehicle for vehicle, *_ in numbers]
        self.allowed: list[Flags] = [np.frombuffer(each, np.bool_) for _, each, _ in numbers]
        self._numbers = list(numbers.values())
        self.examples = [own[0] for own in self._numbers]
        """The number of one vehicle of each kind."""
        counts = list(map(len, self._numbers)) if instance.data.fleet else [instance.salesmen]
        self.counts: Cities = np.array(counts, np.int32)

    def _reloads_at_a_depot(self, depots: list[int], initial: Solution | None) -> int:
        """A small problem has one for each stop, and a large one several for each full load."""
        instance = self.instance
        least = np.min(
            [instance.capacity_of(each) for each in self.vehicles if each.reload], axis=0
        )
        loads = np.maximum(instance.demands.sum(axis=0), instance.pickups.sum(axis=0))
        trips = float((loads / np.maximum(least, 1e-300)).max()) + instance.salesmen
        count = min(self.stops, max(_RELOADS_FOR_A_TRIP * trips, _FEW_STOPS) / len(depots) + 4)
        given = np.concatenate(initial.routes) if initial else np.empty(0)
        return max(int(count), *(int((given == city).sum()) for city in depots), 1)

    @property
    def respects_a_plan(self) -> bool:
        """Whether an earlier plan counts. Neither the exact method nor the bound knows of one."""
        day = self.instance.day
        return bool(self.instance.data.fleet) and (day.keep or day.now is not None)

    @cached_property
    def need_a_fleet(self) -> bool:
        """Whether the problem has more than the kernels for alike vans can hold."""
        instance, (vehicle, *others) = self.instance, self.vehicles
        driving, stops = instance.driving(vehicle), instance.stops
        shipped = instance.demands[[stop for _, stop in instance.shipments]].any()
        # Labels keep a shipment's two stops together, but the search for alike vans might not.
        has_shipments = instance.shipments and (shipped or len(stops) > MOST_LABELLED)
        has_other_times = driving.travel.roads and not driving.travel.time_unit
        limits_both = has_other_times or vehicle.max_length < math.inf
        of_the_vehicle = (
            vehicle.start == FREE,
            vehicle.breaks or vehicle.reload or instance.has_costs,
            vehicle.max_stops < len(stops) or vehicle.speed_factor != 1,
            vehicle.max_driving < math.inf and limits_both,
            not self.allowed[0][stops].all(),
        )
        of_the_stops = (
            has_shipments or instance.load_count > 1 or instance.data.backhauls,
            {"pickup", "release", "setup"} & set(map(base_of, instance.roles)),
            instance.several_windows or instance.groups or instance.constraints.fixed_edges,
        )
        return bool(others or self.respects_a_plan or any(of_the_vehicle) or any(of_the_stops))

    @property
    def driving(self) -> Driving:
        return self.instance.driving(self.vehicles[0])

    def no_road(self, longest: float) -> float:
        """Choose the cost of a missing road. It far exceeds any energy, even one of time."""
        instance, most = self.instance, (self.end + 1) * (longest or 1.0)
        if instance.in_time:
            pace = max(instance.driving(each).pace for each in self.vehicles)
            waits = (
                instance.opens[np.isfinite(instance.opens)].max(initial=0) + instance.service.sum()
            )
            most = max(most, pace * most + waits)
        if "priority" in instance.roles:
            most *= int(instance.weights.max())
        return 2.0 ** math.ceil(math.log2(64 * most))

    def place_of(self, city: int) -> int:
        return self.end + 1 + self.places.index(city)

    def solution(self, packed: Cities) -> Solution:
        """The vehicles of a kind are used in their order, which is also that of the routes."""
        instance, routes = self.instance, []
        waiting = [iter(each) for each in self._numbers]
        for nodes, kind in routes_in(packed) or [(packed[:0], 0)]:
            vehicle = self.vehicles[kind]
            head = [vehicle.start] * (vehicle.start != FREE and not self.free_start)
            tail = [vehicle.end] * (vehicle.end != FREE and not vehicle.returns)
            cities = np.concatenate([head, self.cities[nodes], tail]).astype(np.int32)
            routes.append((next(waiting[kind], 0), cities if len(cities) else self.cities[:1]))
        if not instance.data.fleet:
            return Solution(tuple(cities for _, cities in routes))
        numbers, ordered = zip(*sorted(routes, key=lambda each: each[0]), strict=True)
        return Solution(ordered, numbers)

    def packed(self, solution: Solution) -> Cities:
        kind_of = {number: kind for kind, own in enumerate(self._numbers) for number in own}
        routes = []
        for route in solution.routes if self.free_start else ():
            routes.append((self.of_city[route][self.of_city[route] > 0], 0))
        numbers = solution.vehicles or [0] * len(solution.routes)
        for cities, number in () if self.free_start else zip(solution.routes, numbers, strict=True):
            own = Route(self.instance, cities, number)
            nodes = self.of_city[cities[own.is_a_stop | own.is_a_reload]]
            routes.append((nodes if own.is_a_stop.any() else nodes[:0], kind_of[number]))
        return self.with_reloads_apart(pack_routes(routes))

    def with_reloads_apart(self, packed: Cities) -> Cities:
        """Give each reload a node of its own, since the parts of a solution use the same ones."""
        packed = packed.copy() if len(self.reloads) > 1 else packed
        for first, stop in zip(self.reloads[:-1], self.reloads[1:], strict=True):
            own = np.flatnonzero((packed >= first) & (packed < stop))
            packed[own] = first + np.arange(len(own))
        return packed

    def in_the_problem(self, score: Score) -> Score:
        """Add to a kernel's score what no route changes."""
        instance = self.instance
        if instance.prizes_are_costs:
            prizes = math.fsum(instance.prize[instance.stops].tolist())
            return score._replace(objective=score.objective + prizes)
        ends = instance.prize[instance.ends].tolist() if not instance.data.fleet else []
        return score._replace(forgone=score.forgone - math.fsum(ends))

    def score_without_stops(self) -> Score | None:
        """Score staying at the depot, or going straight to the chosen end. None means that it
        breaks a limit. A fleet's vehicles stay where they are.
        """
        instance, vehicle = self.instance, self.vehicles[0]
        if len(instance.ends) == 1 or self.free_start or instance.data.fleet:
            return Score(unserved=0, moved=0, forgone=0, objective=0, total=0)
        route = Route(instance, np.array(instance.ends, np.int32))
        limits = vehicle.max_length, vehicle.max_duration, instance.closes[vehicle.end]
        figures = route.length, route.schedule.duration, route.schedule.start[1]
        if math.isinf(route.total) or (np.array(figures) > loosened(np.array(limits))).any():
            return None
        span = route.schedule.duration if instance.in_time else route.total
        return Score(unserved=0, moved=0, forgone=0, objective=span, total=route.total)


def routes_in(packed: Cities) -> list[tuple[Cities, int]]:
    """List each route's nodes, with its kind."""
    ends = np.flatnonzero(packed < 0).tolist()
    return [
        (packed[a + 1 : b], -1 - int(packed[b])) for a, b in zip([-1, *ends], ends, strict=False)
    ]


def pack_routes(routes: Sequence[tuple[Cities, int]]) -> Cities:
    parts = [part for nodes, kind in routes if len(nodes) for part in (nodes, [-1 - kind])]
    return np.concatenate([[], *parts]).astype(np.int32)
