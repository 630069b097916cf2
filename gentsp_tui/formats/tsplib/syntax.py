"""The syntax of a TSPLIB file: keywords with values, and sections of numbers."""

import re
from dataclasses import dataclass
from itertools import islice
from typing import NamedTuple

import numpy as np

from gentsp_tui.formats.errors import LineError
from gentsp_tui.formats.text.numbers import BadNumberError, parse_numbers
from gentsp_tui.model.arrays import Integers, Reals
from gentsp_tui.model.errors import InputError
from gentsp_tui.model.text import quoted

_KEYWORD_LINE = re.compile(
    r"^[ \t]*(?:(\w+_SECTION|FIXED_EDGES|EOF)\b[ \t]*:?"
    r"|([A-Z_]\w*)[ \t]*[:=](.*)|([A-Z_]{4,})[ \t]+(.*))",
    re.MULTILINE | re.IGNORECASE,
)
_SIGNATURE = re.compile(
    r"^[ \t]*(?:(?:NODE_COORD|EDGE_WEIGHT|TOUR)_SECTION\b|(?:DIMENSION|EDGE_WEIGHT_TYPE)[ \t]*:)",
    re.MULTILINE | re.IGNORECASE,
)
_SPACE = re.compile(r"\s")
_ROW_OF_NUMBERS = re.compile(r"^[ \t]*[-+]?\.?\d[-+\d.eE \t]*$", re.MULTILINE)
_CHUNK = 2**22
_MOST_KEYWORDS = 10_000


class Entry(NamedTuple):
    """A keyword's value or a section's data, and the line on which that starts."""

    line: int
    text: str

    @property
    def word(self) -> str:
        """The value without any remark after it."""
        return "".join(self.text.upper().split()[:1])

    def line_of(self, place: int) -> int:
        """Find the line of the number at `place`, or of the last if there are fewer."""
        words = islice(re.finditer(r"\S+", self.text), place + 1)
        return self.line + self.text.count("\n", 0, max((w.start() for w in words), default=0))

    def numbers(self) -> Reals:
        """Read the numbers in pieces, since a large matrix's words would not fit in memory."""
        pieces, first = [np.empty(0)], 0
        while first < len(self.text):
            gap = _SPACE.search(self.text, first + _CHUNK)
            last = gap.end() if gap else len(self.text)
            words = self.text[first:last].split()
            try:
                # A comma could mark decimals or thousands, and TSPLIB has neither.
                if self.text.find(",", first, last) >= 0:
                    raise next(BadNumberError(p, w) for p, w in enumerate(words) if "," in w)
                pieces.append(parse_numbers(words))
            except BadNumberError as error:
                line = self.line_of(sum(map(len, pieces)) + error.place)
                raise LineError(line, f"a value {error}") from None
            first = last
        return np.concatenate(pieces)

    def whole_numbers(self) -> Integers:
        values = self.numbers()
        if (place := first_not_whole(values)) is not None:
            raise LineError(self.line_of(place), f"{values[place]:g} is not a node number")
        return values.astype(np.int64)


@dataclass(frozen=True)
class Document:
    entries: dict[str, Entry]
    strays: list[Entry]
    """Rows of numbers that stand in no section: the line of the first, and the keyword above."""

    def require(self, key: str) -> Entry:
        if key not in self.entries:
            raise InputError(f"this TSPLIB file has no {key}")
        return self.entries[key]

    def dimension(self) -> int | None:
        entry = self.entries.get("DIMENSION")
        if entry is not None and not (entry.word.isdecimal() and len(entry.word) < 19):
            raise LineError(entry.line, f"DIMENSION is {quoted(entry.text)}, not a whole number")
        return None if entry is None else int(entry.word)


def first_not_whole(values: Reals) -> int | None:
    places = np.flatnonzero(~(np.abs(values) < 2**53) | (values != np.floor(values)))
    return int(places[0]) if len(places) else None


def is_tsplib(text: str) -> bool:
    return _SIGNATURE.search(text, 0, 65536) is not None


def parse(text: str) -> Document:
    """Split a file by its keywords. A section's data runs up to the next line that holds one."""
    text = re.sub(r"(?m)^[ \t]*#.*", "", text) if "#" in text else text
    entries: dict[str, Entry] = {}
    strays = []
    keywords = (match for match in _KEYWORD_LINE.finditer(text) if not _is_data(match))
    matches = list(islice(keywords, _MOST_KEYWORDS))
    if len(matches) == _MOST_KEYWORDS:
        raise InputError(f"this TSPLIB file has more keywords than the limit of {_MOST_KEYWORDS:,}")
    if matches and (stray := _ROW_OF_NUMBERS.search(text, 0, matches[0].start())):
        strays.append(Entry(1 + text.count("\n", 0, stray.start()), "no keyword"))
    line, seen = 1, 0
    for match, following in zip(matches, [*matches[1:], None], strict=True):
        line, seen = line + text.count("\n", seen, match.start()), match.start()
        key = (match[1] or match[2] or match[4]).upper()
        below = text[match.end() : following.start() if following else None]
        key = "FIXED_EDGES_SECTION" if key == "FIXED_EDGES" else key
        below = text[match.end() :] if key == "EOF" else below
        if (key == "EOF" or not match[1]) and (stray := _ROW_OF_NUMBERS.search(below)):
            strays.append(Entry(line + below.count("\n", 0, stray.start()), key))
        if key == "EOF":
            break
        if match[1] and key in entries:
            raise LineError(line, f"there is a second {key}")
        entries[key] = Entry(line, below if match[1] else (match[3] or match[5] or "").strip())
    return Document(entries, strays)


def _is_data(match: re.Match[str]) -> bool:
    """Tell a row of a matrix that starts with a word from a keyword."""
    return (match[4] or "").lower() == "infinity"
