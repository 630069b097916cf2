"""Where the points of a scene go on paper, at their true aspect ratio, and the map's axes."""

from typing import NamedTuple, Self

import numpy as np

from gentsp_tui.formats.geo.outlines import outlines_within
from gentsp_tui.formats.pictures import looks
from gentsp_tui.formats.pictures.paper.canvas import Canvas
from gentsp_tui.formats.pictures.scene import Scene
from gentsp_tui.formats.pictures.ticks import number_ticks, round_ticks, tick_labels
from gentsp_tui.model.arrays import Reals, extent

_LEAST_SHARES = np.array([0.7, 0.35])
"""A frame takes at least so much of its room's width and height, however thin the map is."""
_BETWEEN_TICKS = 70.0
_OUTLINE_GRID = 0.5


class Frame(NamedTuple):
    size: Reals
    """The width and the height are in points."""
    middle: Reals
    scale: float

    @classmethod
    def around(cls, points: Reals, room: Reals, margin: Reals) -> Self:
        low, sides = extent(points)
        # A single place gets a map too, and so do places that differ only by rounding.
        least = 1e-9 * np.abs(low).max() if sides.any() else max(0.01, 1e-6 * np.abs(low).max())
        scale = 1 / float((np.maximum(sides, least) / (room - 2 * margin)).max())
        size = np.maximum(sides * scale + 2 * margin, room * _LEAST_SHARES)
        return cls(size.round(), low + sides / 2, scale)

    @property
    def corners(self) -> tuple[Reals, Reals]:
        half = self.size / 2 / self.scale
        return self.middle - half, self.middle + half

    def placed(self, points: Reals) -> Reals:
        return np.asarray((points - self.middle) * self.scale + self.size / 2)


def draw_outlines(canvas: Canvas, frame: Frame, scene: Scene) -> None:
    """Draw coasts and borders. Rounding their ends leaves few pieces of a coast seen from afar."""
    if scene.projection is not None and "map" not in scene.hidden:
        ends = frame.placed(outlines_within(scene.projection, *frame.corners))
        ends = (ends / _OUTLINE_GRID).round() * _OUTLINE_GRID
        if len(ends := ends[(ends[:, 0] != ends[:, 1]).any(axis=1)]):
            canvas.segments(ends, looks.OUTLINES, 1.0, zorder=1)


def draw_scales(canvas: Canvas, frame: Frame, scene: Scene) -> None:
    (left, bottom), (right, top) = (corner.tolist() for corner in frame.corners)
    across, up = (max(int(side / _BETWEEN_TICKS), 2) for side in frame.size)
    y_ticks = number_ticks(bottom, top, up + 1)
    if (projection := scene.projection) is None:
        titles = [f"{axis} ({scene.unit})" if scene.unit else axis for axis in "xy"]
        x_ticks = number_ticks(left, right, across)
    else:
        titles = ["Longitude (°)", "Latitude (°)"]
        west, east = (projection.west + x / projection.squeeze for x in (left, right))
        ticks = round_ticks(west, east, across)
        labels = tick_labels(ticks, lambda longitude: 180 - (180 - longitude) % 360)
        xs = [(tick - projection.west) * projection.squeeze for tick in ticks]
        x_ticks = dict(zip(xs, labels, strict=True))
        y_ticks = {y: label for y, label in y_ticks.items() if abs(y) <= 90}
    canvas.scales(
        titles,
        {(x - left) * frame.scale: label for x, label in x_ticks.items()},
        {(y - bottom) * frame.scale: label for y, label in y_ticks.items()},
    )
