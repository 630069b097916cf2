"""The Clock panel: a line for each route, and then one for each of their stops."""

from collections.abc import Iterable

from gentsp_tui.formats.pictures import looks
from gentsp_tui.formats.pictures.inks import Ink
from gentsp_tui.model.solutions.evaluation import Evaluation
from gentsp_tui.model.text import printable
from gentsp_tui.tui.drawing.cells import Span
from gentsp_tui.tui.drawing.charts.timetable import DRIVING, SERVICE, WAITING, Timetable
from gentsp_tui.tui.widgets.line_view import notice
from gentsp_tui.tui.widgets.tables.scrolling import Scrolling, fitted, scroll_bar
from gentsp_tui.tui.workspace import Workspace

_WIDEST_LABEL = 16


class TimetableView(Scrolling):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(id="clock")
        self._workspace = workspace
        self._evaluation: Evaluation | None = None
        self._top = 0

    def show_evaluation(self, evaluation: Evaluation | None) -> None:
        if evaluation is not self._evaluation:
            self._evaluation = evaluation
            self.redraw()

    def action_rows(self, count: int) -> None:
        self._top = max(self._top + count, 0)
        self.redraw()

    def paint(self, width: int, height: int) -> Iterable[list[Span]]:
        evaluation, ascii_only = self._evaluation, self._workspace.settings.ascii
        meanings = {DRIVING: "drive", WAITING: "wait", SERVICE: "serve"}
        key = " ".join(f"{symbol[ascii_only]} {word}" for symbol, word in meanings.items())
        self.set_frame("Clock", [(f"{key} [hours]", Ink.MUTED)])
        if evaluation is None or not evaluation.schedules:
            return notice("Press s to see the routes against the clock.", width, height)
        routes, visible = evaluation.solution.routes, max(height - 1, 1)
        rows = [(number, 0) for number in range(len(routes))]
        rows += ((n, place) for n, route in enumerate(routes) for place in range(1, len(route)))
        self._top = max(min(self._top, len(rows) - visible), 0)
        room = min(_WIDEST_LABEL, width // 4)
        table = Timetable(evaluation, width - room - 2, ascii_only)
        lines = [[(" " * (room + 1) + table.ticks(), Ink.TITLE)]]
        bar = scroll_bar(self._top, visible, len(rows), visible)
        for (number, place), mark in zip(rows[self._top :], bar, strict=False):
            name = (
                evaluation.problem.label(int(routes[number][place]))
                if place
                else f"Route {number + 1}"
            )
            label = (
                fitted(f"{looks.series(number).symbol[ascii_only]} {printable(name)}", room) + " "
            )
            line = table.of_stop(number, place) if place else table.of_route(number)
            lines.append([(label, Ink.TEXT if place else Ink.series(number)), *line, mark])
        return lines
