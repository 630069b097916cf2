"""Rows of text cells, which is what delimited text and workbooks both come down to."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import chain

from gentsp_tui.formats.text.numbers import check_points_are_decimal, decimal_mark
from gentsp_tui.model.limits import MAX_CITIES

MAX_ROWS = MAX_CITIES + 1000
"""With room for titles and comments."""

HEAD_ROWS = 50
"""How far down a header may stand."""


@dataclass(frozen=True)
class Sheet:
    rows: Sequence[list[str]]
    """None is blank."""
    lines: Sequence[int]
    """The line of the file on which each row starts."""
    delimiter: str = ""
    """A space for any run of white space; nothing for a workbook."""
    warnings: tuple[str, ...] = ()
    """Of what was left out."""

    def __len__(self) -> int:
        return len(self.rows)

    def part(self, first: int, last: int | None = None) -> "Sheet":
        return replace(self, rows=self.rows[first:last], lines=self.lines[first:last])

    def decimal_mark(self, columns: Sequence[Sequence[str]]) -> str:
        """The mark that these of its cells use. Semicolons are for those with decimal commas."""
        if self.delimiter != ";":
            return decimal_mark(chain(*columns), None)
        mark = decimal_mark(chain(*columns), ",")
        if mark == ".":
            check_points_are_decimal(chain(*columns))
        return mark


def filled(row: Sequence[str]) -> int:
    """The row's width without its empty cells at the end."""
    width = len(row)
    while width and not row[width - 1].strip():
        width -= 1
    return width


def cell_at(row: Sequence[str], column: int) -> str:
    """Empty beyond the end of a short row."""
    return row[column] if column < len(row) else ""
