"""Finding a city from what a user typed."""

import re
import unicodedata
from collections.abc import Sequence
from difflib import get_close_matches
from itertools import chain

import numpy as np

from gentsp_tui.model.errors import InputError
from gentsp_tui.model.origin import Origin

_INDEX = re.compile(r"#?(0|[1-9][0-9]{0,18})")
"""An index has no leading zeros, for 007 is someone's own number."""

_ID = re.compile(r"id *= *(-?[0-9]{1,18})", re.IGNORECASE)
_ACCENT = re.compile("[\u0300-\u036f]")
_MOST_COMPARED = 20_000


def city_called(text: str, names: Sequence[str], origin: Origin) -> int:
    """Find the one city of that name, or else the index that the text gives, even if too high.

    "id=7" is the city that its file numbers 7.
    """
    text = text.strip()
    matches = [city for city, name in enumerate(names) if name == text] or [
        city for city, name in enumerate(names) if name.casefold() == text.casefold()
    ]
    if len(matches) > 1:
        raise InputError(
            f"several cities are called {text!r}: give an index, such as #{matches[0]}"
        )
    if matches:
        return matches[0]
    if _INDEX.fullmatch(text):
        return int(text.removeprefix("#"))
    if wanted := _ID.fullmatch(text):
        if origin.ids is None or int(wanted[1]) not in origin.ids:
            raise InputError(f"the file numbers no city {wanted[1]}")
        return int(np.argmax(origin.ids == int(wanted[1])))
    if (holder := next_holding(text, names, origin.rows)) is not None:
        close = [names[holder] if names and names[holder] else str(holder)]
    else:
        close = get_close_matches(text, names[:_MOST_COMPARED])
    hint = f"did you mean {close[0]!r}?" if close else "give a name or an index from 0"
    raise InputError(f"there is no city {text!r}: {hint}")


def index_warning(given: object, city: int, origin: Origin) -> str | None:
    """Warn of a bare number that was taken as an index, where another city has it as its id."""
    text, ids = str(given).strip(), origin.ids
    if ids is None or text != str(city) or ids[city] == city or city not in ids:
        return None
    return (
        f"{text} is an index from 0, which is the row with id {ids[city]}; "
        f"for the row with id {text}, write id={text}"
    )


def next_holding(
    text: str, names: Sequence[str], rows: Sequence[Sequence[str]], first: int = 0
) -> int | None:
    """Find the next city from `first` on with the text in its name, or else in its row.

    Case and accents do not count. Nor does a number match a row, for coordinates hold most.
    """
    wanted = plain(text)
    for texts in (names, () if text.isdecimal() else rows):
        for city in chain(range(first, len(texts)), range(min(first, len(texts)))):
            own = texts[city]
            if wanted in plain(own if isinstance(own, str) else "\n".join(own)):
                return city
    return None


def plain(text: str) -> str:
    """Take the case and the accents from a text."""
    folded = text.casefold()
    return folded if folded.isascii() else _ACCENT.sub("", unicodedata.normalize("NFKD", folded))
