"""The Problem tab: the cities, their map, and the kind of route wanted."""

import math
from dataclasses import replace
from functools import partial

import numpy as np
from textual.app import ComposeResult
from textual.binding import Binding

from gentsp_tui.formats.pictures import looks
from gentsp_tui.formats.pictures.inks import Ink
from gentsp_tui.formats.pictures.maps import problem_scene
from gentsp_tui.formats.tables.columns.own_columns import figure_text
from gentsp_tui.model.errors import InputError
from gentsp_tui.model.problem import Problem
from gentsp_tui.model.routing.asking import amended
from gentsp_tui.model.routing.stop_data import FIGURES
from gentsp_tui.model.solutions.evaluation import Evaluation
from gentsp_tui.model.text import capitalised, format_length
from gentsp_tui.model.variants import without_day
from gentsp_tui.roads.options import OPTIONS
from gentsp_tui.roads.travel import on_the_same_roads, options_of, with_roads
from gentsp_tui.tui.dialogs.base import Question, Refusal
from gentsp_tui.tui.dialogs.problem.find import Found, find_dialog
from gentsp_tui.tui.drawing.cells import Span
from gentsp_tui.tui.panes.base import MapPane, warning_lines
from gentsp_tui.tui.panes.route_form import ROUTE_FIELDS, edited_route, route_values
from gentsp_tui.tui.widgets.bars import TextBar
from gentsp_tui.tui.widgets.form import Form
from gentsp_tui.tui.widgets.panel_layout import Sidebar
from gentsp_tui.tui.widgets.panels import Board
from gentsp_tui.tui.widgets.tables.stops import own_cells, own_columns
from gentsp_tui.tui.widgets.tables.table import Column, Table
from gentsp_tui.tui.workspace import Workspace

_FIELDS_IN_VIEW, _FORM_MARGIN = 12, 5
_SIDEBAR = Sidebar({"cities": "Cities", "route": "Route"}, 40, -(_FIELDS_IN_VIEW + _FORM_MARGIN))
_SIDEBAR_WITH_NAMES = _SIDEBAR._replace(width=48, share=0.36)
_ABOUT = """\
The travelling salesman's problem is to visit every city once, by the shortest way.

The table lists the cities by their index from 0, and the map marks the selected one. \
The Route form asks for an open path, a chosen start or end, or edges to use or to avoid; \
and for several salesmen, a capacity, limits, an order or a choice of stops. From the file says \
whether the file's hours and loads count, and Roads takes a map or a server. \
Changing the form ends any run.

**x** skips the selected city, and **Enter** edits its hours and load. **E** edits the cities, \
 **h** lets you try a tour by hand, and **I** shows how the file was read. \
Tabs 2, 3 and 5 solve the problem.
"""


