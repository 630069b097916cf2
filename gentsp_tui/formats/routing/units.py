"""Settling the unit of each column of times, from its cells, its heading and its fellow columns.

The kind of coordinates plays no part. The times of day are settled together, and the service after.
"""

import math
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from gentsp_tui.model.arrays import Reals
from gentsp_tui.model.routing.stop_data import base_of
from gentsp_tui.model.routing.times import DAY, SINCE_1970, Kind, Time, Unit, parse_time
from gentsp_tui.model.text import format_time, quoted

_SECONDS_IN_A_DAY = 60 * DAY
_SPREADSHEET_DAYS = (36_526, 73_051)
"""A spreadsheet's numbers for the years 2000 and 2100."""
_NO_LIMIT = re.compile(r"9{4,}")
_SLASHED = re.compile(r"\d+/\d+/\d+")
LONGEST_USUAL_STOP = {Unit.HOURS: 4, Unit.MINUTES: 240}


@dataclass(frozen=True)
class TimeColumn:
    times: Mapping[str, Time | None]
    """What each distinct cell holds."""
    unit: Unit | None = None
    """The unit that the heading or the format states."""
    unknown_unit: str = ""
    """What the heading has in place of a unit."""

    @cached_property
    def numbers(self) -> dict[str, float]:
        """The plain numbers that can tell a unit. A 0 or a 9999 could be in any."""
        return {
            cell: time.value
            for cell, time in self.times.items()
            if time and time.is_plain and time.value and not _NO_LIMIT.fullmatch(cell.strip())
        }


class Reading(NamedTuple):
    """How the plain numbers of a column are read."""

    unit: Unit
    evident: bool = False
    """Whether the file shows that they are on a clock, and not in the unit of the costs."""
    guessed: bool = True
    rival: Unit | None = None
    """Another unit that fits as well."""


def settle_units(columns: Mapping[str, TimeColumn]) -> dict[str, Reading]:
    """Give the reading of each column: `service`, and any that hold times of day."""
    hours = {role: columns[role] for role in _of_the_day(columns)}
    numbers = {cell: n for column in hours.values() for cell, n in column.numbers.items()}
    stated = next((column.unit for column in hours.values() if column.unit), None)
    of_hours = _of_hours(numbers, stated) if numbers else Reading(Unit.MINUTES, guessed=False)
    readings = {
        role: of_hours if column.unit in (None, stated) else _of_hours(numbers, column.unit)
        for role, column in hours.items()
    }
    if "service" in columns:
        readings["service"] = _of_service(columns["service"], of_hours.unit)
    return {
        role: reading._replace(guessed=True) if columns[role].unknown_unit else reading
        for role, reading in readings.items()
    }


def _of_the_day(roles: Iterable[str]) -> list[str]:
    return [role for role in roles if role != "service"]


def _of_hours(numbers: Mapping[str, float], stated: Unit | None) -> Reading:
    values = np.array([*numbers.values()] or [0.0])
    largest = values.max()
    if stated and not (stated is Unit.HOURS and largest > 7 * 24):
        return Reading(stated, evident=True, guessed=False)
    if largest >= SINCE_1970:
        return Reading(Unit.SECONDS if largest < 200 * SINCE_1970 else Unit.MILLISECONDS, True)
    serial = _SPREADSHEET_DAYS[0] < values.min() and largest < _SPREADSHEET_DAYS[1]
    if serial and np.ptp(values) < 31 and (values % 10).any():  # Seconds would be round.
        return Reading(Unit.DAYS, evident=True)
    if largest <= 1:
        return Reading(Unit.DAYS)
    if largest <= 24:
        return _of_hours_with_a_point(numbers, values)
    if largest <= 2400 and (values % 100 < 60).all() and not (values % 1).any():
        if any(re.search(r"(?<![\d.,])0\d{3}", cell) for cell in numbers):
            return Reading(Unit.HHMM, evident=True)
        if largest > DAY:
            return Reading(Unit.HHMM)
        if not (values % 100 % 15).any() and values.min() >= 100:  # They are quarters of an hour.
            if (values % 15).any():
                return Reading(Unit.HHMM, rival=Unit.MINUTES)
            return Reading(Unit.MINUTES, rival=Unit.HHMM)
    if largest > 14 * _SECONDS_IN_A_DAY:
        return Reading(Unit.MILLISECONDS)
    return Reading(Unit.SECONDS if largest > 7 * DAY else Unit.MINUTES)


