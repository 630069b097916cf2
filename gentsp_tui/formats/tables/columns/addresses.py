"""Finding the columns of a postal address by their headings."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from gentsp_tui.formats.tables.columns.column_names import words_in
from gentsp_tui.formats.tables.columns.headings import LIKELY, SURE, words_for
from gentsp_tui.formats.tables.sheet import cell_at

HOW_TO_LOOK_UP = "to look addresses up, give an extract with --roads or --addresses"
_PARTS = ("house number", "postcode", "town")
_NO_PLACES = frozenset(["mail", "email", "web", "ip", "mac", "id"])
_FOR_BILLS = re.compile(r"\b(?:bill|invoic|rechnung|factur|fattur|factuur)")
_FOR_GOODS = re.compile(r"\b(?:deliver|ship|liefer|livraison|entrega|consegna|visit)")


class AddressColumns(NamedTuple):
    street: int
    """This column may hold the whole address."""
    number: int | None
    postcode: int | None
    town: int | None

    def text_of(self, row: Sequence[str]) -> str:
        """Write a row's address on one line. It is empty if the row has no street."""
        street, number, postcode, town = (
            "" if place is None else " ".join(cell_at(row, place).split()).removesuffix(".0")
            for place in self
        )
        parts = f"{street} {number}".strip(), f"{postcode} {town}".strip()
        return ", ".join(filter(None, parts)) if street else ""


def street_columns(header: Sequence[str]) -> list[int]:
    """List the columns that may hold a street, with the likeliest first."""
    headings = list(map(words_in, header))
    others = {place for role in _PARTS for place in _headed(role, headings)}
    streets = (
        place
        for place, words in enumerate(headings)
        if len(words) <= 4 and words_for("street") & {*words} and _NO_PLACES.isdisjoint(words)
    )
    return sorted((p for p in streets if p not in others), key=lambda p: -_use(headings[p]))


def is_for_bills(heading: str) -> bool:
    return _use(words_in(heading)) < 0


def _use(words: Sequence[str]) -> int:
    """Give 1 for a heading of where goods go, and -1 for one of where bills go."""
    text = " ".join(words)
    return bool(_FOR_GOODS.search(text)) - bool(_FOR_BILLS.search(text))


def _headed(role: str, headings: Sequence[Sequence[str]]) -> list[int]:
    words = words_for(role, sureness=SURE)
    return [p for p, each in enumerate(headings) if words & {"".join(each), *each[-1:]}]


def address_columns(header: Sequence[str]) -> AddressColumns | None:
    """The town of a billing address never goes with the street of another."""
    if not (streets := street_columns(header)):
        return None
    street, headings = streets[0], list(map(words_in, header))
    uses = list(map(_use, headings))

    def headed(role: str) -> int | None:
        own = (p for p in _headed(role, headings) if (uses[p] < 0) == (uses[street] < 0))
        return min(own, key=lambda place: uses[place] != uses[street], default=None)

    number, postcode, town = map(headed, _PARTS)
    beside = "".join(words_in(cell_at(header, street + 1)))
    if number is None and beside in words_for("house number", sureness=LIKELY):
        number = street + 1
    return AddressColumns(street, number, postcode, town)
