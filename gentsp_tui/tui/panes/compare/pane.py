"""The Compare tab: a race's maps side by side, its table and its chart; or else a study."""

import re
import time
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from importlib import import_module
from typing import TYPE_CHECKING

from textual import work
from textual.app import ComposeResult
from textual.binding import Binding
from textual.containers import Horizontal

from gentsp_tui.formats.pictures.inks import Ink
from gentsp_tui.formats.pictures.maps import problem_scene
from gentsp_tui.formats.pictures.scene import Scene
from gentsp_tui.lessons.catalogue import MOST_ENTRANTS
from gentsp_tui.model.errors import InputError
from gentsp_tui.model.text import capitalised, joined_by_dots
from gentsp_tui.runs.plan import Plan, choose_parameters, from_nearest_preset, parse_settings
from gentsp_tui.runs.run import Run
from gentsp_tui.runs.scenes.charts import lengths_title
from gentsp_tui.runs.scenes.run import run_scene
from gentsp_tui.runs.stopping.rules import Limits
from gentsp_tui.solvers.parameters import format_value
from gentsp_tui.solvers.registry import solver_named
from gentsp_tui.tui.dialogs.base import FormDialog, Question, Refusal
from gentsp_tui.tui.dialogs.menus import Command, command_menu
from gentsp_tui.tui.drawing.comparison import overlay_plot
from gentsp_tui.tui.panes.base import Pane, warning_lines
from gentsp_tui.tui.panes.compare.race import SEEDS, Entrant, Race
from gentsp_tui.tui.threads import off_screen
from gentsp_tui.tui.widgets.bars import TextBar
from gentsp_tui.tui.widgets.chart import Chart
from gentsp_tui.tui.widgets.form import Field
from gentsp_tui.tui.widgets.map_view import MapView
from gentsp_tui.tui.widgets.tables.table import Column, Table
from gentsp_tui.tui.workspace import Workspace

if TYPE_CHECKING:
    from gentsp_tui.tui.panes.compare.study_view import StudyView

_CHART_SECONDS, _WORTH_ASKING = 0.25, 10.0
_DROPPING = "Leave the study", "Its runs are not stored. Drop them?"
_ABOUT = """\
Race two to four solvers, or settings of one, on the open problem. **c** adds a solver, and \
**Enter** changes its settings.

They start together from the same seed, with no starting tour, the same time limit and an equal \
number of threads. The gap is to the optimum if that is known, and else to the race's best tour.

One race is one sample. **u** begins a study, which runs on all the cores: the race over \
ten seeds, \
a sweep of one parameter of a form, or a study's file. There **←** and **→** choose the figure, \
**t** changes its axis, **e** saves it, and **Esc** returns to the race.
"""


