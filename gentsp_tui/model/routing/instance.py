"""The second kind of problem that solvers see: stops to share among routes, within limits.

All that the user left unsaid has its value here, and all times are in one unit.
"""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import count
from typing import NamedTuple, TypeVar

import numpy as np

from gentsp_tui.model.arrays import Cities, Flags, Integers, Reals
from gentsp_tui.model.distances.travel import Travel
from gentsp_tui.model.fleet.driving import Driving
from gentsp_tui.model.fleet.filling import filled_in
from gentsp_tui.model.fleet.vehicles import ALWAYS, FREE, UNSAID, Vehicle, Window
from gentsp_tui.model.routing.constraints import Constraints, Edge
from gentsp_tui.model.routing.precedence import groups
from gentsp_tui.model.routing.stop_data import (
    FOR_A_FLEET,
    HOURS,
    LOADS,
    PAUSE,
    StopData,
    base_of,
    is_a_time,
    numbered,
)
from gentsp_tui.model.routing.times import DAY, MINUTES_IN, SINCE_1970, Time, parse_time
from gentsp_tui.model.routing.windows import united, without
from gentsp_tui.model.text import format_amount, format_length, format_time

USUAL_SPEED = 40.0
"""The speed that is assumed, in km/h as the crow flies."""
_TOLERANCE = 1e-11
_Times = TypeVar("_Times", float, Reals)


def loosened(limit: Reals | float, share: float = 1.0) -> Reals:
    """Give a limit room for the rounding of sums of reals, which never amounts to a whole unit."""
    return np.asarray(limit + share * np.minimum(_TOLERANCE * np.abs(limit), 0.25))


class Score(NamedTuple):
    """What a solution achieves. The least is the best."""

    unserved: int
    """How many required stops are left out. One that has a priority counts for many."""
    forgone: float
    """The prize that is collected, with a minus sign."""
    objective: float
    total: float

    def beats(self, other: "Score") -> bool:
        """Compare two scores. Figures that differ only by the rounding of their sums are equal."""
        for mine, theirs in zip(self, other, strict=True):
            if mine > loosened(theirs, 0.1) or theirs > loosened(mine, 0.1):
                return mine < theirs
        return False


