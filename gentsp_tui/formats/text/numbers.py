"""Numbers as people and spreadsheets write them."""

import contextlib
import re
from collections.abc import Iterable, Sequence

import numpy as np

from gentsp_tui.model.arrays import Reals
from gentsp_tui.model.errors import InputError
from gentsp_tui.model.text import quoted

_SIGNS = str.maketrans({"\u2212": "-", "\u2013": "-", "\u2019": "'", "\xa0": " ", "\u202f": " "})
_GROUPED = r"[1-9]\d{{0,2}}(?:[{marks} ']\d{{3}})+"
_NUMBER = r"[-+]?(?:(?:\d+|{grouped})(?:{decimal}\d*)?|{decimal}\d+)(?:[eE][-+]?\d+)?"
_PATTERNS = {
    decimal: re.compile(
        _NUMBER.format(grouped=_GROUPED.format(marks=other), decimal=re.escape(decimal))
    )
    for decimal, other in (".,", ",.")
}
_PLAIN = {mark: str.maketrans({**dict.fromkeys(" '.,", ""), mark: "."}) for mark in ".,"}
_WORDS = re.compile(r"[-+]?(?:nan|inf|infinity|∞)", re.IGNORECASE)


class BadNumberError(InputError):
    """An error whose message is the end of a sentence about the cell at `place`."""

    def __init__(self, place: int, cell: str, fault: str = "is not a number") -> None:
        super().__init__(f"is {quoted(cell)}, which {fault}" if cell.strip() else "is empty")
        self.place = place


def tidied(cell: str) -> str:
    return cell.translate(_SIGNS).strip().removesuffix("°").removeprefix("'")


def looks_numeric(cell: str) -> bool:
    """Tell whether the cell is a number with either decimal mark, or `NaN`, or `inf`."""
    cell = tidied(cell)
    return any(pattern.fullmatch(cell) for pattern in (*_PATTERNS.values(), _WORDS))


def check_points_are_decimal(cells: Iterable[str]) -> None:
    """Refuse 1.234 among whole numbers: where commas mark decimals, it may be above a thousand."""
    unclear, whole = None, False
    for cell in filter(looks_numeric, cells):
        if "." not in cell:
            whole |= cell.strip().lstrip("0").isdecimal()
        elif "," not in cell and _PATTERNS[","].fullmatch(tidied(cell)):
            unclear = unclear or cell
        else:
            return
    if unclear and whole:
        raise _unclear("point", unclear)


def _unclear(mark: str, cell: str) -> InputError:
    return InputError(
        f"the {mark} in {quoted(cell)} may mark decimals or thousands: "
        "say which with --decimal comma or --decimal point"
    )


def decimal_mark(cells: Sequence[str], if_unclear: str | None) -> str:
    """Find the mark that the cells use, or give `if_unclear` if all are like 1,234."""
    if "," not in "".join(cells):
        return "."
    unclear = None
    for cell in cells:
        if "," in cell or "." in cell:
            marks = [mark for mark, form in _PATTERNS.items() if form.fullmatch(tidied(cell))]
            if len(marks) == 1:
                return marks[0]
            if marks and "," in cell:
                unclear = unclear or cell
    if unclear is None:
        return "."
    if if_unclear is None:
        raise _unclear("comma", unclear)
    return if_unclear


def parse_number(cell: str, decimal: str = ".") -> float | None:
    text = tidied(cell)
    if _PATTERNS[decimal].fullmatch(text):
        return float(text.translate(_PLAIN[decimal]))
    return float(text.replace("∞", "inf")) if _WORDS.fullmatch(text) else None


def plain_numbers(cells: Sequence[str], decimal: str = ".") -> Reals | None:
    """Read the cells quickly, if all are numbers with no grouping and no odd sign."""
    if decimal == ",":
        cells = [cell.replace(".", "?").replace(",", ".") for cell in cells]
    with contextlib.suppress(ValueError):
        return np.array(cells, np.float64)
    return None


def parse_numbers(cells: Sequence[str], decimal: str = ".") -> Reals:
    values = plain_numbers(cells, decimal)
    if values is None:
        values = np.empty(len(cells))
        for place, cell in enumerate(cells):
            if (value := parse_number(cell, decimal)) is None:
                raise BadNumberError(place, cell)
            values[place] = value
    return values


def are_whole(values: Reals) -> bool:
    return bool(((np.abs(values) < 2**53) & (values == np.floor(values))).all())


def format_number(value: float) -> str:
    """Write the shortest text that reads back as the same float."""
    return repr(float(value)).removesuffix(".0")
