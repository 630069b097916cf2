"""Scenes as compact JSON. The cities are given once, and what joins them by their indexes."""

from collections.abc import Sequence
from itertools import groupby
from typing import Any, TypeAlias

import numpy as np

from gentsp_tui.formats.geo.outlines import outlines_within
from gentsp_tui.formats.pictures import looks
from gentsp_tui.formats.pictures.looks import Look
from gentsp_tui.formats.pictures.scene import Layer, Marks, Scene, Segments
from gentsp_tui.model.arrays import Integers, Reals, extent
from gentsp_tui.model.text import joined_by_dots, printable

Json: TypeAlias = dict[str, Any]

_GRID, _OUTLINE_GRID = 4000, 5
"""The longer side of a map has so many units. Coasts are rounded to multiples of the second."""
_MOST_LABELS, _LONGEST_NAME = 300, 32
_STOP_WEIGHT = 1.5


def look_data(look: Look) -> Json:
    dashes = looks.DASHES[look.style]
    return {"ink": look.ink.name, "marker": look.marker, "dashes": dashes, "weight": look.weight}


def scenes_data(scenes: Sequence[Scene]) -> tuple[list[Json], list[Json]]:
    """Give the maps, and a frame for each scene. A ring's map may differ from the last frame's."""
    maps: list[Json] = []
    frames: list[Json] = []
    for _, (*group,) in groupby(scenes, lambda scene: id(scene.points)):
        grid = _Grid(group[-1])
        frames += [grid.frame(scene) | {"map": len(maps)} for scene in group]
        maps.append(grid.map())
    return maps, frames


class _Grid:
    """Whole coordinates for the scenes that have the same cities, with y downwards."""

    def __init__(self, scene: Scene) -> None:
        self._scene = scene
        self._low, self._sides = extent(scene.framed)
        self._scale = _GRID / (float(self._sides.max()) or 1.0)
        self._cities = self._placed(scene.points)
        self._keys, self._city_of_key = np.unique(_keys(self._cities), return_index=True)

    def map(self) -> Json:
        scene, labels = self._scene, []
        if len(scene.points) <= _MOST_LABELS:
            labels = [printable(scene.label(city)) for city in range(len(scene.points))]
        return {
            "size": (self._sides * self._scale).round().tolist(),
            "cities": self._cities.ravel().tolist(),
            "labels": [] if all(map(str.isdecimal, labels)) else list(map(_shortened, labels)),
            "dot": look_data(looks.CITY),
            "outlines": self._outlines(),
        }

    def frame(self, scene: Scene) -> Json:
        stops = [
            Marks(look._replace(weight=_STOP_WEIGHT), cities)
            for look, cities in scene.routes
            if look.marker
        ]
        caption = "" if scene.projection else scene.caption
        return {
            "title": printable(scene.title),
            "note": printable(joined_by_dots(*scene.figures(), caption)),
            "layers": [self._layer(layer) for layer in (*scene.strokes, *stops, *scene.marks)],
        }

    def _layer(self, layer: Layer) -> Json:
        data = look_data(layer.look) | {"name": layer.name or layer.look.name}
        if isinstance(layer, Marks):
            return data | {"kind": "marks", "cities": layer.cities.tolist()}
        kind = "segments" if isinstance(layer, Segments) else "loop" if layer.closed else "line"
        return data | {"kind": kind} | self._points(self._placed(layer.points))

    def _points(self, points: Integers) -> Json:
        """Give the indexes of points that are all cities, or else the steps between them."""
        keys = _keys(points)
        found = np.searchsorted(self._keys, keys).clip(max=len(self._keys) - 1)
        if (self._keys[found] == keys).all():
            return {"cities": self._city_of_key[found].tolist()}
        return {"steps": np.diff(points, axis=0, prepend=0).ravel().tolist()}

    def _outlines(self) -> Json:
        """Give the coasts and borders some way beyond the cities, for windows of any shape."""
        ends = np.empty((0, 2, 2))
        if projection := self._scene.projection:
            middle, reach = self._low + self._sides / 2, self._sides.max()
            ends = outlines_within(projection, middle - reach, middle + reach)
        rounded = (self._placed(ends) // _OUTLINE_GRID * _OUTLINE_GRID).reshape(-1, 2, 2)
        visible = rounded[(rounded[:, 0] != rounded[:, 1]).any(axis=1)].reshape(-1, 2)
        return look_data(looks.OUTLINES) | {"kind": "segments"} | self._points(visible)

    def _placed(self, points: Reals) -> Integers:
        from_top_left = (points.reshape(-1, 2) - self._low) * [1, -1] + [0, self._sides[1]]
        return np.asarray((from_top_left * self._scale).round(), np.int64)


def _keys(points: Integers) -> Integers:
    return points[:, 0] * 2**32 + points[:, 1]


def _shortened(name: str) -> str:
    return name if len(name) <= _LONGEST_NAME else name[: _LONGEST_NAME - 1] + "…"
