"""The screen of the tabs and of each dialog. It draws and styles less often than Textual's."""

from typing import TypeVar

from textual import events
from textual.reactive import Reactive
from textual.screen import Screen
from textual.widget import Widget

Result = TypeVar("Result")


class BaseScreen(Screen[Result]):
    focused: Reactive[Widget | None] = Reactive(None, repaint=False)
    """Textual's own sends the whole screen again at each move of the focus."""

    _styled_for = ""

    def on_screen_resume(self, event: events.ScreenResume) -> None:
        """Textual would also style every widget again, each time that it comes to the front."""
        event.refresh_styles = self._styled_for not in ("", self.app.theme)
        self._styled_for = self.app.theme
