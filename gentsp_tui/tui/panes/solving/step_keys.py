"""Looking into a solver tab's run: the stages of its last step, and the 1-tree of its bound."""

from textual import work
from textual.binding import Binding

from gentsp_tui.model.text import printable
from gentsp_tui.runs.explained_step import explain
from gentsp_tui.runs.recording.snapshot import Snapshot
from gentsp_tui.runs.scenes.changes import stage_scene
from gentsp_tui.runs.scenes.work import one_tree_scene
from gentsp_tui.tui.panes.solving.timeline_keys import RewindingSolverPane
from gentsp_tui.tui.threads import off_screen
from gentsp_tui.tui.widgets.panel_layout import Sidebar
from gentsp_tui.tui.widgets.tables.stages import StageTable
from gentsp_tui.tui.workspace import Workspace

_STEP_WIDTH, _STEP_ROWS = 40, 22
_NO_STEP = "n takes a step, which opens here."


class ExplainingSolverPane(RewindingSolverPane):
    BINDINGS = [
        Binding("w", "why", "Why", tooltip="Open the last step up into its stages, or close it"),
        Binding("B", "one_tree", "Show or hide the 1-tree of the lower bound"),
    ]

    def __init__(self, workspace: Workspace, algorithm: str, *, id: str) -> None:
        self._step_open = self._tree_shown = self._explaining = False
        self.moves_shown = False
        """While this is true, the map shows a stage even without the list of stages."""
        self._explained: tuple[object, ...] = ()
        """The stages on the screen belong to this step and this individual."""
        self._city = -1
        """Stages that are about one city are about this one. -1 leaves the choice open."""
        self.stages = StageTable()
        super().__init__(workspace, algorithm, self.stages, id=id)

    @property
    def shows_stage(self) -> bool:
        return self._step_open or self.moves_shown

    @property
    def step_is_current(self) -> bool:
        return not self._explaining and self._explained == self._subject()

    def step_arrived(self) -> None:
        """The stages of another step are about to be shown."""

    def sidebar(self) -> Sidebar:
        usual = super().sidebar()
        if not self._step_open:
            return usual
        return Sidebar({"step": "Step"}, _STEP_WIDTH, max(usual.cut, _STEP_ROWS))

    def enter(self) -> None:
        super().enter()
        if self._step_open:
            self.board.visit(self.board.maximised or "step")

    def run_replaced(self) -> None:
        super().run_replaced()
        self._forget_step()

    def show_run(self) -> None:
        run = self.controller.run
        if self._step_open and run and self.controller.active and not run.controls.paused:
            self._open_step(False)
        super().show_run()
        self._keep_step_current()

    def show_map(self) -> None:
        snapshot, run, step = self.snapshot, self.controller.run, self.stages.step
        problem, tree = self.workspace.problem, snapshot and snapshot.progress.one_tree
        if self.shows_stage and step is not None:
            self.map.show(stage_scene(problem, step, self.stages.cursor))
        elif self._tree_shown and self.moment is None and run and snapshot and tree:
            best = snapshot.best.solution if snapshot.best else None
            self.map.show(one_tree_scene(problem, tree.edges, run.instance.floor(tree.bound), best))
        else:
            super().show_map()

    def action_why(self) -> None:
        run = self.controller.run
        if not self._step_open and (run is None or self.controller.previewing):
            self.action_single_step()
        elif not self._step_open and run is not None and not run.controls.paused:
            run.controls.pause()
        self.go_to(None)
        self._open_step(not self._step_open and self.controller.run is not None)
        self._keep_step_current()
        self.refresh_soon()

    def action_go(self, count: int) -> None:
        if self._step_open and len(self.timeline) > 1:
            self._open_step(False)
        super().action_go(count)

    def action_one_tree(self) -> None:
        if self._tree_shown or (self.snapshot and self.snapshot.progress.one_tree):
            self._tree_shown = not self._tree_shown
            self.show_map()
        else:
            self.tell("there is no 1-tree yet: it comes with the bound of lk or eax")

    def action_leave(self) -> None:
        if self._step_open and not self.board.maximised:
            self._open_step(False)
        super().action_leave()

    def on_stage_table_turned(self, event: StageTable.Turned) -> None:
        if self.controller.solver.population_name:
            self.population.action_rows(event.direction)
        elif self._city >= 0:
            self._city = (self._city + event.direction) % self.workspace.problem.size
            self._keep_step_current()

    def on_table_moved(self) -> None:
        self._keep_step_current()

    def _open_step(self, wanted: bool) -> None:
        self._step_open = wanted
        if not self.moves_shown:
            self._forget_step()
        self.arrange_panels()
        self.board.maximised = None
        self.board.visit("step" if wanted else "map")
        self.show_map()

    def _forget_step(self) -> None:
        self._explained, self._city = (), -1
        self.stages.show_step(None, _NO_STEP)

    def _subject(self) -> tuple[object, ...]:
        steps = self.snapshot and (self.snapshot.steps, len(self.snapshot.history))
        return steps, self.population.island, self.population.cursor, self._city

    def _keep_step_current(self) -> None:
        if self.shows_stage and not self._explaining and self._explained != self._subject():
            self._explaining = True
            self.stages.show_busy()
            self._explain()

    @work
    async def _explain(self) -> None:
        """Work out the stages of one step, and then those of any other that is wanted by then."""
        run, snapshot, subject = self.controller.run, self.snapshot, self._subject()
        step, otherwise = None, _NO_STEP
        if run is not None and snapshot is not None:
            chosen = self.population.browsing
            individual = self.population.island, self.population.cursor if chosen else self._city
            try:
                step = await off_screen(self.app, explain, run, snapshot, *individual, saying="")
                otherwise = _why_no_stages(snapshot)
            except Exception as error:  # As in a step, a solver's bug must not take the screen.
                otherwise = printable(f"Cannot open this step: {error}")
        self._explaining = False
        if self.shows_stage and run is self.controller.run:
            self._explained = subject
            of_a_tour = bool(self.controller.solver.population_name)
            if step and step.rank is not None and subject == self._subject():
                if of_a_tour:
                    self.population.cursor = step.rank
                    self.population.redraw()
                else:
                    self._city = step.rank
                self._explained = self._subject()
            self.stages.show_step(
                step, otherwise, "tour" if of_a_tour else "city" if self._city >= 0 else ""
            )
            self.step_arrived()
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
