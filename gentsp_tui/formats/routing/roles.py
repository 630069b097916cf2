"""Which of a table's columns hold what is asked at the stops."""

import re
import unicodedata
from collections.abc import Callable, Container, Iterator, Sequence
from typing import NamedTuple

from gentsp_tui.formats.routing.looks import CLOCKS, filled_cells, looks_of
from gentsp_tui.formats.tables.columns.column_names import words_in
from gentsp_tui.formats.tables.columns.headings import (
    ASKING,
    LIKELY,
    OVER_CLOCKS,
    SURE,
    UNLESS_WORDS,
    words_for,
)
from gentsp_tui.formats.tables.columns.roles import roles_asked_for, roles_declined
from gentsp_tui.model.cities.names import plain
from gentsp_tui.model.routing.account import Looks
from gentsp_tui.model.routing.stop_data import HOURS, LOADS, ROLES, TIMES, WORDS
from gentsp_tui.model.routing.times import Unit

Top = Callable[[int], Sequence[str]]
"""A function that gives the first cells of a column."""

_UNITS = (Unit.MILLISECONDS, Unit.SECONDS, Unit.MINUTES, Unit.HOURS)


class Found(NamedTuple):
    places: list[int]
    """Several columns may have the role's heading."""
    sure: bool


def find_columns(
    header: Sequence[str],
    top: Top,
    taken: Container[int],
    flag: str | None,
) -> dict[str, Found]:
    """Give each role its columns: by `flag`, which is the value of `--columns`, or by headings.

    The columns that are `taken` have other roles.
    """
    asked = roles_asked_for(flag, header, len(header))
    phrases = {
        place: phrase_of(heading)
        for place, heading in enumerate(header)
        if place not in taken and place not in asked.values()
    }
    found = {}
    for role in (role for role in ROLES if role not in roles_declined(flag)):
        if role in asked:
            found[role] = Found([asked[role]], True)
        elif places := _surely(role, header, phrases, top):
            found[role] = Found(places, True)
        elif (
            role == "closes"
            and "opens" in found
            and (own := _fellows(header, found["opens"], phrases, top))
        ):
            found[role] = Found(own, True)
        elif places := _likely(role, header, phrases, top):
            found[role] = Found(places[:1], False)
    if not any(found[role].sure for role in TIMES if role in found):
        found.pop("service", None)
    return found


def _surely(role: str, header: Sequence[str], phrases: dict[int, str], top: Top) -> list[int]:
    places = [
        place
        for place, phrase in phrases.items()
        if phrase in words_for(role, sureness=SURE)
        or (phrase in words_for(role, sureness=UNLESS_WORDS) and _digits(top(place)) is not False)
    ]
    loose = (p for p, phrase in phrases.items() if phrase in words_for(role, sureness=OVER_CLOCKS))
    places = places or [place for place in loose if _are_clocks(top(place))]
    if role == "closed":
        return [place for place in places if looks_of(top(place)) is Looks.WINDOWS]
    if role in LOADS:
        places = sorted({*places, *_of_other_kinds(role, header, phrases, top, places)})
    timeless = role in ("pickup", "pickup_at", *WORDS)
    return [place for place in places if not (timeless and _are_clocks(top(place)))]


def _of_other_kinds(
    role: str, header: Sequence[str], phrases: dict[int, str], top: Top, found: list[int]
) -> Iterator[int]:
    """Find columns such as `demand pallets`. Beside a bare `demand`, only usual kinds count."""
    has_a_bare_one = any(not kind_in(header[place]) for place in found)
    others = words_for("time", "position", "lat", "lon", "x", "y", *ASKING, *HOURS)
    for place in phrases:
        first, *rest = words_in(header[place]) or [""]
        if first != role or len(rest) != 1 or looks_of(top(place)) is not Looks.NUMBERS:
            continue
        if rest[0] in words_for("demand") or not (has_a_bare_one or rest[0] in others):
            yield place


