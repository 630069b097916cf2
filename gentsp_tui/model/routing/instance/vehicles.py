"""An instance's vehicles, and which of its cities are therefore depots and which are stops."""

import math
from collections import defaultdict
from dataclasses import replace
from functools import cached_property

import numpy as np

from gentsp_tui.model.arrays import Cities, Flags, Reals
from gentsp_tui.model.fleet.driving import Driving
from gentsp_tui.model.fleet.filling import filled_in, with_a_depot_to_reload_at
from gentsp_tui.model.fleet.vehicles import FREE, Vehicle
from gentsp_tui.model.routing.instance.times import WithTimes
from gentsp_tui.model.routing.stop_data import (
    FOR_A_FLEET,
)
from gentsp_tui.model.routing.windows import within


class WithVehicles(WithTimes):
    @cached_property
    def vehicles(self) -> tuple[Vehicle, ...]:
        """The kinds of vehicle, with nothing left unsaid."""
        if self.day.now is None:
            return self._as_given
        return tuple(with_a_depot_to_reload_at(each, self.goods_depots) for each in self._as_given)

    @cached_property
    def _as_given(self) -> tuple[Vehicle, ...]:
        fleet, wanted = self.data.fleet, self.constraints
        if fleet is None:
            return (replace(self.by_the_flags, count=self.salesmen),)
        if fleet.of_flags:
            count = wanted.salesmen or (self.size if wanted.capacity is not None else 1)
            count, name = min(count, self.size), "route" if min(count, self.size) > 1 else "route 1"
            start = FREE if wanted.open and wanted.start is None else self.depot
            return (replace(self.by_the_flags, name=name, count=count, start=start),)
        kinds = (
            each.with_times(lambda t: self._converted(t, fleet.time_unit)) for each in fleet.kinds
        )
        return filled_in(replace(fleet, kinds=tuple(kinds)), self.by_the_flags)

    @cached_property
    def goods_depots(self) -> list[int]:
        """The depots at which new goods lie. A driver's home is none, unless there is no other."""
        starts = [each.start for each in self._as_given if each.start != FREE]
        reloads = (city for each in self._as_given for city in each.reload)
        known = [*[self.depot] * (self.depot in starts), *self.data.depots, *reloads]
        return list(dict.fromkeys(known or starts))

    def vehicle_of(self, number: int) -> Vehicle:
        """Give one vehicle. Once the day is under way, its past stands and the rest is to come."""
        kind = self.kinds[number] if self.data.fleet else 0
        vehicle, now, begun = self.vehicles[kind], self.day.now, self.day.begun.get(number)
        if now is None:
            return vehicle
        taken = begun.breaks if begun else ()
        breaks = [
            b._replace(windows=((t, t),)) for b, t in zip(vehicle.breaks, taken, strict=False)
        ]
        breaks += (
            each._replace(windows=tuple(within(each.windows, (now, math.inf))))
            for each in vehicle.breaks[len(taken) :]
            if each.windows[-1][1] >= now
        )
        if not (begun or self._as_given[kind].reload) and vehicle.start in self.goods_depots:
            vehicle = replace(vehicle, max_reloads=0)  # It has no need to come back for goods.
        leaves = begun.departure if begun else max(vehicle.shift[0], now)
        return replace(vehicle, shift=(leaves, vehicle.shift[1]), breaks=tuple(breaks))

    @cached_property
    def by_the_flags(self) -> Vehicle:
        """The kind of vehicle that the flags describe."""
        wanted, end = self.constraints, self.constraints.end
        depart = 0.0 if wanted.depart is None else self.moment(wanted.depart)
        return Vehicle(
            count=wanted.salesmen or 0,
            start=self.depot,
            end=self.depot if not wanted.open else FREE if end is None else end,
            capacity=() if wanted.capacity is None else (wanted.capacity,),
            shift=(depart, math.inf),
            max_duration=self._asked(wanted.max_duration, False)
            if wanted.max_duration
            else math.inf,
            max_length=math.inf if wanted.max_length is None else wanted.max_length,
            speed=wanted.speed or 0.0,
        )

    @cached_property
    def salesmen(self) -> int:
        """The most routes that there can be."""
        if self.data.fleet:
            most = min(sum(v.count for v in self.vehicles), self.constraints.salesmen or self.size)
        else:
            as_many_as_it_takes = self.size if self.constraints.capacity is not None else 1
            most = self.constraints.salesmen or as_many_as_it_takes
        return max(min(most, len(self.stops)), 1)

    @cached_property
    def kinds(self) -> Cities:
        """The kind of each vehicle. Vehicles are numbered from 0, kind after kind."""
        counts = [each.count for each in self.vehicles]
        return np.arange(len(counts), dtype=np.int32).repeat(counts)

    def vehicle_name(self, number: int) -> str:
        kind = self.vehicles[self.kinds[number]]
        if kind.name and kind.count > 1:
            return f"{kind.name} {number + 1 - np.searchsorted(self.kinds, self.kinds[number])}"
        return kind.name or f"vehicle {number + 1}"

    @cached_property
    def vehicle_numbers(self) -> dict[str, list[int]]:
        """The vehicles that each name means, in lower case. The name of a kind means all of it."""
        numbers = defaultdict(list)
        for number, kind in enumerate(self.kinds.tolist()):
            for name in {self.vehicle_name(number), self.vehicles[kind].name} - {""}:
                numbers[name.casefold()].append(number)
        return dict(numbers)

    @cached_property
    def has_costs(self) -> bool:
        """Whether any vehicle has costs of its own."""
        if (fleet := self.data.fleet) is None:
            return False
        tabled = any(each.costs is not None for each in fleet.tables.values())
        return tabled or any(each.has_costs for each in fleet.kinds)

    @cached_property
    def ends(self) -> list[int]:
        """The cities at which routes start, end or reload."""
        if not self.data.fleet:
            return [self.depot, *[end for end in [self.constraints.end] if end is not None]]
        used = (city for each in self.vehicles for city in each.depots)
        return list(dict.fromkeys([*used, *self.data.depots]))

    @cached_property
    def depots(self) -> list[int]:
        """The ends at which nothing is served. A chosen end counts as a stop of every route."""
        if not self.data.fleet:
            return [self.depot]
        end = self.constraints.end
        is_served = all(
            each.end == end and end not in (each.start, *each.reload) for each in self.vehicles
        )
        return [city for city in self.ends if city != end or not is_served]

    @cached_property
    def stops(self) -> Cities:
        """All the cities but the ends and those that are skipped."""
        return np.delete(np.arange(self.size, dtype=np.int32), [*self.ends, *self.constraints.skip])

    @property
    def tells_vehicles_apart(self) -> bool:
        """Whether a stop may suit one vehicle better than another of the same kind."""
        day = self.day
        return "vehicle" in self.roles or bool(day.keep or day.pins or day.begun)

    def may_serve(self, number: int) -> Flags:
        """Tell for each city whether this vehicle has the skills for it, and is allowed there."""
        if self.roles.isdisjoint(FOR_A_FLEET) and not (self._loading_depots or self.bound_to):
            return np.ones(self.size, np.bool_)
        cities = range(self.size)
        return ~np.array(
            [bool(self.skills_lacking(number, c)) or self.is_barred(number, c) for c in cities]
        )

    def strays(self, number: int) -> Flags:
        """Tell for each city whether a plan that is kept had it on another vehicle."""
        return np.asarray((self._kept_on != number) & (self._kept_on >= 0))

    @cached_property
    def _kept_on(self) -> Cities:
        """A stop whose vehicle is gone changes vehicle in any plan, so it counts like a new one."""
        numbers = np.full(self.size, -1, np.int32)
        if self.day.keep and self.data.fleet:
            numbers[list(self.day.number_serving)] = list(self.day.number_serving.values())
            numbers[self.ends] = -1
        return numbers

    def skills_lacking(self, number: int, city: int) -> list[str]:
        if "skills" not in self.roles:
            return []
        own = {skill.casefold() for skill in self.vehicles[self.kinds[number]].skills}
        return [each for each in self.words("skills")[city] if each.casefold() not in own]

    def is_barred(self, number: int, city: int) -> bool:
        """Tell whether a city is for other vehicles, or its goods lie at another depot."""
        if city in self.bound_to:
            return self.bound_to[city] != number
        vehicle = self.vehicles[self.kinds[number]]
        if "vehicle" in self.roles and (names := self.words("vehicle")[city]):
            own = {self.vehicle_name(number).casefold(), vehicle.name.casefold()}
            if own.isdisjoint(map(str.casefold, names)):
                return True
        depots = self._loading_depots.get(city, ())
        return any({vehicle.start, *vehicle.reload} != {depot} for depot in depots)

    @cached_property
    def bound_to(self) -> dict[int, int]:
        """The vehicle of each stop that is pinned, has been served, or has its goods aboard."""
        begun = self.day.begun.items()
        own = {city: number for number, each in begun for city in each.cities + each.aboard}
        return {c: number for c, number in {**self.day.pins, **own}.items() if c not in self.ends}

    @cached_property
    def _loading_depots(self) -> dict[int, list[int]]:
        """For each stop whose goods lie at a chosen depot, that depot."""
        depots = defaultdict(list)
        for source, stop in self.data.shipments:
            if source in self.ends:
                depots[stop].append(source)
        return dict(depots)

    def driving(self, vehicle: Vehicle) -> Driving:
        key = vehicle.profile, vehicle.speed, vehicle.speed_factor
        if key not in self._drivings:
            travel, fleet = self.travel, self.data.fleet
            tables = fleet.tables.get(vehicle.profile) if fleet else None
            if (
                travel.roads
                and (roads := travel.roads.for_profile(vehicle.profile)) is not travel.roads
            ):
                matrix = roads.seconds if travel.time_unit else roads.km
                travel = replace(travel, roads=roads, matrix=matrix)
            elif tables and not np.array_equal(tables.seconds, np.asarray(travel.matrix)):
                travel = replace(travel, matrix=tables.seconds)
            pace = self._pace_at(vehicle.speed)
            self._drivings[key] = Driving(travel, pace, vehicle.speed_factor, tables)
        return self._drivings[key]

    @cached_property
    def _drivings(self) -> dict[object, Driving]:
        return {}

    @property
    def length_unit(self) -> str:
        tables = self.data.fleet.tables.values() if self.data.fleet else ()
        in_km = self.travel.geographic or any(each.km is not None for each in tables)
        return "km" if in_km else self.travel.unit

    @cached_property
    def release(self) -> Reals:
        release = self._times("release", 0.0)
        release[self.ends] = 0.0
        return release

    @cached_property
    def service(self) -> Reals:
        return self.stays("service", "")

    def stays(self, role: str, vehicle_type: str) -> Reals:
        """Give the time of each city's service or setup, for this type of vehicle."""
        usual = self._times(role, 0.0)
        own = self._times(f"{role} {vehicle_type}", np.nan)
        stays = np.where(np.isnan(own), usual, own)
        stays[self.depots] = 0.0
        return stays
