"""Rows of text cells, which is what delimited text, workbooks and nested lists come down to."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, Literal, overload

from gentsp_tui.formats.text.numbers import check_points_are_decimal, decimal_mark
from gentsp_tui.model.validation.size_limits import MAX_CITIES

MAX_ROWS = MAX_CITIES + 1000
"""The most rows of a sheet, which leaves room for titles and comments."""

MAX_COLUMNS = 16_384
HEAD_ROWS = 50
"""How far down a header may stand."""


@dataclass(frozen=True)
class Sheet:
    rows: Sequence[list[str]]
    """The rows, of which none is blank."""
    lines: Sequence[int]
    """The line of the file on which each row starts."""
    source: Literal["text", "workbook", "array"] = "text"
    """A workbook stores no empty cell at the end of a row. An array has no titles or counts."""
    delimiter: str = ""
    """The delimiter of a text file. A space stands for any run of white space."""
    nodes: Sequence[str] = ()
    """The places that the file declares apart from its roads."""
    directed: bool = False
    """Whether the file says that each road goes one way."""

    def __len__(self) -> int:
        return len(self.rows)

    def part(self, first: int, last: int | None = None) -> "Sheet":
        return replace(self, rows=self.rows[first:last], lines=self.lines[first:last])

    def without(self, place: int) -> "Sheet":
        rows, lines = self.rows, [*self.lines[:place], *self.lines[place + 1 :]]
        if isinstance(rows, LazyRows):
            return replace(self, rows=rows.without(place), lines=lines)
        return replace(self, rows=[*rows[:place], *rows[place + 1 :]], lines=lines)

    def converted(self, convert: Callable[[list[str]], list[str]]) -> "Sheet":
        return replace(self, rows=LazyRows(self.rows, partial(map, convert)))

    def text_of(self, place: int) -> str:
        return " ".join(cell.strip() for cell in self.rows[place] if cell.strip())

    def decimal_mark(self, cells: Sequence[str]) -> str:
        """Find the mark that these cells use. A file with semicolons is likely to have commas."""
        if self.delimiter != ";":
            return decimal_mark(cells, None)
        mark = decimal_mark(cells, ",")
        if mark == ".":
            check_points_are_decimal(cells)
        return mark


class LazyRows(Sequence[list[str]]):
    """Rows that are made when they are used. All at once, cells take ten times their text."""

    def __init__(
        self, records: Sequence[Any], split: Callable[[Iterable[Any]], Iterator[list[str]]]
    ) -> None:
        """Keep the records, and `split`, which gives one row for each."""
        self._records, self._split = records, split

    def without(self, place: int) -> "LazyRows":
        return LazyRows([*self._records[:place], *self._records[place + 1 :]], self._split)

    def __len__(self) -> int:
        return len(self._records)

    def __iter__(self) -> Iterator[list[str]]:
        return self._split(self._records)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Sequence) and list(self) == list(other)

    @overload
    def __getitem__(self, index: int) -> list[str]: ...
    @overload
    def __getitem__(self, index: slice) -> "LazyRows": ...
    def __getitem__(self, index: int | slice) -> "list[str] | LazyRows":
        if isinstance(index, slice):
            return LazyRows(self._records[index], self._split)
        return next(self._split([self._records[index]]))


def filled(row: Sequence[str]) -> int:
    """Give the row's width without its empty cells at the end."""
    width = len(row)
    while width and not row[width - 1].strip():
        width -= 1
    return width


def cell_at(row: Sequence[str], column: int) -> str:
    """Give a row's cell, which is empty beyond the end of a short row."""
    return row[column] if column < len(row) else ""
