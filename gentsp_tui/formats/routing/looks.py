"""What the cells of a column look like, whatever its heading."""

import re
from collections.abc import Sequence
from itertools import islice

from gentsp_tui.formats.routing.cells import is_empty, stops_in, times_in
from gentsp_tui.formats.routing.units import LONGEST_USUAL_STOP, is_day_first
from gentsp_tui.formats.text.numbers import parse_number
from gentsp_tui.model.cities.names import plain
from gentsp_tui.model.routing.account import Looks
from gentsp_tui.model.routing.times import DAY, Kind, Unit

_MOST_TRIED = 40
_NOT_QUITE_A_TIME = re.compile(r"[\d.,]+ ?[amp]")
"""A house number, as 3a, or a length in metres."""
_CLOCK_WITHIN = re.compile(r"\W*(?:[^\W\d]+\W+){0,2}\d\d?(?::[0-5]\d| ?[ap]m| ?uhr)\b", re.I)
_WITH_A_UNIT = re.compile(
    r"(?:\d\d? ?[^\w\s] ?)?\d[\d.,]*(?![a-f]$) ?(?P<unit>[a-z]{1,8}|[^\W\d]{1,8}?)\.?"
    r"(?:(?:\d\d?)?[^\W\da-z]?| ?[^\w\s] ?\d\d? ?(?P=unit).{0,3})"
)
"""A number and a short word, as 1.2 t or 9時30分, or a range of such. But 12a is a house number."""
_MOST_UNITS = 3
_CODE = re.compile(r"0\d-\d{3,}|0\d\d-\d+|\d{3}-\d{4}")
"""A postcode or a telephone number, whose digits are not grouped as those of hours are."""
_NUMBERED = re.compile(r"([^\W\d]+)[ _#-]?\d{1,3}|([^\W\d]+)[ _-][A-Z]")


_LOOKS_OF = {
    Kind.NUMBER: Looks.NUMBERS,
    Kind.CLOCK: Looks.TIMES,
    Kind.TIME_OF_DAY: Looks.TIMES,
    Kind.DURATION: Looks.DURATIONS,
    Kind.DATE: Looks.DATES,
    Kind.DATE_AND_TIME: Looks.DATES,
}
CLOCKS = (Looks.WINDOWS, Looks.PAIRS, Looks.TIMES, Looks.DATES)


def filled_cells(cells: Sequence[str]) -> list[str]:
    """Give the first few distinct cells that are not empty."""
    return list(islice((c for c in dict.fromkeys(cells) if not is_empty(c)), _MOST_TRIED))


def looks_of(cells: Sequence[str], decimal: str = ".") -> Looks:
    """Judge a column by what at least half of its filled cells hold: the rest may be slips."""
    looks = [_of_a_cell(cell, decimal) for cell in filled_cells(cells)]
    timed = [each for each in looks if each not in (Looks.NOTHING, Looks.NUMBERS)]
    if 2 * looks.count(Looks.NOTHING) > len(looks) or not looks:
        return Looks.NOTHING
    if set(timed) == {Looks.PAIRS}:  # Ranges among single numbers are no hours, but house numbers.
        return Looks.PAIRS if len(timed) >= looks.count(Looks.NUMBERS) else Looks.NOTHING
    timed = [Looks.WINDOWS if each is Looks.PAIRS else each for each in timed]
    if timed and (3 * len(timed) >= len(looks) or Looks.TIMES in timed):
        return max(timed, key=timed.count)
    return Looks.NUMBERS


def _of_a_cell(cell: str, decimal: str) -> Looks:
    if _NOT_QUITE_A_TIME.fullmatch(cell.strip().lower()):
        return Looks.NOTHING
    try:
        first, *rest = times_in(cell, decimal, is_day_first([cell]))
    except ValueError:
        return Looks.TIMES if _CLOCK_WITHIN.match(plain(cell)) else Looks.NOTHING
    if rest[1:]:
        return Looks.WINDOWS
    if not rest:
        return _LOOKS_OF[first.kind] if first else Looks.NUMBERS
    if any(end and not end.is_plain for end in (first, *rest)):
        return Looks.WINDOWS
    within = first and rest[0] and first.value < rest[0].value <= 60 * DAY
    return Looks.PAIRS if within and not _CODE.fullmatch(cell.strip()) else Looks.NOTHING


def are_quantities(cells: Sequence[str]) -> bool:
    """Tell whether most cells are numbers with one of a few units, whatever those mean."""
    filled = [plain(cell).strip() for cell in filled_cells(cells) if cell.strip() != "0"]
    units = [found["unit"] for cell in filled if (found := _WITH_A_UNIT.fullmatch(cell))]
    few = len(set(units)) <= min(_MOST_UNITS, max(2, len(units) - 1))
    return bool(units) and few and 2 * len(units) >= len(filled)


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
    """Tell whether most filled cells list stops other than their own.

    `names` may be ids, and have neither case nor accents.
    """
    known = set(names)
    pairs = zip(cells, names, strict=False)
    rows = ((stops_in(plain(cell), known), name) for cell, name in pairs if cell)
    hits = [
        all(stop in known and stop != name for stop in stops)
        for stops, name in islice(rows, _MOST_TRIED)
        if stops
    ]
    return 2 * sum(hits) > len(hits)


def are_numeric_times(cells: Sequence[str]) -> bool:
    """Tell whether numbers are written as times are: as 915, as 9.15, or as seconds since 1970."""
    filled = [cell.strip() for cell in filled_cells(cells)]
    if all(
        re.fullmatch(r"(?:[01]?\d|2[0-3])[.,][0-5][05]|(?:[5-9]|[01]\d|2[0-3])[0-5][05]", c)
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


def could_be_stays(cells: Sequence[str], decimal: str) -> bool:
    """Tell whether numbers are small enough to be the minutes that are spent at the stops."""
    numbers = [parse_number(cell, decimal) or 0 for cell in filled_cells(cells)]
    return 0 < max(numbers, default=0) <= LONGEST_USUAL_STOP[Unit.MINUTES]


def are_numbered_labels(cells: Sequence[str]) -> bool:
    """Tell whether the cells are a few labels such as "Van 1" and "Van 2"."""
    labels = [_NUMBERED.fullmatch(cell.strip()) for cell in filled_cells(cells)]
    stems = {label and (label[1] or label[2]) for label in labels}
    return len(stems) == 1 and None not in stems and len(labels) <= max(2, len(cells) // 2)
