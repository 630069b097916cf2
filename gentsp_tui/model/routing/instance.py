"""The second kind of problem that solvers see: stops to share among routes, within limits.

All that the user left unsaid has its value here, and all times are in one unit.
"""

import math
from dataclasses import dataclass
from functools import cached_property
from itertools import count
from typing import NamedTuple

import numpy as np

from gentsp_tui.model.arrays import Cities, Flags, Reals
from gentsp_tui.model.distances.travel import Travel
from gentsp_tui.model.routing.constraints import Constraints, Edge
from gentsp_tui.model.routing.precedence import groups
from gentsp_tui.model.routing.stop_data import TIMES, StopData
from gentsp_tui.model.routing.times import MINUTES_IN, Time, parse_time
from gentsp_tui.model.text import format_amount, format_length, format_time

USUAL_SPEED = 40.0
"""The speed that is assumed, in km/h as the crow flies."""
_TOLERANCE = 1e-11


def loosened(limit: Reals | float, share: float = 1.0) -> Reals:
    """Give a limit room for the rounding of sums of reals, which never amounts to a whole unit."""
    return np.asarray(limit + share * np.minimum(_TOLERANCE * np.abs(limit), 0.25))


class Score(NamedTuple):
    """What a solution achieves. The least is the best."""

    unserved: int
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
    def depot_is_doubtful(self) -> bool:
        """Whether the depot is only the first row of a table, and looks like any other stop.

        A depot has no demand and no service, and no stop closes after it.
        """
        if self.constraints.start is not None or self.data.marks_depot or not self.features:
            return False
        given = {role: self.data.figures[role] for role in self.roles & self.data.columns.keys()}
        if "demand" in given and (given["demand"] > 0).any():
            return bool(given["demand"][self.depot] > 0)
        if "closes" not in given or ("service" in given and not given["service"][self.depot] > 0):
            return False
        return bool((given["closes"] > given["closes"][self.depot]).any())

    @property
    def may_be_too_strict(self) -> bool:
        """Whether the user's problem may have a plan even if this instance has none."""
        return self.depot_is_doubtful or self.data.narrowed

    @property
    def ends(self) -> list[int]:
        return [self.depot, *[end for end in [self.constraints.end] if end is not None]]

    @cached_property
    def stops(self) -> Cities:
        """All the cities but the ends and those that are skipped."""
        return np.delete(np.arange(self.size, dtype=np.int32), [*self.ends, *self.constraints.skip])

    @cached_property
    def roles(self) -> frozenset[str]:
        """The roles of the figures that count. A guessed one counts once it is asked for."""
        asked = {"demand": self.constraints.capacity is not None}
        asked["prize"] = self.constraints.optional
        unasked = {e.role for e in self.data.account if e.is_tentative and not asked[e.role]}
        figures = self.data.figures
        return frozenset(r for r in figures.keys() - unasked if not np.isnan(figures[r]).all())

    @property
    def salesmen(self) -> int:
        as_many_as_it_takes = self.size if self.constraints.capacity is not None else 1
        return max(min(self.constraints.salesmen or as_many_as_it_takes, len(self.stops)), 1)

    @cached_property
    def features(self) -> list[str]:
        """What keeps this from being one tour, in a word or two each."""
        wanted = self.constraints
        present = {
            "several salesmen": (wanted.salesmen or 1) > 1,
            "a capacity": wanted.capacity is not None,
            "a limit on length": wanted.max_length is not None,
            "a limit on duration": wanted.max_duration is not None,
            "opening hours": "closes" in self.roles or (self.has_hours and self.balances),
            "a working time": self.in_time and bool(self.travel.roads) and self.travel.unit == "km",
            "precedence": bool(wanted.before or self.data.before),
            "optional stops": self.has_prizes,
        }
        return [name for name, holds in present.items() if holds]

    # The objective

    @property
    def balances(self) -> bool:
        """Whether the longest route is minimised, and not the total."""
        wanted = self.constraints
        by_default = wanted.salesmen is not None and wanted.capacity is None
        return wanted.objective == "longest" or (wanted.objective is None and by_default)

    @property
    def in_time(self) -> bool:
        """Whether the objective is a working time, and not a length."""
        return self.balances and not self.roles.isdisjoint(TIMES)

    @property
    def objective_name(self) -> str:
        if self.balances and self.salesmen > 1:
            return "longest route"
        return "time" if self.objective_time_unit else "length"

    @property
    def objective_time_unit(self) -> str:
        """The unit of the objective, "minutes" or "seconds", if it is written as a time."""
        return self.time_unit if self.in_time else self.travel.time_unit

    @property
    def has_prizes(self) -> bool:
        return self.constraints.optional or "prize" in self.roles

    @cached_property
    def prize(self) -> Reals:
        if not self.constraints.optional:
            return self._figure("prize", 0.0)
        prize = self._figure("prize", 1.0)
        prize[self.ends] = self._figure("prize", 0.0)[self.ends]
        return prize

    @cached_property
    def required(self) -> Flags:
        """Whether each city must be visited: it has no prize, or is tied to such by precedence."""
        required = np.zeros(self.size, np.bool_)
        if not self.constraints.optional:
            required[self.stops] = np.isnan(self._figure("prize", np.nan))[self.stops]
        for group in groups(self.before):
            required[group] = required[group].any()
        required[self.ends] = True
        return required

    # Loads, lengths and order

    @property
    def has_loads(self) -> bool:
        return "demand" in self.roles or self.constraints.capacity is not None

    @cached_property
    def demand(self) -> Reals:
        """The demand of each city. A capacity without demands counts the stops."""
        demand = self._figure("demand", 0.0)
        if "demand" not in self.roles and self.has_loads:
            demand[self.stops] = 1.0
        demand[self.depot] = 0.0
        return demand

    @property
    def capacity(self) -> float:
        return _or_no_limit(self.constraints.capacity)

    @property
    def max_length(self) -> float:
        return _or_no_limit(self.constraints.max_length)

    def lengths(self, origins: Cities, destinations: Cities) -> Reals:
        """Measure what `max_length` limits: the cost, but by road always the kilometres."""
        if self.travel.roads is not None:
            return np.asarray(self.travel.roads.km[origins, destinations])
        return self.travel.between(origins, destinations)

    @property
    def length_unit(self) -> str:
        return "km" if self.travel.geographic else self.travel.unit

    @cached_property
    def pairs(self) -> tuple[Edge, ...]:
        """Every precedence that was asked for."""
        return tuple(dict.fromkeys(self.constraints.before + self.data.before))

    @cached_property
    def before(self) -> tuple[Edge, ...]:
        """The precedences, without those that the ends fulfil and those of skipped stops."""
        apart = {*self.ends, *self.constraints.skip}
        return tuple(pair for pair in self.pairs if apart.isdisjoint(pair))

    # Times

    @property
    def has_hours(self) -> bool:
        return not self.roles.isdisjoint(("opens", "closes"))

    @property
    def has_times(self) -> bool:
        asked = self.constraints.depart, self.constraints.max_duration, self.constraints.speed
        return not self.roles.isdisjoint(TIMES) or asked != (None, None, None)

    @cached_property
    def time_unit(self) -> str:
        """The unit of all times, "minutes" or "seconds"; or nothing, for plain numbers."""
        known = "seconds" if self.travel.roads else self.travel.time_unit or self.data.time_unit
        return known or ("minutes" if has_a_clock(self.travel, self.constraints, self.data) else "")

    @cached_property
    def pace(self) -> float:
        """The time that a unit of length takes. Against a clock, a speed is for an hour.

        By road it is only the mean.
        """
        if (roads := self.travel.roads) is not None:
            known = np.isfinite(roads.km[self.depot])
            seconds, km = (table[self.depot, known].sum() for table in (roads.seconds, roads.km))
            return 1.0 if self.travel.time_unit or not km * seconds else float(seconds / km)
        speed = self.constraints.speed or (USUAL_SPEED if self.travel.geographic else None)
        if speed is None:
            return 1.0
        return (self._from_minutes(60.0) if self.time_unit else 1.0) / speed

    def times(self, origins: Cities, destinations: Cities) -> Reals:
        if self.travel.roads is not None:
            return np.asarray(self.travel.roads.seconds[origins, destinations])
        return self.pace * self.travel.between(origins, destinations)

    @cached_property
    def opens(self) -> Reals:
        opens = self._times("opens", 0.0)
        if self.constraints.depart is not None:
            opens[self.depot] = max(opens[self.depot], self._asked(self.constraints.depart, True))
        return opens

    @cached_property
    def closes(self) -> Reals:
        return self._times("closes", math.inf)

    @cached_property
    def service(self) -> Reals:
        service = self._times("service", 0.0)
        service[self.depot] = 0.0
        return service

    @property
    def max_duration(self) -> float:
        text = self.constraints.max_duration
        return math.inf if text is None else self._asked(text, False)

    def shown_time(self, time: float, exactly: bool = False) -> str:
        """Write a time. Against a clock it is to the minute, unless it is wanted `exactly`."""
        if not self.time_unit or not math.isfinite(time):
            return format_amount(time if exactly else round(time, 2))
        seconds = time * MINUTES_IN[self.time_unit] * 60
        return format_time(seconds if exactly else round(seconds / 60) * 60)

    def shown_objective(self, value: float) -> str:
        return self.shown_time(value) if self.in_time else format_length(value, self.travel.unit)

    def shown_score(self, score: Score) -> str:
        parts = [self.shown_objective(score.objective)]
        if self.balances and self.salesmen > 1:
            parts = [f"longest {parts[0]}", f"total {format_length(score.total, self.travel.unit)}"]
        if self.has_prizes:
            parts.insert(0, f"prize {format_amount(-score.forgone)}")
        if score.unserved:
            parts.append(f"{score.unserved:,} unserved")
        return ", ".join(parts)

    def _figure(self, role: str, otherwise: float) -> Reals:
        if role not in self.roles:
            return np.full(self.size, otherwise)
        values = self.data.figures[role]
        return np.where(np.isnan(values), otherwise, values)

    def _times(self, role: str, otherwise: float) -> Reals:
        values, own = self._figure(role, otherwise), self.data.time_unit
        if own in ("", self.time_unit):
            return values
        return values * 60 if own == "minutes" else values / 60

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
    return bool(travel.unit) or paced or not all(time.is_plain for time in asked)


def _time(text: str) -> Time:
    time = parse_time(text)
    assert time is not None
    return time


def _or_no_limit(limit: float | None) -> float:
    return math.inf if limit is None else limit
