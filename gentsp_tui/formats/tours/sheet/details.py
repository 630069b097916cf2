"""What a driver needs from a stop's row: its address, its phone number and any notes."""

import re
from typing import NamedTuple

from gentsp_tui.formats.tables.columns.addresses import address_columns
from gentsp_tui.formats.tables.columns.column_names import words_in
from gentsp_tui.formats.tables.columns.headings import words_for
from gentsp_tui.formats.tables.columns.own_columns import identity_columns, own_places, own_text
from gentsp_tui.model.origin import ADDRESS_HEADING, TOWN_HEADING
from gentsp_tui.model.problem import Problem

_PHONE_NUMBER = re.compile(r"\+?\(?\d(?:[ ()./-]{0,2}\d){4,}")
_TWO_NUMBERS = re.compile(r"(?:\d\D*){6}\d\s*/|\d{7}\D+\d{7}")
"""A slash this late comes before another number or ending, and not after an area code."""
_MOST_DIGITS = 15


class Details(NamedTuple):
    address: str = ""
    phone: str = ""
    dial: str = ""
    """This is the phone number as a link has it."""
    notes: tuple[str, ...] = ()


def _to_dial(phone: str) -> str:
    """Give the first number in a cell, or nothing if it is not clear where that one ends."""
    found = _PHONE_NUMBER.search(phone.replace("(0)", "") if "+" in phone else phone)
    if not found or _TWO_NUMBERS.search(found[0]):
        return ""
    number = re.sub(r"[^+\d]", "", found[0])
    return number if len(number.lstrip("+")) <= _MOST_DIGITS else ""


class DetailColumns:
    """A column that the plan has made use of, or that only numbers the rows, is left out."""

    def __init__(self, problem: Problem) -> None:
        self._problem, header = problem, problem.origin.header
        self._address = address_columns(header)
        spoken_for = {*problem.routing.data.columns.values(), *(self._address or ())}
        spoken_for |= {place for _, place in identity_columns(problem).values()}
        free = [
            place
            for place in own_places(problem)
            if place not in spoken_for and header[place] not in (ADDRESS_HEADING, TOWN_HEADING)
        ]
        phones = (p for p in free if words_for("phone").intersection(words_in(header[p])))
        self._phone = next(phones, None)
        self._notes = [place for place in free if place != self._phone]

    def of(self, city: int) -> Details:
        problem, header = self._problem, self._problem.origin.header
        if not header:
            return Details()
        row, notes = problem.origin.rows[city], []
        for place in self._notes:
            is_a_note = words_for("note").intersection(words_in(header[place]))
            if text := own_text(row, place):
                notes.append(text if is_a_note else f"{header[place]}: {text}")
        address = self._address.text_of(row) if self._address else ""
        phone = "" if self._phone is None else own_text(row, self._phone).removesuffix(".0")
        return Details(
            address="" if address == problem.label(city) else address,
            phone=phone,
            dial=_to_dial(phone),
            notes=tuple(notes),
        )
