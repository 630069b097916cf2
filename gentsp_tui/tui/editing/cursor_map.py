"""A map with a cursor, which the arrows and the mouse move."""

import numpy as np
from textual import events
from textual.binding import Binding
from textual.message import Message

from gentsp_tui.model.arrays import Reals, extent
from gentsp_tui.tui.drawing.map.view import Grid, Viewport
from gentsp_tui.tui.widgets.map_view import MapView

_DIRECTIONS = {"left": (-1, 0), "right": (1, 0), "up": (0, 1), "down": (0, -1)}
_LEAP = 5


class CursorMap(MapView):
    BINDINGS = [
        Binding(f"{shift}{key}", f"pan({right * cells}, {up * cells})", f"{verb} {key}")
        for shift, cells, verb in (("", 1, "Move"), ("shift+", _LEAP, "Leap"))
        for key, (right, up) in _DIRECTIONS.items()
    ]

    class Pointed(Message):
        """The user would move the cursor by `step`; or has clicked on `point`."""

        def __init__(self, step: Reals, point: Reals | None = None) -> None:
            super().__init__()
            self.step, self.point = step, point

    @property
    def cell(self) -> Reals:
        """Return the width and the height of one character, on the map."""
        assert self.scene is not None
        return Grid.of(self.scene, self.viewport, *self.size).cell

    def action_pan(self, right: int, up: int) -> None:
        self.post_message(self.Pointed(self.cell * [right, up]))

    def on_click(self, event: events.Click) -> None:
        if self.scene is not None and (offset := event.get_content_offset(self)) is not None:
            point = Grid.of(self.scene, self.viewport, *self.size).point_at(*offset)
            self.post_message(self.Pointed(np.zeros(2), point))

    def _centre_on_selected(self) -> None:
        if self.scene is None or self.scene.cursor is None:
            super()._centre_on_selected()
        else:
            low, sides = extent(self.scene.framed)
            self.viewport = Viewport(self.viewport.zoom, *(self.scene.cursor - low) / sides)

    def follow(self) -> None:
        """Keep the cursor in the middle of a zoomed view."""
        if self.viewport.zoom > 1:
            self._centre_on_selected()
            self.redraw()


def nearest_city(points: Reals, point: Reals) -> int:
    return int(np.square(points - point).sum(axis=1).argmin())


def city_towards(points: Reals, city: int, direction: Reals) -> int:
    """Find the nearest city that way, counting a distance to the side twice; or else `city`."""
    unit = direction / np.hypot(*direction)
    ahead, aside = ((points - points[city]) @ [[unit[0], -unit[1]], [unit[1], unit[0]]]).T
    costs = np.where(ahead > 0, np.hypot(ahead, 2 * aside), np.inf)
    return int(costs.argmin()) if np.isfinite(costs).any() else city
