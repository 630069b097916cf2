"""Which of a table's columns hold the stops' hours, service times, demands, prizes and order."""

import re
from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

from gentsp_tui.formats.routing.cells import read_times
from gentsp_tui.formats.tables.column_names import word_set, words_in
from gentsp_tui.formats.text.numbers import BadNumberError

_SURE = {
    "opens": word_set(
        "opens open opening opensat openfrom opentime openingtime ready readytime earliest "
        "earlieststart earliestarrival earliesttime twstart twopen twearly twfrom windowstart "
        "windowopen windowfrom timewindowstart notbefore öffnet ouverture apertura abre "
        "openinghours openhours businesshours timewindow timewindows window deliverywindow "
        "timeslot öffnungszeiten zeitfenster horaires horario orario openingstijden"
    ),
    "closes": word_set(
        "closes close closing closesat closetime closingtime openuntil due duedate duetime dueby "
        "deadline latest lateststart latestarrival latesttime twend twclose twlate twto windowend "
        "windowclose windowto timewindowend notafter schließt fermeture cierre cierra chiusura"
    ),
    "service": word_set(
        "service servicetime serviceduration stoptime stopduration dwell dwelltime visittime "
        "visitduration timeonsite timeatstop unloadingtime unloadtime servicezeit standzeit"
    ),
    "demand": word_set("demand demands bedarf demande demanda domanda"),
    "prize": word_set("prize prizes reward"),
    "after": word_set("after comesafter predecessor predecessors mustfollow"),
}
_ALSO_WORDS = word_set("service open close ready latest window reward")
"""Under these, words and no numbers mean something else, such as what is to be done."""
_WITH_CLOCKS = {
    "opens": word_set("from start starttime timefrom begin hours slot von ab"),
    "closes": word_set("to until end endtime timeto before by bis"),
}
"""These count where the cells are times of day."""
_LIKELY = {
    "service": word_set("duration stay dauer durée"),
    "demand": word_set(
        "load weight kg quantity qty amount volume pallets parcels packages boxes crates units "
        "delivery size menge gewicht poids"
    ),
    "prize": word_set("score profit value worth points priority"),
}
UNHELD = word_set(
    "skill skills break breaks vehicle vehicletype driver van salesman day days pickup depotid"
)
"""What a table may say of a stop, and no route takes into account."""
_UNITS = {
    "seconds": word_set("s sec secs seconds"),
    "minutes": word_set("m min mins minutes"),
    "hours": word_set("h hr hrs hours"),
}
_FILLERS = word_set("in kg t l properties").union(*_UNITS.values())
_CLOCK = re.compile(r"\d[:h]\d\d|\dh ?[-–] ?\d|\d ?([ap]\.?m|uhr)", re.IGNORECASE)
"""What tells a time of day from a number, a duration or a height."""


class Found(NamedTuple):
    places: list[int]
    sure: bool


def find_columns(header: Sequence[str], top: Sequence[Sequence[str]]) -> dict[str, Found]:
    """By role. `top` is the first rows of the table."""
    phrases, found, cells = list(map(phrase_of, header)), {}, partial(_filled_cells, top)
    for role, words in _SURE.items():
        places = [p for p, phrase in enumerate(phrases) if phrase in words]
        wordy = [p for p in places if cells(p) and not any(map(_has_a_digit, cells(p)))]
        places = [p for p in places if p not in wordy or phrases[p] not in _ALSO_WORDS]
        loose = (p for p, phrase in enumerate(phrases) if phrase in _WITH_CLOCKS.get(role, ()))
        places = places or [p for p in loose if any(map(_CLOCK.search, cells(p)))]
        likely = (p for p, phrase in enumerate(phrases) if phrase in _LIKELY.get(role, ()))
        if places:
            found[role] = Found(places, True)
        elif places := [p for p in likely if any(map(_has_a_digit, cells(p)))][:1]:
            found[role] = Found(places, False)
    return found


def unnamed_clocks(header: Sequence[str], top: Sequence[Sequence[str]]) -> list[int]:
    """The columns that hold only times of day, or ranges, under a heading that is not sure."""
    clocks = (p for p in range(len(header)) if _are_clocks(_filled_cells(top, p)))
    return [p for p in clocks if not any(phrase_of(header[p]) in each for each in _SURE.values())]


def phrase_of(heading: str) -> str:
    """Its words run together, without a unit."""
    words = words_in(re.sub(r"[(\[].*", "", heading)) or words_in(heading)
    if "".join(words) in _SURE["opens"]:
        return "".join(words)
    return "".join([word for word in words if word not in _FILLERS] or words)


def time_unit_in(heading: str) -> str:
    """As in "service (min)"."""
    last = words_in(heading)[1:][-1:]
    return next((unit for unit, words in _UNITS.items() if words.intersection(last)), "")


def _filled_cells(rows: Sequence[Sequence[str]], place: int) -> list[str]:
    return [cell for row in rows for cell in row[place : place + 1] if cell.strip()]


def _are_clocks(cells: Sequence[str]) -> bool:
    if not any(map(_CLOCK.search, cells)):
        return False
    try:
        read_times(cells, ".", None)
    except BadNumberError:
        return False
    return True


def _has_a_digit(cell: str) -> bool:
    return any(map(str.isdigit, cell))
