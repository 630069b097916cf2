"""A run's log, which follows its end only while the reader is at the end."""

import textwrap
from collections.abc import Iterable, Sequence

from gentsp_tui.formats.pictures.inks import Ink
from gentsp_tui.runs.recording.history import Line
from gentsp_tui.tui.drawing.cells import Span
from gentsp_tui.tui.widgets.line_view import notice
from gentsp_tui.tui.widgets.tables.scrolling import Scrolling, fitted, scroll_bar

_INKS = {
    "step": Ink.MUTED,
    "best": Ink.GOOD,
    "note": Ink.TEXT,
    "edit": Ink.WARNING,
    "stop": Ink.TITLE,
}


class LogView(Scrolling):
    def __init__(self) -> None:
        super().__init__(id="log")
        self._lines: Sequence[Line] = ()
        self._last: int | None = None
        """This is the number of the lowest line in view. With None, the view follows the end."""

    def show(self, lines: Sequence[Line]) -> None:
        self._lines = lines
        if not lines:
            self._last = None
        self.redraw()

    def action_rows(self, count: int) -> None:
        if self._lines:
            place = max(self._last_place() + count, self._filling_from_top())
            self._last = self._lines[place].number if place < len(self._lines) - 1 else None
            self.redraw()

    def paint(self, width: int, height: int) -> Iterable[list[Span]]:
        self.set_frame("Log", [] if self._last is None else [("End follows", Ink.WARNING)])
        if not self._lines:
            return notice("Press s to start a run.", width, height)
        last = first = self._last_place()
        rows = self._rows(self._lines[last], width)
        while first > 0 and len(rows) < height:
            first -= 1
            rows = self._rows(self._lines[first], width) + rows
        bar = scroll_bar(first, last + 1 - first, len(self._lines), height)
        rows = rows[:height] if first == 0 and self._last is not None else rows[-height:]
        return [[*row, mark] for row, mark in zip(rows, bar, strict=False)]

    def _last_place(self) -> int:
        if self._last is None:
            return len(self._lines) - 1
        return min(
            max(self._last - self._lines[0].number, self._filling_from_top()), len(self._lines) - 1
        )

    def _filling_from_top(self) -> int:
        """Give the place of the lowest line in view when the first is at the top."""
        rows = 0
        for place, line in enumerate(self._lines):
            rows += len(self._rows(line, self.size.width))
            if rows >= self.size.height:
                return place
        return len(self._lines) - 1

    def _rows(self, line: Line, width: int) -> list[list[Span]]:
        margin = max(3, len(str(self._lines[-1].step)))
        room = max(width - margin - 2, 1)
        parts = [line.text] if len(line.text) <= room else textwrap.wrap(line.text, room)
        return [
            [
                (f"{'' if place else line.step:>{margin}} ", Ink.MUTED),
                (fitted(part, room), _INKS[line.kind]),
            ]
            for place, part in enumerate(parts)
        ]
