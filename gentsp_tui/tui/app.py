"""The app: its tabs, and the keys that work in all of them.

It shows the first tab before it imports or builds the others.
"""

import os
from collections.abc import Callable, Sequence
from functools import partial
from importlib import import_module
from typing import TYPE_CHECKING

from textual import events, work
from textual.app import App, ComposeResult
from textual.binding import Binding
from textual.filter import LineFilter, NoColor
from textual.screen import Screen
from textual.timer import Timer
from textual.widgets import Static

from gentsp_tui.formats.bundled import BUNDLED, bundled_path
from gentsp_tui.model.errors import InputError
from gentsp_tui.model.problem import Problem
from gentsp_tui.model.routing.day import NO_DAY
from gentsp_tui.model.solutions.solution import Solution
from gentsp_tui.model.text import capitalised, printable
from gentsp_tui.solvers.registry import DEFAULT_SOLVER, SOLVERS
from gentsp_tui.tui.dialogs.base import Dialog, Question, Refusal
from gentsp_tui.tui.dialogs.help import HelpDialog, description_of, key_of, own_bindings
from gentsp_tui.tui.dialogs.menus import Command, carry_out, command_menu
from gentsp_tui.tui.dialogs.search import Entry, Search
from gentsp_tui.tui.dialogs.solvers import OWN_SOLVER, USERS_OWN, solver_entries
from gentsp_tui.tui.frame import Frame
from gentsp_tui.tui.loading.preparation import compile_solvers, import_the_rest
from gentsp_tui.tui.panes.base import Pane
from gentsp_tui.tui.panes.messages import PlanChosen, TourChosen
from gentsp_tui.tui.panes.on_demand import Panes
from gentsp_tui.tui.panes.problem import ProblemPane
from gentsp_tui.tui.panes.registry import TABS, tab_of
from gentsp_tui.tui.settings import Settings
from gentsp_tui.tui.terminal.key_queue import KeyQueue
from gentsp_tui.tui.terminal.keyboard import PromptDriver
from gentsp_tui.tui.terminal.output import NoControls, Traffic
from gentsp_tui.tui.terminal.refresh_timer import RefreshTimer
from gentsp_tui.tui.themes import THEMES
from gentsp_tui.tui.threads import off_screen
from gentsp_tui.tui.widgets.bars import TabBar
from gentsp_tui.tui.widgets.base_screen import BaseScreen
from gentsp_tui.tui.widgets.line_view import LineView
from gentsp_tui.tui.workspace import Workspace

if TYPE_CHECKING:
    from gentsp_tui.runs.run import Run
    from gentsp_tui.tui.lessons.player import LessonPlayer
    from gentsp_tui.tui.loading.beginning import Opening

SMALLEST = (60, 16)
_IDLE_SECONDS = 2.0
_NO_CONTROLS, _NO_COLOUR = NoControls(), NoColor()


