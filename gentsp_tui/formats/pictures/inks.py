"""The inks of every picture. The app's theme colours them on the screen, and `colour` on paper."""

from enum import IntEnum

_BLACK, _GREY, _PALE = "#1f2328", "#656d76", "#c4cbd3"
_BLUE, _ORANGE, _PURPLE, _RED, _GREEN = "#1f6feb", "#bf6500", "#8250df", "#cf222e", "#1a7f37"
_ON_DARK = {
    _BLACK: "#e6edf3",
    _GREY: "#9198a1",
    _PALE: "#444c56",
    _BLUE: "#58a6ff",
    _ORANGE: "#f0a343",
    _PURPLE: "#bc8cff",
    _RED: "#ff7b72",
    _GREEN: "#56d364",
}


class Ink(IntEnum):
    TEXT = 0
    MUTED = 1
    FAINT = 2
    TITLE = 3
    CURSOR = 4
    GOOD = 5
    WARNING = 6
    ERROR = 7
    TOUR = 8
    RING = 9
    LINK = 10
    CITY = 11
    MARK = 12
    SERIES_1 = 13
    SERIES_2 = 14
    SERIES_3 = 15
    SERIES_4 = 16
    SERIES_5 = 17
    IDLE_CURSOR = 18

    @classmethod
    def series(cls, index: int) -> "Ink":
        return cls(cls.SERIES_1 + index % 5)

    @property
    def colour(self) -> str:
        return _COLOURS.get(self, _BLACK)

    @property
    def colour_on_dark(self) -> str:
        """A web page has this colour in place of the other, if its reader prefers a dark one."""
        return _ON_DARK[self.colour]


_COLOURS = {
    Ink.MUTED: _GREY,
    Ink.FAINT: _PALE,
    Ink.GOOD: _GREEN,
    Ink.WARNING: _ORANGE,
    Ink.ERROR: _RED,
    Ink.TOUR: _BLUE,
    Ink.RING: _ORANGE,
    Ink.LINK: _RED,
    Ink.MARK: _ORANGE,
    Ink.SERIES_1: _BLUE,
    Ink.SERIES_2: _ORANGE,
    Ink.SERIES_3: _PURPLE,
    Ink.SERIES_4: _RED,
    Ink.SERIES_5: _GREEN,
}
