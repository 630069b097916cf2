"""The editor of a problem's cities."""

import re
from collections.abc import Callable

import numpy as np
from textual import on
from textual.binding import Binding

from gentsp_tui.formats.files.writing import check_writable
from gentsp_tui.formats.pictures.inks import Ink
from gentsp_tui.formats.pictures.scene import Scene
from gentsp_tui.formats.text.numbers import format_number, parse_number
from gentsp_tui.model.arrays import Reals, extent
from gentsp_tui.model.errors import InputError
from gentsp_tui.model.problem import Problem
from gentsp_tui.model.routing.constraints import UNCONSTRAINED
from gentsp_tui.model.text import counted
from gentsp_tui.runs.exports.command_line import flag_for
from gentsp_tui.tui.dialogs.base import FormDialog, Question
from gentsp_tui.tui.dialogs.files import FILE_FIELD, Target
from gentsp_tui.tui.dialogs.menus import Command, command_menu
from gentsp_tui.tui.editing.cursor_map import CursorMap, nearest_city
from gentsp_tui.tui.editing.draft import MOST_CITIES, Draft, Projection
from gentsp_tui.tui.editing.versions import Versions
from gentsp_tui.tui.editing.workbench import Workbench
from gentsp_tui.tui.widgets.form import Field
from gentsp_tui.tui.widgets.tables.table import Column, Table
from gentsp_tui.tui.workspace import Workspace

_EMPTY_MAP = np.array([[0.0, 0.0], [100.0, 100.0]])


