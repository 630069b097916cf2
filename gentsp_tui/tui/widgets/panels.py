"""Panels around a map, and the way of the focus among them. In a small window they are tabs."""

import math
from collections.abc import Mapping

from textual import events
from textual.app import ComposeResult
from textual.widget import Widget

from gentsp_tui.model.arrays import Reals, extent
from gentsp_tui.tui.widgets.bars import Tab, TabBar
from gentsp_tui.tui.widgets.panel_layout import MAP, Sidebar, arrange, is_folded

_ROWS_OF_BARS = 5


def _controls(panel: Widget) -> list[Widget]:
    return [each for each in panel.walk_children(Widget, with_self=True) if each.can_focus]


class Board(Widget):
    """Each panel is a child whose id is its name."""

    BLANK = True

    def __init__(self, *panels: Widget, column: Sidebar) -> None:
        super().__init__()
        self._panels = {str(panel.id): panel for panel in panels}
        self._tabs = TabBar(id="tabs")
        self._column = column
        self._others: Mapping[str, str] = {}
        self._side = next(iter(column.titles))
        self._aspect = 1.0
        self.maximised: str | None = None

    def compose(self) -> ComposeResult:
        yield self._tabs
        yield from self._panels.values()

    def configure(self, column: Sidebar, others: Mapping[str, str]) -> None:
        """`others` holds the titles of the panels beyond the map. Any left out are hidden."""
        is_new = column.is_tabbed != self._column.is_tabbed
        self._column, self._others = column, others
        if is_new or self._side not in self._titles():
            self._side = next(iter(column.titles))
        if self.maximised not in self.names:
            self.maximised = None
        self.rearrange()

    def suit(self, points: Reals) -> None:
        """Give the map a shape that suits these cities."""
        width, height = extent(points)[1].tolist()
        self._aspect = width / height if height else math.inf
        self.rearrange()

    @property
    def names(self) -> list[str]:
        return [MAP, *self._titles()]

    def focused_panel(self) -> str:
        panels = self._panels.items()
        return next((name for name, each in panels if each.has_focus_within or each.has_focus), MAP)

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
        names, current = self.names, self.focused_panel()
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
        if not self.is_attached:
            return
        # Before it first shows, a good guess saves laying the screen out twice.
        size = self.size or self.app.size - (0, _ROWS_OF_BARS)
        if not size:
            return
        places = arrange(size, self._column, list(self._others), self._side, self._aspect)
        if self.maximised:
            places = {self.maximised: size.region}
        lost_focus = self.has_focus_within and self.focused_panel() not in places
        for name, panel in (self._panels | {"tabs": self._tabs}).items():
            panel.display = name in places
            if place := places.get(name):
                panel.styles.offset = place.offset
                panel.styles.width, panel.styles.height = place.size
        if lost_focus:
            self.screen.set_focus(self._panels[self.maximised or MAP])
        titles = self._titles() if is_folded(size) else self._column.titles
        tabs = [Tab(name, title, title) for name, title in titles.items()]
        self._tabs.show(tabs, self._side if self._side in titles else tabs[0].name, "v next panel")

    def on_resize(self, _: events.Resize) -> None:
        self.rearrange()

    def on_descendant_focus(self, _: events.DescendantFocus) -> None:
        if (name := self.focused_panel()) != MAP:
            self._side = name

    def on_tab_bar_chosen(self, event: TabBar.Chosen) -> None:
        event.stop()
        self.visit(event.name)

    def _titles(self) -> dict[str, str]:
        """The panels that take turns with the column's first come last."""
        first = dict(list(self._column.titles.items())[: 1 if self._column.is_tabbed else None])
        return {**first, **self._others, **self._column.titles}
