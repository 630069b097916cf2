"""Reading one cell that holds an amount, a time, a window or the names of other stops."""

import re
import unicodedata
from collections.abc import Container

from gentsp_tui.formats.tables.columns.column_names import words_in
from gentsp_tui.formats.tables.columns.headings import words_for
from gentsp_tui.formats.text.numbers import parse_number, tidied
from gentsp_tui.model.routing.times import Time, parse_time
from gentsp_tui.model.validation.size_limits import MAX_MAGNITUDE

Window = tuple[Time | None, Time | None]

_EMPTY = frozenset(
    ["", "-", "–", "[]", "n/a", "na", "nan", "nat", "null", "none", "any", "anytime", "24/7"]
)
_LARGEST_INTEGERS = (2**31 - 1, 2**32 - 1)
_RANGE = re.compile(r"\s*(?:[-–—~〜]|\.\.|/|, |\b(?:to|until|bis|à)\b)\s*")
_AND = r"[;&+|]|\b(?:and|und|et)\b|(?<=:\d\d)[, ](?=\d)"
_HALF = re.compile(r"[ap]\.?m\.?$")
_WITH_A_WORD = re.compile(r"(.*\d) ?([^\W\d_]+)\.?")
_LONGEST_TEXT = 400


def is_empty(cell: str) -> bool:
    return tidied(cell).lower() in _EMPTY


def amount_in(cell: str, decimal: str = ".", heading: str = "") -> float:
    """Read a number from 0 up, or raise `ValueError`.

    A word of the heading may follow it; and so may kg or pcs, unless the heading has a unit.
    """
    text = tidied(cell).lower().strip("[]'")
    worded = _WITH_A_WORD.fullmatch(text)
    if worded:
        own = set(words_in(heading))
        usual = set() if own & words_for("unit of load") else {"kg", "pcs"}
        text = worded[1] if set(words_in(worded[2])) <= own | usual else text
    number = parse_number(text, decimal)
    if number is None or not 0 <= number <= MAX_MAGNITUDE:
        raise ValueError("is not a number from 0 up")
    return number


def times_in(cell: str, decimal: str = ".", day_first: bool = False) -> tuple[Time | None, ...]:
    """Read one time, or the two ends of each window. None sets no limit. Raise `ValueError`."""
    text = re.sub(r"[\[\]()']", "", unicodedata.normalize("NFKC", tidied(cell)).lower()).strip()

    def time(part: str) -> Time | None:
        if part in ("", "inf", "infinity", "∞"):
            return None
        found = parse_time(part, day_first) or parse_time(part.replace(decimal, "."), day_first)
        if found is None:
            raise ValueError("is not a time, such as 9:30, or a number from 0 up")
        # Programs write their largest integer for "no limit".
        endless = found.value > MAX_MAGNITUDE or found.value in _LARGEST_INTEGERS
        return None if endless else found

    try:
        return (time(text),)
    except ValueError:
        if parse_number(text, decimal) is not None or len(text) > _LONGEST_TEXT:
            raise
        for gap in _RANGE.finditer(text):  # A date has dashes too, so each gap gets a try.
            first, second = text[: gap.start()], text[gap.end() :]
            try:
                return _completed(first, second, (time(first), time(second)))
            except ValueError:
                continue
        parts = [part.strip(", ") for part in re.split(rf"{_AND}|{_RANGE.pattern}", text)]
        if len(parts) < 4 or len(parts) % 2 or not all(parts):
            raise
        pairs = zip(parts[::2], parts[1::2], strict=True)
        return tuple(end for a, b in pairs for end in _completed(a, b, (time(a), time(b))))


def _completed(first: str, second: str, window: Window) -> Window:
    """Let one end of a window share what only the other says, as the pm in 2-5pm, or a date."""
    opens, closes = window
    if opens is None or closes is None:
        return window
    if opens.is_dated and not closes.is_dated and not closes.is_plain:
        return opens, opens._replace(value=opens.value // 86_400 * 86_400 + closes.value)
    if (half := _HALF.search(second)) and not _HALF.search(first):
        ways = filter(None, (parse_time(first + each) for each in (half[0], "am")))
        return next((way for way in ways if way.value < closes.value), opens), closes
    return window


def words_of(cell: str) -> tuple[str, ...]:
    """Split a cell into the skills, or the names, that it lists."""
    return tuple(dict.fromkeys(filter(None, stops_in(cell, ()))))


def stops_in(cell: str, names: Container[str]) -> list[str]:
    """Split a cell into the names or ids of the stops that it lists."""
    if is_empty(cell):
        return []
    parts = [cell] if cell.strip() in names else re.split("[;,|]", cell)
    return [re.sub(r"^(\d+)\.0$", r"\1", part.strip(" []'")) for part in parts]
