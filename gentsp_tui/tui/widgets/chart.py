"""A chart panel."""

from collections.abc import Callable, Iterable, Sequence

from textual.binding import Binding
from textual.message import Message

from gentsp_tui.formats.pictures.inks import Ink
from gentsp_tui.formats.pictures.plot import Plot
from gentsp_tui.model.text import printable
from gentsp_tui.tui.drawing.cells import Span
from gentsp_tui.tui.drawing.charts.plot import draw_plot, key_of
from gentsp_tui.tui.widgets.line_view import LineView, notice
from gentsp_tui.tui.workspace import Workspace

_LINES_FOR_EACH = 6


class Chart(LineView, can_focus=True):
    BINDINGS = [Binding("left", "turn(-1)", "Earlier"), Binding("right", "turn(1)", "Later")]

    class Turned(Message):
        """The user asks to move a cursor along the chart."""

        def __init__(self, direction: int) -> None:
            super().__init__()
            self.direction = direction

    def __init__(self, workspace: Workspace, empty: str, *, id: str) -> None:
        super().__init__(id=id)
        self._workspace = workspace
        self._empty = empty
        self._title = ""
        self._plot: Callable[[], Plot] | None = None

    def show(self, title: str, plot: Callable[[], Plot] | None, empty: str = "") -> None:
        """`plot` is called only if the chart is on the screen. `empty` says why there is none."""
        self._title, self._plot, self._empty = title, plot, empty or self._empty
        self.redraw()

    @property
    def plot(self) -> Plot:
        return self._plot() if self._plot else Plot([])

    def picture(self, heading: str) -> tuple[str, Plot]:
        return heading, self.plot

    def action_turn(self, direction: int) -> None:
        self.post_message(self.Turned(direction))

    def paint(self, width: int, height: int) -> Iterable[list[Span]]:
        plot = self.plot
        lines = draw_plot(plot, width, height, self._workspace.settings.ascii)
        self.set_frame(self._title, key_of(plot) if lines else ())
        return lines or notice(self._empty, width, height)


class ChartStack(Chart):
    """Several charts, one above another. Those that have no room are scrolled to."""

    BINDINGS = [
        Binding("up", "roll(-1)", "Previous chart"),
        Binding("down", "roll(1)", "Next chart"),
    ]
    _plots: Callable[[], Sequence[Plot]] = list
    _first = 0

    def show_all(self, title: str, plots: Callable[[], Sequence[Plot]]) -> None:
        self._plots = plots
        self.show(title, lambda: next(iter(self._in_turn()), Plot([])))

    def action_roll(self, direction: int) -> None:
        self._first += direction
        self.redraw()

    def paint(self, width: int, height: int) -> Iterable[list[Span]]:
        if len(plots := self._in_turn()) < 2:
            return super().paint(width, height)
        shown, lines = plots[: max(height // _LINES_FOR_EACH, 1)], list[list[Span]]()
        for plot in shown:
            lines.append([(printable(plot.y_title), Ink.TITLE)])
            lines += draw_plot(
                plot, width, height // len(shown) - 1, self._workspace.settings.ascii
            )
        more = len(plots) - len(shown)
        self.set_frame(self._title, [(f"↑↓ {more} more", Ink.MUTED)] if more else ())
        return lines

    def _in_turn(self) -> list[Plot]:
        plots = list(self._plots())
        self._first %= len(plots) or 1
        return plots[self._first :] + plots[: self._first]
