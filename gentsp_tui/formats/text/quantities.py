"""Numbers with a unit, as 41.5mm, and times, as 1:05."""

import re

from gentsp_tui.formats.text.numbers import looks_numeric, parse_number, tidied
from gentsp_tui.model.routing.times import Kind, parse_time

_UNITS = (
    r"[µumckd]?m|(?:kilo|milli|centi)?met(?:er|re)s?|mils?|mi|miles?|nmi|in|inch(?:es)?|ft|feet"
    r"|yd|px|pixels?|s|secs?|seconds?|mins?|minutes?|h|hrs?|hours?"
)
_QUANTITY = re.compile(rf"(.{{0,30}}[\d.]) ?({_UNITS}|K[mM]|MM)")
_UNIT_CELL = re.compile(
    rf"[(\[]?(?:in )?(?:{_UNITS}|(?:dec(?:imal|\.)? ?)?(?:°|deg(?:rees?)?|grad)(?:[ _]?\w+)?|dd"
    r"|rad(?:ians?)?|wgs ?84|h+:mm(?::ss)?)\.?[)\]]?",
    re.IGNORECASE,
)
_WITHIN_A_TIME = re.compile("[:hH]")
_METRES = re.compile(r"[\d.,]+ ?[mM]|\d+[A-Zd]")
"""A length, or a label such as 3D."""


def split_unit(cell: str) -> tuple[str, str]:
    """Give the number and its unit; or else the cell as it is, and no unit."""
    match = _QUANTITY.fullmatch(tidied(cell))
    return (match[1], match[2].lower()) if match and looks_numeric(match[1]) else (cell, "")


def parse_quantity(cell: str, unit: str, decimal: str) -> float:
    """Read a number in `unit`, which may be none, or raise `ValueError`. Zero needs no unit."""
    text, own = split_unit(cell) if unit else (cell, "")
    if (number := parse_number(text, decimal)) is None:
        raise ValueError("is not a number")
    if own != unit and number != 0:
        raise ValueError(f"is not in {unit}, as others are")
    return number


def names_a_unit(cell: str) -> bool:
    """Tell whether a cell names a unit, as in a row of units below a header."""
    return bool(_UNIT_CELL.fullmatch(cell.strip()))


def seconds_in(cell: str) -> float | None:
    """Read a cost that is written as a duration. Among costs, "12 m" is a length."""
    text = tidied(cell)
    if not text[:1].isdigit() or (text[-1].isdigit() and not _WITHIN_A_TIME.search(text)):
        return None
    time = None if _METRES.fullmatch(text) else parse_time(text)
    return time.value if time and time.kind in (Kind.CLOCK, Kind.DURATION) else None
