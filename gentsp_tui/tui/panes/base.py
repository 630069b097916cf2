"""What every tab offers the app."""

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, ClassVar, TypeVar

from textual import work
from textual.binding import Binding
from textual.message import Message
from textual.widget import Widget

from gentsp_tui.formats.pictures.inks import Ink
from gentsp_tui.formats.pictures.scene import Scene
from gentsp_tui.model.errors import InputError
from gentsp_tui.model.problem import Problem
from gentsp_tui.model.solutions.solution import Solution
from gentsp_tui.model.text import capitalised, counted, printable
from gentsp_tui.tui.drawing.cells import Span
from gentsp_tui.tui.panes.registry import TABS
from gentsp_tui.tui.threads import off_screen
from gentsp_tui.tui.widgets.form import Form
from gentsp_tui.tui.widgets.map_view import MAP_KEYS, MapView
from gentsp_tui.tui.widgets.panel_layout import MAP
from gentsp_tui.tui.widgets.panels import Board
from gentsp_tui.tui.workspace import Workspace

if TYPE_CHECKING:
    from gentsp_tui.runs.run import Run

Value = TypeVar("Value")


class Pane(Widget):
    BLANK = True
    FOOTER: ClassVar[str]
    """The footer lists these keys of the tab, the most wanted first."""

    class RunChanged(Message):
        """A run has been started or steered, so the screen will have more to show."""

    class RunEnded(Message):
        """The run of a tab is over, and stored."""

    class ProblemChosen(Message):
        def __init__(self, problem: Problem, *, agreed: bool = False) -> None:
            """`agreed` says that the user knows that it ends the runs."""
            super().__init__()
            self.problem, self.agreed = problem, agreed

    class TourChosen(Message):
        """New runs should start from this tour."""

        def __init__(self, solution: Solution) -> None:
            super().__init__()
            self.solution = solution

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
        """Give the keys for the last line of the screen, just now."""
        return self.FOOTER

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

    def save_picture(self, name: str, heading: str, maps: Scene | Sequence[Scene]) -> None:
        """Ask for a file, and save the maps in it. A chart that has the focus is saved instead."""
        from gentsp_tui.formats.pictures.files import Picture
        from gentsp_tui.tui.dialogs.exports.picture import picture_saver
        from gentsp_tui.tui.widgets.chart import Chart

        picture = Picture(heading, maps)
        if isinstance(chart := self.screen.focused, Chart):
            name, picture = "chart", Picture(self.picture_heading(), chart.plot)
        self.app.push_screen(
            picture_saver(name, picture), lambda path: self.tell(f"Saved {path}") if path else None
        )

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
        Binding("V", "panel(-1)", "Go to the previous panel"),
        Binding("tab", "field(1)", "Go to the next field or panel"),
        Binding("shift+tab", "field(-1)", "Go to the previous field or panel"),
        Binding("m", "maximise", "Max", tooltip="Maximise the focused panel, or restore it"),
        Binding("escape", "leave", "Leave a field or a panel"),
        Binding(
            "P", "picture", "Picture", tooltip="Save the map, or this chart, as PNG, SVG or PDF"
        ),
        *MAP_KEYS,
    ]
    board: Board

    def __init__(self, workspace: Workspace, *, id: str) -> None:
        super().__init__(workspace, id=id)
        self.map = MapView(workspace)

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

    def action_layer(self, name: str) -> None:
        self.map.toggle_layer(name)

    def action_picture(self) -> None:
        if (scene := self.map.scene) is not None:
            self.save_picture("map", self.picture_heading(), scene)


def warning_lines(problem: Problem) -> list[list[Span]]:
    """Give a line for the status if the problem has warnings, with those about cities first."""
    warnings = [doubt.text for doubt in problem.origin.doubts] or problem.warnings
    if not warnings:
        return []
    count = counted(len(problem.warnings), "warning")
    key = "" if problem.origin.path is None else " (I)"
    return [[(f"! {count}{key}: {'; '.join(warnings)}", Ink.WARNING)]]
