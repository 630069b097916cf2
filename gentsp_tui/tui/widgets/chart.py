"""A chart panel."""

from collections.abc import Callable, Iterable

from textual.binding import Binding
from textual.message import Message

from gentsp_tui.formats.pictures.plot import Plot
from gentsp_tui.tui.drawing.cells import Span
from gentsp_tui.tui.drawing.charts.plot import draw_plot, key_of
from gentsp_tui.tui.widgets.line_view import LineView, notice
from gentsp_tui.tui.workspace import Workspace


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

    def show(self, title: str, plot: Callable[[], Plot] | None) -> None:
        """`plot` is called only if the chart is on the screen."""
        self._title, self._plot = title, plot
        self.redraw()

    @property
    def plot(self) -> Plot:
        return self._plot() if self._plot else Plot([])

    def action_turn(self, direction: int) -> None:
        self.post_message(self.Turned(direction))

    def paint(self, width: int, height: int) -> Iterable[list[Span]]:
        plot = self.plot
        lines = draw_plot(plot, width, height, self._workspace.settings.ascii)
        self.set_frame(self._title, key_of(plot) if lines else ())
        return lines or notice(self._empty, width, height)