def _of_hours_with_a_point(cells: Iterable[str], values: Reals) -> Reading:
    """Choose between 10.50 as 10:50 and as 10:30. Spreadsheets drop the last zero of either."""
    hundredths = np.round(values % 1 * 100, 6)
    if not hundredths.any() or (hundredths >= 60).any() or (hundredths % 1).any():
        return Reading(Unit.HOURS)
    padded = any(re.search(r"[.,][1-5]0(?!\d)", cell) for cell in cells)
    if padded or (hundredths % 25).any():
        return Reading(Unit.DOTTED, evident=padded, rival=Unit.HOURS)
    return Reading(Unit.HOURS, rival=Unit.DOTTED)


def _of_service(column: TimeColumn, of_hours: Unit) -> Reading:
    """Prefer the unit of the opening hours, if a stop of that length is usual, and else minutes."""
    values = np.array([*column.numbers.values()])
    if column.unit or not len(values):
        return Reading(column.unit or Unit.MINUTES, evident=bool(column.unit), guessed=False)
    largest, usual = values.max(), float(np.median(values))
    if of_hours is Unit.DAYS and largest < 1:
        return Reading(Unit.DAYS)
    if of_hours is Unit.MILLISECONDS and usual >= 10_000:
        return Reading(Unit.MILLISECONDS)
    if of_hours in (Unit.SECONDS, Unit.MILLISECONDS):
        if usual >= 60:
            return Reading(Unit.SECONDS, rival=Unit.MINUTES if usual < 120 else None)
        return Reading(Unit.MINUTES, rival=Unit.SECONDS)
    in_hours = of_hours in (Unit.HOURS, Unit.DOTTED)
    if largest <= LONGEST_USUAL_STOP[Unit.HOURS] and (values % 1).any():
        if in_hours:
            return Reading(of_hours, rival=Unit.MINUTES)
        return Reading(Unit.MINUTES, rival=Unit.HOURS)
    if largest <= LONGEST_USUAL_STOP[Unit.HOURS] and in_hours:
        return Reading(Unit.MINUTES, rival=Unit.HOURS)
    if usual > LONGEST_USUAL_STOP[Unit.MINUTES]:
        return Reading(Unit.MINUTES, rival=Unit.SECONDS)
    return Reading(Unit.MINUTES, guessed=in_hours)


def in_minutes(
    columns: Mapping[str, TimeColumn], readings: Mapping[str, Reading]
) -> dict[str, dict[str, float]]:
    """Give each distinct cell's minutes. Dates count from the first midnight among them.

    Times in other zones are moved to the zone of the first time that names one.
    """
    times = [time for role in _of_the_day(columns) for time in columns[role].times.values()]
    zone = next((time.offset for time in times if time and time.offset is not None), 0)
    minutes = {role: _minutes(each, readings[role].unit, zone) for role, each in columns.items()}
    hours = [minutes[role] for role in _of_the_day(minutes)]
    dated = [value for each in hours for value in each.values() if value >= SINCE_1970 / 60]
    midnight = min(dated, default=0.0) // DAY * DAY
    for each in hours if dated else ():
        each |= {cell: round(n - midnight, 4) for cell, n in each.items() if n >= midnight}
    for role in (role for role in columns if base_of(role) in ("closes", "reopens")):
        for cell, time in columns[role].times.items():
            if time and _ends_a_day(time, readings[role].unit):
                minutes[role][cell] += DAY
    return minutes


