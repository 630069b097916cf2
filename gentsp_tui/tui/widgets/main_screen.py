"""The screen that holds the tabs."""

from textual.reactive import Reactive
from textual.screen import Screen
from textual.widget import Widget


class MainScreen(Screen[None]):
    focused: Reactive[Widget | None] = Reactive(None, repaint=False)
    """Textual's own sends the whole screen again at each move of the focus."""
