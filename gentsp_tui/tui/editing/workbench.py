"""What the editor and the tour by hand share: a table beside a map, and undoing."""

from collections.abc import Callable
from typing import ClassVar, Generic

from textual.app import ComposeResult
from textual.binding import Binding
from textual.containers import Horizontal

from gentsp_tui.formats.pictures.inks import Ink
from gentsp_tui.model.errors import InputError
from gentsp_tui.model.text import capitalised
from gentsp_tui.tui.dialogs.base import Answer, Dialog
from gentsp_tui.tui.dialogs.help import HelpDialog, key_of, own_bindings
from gentsp_tui.tui.drawing.cells import Span
from gentsp_tui.tui.editing.cursor_map import CursorMap
from gentsp_tui.tui.editing.versions import Versions, Work
from gentsp_tui.tui.widgets.bars import KeyBar, TextBar
from gentsp_tui.tui.widgets.tables.table import Table
from gentsp_tui.tui.workspace import Workspace


class Workbench(Dialog[Answer], Generic[Answer, Work]):
    """A dialog that fills the screen with a table and a map."""

    KEYS = ""
    FOOTER: ClassVar[str]
    ABOUT: ClassVar[str]
    BINDINGS = [
        Binding("u,ctrl+z", "go(-1)", "Undo"),
        Binding("U,ctrl+y", "go(1)", "Redo"),
        Binding("tab,v", "panel", "Table", tooltip="Go to the table, or to the map"),
        Binding("plus,equals_sign", "zoom(1)", "Zoom in", key_display="+"),
        Binding("minus", "zoom(-1)", "Zoom out"),
        Binding("question_mark", "help", "Help"),
    ]
    AUTO_FOCUS = "#map"

    def __init__(
        self, title: str, workspace: Workspace, versions: Versions[Work], table: Table | None = None
    ) -> None:
        super().__init__(title)
        self.versions, self.map = versions, CursorMap(workspace)
        self.table = table or Table("No city yet.", id="cities")
        self.table.border_title = "Cities"
        self.status, self._keys = TextBar(id="state"), KeyBar(id="keys")
        self._complaint = ""

    def body(self) -> ComposeResult:
        yield from self.panels()
        yield self.status
        yield self._keys

    def panels(self) -> ComposeResult:
        yield Horizontal(self.table, self.map)

    def on_mount(self) -> None:
        bound = {key_of(each): each.description for each in [*own_bindings(self)][::-1]}
        self._keys.show([(key, bound[key]) for key in [*self.FOOTER.split(), "?", "esc"]])
        self.show()

    def show(self) -> None:
        raise NotImplementedError

    def say(self, state: list[Span], advice: str) -> None:
        below = (self._complaint, Ink.WARNING) if self._complaint else (advice, Ink.MUTED)
        self.status.show(state, [below])
        self._complaint = ""

    def attempt(self, action: Callable[[], object]) -> None:
        """A refusal takes the place of the advice, until the next key."""
        try:
            action()
        except InputError as error:
            self.complain(error)
        else:
            self.show()

    def complain(self, error: Exception) -> None:
        self._complaint = capitalised(str(error))
        self.show()

    def on_table_moved(self) -> None:
        self.show()

    def action_go(self, direction: int) -> None:
        self.attempt(lambda: self.versions.go(direction))

    def action_panel(self) -> None:
        self.set_focus(self.map if self.table.has_focus else self.table)

    def action_zoom(self, direction: int) -> None:
        self.map.zoom(direction)
        self.map.follow()

    def action_help(self) -> None:
        self.app.push_screen(HelpDialog(self._title, self.ABOUT, {"Keys": self}))
