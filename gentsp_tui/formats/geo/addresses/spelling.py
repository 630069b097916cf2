"""The form in which two spellings of one address are equal."""

import re

from gentsp_tui.model.cities.names import plain

_WORD = re.compile(r"\d+|[^\W\d_]+")
_UMLAUT = re.compile(r"(?<=[aou])e")
"""Where ü cannot be typed, people write ue as often as u."""
_SHORT = {
    "sankt": "st",
    "saint": "st",
    "street": "st",
    "road": "rd",
    "avenu": "av",
    "ave": "av",
    "boulevard": "bd",
    "blvd": "bd",
    "doktor": "dr",
}


def words_of(text: str) -> list[str]:
    """Split a text into its words and numbers, without case, accents or the long forms."""
    words = (_UMLAUT.sub("", each) for each in _WORD.findall(plain(text)))
    return [
        _SHORT.get(each, each.replace("strasse", "str").replace("platz", "pl")) for each in words
    ]


def key_of(text: str) -> str:
    """Run the words together, for "Land Str." is the "Landstrasse"."""
    return "".join(words_of(text))


def number_key(words: list[str]) -> str:
    return "-".join(each.lstrip("0") or "0" for each in words)


def numbers_in(tag: str) -> set[str]:
    """Give the keys that a house goes by. One building may be "12;14", or "12-14"."""
    parts = [tag, *re.split(r"[;,+&]|(?<=\d)\s*[-–]\s*(?=\d)", tag)]
    return {number_key(words_of(each)) for each in parts} - {""}
