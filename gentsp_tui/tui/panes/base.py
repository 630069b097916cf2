"""What every tab offers the app."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

from textual import work
from textual.binding import Binding
from textual.message import Message
from textual.widget import Widget

from gentsp_tui.formats.pictures.inks import Ink
from gentsp_tui.model.errors import InputError
from gentsp_tui.model.problem import Problem
from gentsp_tui.model.routing.day import NO_DAY
from gentsp_tui.model.text import capitalised, counted, printable
from gentsp_tui.tui.dialogs.menus import Command, switch_sign
from gentsp_tui.tui.drawing.cells import Span
from gentsp_tui.tui.panes.registry import TABS
from gentsp_tui.tui.threads import off_screen
from gentsp_tui.tui.widgets.form import Form
from gentsp_tui.tui.widgets.map_view import MapView
from gentsp_tui.tui.widgets.panel_layout import MAP
from gentsp_tui.tui.widgets.panels import Board
from gentsp_tui.tui.workspace import Workspace

if TYPE_CHECKING:
    from gentsp_tui.runs.run import Run

Value = TypeVar("Value")
_LAYERS = {
    "cities": ("Cities", "A mark for each city."),
    "numbers": ("Numbers", "The cities' numbers or names, where there is room."),
    "tour": ("Tour", "The tour or the routes."),
    "ring": ("Ring", "The elastic ring, dotted."),
    "links": ("Links", "A line from each city to its nearest point of the ring."),
    "map": ("Coasts and borders", "The outlines of the countries."),
}


class Pane(Widget):
    BLANK = True

    class RunChanged(Message):
        """A run has been started or steered, so the screen will have more to show."""

    class RunEnded(Message):
        """The run of a tab is over, and stored."""

    class ProblemChosen(Message):
        def __init__(self, problem: Problem, *, agreed: bool = False) -> None:
            """`agreed` says that the user knows that it ends the runs."""
            super().__init__()
            self.problem, self.agreed = problem, agreed

    class RunChosen(Message):
        """A stored run should go to its solver's tab. `load` may raise `InputError`."""

        def __init__(self, id: str, load: "Callable[[], Run]") -> None:
            super().__init__()
            self.id, self.load = id, load

    def __init__(self, workspace: Workspace, *, id: str) -> None:
        super().__init__(id=id)
        self.workspace = workspace
        self.news = ""
        """This says how the run ended behind another tab, until this tab comes to the front."""

    @property
    def live_run(self) -> "Run | None":
        """Give the run of this tab, until the tab has shown its end."""
        return None

    @property
    def busy(self) -> bool:
        return False

    def footer(self) -> str:
        """Give the five keys or fewer that matter most just now, for the last line."""
        raise NotImplementedError

    @property
    def has_work_going(self) -> bool:
        """Beside a run of the open problem, which makes it `busy`, this counts a study."""
        return self.busy

    @property
    def holds_unsaved_work(self) -> bool:
        return False

    def holds(self, key: str) -> bool:
        """Say whether this key has to wait for something that an earlier key has asked for."""
        return False

    def exports(self) -> list[Command]:
        """List what can be saved or copied from this tab."""
        return []

    def openers(self) -> list[Command]:
        """List the files that only this tab can open."""
        return []

    def map_layers(self) -> list[Command]:
        return []

    def subject(self) -> str:
        """Give the title of this tab's page of the help."""
        return TABS[str(self.id)].title

    def about(self) -> str:
        """Give this tab's page of the help, with a line for each paragraph and **bold** words."""
        raise NotImplementedError

    def enter(self) -> None:
        """The tab has come to the front, and should take the focus."""
        raise NotImplementedError

    def problem_changed(self) -> None:
        pass

    def choose_solver(self, name: str) -> None:
        """Take up a solver, if this tab has a choice of solvers."""

    def solve_anew(self, only_shows: bool) -> None:
        """Start a run, if this is a solver's tab."""

    def use_of_a_tour(self) -> str:
        """Say what new runs will do with the starting tour."""
        return "New runs start from this tour, if their solver takes one"

    def runs_changed(self) -> None:
        """While this tab is at the front, the run of any tab has ended."""

    def poll(self) -> None:
        """Catch up with the run, once a frame."""

    def tell(self, message: str, *, trouble: bool = False) -> None:
        text = printable(capitalised(message))
        self.notify(text, severity="error" if trouble else "information", markup=False)

    def picture_heading(self) -> str:
        return self.workspace.problem.name

    def picture_command(self, name: str, picture: "Callable[[], tuple[str, Any]]") -> Command:
        """`picture` gives the heading, and a map, several maps or a chart."""

        def ask() -> None:
            from gentsp_tui.formats.pictures.files import Picture
            from gentsp_tui.tui.dialogs.exports.picture import picture_saver

            self.app.push_screen(picture_saver(name, Picture(*picture())), self.tell_of_a_file)

        about = "As it is on the screen, in PNG, SVG or PDF."
        return Command(f"A picture of the {name}…", ask, about, "The screen")

    def tell_of_a_file(self, path: Path | None) -> None:
        if path is not None:
            self.tell(f"Saved {path}")

    def attempt(self, action: Callable[[], object]) -> None:
        """Do something that may be refused, and show the refusal."""
        try:
            action()
        except InputError as error:
            self._refuse(error)

    @work
    async def attempt_off_screen(
        self, read: Callable[[], Value], then: Callable[[Value], object]
    ) -> None:
        """Attempt work with files on a thread. `then` takes its outcome on the app's thread."""
        try:
            then(await off_screen(self.app, read))
        except InputError as error:
            self._refuse(error)

    def _refuse(self, error: InputError) -> None:
        self.app.clear_notifications()  # A key that is held down would bury the screen.
        self.tell(str(error), trouble=True)


