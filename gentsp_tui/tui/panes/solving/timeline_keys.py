"""Going back and forth through the earlier tours of a solver tab's run."""

from bisect import bisect_left, bisect_right
from dataclasses import replace
from operator import attrgetter

from textual.binding import Binding

from gentsp_tui.formats.pictures.inks import Ink
from gentsp_tui.model.errors import InputError
from gentsp_tui.model.routing.solution import Solution
from gentsp_tui.runs.recording.timeline import Moment
from gentsp_tui.solvers.elastic.ring import Ring
from gentsp_tui.solvers.explaining.stages import Role, changed_legs
from gentsp_tui.tui.drawing.charts.plot import Rule
from gentsp_tui.tui.drawing.map import scene_of
from gentsp_tui.tui.drawing.scenes.changes import with_changes
from gentsp_tui.tui.drawing.scenes.ring import ring_scene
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
    """The one that the user has gone back to."""

    @property
    def timeline(self) -> tuple[Moment, ...]:
        return self.snapshot.timeline if self.snapshot else ()

    def run_replaced(self) -> None:
        self.moment = None
        self.charts.set_cursor(self.snapshot, None)

    def show_map(self) -> None:
        if self.moment is None:
            super().show_map()
        else:
            self._show_moment(self.moment)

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

    def action_layer(self, name: str) -> None:
        super().action_layer(name)
        self.show_map()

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

    def _show_moment(self, moment: Moment) -> None:
        """With the edges that have changed since the moment before it."""
        problem, timeline = self.workspace.problem, self.timeline
        place = bisect_left(timeline, moment.step, key=_STEP)
        earlier = timeline[place - 1] if place else moment
        solutions = [earlier.solution, moment.solution]
        if isinstance(moment.picture, Ring):  # Its map has none of the skipped cities.
            solutions = [Solution((each.candidate.nodes,)) for each in (earlier, moment)]
        old, new = (each.legs(problem.constraints.open) for each in solutions)
        edges = changed_legs(old, new, problem.asymmetric)
        scene = scene_of(problem)
        if isinstance(moment.picture, Ring):
            scene = ring_scene(problem, moment.picture, moment.candidate.nodes, moving=True)
            edges = {} if "tour" not in self.map.shown_layers else edges
            edges.pop(Role.KEPT, None)
        scene, key = with_changes(scene, edges, self.workspace.settings.ascii)
        key += [(f"since {earlier.step:,}", Ink.MUTED)] * bool(key)
        length = problem.routing.shown_score(moment.evaluation.score)
        title = f"{self.controller.solver.step_name.capitalize()} {moment.step:,} · {length}"
        self.map.show(replace(scene, focus=None), title, "Esc: now", key)
