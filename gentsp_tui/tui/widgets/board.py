"""Panels around a map, arranged to suit the room, and folded into sub-tabs where it is scarce."""

from collections.abc import Mapping, Sequence
from itertools import accumulate, pairwise
from typing import NamedTuple

from textual import events
from textual.app import ComposeResult
from textual.geometry import Region, Size
from textual.widget import Widget

from gentsp_tui.tui.widgets.bars import Tab, TabBar

MAP = "map"
_UNFOLDED = Size(110, 24)
_THREE_COLUMNS = 140
_SHORTEST_PANEL = 8


class Sidebar(NamedTuple):
    """The column at the left of a board."""

    titles: Mapping[str, str]
    """Of its one or two panels, by name."""
    width: int
    cut: int
    """The rows that the upper panel needs; or, if negative, those that the lower one needs."""


def is_folded(size: Size) -> bool:
    return size.width < _UNFOLDED.width or size.height < _UNFOLDED.height


def arrange(size: Size, column: Sidebar, others: Sequence[str], side: str) -> dict[str, Region]:
    """Where each panel goes. When folded, only the panel `side` stands beside the map."""
    left = list(column.titles)
    if is_folded(size):
        tabs, body = size.region.split_horizontal(1)
        width = column.width if side in left else size.width * 11 // 20
        beside, rest = body.split_vertical(min(width, size.width * 7 // 10))
        return {"tabs": tabs, side: beside, MAP: rest}
    if len(left) == 1 and len(others) > 1 and size.height - column.cut >= _SHORTEST_PANEL:
        left, others = [*left, others[-1]], others[:-1]
    strip, rest = size.region.split_vertical(column.width)
    parts = strip.split_horizontal(column.cut) if len(left) > 1 else (strip,)
    return dict(zip(left, parts, strict=True)) | _around_map(rest, others, size.width)


def _around_map(room: Region, others: Sequence[str], screen_width: int) -> dict[str, Region]:
    """The others stand beside a tall map on a wide screen; else one does, and the rest below."""
    if not others:
        return {MAP: room}
    if screen_width >= _THREE_COLUMNS or len(others) > 3:
        tall, stack = room.split_vertical(room.width * 14 // 25)
        cuts = _cuts(stack.height, [1] * len(others))
        rows = [Region(stack.x, top, stack.width, bottom - top) for top, bottom in cuts]
        return {MAP: tall} | dict(zip(others, rows, strict=True))
    upper, lower = room.split_horizontal(-max(10, room.height * 3 // 10))
    if len(others) == 1:
        return {MAP: upper, others[0]: lower}
    wide, beside = upper.split_vertical(upper.width * 14 // 25)
    cuts = _cuts(lower.width, [3, 2][: len(others) - 1])
    cells = [Region(lower.x + start, lower.y, end - start, lower.height) for start, end in cuts]
    return {MAP: wide} | dict(zip(others, [beside, *cells], strict=True))


def _cuts(length: int, weights: Sequence[int]) -> list[tuple[int, int]]:
    return list(pairwise(length * part // sum(weights) for part in accumulate(weights, initial=0)))


def _controls(panel: Widget) -> list[Widget]:
    return [each for each in panel.walk_children(Widget, with_self=True) if each.can_focus]


class Board(Widget):
    """Each panel is a child whose id is its name."""

    def __init__(self, *panels: Widget, column: Sidebar) -> None:
        super().__init__()
        self._panels = {str(panel.id): panel for panel in panels}
        self._tabs = TabBar(id="tabs")
        self._column = column
        self._others: Mapping[str, str] = {}
        self._side = next(iter(column.titles))
        self.maximised: str | None = None

    def compose(self) -> ComposeResult:
        yield self._tabs
        yield from self._panels.values()

    def configure(self, column: Sidebar, others: Mapping[str, str]) -> None:
        """`others` holds the titles of the panels beyond the map. Any left out are hidden."""
        self._column, self._others = column, others
        if self._side not in self._titles():
            self._side = next(iter(column.titles))
        if self.maximised not in (MAP, *self._titles()):
            self.maximised = None
        self.rearrange()

    def focused_panel(self) -> str:
        return next(
            (
                name
                for name, each in self._panels.items()
                if each.has_focus_within or each.has_focus
            ),
            MAP,
        )

    def visit(self, name: str) -> None:
        """Bring a panel into view, with the focus."""
        if name != MAP:
            self._side = name
        if self.maximised:
            self.maximised = name
        self.rearrange()
        self.screen.set_focus(_controls(self._panels[name])[0])

    def visit_next(self, direction: int, *, by_fields: bool = False) -> None:
        """Go round the panels from the map; with `by_fields`, through a form's fields as well."""
        names, current = [MAP, *self._titles()], self.focused_panel()
        controls, focused = _controls(self._panels[current]), self.screen.focused
        if by_fields and focused in (controls[:-1] if direction > 0 else controls[1:]):
            self.screen.set_focus(controls[controls.index(focused) + direction])
            return
        if is_folded(self.size) and not self.maximised and not by_fields:
            names, current = names[1:], self._side  # The map is in view whichever is chosen.
        self.visit(names[(names.index(current) + direction) % len(names)])

    def toggle_maximised(self) -> None:
        self.maximised = None if self.maximised else self.focused_panel()
        self.rearrange()

    def rearrange(self) -> None:
        if not self.size:
            return
        places = arrange(self.size, self._column, list(self._others), self._side)
        if self.maximised:
            places = {self.maximised: self.size.region}
        lost_focus = self.has_focus_within and self.focused_panel() not in places
        for name, panel in (self._panels | {"tabs": self._tabs}).items():
            panel.display = name in places
            if place := places.get(name):
                panel.styles.offset = place.offset
                panel.styles.width, panel.styles.height = place.size
        if lost_focus:
            self.screen.set_focus(self._panels[self.maximised or MAP])
        tabs = [Tab(name, title, title) for name, title in self._titles().items()]
        self._tabs.show(tabs, self._side, "v next panel")

    def on_resize(self, _: events.Resize) -> None:
        self.rearrange()

    def on_descendant_focus(self, _: events.DescendantFocus) -> None:
        if (name := self.focused_panel()) != MAP:
            self._side = name

    def on_tab_bar_chosen(self, event: TabBar.Chosen) -> None:
        event.stop()
        self.visit(event.name)

    def _titles(self) -> dict[str, str]:
        return {**self._column.titles, **self._others}