class MapPane(Pane):
    """A tab that is a board of panels around a map."""

    BINDINGS = [
        Binding("v", "panel(1)", "Panel", tooltip="Go to the next panel"),
        Binding("tab", "field(1)", "Go to the next field or panel"),
        Binding("shift+tab", "field(-1)", system=True),
        Binding("m", "maximise", "Max", tooltip="Maximise the focused panel, or restore it"),
        Binding("escape", "leave", "Leave a field, a panel or a view"),
        Binding("plus,equals_sign", "zoom(1)", "Zoom in; the arrows pan", key_display="+"),
        Binding("minus", "zoom(-1)", "Zoom out"),
        Binding("h", "by_hand", "By hand", tooltip="Try a tour by hand, or move a plan's stops"),
        Binding("F", "fleet", "Fleet", tooltip="Change the vehicles, and solve again"),
        Binding("K", "keep", "Keep", tooltip="Keep an earlier plan, or go on with it from now"),
    ]
    board: Board

    def __init__(self, workspace: Workspace, *, id: str) -> None:
        super().__init__(workspace, id=id)
        self.map = MapView(workspace)

    @property
    def needless_actions(self) -> set[str]:
        """Someone who has a plain tour need not learn the keys for plans."""
        problem = self.workspace.problem
        is_plain = problem.reduces_to_a_tour and not problem.routing.data.fleet
        return {"by_hand", "fleet", "keep"} if is_plain and problem.day is NO_DAY else set()

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        return action not in self.needless_actions

    def enter(self) -> None:
        self.board.visit(self.board.maximised or MAP)

    def action_panel(self, direction: int) -> None:
        self.board.visit_next(direction)

    def action_field(self, direction: int) -> None:
        self.board.visit_next(direction, by_fields=True)

    def action_maximise(self) -> None:
        self.board.toggle_maximised()

    def action_leave(self) -> None:
        for form in self.query(Form):
            form.revert()
        self.board.maximised = None
        self.board.visit(MAP)

    def action_zoom(self, direction: int) -> None:
        self.map.zoom(direction)

    def action_by_hand(self) -> None:
        from gentsp_tui.tui.panes.planning import work_by_hand

        self.attempt(partial(work_by_hand, self))

    def action_fleet(self) -> None:
        from gentsp_tui.tui.panes.planning import edit_the_fleet

        self.attempt(partial(edit_the_fleet, self))

    def action_keep(self) -> None:
        from gentsp_tui.tui.panes.planning import keep_a_plan

        keep_a_plan(self)

    def exports(self) -> list[Command]:
        from gentsp_tui.tui.widgets.chart import Chart

        heading, scene = self.picture_heading(), self.map.scene
        commands = [self.picture_command("map", lambda: (heading, scene))] if scene else []
        for chart in self.query(Chart):
            if chart.id in self.board.names:
                name = "chart" if chart.id == "chart" else "second chart"
                commands.append(self.picture_command(name, partial(chart.picture, heading)))
        return commands

    def map_layers(self) -> list[Command]:
        if (scene := self.map.scene) is None:
            return []
        present = {"cities", "numbers", *(layer.look.switch for layer in scene.layers)}
        present |= {"map"} if self.workspace.problem.geographic else set()
        commands = [
            Command(
                title,
                partial(self.map.toggle_layer, name),
                about,
                sign=switch_sign(name not in scene.hidden),
            )
            for name, (title, about) in _LAYERS.items()
            if name in present
        ]
        whole = Command("The whole map", partial(self.map.zoom, 0), "Zoom out all the way.")
        return [*commands, whole] if self.map.viewport.zoom > 1 else commands


def warning_lines(problem: Problem) -> list[list[Span]]:
    """Give a line for the status if the problem has warnings, with those about cities first."""
    warnings = [doubt.text for doubt in problem.origin.doubts] or problem.warnings
    if not warnings:
        return []
    count = counted(len(problem.warnings), "warning")
    key = "" if problem.origin.path is None else " (I in tab 1)"
    return [[(f"! {count}{key}: {'; '.join(warnings)}", Ink.WARNING)]]
