"""Look and feel: themes, and the settings for slow links and plain terminals."""

from textual.timer import Timer
from textual.widgets import OptionList

from gentsp_tui.model.errors import InputError
from gentsp_tui.solvers.parameters import format_value
from gentsp_tui.tui.dialogs.base import FormDialog, Menu
from gentsp_tui.tui.widgets.form import Field

_REST_SECONDS = 0.2


class ThemeMenu(Menu[str]):
    """A menu that previews a theme once the cursor rests, for restyling at each key would lag."""

    def __init__(self, names: list[str], current: str) -> None:
        self._names = sorted(names, key=lambda name: (not name.startswith("gentsp"), name))
        options = [(name, name) for name in self._names]
        super().__init__("Look and feel", options, self._names.index(current))
        self._preview: Timer | None = None

    def on_option_list_option_highlighted(self, event: OptionList.OptionHighlighted) -> None:
        def show() -> None:
            if self.app.screen is self:
                self.app.theme = self._names[event.option_index]

        if self._preview is not None:
            self._preview.stop()
        self._preview = self.set_timer(_REST_SECONDS, show)


def frame_rate_dialog(current: float) -> FormDialog[float]:
    def check(values: dict[str, str]) -> float:
        try:
            rate = float(values["rate"])
        except ValueError:
            rate = 0.0
        if not 0.2 <= rate <= 60:
            raise InputError(f"the frame rate must be from 0.2 to 60, not {values['rate']!r}")
        return rate

    field = Field("rate", "Frames a second", "The most times a second that a run is redrawn.")
    return FormDialog("Frame rate", [field], {"rate": format_value(current)}, check)
