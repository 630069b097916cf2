"""Which columns hold the ends, the cost and the direction of the roads."""

import re
import unicodedata
from functools import partial
from itertools import pairwise

import numpy as np

from gentsp_tui.formats.errors import LineError
from gentsp_tui.formats.tables.columns import column_names
from gentsp_tui.formats.tables.columns.headings import words_for
from gentsp_tui.formats.tables.evidence import Evidence
from gentsp_tui.formats.tables.table import Table
from gentsp_tui.formats.text.cells import is_value
from gentsp_tui.formats.text.numbers import parse_number
from gentsp_tui.model.arrays import Flags
from gentsp_tui.model.text import quoted
from gentsp_tui.model.validation.size_limits import MAX_MATRIX_CITIES

_REAL = re.compile(r"\d{1,15}(?:\.0+|(?:\.\d+)?[eE]\+?\d\d?)")
_ANSWERS = dict.fromkeys(("yes", "y", "true", "1", *words_for("one way")), True)
_ANSWERS |= dict.fromkeys(("no", "n", "false", "0", "", "both", *words_for("two way")), False)


def is_whole(cell: str) -> bool:
    return len(cell) < 18 and cell.strip().removesuffix(".0").isdecimal()


def place_name(cell: str) -> str:
    """Give one name for 7, 7.0 and 7e0, and for every way to encode an accent."""
    text = " ".join(unicodedata.normalize("NFKC", cell).split())
    number = parse_number(text) if _REAL.fullmatch(text) else None
    return str(int(number)) if number is not None and number.is_integer() else text


def possible_ends(table: Table) -> list[tuple[int, int]]:
    """Find neighbours among the first columns: both of text, or in a narrow table both whole."""
    values, places = table.mostly(is_value), range(min(table.width - 1, 3))
    whole = [table.width <= 4 and all(map(is_whole, table.sample[place])) for place in places]
    return [
        (a, b)
        for a, b in pairwise(places)
        if (a not in values and b not in values)
        or (whole[a] and whole[b] and (a == 0 or table.is_numbering(0)))
    ]


def as_a_network(table: Table, ends: tuple[int, int]) -> Evidence:
    """Judge how well the two columns pass for the ends of roads."""
    tops = [row[ends[0]] for row in table.rows[: 2 * MAX_MATRIX_CITIES]]
    if len(set(tops)) > MAX_MATRIX_CITIES:
        return Evidence.NONE
    origins, destinations = (list(map(place_name, cells)) for cells in table.columns(*ends))
    starts, stops = set(origins), set(destinations)
    places, pairs = starts | stops, set(zip(origins, destinations, strict=True))
    loops = sum(a == b for a, b in pairs)
    if "" in places or len(places) < 3 or len(pairs) < 0.8 * len(origins):
        return Evidence.NONE
    meshed = len(pairs) - loops >= len(places) and len(starts) < len(origins)
    if 3 * len(starts & stops) < min(len(starts), len(stops)) or 2 * loops > len(pairs):
        named = meshed and not loops and not any(map(is_value, places)) and table.width == 3
        return Evidence.POSSIBLE if named else Evidence.NONE
    if not all(map(is_whole, places)):
        spare = len(set(table.mostly(is_value)) - set(ends))
        return Evidence.CLEAR if meshed else Evidence.LIKELY if spare < 2 else Evidence.POSSIBLE
    numbers = sorted(map(int, places))
    if numbers[-1] - numbers[0] >= len(numbers) or len(pairs) < len(origins):
        return Evidence.POSSIBLE if meshed else Evidence.NONE
    if loops:  # A grid of x and y has them too, and there they are at no particular height.
        last = table.columns(table.width - 1)[0]
        own = {c for a, b, c in zip(origins, destinations, last, strict=True) if a == b}
        if any(parse_number(cell) for cell in own):
            return Evidence.NONE
    size = len(places)
    if size > 3 and len(pairs) - loops in (size * (size - 1), size * (size - 1) // 2):
        return Evidence.CLEAR  # Chance would not give every pair.
    return Evidence.LIKELY if meshed else Evidence.POSSIBLE


def cost_columns(table: Table, ends: tuple[int, int]) -> list[int]:
    """List the columns that could be the cost, the likeliest first."""

    def is_other(place: int) -> bool:
        heading = table.heading(place)
        return bool(column_names.first_axis_in(heading)) or column_names.means_something_else(
            heading
        )

    values = [
        p for p in range(table.width) if p not in ends and any(map(is_value, table.sample[p]))
    ]
    values = [
        place for place in values if place not in (_one_way_column(table), reverse_column(table))
    ]
    values = [p for p in values if {*table.sample[p]} - {"0", "0.0"} or len(values) < 2]
    headed = [place for place in values if cost_rank(table, place) < len(column_names.COSTS)]
    unheaded = [p for p in values if p in table.mostly(is_value) and p not in headed]
    later = [place for place in unheaded if place > max(ends)] or unheaded
    return sorted(headed, key=partial(cost_rank, table)) or [
        p for p in later if len(later) == 1 or not is_other(p)
    ]


def cost_rank(table: Table, place: int) -> float:
    """Rank a column as the cost, by its heading. A total comes before its parts."""
    words = set(column_names.words_in(table.heading(place)))
    kinds = (rank for rank, kind in enumerate(column_names.COSTS) if words & kind)
    return next(kinds, len(column_names.COSTS) + 0.5) - (0.5 if "total" in words else 0.0)


def reverse_column(table: Table) -> int | None:
    """Find the column with the cost of the way back, as pgRouting gives it."""
    return next(iter(column_names.columns_headed(table.header, {"reverse"})), None)


def one_way_roads(table: Table) -> Flags | None:
    place = _one_way_column(table)
    if place is None and table.body.directed and reverse_column(table) is None:
        return np.ones(len(table.body), np.bool_)
    if place is None or reverse_column(table) is not None:
        return None
    cells = table.columns(place)[0]
    for line, cell in zip(table.body.lines, cells, strict=True):
        if _word(cell) not in _ANSWERS:
            raise LineError(line, f"{table.called(place)} is {quoted(cell)}, not yes or no")
    one_way = np.array([_ANSWERS[_word(cell)] for cell in cells])
    return ~one_way if _word(table.heading(place)) in words_for("two way") else one_way


def _one_way_column(table: Table) -> int | None:
    """Find the column of directions by its heading, or by its cells, as Gephi's `Directed`."""
    texts = zip(table.header, table.sample, strict=False)
    said = ({_word(heading), *map(_word, set(cells))} for heading, cells in texts)
    return next(
        (place for place, words in enumerate(said) if words & words_for("one way", "two way")), None
    )


def _word(text: str) -> str:
    return re.sub(r"^is|[ _-]", "", text.strip().lower())