class ProblemPane(MapPane):
    BINDINGS = [
        Binding("E", "edit", "Edit", tooltip="Add, move, rename and delete cities"),
        Binding(
            "left_parenthesis",
            "pin('start')",
            "Start here",
            tooltip="Start the route at the selected city",
        ),
        Binding(
            "right_parenthesis",
            "pin('end')",
            "End here",
            tooltip="End the route at the selected city",
        ),
        Binding("x", "skip", "Skip", tooltip="Leave the selected city out, or take it back"),
        Binding(
            "enter",
            "edit_stop",
            "Hours",
            key_display="enter",
            tooltip="Edit the selected stop's hours and load",
        ),
        Binding("slash", "find", "Find", tooltip="Find a city by a part of its name, or its index"),
        Binding(
            "I", "app.review", "Inspect", tooltip="Inspect how the file was read, and change that"
        ),
    ]

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace, id="problem")
        self.table = Table("", id="cities")
        self.form = Form(
            "Route", ROUTE_FIELDS, self._edit_route, id="route", rows_in_view=_FIELDS_IN_VIEW
        )
        self.status = TextBar(id="status")
        self.board = Board(self.table, self.form, self.map, column=_SIDEBAR)
        self._sought = ""
        self._roads = {name: next(iter(each.choices), "") for name, each in OPTIONS.items()}
        """The form shows these values for the roads."""
        self.offers_a_lesson = False
        self.reminder = ""
        """The status tells here of a run on another problem that was cut short."""

    @property
    def _editable(self) -> Problem:
        return without_day(self.workspace.problem)

    def compose(self) -> ComposeResult:
        yield self.board
        yield self.status

    def on_mount(self) -> None:
        self.problem_changed()

    def about(self) -> str:
        return _ABOUT

    @property
    def needless_actions(self) -> set[str]:
        return super().needless_actions - {"by_hand"}

    def footer(self) -> str:
        problem = self.workspace.problem
        doubts = "I " if problem.warnings and problem.origin.path else ""
        if not problem.reduces_to_a_tour:
            return f"5:Solve {doubts or 'F '}o enter x"
        if not _suits_the_report(problem):
            return f"5:Solve {doubts}o / (:Start_here"
        first = "N:Lesson" if self.offers_a_lesson else "E"
        return f"2:Watch 5:Solve o h {doubts or first}"

    def enter(self) -> None:
        self.board.visit(self.board.maximised or "cities")
        self.show_map()

    def problem_changed(self) -> None:
        problem = self.workspace.problem
        self.board.configure(_SIDEBAR if problem.names is None else _SIDEBAR_WITH_NAMES, {})
        self.table.set_frame("Cities")
        self.table.is_marked = problem.doubted.__contains__
        self.table.show(_columns(problem), problem.size, partial(_row, problem, _decimals(problem)))
        self._roads |= {"fleet": "", "roads": ""} | options_of(problem)
        self.form.show(route_values(problem) | self._roads)
        self.show_map()

    def show_map(self) -> None:
        problem, initial = self.workspace.problem, self.workspace.initial
        scene, wanted = problem_scene(problem, initial), problem.constraints
        scene = scene.with_layers(
            scene.edges(looks.FIXED, np.array(wanted.fixed_edges, np.int32)),
            scene.edges(looks.FORBIDDEN, np.array(wanted.forbidden_edges, np.int32)),
        )
        title = "Starting tour" if initial else "Map"
        self.map.show(replace(scene, title=title, selected=self.table.cursor))
        account = ([(capitalised(line), Ink.MUTED)] for line in problem.assumptions.account())
        self.status.show(
            [(problem.describe(), Ink.TEXT)], *account, [self._advice()], *warning_lines(problem)
        )

    def on_table_moved(self) -> None:
        self.show_map()

    def action_pin(self, end: str) -> None:
        """Make the selected city that end of the route; or free the end, if it is that already."""
        problem, city = self.workspace.problem, self.table.cursor
        self._amend(**{end: None if getattr(problem.constraints, end) == city else city})

    def action_skip(self) -> None:
        self._amend(skip=sorted({*self.workspace.problem.constraints.skip} ^ {self.table.cursor}))

    def action_edit_stop(self) -> None:
        from gentsp_tui.tui.dialogs.problem.stop import stop_dialog

        def use(problem: Problem | None) -> None:
            if problem is not None:
                self.post_message(self.ProblemChosen(problem))

        problem, city = self._editable, self.table.cursor
        self.attempt(lambda: self.app.push_screen(stop_dialog(problem, city), use))

    def _amend(self, **asked: object) -> None:
        problem = self._editable
        self.attempt(lambda: self.post_message(self.ProblemChosen(amended(problem, **asked))))

    def action_edit(self) -> None:
        from gentsp_tui.tui.dialogs.problem.roads import RoadsDialog
        from gentsp_tui.tui.editing.editor import Editor

        def use(problem: Problem | None) -> None:
            def use_by_road(answer: Problem | InputError | None) -> None:
                assert problem is not None
                if not isinstance(answer, Problem):
                    why = "" if answer is None else f": {answer}"
                    answer = problem.with_warnings(f"the roads are dropped{why}")
                self.post_message(self.ProblemChosen(answer, agreed=True))

            if problem is not None and old.roads and problem.geographic:
                fetch = partial(on_the_same_roads, problem, old, self.workspace.road_options())
                self.app.push_screen(RoadsDialog("roads", fetch), use_by_road)
            elif problem is not None:
                self.post_message(self.ProblemChosen(problem, agreed=True))

        def edit(agreed: bool | None = True) -> None:
            if agreed:
                self.app.push_screen(Editor(self.workspace), use)

        old = self.workspace.problem
        if any(not run.wait(0) for run in self.workspace.live_runs):
            question = "Using an edited problem ends the runs, which stay in tab 6. Go on?"
            self.app.push_screen(Question("Edit the problem", question), edit)
        else:
            edit()

    def action_find(self) -> None:
        def go_to(found: Found | None) -> None:
            if found is not None:
                self._sought = found.text
                self.board.visit("cities")
                self.table.action_rows(found.city - self.table.cursor)

        dialog = find_dialog(self.workspace.problem, self._sought, self.table.cursor + 1)
        self.app.push_screen(dialog, go_to)

    def _edit_route(self, name: str, text: str) -> None:
        if name in OPTIONS:
            self._edit_roads(name, text.strip())
            return
        problem = edited_route(self._editable, name, text)
        self.form.show(route_values(problem))
        self.post_message(self.ProblemChosen(problem))

    def _edit_roads(self, name: str, text: str) -> None:
        """The form shows a new fleet, or new roads, only once they have come."""
        from gentsp_tui.tui.dialogs.problem.roads import RoadsDialog, with_options

        title = "Cannot use the fleet" if name == "fleet" else "Cannot go by road"

        def use(answer: Problem | InputError | None) -> None:
            if isinstance(answer, Problem):
                self.workspace.typed_roads[options_of(answer).get("roads", "")] = options["roads"]
                self.post_message(self.ProblemChosen(answer))
            elif answer is not None:
                self.app.push_screen(Refusal(title, f"{capitalised(str(answer))}."))

        problem, options = self._editable, self._roads | {name: text}
        if name != "roads":
            options["roads"] = self.workspace.typed_roads.get(options["roads"], options["roads"])
        if not options["roads"] and name != "fleet":
            self._roads = options
            self.form.show(options)
            self.post_message(
                self.ProblemChosen(with_roads(problem, None) if problem.roads else problem)
            )
        elif name == "minimise":
            self.post_message(self.ProblemChosen(with_roads(problem, problem.roads, text)))
        else:
            fetch = partial(with_options, problem, options, name)
            self.app.push_screen(RoadsDialog("fleet" if name == "fleet" else "roads", fetch), use)

    def _advice(self) -> Span:
        problem, initial = self.workspace.problem, self.workspace.initial
        if initial is not None:
            length = format_length(Evaluation(problem, initial).length, problem.unit)
            return (
                f"Solvers that take a tour start from one of length {length}. o drops it.",
                Ink.GOOD,
            )
        if self.reminder:
            return self.reminder, Ink.TEXT
        if not problem.reduces_to_a_tour:
            return "Press 5 and then s for the routes.", Ink.MUTED
        if not _suits_the_report(problem):
            return "Press 5 and then s for the shortest tour.", Ink.MUTED
        if self.offers_a_lesson:
            return "New here? Press N for a short lesson on the report's two algorithms.", Ink.GOOD
        return "Press 2 or 3 to watch the report's solvers, or 5 for the shortest tour.", Ink.MUTED


