"""A table with a cursor, which asks for a row only when it has to draw it."""

from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from rich.cells import cell_len
from textual import events
from textual.message import Message

from gentsp_tui.formats.pictures.inks import Ink
from gentsp_tui.model.text import printable
from gentsp_tui.tui.drawing.cells import Span
from gentsp_tui.tui.widgets.line_view import notice
from gentsp_tui.tui.widgets.tables.scrolling import Scrolling, fitted, scroll_bar

_NARROWEST_SPARE, _WIDEST_SPARE = 8, 30


class Column(NamedTuple):
    heading: str
    text: bool = False
    """Text stands to the left, and gives up its room to the numbers."""
    min_width: int = 0
    spare: bool = False
    """A spare column shows only if the others leave room for it. Such columns come last."""

    def fit(self, cell: str, width: int) -> str:
        return fitted(cell, width, right=not self.text)


class Table(Scrolling):
    class Moved(Message):
        """The user moved the cursor."""

    def __init__(self, empty: str, *, id: str) -> None:
        super().__init__(id=id)
        self.cursor = 0
        self.empty = empty
        self._top = self._count = self._visible = 0
        self._columns: Sequence[Column] = ()
        self._row: Callable[[int], Sequence[str]] = lambda _: ()
        self._widths: list[int] = []
        self.is_marked: Callable[[int], bool] = lambda _: False
        """This function says whether a row gets a sign of warning."""

    def show(
        self, columns: Sequence[Column], count: int, row: Callable[[int], Sequence[str]]
    ) -> None:
        """The cursor stays on its row number for as long as there is one."""
        if columns != self._columns or not self._count:
            self._widths = [max(cell_len(each.heading), each.min_width) for each in columns]
        self._columns, self._count, self._row = columns, count, row
        self.cursor = max(0, min(self.cursor, count - 1))
        self.redraw()

    def action_rows(self, count: int) -> None:
        self.cursor = max(0, min(self.cursor + count, self._count - 1))
        self.redraw()
        self.post_message(self.Moved())

    def watch_has_focus(self, focused: bool) -> None:
        super().watch_has_focus(focused)
        self.redraw()

    def on_click(self, event: events.Click) -> None:
        if (offset := event.get_content_offset(self)) and 0 < offset.y <= self._visible:
            self.action_rows(self._top + offset.y - 1 - self.cursor)

    def paint(self, width: int, height: int) -> Iterable[list[Span]]:
        if not self._count:
            return notice(self.empty, width, height)
        self._visible = visible = max(height - 1, 1)
        top = min(max(self._top, self.cursor - visible + 1), self.cursor)
        self._top = top = max(0, min(top, self._count - visible))
        shown = range(top, min(top + visible, self._count))
        rows = [[printable(cell) for cell in self._row(index)] for index in shown]
        widths = self._fitted_widths(rows, width - 1)
        gap = "  " if sum(widths) + 2 * len(widths) <= width else " "

        def line(cells: Iterable[str], sign: str = " ") -> str:
            parts = zip(cells, widths, self._columns, strict=False)
            texts = (column.fit(cell, size) for cell, size, column in parts)
            return fitted(sign + gap.join(texts), width - 1)

        lines = [[(line(column.heading for column in self._columns), Ink.TITLE)]]
        cursor = Ink.CURSOR if self.has_focus else Ink.IDLE_CURSOR
        bar = scroll_bar(top, visible, self._count, visible)
        for index, row, mark in zip(shown, rows, bar, strict=False):
            chosen = index == self.cursor and self.can_focus
            sign, ink = ("!", Ink.WARNING) if self.is_marked(index) else (" ", Ink.TEXT)
            lines.append([(line(row, sign), cursor if chosen else ink), mark])
        return lines

    def _fitted_widths(self, rows: list[list[str]], room: int) -> list[int]:
        """Columns only ever widen, so that the table holds still as it scrolls."""
        self._widths = [
            max(old, *(cell_len(row[place]) for row in rows))
            for place, old in enumerate(self._widths)
        ]
        widths: list[int] = []
        for width, column in zip(self._widths, self._columns, strict=True):
            left = room - sum(widths) - len(widths) - 1
            if column.spare and left < min(width, _NARROWEST_SPARE if column.text else width):
                break
            widths.append(min(width, left, _WIDEST_SPARE) if column.spare else width)
        texts = [place for place in range(len(widths)) if self._columns[place].text]
        for _ in range(sum(widths) + len(widths) - room if texts else 0):
            widest = max(texts, key=widths.__getitem__)
            widths[widest] = max(widths[widest] - 1, 1)
        return widths
