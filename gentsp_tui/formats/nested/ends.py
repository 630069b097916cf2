"""The depot, start and end that nested records name: as places of their own, or by reference."""

import math
import re
from collections.abc import Callable
from typing import Any

from gentsp_tui.formats.nested.document import Document
from gentsp_tui.formats.nested.parts import ENDS, Part, Position, position_in
from gentsp_tui.formats.nested.roads import id_of
from gentsp_tui.formats.tables.columns.column_names import name_column, words_in
from gentsp_tui.formats.tables.columns.headings import words_for
from gentsp_tui.formats.tables.records import Record, flattened
from gentsp_tui.formats.text.cells import pair_in
from gentsp_tui.formats.text.numbers import parse_number
from gentsp_tui.model.errors import InputError
from gentsp_tui.model.problem import Problem
from gentsp_tui.model.routing.asking import constrained
from gentsp_tui.model.text import quoted

_REFERRING = re.compile(
    r"(?:vehicles?\W+\d*\W*)?(?:start|end|origin|destination|home)|.*(?:depot|wareh)"
)
_COMING_BACK = ("return", "roundtrip", "round", "closed")
_MOMENT = re.compile(r"\d:\d\d|\d{4}-\d\d-\d\d|^\d{10}(?:000)?$")


class Ends:
    def __init__(self, document: Document) -> None:
        self._document, self._doubt = document, document.inspection.doubt
        self.cities: dict[str, int] = {}
        """The city of each role."""

    def around_records(self, records: list[Record]) -> list[Record]:
        """Add the ends to the records, in the columns that the table has for places."""
        if (own := position_in(records[0])) is None:
            return records
        header = [key for key in records[0] if key not in own.columns]
        column = name_column(header)

        def as_record(part: Part) -> Record | None:
            value = part.value if isinstance(part.value, dict) else {"location": part.value}
            position = position_in(cells := flattened(value, self._document.first_axis))
            if position is None or position.axes not in ((), own.axes):
                return None
            pair = _pair(cells, position)
            if own.axes == ("lat", "lon") and not position.axes:
                pair = min(pair, pair[::-1], key=lambda way: _apart(way, _pair(records[0], own)))
                self._doubt(f"took {pair[0]} for the latitude of {quoted(part.name)}")
            record = dict.fromkeys(records[0], "")
            record |= {key: cell for key, cell in cells.items() if key not in position.columns}
            if column is not None:
                record[header[column]] = record[header[column]] or id_of(cells) or part.role
            written = pair if own.columns[1:] else [", ".join(pair)]
            return record | dict(zip(own.columns, written, strict=True))

        return self._around(records, as_record, lambda cells: list(map(cells.get, own.columns)))

    def around_rows(self, rows: list[list[Any]]) -> list[list[Any]]:
        def as_row(part: Part) -> list[Any] | None:
            row = [part.value] if isinstance(part.value, str) else part.value
            ways = (row, [part.role, *row]) if isinstance(row, list) else ()
            return next((way for way in ways if len(way) == len(rows[0])), None)

        return self._around(rows, as_row, lambda row: row[-2:])

    def _around(
        self, table: list[Any], as_item: Callable[[Part], Any], position: Callable[[Any], object]
    ) -> list[Any]:
        """Put the start first and the end last, unless the table has their places already."""
        items: dict[str, Any] = {}

        def joins(part: Part) -> bool:
            item = part.kind == "place" and part.role and as_item(part)
            return bool(item and position(items.setdefault(part.role, item)) == position(item))

        known = list(map(position, table)) if self._document.take(joins) else []
        for role in ENDS:
            if role in items and position(items[role]) not in known:
                place = len(table) if role == "end" else 0
                table = [*table[:place], items[role], *table[place:]]
                known.insert(place, position(items[role]))
        self.cities = {role: known.index(position(item)) for role, item in items.items()}
        return table

    def constrained(self, problem: Problem, named_by_keys: bool) -> Problem:
        """Give the problem its ends. If cities are `named_by_keys`, one may be called "depot"."""
        paged = {"total", "page", "limit"} & self._document.top.keys()

        def refers(part: Part) -> bool:
            single = part.kind == "setting" and type(part.value) in (int, str)
            named = bool(part.role and _REFERRING.match(part.name.lower()))
            named = named and not (paged and part.name in ("start", "end"))
            return bool(
                named and (single or part.kind == "list") and not _MOMENT.search(str(part.value))
            )

        self.cities = _marked(problem, named_by_keys) | self.cities
        for part in self._document.take(refers):
            text = str(part.value[0] if part.kind == "list" else part.value)
            if (city := self._city(problem, part, text)) is not None:
                self.cities.setdefault(part.role, city)
        start, end = self.cities.get("start", self.cities.get("depot")), self.cities.get("end")
        said = (v for word in _COMING_BACK for v in self._document.settings(word))
        stays_out = any(str(each).lower() == "false" for each in said)
        return constrained(problem, start=start, end=end, open=stays_out and end is None)

    def _city(self, problem: Problem, part: Part, text: str) -> int | None:
        ids, indexed = problem.origin.ids, bool(part.words & {"index", "idx"})
        by_id = ids is not None and text in map(str, ids.tolist())
        try:
            city = problem.city(f"#{text}" if indexed else f"id={text}" if by_id else text)
        except InputError:
            self._doubt(f"left out {quoted(part.name)}, as {quoted(text)} is none of the cities")
            return None
        indexed |= "num_vehicles" in self._document.top  # OR-Tools gives an index.
        if city and not (indexed or by_id or text in (problem.names or ())) and text.isdecimal():
            self._doubt(f"took {text} in {quoted(part.name)} for an index from 0")
        return city


def _marked(problem: Problem, named_by_keys: bool) -> dict[str, int]:
    """Find each role's one row, by its type or by a flag such as `is_depot`."""
    origin, marks = problem.origin, [problem.names or ()] if named_by_keys else []
    for place, heading in enumerate(origin.header):
        words = set(words_in(heading)) - {"is"}
        if len(words) == 1 and words <= words_for("kind"):
            marks.append([row[place] for row in origin.rows])
        for role in (role for role in ENDS if words == {role}):
            marks.append([(role if row[place].lower() == "true" else "") for row in origin.rows])
    cells = [[cell.lower() for cell in column] for column in marks]
    return {role: each.index(role) for each in cells for role in ENDS if each.count(role) == 1}


def _pair(cells: Record, position: Position) -> list[str]:
    texts = [cells[column] for column in position.columns]
    return texts if texts[1:] else list(pair_in(texts[0]) or ())


def _apart(one: list[str], other: list[str]) -> float:
    return math.dist(*([parse_number(text) or 0.0 for text in pair] for pair in (one, other)))
