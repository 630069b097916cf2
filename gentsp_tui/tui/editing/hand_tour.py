"""Trying a tour by hand."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np
from textual.binding import Binding

from gentsp_tui.formats.pictures import looks
from gentsp_tui.formats.pictures.inks import Ink
from gentsp_tui.formats.pictures.maps import problem_scene
from gentsp_tui.formats.pictures.scene import Marks
from gentsp_tui.model.arrays import Cities
from gentsp_tui.model.cities.map_layout import layout
from gentsp_tui.model.errors import InputError
from gentsp_tui.model.solutions.evaluation import first_fault
from gentsp_tui.model.text import format_length
from gentsp_tui.runs.python.solve import solve
from gentsp_tui.runs.scenes.changes import with_changes
from gentsp_tui.solvers.explaining.stages import Role
from gentsp_tui.tui.dialogs.base import FormDialog
from gentsp_tui.tui.drawing.cells import Span
from gentsp_tui.tui.editing import tour_moves
from gentsp_tui.tui.editing.by_hand import ByHand, Proposal
from gentsp_tui.tui.editing.cursor_map import CursorMap, city_towards, nearest_city
from gentsp_tui.tui.editing.versions import Versions
from gentsp_tui.tui.widgets.form import Field
from gentsp_tui.tui.widgets.tables.table import Column
from gentsp_tui.tui.workspace import Workspace

MOST_CITIES = 3000
_SECONDS = 10.0
_COLUMNS = (Column("City", text=True), Column("Stop"))
_ORDER = Field("order", "Cities", "Names or indexes from 0. You can paste them.", numeric=False)
_NO_CITY: Cities = np.empty(0, np.int32)


class HandTour(ByHand[Cities, Cities]):
    FOOTER = "space r m h o x u i n U tab"
    ABOUT = (
        "The arrows go from city to city, and **space** joins the selected one to your path. A "
        "click does both.\n\nOnce the tour is whole, **r** and **m** begin a change at the "
        "selected city. Go to a second city to see its gain, and press **space** to make it.\n\n"
        "Your tour waits here until the problem changes."
    )
    BINDINGS = [
        Binding("space,enter", "take", "Join", tooltip="Join this city, or make the change"),
        Binding("r", "reverse", "Reverse", tooltip="Reverse the stretch from this city to another"),
        Binding("m", "move", "Move", tooltip="Move this city to after another"),
        Binding("h", "hint", "Hint", tooltip="Show the best 2-opt move"),
        Binding("o", "optimum", "Optimum", tooltip="Show where the shortest tour differs"),
        Binding("x", "use", "Use as start", tooltip="Start new runs from this tour"),
        Binding("i", "type", "Type", tooltip="Type or paste an order"),
        Binding("n", "clear", "New", tooltip="Begin again"),
    ]

    def __init__(self, workspace: Workspace) -> None:
        self._problem = problem = workspace.problem
        if problem.size > MOST_CITIES:
            raise InputError(f"a tour by hand takes at most {MOST_CITIES:,} cities")
        if problem.constraints.skip:
            raise InputError("a tour by hand has all the cities: clear Skip in the Route form")
        first = _NO_CITY if workspace.initial is None else workspace.initial.tour
        workspace.by_hand = workspace.by_hand or Versions(first)
        super().__init__("A tour by hand", workspace, workspace.by_hand)
        self.table.cursor = (
            int(self._path[-1]) if len(self._path) else problem.constraints.start or 0
        )

    @property
    def _path(self) -> Cities:
        return self.versions.present

    @property
    def _whole(self) -> bool:
        return len(self._path) == self._problem.size

    def show(self) -> None:
        problem, path, city = self._problem, self._path, self.table.cursor
        stops = {each: str(stop) for stop, each in enumerate(path.tolist(), 1)}
        self.table.show(_COLUMNS, problem.size, lambda n: [problem.label(n), stops.get(n, "")])
        new = self.shown
        if not self._whole and city not in stops:
            new = tour_moves.joined(problem, path, city)
        changes = tour_moves.changes(problem, path, new)
        edges = dict(zip((Role.KEPT, Role.OUT, Role.IN), changes, strict=True))
        title = self.proposal.title if self.proposal else "Your tour"
        scene = replace(problem_scene(problem), title=title, selected=city)
        scene = scene.with_layers(Marks(looks.FIRST_CITY, path[:1]))
        self.map.show(with_changes(scene, edges, fading=self._whole))
        advice = "Arrows choose a city, and space joins it. i types an order."
        if self._whole:
            advice = "r reverses a stretch from this city, and m moves it. h gives a hint."
        self.say(self._state(new), self.PROPOSING if self.proposal else advice)

    def on_cursor_map_pointed(self, event: CursorMap.Pointed) -> None:
        points = layout(self._problem).points
        if event.point is None:
            self.table.cursor = city_towards(points, self.table.cursor, event.step)
        else:
            self.table.cursor = nearest_city(points, event.point)
            if not self._whole:
                self.action_take()
        self.show()

    def action_take(self) -> None:
        join = partial(tour_moves.joined, self._problem, self._path, self.table.cursor)
        self.become(self.proposal.outcome if self.proposal else join)

    def action_reverse(self) -> None:
        self._propose("Reverse from {} to the selected city", tour_moves.with_stretch_reversed)

    def action_move(self) -> None:
        self._propose("Move {} to after the selected city", tour_moves.with_city_after)

    def action_hint(self) -> None:
        def best_move() -> Proposal[Cities]:
            self._check_whole()
            tour = tour_moves.with_best_two_opt_move(self._problem, self._path)
            return Proposal("The best 2-opt move", lambda: tour)

        self.seek(best_move)

    def action_optimum(self) -> None:
        def shortest() -> Proposal[Cities]:
            self._check_whole()
            result = solve(self._problem, time_limit=_SECONDS)
            proven = result.stop_reason == "optimal"
            title = "The optimum" if proven else "The shortest tour found, with no proof"
            return Proposal(title, partial(np.array, result.tour, np.int32))

        self.seek(shortest)

    def action_use(self) -> None:
        def use() -> None:
            self._check_whole()
            if fault := first_fault(self._problem, self._path):
                raise InputError(fault)
            self.answer(self._path)

        self.attempt(use)

    def action_type(self) -> None:
        def take(path: Cities | None) -> None:
            if path is not None:
                self.become(lambda: path)

        def read(values: dict[str, str]) -> Cities:
            return tour_moves.typed(self._problem, values["order"])

        self.app.push_screen(FormDialog("Type an order", [_ORDER], {"order": ""}, read), take)

    def action_clear(self) -> None:
        self.become(lambda: _NO_CITY)

    def _check_whole(self) -> None:
        if not self._whole:
            raise InputError("join all the cities first")

    def _propose(self, title: str, change: Callable[[Cities, int, int], Cities]) -> None:
        def outcome() -> Cities:
            self._check_whole()
            return change(self._path, city, self.table.cursor)

        city = self.table.cursor
        self.propose(title.format(self._problem.label(city)), outcome)

    def _state(self, new: Cities) -> list[Span]:
        problem, path = self._problem, self._path
        length, then = (tour_moves.length_of(problem, each) for each in (path, new))
        parts = [(f"Length {format_length(length, problem.unit)}", Ink.TEXT)]
        if not self._whole:
            parts.append((f" · {len(path):,} of {problem.size:,} cities", Ink.TEXT))
        elif fault := first_fault(problem, new):
            parts.append((f" · {fault}", Ink.ERROR))
        if new is not path and len(path) and np.isfinite([length, then]).all():
            word, ink = ("gains", Ink.GOOD) if then <= length else ("adds", Ink.WARNING)
            outcome = ", to ".join(
                format_length(x, problem.unit) for x in (abs(length - then), then)
            )
            parts.append((f" · this {word} {outcome}", ink))
        return parts
