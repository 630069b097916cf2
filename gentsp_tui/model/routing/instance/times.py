"""An instance's unit of time, and the hours of its cities in that unit."""

import math
from collections import defaultdict
from functools import cached_property
from typing import TypeVar

import numpy as np

from gentsp_tui.model.arrays import Reals
from gentsp_tui.model.distances.travel import Travel
from gentsp_tui.model.fleet.vehicles import ALWAYS, Window
from gentsp_tui.model.routing.constraints import Constraints
from gentsp_tui.model.routing.instance.basis import Basis
from gentsp_tui.model.routing.stop_data import (
    HOURS,
    PAUSE,
    StopData,
    base_of,
    is_a_time,
)
from gentsp_tui.model.routing.times import DAY, MINUTES_IN, SINCE_1970, Time, parse_time
from gentsp_tui.model.routing.windows import united, without
from gentsp_tui.model.text import format_amount, format_time

USUAL_SPEED = 40.0
"""The speed that is assumed, in km/h as the crow flies."""
_Times = TypeVar("_Times", float, Reals)


class WithTimes(Basis):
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

    def shown_time(self, time: float, exactly: bool = False) -> str:
        """Write a time. Against a clock it is to the minute, unless it is wanted `exactly`."""
        if not self.time_unit or not math.isfinite(time):
            return format_amount(time if exactly else round(time, 2))
        seconds = self.of_the_day(time) * MINUTES_IN[self.time_unit] * 60
        return format_time(seconds if exactly else round(seconds / 60) * 60)

    def of_the_day(self, time: float) -> float:
        """Count a time since 1970 from the first midnight. Any other time stays as it is."""
        return time - self.midnight if time >= self.midnight else time

    def _times(self, role: str, otherwise: float) -> Reals:
        return self._converted(self._figure(role, otherwise), self.data.time_unit)

    def _converted(self, times: _Times, unit: str) -> _Times:
        if unit in ("", self.time_unit):
            return times
        return times * 60 if unit == "minutes" else times / 60

    def _from_minutes(self, minutes: float) -> float:
        return minutes * 60 if self.time_unit == "seconds" else minutes

    def moment(self, text: str) -> float:
        """Convert a flag's time of day."""
        return self.midnight + self._asked(text, True)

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