def _suits_the_report(problem: Problem) -> bool:
    """The report's tours are closed, and on a map. Asking its solvers would slow the start."""
    flat = problem.points is not None and problem.points.shape[1] == 2
    return flat and problem.roads is None and problem.constraints.plain


def _columns(problem: Problem) -> list[Column]:
    axes: list[str] = []
    if problem.points is not None:
        axes = (
            ["Latitude", "Longitude"] if problem.geographic else [*"XYZ"[: problem.points.shape[1]]]
        )
    names = [] if problem.names is None else [Column("Name", text=True)]
    figures = [Column(role.title(), spare=True) for role in _roles(problem)]
    places = [Column(axis.rjust(8), spare=bool(figures)) for axis in axes]
    own = own_columns(problem, _figure_columns(problem))
    return [Column("Index"), *names, *figures, *places, *own]


def _roles(problem: Problem) -> list[str]:
    return [role for role in FIGURES if role in problem.routing.roles]


def _figure_columns(problem: Problem) -> list[int]:
    return [place for role, place in problem.routing.data.columns.items() if role in FIGURES]


def _decimals(problem: Problem) -> int:
    """Count the decimals that show the coordinates exactly, or else to about eight figures."""
    if problem.points is None or not problem.points.any():
        return 0
    points = problem.points
    most = min(max(0, 7 - math.floor(math.log10(np.abs(points).max()))), 20)
    return next((count for count in range(most) if (points.round(count) == points).all()), most)


def _row(problem: Problem, decimals: int, city: int) -> list[str]:
    names = [] if problem.names is None else [problem.names[city]]
    values = [] if problem.points is None else problem.points[city].tolist()
    index = f"× {city}" if city in problem.constraints.skip else str(city)
    data = problem.routing.data
    figures = [figure_text(data, role, city) for role in _roles(problem)]
    own = own_cells(problem, city, _figure_columns(problem))
    return [index, *names, *figures, *(f"{value:.{decimals}f}" for value in values), *own]