class Editor(Workbench[Problem, Draft]):
    FOOTER = "space m r d u s n U tab"
    ABOUT = (
        "The arrows move the cursor, five cells at a time with Shift, and so does a click. The "
        "city nearest to it is selected, on the map and in the table.\n\nThe other columns of your "
        "table stay with their cities. No file changes until you save.\n\nIt edits up to "
        f"{MOST_CITIES:,} cities with two coordinates. For other problems it starts an empty map."
    )
    BINDINGS = [
        Binding("space", "add", "Add", tooltip="Add a city at the cursor"),
        Binding("m", "move", "Move", tooltip="Pick the city up, or put it down"),
        Binding("r,enter", "rename", "Rename", tooltip="Type the city's name or coordinates"),
        Binding("d,delete", "delete", "Delete"),
        Binding("n", "clear", "Empty map"),
        Binding("s", "save", "Save", tooltip="Save under a name, and use the problem"),
    ]

    _cursor: Reals
    _bounds: Reals

    def __init__(self, workspace: Workspace) -> None:
        self._first = Draft.of(workspace.problem)
        super().__init__("Edit the problem", workspace, Versions(self._first))
        self._carried: int | None = None
        self._frame(self._first)

    @property
    def holds_unsaved_work(self) -> bool:
        return self._draft is not self._first

    @property
    def _draft(self) -> Draft:
        return self.versions.present

    @property
    def _point(self) -> Reals:
        """Return the cursor, in the problem's coordinates."""
        return self._projection.from_map(self._cursor, self.map.cell[0])

    def show(self) -> None:
        draft = self._draft
        if draft.name != self._framed:
            self._frame(draft)
        places = self._projection.to_map(draft.points).copy()
        if self._carried is not None:
            places[self._carried] = self._cursor
        everything = np.vstack([self._bounds, self._cursor, places])
        bounds = np.array([everything.min(axis=0), everything.max(axis=0)])
        self._bounds = self._bounds if np.array_equal(bounds, self._bounds) else bounds
        columns = [Column("#"), Column("Name", text=True), *(Column(a[:3]) for a in draft.axes)]
        self.table.show(columns, len(places), self._row)
        city = self.table.cursor if len(places) else None
        scene = Scene(
            places,
            draft.label,
            title=draft.name,
            selected=city,
            bounds=self._bounds,
            cursor=self._cursor,
        )
        self.map.show(scene)
        self.map.follow()
        state = [(counted(len(places), "city", "cities"), Ink.TEXT)]
        if self.map.size:
            state.append(
                (f" · cursor at {', '.join(map(format_number, self._point.tolist()))}", Ink.TEXT)
            )
        if self.holds_unsaved_work:
            state.append((" · not saved", Ink.WARNING))
        advice = "Arrows move the cursor, and space adds a city there."
        self.say(
            state, advice if self._carried is None else "Arrows carry the city; m puts it down."
        )

    def on_cursor_map_pointed(self, event: CursorMap.Pointed) -> None:
        self._cursor = self._cursor + event.step if event.point is None else event.point
        if self._carried is None and len(self._draft.points):
            places = self._projection.to_map(self._draft.points)
            self.table.cursor = nearest_city(places, self._cursor)
        self.show()

    @on(Table.Moved)
    def _go_to_the_city(self) -> None:
        self._carried = None
        if len(self._draft.points):
            self._cursor = self._projection.to_map(self._draft.points)[self.table.cursor]

    def action_add(self) -> None:
        if self._carried is not None:
            self.action_move()
        else:
            self.table.cursor = len(self._draft.points)
            self._edit(lambda: self._draft.added(self._point))

    def action_move(self) -> None:
        draft, city = self._draft, self._carried
        if city is not None:
            self._edit(lambda: draft.changed(city, self._point, draft.names[city]))
        elif len(draft.points):
            self._go_to_the_city()
            self._carried = self.table.cursor
            self.set_focus(self.map)
            self.show()

    def action_rename(self) -> None:
        def finish(typed: dict[str, str]) -> Draft:
            point = [parse_number(typed[axis], ".") for axis in draft.axes]
            if None in point:
                raise InputError(f"{draft.axes[point.index(None)]} has to be a number")
            return draft.changed(city, np.array(point), typed["name"].strip())

        draft, city = self._draft, self.table.cursor
        if self._carried is not None:
            self.action_move()
        elif len(draft.points):
            fields = [Field("name", "Name", "Any text, or none.", numeric=False)]
            fields += (Field(axis, axis.title(), "A number.") for axis in draft.axes)
            values = dict(zip(("name", *draft.axes), self._row(city)[1:], strict=True))
            dialog = FormDialog(f"City {city}", fields, values, finish)
            self.app.push_screen(dialog, lambda new: self._edit(lambda: new) if new else None)

    def action_delete(self) -> None:
        def delete(agreed: bool | None = True) -> None:
            if agreed:
                self._edit(lambda: draft.without(city))

        draft, city = self._draft, self.table.cursor
        if draft.is_in_the_route(city):
            question = f"The route starts, ends or has an edge at {draft.label(city)}. Drop both?"
            self.app.push_screen(Question("Delete", question), delete)
        elif len(draft.points):
            delete()

    def action_clear(self) -> None:
        self._edit(Draft.empty)

    def action_go(self, direction: int) -> None:
        self._carried = None
        super().action_go(direction)

    def action_save(self) -> None:
        def save(values: dict[str, str]) -> Problem:
            return draft.saved(target.of(values["file"], check_writable))

        def leave(problem: Problem | None) -> None:
            if problem is not None:
                flags = " ".join(flag_for(*each) for each in problem.origin.options.items())
                text = f"Saved {problem.origin.path}" + (f". Read it with {flags}" if flags else "")
                self.notify(text, markup=False, timeout=15 if flags else 5)
                self.call_later(self.answer, problem)

        draft, target = self._draft, Target()
        suffix = "" if draft.name == "untitled" else "-edited"
        name = re.sub(r"[^\w-]+", "-", draft.name)[:60] + suffix
        routed = draft.constraints != UNCONSTRAINED
        note = "The file holds the cities, and not the route." if routed else ""
        dialog = FormDialog(
            "Save the problem", [FILE_FIELD], {"file": name + draft.suffixes[0]}, save, note
        )
        self.app.push_screen(dialog, leave)

    def action_close(self) -> None:
        if self._carried is not None:
            self._carried = None
            self.show()
        elif not self.holds_unsaved_work:
            self.answer(None)
        else:
            ways = [
                Command("Save them, and use them", self.action_save),
                Command(
                    "Use them unsaved",
                    self._use,
                    "They last until you quit or open another problem.",
                ),
                Command("Drop them", lambda: self.answer(None)),
            ]
            self.app.push_screen(command_menu("The changes are not saved", ways), self._go_on)

    def _go_on(self, way: Command | None) -> None:
        if way is not None:
            self.call_later(way.run)

    def _use(self) -> None:
        self.attempt(lambda: self.answer(self._draft.problem()))

    def _edit(self, change: Callable[[], Draft]) -> None:
        self._carried = None
        self.attempt(lambda: self.versions.add(change()))

    def _frame(self, draft: Draft) -> None:
        """Fit the map to the cities, with room around them."""
        self._framed, self._projection = draft.name, Projection(draft)
        self._bounds = _EMPTY_MAP
        if len(draft.points):
            low, sides = extent(self._projection.to_map(draft.points))
            room = 0.08 * (sides.max() or 10.0)
            self._bounds = np.array([low - room, low + sides + room])
        self._cursor = self._bounds.mean(axis=0)

    def _row(self, city: int) -> list[str]:
        point = map(format_number, self._draft.points[city].tolist())
        return [str(city), self._draft.names[city], *point]
