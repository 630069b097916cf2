"""Looking closer at a solver tab's run: its last step, its earlier tours, and its 1-tree."""

from bisect import bisect_left, bisect_right
from dataclasses import replace
from operator import attrgetter

from textual import work
from textual.binding import Binding

from gentsp_tui.model.errors import InputError
from gentsp_tui.model.reduction.transform import to_problem_edges
from gentsp_tui.model.text import capitalised, format_length, printable
from gentsp_tui.runs.explained_step import explain
from gentsp_tui.runs.recording.snapshot import Snapshot
from gentsp_tui.runs.recording.timeline import Moment
from gentsp_tui.solvers.elastic.network import Ring
from gentsp_tui.solvers.explaining.stages import Role, overview
from gentsp_tui.tui.drawing.cells import Ink
from gentsp_tui.tui.drawing.changes import one_tree_scene, with_changes
from gentsp_tui.tui.drawing.map import scene_of
from gentsp_tui.tui.drawing.plot import Rule
from gentsp_tui.tui.drawing.ring import ring_scene
from gentsp_tui.tui.panes.solving.pane import SolverPane
from gentsp_tui.tui.threads import off_screen
from gentsp_tui.tui.widgets.chart import Chart
from gentsp_tui.tui.widgets.panel_layout import Sidebar
from gentsp_tui.tui.widgets.tables.stages import StageTable
from gentsp_tui.tui.workspace import Workspace

_STEP_WIDTH, _STEP_ROWS = 40, 22
_STEP = attrgetter("step")
_LEAP = 0.1
_NO_STEP = "n takes a step, which opens here."


