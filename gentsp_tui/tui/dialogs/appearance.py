"""The settings: the theme, and those for slow links and plain terminals."""

from collections.abc import Callable
from functools import partial
from typing import Any

from textual.app import App
from textual.content import Content
from textual.timer import Timer

from gentsp_tui.model.errors import InputError
from gentsp_tui.solvers.parameters import format_value
from gentsp_tui.tui.dialogs.base import FormDialog
from gentsp_tui.tui.dialogs.menus import Command, switch_sign
from gentsp_tui.tui.dialogs.search import Entry, Search
from gentsp_tui.tui.settings import FASTEST_FRAME_RATE, SLOWEST_FRAME_RATE, Settings
from gentsp_tui.tui.widgets.form import Field

_REST_SECONDS = 0.2


def settings_commands(
    app: App[Any], settings: Settings, changed: Callable[[], None]
) -> list[Command]:
    def switch(name: str) -> None:
        settings.update(**{name: not getattr(settings, name)})
        changed()

    def keep_theme(name: str | None) -> None:
        app.theme = name or before
        settings.update(theme=app.theme)

    def keep_rate(rate: float | None) -> None:
        settings.update(frame_rate=rate or settings.frame_rate)

    before, rate = app.theme, format_value(settings.frame_rate)
    return [
        Command(
            "Theme…",
            lambda: app.push_screen(ThemeMenu(list(app.available_themes), before), keep_theme),
            f"The look and feel. It is now {before}.",
        ),
        Command(
            "ASCII pictures",
            partial(switch, "ascii"),
            "Draw maps and charts without braille, for a font that lacks it.",
            sign=switch_sign(settings.ascii),
        ),
        Command(
            "Low bandwidth",
            partial(switch, "low_bandwidth"),
            "Send the terminal at most 15 kB a second, for a slow link.",
            sign=switch_sign(settings.low_bandwidth),
        ),
        Command(
            "Frame rate…",
            lambda: app.push_screen(_frame_rate_dialog(rate), keep_rate),
            f"A run is now redrawn at most {rate} times a second.",
        ),
    ]


class ThemeMenu(Search[str]):
    """A menu that previews a theme once the cursor rests, for restyling at each key would lag."""

    KEYS = "Enter keeps · Esc closes"

    def __init__(self, names: list[str], current: str) -> None:
        names = sorted(names, key=lambda name: (not name.startswith("gentsp"), name))
        self._preview: Timer | None = None
        entries = [Entry(name, Content(name), name) for name in names]
        super().__init__("Look and feel", entries, names.index(current))

    def highlighted(self, answer: str) -> None:
        def show() -> None:
            if self.app.screen is self:
                self.app.theme = answer

        if self._preview is not None:
            self._preview.stop()
        self._preview = self.set_timer(_REST_SECONDS, show)


def _frame_rate_dialog(current: str) -> FormDialog[float]:
    def check(values: dict[str, str]) -> float:
        try:
            rate = float(values["rate"])
        except ValueError:
            rate = 0.0
        if not SLOWEST_FRAME_RATE <= rate <= FASTEST_FRAME_RATE:
            limits = f"from {SLOWEST_FRAME_RATE} to {FASTEST_FRAME_RATE}"
            raise InputError(f"the frame rate must be {limits}, not {values['rate']!r}")
        return rate

    field = Field("rate", "Frames a second", "The most times a second that a run is redrawn.")
    return FormDialog("Frame rate", [field], {"rate": current}, check)
