"""The preview: how a file is read, with a field for each flag, and the map that follows them."""

from itertools import islice
from pathlib import Path

from textual import work
from textual.app import ComposeResult
from textual.binding import Binding
from textual.containers import Horizontal, VerticalScroll
from textual.content import Content
from textual.widgets import Static

from gentsp_tui.formats.pictures.maps import problem_scene
from gentsp_tui.formats.problems.inspection import Inspection
from gentsp_tui.formats.problems.options import KEYWORDS, ReadOptions
from gentsp_tui.formats.problems.reading import inspect_file
from gentsp_tui.formats.tables.columns.roles import ROLES
from gentsp_tui.model.cities.map_layout import layout
from gentsp_tui.model.distances.metrics import Metric
from gentsp_tui.model.errors import InputError
from gentsp_tui.model.problem import Problem
from gentsp_tui.model.text import capitalised, printable
from gentsp_tui.tui.dialogs.base import Dialog
from gentsp_tui.tui.settings import RecentFile
from gentsp_tui.tui.threads import off_screen
from gentsp_tui.tui.widgets.form import Field, Form
from gentsp_tui.tui.widgets.map_view import MapView
from gentsp_tui.tui.widgets.tables.table import Column, Table
from gentsp_tui.tui.workspace import Workspace

_AUTOMATIC, _UNUSED, _TOWN, _ADDRESS, _UNSETTLED = "automatic", "-", "town ", "address ", "?"
_MOST_ROLES, _MOST_COLUMNS, _MOST_SKIPPED = 16, 7, 6
_TURN = "Left and right choose."
_COLUMNS = Field("columns", "Columns", "Such as id,x,y or from,to,cost; or matrix.", numeric=False)
_FLAG_FIELDS = (
    Field("metric", "Metric", _TURN, (_AUTOMATIC, *Metric)),
    Field("no_road", "No road", "A value such as 0 or -1; or none.", numeric=False),
    Field("decimal", "Decimal mark", _TURN, (_AUTOMATIC, "point", "comma")),
    Field("header", "Header", "Is a first row of numbers a header?", (_AUTOMATIC, "yes", "no")),
    Field("addresses", "Addresses in", "An extract, to look addresses up in.", numeric=False),
)
_MEANT = Field("meant", "Meant", "TYPED=ADDRESS or TYPED=LAT,LON, with ; between.", numeric=False)