class ExplainingSolverPane(SolverPane):
    BINDINGS = [
        Binding("w", "why", "Why", tooltip="Open the last step up into its stages, or close it"),
        Binding("left_square_bracket", "go(-1)", "Back", tooltip="Go back to an earlier tour"),
        Binding("right_square_bracket", "go(1)", "Go on to a later tour"),
        Binding("left_curly_bracket", "leap(-1)", "Go back a tenth of the tours"),
        Binding("right_curly_bracket", "leap(1)", "Go on a tenth of the tours"),
        Binding("B", "one_tree", "Show or hide the 1-tree of the lower bound"),
    ]

    def __init__(self, workspace: Workspace, algorithm: str, *, id: str) -> None:
        self._step_open = self._tree_shown = self._explaining = False
        self._explained: tuple[object, ...] = ()
        """What the stages on the screen are of."""
        self._moment: Moment | None = None
        """The one that the user has gone back to."""
        self.stages = StageTable()
        super().__init__(workspace, algorithm, self.stages, id=id)

    def sidebar(self) -> Sidebar:
        usual = super().sidebar()
        if not self._step_open:
            return usual
        return Sidebar({"step": "Step"}, _STEP_WIDTH, max(usual.cut, _STEP_ROWS))

    def cursor(self) -> Rule | None:
        return self._moment and Rule(f"{self._moment.step:,}", self._moment.step, Ink.MARK)

    def enter(self) -> None:
        super().enter()
        if self._step_open:
            self.board.visit(self.board.maximised or "step")

    def run_replaced(self) -> None:
        self._moment, self._explained = None, ()
        self.stages.show_step(None, _NO_STEP)

    def show_run(self) -> None:
        run = self.controller.run
        if self._step_open and run and self.controller.active and not run.controls.paused:
            self._open_step(False)
        super().show_run()
        self._keep_step_current()

    def show_map(self) -> None:
        problem, ascii_only = self.workspace.problem, self.workspace.settings.ascii
        snapshot, run, step = self.snapshot, self.controller.run, self.stages.step
        if self._moment is not None:
            self._show_moment(self._moment)
        elif self._step_open and step is not None:
            stage = step.stages[self.stages.cursor]
            bare = scene_of(problem, selected=stage.node)
            scene, key = with_changes(bare, step.edges(self.stages.cursor), ascii_only)
            self.map.show(scene, capitalised(stage.title.strip()), key=key)
        elif self._tree_shown and run and snapshot and (tree := snapshot.progress.one_tree):
            best = snapshot.best if "tour" in self.map.shown_layers else None
            scene, key = one_tree_scene(problem, tree.edges, best and best.nodes, ascii_only)
            bound = format_length(run.instance.floor(tree.bound), problem.time_unit)
            self.map.show(scene, f"1-tree · bound {bound}", key=key)
        else:
            super().show_map()

    def action_why(self) -> None:
        run = self.controller.run
        if not self._step_open and (run is None or self.controller.previewing):
            self.action_single_step()
        elif not self._step_open and run is not None and not run.controls.paused:
            run.controls.pause()
        self._open_step(not self._step_open and self.controller.run is not None)
        self.show_run()
        self.refresh_soon()

    def action_go(self, count: int) -> None:
        timeline = self.snapshot.timeline if self.snapshot else ()
        if len(timeline) < 2:
            self.attempt(self._refuse_to_go)
            return
        if self._moment is None:
            place = len(timeline) + count if count < 0 else len(timeline)
        elif count < 0:
            place = bisect_left(timeline, self._moment.step, key=_STEP) + count
        else:
            place = bisect_right(timeline, self._moment.step, key=_STEP) + count - 1
        if self._step_open:
            self._open_step(False)
        if self._moment is None and place < len(timeline) and not self.board.maximised:
            self.board.visit("chart")
        self._go_to(timeline[max(place, 0)] if place < len(timeline) else None)

    def action_leap(self, direction: int) -> None:
        moments = len(self.snapshot.timeline) if self.snapshot else 0
        self.action_go(direction * max(round(_LEAP * moments), 1))

    def action_one_tree(self) -> None:
        if self._tree_shown or (self.snapshot and self.snapshot.progress.one_tree):
            self._tree_shown = not self._tree_shown
            self.show_map()
        else:
            self.tell("there is no 1-tree yet: it comes with the bound of lk or eax")

    def action_layer(self, name: str) -> None:
        super().action_layer(name)
        self.show_map()

    def action_leave(self) -> None:
        if self._step_open and not self.board.maximised:
            self._open_step(False)
        self._go_to(None)
        super().action_leave()

    def on_chart_turned(self, event: Chart.Turned) -> None:
        self.action_go(event.direction)

    def on_stage_table_turned(self, event: StageTable.Turned) -> None:
        self.population.action_rows(event.direction)

    def on_table_moved(self) -> None:
        self._keep_step_current()

    def _refuse_to_go(self) -> None:
        run = self.controller.run
        if run is not None and run.wait(0) and not run.snapshot().timeline:
            raise InputError("earlier tours are not stored: p in tab 6 replays the run")
        raise InputError("there is no earlier tour to go back to")

    def _go_to(self, moment: Moment | None) -> None:
        if moment is not self._moment:
            self._moment = moment
            self.show_map()
            self.show_lengths()

    def _show_moment(self, moment: Moment) -> None:
        """With the edges that have changed since the moment before it."""
        problem, timeline = self.workspace.problem, self.snapshot.timeline if self.snapshot else ()
        place = bisect_left(timeline, moment.step, key=_STEP)
        earlier = timeline[place - 1] if place else moment
        changes = overview("", earlier.nodes, moment.nodes).edges
        edges = {role: to_problem_edges(problem, each) for role, each in changes.items()}
        scene = scene_of(problem)
        if isinstance(moment.picture, Ring):
            scene = ring_scene(problem, moment.picture, moment.nodes, moving=True)
            edges = {} if "tour" not in self.map.shown_layers else edges
            edges.pop(Role.KEPT, None)
        scene, key = with_changes(scene, edges, self.workspace.settings.ascii)
        key += [(f"since {earlier.step:,}", Ink.MUTED)] * bool(key)
        length = format_length(moment.length, problem.unit)
        title = f"{self.controller.solver.step_name.capitalize()} {moment.step:,} · {length}"
        self.map.show(replace(scene, focus=None), title, "Esc: now", key)

    def _open_step(self, wanted: bool) -> None:
        self._step_open = wanted
        self._go_to(None)
        if not wanted:
            self.run_replaced()
        self.arrange_panels()
        self.board.maximised = None
        self.board.visit("step" if wanted else "map")
        self.show_map()

    def _subject(self) -> tuple[object, ...]:
        steps = self.snapshot and (self.snapshot.steps, len(self.snapshot.history))
        return steps, self.population.island, self.population.cursor

    def _keep_step_current(self) -> None:
        if self._step_open and not self._explaining and self._explained != self._subject():
            self._explaining = True
            self.stages.show_busy()
            self._explain()

    @work
    async def _explain(self) -> None:
        """One at a time, and then whatever is wanted by then."""
        run, snapshot, subject = self.controller.run, self.snapshot, self._subject()
        step, otherwise = None, _NO_STEP
        if run is not None and snapshot is not None:
            individual = self.population.island, self.population.cursor
            try:
                step = await off_screen(self.app, explain, run, snapshot, *individual, saying="")
                otherwise = _why_no_stages(snapshot)
            except Exception as error:  # As in a step, a solver's bug must not take the screen.
                otherwise = printable(f"Cannot open this step: {error}")
        self._explaining = False
        if self._step_open and run is self.controller.run:
            self._explained = subject
            self.stages.show_step(step, otherwise, bool(self.controller.solver.population_name))
            self.show_map()
        self._keep_step_current()


def _why_no_stages(snapshot: Snapshot) -> str:
    if snapshot.ending is None:
        return "That step changed no tour. n takes another." if snapshot.steps else _NO_STEP
    if not snapshot.steps:
        return "This run ended without a step. Other solvers, such as geni, take some."
    if snapshot.timeline:
        return "No step here changed the tour."
    return "Steps are not stored: p in tab 6 replays the run."
