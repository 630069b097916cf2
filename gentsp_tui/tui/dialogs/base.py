"""Small dialogs: a message, a question, a list to choose from, and a form to fill in."""

from collections.abc import Callable, Mapping, Sequence
from typing import TypeVar

from textual import work
from textual.app import ComposeResult
from textual.binding import Binding
from textual.containers import Vertical
from textual.content import Content
from textual.screen import ModalScreen
from textual.widget import Widget
from textual.widgets import Static

from gentsp_tui.model.errors import InputError
from gentsp_tui.model.text import printable
from gentsp_tui.tui.threads import off_screen
from gentsp_tui.tui.widgets.base_screen import BaseScreen
from gentsp_tui.tui.widgets.form import Field, Form

Answer = TypeVar("Answer")


class Dialog(ModalScreen[Answer | None], BaseScreen[Answer | None]):
    """A titled box. Esc closes it with no answer."""

    BINDINGS = [Binding("escape,q", "close", "Close")]
    KEYS = "Esc closes"

    def __init__(self, title: str) -> None:
        super().__init__()
        self._title = title

    @property
    def holds_unsaved_work(self) -> bool:
        return False

    def body(self) -> ComposeResult:
        raise NotImplementedError

    def compose(self) -> ComposeResult:
        with Vertical(classes="box") as box:
            box.border_title = Content(printable(self._title))
            box.border_subtitle = self.KEYS
            yield from self.body()

    def action_close(self) -> None:
        self.answer(None)

    def answer(self, answer: Answer | None) -> None:
        """Close, unless an earlier key has already done so."""
        if self.is_current and self.app.screen is self:
            self.dismiss(answer)


def plain(text: str, classes: str = "") -> Widget:
    return Static(Content(printable(text)), classes=classes)


class Refusal(Dialog[None]):
    BINDINGS = [Binding("enter", "close", "Close")]

    def __init__(self, title: str, message: str) -> None:
        super().__init__(title)
        self.message = message

    def body(self) -> ComposeResult:
        yield plain(self.message)


class Question(Dialog[bool]):
    BINDINGS = [Binding("y", "agree", "Yes"), Binding("n", "close", "No")]
    KEYS = "y yes · n no"

    def __init__(self, title: str, question: str) -> None:
        super().__init__(title)
        self._question = question

    def body(self) -> ComposeResult:
        yield plain(self._question)

    def action_agree(self) -> None:
        self.answer(True)


class FormDialog(Dialog[Answer]):
    """`finish` turns the fields' texts into the answer, on a thread. It may refuse them."""

    KEYS = "Enter accepts · ↑ ↓ move · Esc closes"
    BINDINGS = [Binding("enter", "accept", "Accept", priority=True)]

    def __init__(
        self,
        title: str,
        fields: Sequence[Field],
        values: Mapping[str, str],
        finish: Callable[[dict[str, str]], Answer],
        introduction: str = "",
    ) -> None:
        super().__init__(title)
        self.values = dict(values)
        self._finish, self._finishing = finish, False
        self._message = Static(Content(printable(introduction)), classes="message")
        self._message.display = bool(introduction)
        self.form = Form("", fields, self.edit, id="fields", idle_hint="")

    def body(self) -> ComposeResult:
        yield self._message
        yield self.form

    def on_mount(self) -> None:
        self.form.show(self.values)

    def edit(self, name: str, text: str) -> None:
        self.values[name] = text
        self.form.show(self.values)

    def action_accept(self) -> None:
        self.form.settle()
        if not self._finishing:
            self._finishing = True
            self._accept(dict(self.values))

    @work
    async def _accept(self, values: dict[str, str]) -> None:
        try:
            self.answer(await off_screen(self.app, self._finish, values, saying="Working…"))
        except InputError as error:
            self._message.update(Content.styled(printable(str(error)), "$text-error"))
            self._message.display = True
        self._finishing = False
