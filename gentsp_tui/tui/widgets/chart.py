"""A chart panel."""

from collections.abc import Callable, Iterable
from functools import partial
from typing import TYPE_CHECKING

from textual.binding import Binding
from textual.message import Message

from gentsp_tui.tui.drawing.cells import Span
from gentsp_tui.tui.drawing.charts.plot import Plot, draw_plot
from gentsp_tui.tui.widgets.line_view import LineView, notice
from gentsp_tui.tui.workspace import Workspace

if TYPE_CHECKING:
    from gentsp_tui.formats.pictures.drawing import Drawing


class Chart(LineView, can_focus=True):
    BINDINGS = [Binding("left", "turn(-1)", "Earlier"), Binding("right", "turn(1)", "Later")]

    class Turned(Message):
        """The user would move a cursor along the chart."""

        def __init__(self, direction: int) -> None:
            super().__init__()
            self.direction = direction

    def __init__(self, workspace: Workspace, empty: str, *, id: str) -> None:
        super().__init__(id=id)
        self._workspace = workspace
        self._empty = empty
        self._title = ""
        self._plot: Callable[[], Plot] | None = None

    def show(self, title: str, plot: Callable[[], Plot] | None) -> None:
        """`plot` is called only if the chart is on the screen."""
        self._title, self._plot = title, plot
        self.redraw()

    def picture(self, heading: str) -> "Callable[[], Drawing]":
        """Of the chart as it is now. Any thread may draw it."""
        from gentsp_tui.tui.drawing.slides import plot_drawing

        plot = self._plot() if self._plot else Plot([])
        return partial(plot_drawing, f"{heading} · {self._title}", plot)

    def action_turn(self, direction: int) -> None:
        self.post_message(self.Turned(direction))

    def paint(self, width: int, height: int) -> Iterable[list[Span]]:
        plot = self._plot() if self._plot else Plot([])
        lines = draw_plot(plot, width, height, self._workspace.settings.ascii)
        self.set_frame(self._title, plot.legend() if lines else ())
        return lines or notice(self._empty, width, height)