class Preview(Dialog[Problem]):
    KEYS = "Enter accepts · ↑ ↓ move · ← → choose · Esc closes"
    BINDINGS = [Binding("enter", "accept", "Accept", priority=True)]

    def __init__(
        self, workspace: Workspace, file: RecentFile, found: Inspection | None = None
    ) -> None:
        """Open the preview, which reads the file itself unless `found` is how that went."""
        super().__init__(f"How {Path(file.path).name} is read")
        self._path, self._options = file.path, dict(file.options)
        self.found = found
        """How the file was read, or None while it is being read."""
        self._roles: list[str] = []
        self._sheets: list[str] = []
        self._fields: list[Field] = []
        self._towns: dict[str, str] = {}
        """The towns that the user has chosen, by their fields."""
        self._doubtful: list[str] = []
        """The addresses that have a field."""
        self._accepted = False
        self.form = Form("Reading", [_COLUMNS], self._edit, id="reading", idle_hint="")
        self.map, self.rows = MapView(workspace), Table("No rows to show.", id="rows")
        self.map.can_focus = self.rows.can_focus = False
        self._notes = Static("Reading…")

    def body(self) -> ComposeResult:
        yield Horizontal(self.form, self.map, id="above")
        yield self.rows
        yield VerticalScroll(self._notes, id="notes")

    def on_mount(self) -> None:
        self.form.show({"columns": self._options.get("columns", "")})
        self._read()

    def action_accept(self) -> None:
        self.form.settle()
        self._accepted = self.found is None
        if self.found and self.found.problem:
            self.answer(self.found.problem)

    def _edit(self, name: str, text: str) -> None:
        if name in KEYWORDS:
            self._options[name] = "" if text == _AUTOMATIC else text.strip()
            if name == "sheet":
                self._options["sheet"] = self._sheets[
                    list(map(printable, self._sheets)).index(text)
                ]
                self._options["columns"] = ""
        elif name.startswith(_TOWN):
            self._towns[name] = text
            self._options["towns"] = "; ".join(self._towns.values())
        elif name.startswith(_ADDRESS):
            meant = self._meant() | {self._doubtful[int(name.removeprefix(_ADDRESS))]: text}
            entries = (f"{typed}={own}" for typed, own in meant.items() if own != _UNSETTLED)
            self._options["meant"] = "; ".join(entries)
            self.form.show({"meant": self._options["meant"]})
        else:
            self._roles[int(name)] = text
            used = [place for place, role in enumerate(self._roles) if role != _UNUSED]
            self._options["columns"] = ",".join(self._roles[: max(used, default=-1) + 1])
        self.form.show({name: text, "columns": self._options.get("columns", "")})
        self.found = None
        self._read(keep_roles=name not in KEYWORDS)

    def _meant(self) -> dict[str, str]:
        entries = (each.partition("=") for each in self._options.get("meant", "").split(";"))
        return {typed.strip(): own.strip() for typed, _, own in entries if own}

    @work(exclusive=True)
    async def _read(self, keep_roles: bool = False) -> None:
        try:
            options = ReadOptions.parse(**self._options)
            found = self.found or await off_screen(self.app, inspect_file, self._path, options)
        except InputError as error:
            found = Inspection(refusal=str(error))
        if found.problem:
            await off_screen(self.app, layout, found.problem)
        self.found, self._sheets = found, found.sheets or self._sheets
        if not keep_roles:
            tabular = found.form != "matrix" and found.file_type != "TSPLIB" and not found.choices
            self._roles = [each.role or _UNUSED for each in found.columns[: _MOST_ROLES * tabular]]
            self.call_later(self._show_fields, found)
        self._show(found)
        if self._accepted:
            self.action_accept()

    async def _show_fields(self, found: Inspection) -> None:
        sheets = list(map(printable, self._sheets))
        fields = [Field("sheet", "Sheet", _TURN, sheets)] if len(sheets) > 1 else []
        towns = dict(enumerate(islice(found.choices.items(), _MOST_ROLES)))
        for place, (name, choices) in towns.items():
            fields.append(
                Field(f"{_TOWN}{place}", printable(name), f"Which town? {_TURN}", choices)
            )
        if found.choices and self._options.get("towns"):
            self._towns = {f"{_TOWN}{place}": choices[0] for place, (_, choices) in towns.items()}
        self._doubtful = list(found.addresses)[:_MOST_ROLES]
        for place, typed in enumerate(self._doubtful):
            choices = [_UNSETTLED, *found.addresses[typed]]
            about = printable(f"Which is {typed}? {_TURN}")
            fields.append(Field(f"{_ADDRESS}{place}", printable(typed), about, choices))
        fields += [_MEANT] * bool(self._doubtful)
        self.set_class(bool(self._doubtful), "addresses")
        for place, column in enumerate(found.columns[: len(self._roles)]):
            label = printable(
                f"{place + 1} {column.heading}".strip() if column.heading else f"Column {place + 1}"
            )
            fields.append(Field(str(place), label, "The role of this column.", (_UNUSED, *ROLES)))
        fields += _FLAG_FIELDS
        if fields != self._fields:
            self._fields, focused = fields, self.focused and self.focused.name
            self.form.set_fields([self.form.fields[0], *fields])
            first = f"{_ADDRESS}0" if self._doubtful and focused in (None, "columns") else focused
            self.form.focus_field(first or "columns")
        values = {
            f.name: self._options.get(f.name) or (_AUTOMATIC if f.choices else "") for f in fields
        }
        values |= {f"{_TOWN}{place}": choices[0] for place, (_, choices) in towns.items()}
        for place, typed in enumerate(self._doubtful):
            values[f"{_ADDRESS}{place}"] = self._meant().get(typed, _UNSETTLED)
        values |= {str(place): role for place, role in enumerate(self._roles)}
        self.form.show(
            values
            | {"sheet": printable(found.sheet or ""), "columns": self._options.get("columns", "")}
        )

    def _show(self, found: Inspection) -> None:
        header, rows = found.first_rows(_MOST_COLUMNS)
        columns = [Column(header[0]), *(Column(printable(each), text=True) for each in header[1:])]
        self.rows.set_frame(capitalised(found.file_type) or "Rows")
        self.rows.show(columns, len(rows), rows.__getitem__)
        if problem := found.problem:
            self.map.show(problem_scene(problem))
        else:
            self.map.clear()
        self._notes.update(Content("\n").join(_notes(found)))


def _notes(found: Inspection) -> list[Content]:
    notes = [(f"{capitalised(doubt)}.", "$text-warning") for doubt in found.doubts]
    if found.problem:
        notes.insert(0, (found.problem.describe(), "bold"))
    else:
        notes.insert(0, (str(found.refusal), "$text-error"))
    skipped = [
        f"{each.kind} ({found.row_name} {each.line})" if each.line else each.text
        for each in sorted(found.skipped)
    ]
    if skipped:
        more = (
            f", and {found.skipped_count - _MOST_SKIPPED:,} more"
            if len(skipped) > _MOST_SKIPPED
            else ""
        )
        notes.append((f"Skipped: {', '.join(skipped[:_MOST_SKIPPED])}{more}.", "$text-muted"))
    return [Content.styled(printable(text), style) for text, style in notes]
