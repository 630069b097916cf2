"""What kind of thing a cell holds."""

import re
from collections.abc import Iterable

from gentsp_tui.formats.text.angles import axis_of, is_angle
from gentsp_tui.formats.text.numbers import looks_numeric
from gentsp_tui.formats.text.quantities import seconds_in, split_unit

_NUMBER = r"([-+\u2212]?\d+(?:\.\d*)?(?:e[-+]?\d+)?)"
_DECIMALS = r"([-+\u2212]?\d+\.\d+)"
_PLAIN_NUMBER = re.compile(r"-?[0-9]+(?:\.[0-9]+)?")
_PAIR = re.compile(rf"[\s(\[]*{_DECIMALS} *, *{_DECIMALS}[\s)\]]*")
_WKT = re.compile(
    rf"\s*(?:SRID=\d+;)?(?:MULTI)?POINT ?Z?M? ?\(+ *"
    rf"{_NUMBER} +{_NUMBER}(?: +[-+\d.e]+){{0,2}} *\)+\s*",
    re.I,
)
_BETWEEN_ANGLES = re.compile(r",? +|[,;/] *")
_LONGEST = 120


def is_wkt(cell: str) -> bool:
    return bool(_WKT.fullmatch(cell))


def pair_in(cell: str) -> tuple[str, str] | None:
    """Split a cell such as "45.50, -73.57", "POINT (8 61)" or "61°N 8°E" into its coordinates."""
    if len(cell) > _LONGEST:
        return None
    if match := _PAIR.fullmatch(cell) or _WKT.fullmatch(cell):
        return match[1], match[2]
    for gap in _BETWEEN_ANGLES.finditer(cell := cell.strip()):
        first, second = cell[: gap.start()], cell[gap.end() :]
        if is_angle(first) and is_angle(second):
            axes = {axis_of(first), axis_of(second)}
            if axes == {"lat", "lon"} or (axes == {None} and not is_angle(cell)):
                return first, second
    return None


def is_value(cell: str) -> bool:
    """Tell whether a cell is a number, with or without a unit, or an angle or a time."""
    if len(cell) > _LONGEST:
        return False
    if _PLAIN_NUMBER.fullmatch(cell):  # Most cells match, and this test is much quicker.
        return True
    return looks_numeric(split_unit(cell)[0]) or is_angle(cell) or seconds_in(cell) is not None


def count_values(row: Iterable[str]) -> int:
    return sum(is_value(cell) or 2 * bool(pair_in(cell)) for cell in row)
