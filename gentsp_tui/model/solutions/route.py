"""One route of one vehicle, measured: its legs, its loads, its timetable and its cost."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from gentsp_tui.model.arrays import Cities, Flags, Reals
from gentsp_tui.model.distances.travel import Measure
from gentsp_tui.model.fleet.costs import tariff_of
from gentsp_tui.model.fleet.driving import Driving
from gentsp_tui.model.fleet.vehicles import FREE, Vehicle
from gentsp_tui.model.routing.day import Begun
from gentsp_tui.model.routing.instance.whole import RoutingInstance
from gentsp_tui.model.routing.score import loosened
from gentsp_tui.model.routing.windows import within
from gentsp_tui.model.solutions.timing import Pause, Timing, Visits, timing_of
from gentsp_tui.model.solutions.tour import edges_of


class Schedule(NamedTuple):
    """A figure for each city of a route. The times of its start are those of the departure."""

    arrival: Reals
    start: Reals
    leaving: Reals
    load: Reals
    """This is the demand that has been served so far, of the first kind."""
    departure: float
    finish: float
    """At this time the route is at its end, or done with its last stop if the end is free."""
    pauses: tuple[Pause, ...]
    """The breaks. The leg of each is the place of the city before it, or -1 if there is none."""

    @property
    def duration(self) -> float:
        return self.finish - self.departure


@dataclass(frozen=True, eq=False)
class Route:
    instance: RoutingInstance
    cities: Cities
    """Its start, unless that is free, its stops and reloads, and its end, if that is elsewhere."""
    number: int = 0
    """The number of its vehicle."""

    @cached_property
    def vehicle(self) -> Vehicle:
        return self.instance.vehicle_of(self.number)

    @property
    def begun(self) -> Begun | None:
        return self.instance.day.begun.get(self.number)

    @property
    def driving(self) -> Driving:
        return self.instance.driving(self.vehicle)

    @property
    def returns(self) -> bool:
        instance = self.instance
        return self.vehicle.returns if instance.data.fleet else not instance.constraints.open

    @property
    def has_a_start(self) -> bool:
        """Whether its first city is where the vehicle starts, and not a stop."""
        return self.vehicle.start != FREE

    @cached_property
    def is_a_stop(self) -> Flags:
        """Tell for each of its cities whether it is served, and is no start, end or reload."""
        return ~np.isin(self.cities, self.instance.ends)

    @cached_property
    def is_a_reload(self) -> Flags:
        reloads = np.isin(self.cities, self.instance.depots) & bool(self.instance.data.fleet)
        reloads[0] &= not self.has_a_start
        reloads[-1] &= self.returns or self.vehicle.end == FREE
        return reloads

    @property
    def edges(self) -> Cities:
        """A row of two cities for each leg."""
        return edges_of(self.cities)[
            : len(self.cities) - (not self.returns or len(self.cities) == 1)
        ]

    def measured(self, measure: Measure) -> Reals:
        """Measure each leg, with the way home if there is one."""
        return self.instance.travel.legs(self.cities, measure, self.returns)

    @cached_property
    def legs(self) -> Reals:
        if not self.instance.data.fleet:  # A plain tour has no need to know of vehicles.
            return self.instance.travel.legs(self.cities)
        return self.measured(self.driving.between)

    @cached_property
    def total(self) -> float:
        """The sum of its legs, in the problem's unit."""
        return (self.driving if self.instance.data.fleet else self.instance.travel).total(self.legs)

    @property
    def length(self) -> float:
        """What `max_length` limits."""
        return math.fsum(self.measured(self.driving.lengths).tolist())

    @property
    def driving_time(self) -> float:
        return math.fsum(self.measured(self.driving.times).tolist())

    @cached_property
    def cost(self) -> float:
        """A vehicle that serves no stop costs nothing."""
        if not self.is_a_stop.any() and self.instance.data.fleet:
            return 0.0
        tariff, served = tariff_of(self.instance, self.vehicle), self.stays[self.is_a_stop].sum()
        parts = [tariff.fixed, tariff.for_service * served, *self.measured(tariff.of_legs).tolist()]
        return math.fsum(parts)

    @cached_property
    def setups(self) -> Reals:
        instance = self.instance
        setups = instance.stays("setup", self.vehicle.type)[self.cities]
        if setups.any():
            places = instance.places[self.cities]
            setups[1:][places[1:] == places[:-1]] = 0.0
        return setups

    @cached_property
    def stays(self) -> Reals:
        """The time at each city, without any waiting."""
        service = self.instance.stays("service", self.vehicle.type)[self.cities]
        return np.where(self.is_a_reload, self.vehicle.reload_time, service + self.setups)

    @cached_property
    def _trips(self) -> Cities:
        """Number the trips. A reload is the first city of one."""
        return np.cumsum(self.is_a_reload, dtype=np.int32)

    @cached_property
    def loaded_at(self) -> Cities:
        """For each city, the visit at which its goods are loaded. Visit 0 is the start."""
        visits = np.append(0, np.flatnonzero(self.is_a_reload) + (not self.has_a_start))
        loaded_at = visits[self._trips].astype(np.int32)
        if self.begun:
            loaded_at[np.isin(self.cities, self.begun.aboard)] = self.begun.loaded_at
        return loaded_at

    @cached_property
    def loads(self) -> Reals:
        """What is aboard at the start, and then on leaving each city: a column for each kind."""
        instance, cities, trips = self.instance, self.cities, self._trips
        demands, pickups = instance.demands[cities], instance.pickups[cities]
        shipped = np.zeros(demands.shape)
        places = {city: n for n, city in enumerate(cities.tolist())} if instance.shipments else {}
        for source, stop in instance.shipments:
            if stop in places and places.get(source, math.inf) < places[stop]:
                shipped[places[source] : places[stop]] += demands[places[stop]]
                demands[places[stop]] = 0.0
        aboard = [demands[self.loaded_at == 0].sum(axis=0, keepdims=True)]
        for place in np.flatnonzero(np.isin(cities, self.begun.aboard)) if self.begun else ():
            # These goods stay aboard through any reload.
            shipped[max(self.loaded_at[place] - (not self.has_a_start), 0) : place] += demands[
                place
            ]
            demands[place] = 0.0
        for own in (trips == trip for trip in range(trips[0], trips[-1] + 1)):
            to_come = np.cumsum(demands[own][::-1], axis=0)[::-1] - demands[own]
            aboard.append(to_come + np.cumsum(pickups[own], axis=0) + shipped[own])
        return np.concatenate(aboard)

    @cached_property
    def visits(self) -> Visits:
        """A free start or end is a visit too, which has no place."""
        instance, cities, vehicle = self.instance, self.cities, self.vehicle
        head, tail = int(not self.has_a_start), int(self.returns or vehicle.end == FREE)
        driving = np.zeros(head + len(cities) + tail)
        legs = self.measured(self.driving.times)
        driving[head + 1 : head + 1 + len(legs)] = np.where(np.isinf(legs), 0.0, legs)

        def padded(values: Reals, free: float) -> Reals:
            back = values[0] if self.returns else free
            return np.concatenate([[free] * head, values, [back] * tail])

        opens, closes = padded(instance.opens[cities], 0.0), padded(instance.closes[cities], np.inf)
        if "release" in instance.roles:
            firsts = np.append(0, head + np.flatnonzero(self.is_a_reload))
            np.maximum.at(opens, firsts[self._trips], instance.release[cities])
        if self.begun:
            reloads = head + np.flatnonzero(self.is_a_reload)
            np.maximum.at(opens, reloads[reloads > self.begun.loaded_at], instance.day.now or 0.0)
            for visit, time in zip(reloads.tolist(), self.begun.reloads, strict=False):
                opens[visit] = max(opens[visit], time)
        opens[0] = max(opens[0], vehicle.shift[0])
        closes[-1] = min(closes[-1], vehicle.shift[1])
        several = {}
        if instance.several_windows:
            for visit, city in enumerate(padded(cities.astype(float), -1).astype(int).tolist()):
                if own := instance.several_windows.get(city):
                    several[visit] = within(own, (opens[visit], closes[visit]))
        for visit, city in enumerate(cities.tolist() if instance.day.hours else (), head):
            if city in instance.day.hours:
                opens[visit], closes[visit] = instance.day.hours[city]
                several.pop(visit, None)
        stays = np.concatenate([[0.0] * head, self.stays, [0.0] * tail])
        heavy = [self._exceeds(each.max_load, head)[: len(stays)] for each in vehicle.breaks]
        return Visits(driving, stays, opens, closes, several, vehicle.breaks, heavy)

    def _exceeds(self, most: tuple[float, ...], head: int) -> Flags:
        """Tell for each visit whether the leg that leads to it has more aboard than this."""
        limits = self.instance.capacity_of(Vehicle(capacity=most))
        return np.append([False] * head, (self.loads > loosened(limits)).any(axis=1)).astype(bool)

    @cached_property
    def timing(self) -> Timing:
        return timing_of(self.visits)

    @cached_property
    def schedule(self) -> Schedule:
        head, (arrival, start, pauses) = int(not self.has_a_start), self.timing
        own, leaving = slice(head, head + len(self.cities)), start + self.visits.stays
        return Schedule(
            arrival=arrival[own],
            start=start[own],
            leaving=leaving[own],
            load=np.cumsum(self.instance.demands[self.cities, 0]),
            departure=float(leaving[0]),
            finish=float(leaving[-1]),
            pauses=tuple(each._replace(leg=each.leg - head) for each in pauses),
        )