class GenTSP(App[None]):
    CSS_PATH = "app.tcss"
    ENABLE_COMMAND_PALETTE = False
    BINDINGS = [
        Binding("1", "tab('problem')", "Go to a tab", key_display=f"1-{len(TABS)}"),
        *(Binding(str(n), f"tab('{id}')", system=True) for n, id in list(enumerate(TABS, 1))[1:]),
        Binding(
            "o", "menu('Open')", "Open", tooltip="Open a problem, a tour, parameters or a lesson"
        ),
        Binding("c", "solvers", "Solver", tooltip="Choose a solver from the list"),
        Binding("e", "menu('Export')", "Export", tooltip="Save or copy anything of this tab"),
        Binding("l", "menu('Layers')", "Layers", tooltip="Show or hide the layers of the map"),
        Binding("S", "menu('Settings')", "Settings", tooltip="Change a setting"),
        Binding("A", "add_scene", "Add this screen to a lesson; N and B turn a lesson's scenes"),
        Binding("N", "scene(1)", "Next", system=True),
        Binding("B", "scene(-1)", "Back", system=True),
        Binding("colon,ctrl+p", "palette", "Search all the commands"),
        Binding("question_mark", "help", "Help"),
        Binding("q", "quit", "Quit"),
        Binding("ctrl+c", "quit", "Quit", priority=True, system=True),
    ]

    def __init__(
        self,
        problem: Problem,
        settings: Settings | None = None,
        *,
        opening: "Opening" = None,
        store_runs: bool = True,
        when_ready: Callable[[], None] = lambda: None,
        when_idle: Callable[[], None] = lambda: None,
    ) -> None:
        """`when_idle` is called each time that the user has pressed keys, and then stopped."""
        if os.environ.get("NO_COLOR") == "":  # Textual obeys even an empty one.
            del os.environ["NO_COLOR"]
        super().__init__()
        self._when_ready, self._when_idle = when_ready, when_idle
        self._idle_timer: Timer | None = None
        self._quitting: Question | None = None
        self.workspace = Workspace(
            problem, store_runs=store_runs, settings=settings or Settings.load()
        )
        self._opening = opening
        self._opens_with_review = bool(
            problem.origin.warnings and problem.origin.path and not opening
        )
        self.lesson: LessonPlayer | None = None
        self.key_queue = KeyQueue(self, self._is_too_early, self._show_heading)
        self.animation_level = "none"
        self._first = ProblemPane(self.workspace)
        self.panes = Panes(self._first)
        self.pane: Pane = self._first
        """This tab is at the front."""
        self.cut_short: list[Run] = []
        """These runs were under way when the app closed."""
        self._bars = Frame(self.workspace, self.panes)
        self._too_small = Static(id="too-small")
        traffic = Traffic()
        self.driver_class = traffic.counting(PromptDriver)
        self._refresh_timer = RefreshTimer(
            self, self.workspace.settings, self._frame, self._at_full_speed, traffic
        )
        for theme in THEMES:
            self.register_theme(theme)
        remembered = self.workspace.settings.theme
        self.theme = remembered if remembered in self.available_themes else THEMES[0].name
        self._styled_for = self.theme
        self.stylesheet.set_variables(self.get_css_variables())

    def refresh_css(self, animate: bool = True) -> None:
        """Textual would parse and apply the stylesheet twice at the start, for the first theme."""
        if self._styled_for != self.theme:
            self._styled_for = self.theme
            super().refresh_css(animate)

    def get_default_screen(self) -> Screen[None]:
        return BaseScreen(id="_default")

    def get_line_filters(self) -> Sequence[LineFilter]:
        """Under NO_COLOR, Textual would still paint greys."""
        filters = [*super().get_line_filters(), _NO_CONTROLS]
        return [*filters, _NO_COLOUR] if self.no_color else filters

    def compose(self) -> ComposeResult:
        yield from (self._bars.heading, self._bars.tabs, self._bars.lesson)
        yield self._first
        yield self._bars.keys
        yield self._too_small

    def on_mount(self) -> None:
        settings = self.workspace.settings
        self._first.offers_a_lesson = settings.is_new and not self._opening
        self._introduce_problem()
        self.call_after_refresh(lambda: self.pane.enter())  # A quick key may change the tab first.
        if self._opens_with_review:
            self.call_after_refresh(self.action_review)

    @work
    async def on_ready(self) -> None:
        resumes = not (self._opens_with_review or self._opening)
        await self._take_up(self._opening)
        self._opening = None
        if self._first.offers_a_lesson:
            self.workspace.settings.update()  # Storing them ends the first run.
        await off_screen(self, compile_solvers, saying="")
        resume = await off_screen(
            self, import_module, "gentsp_tui.tui.loading.stored_runs", saying=""
        )
        if resumes:
            self.run_worker(resume.offer_to_resume(self, self._first))
        for id in TABS:
            await self.panes.called(id)
        await off_screen(self, import_the_rest, saying="")
        await self._solvers()
        self._when_ready()

    async def on_event(self, event: events.Event) -> None:
        if isinstance(event, events.Key | events.Paste):
            if not self.key_queue.admits(event):
                return
            if self._idle_timer is not None:
                self._idle_timer.stop()
            self._idle_timer = self.set_timer(_IDLE_SECONDS, self._when_idle)
        await super().on_event(event)

    def on_unmount(self) -> None:
        self.key_queue.close()
        self.cut_short = [
            run for pane in self.panes.values() if pane.busy and (run := pane.live_run)
        ]
        for pane in self.panes.values():
            if run := pane.live_run:
                run.interrupt()

    def on_resize(self, event: events.Resize) -> None:
        (width, height), (least_width, least_height) = event.size, SMALLEST
        self._too_small.display = width < least_width or height < least_height
        self._too_small.update(
            f"This window is too small: {width}×{height}.\n"
            f"GenTSP needs {least_width}×{least_height}. Runs go on; q quits."
        )

    def show_pane(self, pane: Pane) -> None:
        self.pane, pane.news = pane, ""
        for each in self.panes.values():
            each.display = each is pane
        pane.enter()
        self._show_heading()
        self._show_tabs()

    def set_problem(self, problem: Problem) -> None:
        """Make it the problem of every tab. That ends their runs."""
        workspace = self.workspace
        if problem is workspace.problem:
            return
        workspace.problem, workspace.initial, workspace.by_hand = problem, None, None
        workspace.earlier_plan = None
        for pane in self.panes.values():
            pane.news = ""
            pane.problem_changed()
        self._introduce_problem()

    def set_initial(self, tour: Solution | None) -> None:
        from gentsp_tui.model.solutions.starting import fault_of_a_start

        if tour is not None and (fault := fault_of_a_start(self.workspace.problem, tour)):
            self.push_screen(Refusal("Cannot start from this tour", f"{capitalised(fault)}."))
            return
        self.workspace.initial = tour
        self.pane.enter()
        self._show_heading()
        self.notify("New runs start afresh" if tour is None else self.pane.use_of_a_tour())

    def leave(self) -> None:
        """Quit. Any thread may call this, and it does not wait."""
        self.call_later(self.exit)

    async def action_quit(self) -> None:
        """A second Ctrl-C answers the question."""
        dialogs = [each for each in self.screen_stack if isinstance(each, Dialog)]
        unsaved = [each.holds_unsaved_work for each in dialogs]
        unsaved += [each.holds_unsaved_work for each in self.panes.values()]
        if any(unsaved) and self.screen is not self._quitting:
            self._quitting = Question("Quit", "Your work is not saved. Quit, and drop it?")
            self.push_screen(self._quitting, lambda yes: self.exit() if yes else None)
        else:
            self.exit()

    async def action_tab(self, id: str) -> None:
        self.show_pane(await self.panes.called(id))

    @work(exclusive=True, group="opening")
    async def action_review(self) -> None:
        from gentsp_tui.tui.loading.problems import review_problem

        try:
            if problem := await review_problem(self, self.workspace):
                self.set_problem(problem)
        except InputError as error:
            self.pane.tell(str(error), trouble=True)

    def action_menu(self, name: str) -> None:
        if commands := self._menus()[name]():
            self.push_screen(command_menu(name, commands), self._carry_out)
        else:
            self.pane.tell(f"this tab has nothing for {name}")

    async def action_palette(self) -> None:
        """Offer every key of the tab and the app, what is in the menus, and the solvers."""
        commands = [
            Command(
                description_of(each),
                partial(self.run_action, each.action, owner),
                "",
                "Keys",
                key_of(each),
            )
            for owner in (self.pane, self)
            for each in own_bindings(owner)
            if each.action not in ("palette", "tab('problem')")
        ]
        commands += [
            Command(f"Go to {tab.title}", partial(self.action_tab, id), "", "Keys", str(number))
            for number, (id, tab) in enumerate(TABS.items(), 1)
        ]
        if self.lesson:
            commands.append(Command("Leave the lesson", self._end_lesson, "", "Keys"))
        commands += [
            each._replace(group=name) for name, make in self._menus().items() for each in make()
        ]
        commands += [
            Command(each.label, partial(self.action_solver, each.answer), each.about, "Solvers")
            for each in await self._solvers()
        ]
        self.push_screen(command_menu("Search the commands", commands), self._carry_out)

    @work(exclusive=True, group="opening")
    async def action_lessons(self, first: bool = False) -> None:
        opening = await off_screen(self, import_module, "gentsp_tui.tui.lessons.opening")
        ends_runs = any(
            each.holds_unsaved_work or (each.has_work_going and not self.lesson)
            for each in self.panes.values()
        )
        await self._take_up(await opening.ask_for_lesson(self, first, ends_runs))

    async def action_scene(self, direction: int) -> None:
        """Without a lesson, the key for the next scene begins one."""
        if self.lesson is None and direction > 0:
            self.action_lessons(first=self._first.offers_a_lesson)
        elif self.lesson and self.lesson.place + direction == len(self.lesson.lesson.scenes):
            self._end_lesson()
        elif self.lesson:
            await self.lesson.go(direction)

    async def action_add_scene(self) -> None:
        capture = await off_screen(self, import_module, "gentsp_tui.tui.lessons.capture")
        pane = self.pane
        pane.attempt(
            lambda: self.push_screen(
                capture.scene_dialog(pane), lambda said: pane.tell(said) if said else None
            )
        )

    async def action_solvers(self) -> None:
        self.push_screen(Search("Choose a solver", await self._solvers()), self.action_solver)

    async def action_solver(self, name: str | None) -> None:
        if name == USERS_OWN:
            from gentsp_tui.tui.dialogs.code import code_dialog

            self.push_screen(code_dialog("Your own solver", OWN_SOLVER), self.action_solver)
        elif name:
            pane = await self.panes.called("compare" if self.pane.id == "compare" else tab_of(name))
            self.show_pane(pane)
            pane.attempt(lambda: pane.choose_solver(name))

    def action_help(self) -> None:
        keys = {"Keys of this tab": self.pane, "Keys everywhere": self}
        self.push_screen(HelpDialog(self.pane.subject(), self.pane.about(), keys))

    async def on_tab_bar_chosen(self, event: TabBar.Chosen) -> None:
        await self.action_tab(event.name)

    def on_pane_run_changed(self) -> None:
        self._refresh_timer.wake()

    def on_pane_run_ended(self) -> None:
        self._show_tabs()
        self.pane.runs_changed()
        self._show_heading()

    def on_pane_problem_chosen(self, event: Pane.ProblemChosen) -> None:
        self._change_the_problem(event.problem, event.agreed)

    def on_plan_chosen(self, event: PlanChosen) -> None:
        async def solve() -> None:
            self.workspace.initial = event.solution
            self.show_pane(pane := await self.panes.called(tab_of(DEFAULT_SOLVER)))
            pane.solve_anew(only_shows=event.solution is not None)

        self._change_the_problem(event.problem, False, lambda: self.call_later(solve))

    def _change_the_problem(
        self, problem: Problem, agreed: bool, then: Callable[[], object] = lambda: None
    ) -> None:
        """Take an edit of the problem. The last plan stays at hand, to be compared with or kept."""

        def go_on(agreed: bool | None = True) -> None:
            if not agreed:
                self._first.problem_changed()  # Its form shows the change that was not made.
                return
            if old.day is not NO_DAY and problem.day is NO_DAY:
                self.notify("The earlier plan and any pins are dropped. K keeps the last plan.")
            last, earlier = self.workspace.last_plan, self.workspace.earlier_plan
            self.set_problem(problem)
            self.workspace.earlier_plan = last if last and last.problem is old else earlier
            then()

        old, running = self.workspace.problem, [p.subject() for p in self.panes.values() if p.busy]
        if running and not agreed and problem is not old:
            question = f"This ends the run of {' and '.join(running)}, which stays in tab 6. Go on?"
            self.push_screen(Question("Change the problem", question), go_on)
        else:
            go_on()

    def on_pane_run_chosen(self, event: Pane.RunChosen) -> None:
        from gentsp_tui.tui.loading.stored_runs import open_stored_run

        live = (
            p
            for p in self.panes.values()
            if p.busy and p.live_run and p.live_run.stored_id == event.id
        )
        if pane := next(live, None):
            self.show_pane(pane)
        elif not any(each.group == "stored" and not each.is_finished for each in self.workers):
            self.run_worker(open_stored_run(self, event.load), group="stored")

    def on_tour_chosen(self, event: TourChosen) -> None:
        self.set_initial(event.solution)

    def _menus(self) -> dict[str, Callable[[], list[Command]]]:
        from gentsp_tui.tui.dialogs.appearance import settings_commands
        from gentsp_tui.tui.loading.opening import Opener

        settings = partial(settings_commands, self, self.workspace.settings, self._redraw)
        return {
            "Open": Opener(self).commands,
            "Export": self.pane.exports,
            "Layers": self.pane.map_layers,
            "Settings": settings,
        }

    async def _carry_out(self, command: Command | None) -> None:
        await carry_out(lambda error: self.pane.tell(str(error), trouble=True), command)

    async def _take_up(self, opening: "Opening") -> None:
        """Show a solver that is ready to start, a stored run, or a lesson."""
        if opening is not None:
            module = await off_screen(self, import_module, "gentsp_tui.tui.loading.beginning")
            self._first.offers_a_lesson = False
            self.lesson = await module.begin_with(self, opening, self._bars.lesson)

    def _end_lesson(self) -> None:
        if self.lesson:
            self.lesson.end()
            self.lesson = None
            self.notify("That was the lesson. N lists the others.")

    def _is_too_early(self, key: str) -> bool:
        if self._opening is not None:
            return key != "q"
        return len(self.screen_stack) == 1 and self.pane.holds(key)

    def _redraw(self) -> None:
        for view in self.query(LineView):
            view.redraw()
        self._show_heading()

    async def _solvers(self) -> list[Entry[str]]:
        names = tuple(SOLVERS)
        if solver_entries.cache_info().currsize:
            return solver_entries(names)
        return await off_screen(self, solver_entries, names, saying="")

    def _frame(self) -> bool:
        """Draw a frame, and say whether a run may yet change by itself."""
        # Which runs rest is asked before the drawing, so that no change is missed.
        resting = {
            pane: bool(pane.live_run and pane.live_run.controls.resting)
            for pane in self.panes.values()
        }
        self.workspace.live_runs = [run for pane in self.panes.values() if (run := pane.live_run)]
        for pane in self.panes.values():
            pane.poll()
        self._show_tabs()
        self.set_class(any(p.busy for p in self.panes.values()), "running", update=False)
        return any(pane.live_run and not resting[pane] for pane in self.panes.values())

    def _at_full_speed(self) -> bool:
        return any(p.busy and p.live_run and p.live_run.controls.free for p in self.panes.values())

    def _introduce_problem(self) -> None:
        problem = self.workspace.problem
        self.title = f"GenTSP [{printable(problem.name)}]"
        path = problem.origin.path
        if path is not None and path not in map(bundled_path, BUNDLED):
            self.workspace.settings.remember_file(path, dict(problem.origin.options))
        self._show_heading()
        self._show_tabs()

    def _show_heading(self) -> None:
        queue = self.key_queue
        self._bars.show_heading(self.title, len(queue.waiting) if queue.is_held else 0)

    def _show_tabs(self) -> None:
        self._bars.show_tabs(self, self.pane)
