"""The screen of the tabs and of each dialog. It draws and styles less often than Textual's."""

from typing import TypeVar

from textual import events
from textual.reactive import Reactive
from textual.screen import Screen
from textual.widget import Widget

Result = TypeVar("Result")


class BaseScreen(Screen[Result]):
    focused: Reactive[Widget | None] = Reactive(None, repaint=False)
    """By default, Textual sends the whole screen again at each move of the focus."""

    _styled_for = ""

    def on_screen_resume(self, event: events.ScreenResume) -> None:
        """Style the widgets again only if the theme changed while the screen was behind."""
        event.refresh_styles = self._styled_for not in ("", self.app.theme)
        self._styled_for = self.app.theme
