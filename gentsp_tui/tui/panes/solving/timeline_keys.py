"""Going back and forth through the earlier tours of a solver tab's run."""

from bisect import bisect_left, bisect_right
from operator import attrgetter

from textual.binding import Binding

from gentsp_tui.formats.pictures.inks import Ink
from gentsp_tui.formats.pictures.plot import Rule
from gentsp_tui.model.errors import InputError
from gentsp_tui.runs.recording.timeline import Moment
from gentsp_tui.runs.scenes.run import run_scene
from gentsp_tui.tui.panes.solving.pane import SolverPane
from gentsp_tui.tui.widgets.chart import Chart

_STEP = attrgetter("step")
_LEAP = 0.1


class RewindingSolverPane(SolverPane):
    BINDINGS = [
        Binding("left_square_bracket", "go(-1)", "Back", tooltip="Go back to an earlier tour"),
        Binding("right_square_bracket", "go(1)", "Go on to a later tour"),
        Binding("left_curly_bracket", "leap(-1)", "Go back a tenth of the tours"),
        Binding("right_curly_bracket", "leap(1)", "Go on a tenth of the tours"),
    ]

    moment: Moment | None = None
    """The user has gone back to this moment. None stands for the present."""

    @property
    def timeline(self) -> tuple[Moment, ...]:
        return self.snapshot.timeline if self.snapshot else ()

    def run_replaced(self) -> None:
        self.moment = None
        self.charts.set_cursor(self.snapshot, None)

    def show_map(self) -> None:
        run, snapshot = self.controller.run, self.snapshot
        if self.moment is None or run is None or snapshot is None:
            super().show_map()
        else:
            self.map.show(run_scene(run, snapshot, self.moment, with_changes=True), "Esc: now")

    def action_go(self, count: int) -> None:
        timeline = self.timeline
        if len(timeline) < 2:
            self.attempt(lambda: self._refuse_to_go(count))
            return
        if self.moment is None:
            place = len(timeline) + count if count < 0 else len(timeline)
        elif count < 0:
            place = bisect_left(timeline, self.moment.step, key=_STEP) + count
        else:
            place = bisect_right(timeline, self.moment.step, key=_STEP) + count - 1
        if self.moment is None and place < len(timeline) and not self.board.maximised:
            self.board.visit("chart")
        self.go_to(timeline[max(place, 0)] if place < len(timeline) else None)

    def action_leap(self, direction: int) -> None:
        self.action_go(direction * max(round(_LEAP * len(self.timeline)), 1))

    def action_leave(self) -> None:
        self.go_to(None)
        super().action_leave()

    def on_chart_turned(self, event: Chart.Turned) -> None:
        self.action_go(event.direction)

    def _refuse_to_go(self, count: int) -> None:
        if count > 0:
            raise InputError("there is no later tour to go on to")
        run = self.controller.run
        if run is not None and run.wait(0) and not run.snapshot().timeline:
            raise InputError("earlier tours are not stored: p in tab 6 replays the run")
        raise InputError("there is no earlier tour to go back to")

    def go_to(self, moment: Moment | None) -> None:
        if moment is not self.moment:
            self.moment = moment
            self.show_map()
            cursor = moment and Rule(f"{moment.step:,}", moment.step, Ink.MARK)
            self.charts.set_cursor(self.snapshot, cursor)
