"""The Clock panel: a line for each route, and then one for each of their stops."""

from collections.abc import Iterable

from gentsp_tui.formats.pictures import looks
from gentsp_tui.formats.pictures.inks import Ink
from gentsp_tui.model.solutions.evaluation import Evaluation
from gentsp_tui.model.text import capitalised, printable
from gentsp_tui.tui.drawing.cells import Span
from gentsp_tui.tui.drawing.charts.timetable import (
    BREAK,
    DRIVING,
    RELOAD,
    SERVICE,
    WAITING,
    Timetable,
)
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
        for each in evaluation.routes if evaluation else ():
            meanings |= {BREAK: "break"} if each.vehicle.breaks else {}
            meanings |= {RELOAD: "reload"} if each.is_a_reload.any() else {}
        key = " ".join(f"{symbol[ascii_only]} {word}" for symbol, word in meanings.items())
        self.set_frame("Clock", [(f"{key} [hours]", Ink.MUTED)])
        if evaluation is None or not evaluation.schedules:
            return notice("Press s to see the routes against the clock.", width, height)
        routes, visible = evaluation.routes, max(height - 1, 1)
        rows: list[tuple[int, int | None]] = [(number, None) for number in range(len(routes))]
        for number, route in enumerate(routes):
            rows += ((number, place) for place in range(route.has_a_start, len(route.cities)))
        self._top = max(min(self._top, len(rows) - visible), 0)
        room = min(_WIDEST_LABEL, width // 4)
        table = Timetable(evaluation, width - room - 2, ascii_only)
        lines = [[(" " * (room + 1) + table.ticks(), Ink.TITLE)]]
        bar = scroll_bar(self._top, visible, len(rows), visible)
        for (number, place), mark in zip(rows[self._top :], bar, strict=False):
            if place is None:
                name, line = capitalised(evaluation.name_of(number)), table.of_route(number)
            else:
                name = evaluation.problem.label(int(routes[number].cities[place]))
                line = table.of_stop(number, place)
            label = fitted(f"{looks.series(number).symbol[ascii_only]} {printable(name)}", room)
            ink = Ink.series(number) if place is None else Ink.TEXT
            lines.append([(f"{label} ", ink), *line, mark])
        return lines
