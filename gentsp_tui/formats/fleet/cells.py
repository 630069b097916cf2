"""Reading the cells of a fleet's table that hold times. Each function raises `ValueError`."""

import math
import re
from collections.abc import Callable

import numpy as np

from gentsp_tui.formats.routing.cells import times_in
from gentsp_tui.formats.routing.roles import unit_in
from gentsp_tui.formats.routing.units import TimeColumn, settle_units
from gentsp_tui.model.fleet.vehicles import Window
from gentsp_tui.model.routing.times import DAY, Kind, Time, Unit
from gentsp_tui.model.text import format_time, quoted

_LONGEST_IN_HOURS = {True: 24, False: 2}
"""A plain limit on a day, or a plain break, is in hours up to these numbers."""


class Clock:
    """It reads times in minutes if the problem is `timed`, and otherwise as plain numbers."""

    def __init__(self, timed: bool, decimal: str, note: Callable[[str], None]) -> None:
        self._timed, self._decimal, self._note = timed, decimal, note
        self._noted: set[str] = set()

    def moments(self, cell: str, heading: str) -> list[float]:
        """Read times of day. NaN stands for no limit."""
        times = times_in(cell, self._decimal)
        if any(each and each.is_dated for each in times):
            raise ValueError("has a date: give the time of day alone")
        column = TimeColumn({f"{n} {cell}": time for n, time in enumerate(times)}, unit_in(heading))
        reading = settle_units({"opens": column})["opens"]
        return [self._minutes(time, reading.unit, heading, reading.guessed) for time in times]

    def windows(self, cell: str, heading: str) -> list[Window]:
        if len(ends := self.moments(cell, heading)) % 2:
            raise ValueError("is not a range, such as 8:00-17:00")
        return [self.window(*pair) for pair in zip(ends[::2], ends[1::2], strict=True)]

    def window(self, opens: float, closes: float) -> Window:
        closes = DAY if self._timed and opens > closes == 0 else closes
        return (0.0 if math.isnan(opens) else opens), (math.inf if math.isnan(closes) else closes)

    def durations(self, cell: str, heading: str, is_a_limit: bool) -> list[float]:
        values = []
        for part in re.split(r"[;+|]|, ", cell):
            time, *rest = times_in(part, self._decimal)
            if rest or (time and (time.is_dated or time.kind is Kind.TIME_OF_DAY)):
                raise ValueError("is not a duration, such as 0:30 or 8 h")
            in_hours = time is not None and time.value <= _LONGEST_IN_HOURS[is_a_limit]
            unit = unit_in(heading) or (Unit.HOURS if in_hours else Unit.MINUTES)
            value = self._minutes(time, unit, heading, in_hours and not unit_in(heading))
            values.append(math.inf if math.isnan(value) else value)
        return values

    def _minutes(self, time: Time | None, unit: Unit, heading: str, guessed: bool) -> float:
        if time is None or not time.is_plain:
            return math.nan if time is None else time.value / 60
        if not self._timed:
            return time.value
        minutes = float(unit.in_minutes(np.array([time.value]))[0])
        if guessed and minutes and heading not in self._noted:
            self._noted.add(heading)
            self._note(
                f"read {time.value:g} under the fleet's {quoted(heading)} as "
                f"{format_time(round(60 * minutes))}; if it means another time, write it so"
            )
        return minutes
