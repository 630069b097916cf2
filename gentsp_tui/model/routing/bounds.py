"""What no solution can beat: cheap bounds, from the shortest way to each stop and back."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from gentsp_tui.model.arrays import Cities, Reals
from gentsp_tui.model.distances.metrics import Metric
from gentsp_tui.model.distances.travel import Measure
from gentsp_tui.model.fleet.vehicles import FREE, Vehicle
from gentsp_tui.model.routing.instance.whole import RoutingInstance

_MOST_CITIES = 3000
"""Dijkstra's algorithm is run on every leg of up to so many cities."""
_METRIC_THOUGH_ROUNDED = (Metric.CEIL_2D, Metric.ATT, Metric.GEO)


class Ways(NamedTuple):
    """For each city, the least that a route can cost up to it, and from it to the route's end."""

    out: Reals
    back: Reals


def shortest_ways(instance: RoutingInstance, vehicle: Vehicle, measure: Measure) -> Ways | None:
    """Return None if the ways are not cheap to know. A detour may be shorter than a direct leg."""
    places = Vehicle(start=vehicle.start, end=vehicle.end, reload=vehicle.reload)
    return _ways_of(instance, replace(places, profile=vehicle.profile), measure)


@lru_cache(maxsize=256)
def _ways_of(instance: RoutingInstance, vehicle: Vehicle, measure: Measure) -> Ways | None:
    """The vehicle has only what decides its ways, so that many kinds share one answer."""
    travel, wanted = instance.driving(vehicle).travel, instance.constraints
    cities = np.arange(instance.size, dtype=np.int32)
    rounded = travel.metric not in (travel.metric.exact, *_METRIC_THOUGH_ROUNDED)
    direct = travel.matrix is None and not rounded and not wanted.forbidden_edges
    if not direct and instance.size > _MOST_CITIES:
        return None
    if travel.matrix is not None and travel.matrix.min() < 0:
        return None

    def ways(source: int, legs: Callable[[Cities], Reals]) -> Reals:
        if source == FREE:
            return np.zeros(instance.size)
        passed = np.append(instance.stops, vehicle.reload).astype(np.int32)
        return legs(cities[[source]]) if direct else _dijkstra(source, passed, legs)

    out = ways(vehicle.start, lambda city: measure(city, cities))
    if vehicle.returns and not travel.asymmetric and not travel.roads and not instance.data.fleet:
        return Ways(out, out)
    return Ways(out, ways(vehicle.end, lambda city: measure(cities, city)))


def _dijkstra(source: int, stops: Cities, legs: Callable[[Cities], Reals]) -> Reals:
    least = legs(np.array([source], np.int32))
    closed = np.full(len(least), np.inf)
    closed[stops] = 0.0
    for _ in stops:
        nearest = (least + closed).argmin(keepdims=True)
        closed[nearest] = np.inf
        np.minimum(least, least[nearest] + legs(nearest.astype(np.int32)), out=least)
    return least


def lower_bound(instance: RoutingInstance) -> float | None:
    """Bound the objective. Some route goes to the farthest stop and back, and each unit of demand
    pays its share of such a trip (Haimovich and Rinnooy Kan, 1985).
    """
    (vehicle, *others), stops = instance.vehicles, instance.stops
    unlike = any(each.anonymous != vehicle.anonymous for each in others)
    if unlike or instance.has_prizes or instance.groups or instance.has_costs or not len(stops):
        return None
    driving = instance.driving(vehicle)
    if not (
        ways := shortest_ways(
            instance, vehicle, driving.times if instance.in_time else driving.between
        )
    ):
        return None
    trips = ways.out[stops] + ways.back[stops]
    if not np.isfinite(trips).all():
        return None
    if instance.in_time:
        return float((trips + instance.stays("service", vehicle.type)[stops]).max())
    capacity = instance.capacity_of(vehicle)[0] if instance.has_plain_loads else math.inf
    shares = math.fsum((trips * instance.demands[stops, 0]).tolist()) / (capacity or math.inf)
    shares *= (1 - 1e-9) / (instance.salesmen if instance.balances else 1)
    bound = max(float(trips.max()), shares)
    return math.ceil(bound) if driving.travel.whole and driving.scale == 1 else bound
