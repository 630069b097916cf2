"""A sheet's body, as columns under a header."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from itertools import islice
from operator import itemgetter

import numpy as np

from gentsp_tui.formats.errors import LineError
from gentsp_tui.formats.problems.inspection import Column, Inspection, Skipped
from gentsp_tui.formats.tables.columns.roles import Roles
from gentsp_tui.formats.tables.sheet import Sheet, cell_at, filled
from gentsp_tui.formats.text.numbers import are_whole, looks_numeric, plain_numbers
from gentsp_tui.model.arrays import Integers
from gentsp_tui.model.text import quoted

_SAMPLE = 200
_CELLS_AT_ONCE = 200_000
_NARROW = 4


@dataclass
class Table:
    body: Sheet
    header: list[str] = field(default_factory=list)
    above: list[Skipped] = field(default_factory=list)
    """The titles, the header and its units."""
    doubts: list[str] = field(default_factory=list)
    units: list[str] = field(default_factory=list)
    _columns: dict[int, list[str]] = field(default_factory=dict)
    _distinct: dict[int, Integers | None] = field(default_factory=dict)

    @cached_property
    def width(self) -> int:
        usual = Counter(map(filled, self.body.rows[:_SAMPLE])).most_common(1)
        return len(self.header) or (usual[0][0] if usual else 0)

    @cached_property
    def sample(self) -> list[list[str]]:
        """The top of each column."""
        rows = list(self.body.rows[: max(min(_SAMPLE, _CELLS_AT_ONCE // (10 * self.width + 1)), 5)])
        return [[cell_at(row, place) for row in rows] for place in range(self.width)]

    @property
    def rows(self) -> Sequence[list[str]]:
        """The rows, each as wide as the table or wider."""
        return self.body.converted(partial(_padded, self.width)).rows

    def with_body(self, body: Sheet) -> "Table":
        return replace(self, body=body, _columns={}, _distinct={})

    def heading(self, place: int) -> str:
        return cell_at(self.header, place).strip()

    def called(self, place: int) -> str:
        """Name a column for a message."""
        return quoted(self.heading(place)) if self.heading(place) else f"column {place + 1}"

    def mostly(self, test: Callable[[str], object] = looks_numeric) -> list[int]:
        """List the columns in which at least half of the cells pass. The rest may be faults."""
        counts = [sum(bool(test(cell)) for cell in cells) for cells in self.sample]
        return [p for p, count in enumerate(counts) if count and 2 * count >= len(self.sample[p])]

    def columns(self, *places: int) -> list[list[str]]:
        """Gather columns in one pass, which refuses a row whose cells have been shifted."""
        wanted = range(self.width) if self.width <= _NARROW else places
        if new := {place: list[str]() for place in wanted if place not in self._columns}:
            rows, done = iter(self.body.rows), 0
            while chunk := list(islice(rows, _CELLS_AT_ONCE // self.width + 1)):
                if set(map(len, chunk)) != {self.width}:
                    chunk = [self._checked(done + n, row) for n, row in enumerate(chunk)]
                for place, cells in new.items():
                    cells += map(itemgetter(place), chunk)
                done += len(chunk)
            self._columns |= new
        return [self._columns[place] for place in places]

    def distinct_numbers(self, place: int) -> Integers | None:
        """Give the column, if it holds whole numbers and none twice."""
        if place not in self._distinct:
            self._distinct[place] = self._distinct_numbers(place)
        return self._distinct[place]

    def _distinct_numbers(self, place: int) -> Integers | None:
        top = plain_numbers(self.sample[place])
        if top is None or not are_whole(top) or len(set(top.tolist())) < len(top):
            return None
        numbers = plain_numbers(self.columns(place)[0])
        if numbers is None or not are_whole(numbers) or not np.diff(np.sort(numbers)).all():
            return None
        return numbers.astype(np.int64)

    def is_numbering(self, place: int) -> bool:
        """Tell whether the column holds a run of distinct whole numbers, in any order."""
        numbers = self.distinct_numbers(place)
        return numbers is not None and int(np.ptp(numbers)) == len(numbers) - 1

    def report(self, inspection: Inspection) -> None:
        for skipped in self.above:
            inspection.skip(*skipped)
        for doubt in self.doubts:
            inspection.doubt(doubt)
        inspection.show_rows(self.body.rows, self.body.lines)
        self.report_roles({}, inspection)

    def report_roles(self, roles: Roles, inspection: Inspection) -> None:
        role_of = {place: role for role, place in roles.items()}
        inspection.columns = [
            Column(self.heading(p), role_of.get(p, "")) for p in range(self.width)
        ]

    def _checked(self, place: int, row: list[str]) -> list[str]:
        line, width = self.body.lines[place], self.width
        if filled(row) > width and self.body.source != "workbook":
            expected = "the header has" if self.header else "the other rows have"
            raise LineError(line, f"this row has {filled(row)} cells, and {expected} {width}")
        if len(row) < width and self.body.delimiter == " ":
            raise LineError(line, f"this row has {len(row)} of the {width} values expected")
        return _padded(width, row)


def _padded(width: int, row: list[str]) -> list[str]:
    return row if len(row) >= width else row + [""] * (width - len(row))