@dataclass(frozen=True, eq=False)
class RoutingInstance:
    travel: Travel
    constraints: Constraints
    data: StopData
    """The file's data, which is empty unless the file's constraints are in use."""

    @property
    def size(self) -> int:
        return self.travel.size

    @property
    def depot(self) -> int:
        """The depot, which is also where a tour with no chosen start is read from."""
        start, skipped = self.constraints.start, set(self.constraints.skip)
        return next(city for city in count() if city not in skipped) if start is None else start

    @property
    def uses_the_depot(self) -> bool:
        """Whether any vehicle starts there for want of a start of its own."""
        return not self.data.fleet or any(each.start == UNSAID for each in self.data.fleet.kinds)

    @property
    def depot_is_doubtful(self) -> bool:
        """Whether the depot is only the first row of a table, and looks like any other stop.

        A depot has no demand and no service, and no stop closes after it.
        """
        if self.constraints.start is not None or self.data.marks_depot or not self.features:
            return False
        if not self.uses_the_depot:
            return False
        given = {
            role: self.data.figures[role]
            for role in self.roles & self.data.columns.keys() & self.data.figures.keys()
        }
        if "demand" in given and (given["demand"] > 0).any():
            return bool(given["demand"][self.depot] > 0)
        if "closes" not in given or ("service" in given and not given["service"][self.depot] > 0):
            return False
        return bool((given["closes"] > given["closes"][self.depot]).any())

    @property
    def may_be_too_strict(self) -> bool:
        """Whether the user's problem may have a plan even if this instance has none."""
        return self.depot_is_doubtful or self.data.narrowed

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

    @cached_property
    def roles(self) -> frozenset[str]:
        """The roles that count. A guessed one counts once it is asked for."""
        data, fleet = self.data, self.data.fleet
        asked = {
            "demand": self.constraints.capacity is not None
            or bool(fleet and any(v.capacity for v in fleet.kinds))
        }
        asked["prize"] = self.constraints.optional
        unasked = {e.role for e in data.account if e.is_tentative and not asked[e.role]}
        figures = (r for r in data.figures.keys() - unasked if not np.isnan(data.figures[r]).all())
        lists = (
            r for r, each in data.lists.items() if any(each) and (fleet or r not in FOR_A_FLEET)
        )
        return frozenset([*figures, *lists])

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
    def features(self) -> list[str]:
        """What keeps this from being one tour, in a word or two each."""
        wanted = self.constraints
        present = {
            "a fleet": self._has_a_real_fleet,
            "several salesmen": (wanted.salesmen or 1) > 1,
            "a capacity": wanted.capacity is not None,
            "a limit on length": wanted.max_length is not None,
            "a limit on duration": wanted.max_duration is not None,
            "opening hours": "closes" in self.roles or (self.has_hours and self.balances),
            "a working time": self.in_time and bool(self.travel.roads) and self.travel.unit == "km",
            "precedence": bool(wanted.before or self.data.before),
            "shipments": bool(self.data.shipments),
            "optional stops": self.has_prizes,
            "groups": "group" in self.roles,
            "skills": not self.roles.isdisjoint(FOR_A_FLEET),
            "backhauls": self.data.backhauls,
        }
        return [name for name, holds in present.items() if holds]

    # The vehicles

    @cached_property
    def vehicles(self) -> tuple[Vehicle, ...]:
        """The kinds of vehicle, with nothing left unsaid."""
        if (fleet := self.data.fleet) is None:
            return (replace(self.by_the_flags, count=self.salesmen),)
        kinds = (
            each.with_times(lambda t: self._converted(t, fleet.time_unit)) for each in fleet.kinds
        )
        return filled_in(replace(fleet, kinds=tuple(kinds)), self.by_the_flags)

    @cached_property
    def by_the_flags(self) -> Vehicle:
        """The kind of vehicle that the flags describe."""
        wanted, end = self.constraints, self.constraints.end
        depart = 0.0 if wanted.depart is None else self.midnight + self._asked(wanted.depart, True)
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

    @property
    def _has_a_real_fleet(self) -> bool:
        """Whether there is a fleet, and it is more than one vehicle that flags could describe."""
        if not self.data.fleet:
            return False
        (own, *others), flags = self.vehicles, self.by_the_flags.anonymous
        if self.constraints.open and self.constraints.start is None:
            flags = replace(flags, start=FREE)
        is_timed_apart = self.in_time and ("setup" in self.roles or own.type)
        plain = replace(own.anonymous, profile="", skills=(), type="")
        is_more = others or own.count > 1 or len(self.ends) > len(own.depots)
        return bool(is_more or plain != flags or self.has_costs or is_timed_apart)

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

    def may_serve(self, number: int) -> Flags:
        """Tell for each city whether this vehicle has the skills for it, and is allowed there."""
        return ~(self.lacks_skills(number) | self.is_barred(number))

    def lacks_skills(self, number: int) -> Flags:
        own = {skill.casefold() for skill in self.vehicles[self.kinds[number]].skills}
        return np.array([not own.issuperset(map(str.casefold, e)) for e in self.words("skills")])

    def is_barred(self, number: int) -> Flags:
        """Tell for each city whether it names other vehicles, or its goods lie at another depot."""
        vehicle = self.vehicles[self.kinds[number]]
        own = {self.vehicle_name(number).casefold(), vehicle.name.casefold()}
        named = self.words("vehicle")
        barred = np.array([bool(e) and own.isdisjoint(map(str.casefold, e)) for e in named])
        for depot, stop in self.data.shipments:
            barred[stop] |= depot in self.ends and {vehicle.start, *vehicle.reload} != {depot}
        return barred

    def words(self, role: str) -> Sequence[tuple[str, ...]]:
        return self.data.lists[role] if role in self.roles else [()] * self.size

    def driving(self, vehicle: Vehicle) -> Driving:
        key = vehicle.profile, vehicle.speed, vehicle.speed_factor
        if key not in self._drivings:
            travel, fleet = self.travel, self.data.fleet
            tables = fleet.tables.get(vehicle.profile) if fleet else None
            if travel.roads and vehicle.profile in travel.roads.others:
                roads = travel.roads.others[vehicle.profile]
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

    # The objective

    @property
    def balances(self) -> bool:
        """Whether the longest route is minimised, and not the total."""
        wanted = self.constraints
        by_default = wanted.salesmen is not None and wanted.capacity is None and not self.data.fleet
        return wanted.objective == "longest" or (wanted.objective is None and by_default)

    @property
    def in_time(self) -> bool:
        """Whether the objective is a working time, and not a length."""
        fleet = self.data.fleet
        pauses = fleet is not None and any(v.breaks or v.reload_time for v in fleet.kinds)
        return self.balances and (
            any(map(is_a_time, self.roles & self.data.figures.keys())) or pauses
        )

    @cached_property
    def has_costs(self) -> bool:
        """Whether any vehicle has costs of its own."""
        if (fleet := self.data.fleet) is None:
            return False
        tabled = any(each.costs is not None for each in fleet.tables.values())
        return tabled or any(each.has_costs for each in fleet.kinds)

    @property
    def minimises_cost(self) -> bool:
        objective = self.constraints.objective
        return objective == "cost" or (objective is None and self.has_costs)

    @property
    def prizes_are_costs(self) -> bool:
        """Whether a prize that is not collected adds to the cost. Otherwise prizes come first."""
        return self.minimises_cost and "prize" in self.roles

    @property
    def objective_name(self) -> str:
        if self.minimises_cost:
            return "cost"
        if self.balances and self.salesmen > 1:
            return "longest route"
        return "time" if self.objective_time_unit else "length"

    @property
    def objective_time_unit(self) -> str:
        """The unit of the objective, "minutes" or "seconds", if it is written as a time."""
        if self.minimises_cost:
            return ""
        return self.time_unit if self.in_time else self.travel.time_unit

    @property
    def has_prizes(self) -> bool:
        return self.constraints.optional or "prize" in self.roles

    @property
    def maximises_prize(self) -> bool:
        return self.has_prizes and not self.prizes_are_costs

    @cached_property
    def prize(self) -> Reals:
        if not self.constraints.optional:
            return self._figure("prize", 0.0)
        prize = self._figure("prize", 1.0)
        prize[self.ends] = self._figure("prize", 0.0)[self.ends]
        return prize

    @cached_property
    def _lacks_a_prize(self) -> Flags:
        return np.isnan(self._figure("prize", np.nan)) & (not self.constraints.optional)

    @cached_property
    def required(self) -> Flags:
        """Whether each city must be visited.

        It must if it has neither a prize nor a group, or is on a fixed edge, or is tied to such a
        city by precedence.
        """
        required = np.zeros(self.size, np.bool_)
        required[self.stops] = self._lacks_a_prize[self.stops]
        required[[city for members in self.groups.values() for city in members]] = False
        required[[city for edge in self.constraints.fixed_edges for city in edge]] = True
        for group in groups(self.before):
            required[group] = required[group].any()
        required[self.ends] = True
        return required

    @cached_property
    def groups(self) -> dict[str, list[int]]:
        """The stops of each group, of which one is served. A stop that is alone has no group."""
        members = defaultdict(list)
        for city in self.stops.tolist() if "group" in self.roles else ():
            for name in self.data.lists["group"][city]:
                members[name.casefold()].append(city)
        return {name: own for name, own in members.items() if own[1:]}

    def is_required(self, group: Sequence[int]) -> bool:
        """Tell whether one stop of a group must be served, as it must unless all have prizes."""
        return bool(self._lacks_a_prize[group].any() or self.required[group].any())

    @cached_property
    def weights(self) -> Integers:
        """What each city counts for if unserved. Any priority outweighs all that have none."""
        return 1 + (self.size + 1) * self._figure("priority", 0.0).astype(np.int64)

    # Loads, lengths and order

    @cached_property
    def load_count(self) -> int:
        """The number of kinds of load."""
        own = (role.partition(" ")[2] for role in self.roles if base_of(role) in LOADS)
        limited = any(each.capacity for each in self.vehicles)
        return max((int(number or 1) for number in own), default=int(limited))

    @property
    def has_loads(self) -> bool:
        return bool(self.roles or self.features) and self.load_count > 0

    @property
    def counts_stops(self) -> bool:
        """Whether there is a capacity and no load, so that each stop counts 1."""
        return self.has_loads and all(base_of(role) not in LOADS for role in self.roles)

    @property
    def has_plain_loads(self) -> bool:
        """Whether any load is of one kind, and all of it is aboard from the start."""
        reloads = any(each.reload for each in self.vehicles)
        return not (self.load_count > 1 or "pickup" in self.roles or self.shipments or reloads)

    def load_name(self, kind: int) -> str:
        """Name a kind of load, or give nothing if there is only one."""
        names = self.data.loads
        return (
            "" if self.load_count < 2 else names[kind] if names and names[kind] else str(kind + 1)
        )

    @cached_property
    def demands(self) -> Reals:
        """A row for each city, with its demand of each kind."""
        demands = self._loads("demand")
        if self.counts_stops:
            demands[self.stops] = 1.0
        return demands

    @cached_property
    def pickups(self) -> Reals:
        return self._loads("pickup")

    def capacity_of(self, vehicle: Vehicle) -> Reals:
        width = self.demands.shape[1]
        return np.array([*vehicle.capacity, *[math.inf] * width][:width], np.float64)

    def _loads(self, role: str) -> Reals:
        kinds = range(max(self.load_count, 1))
        loads = np.column_stack([self._figure(numbered(role, kind), 0.0) for kind in kinds])
        loads[self.depots] = 0.0
        return loads

    @cached_property
    def shipments(self) -> tuple[Edge, ...]:
        """The shipments between stops. A load that is collected at a depot is a plain demand."""
        before = set(self.before)
        return tuple(pair for pair in self.data.shipments if pair in before)

    @property
    def length_unit(self) -> str:
        tables = self.data.fleet.tables.values() if self.data.fleet else ()
        in_km = self.travel.geographic or any(each.km is not None for each in tables)
        return "km" if in_km else self.travel.unit

    @cached_property
    def pairs(self) -> tuple[Edge, ...]:
        """Every precedence that was asked for."""
        return tuple(
            dict.fromkeys(self.constraints.before + self.data.before + self.data.shipments)
        )

    @cached_property
    def before(self) -> tuple[Edge, ...]:
        """The precedences, without those that the ends fulfil and those of skipped stops."""
        apart = {*self.ends, *self.constraints.skip}
        return tuple(pair for pair in self.pairs if apart.isdisjoint(pair))

    # Times

    @property
    def has_hours(self) -> bool:
        """Whether any stop has to wait for a time, or be served by one."""
        return not self.roles.isdisjoint((*HOURS, *PAUSE, "release"))

    @cached_property
    def has_times(self) -> bool:
        asked = self.constraints.depart, self.constraints.max_duration, self.constraints.speed
        own = any(map(is_a_time, self.roles & self.data.figures.keys()))
        fleet = self.data.fleet is not None and any(v.has_times for v in self.data.fleet.kinds)
        return own or fleet or asked != (None, None, None)

    @cached_property
    def time_unit(self) -> str:
        """The unit of all times, "minutes" or "seconds"; or nothing, for plain numbers."""
        known = "seconds" if self.travel.roads else self.travel.time_unit or self.data.time_unit
        return known or ("minutes" if has_a_clock(self.travel, self.constraints, self.data) else "")

    @cached_property
    def midnight(self) -> float:
        """The midnight in UTC that times are shown from, if they count seconds since 1970; or 0."""
        if self.data.time_unit != "seconds":
            return 0.0
        shifts = [each.shift for each in self.data.fleet.kinds] if self.data.fleet else []
        times = np.concatenate([*shifts, *(self._figure(role, 0.0) for role in HOURS)])
        dated = times[(times >= SINCE_1970) & np.isfinite(times)]
        return float(dated.min() // (60 * DAY) * 60 * DAY) if len(dated) else 0.0

    @cached_property
    def pace(self) -> float:
        """The time that a unit of length takes, at the speed that the flags give."""
        return self._pace_at(self.constraints.speed or 0.0)

    def _pace_at(self, speed: float) -> float:
        """Against a clock, a speed is for an hour. By road the pace is only the mean."""
        if (roads := self.travel.roads) is not None:
            known = np.isfinite(roads.km[self.depot])
            seconds, km = (table[self.depot, known].sum() for table in (roads.seconds, roads.km))
            return 1.0 if self.travel.time_unit or not km * seconds else float(seconds / km)
        if not (speed := speed or USUAL_SPEED * self.travel.geographic):
            return 1.0
        return (self._from_minutes(60.0) if self.time_unit else 1.0) / speed

    @cached_property
    def opens(self) -> Reals:
        """For each city, the start of its first window."""
        opens = self._times("opens", 0.0)
        for city, windows in self.several_windows.items():
            opens[city] = windows[0][0]
        return opens

    @cached_property
    def closes(self) -> Reals:
        closes = self._times("closes", math.inf)
        for city, windows in self.several_windows.items():
            closes[city] = windows[-1][1]
        return closes

    def windows_of(self, city: int) -> list[Window]:
        own = self.several_windows.get(city)
        return own or [(float(self.opens[city]), float(self.closes[city]))]

    @cached_property
    def several_windows(self) -> dict[int, list[Window]]:
        """The windows of the cities that have a second one, or are closed for a while."""
        hours, pauses = (self._windows(*roles) for roles in (HOURS, PAUSE))
        several = {}
        for city in sorted({*pauses, *(city for city, own in hours.items() if own[1:])}):
            windows = united(hours.get(city, [ALWAYS]))
            for pause in pauses.get(city, ()):
                windows = without(windows, pause)
            several[city] = windows or [(math.inf, 0.0)]
        return several

    def _windows(self, first: str, last: str) -> dict[int, list[Window]]:
        windows = defaultdict(list)
        numbers = {r.partition(" ")[2] for r in self.roles if base_of(r) in (first, last)}
        for number in sorted(numbers) if numbers - {""} or "shuts" in self.roles else ():
            opens, closes = (self._times(f"{r} {number}".strip(), np.nan) for r in (first, last))
            for city in np.flatnonzero(~(np.isnan(opens) & np.isnan(closes))).tolist():
                window = float(np.fmax(opens[city], 0)), float(np.fmin(closes[city], math.inf))
                windows[city].append(window)
        return windows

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

    @cached_property
    def places(self) -> Integers:
        """A number for each city, which cities at one place share. A setup is for a new place."""
        if self.travel.points is not None:
            return np.unique(self.travel.points, axis=0, return_inverse=True)[1].ravel()
        tasks = enumerate(map(dict, self.data.lists.get("task", [()] * self.size)))
        return np.array([task.get("location_index", -1 - city) for city, task in tasks])

    def shown_time(self, time: float, exactly: bool = False) -> str:
        """Write a time. Against a clock it is to the minute, unless it is wanted `exactly`."""
        if not self.time_unit or not math.isfinite(time):
            return format_amount(time if exactly else round(time, 2))
        seconds = self.of_the_day(time) * MINUTES_IN[self.time_unit] * 60
        return format_time(seconds if exactly else round(seconds / 60) * 60)

    def of_the_day(self, time: float) -> float:
        """Count a time since 1970 from the first midnight. Any other time stays as it is."""
        return time - self.midnight if time >= self.midnight else time

    def shown_objective(self, value: float) -> str:
        if self.minimises_cost:
            return format_length(value, "")
        return self.shown_time(value) if self.in_time else format_length(value, self.travel.unit)

    def shown_score(self, score: Score) -> str:
        parts = [self.shown_objective(score.objective)]
        if self.balances and self.salesmen > 1:
            parts = [f"longest {parts[0]}", f"total {format_length(score.total, self.travel.unit)}"]
        if self.minimises_cost:
            parts = [f"cost {parts[0]}"]
        if self.maximises_prize:
            parts.insert(0, f"prize {format_amount(-score.forgone)}")
        if score.unserved:
            parts.append(f"{score.unserved % (self.size + 1):,} unserved")
        return ", ".join(parts)

    def _figure(self, role: str, otherwise: float) -> Reals:
        if role not in self.roles:
            return np.full(self.size, otherwise)
        values = self.data.figures[role]
        return np.where(np.isnan(values), otherwise, values)

    def _times(self, role: str, otherwise: float) -> Reals:
        return self._converted(self._figure(role, otherwise), self.data.time_unit)

    def _converted(self, times: _Times, unit: str) -> _Times:
        if unit in ("", self.time_unit):
            return times
        return times * 60 if unit == "minutes" else times / 60

    def _from_minutes(self, minutes: float) -> float:
        return minutes * 60 if self.time_unit == "seconds" else minutes

    def _asked(self, text: str, of_day: bool) -> float:
        """Convert a flag's time. Beside a clock a plain number is minutes, or an hour of the day.

        But a request to VROOM with a matrix has seconds for all its numbers, costs included.
        """
        time = _time(text)
        if not time.is_plain:
            return time.value if self.time_unit == "seconds" else time.value / 60
        if self.time_unit and of_day and time.value <= 24:
            return self._from_minutes(60 * time.value)
        all_in_seconds = self.data.time_unit == "seconds" and not self.travel.unit
        return time.value if all_in_seconds else self._from_minutes(time.value)


def has_a_clock(travel: Travel, wanted: Constraints, data: StopData) -> bool:
    """Tell whether the legs or the flags tie a problem's times to hours and minutes.

    A speed does so for hours like times of day, unless a plain duration is in their own unit,
    or they open at 0, as those of benchmarks do.
    """
    asked = (_time(text) for text in (wanted.depart, wanted.max_duration) if text)
    paced = data.resembles_a_clock and wanted.speed is not None and wanted.max_duration is None
    paced = paced and 0 not in data.figures.get("opens", ())
    shifts = data.fleet is not None and data.fleet.time_unit
    return bool(travel.unit or shifts) or paced or not all(time.is_plain for time in asked)


def _time(text: str) -> Time:
    time = parse_time(text)
    assert time is not None
    return time
