"""Finding a second place in a row, which would go unvisited, as a row is one city."""

import re
from collections.abc import Iterator, Set
from itertools import islice

from gentsp_tui.formats.tables.columns import column_names
from gentsp_tui.formats.tables.columns.headings import words_for
from gentsp_tui.formats.tables.table import Table
from gentsp_tui.model.arrays import Reals
from gentsp_tui.model.text import listed

_NUMBER = re.compile(r"-?\d+(?:\.\d+)?(?:e-?\d+)?")
_PAIR = re.compile(r"^\W*-?\d+\.\d+'?, *'?-?\d+\.\d+\W*$|^POINT", re.MULTILINE)
_NESTED = re.compile(rf"{_PAIR.pattern}|^\[.*(?:'(?:lat\w*|x)': |\[-?\d[\d.]*, -?\d[\d.]*\])", re.M)
_ROWS = 200


def other_places_warning(table: Table, used: Set[int], points: Reals, row_name: str) -> str | None:
    for group in _candidates(table, used):
        whole = table.body.source == "array" or not any(table.sample[group[0]])
        columns = table.columns(*group) if whole else [table.sample[place] for place in group]
        rows = ((city, cells) for city, cells in enumerate(zip(*columns, strict=True)) if cells[0])
        for city, cells in islice(rows, _ROWS):
            text = " ".join(cell.replace(",", ".") for cell in cells) if cells[1:] else cells[0]
            numbers = [float(number) for number in _NUMBER.findall(text)]
            if len(numbers) > 1 and any(abs(points[city] - n).min() > 0.006 for n in numbers):
                called = listed([table.heading(place) or str(place + 1) for place in group])
                return (
                    f"{row_name} {table.body.lines[city]} has another place in {called}, "
                    "which is left out: to visit it, give it a row of its own"
                )
    return None


def _candidates(table: Table, used: Set[int]) -> Iterator[list[int]]:
    nested = table.body.source == "array"
    rest = [
        ""
        if place in used or words_for("other pair") & set(column_names.words_in(heading))
        else heading
        for place, heading in enumerate(table.header)
    ]
    found = column_names.coordinate_columns(rest)
    if "lat" in found or any("." in rest[places[0]] for places in found.values()):
        yield from map(list, zip(*found.values(), strict=False))
    for place, heading in enumerate(rest):
        if nested and heading.endswith(" 1") and f"{heading[:-1]}2" in rest:
            yield [place, rest.index(f"{heading[:-1]}2")]
        elif heading and (_NESTED if nested else _PAIR).search(
            "\n".join(table.columns(place)[0] if nested else table.sample[place])
        ):
            yield [place]
