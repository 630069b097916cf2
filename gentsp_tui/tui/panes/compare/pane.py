"""The Compare tab: a race's maps side by side, its table and its chart."""

import re
import time
from dataclasses import replace
from functools import partial

from textual.app import ComposeResult
from textual.binding import Binding
from textual.containers import Horizontal

from gentsp_tui.formats.pictures.inks import Ink
from gentsp_tui.formats.pictures.maps import problem_scene
from gentsp_tui.formats.pictures.scene import Scene
from gentsp_tui.model.errors import InputError
from gentsp_tui.model.text import joined_by_dots
from gentsp_tui.runs.plan import choose_parameters, from_nearest_preset, parse_settings
from gentsp_tui.runs.run import Run
from gentsp_tui.runs.scenes.charts import lengths_title
from gentsp_tui.runs.scenes.run import run_scene
from gentsp_tui.runs.stopping.rules import INTERRUPTED, Limits
from gentsp_tui.solvers.parameters import format_value
from gentsp_tui.solvers.registry import solver_named
from gentsp_tui.tui.dialogs.base import FormDialog
from gentsp_tui.tui.drawing.comparison import overlay_plot
from gentsp_tui.tui.panes.base import Pane, warning_lines
from gentsp_tui.tui.panes.compare.race import MOST_ENTRANTS, Entrant, Race
from gentsp_tui.tui.panes.compare.seeds import SeedsDialog
from gentsp_tui.tui.widgets.bars import TextBar
from gentsp_tui.tui.widgets.chart import Chart
from gentsp_tui.tui.widgets.form import Field
from gentsp_tui.tui.widgets.map_view import MapView
from gentsp_tui.tui.widgets.tables.table import Column, Table
from gentsp_tui.tui.workspace import Workspace

_CHART_SECONDS = 0.25
_ABOUT = """\
Race two to four solvers, or settings of one, on the open problem. **c** adds a solver, and \
**Enter** changes its settings.

They start together from the same seed, with no starting tour, the same time limit and an equal \
number of threads. The gap is to the optimum if that is known, and else to the race's best tour.

One race is one sample. **E** repeats it over ten seeds, and tests whether the differences hold.
"""


