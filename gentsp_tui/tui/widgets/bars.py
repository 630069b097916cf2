"""Strips of a line or two: text, and tabs."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from rich.cells import cell_len
from textual import events
from textual.content import Content
from textual.message import Message
from textual.widgets import Static

from gentsp_tui.formats.pictures.inks import Ink
from gentsp_tui.model.text import printable
from gentsp_tui.tui.drawing.cells import Span
from gentsp_tui.tui.widgets.line_view import LineView
from gentsp_tui.tui.widgets.tables.scrolling import fitted


class TextBar(LineView):
    """Lines of text, cut to the width. A note stands at the right of the first, if it fits."""

    def __init__(self, *, id: str | None = None) -> None:
        super().__init__(id=id)
        self._lines: Sequence[Sequence[Span]] = ()
        self._note = ""

    @property
    def text(self) -> str:
        return "\n".join("".join(text for text, _ in line) for line in self._lines)

    def show(self, *lines: Sequence[Span], note: str = "") -> None:
        self._lines, self._note = lines, printable(note)
        self.set_class(len(lines) > 2, "tall")
        self.redraw()

    def paint(self, width: int, height: int) -> Iterable[list[Span]]:
        for number, line in enumerate(self._lines):
            spans, room = [], width
            for text, ink in line:
                shown = printable(text)
                spans.append((shown if cell_len(shown) <= room else fitted(shown, room), ink))
                room = max(room - cell_len(shown), 0)
            if number == 0 and self._note and room > min(cell_len(self._note), 30):
                spans.append((" " + fitted(self._note, room - 1, right=True), Ink.MUTED))
            yield spans


class KeyBar(LineView):
    """Keys and what they do. The last two always show, and the others as far as they fit."""

    def __init__(self, *, id: str) -> None:
        super().__init__(id=id)
        self._keys: Sequence[tuple[str, str]] = ()

    def show(self, keys: Sequence[tuple[str, str]]) -> None:
        if keys != self._keys:
            self._keys = keys
            self.redraw()

    def paint(self, width: int, height: int) -> Iterable[list[Span]]:
        keys = list(self._keys)
        while len(keys) > 2 and sum(len(key) + len(text) + 3 for key, text in keys) > width + 2:
            del keys[-3]
        yield [span for key, text in keys for span in ((key, Ink.MARK), (f" {text}  ", Ink.TEXT))]


class LessonBar(Static):
    """The title and the text of a lesson's scene."""

    def show(self, title: str, text: str, keys: str) -> None:
        self.border_title, self.border_subtitle = Content(printable(title)), Content(keys)
        self.update(Content(printable(text)))
        self.display = True


class Tab(NamedTuple):
    name: str
    title: str
    short_title: str
    mark: str = ""


class TabBar(LineView):
    class Chosen(Message):
        def __init__(self, name: str) -> None:
            super().__init__()
            self.name = name

    def __init__(self, *, id: str | None = None) -> None:
        super().__init__(id=id)
        self._tabs: Sequence[Tab] = ()
        self._active = self._hint = ""
        self._labels: list[str] = []

    def show(self, tabs: Sequence[Tab], active: str, hint: str = "") -> None:
        self._tabs, self._active, self._hint = tabs, active, hint
        self.redraw()

    def paint(self, width: int, height: int) -> Iterable[list[Span]]:
        for in_full in ([tab.name for tab in self._tabs], [self._active], []):
            self._labels = [
                f" {tab.title if tab.name in in_full else tab.short_title}"
                f"{tab.mark and ' '}{tab.mark} "
                for tab in self._tabs
            ]
            if sum(map(len, self._labels)) <= width:
                break
        spans = [
            (label, Ink.CURSOR if tab.name == self._active else Ink.MUTED)
            for tab, label in zip(self._tabs, self._labels, strict=True)
        ]
        room = width - sum(map(len, self._labels)) - 1
        return [[*spans, (self._hint.rjust(room) if len(self._hint) < room else "", Ink.MUTED)]]

    def on_click(self, event: events.Click) -> None:
        right = 0
        for tab, label in zip(self._tabs, self._labels, strict=False):
            right += len(label)
            if event.x < right:
                self.post_message(self.Chosen(tab.name))
                return
