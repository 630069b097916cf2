"""The base of tables and logs: any number of rows, of which only the visible are made."""

from rich.cells import cell_len, set_cell_size
from textual import events
from textual.binding import Binding

from gentsp_tui.formats.pictures.inks import Ink
from gentsp_tui.tui.drawing.cells import Span
from gentsp_tui.tui.widgets.line_view import LineView

_WHEEL_ROWS = 3


class Scrolling(LineView, can_focus=True):
    BINDINGS = [
        Binding("up,k", "rows(-1)", "Up a row"),
        Binding("down,j", "rows(1)", "Down a row"),
        Binding("pageup", "pages(-1)", "Up a page"),
        Binding("pagedown", "pages(1)", "Down a page"),
        Binding("home", "rows(-1000000000)", "To the first row"),
        Binding("end", "rows(1000000000)", "To the last row"),
    ]

    def action_rows(self, count: int) -> None:
        raise NotImplementedError

    def action_pages(self, count: int) -> None:
        self.action_rows(count * max(self.size.height - 1, 1))

    def on_mouse_scroll_up(self, _: events.MouseScrollUp) -> None:
        self.action_rows(-_WHEEL_ROWS)

    def on_mouse_scroll_down(self, _: events.MouseScrollDown) -> None:
        self.action_rows(_WHEEL_ROWS)


def scroll_bar(top: int, visible: int, total: int, height: int) -> list[Span]:
    """Give a cell for each of `height` lines, blank if all the rows are in view."""
    if total <= visible:
        return [(" ", Ink.FAINT)] * height
    length = max(1, height * visible // total)
    first = round((height - length) * min(top / (total - visible), 1.0))
    return [("┃" if first <= y < first + length else " ", Ink.MUTED) for y in range(height)]


def fitted(text: str, width: int, right: bool = False) -> str:
    """Cut or pad `text` to exactly `width` cells."""
    spare = width - cell_len(text)
    if spare < 0:
        return set_cell_size(text, width - 1) + "…" if width > 0 else ""
    return " " * spare + text if right else text + " " * spare