class ComparePane(Pane):
    FOOTER = "s c E enter d p f v m P"
    BINDINGS = [
        Binding("s", "start_or_stop", "Start/stop", tooltip="Start them all, or stop them"),
        Binding("p", "pause", "Pause", tooltip="Pause them all, or carry on"),
        Binding("f", "pace", "Fast", tooltip="Full speed, or a watchable pace"),
        Binding("enter", "settings", "Settings", key_display="enter"),
        Binding("d,delete", "remove", "Remove", tooltip="Take this solver out of the race"),
        Binding("E", "seeds", "Ten seeds", tooltip="Repeat the race over ten seeds"),
        Binding("v,tab", "panel", "Panel", tooltip="Go to the chart, or to the table"),
        Binding("m", "maximise", "Max", tooltip="Hide the maps, or show them"),
        Binding(
            "P", "picture", "Picture", tooltip="Save the maps, or the chart, as PNG, SVG or PDF"
        ),
    ]

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace, id="compare")
        self.race = Race([Entrant.usual("2-opt"), Entrant.usual("annealing")])
        self.maps = [MapView(workspace, id=f"map-{place}") for place in range(MOST_ENTRANTS)]
        self.table = Table("c adds a solver.", id="entrants")
        self.chart = Chart(workspace, "s starts the race.", id="chart")
        self.status = TextBar(id="status")
        self._unseen: list[Run] = []
        """The end of these runs has yet to be shown."""
        self._charted_at = 0.0
        for view in self.maps:
            view.can_focus = False
            view.hidden_layers = {"links", "numbers"}

    def compose(self) -> ComposeResult:
        yield Horizontal(*self.maps, id="maps")
        yield Horizontal(self.table, self.chart, id="standings")
        yield self.status

    def on_unmount(self) -> None:
        for run in self.race.runs:
            run.abandon(INTERRUPTED)

    @property
    def live_run(self) -> Run | None:
        return next(iter(self.race.going or self._unseen), None)

    @property
    def busy(self) -> bool:
        return bool(self.race.going)

    def about(self) -> str:
        return _ABOUT

    def enter(self) -> None:
        self.screen.set_focus(self.table)
        self._show()

    def problem_changed(self) -> None:
        self.race.drop_runs()
        self._unseen = []
        self._show()

    def choose_solver(self, name: str) -> None:
        if len(self.race.entrants) == MOST_ENTRANTS:
            raise InputError(f"a race takes {MOST_ENTRANTS} solvers at most: d removes one")
        self._line_up([*self.race.entrants, Entrant.usual(name)])
        self.table.action_rows(MOST_ENTRANTS)

    def poll(self) -> None:
        if not self._unseen:
            return
        over = not self.busy
        if self.display:
            self._show(settled=over or self._unseen[0].controls.paused)
        if over:
            self._unseen, self.news = [], "" if self.display else "The race has ended"
            self.post_message(self.RunEnded())

    def action_start_or_stop(self) -> None:
        if going := self.race.going:
            for run in going:
                run.abandon()
        else:
            self.attempt(lambda: self.race.start(self.workspace))
        self._steered()

    def action_pause(self) -> None:
        going = self.race.going
        pause = bool(going) and not going[0].controls.paused
        for run in going:
            run.controls.pause(pause)
        self._steered()

    def action_pace(self) -> None:
        self.race.set_pace(not self.race.watchable)
        self._steered()

    def action_remove(self) -> None:
        entrants, place = self.race.entrants, self.table.cursor
        self.attempt(lambda: self._line_up(entrants[:place] + entrants[place + 1 :]))

    def action_settings(self) -> None:
        def take(changed: tuple[Entrant, Limits] | None) -> None:
            if changed is not None:
                self._line_up([*entrants[:place], changed[0], *entrants[place + 1 :]])
                self.race.limits = changed[1]
                self._show()

        def ask() -> None:
            self._check_at_rest()
            self.app.push_screen(_settings_dialog(entrants[place], self.race.limits), take)

        entrants, place = self.race.entrants, self.table.cursor
        if entrants:
            self.attempt(ask)

    def action_seeds(self) -> None:
        def repeat() -> None:
            self._check_at_rest()
            self.race.plans(self.workspace)
            self.app.push_screen(SeedsDialog(self.race, self.workspace.problem))

        self.attempt(repeat)

    def action_panel(self) -> None:
        self.screen.set_focus(self.chart if self.table.has_focus else self.table)

    def action_maximise(self) -> None:
        self.toggle_class("mapless")

    def action_picture(self) -> None:
        if scenes := [scene for view in self.maps if view.display and (scene := view.scene)]:
            self.save_picture("race", f"Race on {self.workspace.problem.name}", scenes)

    def _check_at_rest(self) -> None:
        if self.busy:
            raise InputError("stop the race first")

    def _line_up(self, entrants: list[Entrant]) -> None:
        self._check_at_rest()
        self.race.entrants = entrants
        self.problem_changed()

    def _steered(self) -> None:
        self._unseen = self.race.runs
        self._show(settled=False)
        self.post_message(self.RunChanged())

    def _show(self, settled: bool = True) -> None:
        names, runs, problem = self.race.names, self.race.runs, self.workspace.problem
        rows = self.race.standings()
        for place, view in enumerate(self.maps):
            view.display = place < len(names)
            if view.display and self.display:
                scene = _scene(runs[place]) if runs else problem_scene(problem)
                view.show(replace(scene, title=joined_by_dots(*rows[place][:2])))
        self.table.set_frame("Gaps to the optimum" if problem.optimum else "Gaps to the best here")
        figure = "prize" if problem.routing.has_prizes else problem.routing.objective_name
        columns = [Column("Solver", text=True), *map(Column, [figure.capitalize(), "Gap", "Time"])]
        self.table.show(columns, len(rows), rows.__getitem__)
        if settled or time.monotonic() - self._charted_at > _CHART_SECONDS:
            self._charted_at = time.monotonic()
            plot = partial(overlay_plot, runs, True, names) if runs else None
            self.chart.show(lengths_title(problem, "seconds"), plot)
        self._show_status()

    def _show_status(self) -> None:
        race, going = self.race, self.race.going
        state = "Ended" if race.runs else "Ready"
        if going:
            state = "Paused" if going[0].controls.paused else "Running"
        pace = "watchable pace" if race.watchable else "full speed"
        terms = f" · at most {race.limits.time_limit:g} s each · {pace}"
        endings = zip(race.names, (run.snapshot().ending for run in race.runs), strict=False)
        failures = [f"{name}: {end.text}" for name, end in endings if end and end.failed]
        advice = "c adds a solver. E repeats the race over ten seeds."
        self.status.show(
            [(state, Ink.GOOD), (terms, Ink.TEXT)],
            [("; ".join(failures), Ink.ERROR) if failures else (advice, Ink.MUTED)],
            *warning_lines(self.workspace.problem),
        )


def _scene(run: Run) -> Scene:
    snapshot = run.snapshot()
    return run_scene(run, snapshot, with_work=snapshot.ending is None)


def _settings_dialog(entrant: Entrant, limits: Limits) -> FormDialog[tuple[Entrant, Limits]]:
    def finish(values: dict[str, str]) -> tuple[Entrant, Limits]:
        changes = parse_settings(re.findall(r"[^,\s][^,]*", values["changes"]))
        parameters = choose_parameters(entrant.algorithm, values["preset"], changes)
        try:
            seconds = float(values["seconds"])
        except ValueError:
            raise InputError("the time limit is a number of seconds") from None
        return Entrant(entrant.algorithm, parameters), Limits(time_limit=seconds)

    solver, (preset, changes) = solver_named(entrant.algorithm), from_nearest_preset(*entrant)
    fields = [
        Field("preset", "Preset", "Left and right choose.", list(solver.presets)),
        Field("changes", "Changes", "As NAME=VALUE, with commas between.", numeric=False),
        Field("seconds", "Time limit", "In seconds, for each solver of the race."),
    ]
    values = {"preset": preset, "changes": ", ".join(changes)}
    values["seconds"] = format_value(limits.time_limit)
    usual = ", ".join(f"{name}={format_value(value)}" for name, value in entrant.parameters)
    return FormDialog(solver.title, fields, values, finish, usual)
