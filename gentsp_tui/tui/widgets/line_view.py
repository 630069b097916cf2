"""The base of the widgets that paint their own lines."""

from collections.abc import Iterable, Sequence

from rich.cells import cell_len
from rich.segment import Segment
from rich.style import Style
from textual.content import Content
from textual.dom import DOMNode
from textual.geometry import Region, Size
from textual.strip import Strip
from textual.style import Style as VisualStyle
from textual.widget import Widget

from gentsp_tui.formats.pictures.inks import Ink
from gentsp_tui.tui.drawing.cells import Span

_CORNERS = 4
"""The texts of a border cannot use so many of its cells."""


def _class_of(ink: Ink) -> str:
    return f"ink--{ink.name.lower().replace('_', '-')}"


class LineView(Widget):
    """A widget that paints only while it is on the screen, and sends only the changed lines."""

    ALLOW_SELECT = False
    _keeps_inks = False

    def __init__(self, *, id: str | None = None) -> None:
        super().__init__(id=id)
        self._painted: list[list[Span]] = []
        self._painted_size: Size | None = None
        self._palette: dict[Ink, Style] = {}
        self._frame: tuple[object, ...] = ()

    def paint(self, width: int, height: int) -> Iterable[list[Span]]:
        raise NotImplementedError

    def redraw(self) -> None:
        old, size = self._painted, self.size
        if size != self._painted_size or not self.is_on_screen:
            self._painted_size = None
            self.refresh()
            return
        self._paint()
        changed = [
            Region(0, y, size.width, 1)
            for y in range(size.height)
            if old[y : y + 1] != self._painted[y : y + 1]
        ]
        if changed:
            self.refresh(*changed)

    def set_frame(self, title: str, notes: Sequence[Span] = ()) -> None:
        """Set the border's texts, with as many of the notes as fit.

        That repaints the whole widget, so it is done only if they changed.
        """
        notes, room = list(notes), self.size.width - _CORNERS
        while len(notes) > 1 and cell_len(" ".join(text for text, _ in notes)) > room:
            notes.pop()
        if (title, notes) != self._frame:
            self._frame = (title, notes)
            self.border_title = Content(title)
            self.border_subtitle = Content(" ").join(
                Content.styled(text, self._colour(ink)) for text, ink in notes
            )

    def render_lines(self, crop: Region) -> list[Strip]:
        """Paint before the border is drawn, for painting can change its texts."""
        if self._painted_size != self.size:
            self._paint()
        return super().render_lines(crop)

    def render_line(self, y: int) -> Strip:
        spans = self._painted[y] if y < len(self._painted) else []
        strip = Strip(Segment(text, self._style(ink)) for text, ink in spans)
        return strip.adjust_cell_length(self.size.width, self._style(Ink.TEXT))

    def watch_has_focus(self, focused: bool) -> None:
        """Restyle the border but keep the inks, which are slow to work out again."""
        self._keeps_inks = True
        try:
            super().watch_has_focus(focused)
        finally:
            self._keeps_inks = False

    def notify_style_update(self) -> None:
        super().notify_style_update()
        if not self._keeps_inks:
            self._palette, self._painted_size, self._frame = {}, None, ()
            self.refresh()

    def _paint(self) -> None:
        self._painted_size = width, height = self.size
        self._painted = list(self.paint(width, height)) if width and height else []

    def _colour(self, ink: Ink) -> VisualStyle:
        return VisualStyle.from_rich_style(Style(color=self._style(ink).color))

    def _style(self, ink: Ink) -> Style:
        """Look an ink up when it is first used. Component classes would style them all."""
        if ink not in self._palette:
            swatch = DOMNode(classes=_class_of(ink))
            swatch._attach(self)
            self.app.stylesheet.apply(swatch)
            self._palette[ink] = swatch.rich_style
        return self._palette[ink]


def notice(text: str, width: int, height: int) -> list[list[Span]]:
    """Lay out what an empty panel says, in its middle."""
    lines = Content(text).wrap(max(width - 2, 1), align="center")
    blank: list[list[Span]] = [[]] * max(0, (height - len(lines)) // 2)
    return blank + [[(line.plain.strip().center(width), Ink.MUTED)] for line in lines]
