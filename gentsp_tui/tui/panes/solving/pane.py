"""A tab that runs a solver: its form, map, charts, population and log."""

from collections.abc import Callable
from dataclasses import replace

from textual.app import ComposeResult
from textual.binding import Binding
from textual.widget import Widget

from gentsp_tui.formats.pictures.maps import problem_scene
from gentsp_tui.formats.pictures.scene import Layer
from gentsp_tui.model.cities.map_layout import layout
from gentsp_tui.model.errors import InputError
from gentsp_tui.model.solutions.evaluation import Evaluation
from gentsp_tui.model.solutions.solution import Solution
from gentsp_tui.runs.recording.snapshot import Snapshot
from gentsp_tui.runs.run import Run
from gentsp_tui.runs.scenes.run import run_scene, work_in
from gentsp_tui.solvers.explaining.population import populations_in
from gentsp_tui.tui.dialogs.code import code_dialog
from gentsp_tui.tui.drawing.cells import Span
from gentsp_tui.tui.panes.base import MapPane, warning_lines
from gentsp_tui.tui.panes.solving.charts import RunCharts
from gentsp_tui.tui.panes.solving.parameter_form import (
    PRESET,
    notes_during_a_run,
    parameter_fields,
    parameter_values,
    solver_help,
)
from gentsp_tui.tui.panes.solving.run_controller import RunController
from gentsp_tui.tui.panes.solving.status import best_line, pace_note, refusal_lines, state_line
from gentsp_tui.tui.widgets.bars import TextBar
from gentsp_tui.tui.widgets.fields import Choice
from gentsp_tui.tui.widgets.form import FORM_MARGIN, Field, Form
from gentsp_tui.tui.widgets.panel_layout import Sidebar
from gentsp_tui.tui.widgets.panels import Board
from gentsp_tui.tui.widgets.tables.log_view import LogView
from gentsp_tui.tui.widgets.tables.populations import PopulationTable
from gentsp_tui.tui.widgets.tables.stops import StopTable
from gentsp_tui.tui.widgets.tables.timetable import TimetableView
from gentsp_tui.tui.workspace import Workspace

_HINT = "Tab enters the form. ? explains the solver and its parameters."


