"""The screen that holds the tabs."""

from textual import events
from textual.reactive import Reactive
from textual.screen import Screen
from textual.widget import Widget


class MainScreen(Screen[None]):
    focused: Reactive[Widget | None] = Reactive(None, repaint=False)
    """Textual's own sends the whole screen again at each move of the focus."""

    _styled_for = ""

    def on_screen_resume(self, event: events.ScreenResume) -> None:
        """Textual would also style every widget of every tab again, after each dialog."""
        event.refresh_styles = self._styled_for not in ("", self.app.theme)
        self._styled_for = self.app.theme
