"""A tab that runs a solver. It joins its parts: form, map, charts, tables and status."""

import time
from collections.abc import Callable
from functools import partial

from textual.app import ComposeResult
from textual.binding import Binding

from gentsp_tui.formats.pictures.inks import Ink
from gentsp_tui.formats.pictures.plot import Rule
from gentsp_tui.kernels.compiler.progress import current_compilation
from gentsp_tui.model.cities.map_layout import layout
from gentsp_tui.model.errors import InputError
from gentsp_tui.model.solutions.evaluation import Evaluation
from gentsp_tui.runs.recording.snapshot import Snapshot
from gentsp_tui.runs.run import Run
from gentsp_tui.runs.stopping.rules import Limits
from gentsp_tui.solvers.explaining.population import populations_in
from gentsp_tui.tui.dialogs.menus import Command, switch_sign
from gentsp_tui.tui.panes.base import MapPane, warning_lines
from gentsp_tui.tui.panes.solving import status
from gentsp_tui.tui.panes.solving.charts import RunCharts
from gentsp_tui.tui.panes.solving.exports import RunExports
from gentsp_tui.tui.panes.solving.parameter_form import ParameterForm, solver_help
from gentsp_tui.tui.panes.solving.run_controller import RunController
from gentsp_tui.tui.panes.solving.scenes import RunMap
from gentsp_tui.tui.panes.solving.viewer import Viewer
from gentsp_tui.tui.panes.solving.views import Live, Moves, Past, View, is_playing, lists_stages
from gentsp_tui.tui.widgets.bars import TextBar
from gentsp_tui.tui.widgets.chart import Chart
from gentsp_tui.tui.widgets.form import FORM_MARGIN
from gentsp_tui.tui.widgets.panel_layout import MAP, Sidebar
from gentsp_tui.tui.widgets.panels import Board
from gentsp_tui.tui.widgets.tables.log_view import LogView
from gentsp_tui.tui.widgets.tables.plan import PlanView
from gentsp_tui.tui.widgets.tables.populations import PopulationTable
from gentsp_tui.tui.widgets.tables.stages import StageTable
from gentsp_tui.tui.widgets.tables.timetable import TimetableView
from gentsp_tui.tui.workspace import Workspace

_FORM_WIDTH, _STEP_WIDTH, _STEP_ROWS = 38, 40, 22
_PLAN_WIDTH, _PLAN_SHARE = 56, 0.45
_NEED_THE_STEP = {*"spnwfelA", "left_square_bracket", "right_square_bracket", "escape"}
_NEED_THE_STEP |= {"up", "down", "left", "right", "pageup", "pagedown", "home", "end"}
_PATIENCE_SECONDS = 2.0
"""A key waits so long for a step, and then acts without it. Compiling does not count."""


