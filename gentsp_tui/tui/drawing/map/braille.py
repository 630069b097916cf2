"""Points and lines on a grid of braille dots, which are about as wide as they are tall."""

import numpy as np

from gentsp_tui.formats.pictures.inks import Ink
from gentsp_tui.model.arrays import Integers, Reals
from gentsp_tui.model.cities.map_layout import clipped
from gentsp_tui.tui.drawing.cells import DOT_BITS, Cells, glyphs

_MOST_DOTS = 400_000
"""More dots would fill any screen, so only some of the lines are drawn then."""


class Canvas:
    """Positions are rows of x and y in dots, from the top left. Later layers lie on top."""

    def __init__(self, width: int, height: int) -> None:
        self.size = np.array([2 * width, 4 * height])
        self._bits = np.zeros((height, width), np.uint8)
        self._inks = np.zeros((height, width), np.uint8)

    def inside(self, places: Reals) -> np.ndarray[tuple[int], np.dtype[np.bool_]]:
        x, y = places.T
        return (x >= 0) & (x < self.size[0]) & (y >= 0) & (y < self.size[1])  # type: ignore[no-any-return]

    def points(self, places: Reals, ink: Ink) -> None:
        self.dots(places[self.inside(places)].astype(np.int64), ink)

    def dots(self, dots: Integers, ink: Ink, *, cover: bool = False) -> None:
        """With `cover`, the cells lose the dots of lower layers, which would take this ink."""
        height, width = self._bits.shape
        grid = np.zeros((4 * height, 2 * width), np.uint8)
        grid[dots[:, 1], dots[:, 0]] = 1
        bits = np.zeros_like(self._bits)
        for (row, column), bit in np.ndenumerate(DOT_BITS):
            bits |= grid[row::4, column::2] * bit
        if cover:
            self._bits[bits > 0] = 0
        self._bits |= bits
        self._inks[bits > 0] = ink

    def underlay(self, other: "Canvas") -> None:
        """Copy the other's dots into the cells that are empty here."""
        free = self._bits == 0
        self._bits[free], self._inks[free] = other._bits[free], other._inks[free]

    def trace(self, starts: Reals, ends: Reals) -> Integers:
        """List the dots along the visible part of each line, in order."""
        starts, ends = self._clipped(starts, ends)
        first, span = starts.astype(np.int64), ends.astype(np.int64) - starts.astype(np.int64)
        steps = np.maximum(np.abs(span[:, 0]), np.abs(span[:, 1]))
        stride = 1 + int(steps.sum()) // _MOST_DOTS
        first, span, steps = first[::stride], span[::stride], steps[::stride]
        line = np.repeat(np.arange(len(steps)), steps + 1)
        step = np.arange(len(line)) - (np.cumsum(steps + 1) - steps - 1)[line]
        share = step / np.maximum(steps, 1)[line]
        dots: Integers = first[line] + np.rint(span[line] * share[:, None]).astype(np.int64)
        return dots

    def _clipped(self, starts: Reals, ends: Reals) -> tuple[Reals, Reals]:
        if self.inside(starts).all() and self.inside(ends).all():
            return starts, ends
        entries, exits = clipped(starts, ends, self.size)
        return np.clip(entries, 0, self.size - 1), np.clip(exits, 0, self.size - 1)

    def cells(self, ascii_only: bool) -> Cells:
        cells = Cells(*self._bits.shape[::-1])
        cells.characters, cells.inks = glyphs(ascii_only)[self._bits], self._inks
        return cells


def dotted(dots: Integers) -> Integers:
    """Keep every second dot of a traced curve."""
    moved = np.ones(len(dots), bool)
    moved[1:] = (dots[1:] != dots[:-1]).any(axis=1)
    return dots[moved][::2]
