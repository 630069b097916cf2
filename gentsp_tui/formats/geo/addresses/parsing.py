"""Taking a typed address apart, by the streets and the towns that an extract knows."""

from difflib import get_close_matches
from typing import NamedTuple

from gentsp_tui.formats.geo.addresses.index import AddressIndex
from gentsp_tui.formats.geo.addresses.spelling import number_key, words_of

_FILLERS = ("no", "nr")
_POSTCODE_DIGITS, _MOST_WORDS = 4, 16
_CLOSE, _MOST_SPELLINGS = 0.72, 4


class Address(NamedTuple):
    """Each part is a key."""

    street: str
    number: str
    postcode: str
    town: str
    unknown: str
    """These words are none of the others."""


def parsed(index: AddressIndex, text: str) -> Address | None:
    """Find the street that leaves the fewest words unknown, or None if there is no known one."""
    words = _words(text)
    readings = [
        _around(index, words, first, last, street)
        for first, last, street in _stretches(words)
        if street in index.streets
    ]
    return min(readings, key=lambda each: (len(each.unknown), -len(each.street)), default=None)


def respelt(index: AddressIndex, text: str) -> list[Address]:
    """List the readings with the nearest spellings of the street and the town, best first."""
    words, readings = _words(text), []
    for first, last, typed in _stretches(words):
        if not any(map(str.isdigit, typed)):
            for rank, street in enumerate(get_close_matches(typed, index.streets, 3, _CLOSE)):
                own = _around(index, words, first, last, street)
                towns = get_close_matches(own.unknown, index.town_names, 1, _CLOSE)
                if towns and not own.town:
                    own = own._replace(town=towns[0], unknown="")
                readings.append((len(own.unknown), rank, own))
    fewest = min(readings, default=(0,))[0]
    return list(dict.fromkeys(r for n, _, r in sorted(readings) if n == fewest))[:_MOST_SPELLINGS]


def _words(text: str) -> list[str]:
    return [each for each in words_of(text) if each not in _FILLERS][:_MOST_WORDS]


def _stretches(words: list[str]) -> list[tuple[int, int, str]]:
    """List every run of words, the longest first from each word."""
    ends = ((a, b) for a in range(len(words)) for b in range(len(words), a, -1))
    return [(first, last, "".join(words[first:last])) for first, last in ends]


def _around(index: AddressIndex, words: list[str], first: int, last: int, street: str) -> Address:
    """Read the rest of an address. Its number stands just after the street, or just before."""
    before, after = words[:first], words[last:]
    if count := _length_of_a_number(after):
        number, after = after[:count], after[count:]
    else:
        place = next(
            (p for p in range(first) if _length_of_a_number(before[p:]) == first - p), first
        )
        before, number = before[:place], before[place:]
    rest, postcode, town = before + after, "", ""
    for place, word in enumerate(rest):
        if word.isdigit() and len(word) >= _POSTCODE_DIGITS:
            has_a_prefix = place > 0 and len(rest[place - 1]) <= 2 and rest[place - 1].isalpha()
            postcode, rest = word, rest[: place - has_a_prefix] + rest[place + 1 :]
            break
    for names in (index.town_names, index.countries):
        for a, b, key in [each for each in _stretches(rest) if each[2] in names][:1]:
            town, rest = key if names is index.town_names else town, rest[:a] + rest[b:]
    return Address(street, number_key(number), postcode, town, "".join(rest))


def _length_of_a_number(words: list[str]) -> int:
    """Count the words of a house number at the start, as in 12, 12a or 12-14."""
    count = 0
    for word, following in zip(words, [*words[1:], ""], strict=False):
        heads_a_postcode = following.isdigit() and len(following) >= _POSTCODE_DIGITS
        is_digits = word.isdigit() and len(word) < _POSTCODE_DIGITS
        is_alone = word.isdigit() and not count and heads_a_postcode
        if not (is_digits or is_alone or (count and len(word) == 1)):
            break
        count += 1
    return count
