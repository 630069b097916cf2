"""A form: a row for each field, and below them the focused field's explanation."""

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

from textual import events
from textual.app import ComposeResult
from textual.binding import Binding
from textual.containers import Horizontal, VerticalScroll
from textual.content import Content
from textual.widget import Widget
from textual.widgets import Label, Static

from gentsp_tui.model.errors import InputError
from gentsp_tui.model.text import printable
from gentsp_tui.tui.widgets.fields import Choice, NumberField, Settled, TextField

FORM_MARGIN = 7
"""The border, a rule and the explanation take so many rows of a form."""


class Field(NamedTuple):
    name: str
    label: str
    help: str
    choices: Sequence[str] = ()
    numeric: bool = True
    symbol: str = ""

    def control(self) -> Choice | TextField:
        if self.choices:
            return Choice(self.name, self.choices)
        return NumberField(self.name) if self.numeric else TextField(self.name)


class _Rows(VerticalScroll, can_focus=False, inherit_bindings=False):
    pass


class Form(Widget):
    """`apply` takes a field's name and text. If it raises `InputError`, the field is marked."""

    BINDINGS = [
        Binding("up", "move(-1)", "Previous field"),
        Binding("down", "move(1)", "Next field"),
    ]

    def __init__(
        self,
        title: str,
        fields: Sequence[Field],
        apply: Callable[[str, str], None],
        *,
        id: str,
        idle_hint: str = "Tab enters the form.",
        rows_in_view: int | None = None,
    ) -> None:
        """Rows below the `rows_in_view` are mounted after the first paint, as each is slow."""
        super().__init__(id=id)
        self.border_title = title
        self._apply = apply
        self._idle_hint = idle_hint
        self._fields = {field.name: field for field in fields}
        self._controls = {field.name: field.control() for field in fields}
        self._values: dict[str, str] = {}
        self._errors: dict[str, str] = {}
        self._notes: Mapping[str, str] = {}
        self._hint = Static(classes="hint")
        self._unmounted = [] if rows_in_view is None else list(self._fields)[rows_in_view:]

    def compose(self) -> ComposeResult:
        with _Rows():
            yield from (self._row(name) for name in self._fields if name not in self._unmounted)
        yield self._hint

    def on_mount(self) -> None:
        self._explain()
        if self._unmounted:
            self.call_after_refresh(self._mount_the_rest)

    @property
    def fields(self) -> list[Field]:
        return list(self._fields.values())

    def set_fields(self, fields: Sequence[Field]) -> None:
        """Keep the first rows that stay the same, where the focus may be, and replace the rest."""
        if (old := self.fields) == list(fields):
            return
        kept = next(
            (n for n, pair in enumerate(zip(old, fields, strict=False)) if pair[0] != pair[1]),
            min(len(old), len(fields)),
        )
        for gone in old[kept:]:
            if self._controls[gone.name].has_focus:
                self.focus_field(old[0].name)
            if isinstance(row := self._controls.pop(gone.name).parent, Widget):
                row.display = False
                row.remove()
            self._values.pop(gone.name, None)
            self._errors.pop(gone.name, None)
        self._fields = {field.name: field for field in fields}
        self._controls |= {field.name: field.control() for field in fields[kept:]}
        for rows in self.query(_Rows):
            rows.mount_all(self._row(field.name) for field in fields[kept:])

    def show(self, values: Mapping[str, str]) -> None:
        """Set the values in force. A field that the user is still typing in is left alone."""
        for name, text in values.items():
            if name in self._controls and text != self._values.get(name):
                self._values[name] = text
                self._errors.pop(name, None)
                self._controls[name].set_text(text)
        self._explain()

    def annotate(self, notes: Mapping[str, str], locked: Sequence[str] = ()) -> None:
        """Add a sentence to each field's help, and dim the fields that cannot change now."""
        self._notes = notes
        for row in self.query(".row"):
            row.set_class(row.name in locked, "locked")
        self._explain()

    def settle(self) -> str | None:
        """Apply whatever has been typed, and return an error that still stands, if any."""
        for name in list(self._controls):
            self._settle(name)
        return next(iter(self._errors.values()), None)

    def revert(self) -> None:
        """Drop whatever has been typed and not applied."""
        self._errors.clear()
        for name, text in self._values.items():
            self._controls[name].set_text(text)
        self._explain()

    def focus_field(self, name: str) -> None:
        self._mount_the_rest()
        control = self._controls.get(name) or next(iter(self._controls.values()))
        self.screen.set_focus(control, scroll_visible=False)
        control.scroll_visible(animate=False, immediate=True)

    def action_move(self, direction: int) -> None:
        names = list(self._controls)
        place = names.index(self._focused() or names[0]) + direction
        self.focus_field(names[place % len(names)])

    def on_settled(self, event: Settled) -> None:
        event.stop()
        if event.name in self._controls:
            self._settle(event.name)

    def on_descendant_focus(self, _: events.DescendantFocus) -> None:
        self._explain()

    def on_descendant_blur(self, _: events.DescendantBlur) -> None:
        self._explain()

    def _mount_the_rest(self) -> None:
        if names := self._unmounted:
            self._unmounted = []
            self.query_one(_Rows).mount_all(map(self._row, names))

    def _row(self, name: str) -> Widget:
        field = self._fields[name]
        labels = [Label(field.label, markup=False)]
        if field.symbol:
            labels.append(Label(field.symbol, markup=False, classes="symbol"))
        return Horizontal(*labels, self._controls[name], name=name, classes="row")

    def _focused(self) -> str | None:
        focused = self.screen.focused if self.is_attached else None
        return next((name for name, each in self._controls.items() if each is focused), None)

    def _settle(self, name: str) -> None:
        control = self._controls[name]
        if name not in self._values:
            return
        self._errors.pop(name, None)
        if control.value != self._values[name]:
            try:
                self._apply(name, control.value)
            except InputError as error:
                self._errors[name] = printable(str(error))
            if name in self._values and (name not in self._errors or isinstance(control, Choice)):
                control.set_text(self._values[name])
        self._explain()

    def _explain(self) -> None:
        name = self._focused()
        for row in self.query(".row"):
            row.set_class(row.name in self._errors, "invalid")
            for label in row.children[:1]:  # A row that is being replaced has no label.
                label.set_class(row.name == name, "current")
        if self.has_class("entered") != bool(name):
            self.set_class(bool(name), "entered", update=False)
            self.app.stylesheet.update_nodes([self])  # Its border alone changes.
        error = self._errors.get(name) if name else next(iter(self._errors.values()), None)
        if error:
            hint = Content.styled(f"Not applied: {error}.", "$text-error")
        elif name:
            note = self._notes.get(name, "")
            hint = Content.assemble(
                (f"{note} " if note else "", "$text-warning"), self._fields[name].help
            )
        else:
            hint = Content(self._idle_hint)
        if (way_out := "Esc leaves" if name else "") != self.border_subtitle:
            self.border_subtitle = way_out
        if hint != self._hint.content:
            self._hint.update(hint, layout=False)
