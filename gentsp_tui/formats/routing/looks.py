"""What the cells of a column look like, whatever its heading."""

import re
from collections.abc import Sequence
from enum import StrEnum
from itertools import islice

from gentsp_tui.formats.routing.cells import SeveralWindowsError, is_empty, stops_in, times_in
from gentsp_tui.formats.routing.units import is_day_first
from gentsp_tui.formats.text.numbers import parse_number
from gentsp_tui.model.routing.times import DAY, Kind

_MOST_TRIED = 40
_NOT_QUITE_A_TIME = re.compile(r"[\d.,]+ ?[amp]")
"""A house number, as 3a, or a length in metres."""
_CLOCK_WITHIN = re.compile(r"\W*(?:[^\W\d]+\W+){0,2}\d\d?(?::[0-5]\d| ?[ap]m| ?uhr)\b", re.I)
_NUMBERED = re.compile(r"([^\W\d]+)[ _#-]?\d{1,3}|([^\W\d]+)[ _-][A-Z]")


class Looks(StrEnum):
    """Each value is a plural noun for a message."""

    NOTHING = ""
    WINDOWS = "windows"
    TIMES = "times"
    DURATIONS = "durations"
    DATES = "dates"
    NUMERIC_TIMES = "numbers like times"
    PAIRS = "pairs of numbers"
    STOPS = "other stops"
    AMOUNTS = "amounts"
    NUMBERS = "numbers"
    LABELS = "numbered labels"


_LOOKS_OF = {
    Kind.NUMBER: Looks.NUMBERS,
    Kind.CLOCK: Looks.TIMES,
    Kind.TIME_OF_DAY: Looks.TIMES,
    Kind.DURATION: Looks.DURATIONS,
    Kind.DATE: Looks.DATES,
    Kind.DATE_AND_TIME: Looks.DATES,
}
CLOCKS = (Looks.WINDOWS, Looks.TIMES, Looks.DATES)


def filled_cells(cells: Sequence[str]) -> list[str]:
    """Give the first few distinct cells that are not empty."""
    return list(islice((c for c in dict.fromkeys(cells) if not is_empty(c)), _MOST_TRIED))


def looks_of(cells: Sequence[str], decimal: str = ".") -> Looks:
    """Judge a column by what at least half of its filled cells hold: the rest may be slips."""
    looks = [_of_a_cell(cell, decimal) for cell in filled_cells(cells)]
    timed = [each for each in looks if each not in (Looks.NOTHING, Looks.NUMBERS)]
    if 2 * looks.count(Looks.NOTHING) > len(looks) or not looks:
        return Looks.NOTHING
    if timed and (3 * len(timed) >= len(looks) or Looks.TIMES in timed):
        return max(timed, key=timed.count)
    return Looks.NUMBERS


def _of_a_cell(cell: str, decimal: str) -> Looks:
    if _NOT_QUITE_A_TIME.fullmatch(cell.strip().lower()):
        return Looks.NOTHING
    try:
        first, *rest = times_in(cell, decimal, is_day_first([cell]))
    except SeveralWindowsError:
        return Looks.WINDOWS
    except ValueError:
        return Looks.TIMES if _CLOCK_WITHIN.match(cell) else Looks.NOTHING
    if not rest:
        return _LOOKS_OF[first.kind] if first else Looks.NUMBERS
    if any(end and not end.is_plain for end in (first, *rest)):
        return Looks.WINDOWS
    # A telephone number or a postcode may have a dash too.
    within = first and rest[0] and first.value < rest[0].value <= 60 * DAY
    return Looks.WINDOWS if within and not re.fullmatch(r"\d{3}-\d{4}", cell) else Looks.NOTHING


def are_windows(opens: Sequence[str], closes: Sequence[str], decimal: str) -> bool:
    """Tell whether two columns of times or numbers could be the two ends of windows."""
    ends, day_first = [], is_day_first([*opens, *closes])
    for pair in list(dict.fromkeys(zip(opens, closes, strict=True)))[: 5 * _MOST_TRIED]:
        try:
            (first,), (second,) = (times_in(cell, decimal, day_first) for cell in pair)
        except ValueError:
            continue
        if first and second:
            ends.append(second.value - first.value)
    return bool(ends) and min(ends) >= 0 and 2 * ends.count(0) < len(ends)


def name_other_stops(cells: Sequence[str], names: Sequence[str]) -> bool:
    """Tell whether most filled cells list stops other than their own. `names` may be ids."""
    known = set(names)
    rows = ((stops_in(cell, known), name) for cell, name in zip(cells, names, strict=False) if cell)
    hits = [
        all(stop in known and stop != name for stop in stops)
        for stops, name in islice(rows, _MOST_TRIED)
        if stops
    ]
    return 2 * sum(hits) > len(hits)


def are_numeric_times(cells: Sequence[str]) -> bool:
    """Tell whether numbers are written as times are: as 0915, as 9.15, or as seconds since 1970."""
    filled = [cell.strip() for cell in filled_cells(cells)]
    if all(
        re.fullmatch(r"(?:[01]?\d|2[0-3])[.,][0-5][05]|(?:[01]\d|2[0-3])[0-5][05]", c)
        for c in filled
    ):
        return True
    stamps = [int(cell[:10]) for cell in filled if re.fullmatch(r"[12]\d{9}(?:\d{3})?", cell)]
    return len(stamps) == len(filled) and max(stamps) - min(stamps) < 30 * 60 * DAY


def are_amounts(cells: Sequence[str], depot: int, decimal: str) -> bool:
    """Tell whether a column of numbers has none for the depot, as loads and services have."""
    numbers = [parse_number(cell, decimal) for cell in filled_cells(cells)]
    codes = any(re.match(r"\s*(?:\+|0\d|\d{7})", cell) for cell in filled_cells(cells))
    at_depot = parse_number(cells[depot], decimal) if depot < len(cells) else None
    return not codes and any(numbers) and not at_depot


def are_numbered_labels(cells: Sequence[str]) -> bool:
    """Tell whether the cells are a few labels such as "Van 1" and "Van 2"."""
    labels = [_NUMBERED.fullmatch(cell.strip()) for cell in filled_cells(cells)]
    stems = {label and (label[1] or label[2]) for label in labels}
    return len(stems) == 1 and None not in stems and len(labels) <= max(2, len(cells) // 2)
