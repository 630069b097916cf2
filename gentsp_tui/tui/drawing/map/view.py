"""Which part of a scene a grid of characters shows, and at what scale."""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import numpy as np

from gentsp_tui.formats.pictures.scene import Scene
from gentsp_tui.model.arrays import Reals, extent

DOTS_IN_A_CELL = np.array([2, 4])
_MOST_ZOOM = 2.0**20
_LONGEST_BAR = 16


@dataclass(frozen=True)
class Viewport:
    zoom: float = 1.0
    x: float = 0.5
    y: float = 0.5
    """x and y give the centre of the view, as fractions of the cities' bounding box."""

    def zoomed(self, factor: float) -> Self:
        zoom = min(max(self.zoom * factor, 1.0), _MOST_ZOOM)
        return replace(self, zoom=zoom) if zoom > 1.001 else type(self)()

    def panned(self, right: float, up: float) -> Self:
        x, y = np.clip([self.x + right / self.zoom, self.y + up / self.zoom], 0.0, 1.0).tolist()
        return replace(self, x=x, y=y)


class Grid(NamedTuple):
    """So many characters across and down, with a point of the map at their centre."""

    width: int
    height: int
    x: float
    y: float
    scale: float
    """A unit of the map spans so many dots."""

    @classmethod
    def of(cls, scene: Scene, view: Viewport, width: int, height: int) -> Self:
        low, sides = extent(scene.framed)
        room = np.maximum(DOTS_IN_A_CELL * [width, height] - [6, 4], 1)
        x, y = (low + sides * [view.x, view.y]).tolist()
        return cls(width, height, x, y, view.zoom / ((sides / room).max() or 1.0))

    @property
    def cell(self) -> Reals:
        """Give the width and the height of a character, on the map."""
        return np.asarray(DOTS_IN_A_CELL / self.scale)

    def point_at(self, column: float, row: float) -> Reals:
        cells = np.array([column + 0.5 - self.width / 2, self.height / 2 - row - 0.5])
        return np.asarray([self.x, self.y] + cells * self.cell)

    def placed(self, points: Reals) -> Reals:
        """Give the dots at which these points of the map lie."""
        places = np.empty(points.shape, order="F")
        places[:, 0] = (points[:, 0] - self.x) * self.scale + self.width
        places[:, 1] = (self.y - points[:, 1]) * self.scale + 2 * self.height
        return places


def scale_bar(scene: Scene, grid: Grid, ascii_only: bool) -> str:
    """Show a round distance from east to west in the middle of the view, on a map of places."""
    if scene.projection is None or not extent(scene.points)[1].any():
        return ""
    km_a_cell = grid.cell[0] * scene.projection.km_across(grid.y)
    longest = km_a_cell * min(max(grid.width // 3, 8), _LONGEST_BAR)
    if longest < 1e-5:
        return ""
    power = 10.0 ** math.floor(math.log10(longest))
    km = max(power * factor for factor in (1, 2, 5) if power * factor <= longest * 1.000001)
    left, line, right = "|-|" if ascii_only else "┣━┫"
    distance = f"{km:,g} km" if km >= 1 else f"{1000 * km:g} m"
    return f"{left}{line * (round(km / km_a_cell) - 1)}{right} {distance}"