class SolverPane(MapPane):
    FOOTER = "s i p n w f v [ m e o t"
    BINDINGS = [
        Binding("s", "start_or_stop", "Start/stop", tooltip="Start, or stop"),
        Binding("p", "pause", "Pause", tooltip="Pause, or carry on"),
        Binding("n", "single_step", "Step", tooltip="Take one step"),
        Binding("f", "full_speed", "Fast", tooltip="Full speed, or a watchable pace"),
        Binding("less_than_sign", "pace(-1)", "Halve the pace"),
        Binding("greater_than_sign", "pace(1)", "Double the pace"),
    ]

    def __init__(self, workspace: Workspace, algorithm: str, *panels: Widget, id: str) -> None:
        super().__init__(workspace, id=id)
        self.controller = RunController(workspace, algorithm)
        self.form = Form(
            "Parameters", self.form_fields(), self.edit, id="parameters", idle_hint=_HINT
        )
        self.population, self.stops = PopulationTable(), StopTable()
        self.charts = RunCharts(workspace, self.controller)
        self.log_view, self.clock = LogView(), TimetableView(workspace)
        self.status = TextBar(id="status")
        panels += self.form, self.map, self.population, self.stops
        panels += self.charts.lengths, self.charts.gauges, self.clock
        self.board = Board(*panels, self.log_view, column=self.sidebar())
        self.snapshot: Snapshot | None = None
        """This snapshot is on the screen."""
        self._was_active = False
        self._shown_parameters = self.controller.parameters
        self._ended: Run | None = None
        self._shown_run: Run | None = None
        self._warned: list[str] = []
        self._drawn: dict[object, tuple[Layer, ...]] = {}
        """The layers that were last drawn are kept here, under their solution and selection."""

    def compose(self) -> ComposeResult:
        yield self.board
        yield self.status

    def on_mount(self) -> None:
        self.board.suit(layout(self.workspace.problem).points)
        self.solver_changed()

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
        return solver_help(self.controller.solver)

    def use_of_a_tour(self) -> str:
        solver = self.controller.solver
        if solver.starts_from_a_tour:
            return "New runs start from this tour"
        return f"{solver.title} builds its own tours. Solvers such as 2-opt start from this one"

    def form_fields(self) -> list[Field]:
        return parameter_fields(self.controller.solver)

    def enter(self) -> None:
        super().enter()
        self.show_run()

    def problem_changed(self) -> None:
        self.controller.drop_run()
        self.arrange_panels()
        self.board.suit(layout(self.workspace.problem).points)
        self.show_run()

    def solver_changed(self) -> None:
        self.arrange_panels()
        self.show_parameters()
        self.show_run()
        self.post_message(self.RunChanged())  # The footer depends on the solver.

    def arrange_panels(self) -> None:
        solver, problem = self.controller.solver, self.workspace.problem
        # The first stands beside the map, and the second has the most room below it.
        first = {"stops": "Stops"}
        if solver.population_name:
            first = {"population": solver.population_name}
        elif solver.gauges_name and problem.reduces_to_a_tour:
            first = {"gauges": solver.gauges_name}
        first["clock"] = "Clock" if problem.routing.has_times and not solver.population_name else ""
        titles = first | {"chart": "Length", "gauges": solver.gauges_name, "log": "Log"}
        self.board.configure(self.sidebar(), {name: text for name, text in titles.items() if text})

    def adopt(self, run: Run) -> None:
        self.controller.adopt(run)
        self.show_parameters()
        self.refresh_soon()

    def edit(self, name: str, text: str) -> None:
        if name == PRESET:
            self.controller.edit(self.controller.solver.presets[text].model_dump())
        else:
            self.controller.edit({name: text})
        self.show_parameters()
        self.post_message(self.RunChanged())

    def on_choice_opened(self, event: Choice.Opened) -> None:
        declared = self.controller.parameters.declarations().get(event.name)
        if declared and declared.takes_code:
            tours = "a, b" if event.name == "crossover" else "tour"
            form = f"def {event.name}(problem, {tours}, rng) returns a tour."
            self.app.push_screen(
                code_dialog(f"Your own {event.name}", form),
                lambda code: self.attempt(lambda: self.edit(event.name, code)) if code else None,
            )

    def action_start_or_stop(self) -> None:
        self.control(self.controller.start_or_stop)

    def action_pause(self) -> None:
        self.control(self.controller.pause)

    def action_single_step(self) -> None:
        self.control(self.controller.single_step)

    def action_full_speed(self) -> None:
        self.controller.toggle_full_speed()
        self.refresh_soon()

    def control(self, command: Callable[[], None]) -> None:
        """Apply whatever was being typed first. No run starts from a form with an error."""

        def checked() -> None:
            if (error := self.form.settle()) and not self.controller.active:
                raise InputError(f"correct the form, or press Esc: {error}")
            command()

        self.attempt(checked)
        self.refresh_soon()

    def action_pace(self, direction: int) -> None:
        self.controller.change_pace(direction)
        self.refresh_soon()

    def action_leave(self) -> None:
        self.population.browsing = False
        super().action_leave()
        self.show_map()

    def on_table_moved(self) -> None:
        self.show_map()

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

    def show_parameters(self) -> None:
        controller = self.controller
        self._shown_parameters = controller.shown_parameters
        self.form.show(parameter_values(controller.solver, self._shown_parameters))
        notes = (
            notes_during_a_run(controller.solver, controller.parameters)
            if controller.active
            else {}
        )
        declarations = controller.parameters.declarations()
        self.form.annotate(notes, [name for name in notes if not declarations[name].live])

    def show_run(self) -> None:
        run, old = self.controller.run, self.snapshot
        self.snapshot = snapshot = run.snapshot() if run else None
        if run is not self._shown_run:
            self._shown_run = run
            self.run_replaced()
        edited = self._shown_parameters is not self.controller.shown_parameters
        if self._was_active != self.controller.active or edited:
            self._was_active = self.controller.active
            self.show_parameters()
        if snapshot is not old or snapshot is None:
            picture = snapshot.progress.picture if snapshot else None
            self.population.show_islands(run, populations_in(picture))
            self.stops.show_evaluation(self.workspace.problem, self.best_evaluation())
            self.clock.show_evaluation(self.best_evaluation())
            self.log_view.show(snapshot.log if snapshot else ())
            self.show_map()
        self.charts.show(snapshot, settled=run is None or run.wait(0) or run.controls.paused)
        self._show_status()

    def best_evaluation(self) -> Evaluation | None:
        """Give the evaluation of the best solution in the snapshot on the screen."""
        run = self.controller.run
        if self.snapshot is None or self.snapshot.best is None or run is None or run.preparation:
            return None
        return self.snapshot.best.evaluation

    def run_replaced(self) -> None:
        """The tab is about to show another run, or none."""

    def sidebar(self) -> Sidebar:
        return Sidebar({"parameters": "Parameters"}, 38, len(self.form_fields()) + FORM_MARGIN)

    def show_map(self) -> None:
        problem, run, snapshot = self.workspace.problem, self.controller.run, self.snapshot
        if browsed := self.population.selected():
            scene = problem_scene(problem, Solution((browsed[0],)))
            self.map.show(replace(scene, title=f"{browsed[1]} · Esc: the best"))
        elif run is None or snapshot is None:
            self.map.show(problem_scene(problem))
        else:
            selected, shown = self.stops.selected(), self.map.scene
            subject = self.best_evaluation(), selected
            # The same solution may have got its ways along the roads since it was drawn.
            settled = subject[0] and not work_in(snapshot) and not problem.roads
            if not (settled and shown and shown.layers is self._drawn.get(subject)):
                scene = run_scene(run, snapshot, with_work=selected is None)
                self._drawn = {subject: scene.layers} if settled else {}
                self.map.show(replace(scene, selected=selected))

    def status_lines(self) -> list[list[Span]]:
        run = self.controller.run
        state = state_line(self.controller, run.snapshot() if run else None)
        return [state, best_line(self.snapshot, self.best_evaluation())]

    def _show_status(self) -> None:
        problem = self.workspace.problem
        if refusal := refusal_lines(self.controller, problem):
            self.status.show(*refusal)
            return
        self.status.show(
            *self.status_lines(), *warning_lines(problem), note=pace_note(self.controller)
        )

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
