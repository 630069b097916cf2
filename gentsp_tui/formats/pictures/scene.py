"""What a map shows, in the map's own coordinates. The terminal and paper both draw this."""

from collections.abc import Callable, Sequence, Set
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple, Self, TypeAlias

import numpy as np

from gentsp_tui.formats.pictures.looks import SELECTED, Look
from gentsp_tui.model.arrays import Cities, Reals
from gentsp_tui.model.cities.map_layout import Projection

SWITCHES = ("cities", "numbers", "tour", "ring", "links", "map")
"""The user can hide these parts of a scene."""


class Line(NamedTuple):
    """A line through some points. If it is a route, its stops bear the look's symbol."""

    look: Look
    vertices: Reals
    closed: bool
    order: Cities | None = None
    """A line through cities has all of them as its vertices, and takes these in turn."""
    stops: Cities | None = None
    name: str = ""

    @property
    def points(self) -> Reals:
        return self.vertices if self.order is None else self.vertices.take(self.order, axis=0)


class Segments(NamedTuple):
    """Separate lines, each a row of two points. Their middles bear the look's symbol."""

    look: Look
    points: Reals
    name: str = ""


class Marks(NamedTuple):
    """Cities that bear the look's symbol."""

    look: Look
    cities: Cities
    name: str = ""


Layer: TypeAlias = Line | Segments | Marks


@dataclass(frozen=True, eq=False)
class Scene:
    points: Reals
    """Each city has a row, with x to the right and y upwards in one unit."""
    label: Callable[[int], str] = str
    layers: tuple[Layer, ...] = ()
    """Later layers lie on top, and marks lie on top of all lines."""
    title: str = "Map"
    caption: str = ""
    """The caption says what the positions mean, where they are not simply the coordinates."""
    figures: Callable[[], Sequence[str]] = tuple
    """Paper has room for figures such as the tour's length, which are measured only then."""
    credits: Sequence[str] = ()
    projection: Projection | None = None
    """Only a map of places has a projection, and with it coastlines and borders."""
    unit: str = ""
    """The coordinates of a flat map are in this unit, if it is known."""
    bounds: Reals | None = None
    """The map shows all between these two corners, or else all the cities."""
    hidden: Set[str] = frozenset()
    numbered: bool = False
    """On paper, the stops of each route then bear their numbers in visiting order."""
    selected: int | None = None
    named: Sequence[int] = ()
    """A text beside the map names these cities, so the terminal labels them even in a crowd."""
    focus: int | None = None
    """A zoomed view keeps this city in sight, if none is selected."""
    cursor: Reals | None = None

    @property
    def framed(self) -> Reals:
        return self.points if self.bounds is None else self.bounds

    @property
    def all_strokes(self) -> list[Line | Segments]:
        """List the lines and the segments, hidden or not, but for layers that are empty."""
        strokes = (layer for layer in self.layers if not isinstance(layer, Marks))
        return [layer for layer in strokes if isinstance(layer, Line) or len(layer.points)]

    @cached_property
    def strokes(self) -> list[Line | Segments]:
        return [layer for layer in self.all_strokes if layer.look.switch not in self.hidden]

    @cached_property
    def routes(self) -> list[tuple[Look, Cities]]:
        """List the look and the stops of each route that is shown."""
        lines = (layer for layer in self.strokes if isinstance(layer, Line))
        return [(line.look, line.stops) for line in lines if line.stops is not None]

    @property
    def marks(self) -> list[Marks]:
        """List the marks that are not empty, with that of the selected city on top."""
        marks = [layer for layer in self.layers if isinstance(layer, Marks) and len(layer.cities)]
        if self.selected is not None:
            marks.append(Marks(SELECTED, np.array([self.selected], np.int32)))
        return marks

    def legend(self) -> dict[str, Layer]:
        """Give a layer for each name that needs explaining, with the lines before the marks."""
        return {layer.name or layer.look.name: layer for layer in (*self.strokes, *self.marks)}

    def with_layers(self, *layers: Layer) -> Self:
        return replace(self, layers=(*self.layers, *layers))

    def edges(self, look: Look, pairs: Cities, name: str = "") -> Segments:
        """Make a layer of the edges that are given as rows of two cities."""
        return Segments(look, self.points.take(pairs, axis=0), name)


class SceneAtStep(NamedTuple):
    """A frame of a run."""

    step: int
    scene: Scene


def frame_milliseconds(count: int) -> int:
    """Say how long each of so many frames is shown. A few are played more slowly."""
    return min(max(round(5000 // count, -1), 100), 500)