def kind_in(heading: str) -> str:
    """Give the kind of load that a heading names after its first word, as "m3" in "demand (m³)"."""
    words = re.findall(r"[^\W\d_]+\d*|\d+", unicodedata.normalize("NFKC", heading).lower())
    return " ".join(word for word in words[1:] if word != "in")


def _fellows(header: Sequence[str], opens: Found, phrases: dict[int, str], top: Top) -> list[int]:
    """Find the column that closes what another opens, as `Open_To` does for `Open_From`."""
    stem, ends = words_in(header[opens.places[0]])[:-1], words_for("closes")
    alike = (p for p in phrases if stem and words_in(header[p])[:-1] == stem)
    return [p for p in alike if words_in(header[p])[-1] in ends and _digits(top(p))]


def _likely(role: str, header: Sequence[str], phrases: dict[int, str], top: Top) -> list[int]:
    places = [p for p, phrase in phrases.items() if phrase in words_for(role, sureness=LIKELY)]
    if role == "demand":
        units = words_for("unit of load")
        places += (p for p in phrases if units.intersection(words_in(header[p])[1:][-1:]))
    return [p for p in places if _digits(top(p)) and (role in TIMES or not _are_clocks(top(p)))]


def _digits(cells: Sequence[str]) -> bool | None:
    """Tell whether any cell has a digit. Give None for a column with nothing in it."""
    filled = filled_cells(cells)
    return any(map(str.isdigit, "".join(filled))) if filled else None


def _are_clocks(cells: Sequence[str]) -> bool:
    """Tell times of day and windows from numbers, durations, days and house numbers, as 12-14."""
    clock = re.search(r"\d(?::| ?h| ?[ap]\.?m| ?uhr)", plain(" ".join(filled_cells(cells))))
    return bool(clock) and looks_of(cells) in CLOCKS


def phrase_of(heading: str) -> str:
    """Run the words of a heading together, without any unit."""
    words = words_in(re.sub(r"[(\[].*", "", heading)) or words_in(heading)
    if "".join(words) in words_for("opens"):
        return "".join(words)
    fillers = words_for(*_UNITS, "unit of load") | {"in", "properties"}
    return "".join([word for word in words if word not in fillers] or words)


def unit_in(heading: str) -> Unit | None:
    """Find the unit at the end of a heading, as in "service (min)" but not "opening hours"."""
    words = words_in(heading)
    if "".join(words) in words_for("opens"):
        return None
    units = (*_UNITS, Unit.DAYS)
    return next((unit for unit in units if words_for(unit).intersection(words[1:][-1:])), None)


def unknown_unit_in(heading: str) -> str:
    """Find text that stands where a unit would, in brackets or at the end, and is no known one."""
    if unit_in(heading):
        return ""
    if bracketed := re.search(r"\w.*[(\[（]([^)\]）]+)", heading):
        return bracketed[1]
    known, last = words_for(*TIMES, "time"), "".join(words_in(heading)[1:][-1:])
    return "" if phrase_of(heading) in known or last in known else last


def is_not_held(heading: str, looks: Looks = Looks.NOTHING) -> bool:
    """Tell whether a heading asks for something that no route takes into account."""
    words = {*words_in(heading), phrase_of(heading)}
    loose = set() if looks in CLOCKS else words_for("closed")
    return bool(words & words_for(*ASKING) - loose)


def concerns_the_stops(heading: str, cells: Sequence[str]) -> bool:
    """Tell whether a column says what is asked at each stop, and so is no name, id or place."""
    phrase = phrase_of(heading)
    if phrase in words_for(*ROLES, *ASKING, sureness=SURE):
        return True
    if phrase in words_for(*ROLES, sureness=UNLESS_WORDS) and _digits(cells) is not False:
        return True
    weighed = any(re.fullmatch(r"[\d.,]+ ?kg", cell) for cell in filled_cells(cells))
    return weighed or _are_clocks(cells) or looks_of(cells) is Looks.DURATIONS
