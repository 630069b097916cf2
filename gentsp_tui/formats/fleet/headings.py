"""What the headings of a fleet's table mean."""

import re
from functools import cache
from typing import NamedTuple

from gentsp_tui.formats.routing.roles import kind_in, phrase_of
from gentsp_tui.formats.tables.columns.column_names import AXES, words_in
from gentsp_tui.formats.tables.columns.headings import words_for
from gentsp_tui.model.fleet.vehicles import PROPERTIES

BREAK_WINDOW = "break_window"


class Meaning(NamedTuple):
    name: str
    """A property of a vehicle, or `BREAK_WINDOW`."""
    part: str = ""
    """A kind of load, the number of a break, an axis of a place, or an end of the shift."""


@cache
def _names() -> dict[str, str]:
    tabled = [name for name, each in PROPERTIES.items() if each.help]
    names = {word: name for name in tabled for word in words_for(f"vehicle's {name}")}
    return names | {name.replace("_", ""): name for name in (*tabled, BREAK_WINDOW)}


def meaning_of(heading: str) -> Meaning | None:
    """Find a heading's meaning. It may end in a unit, as `speed (km/h)` and `break (min)` do."""
    if len(heading) > 60 or not (words := words_in(heading)) or re.search("[,;|\t]", heading):
        return None
    first, rest = _names().get(words[0]), "".join(words[1:])
    if first == "capacity":
        return Meaning(first, kind_in(heading))
    for axis in (each for each, own in AXES.items() if rest in own and first in ("start", "end")):
        return Meaning(str(first), axis)
    for end in ("start", "end"):
        if "".join(words) in (
            f"shift{end}",
            f"{end}time",
            f"shift{'from' if end == 'start' else 'to'}",
        ):
            return Meaning("shift", end)
    phrases = "".join(words), phrase_of(heading), re.sub("km(p?h)?$", "", "".join(words))
    if (name := next(filter(None, map(_names().get, phrases)), None)) is None:
        return None
    return Meaning(name, "".join(re.findall(r"\d+", heading)) if "break" in name else "")