class ComparePane(Pane):
    BINDINGS = [
        Binding("s", "start_or_stop", "Start", tooltip="Start them all, or stop them"),
        Binding("p", "pause", "Pause", tooltip="Pause them all, or carry on"),
        Binding("f", "pace", "Fast", tooltip="Full speed, or a watchable pace"),
        Binding("enter", "settings", "Settings", key_display="enter"),
        Binding("d,delete", "remove", "Remove", tooltip="Take this solver out of the race"),
        Binding("u", "studies", "Study", tooltip="Ten seeds, a sweep of a parameter, or a file"),
        Binding("t", "switch_axis", "Axis", tooltip="Chart against time, steps or evaluations"),
        Binding("escape", "leave", "Leave", tooltip="Leave a study for the race"),
        Binding("left", "turn(-1)", system=True),
        Binding("right", "turn(1)", system=True),
        Binding("v,tab", "panel", "Panel", tooltip="Go to the chart, or to the table"),
        Binding("m", "maximise", "Max", tooltip="Hide the maps, or show them"),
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
        self._charted_at, self._by_time = 0.0, True
        self.study: StudyView | None = None
        """While there is one, it stands in place of the race."""
        for view in self.maps:
            view.can_focus = False
            view.chosen_layers = {"links": False, "numbers": False}

    def compose(self) -> ComposeResult:
        yield Horizontal(*self.maps, id="maps")
        yield Horizontal(self.table, self.chart, id="standings")
        yield self.status

    def on_unmount(self) -> None:
        for run in self.race.runs:
            run.interrupt()

    @property
    def live_run(self) -> Run | None:
        return next(iter(self.race.going or self._unseen), None)

    @property
    def busy(self) -> bool:
        return bool(self.race.going)

    def about(self) -> str:
        return _ABOUT

    @property
    def has_work_going(self) -> bool:
        return self.busy or bool(self.study and self.study.run.going)

    @property
    def holds_unsaved_work(self) -> bool:
        """A study that is in no folder is lost with its view, which matters if it took long."""
        run = self.study and self.study.run
        return bool(run and run.folder is None and run.seconds > _WORTH_ASKING)

    def footer(self) -> str:
        if self.study:
            run, (done, count) = self.study.run, self.study.run.counts
            key = "s:Stop" if run.going else "s:Go_on" if done < count and run.study else "u"
            return f"←→:Figure t e {key} esc"
        return (
            "p s:Stop f m v"
            if self.busy
            else "s c enter u e"
            if self.race.runs
            else "s c enter d u"
        )

    def exports(self) -> list[Command]:
        if self.study:
            from gentsp_tui.tui.panes.compare.studies import study_exports

            return study_exports(self, self.study)
        name, scenes = (
            self.workspace.problem.name,
            [v.scene for v in self.maps if v.display and v.scene],
        )
        maps = [self.picture_command("maps", lambda: (f"Race on {name}", scenes))] if scenes else []
        return [*maps, self.picture_command("chart", partial(self.chart.picture, name))]

    def openers(self) -> list[Command]:
        about = "Run what a study's TOML file still lacks, or show the runs.csv of its results."
        return [Command("A study's file…", partial(self._begin_study, "file"), about)]

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        return not (self.study and action in ("pause", "pace", "settings", "remove", "maximise"))

    def enter(self) -> None:
        self.screen.set_focus(self.study.table if self.study else self.table)
        self._show()

    def start_race(self, plans: Sequence[Plan], names: Sequence[str], watchable: bool) -> None:
        """Begin a race that was planned elsewhere. It is not stored."""
        self._close_study()
        self.remove_class("mapless")
        self._line_up(
            [Entrant(p.algorithm, p.parameters, name) for p, name in zip(plans, names, strict=True)]
        )
        self.race.watchable, self._by_time = watchable, True
        self.race.start([replace(each, threads=self.race.threads) for each in plans], stored=False)
        self._steered()

    def problem_changed(self) -> None:
        self.race.drop_runs()
        self._unseen = []
        self._show()

    def choose_solver(self, name: str) -> None:
        if len(self.race.entrants) == MOST_ENTRANTS:
            raise InputError(f"a race takes {MOST_ENTRANTS} solvers at most: d removes one")
        if self.study:
            raise InputError("Esc leaves the study, for the race")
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
        if self.study:
            self.attempt(self.study.start_or_stop)
        elif going := self.race.going:
            for run in going:
                run.abandon()
        else:
            self.attempt(
                lambda: self.race.start(self.race.plans(self.workspace), self.workspace.store_runs)
            )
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

    def action_studies(self) -> None:
        ways = [
            Command(
                f"The race, over {SEEDS} seeds",
                partial(self._begin_study, "race"),
                "One race is one sample. This tests whether its differences hold.",
            ),
            Command(
                "Sweep a parameter…",
                partial(self._begin_study, "sweep"),
                "Try several values of one field of a solver's form.",
            ),
            *self.openers(),
        ]
        self.app.push_screen(command_menu("Begin a study", ways), lambda way: way and way.run())

    def action_switch_axis(self) -> None:
        if self.study:
            self.attempt(self.study.switch_axis)
        else:
            self._by_time = not self._by_time
            self._show()

    def action_turn(self, direction: int) -> None:
        if self.study:
            self.study.turn(direction)

    def action_leave(self) -> None:
        if self.holds_unsaved_work:
            question = Question(*_DROPPING)
            self.app.push_screen(question, lambda yes: self._close_study() if yes else None)
        else:
            self._close_study()

    def on_study_view_changed(self) -> None:
        self.post_message(self.RunChanged())

    @work(exclusive=True)
    async def _begin_study(self, way: str) -> None:
        """The statistics need SciPy, which is slow to import."""
        module = f"{__package__}.studies"
        studies = await off_screen(
            self.app, import_module, module, saying="Loading the statistics…"
        )
        try:
            if self.has_work_going:
                raise InputError(f"stop the {'study' if self.study else 'race'} first")
            if self.holds_unsaved_work and not await self.app.push_screen_wait(
                Question(*_DROPPING)
            ):
                return
            view = await studies.WAYS[way](self, self.race)
        except InputError as error:
            self.app.push_screen(Refusal("Cannot begin the study", capitalised(str(error))))
            return
        if view is not None:
            self._close_study()
            self.study = view
            self.add_class("studying")
            await self.mount(view)
            self.enter()
            self.post_message(self.RunChanged())

    def _close_study(self) -> None:
        if self.study:
            view, self.study = self.study, None
            view.display = False
            view.remove()
            self.remove_class("studying")
            self.enter()
            self.post_message(self.RunChanged())

    def action_panel(self) -> None:
        shown = self.study or self
        self.screen.set_focus(shown.chart if shown.table.has_focus else shown.table)

    def action_maximise(self) -> None:
        self.toggle_class("mapless")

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
        figure = "prize" if problem.routing.maximises_prize else problem.routing.objective_name
        columns = [Column("Solver", text=True), *map(Column, [figure.capitalize(), "Gap", "Time"])]
        self.table.show(columns, len(rows), rows.__getitem__)
        if settled or time.monotonic() - self._charted_at > _CHART_SECONDS:
            self._charted_at = time.monotonic()
            plot = partial(overlay_plot, runs, self._by_time, names) if runs else None
            self.chart.show(lengths_title(problem, "seconds" if self._by_time else "step"), plot)
        self._show_status()

    def _show_status(self) -> None:
        race, going = self.race, self.race.going
        state = "Ended" if race.runs else "Ready"
        if going:
            state = "Paused" if going[0].controls.paused else "Running"
        pace = "watchable pace" if race.watchable else "full speed"
        limit = (race.runs[0].plan.limits if race.runs else race.limits).time_limit
        terms = f" · at most {limit:g} s each · {pace}" if limit else f" · {pace}"
        endings = zip(race.names, (run.snapshot().ending for run in race.runs), strict=False)
        failures = [f"{name}: {end.text}" for name, end in endings if end and end.failed]
        advice = "c adds a solver. u repeats the race over ten seeds, or sweeps a parameter."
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

    solver, (preset, changes) = solver_named(entrant.algorithm), from_nearest_preset(*entrant[:2])
    fields = [
        Field("preset", "Preset", "Left and right choose.", list(solver.presets)),
        Field("changes", "Changes", "As NAME=VALUE, with commas between.", numeric=False),
        Field("seconds", "Time limit", "In seconds, for each solver of the race."),
    ]
    values = {"preset": preset, "changes": ", ".join(changes)}
    values["seconds"] = format_value(limits.time_limit)
    usual = ", ".join(f"{name}={format_value(value)}" for name, value in entrant.parameters)
    return FormDialog(solver.title, fields, values, finish, usual)
