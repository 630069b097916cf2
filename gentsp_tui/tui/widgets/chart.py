"""A chart panel."""

from collections.abc import Callable, Iterable

from gentsp_tui.tui.drawing.cells import Span
from gentsp_tui.tui.drawing.plot import Plot, draw_plot
from gentsp_tui.tui.widgets.line_view import LineView, notice
from gentsp_tui.tui.workspace import Workspace


class Chart(LineView, can_focus=True):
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

    def paint(self, width: int, height: int) -> Iterable[list[Span]]:
        plot = self._plot() if self._plot else Plot([])
        lines = draw_plot(plot, width, height, self._workspace.settings.ascii)
        self.set_frame(self._title, plot.legend() if lines else ())
        return lines or notice(self._empty, width, height)
