"""The one parser of times, and the units that a plain number may be in.

It reads 9:00, 9am, 9h30, 1.5 h, 2 h 5 min, PT15M, 2031-05-06T08:00+02:00 and 6.5.2031 8:00.
"""

import math
import re
from datetime import date
from enum import Enum, StrEnum, auto
from typing import NamedTuple

import numpy as np

from gentsp_tui.model.arrays import Reals

MINUTES_IN = {"seconds": 1 / 60, "minutes": 1.0, "hours": 60.0}
DAY = 24 * 60
"""The minutes in a day."""
SINCE_1970 = 5e8
"""So many seconds reach 1985. Nobody counts as many from a midnight, even in milliseconds."""

_SECONDS_IN = {"s": 1, "m": 60, "h": 3600, "d": 86_400}
_WORDS = {"noon": 43_200.0, "midday": 43_200.0, "midnight": 0.0}
_LONGEST_TEXT = 60
_CLOCK = re.compile(
    r"(?:(?P<days>\d{1,4}) days?,? )?(?P<hours>\d{1,6})"
    r"(?:(?::| ?h ?)(?P<minutes>[0-5]\d)(?::(?P<seconds>[0-5]\d(?:\.\d+)?))?)?"
    r" ?(?:(?P<half>[ap])\.?m?\.?|(?P<uhr>uhr)|h|hrs?)?"
)
_DOTTED = re.compile(r"(\d\d?)\.([0-5]\d)(?= ?(?:[ap]\.?m|uhr))")
_QUANTITY = re.compile(
    r"(\d+(?:[.,]\d+)?) ?(d(?:ays?)?|h(?:ours?|rs?)?|m(?:inutes?|ins?)?|s(?:econds?|ecs?)?)\.?,? ?"
)
_DURATION = re.compile(rf"(?:{_QUANTITY.pattern}){{1,4}}")
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_NAMED_MONTH = re.compile(
    r"(?:(?P<day>\d\d?)[ -])?(?P<month>[a-z]{3})[a-z]*\.?[ -](?:(?P<day_after>\d\d?),? )?"
    r"(?P<year>\d{4})"
)
_DATED = re.compile(
    r"(?P<a>\d{4}|\d\d?)(?P<mark>[-./])(?P<b>\d\d?)(?P=mark)(?P<c>\d{4}|\d\d?)"
    r"(?:(?:t|,? )(?P<clock>\d[^-+z]*?) ?"
    r"(?P<zone>z|utc|(?P<sign>[-+])(?P<hours>[01]\d):?(?P<minutes>[0-5]\d)?)?)?"
)


class Kind(Enum):
    """How a time is written."""

    NUMBER = auto()
    """A plain number, whose unit the text does not give."""
    CLOCK = auto()
    """Hours and minutes, as 1:30, which may be a time of day or a duration."""
    TIME_OF_DAY = auto()
    """A time that cannot be a duration, as 9am."""
    DURATION = auto()
    DATE = auto()
    DATE_AND_TIME = auto()


class Time(NamedTuple):
    value: float
    """Seconds, which count from the start of 1970 if there is a date; or else a plain number."""
    kind: Kind
    offset: int | None = None
    """The seconds by which its clock is ahead of UTC, if it says so."""

    @property
    def is_plain(self) -> bool:
        return self.kind is Kind.NUMBER

    @property
    def is_dated(self) -> bool:
        return self.kind in (Kind.DATE, Kind.DATE_AND_TIME)


class Unit(StrEnum):
    """What plain numbers count."""

    MILLISECONDS = "milliseconds"
    SECONDS = "seconds"
    MINUTES = "minutes"
    HOURS = "hours"
    DAYS = "fractions of a day"
    DOTTED = "hours and minutes with a point"
    HHMM = "hours and minutes"

    def in_minutes(self, numbers: Reals) -> Reals:
        if self in (Unit.DOTTED, Unit.HHMM):
            digits = np.round(numbers * 100) if self is Unit.DOTTED else numbers
            return digits // 100 * 60 + digits % 100
        factors: dict[str, float] = {Unit.MILLISECONDS: 1 / 60_000, Unit.DAYS: DAY, **MINUTES_IN}
        return numbers if self is Unit.MINUTES else (numbers * factors[self]).round(4)


def parse_time(text: str, day_first: bool = False) -> Time | None:
    """Read a time of any kind. Give None if the text is no time, or is negative.

    `day_first` says that 6/5/2031 is in May. With points, the day is always first.
    """
    try:
        number = float(text)
    except ValueError:
        if len(text) > _LONGEST_TEXT:
            return None
        text = _DOTTED.sub(r"\1:\2", " ".join(text.lower().split()))
        return _duration(text) or _clock(text) or _dated(text, day_first)
    return Time(number, Kind.NUMBER) if 0 <= number < math.inf else None


def _duration(text: str) -> Time | None:
    if not _DURATION.fullmatch(text := text.removeprefix("pt")):
        return None
    parts = _QUANTITY.findall(text)
    seconds = sum(float(number.replace(",", ".")) * _SECONDS_IN[unit[0]] for number, unit in parts)
    return Time(seconds, Kind.DURATION)


def _clock(text: str) -> Time | None:
    if not (clock := _CLOCK.fullmatch(text)):
        return Time(_WORDS[text], Kind.TIME_OF_DAY) if text in _WORDS else None
    days, hours, minutes, seconds = (
        float(clock[part] or 0) for part in ("days", "hours", "minutes", "seconds")
    )
    if half := clock["half"]:
        if not 1 <= hours <= 12:
            return None
        hours = hours % 12 + (12 if half == "p" else 0)
    kind = Kind.TIME_OF_DAY if half or clock["uhr"] else Kind.CLOCK
    return Time(3600 * (24 * days + hours) + 60 * minutes + seconds, kind)


def _dated(text: str, day_first: bool) -> Time | None:
    if (named := _NAMED_MONTH.match(text)) and named["month"] in _MONTHS:
        day, month = named["day"] or named["day_after"], _MONTHS.index(named["month"]) + 1
        text = f"{named['year']}-{month}-{day}{text[named.end() :]}"
    if not (dated := _DATED.fullmatch(text)):
        return None
    a, b, c = (int(dated[part]) for part in "abc")
    if len(dated["a"]) == 4:
        year, month, day = a, b, c
    elif len(dated["c"]) == 4 or dated["clock"]:
        day, month = (a, b) if day_first or dated["mark"] == "." else (b, a)
        year = c if c > 99 else 2000 + c
    else:
        return None
    try:
        midnight = 60.0 * DAY * (date(year, month, day) - date(1970, 1, 1)).days
    except ValueError:
        return None
    if not dated["clock"]:
        return Time(midnight, Kind.DATE)
    if (clock := _clock(dated["clock"])) is None:
        return None
    offset = 3600 * int(dated["hours"] or 0) + 60 * int(dated["minutes"] or 0)
    offset = -offset if dated["sign"] == "-" else offset
    return Time(midnight + clock.value, Kind.DATE_AND_TIME, offset if dated["zone"] else None)
