"""Numbers as people and spreadsheets write them."""

import contextlib
import re
from collections.abc import Iterable, Sequence

import numpy as np

from gentsp_tui.formats.errors import quoted
from gentsp_tui.model.arrays import Reals
from gentsp_tui.model.errors import InputError

_SIGNS = str.maketrans({"\u2212": "-", "\u2013": "-", "\u2019": "'", "\xa0": " ", "\u202f": " "})
_GROUPED = r"[1-9]\d{{0,2}}(?:[{marks} ']\d{{3}})+"
_NUMBER = r"[-+]?(?:(?:\d+|{grouped})(?:{decimal}\d*)?|{decimal}\d+)(?:[eE][-+]?\d+)?"
_PATTERNS = {
    decimal: re.compile(
        _NUMBER.format(grouped=_GROUPED.format(marks=other), decimal=re.escape(decimal))
    )
    for decimal, other in (".,", ",.")
}
_WORDS = re.compile(r"[-+]?(?:nan|inf|infinity|∞)", re.IGNORECASE)
_PAIR = re.compile(r"[\s(\[]*([-+\u2212]?\d+\.\d+) *, *([-+\u2212]?\d+\.\d+)[\s)\]]*")


class BadNumberError(InputError):
    def __init__(self, place: int, cell: str) -> None:
        super().__init__(
            f"is {quoted(cell)}, which is not a number" if cell.strip() else "is empty"
        )
        self.place = place


def _tidied(cell: str) -> str:
    return cell.translate(_SIGNS).strip().removesuffix("°").removeprefix("'")


def looks_numeric(cell: str) -> bool:
    """Whether the cell is a number with either decimal mark, or `NaN`, or `inf`."""
    cell = _tidied(cell)
    return any(pattern.fullmatch(cell) for pattern in (*_PATTERNS.values(), _WORDS))


def pair_in(cell: str) -> tuple[str, str] | None:
    """The two numbers of a cell such as "45.50, -73.57"."""
    match = _PAIR.fullmatch(cell)
    return (match[1], match[2]) if match else None


def count_numbers(row: Iterable[str]) -> int:
    return sum(2 if pair_in(cell) else looks_numeric(cell) for cell in row)


def check_points_are_decimal(cells: Iterable[str]) -> None:
    """Where decimal commas are usual, 1.234 among whole numbers may well be above a thousand."""
    unclear, whole = None, False
    for cell in filter(looks_numeric, cells):
        if "." not in cell:
            whole |= cell.strip().lstrip("0").isdecimal()
        elif "," not in cell and _PATTERNS[","].fullmatch(_tidied(cell)):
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


def decimal_mark(cells: Iterable[str], if_unclear: str | None) -> str:
    """The mark that the cells use. Where all could be read either way, as 1,234, `if_unclear`."""
    unclear = None
    for cell in cells:
        if "," in cell or "." in cell:
            marks = [mark for mark, form in _PATTERNS.items() if form.fullmatch(_tidied(cell))]
            if len(marks) == 1:
                return marks[0]
            if marks and "," in cell:
                unclear = unclear or cell
    if unclear is None:
        return "."
    if if_unclear is None:
        raise _unclear("comma", unclear)
    return if_unclear


def parse_numbers(cells: Sequence[str], decimal: str = ".", blank: float | None = None) -> Reals:
    """The cells' values. An empty cell is `blank`, or an error if that is None."""
    if decimal == ".":
        with contextlib.suppress(ValueError):
            return np.array(cells, np.float64)
    values = np.empty(len(cells))
    pattern = _PATTERNS[decimal]
    plain = str.maketrans({**dict.fromkeys(" '.,", ""), decimal: "."})
    for place, cell in enumerate(cells):
        text = _tidied(cell)
        if pattern.fullmatch(text):
            values[place] = float(text.translate(plain))
        elif _WORDS.fullmatch(text):
            values[place] = float(text.replace("∞", "inf"))
        elif blank is not None and text in ("", "-"):
            values[place] = blank
        else:
            raise BadNumberError(place, cell)
    return values


def format_number(value: float) -> str:
    """The shortest text that reads back as the same float."""
    return repr(float(value)).removesuffix(".0")
