"""The search for a command by its description."""

from collections.abc import Sequence

from textual.app import ComposeResult
from textual.binding import Binding
from textual.dom import DOMNode
from textual.fuzzy import Matcher
from textual.widgets import Input, OptionList
from textual.widgets.option_list import Option

from gentsp_tui.tui.dialogs.base import Dialog
from gentsp_tui.tui.dialogs.help import description_of, key_line, own_bindings

Command = tuple[str, DOMNode]
"""An action, and the owner to run it on."""


class Palette(Dialog[Command]):
    """Textual's own takes twice as long to open, and shows half as many commands."""

    KEYS = "Enter runs · ↑ ↓ move · Esc closes"
    BINDINGS = [
        Binding("up", "move('cursor_up')", "Previous command"),
        Binding("down", "move('cursor_down')", "Next command"),
        Binding("pageup", "move('page_up')", "Previous page"),
        Binding("pagedown", "move('page_down')", "Next page"),
    ]

    def __init__(self, owners: Sequence[DOMNode]) -> None:
        """It offers every key of the `owners`."""
        super().__init__("Search the commands")
        self._all = self._found = [
            (binding, owner)
            for owner in owners
            for binding in own_bindings(type(owner))
            if not binding.system and binding.action != "palette"
        ]
        self._list = OptionList(compact=True)
        self._list.can_focus = False
        self._show_found()

    def body(self) -> ComposeResult:
        search = Input(placeholder="Type a few letters", validate_on=())
        search.cursor_blink = False  # An idle screen writes nothing.
        yield search
        yield self._list

    def action_move(self, action: str) -> None:
        getattr(self._list, f"action_{action}")()

    def on_input_changed(self, event: Input.Changed) -> None:
        if query := event.value.strip():
            match = Matcher(query).match
            found = [each for each in self._all if match(description_of(each[0]))]
            self._found = sorted(found, key=lambda each: -match(description_of(each[0])))
        else:
            self._found = self._all
        self._show_found()

    def on_input_submitted(self) -> None:
        if self._found and (index := self._list.highlighted) is not None:
            self._choose(index)

    def on_option_list_option_selected(self, event: OptionList.OptionSelected) -> None:
        self._choose(event.option_index)

    def _choose(self, index: int) -> None:
        binding, owner = self._found[index]
        self.answer((binding.action, owner))

    def _show_found(self) -> None:
        lines = [key_line(binding) for binding, _ in self._found]
        self._list.set_options(lines or [Option("No command matches.", disabled=True)])
        self._list.action_first()
