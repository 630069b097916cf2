"""The controls of a form. Each holds its value as text, and says when the user has settled it."""

from collections.abc import Sequence

from textual import events
from textual.binding import Binding
from textual.content import Content
from textual.message import Message
from textual.widget import Widget
from textual.widgets import Input


class Settled(Message):
    """The user has finished changing a control."""

    def __init__(self, name: str) -> None:
        super().__init__()
        self.name = name


class TextField(Input):
    def __init__(self, name: str) -> None:
        super().__init__(name=name, validate_on=())
        self.cursor_blink = False  # An idle screen writes nothing.

    def set_text(self, text: str) -> None:
        self.value = text
        if self.has_focus:
            self.select_all()
        else:
            self.cursor_position = 0  # A long text shows its start.

    def on_paste(self, event: events.Paste) -> None:
        """Join the pasted lines, of which Textual would keep only the first."""
        event.text = ", ".join(filter(None, event.text.splitlines()))

    def on_input_submitted(self, event: Input.Submitted) -> None:
        event.stop()
        self.post_message(Settled(str(self.name)))
        self.select_all()

    def on_input_blurred(self, event: Input.Blurred) -> None:
        event.stop()
        self.post_message(Settled(str(self.name)))


class NumberField(TextField):
    """A field that lets every key that cannot be part of a number through to the app."""

    def check_consume_key(self, key: str, character: str | None) -> bool:
        if character == "e":  # An exponent can only follow a digit that was just typed.
            return self.selection.is_empty and self.value[: self.cursor_position][-1:].isdigit()
        return character is not None and character in "0123456789.,+-"

    def on_key(self, event: events.Key) -> None:
        if event.is_printable and not self.check_consume_key(event.key, event.character):
            event.prevent_default()


class Choice(Widget, can_focus=True):
    BINDINGS = [
        Binding("right,space", "turn(1)", "Next choice"),
        Binding("left", "turn(-1)", "Previous choice"),
        Binding("enter", "open", "List the choices, where they are many"),
    ]

    class Opened(Message):
        def __init__(self, name: str) -> None:
            super().__init__()
            self.name = name

    def __init__(self, name: str, choices: Sequence[str]) -> None:
        super().__init__(name=name)
        self._choices = choices
        self.value = choices[0]

    def set_text(self, text: str) -> None:
        if text != self.value:
            self.value = text
            self.refresh()

    def render(self) -> Content:
        return Content(f"{self.value:<{max(self.size.width - 2, 0)}}◂▸")

    def action_turn(self, direction: int) -> None:
        choices = self._choices
        place = choices.index(self.value) + direction if self.value in choices else 0
        self.set_text(choices[place % len(choices)])
        self.post_message(Settled(str(self.name)))

    def action_open(self) -> None:
        self.post_message(self.Opened(str(self.name)))

    def on_key(self, event: events.Key) -> None:
        """A digit was meant for a number's field nearby, and not for another tab."""
        if event.character and event.character.isdecimal():
            event.stop()

    def on_click(self) -> None:
        self.action_turn(1)