def _ends_a_day(closes: Time, unit: Unit) -> bool:
    """Tell whether a closing time is 0:00 or only a date, which a spreadsheet may have numbered."""
    if closes.is_plain:
        return unit is Unit.DAYS and closes.value > _SPREADSHEET_DAYS[0] and not closes.value % 1
    return closes.kind is Kind.DATE or not closes.value


def _minutes(column: TimeColumn, unit: Unit, zone: int) -> dict[str, float]:
    times = column.times
    values = np.array([time.value if time else math.nan for time in times.values()])
    minutes = dict(zip(times, unit.in_minutes(values).tolist(), strict=True))
    written = {cell: time for cell, time in times.items() if time and not time.is_plain}
    for cell, time in written.items():
        minutes[cell] = (time.value - (0 if time.offset is None else time.offset - zone)) / 60
    return minutes


def example_of(
    column: TimeColumn, reading: Reading, minutes: Mapping[str, float]
) -> tuple[str, str]:
    """Show a guess by a cell, as "8.45 as 8:45", and say how to ask for its rival, if any."""
    numbers = column.numbers
    if not numbers or not reading.guessed:
        return _example_of_dates(column.times, minutes), ""
    cells, values = list(numbers), np.array([*numbers.values()])
    others = (reading.rival or reading.unit).in_minutes(values)
    differing = np.flatnonzero(others != reading.unit.in_minutes(values)).tolist()
    place = min(differing, default=0)
    number, shown = (
        np.format_float_positional(values[place], trim="-"),
        _shown(minutes[cells[place]]),
    )
    written = re.search(rf"0*{re.escape(number)}(?:\.?0*)".replace(r"\.", "[.,]"), cells[place])
    example = f"{written[0] if written else number} as {shown}"
    if reading.unit.in_minutes(values[place : place + 1])[0] != minutes[cells[place]]:
        example += " UTC" if reading.unit is not Unit.DAYS else ""
    if column.unknown_unit and not differing:
        unknown = f"{quoted(column.unknown_unit)} is no known unit"
        return example, f"{unknown}, so end the heading with (hours), (minutes) or (seconds)"
    if not differing:
        return example, ""
    other = _shown(others[place])
    if reading.rival in (Unit.DOTTED, Unit.HHMM):
        return example, f"if it means {other}, write the times so"
    return example, f"if it means {other}, end the heading with ({reading.rival})"


def example_of_a_last_day(closes: TimeColumn, minutes: Mapping[str, float]) -> str:
    """Show a deadline that is only a date, if there is one."""
    days = (cell for cell, time in closes.times.items() if time and time.kind is Kind.DATE)
    cell = next(days, None)
    return f"{cell.strip()} as {_shown(minutes[cell])}, the end of that day" if cell else ""


def _example_of_dates(times: Mapping[str, Time | None], minutes: Mapping[str, float]) -> str:
    """Show a time that was moved to another zone, or else one on a later day than the first."""
    dated = {cell: time for cell, time in times.items() if time and time.is_dated}
    moved = (cell for cell, time in dated.items() if round(time.value / 60 - minutes[cell]) % DAY)
    cell = next(moved, None) or next((cell for cell in dated if minutes[cell] >= DAY), None)
    return f"{cell.strip()} as {_shown(minutes[cell])}" if cell else ""


def _shown(minutes: float) -> str:
    return format_time(round(60 * minutes))


def is_day_first(cells: Iterable[str]) -> bool:
    """Choose the order of 6/5/2031 that fits the most cells, and has the closest days."""
    dates = {found[0] for cell in cells if "/" in cell and (found := _SLASHED.search(cell))}

    def misfit(day_first: bool) -> tuple[int, float]:
        days = [time.value for each in dates if (time := parse_time(f"{each} 0:00", day_first))]
        return -len(days), max(days, default=0.0) - min(days, default=0.0)

    return misfit(True) < misfit(False)
