"""Finding the columns of a postal address by their headings."""

from collections.abc import Sequence
from typing import NamedTuple

from gentsp_tui.formats.tables.columns.column_names import words_in
from gentsp_tui.formats.tables.columns.headings import LIKELY, SURE, words_for
from gentsp_tui.formats.tables.sheet import cell_at

HOW_TO_LOOK_UP = "to look addresses up, give an extract with --roads or --addresses"
_NO_PLACES = frozenset(["mail", "email", "web", "ip", "mac", "id"])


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


def address_columns(header: Sequence[str]) -> AddressColumns | None:
    def headed(role: str) -> int | None:
        words = words_for(role, sureness=SURE)
        own = (p for p, each in enumerate(headings) if words & {"".join(each), *each[-1:]})
        return next(own, None)

    headings = list(map(words_in, header))
    number, postcode, town = map(headed, ("house number", "postcode", "town"))
    streets = (
        place
        for place, words in enumerate(headings)
        if len(words) <= 4 and words_for("street") & {*words} and _NO_PLACES.isdisjoint(words)
    )
    street = next((place for place in streets if place not in (number, postcode, town)), None)
    if street is None:
        return None
    beside = "".join(words_in(cell_at(header, street + 1)))
    if number is None and beside in words_for("house number", sureness=LIKELY):
        number = street + 1
    return AddressColumns(street, number, postcode, town)
