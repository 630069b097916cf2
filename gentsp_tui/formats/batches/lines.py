"""A problem on each line, in one of two forms. In either, `output` and the tour may be missing.

    x y x y … output 1 3 2 1
    depots x y points x y … demands 9 8 … capacity 15 output 0 2 0 1 0

The numbers of the first form may also be a matrix, row by row.
"""

import math
import re

import numpy as np

from gentsp_tui.formats.batches.entry import Entry, Label
from gentsp_tui.model.arrays import Integers, Reals
from gentsp_tui.model.errors import InputError
from gentsp_tui.model.text import counted, quoted, whole_if_possible

_WORD = re.compile(r"(?<!\S)(?!(?:nan|inf|infinity)(?!\S))([a-z][a-z_]+)(?!\S)", re.IGNORECASE)
_LOADS = {"depots", "points", "demands", "capacity"}


def read_line(number: int, line: str) -> Entry:
    text, has_tour, tour = line.replace(",", " ").strip().partition("output")
    entry = Entry(line=number, text=line.partition("output")[0].strip())
    try:
        given = _whole(_numbers(tour)) if has_tour and tour else None
        bare, *named = _WORD.split(text) if text[:1].isalpha() else [text]
        if not named:
            return _plain(entry, _numbers(bare), given)
        return _with_loads(entry, named, given)
    except InputError as error:
        return entry._replace(fault=str(error))


def write_line(entry: Entry, label: Label, is_open: bool) -> str:
    """A problem that failed keeps its line, without a tour."""
    text = entry.text or _text_of(entry)
    if not label.tour:
        return text
    tour = label.tour
    if entry.demands is None:
        tour = [city + 1 for city in (tour if is_open or tour.count(0) > 1 else tour + tour[:1])]
    return f"{text} output {' '.join(map(str, tour))}"


def _text_of(entry: Entry) -> str:
    if entry.demands is None:
        return _joined(entry.cities)
    parts = {"depots": entry.cities[:1], "points": entry.cities[1:], "demands": entry.demands[1:]}
    if entry.capacity is not None:
        parts["capacity"] = np.array([entry.capacity])
    return " ".join(f"{word} {_joined(values)}" for word, values in parts.items())


def _joined(values: Reals) -> str:
    return " ".join(str(whole_if_possible(each)) for each in values.ravel().tolist())


def _numbers(text: str) -> Reals:
    cells = text.split()
    try:
        return np.array(cells, np.float64)
    except ValueError:
        raise InputError(f"{quoted(next(filter(_is_no_number, cells)))} is not a number") from None


def _is_no_number(cell: str) -> bool:
    try:
        float(cell)
    except ValueError:
        return True
    return False


def _whole(numbers: Reals) -> Integers:
    if not ((numbers == numbers.round()) & (np.abs(numbers) < 2**31)).all():
        raise InputError("the tour after 'output' has to be whole numbers")
    return numbers.astype(np.int64)


def _plain(entry: Entry, numbers: Reals, tour: Integers | None) -> Entry:
    """The tour tells a matrix from points. Without one, it takes zeros all along the diagonal."""
    side = math.isqrt(len(numbers))
    toured = tour is not None and side > 3 and len(tour) - side in (0, 1)
    is_square = side > 2 and side**2 == len(numbers)
    is_matrix = is_square and (toured or not numbers[:: side + 1].any())
    if not is_matrix and (len(numbers) % 2 or not len(numbers)):
        raise InputError(
            f"there are {counted(len(numbers), 'number')}, which make no pairs of x and y"
        )
    return entry._replace(
        cities=numbers.reshape(-1, side if is_matrix else 2),
        is_matrix=is_matrix,
        tour=tour if tour is None or 0 in tour else tour - 1,
    )


def _with_loads(entry: Entry, named: list[str], tour: Integers | None) -> Entry:
    words = [word.lower() for word in named[::2]]
    for word in words:
        if word not in _LOADS or words.count(word) > 1:
            fault = "comes twice" if word in _LOADS else "is nothing that a batch can have"
            raise InputError(f"{quoted(word)} {fault}")
    parts = dict(zip(words, map(_numbers, named[1::2]), strict=True))
    for word in sorted(_LOADS - {"capacity"} - parts.keys()):
        raise InputError(f"the word {quoted(word)} is missing")
    depots, points, demands = parts["depots"], parts["points"], parts["demands"]
    if len(depots) != 2:
        raise InputError(
            f"'depots' takes the x and y of one depot, not {counted(len(depots), 'number')}"
        )
    if len(points) != 2 * len(demands):
        raise InputError(
            f"'points' has {counted(len(points), 'number')}, for {counted(len(demands), 'demand')}"
        )
    if len(capacity := parts.get("capacity", np.empty(0))) != ("capacity" in parts):
        raise InputError("'capacity' takes one number")
    return entry._replace(
        cities=np.append(depots, points).reshape(-1, 2),
        demands=np.append(0.0, demands),
        capacity=capacity.item() if len(capacity) else None,
        tour=tour,
    )