class SolverPane(MapPane):
    BINDINGS = [
        Binding("s", "start_or_stop", "Start", tooltip="Start, or stop"),
        Binding("p", "pause", "Pause", tooltip="Pause, or carry on"),
        Binding("n", "step", "Step", tooltip="Take one step, or make one move"),
        Binding("w", "why", "Why", tooltip="Open the last step up into its stages, or close it"),
        Binding("f", "full_speed", "Fast", tooltip="Full speed, or a watchable pace"),
        Binding("less_than_sign", "pace(-1)", "Halve the pace"),
        Binding("greater_than_sign", "pace(1)", "Double the pace"),
        Binding(
            "left_square_bracket", "go(-1)", "Back", tooltip="Go back a tour or a move; PgUp leaps"
        ),
        Binding(
            "right_square_bracket", "go(1)", "On", tooltip="Go on a tour or a move; PgDn leaps"
        ),
        Binding("pageup", "leap(-1)", system=True),
        Binding("pagedown", "leap(1)", system=True),
    ]

    def __init__(
        self, workspace: Workspace, algorithm: str, *, id: str, any_solver: bool = False
    ) -> None:
        super().__init__(workspace, id=id)
        self.controller = workspace.controllers[id] = RunController(workspace, algorithm)
        self.form = ParameterForm(self.controller, self, any_solver)
        self.population, self.plan = PopulationTable(), PlanView()
        self.stops = self.plan.stops
        self.viewer = Viewer(self.controller, self.population, self._view_changed)
        self.run_map = RunMap(self.map, self.viewer)
        self.charts = RunCharts(workspace, self.controller)
        self.log_view, self.clock = LogView(), TimetableView(workspace)
        self.status = TextBar(id="status")
        self._exports = RunExports(self, self.controller)
        self._arranged: tuple[Sidebar, dict[str, str]] | None = None
        self._shown_view: View = self.viewer.view
        self._ended: Run | None = None
        self._warned: list[str] = []
        self._patient_until = 0.0
        tables = self.stages, self.population, self.plan, self.clock, self.log_view
        charts = self.charts.lengths, self.charts.gauges
        self.board = Board(self.form, self.map, *tables, *charts, column=self._sidebar())

    def compose(self) -> ComposeResult:
        yield self.board
        yield self.status

    def on_mount(self) -> None:
        self.board.suit(layout(self.workspace.problem).points)
        self.show_run()

    @property
    def stages(self) -> StageTable:
        return self.viewer.explainer.table

    @property
    def snapshot(self) -> Snapshot | None:
        return self.viewer.snapshot

    @property
    def live_run(self) -> Run | None:
        return None if self.controller.run is self._ended else self.controller.run

    @property
    def busy(self) -> bool:
        return self.controller.active

    def subject(self) -> str:
        return self.controller.solver.title

    def picture_heading(self) -> str:
        return f"{self.subject()} · {super().picture_heading()}"

    def about(self) -> str:
        return solver_help(self.controller.solver, self.controller.parameters)

    def footer(self) -> str:
        if self._leads_with_the_plan and self.viewer.view == Live() and not self.controller.active:
            return "s:Again h F K e" if self.controller.run else "s h F K v"
        return status.footer(self.controller, self.viewer.view, self.form.any_solver)

    def use_of_a_tour(self) -> str:
        solver = self.controller.solver
        if solver.starts_from_a_tour:
            return "New runs start from this tour"
        return f"{solver.title} builds its own tours. Solvers such as 2-opt start from this one"

    def exports(self) -> list[Command]:
        self.form.settle()
        return [*self._exports.commands(), *super().exports()]

    def openers(self) -> list[Command]:
        return [
            Command(
                "Parameters…", self._exports.open_parameters, "A TOML file for this tab's solver."
            )
        ]

    def map_layers(self) -> list[Command]:
        def toggle() -> None:
            if not (self.run_map.shows_tree or (self.snapshot and self.snapshot.progress.one_tree)):
                raise InputError("there is no 1-tree yet: it comes with the bound of lk or eax")
            self.run_map.shows_tree ^= True
            self.show_map()

        sign = switch_sign(self.run_map.shows_tree)
        return [
            *super().map_layers(),
            Command("1-tree", toggle, "The tree that gives the lower bound.", sign=sign),
        ]

    def holds(self, key: str) -> bool:
        """A key that needs the step that was asked for waits until that is on the screen."""
        only_counts = key == "n" and not self.controller.plays_moves
        if key not in _NEED_THE_STEP or only_counts or is_playing(self.viewer.view):
            return False
        run = self.controller.run
        if run and self.viewer.is_waiting and (run.controls.resting or run.wait(0)):
            self.show_run()
        if current_compilation():
            self._patient_until = time.monotonic() + _PATIENCE_SECONDS
        return self.viewer.is_waiting and time.monotonic() < self._patient_until

    def enter(self) -> None:
        self.show_run()
        self.board.visit(
            self.board.maximised or ("step" if lists_stages(self.viewer.view) else MAP)
        )

    def problem_changed(self) -> None:
        self.controller.drop_run()
        self.board.suit(layout(self.workspace.problem).points)
        self.show_run()

    def choose_solver(self, name: str) -> None:
        if not self.form.any_solver:
            return
        if self.controller.active:
            raise InputError("stop the run before you change the solver")
        self.controller.choose(name)
        self.show_run()
        self.post_message(self.RunChanged())

    def adopt(self, run: Run) -> None:
        self.controller.adopt(run)
        self.refresh_soon()

    def solve_anew(self, only_shows: bool) -> None:
        """Start a run; or else show the starting solution as it is, by a run of no steps."""
        self.control(lambda: self.controller.start(limits=Limits(steps=0 if only_shows else None)))

    def action_start_or_stop(self) -> None:
        self.control(self.viewer.start_or_stop)

    def action_pause(self) -> None:
        self.control(self.viewer.pause)

    def action_step(self) -> None:
        self.control(self.viewer.step)

    def action_why(self) -> None:
        self.control(self.viewer.toggle_stages)

    def action_full_speed(self) -> None:
        self.viewer.toggle_full_speed()
        self.refresh_soon()

    def action_pace(self, direction: int) -> None:
        self.controller.change_pace(direction)
        self.refresh_soon()

    def action_go(self, count: int) -> None:
        self.attempt(partial(self.viewer.go, count))

    def action_leap(self, direction: int) -> None:
        self.attempt(partial(self.viewer.leap, direction))

    def action_leave(self) -> None:
        """Leave a maximised panel, or a field, before the view."""
        self.population.browsing = False
        in_the_form = self.form.has_focus_within
        if isinstance(self.viewer.view, Past) or not (self.board.maximised or in_the_form):
            self.viewer.leave()
        super().action_leave()
        self.enter()
        self.show_map()

    def control(self, command: Callable[[], object]) -> None:
        """Apply whatever was being typed first. No run starts from a form with an error."""

        def checked() -> None:
            if (error := self.form.settle()) and not self.controller.active:
                raise InputError(f"correct the form, or press Esc: {error}")
            command()

        self.attempt(checked)
        self._patient_until = time.monotonic() + _PATIENCE_SECONDS
        self.refresh_soon()

    def on_table_moved(self) -> None:
        self._patient_until = time.monotonic() + _PATIENCE_SECONDS
        self.viewer.keep_stages_current()
        self.show_map()
        self._show_status()

    def on_stage_table_turned(self, event: StageTable.Turned) -> None:
        self._patient_until = time.monotonic() + _PATIENCE_SECONDS
        self.viewer.explainer.turn(event.direction, self.workspace.problem.size)

    def on_chart_turned(self, event: Chart.Turned) -> None:
        self.action_go(event.direction)

    def refresh_soon(self) -> None:
        """Answer a key at once in the status line, and leave the rest to the next frame."""
        self._show_status()
        self.post_message(self.RunChanged())

    def poll(self) -> None:
        run = self.live_run
        if run is None:
            return
        over = run.wait(0)
        if self.display:
            self.show_run()
        for warning in run.warnings:
            if warning not in self._warned:
                self.tell(warning, trouble=True)
        self._warned = run.warnings or self._warned
        if over:
            self._ended = run
            self.post_message(self.RunEnded())
            self._announce_end(run)

    def show_run(self) -> None:
        run, old = self.controller.run, self.snapshot
        self.viewer.catch_up()
        self.form.follow()
        if (snapshot := self.snapshot) is not old or snapshot is None:
            picture = snapshot.progress.picture if snapshot else None
            self.population.show_islands(run, populations_in(picture))
            self._show_plan()
            self.clock.show_evaluation(self.best_evaluation())
            self.log_view.show(snapshot.log if snapshot else ())
            self.show_map()
        self._arrange_panels()
        self.charts.show(snapshot, settled=run is None or run.wait(0) or run.controls.paused)
        self._show_status()

    def _show_plan(self) -> None:
        workspace, best = self.workspace, self.best_evaluation()
        self.plan.show(workspace.problem, best, workspace.earlier_plan)
        if best is not None and best is not workspace.last_plan:
            workspace.last_plan = best
            workspace.by_hand = workspace.by_hand if best.problem.reduces_to_a_tour else None

    def show_map(self) -> None:
        browsed, selected = self.population.selected(), self.stops.selected()
        self.run_map.show(self.workspace.problem, self.controller.run, browsed, selected)

    def best_evaluation(self) -> Evaluation | None:
        """Give the evaluation of the best solution in the snapshot on the screen."""
        run = self.controller.run
        if self.snapshot is None or self.snapshot.best is None or run is None or run.preparation:
            return None
        return self.snapshot.best.evaluation

    def _view_changed(self) -> None:
        old, view = self._shown_view, self.viewer.view
        self._shown_view, step = view, view.moment.step if isinstance(view, Past) else None
        self._arrange_panels()
        if lists_stages(view) != lists_stages(old) and self.display:
            self.board.maximised = None
            self.board.visit("step" if lists_stages(view) else MAP)
        if step is not None and not isinstance(old, Past) and not self.board.maximised:
            self.board.visit("chart")
        cursor = None if step is None else Rule(f"{step:,}", step, Ink.MARK)
        self.charts.set_cursor(self.snapshot, cursor)
        self.stages.redraw()
        self.show_map()
        self.refresh_soon()

    @property
    def _leads_with_the_plan(self) -> bool:
        problem = self.workspace.problem
        return (
            not problem.reduces_to_a_tour
            and self.controller.solver.chosen_for(problem).takes_routes
        )

    def _sidebar(self) -> Sidebar:
        rows = len(self.form.fields) + FORM_MARGIN
        if lists_stages(self.viewer.view):
            return Sidebar({"step": "Step"}, _STEP_WIDTH, max(rows, _STEP_ROWS))
        return Sidebar({"parameters": "Parameters"}, _FORM_WIDTH, rows)

    def _arrange_panels(self) -> None:
        """The first panel stands beside the map, and the second has the most room below it."""
        solver, problem = self.controller.solver, self.workspace.problem
        population, gauges = solver.population_name, solver.gauges_name
        if solver.has_own_figures and (snapshot := self.snapshot) and snapshot.history:
            population = "Population" if populations_in(snapshot.progress.picture) else ""
            gauges = "Figures" if snapshot.history[-1].gauges else ""
            # Its last step gives nothing, and a panel that has appeared should stay.
            shown = self._arranged[1] if self._arranged and snapshot.steps > 1 else {}
            population, gauges = (
                (population or shown.get("population", "")),
                (gauges or shown.get("gauges", "")),
            )
        first = {"stops": "Stops"}
        if population:
            first = {"population": population}
        elif gauges and problem.reduces_to_a_tour:
            first = {"gauges": gauges}
        first["clock"] = "Clock" if problem.routing.has_times and not population else ""
        titles = first | {"chart": "Length", "gauges": gauges, "log": "Log"}
        others = {name: text for name, text in titles.items() if text}
        wanted = self._sidebar(), others
        if self._leads_with_the_plan and not lists_stages(self.viewer.view):
            clock = {name: others.pop(name) for name in ["clock"] if name in others}
            turns = {"stops": "Plan", "parameters": "Parameters"} | others | {"stops": "Plan"}
            wanted = Sidebar(turns, _PLAN_WIDTH, 0, _PLAN_SHARE, is_tabbed=True), clock
        if wanted != self._arranged:
            self._arranged = wanted
            self.board.configure(*wanted)

    def _show_status(self) -> None:
        problem, run, view = self.workspace.problem, self.controller.run, self.viewer.view
        if refusal := status.refusal_lines(self.controller, problem):
            self.status.show(*refusal)
            return
        if isinstance(view, Moves) and run and self.snapshot and self.stages.step:
            lines = status.move_lines(run, self.snapshot, self.stages, view.playing)
        else:
            state = status.state_line(self.controller, run.snapshot() if run else None)
            lines = [state, status.best_line(self.snapshot, self.best_evaluation())]
            lines[1][2:2] = status.before(self.workspace.earlier_plan, self.best_evaluation())
        self.status.show(*lines, *warning_lines(problem), note=status.pace_note(self.controller))

    def _announce_end(self, run: Run) -> None:
        ending = run.snapshot().ending
        if ending is not None and not self.display:
            best = None if run.preparation else run.snapshot().best
            at = (
                f" at {run.plan.problem.routing.shown_score(best.evaluation.score)}" if best else ""
            )
            outcome = f"failed: {ending.text}" if ending.failed else f"ended{at}"
            self.news = f"{run.plan.solver.title} {outcome}"
        elif ending is not None and ending.failed:
            self.tell(f"{run.plan.solver.title}: {ending.text}", trouble=True)
