"""Finding room for labels, so that none covers a mark or another label. Lengths are in points."""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from gentsp_tui.model.arrays import Reals

_DIRECTIONS = np.exp(2j * np.pi * np.arange(24) / 24)
_HEADINGS = np.column_stack([_DIRECTIONS.real, _DIRECTIONS.imag])
_STEP = 5.0
_COVERED_LINE = 0.35
"""Covering a point of a line is as bad as lying so many points further away."""
_COVERED_LEADER = 8.0
_UNDER_A_BADGE = 4.0
"""A badge on a line would pass for a stop of that route, so each point under it costs this."""
_CROSSED_LABEL, _CROSSED_MARK, _CROSSED_LEADER = 25.0, 0.5, 1.5
_CLOSE = 6.0
_CLEARANCE = np.array([3.0, 0.0])
"""Labels keep so far apart, so that two in a row do not read as one."""


class Spot(NamedTuple):
    centre: Reals
    size: Reals
    leader: Reals | None = None
    """A label that lies away from its mark is tied to it by a line between these two points."""


class Option(NamedTuple):
    """One way to place some labels."""

    distance: float
    spots: Sequence[Spot]


class Room:
    """What has been drawn within a frame, on a grid of one point."""

    def __init__(self, size: Reals) -> None:
        self._size = np.floor(size).astype(int)
        self._covering = np.zeros(self._size)
        """A label pays this for each cell that it covers. A cell that is taken is infinite."""
        self.marks = np.empty((0, 3))
        """Each stop's mark has a row of its x, its y and its radius."""
        self._lines = np.zeros(self._size, np.bool_)
        self._crossing = np.zeros(self._size)
        """A leader line pays this for each cell that it crosses."""

    def take(self, centre: Reals, size: Reals, crossing: float = _CROSSED_MARK) -> None:
        cells = self._cells(centre, size)
        self._covering[cells], self._crossing[cells] = np.inf, crossing

    def avoid(self, segments: Reals, cost: float = _COVERED_LINE) -> None:
        """Have labels keep off these lines where they can."""
        x, y = self._along(segments)
        self._covering[x, y] = np.maximum(self._covering[x, y], cost)
        self._lines[x, y] = True

    def is_free(self, centre: Reals, size: Reals) -> bool:
        return bool(np.isfinite(self._cost(centre, size)))

    def place(
        self,
        anchor: Reals,
        radius: float,
        size: Reals,
        reach: float,
        badge: bool = False,
    ) -> Spot | None:
        """Take the best spot for the label of a mark, at most `reach` away from the mark's edge."""
        bare_badge = badge and size[0] <= size[1]  # A number is placed at any cost.
        limit = np.inf if bare_badge else 1.5 * reach + 8 * _STEP
        options = _around(anchor, radius, size + _CLEARANCE, reach)
        clear = (each for each in options if badge or self._is_unambiguous(each.spots[0]))
        spots = self._choose(clear, limit, badge)
        return spots[0] if spots else None

    def place_column(self, anchors: Reals, sizes: Reals, side: int, reach: float) -> Sequence[Spot]:
        """Take spots one above another, to the left (-1) or the right (1) of all the anchors.

        The anchors are given from the lowest up. If there is no room for all, none is taken.
        """
        options = _columns(anchors, sizes + _CLEARANCE, side, reach)
        return self._choose(options, reach * len(anchors), badges=True)

    def _choose(self, options: Iterable[Option], limit: float, badges: bool) -> Sequence[Spot]:
        """Take the cheapest of these options, which come nearest first, if it is below `limit`."""
        best: Sequence[Spot] = ()
        for distance, spots in options:
            if distance >= limit:
                break
            cost = distance + sum(self._cost(spot.centre, spot.size) for spot in spots)
            if cost < limit and badges:
                cost += _UNDER_A_BADGE * sum(map(self._lines_under_the_badge, spots))
            if cost < limit and (leaders := _leaders(spots)) is not None:
                cost += self._crossing[self._along(leaders)].sum()
            if cost < limit:
                best, limit = spots, cost
        for spot in best:
            self.take(spot.centre, spot.size, _CROSSED_LABEL)
        if (leaders := _leaders(best)) is not None:
            self.avoid(leaders, _COVERED_LEADER)
            self._crossing[self._along(leaders)] += _CROSSED_LEADER
        return best

    def _cost(self, centre: Reals, size: Reals) -> float:
        (x, y), (width, height), (right, top) = centre.tolist(), size.tolist(), self._size.tolist()
        if not (width / 2 < x < right - width / 2 and height / 2 < y < top - height / 2):
            return np.inf
        return float(self._covering[self._cells(centre, size)].sum())

    def _is_unambiguous(self, spot: Spot) -> bool:
        """A name without a leader may lie close to only one mark."""
        gaps = np.abs(self.marks[:, :2] - spot.centre) - spot.size / 2
        close = np.hypot(*gaps.clip(0).T) - self.marks[:, 2] < _CLOSE
        return spot.leader is not None or close.sum() <= 1

    def _lines_under_the_badge(self, spot: Spot) -> int:
        """A badge is the square at the end of its spot that its leader comes to."""
        (width, height), towards = spot.size.tolist(), 0.0
        if spot.leader is not None:
            towards = np.sign(spot.leader[0, 0] - spot.centre[0])
        centre = spot.centre + np.array([towards * (width - height) / 2, 0.0])
        return int(self._lines[self._cells(centre, np.array([height, height]))].sum())

    def _cells(self, centre: Reals, size: Reals) -> tuple[slice, slice]:
        across, up = (
            slice(max(int(middle - side / 2), 0), max(int(middle + side / 2) + 1, 0))
            for middle, side in zip(centre.tolist(), size.tolist(), strict=True)
        )
        return across, up

    def _along(self, segments: Reals) -> tuple[np.ndarray, ...]:
        """Give the x and the y of the cells that some segments cross."""
        spans = segments[:, 1] - segments[:, 0]
        counts = np.minimum(np.hypot(*spans.T), self._size.sum()).astype(int) + 1
        which = np.repeat(np.arange(len(counts)), counts)
        shares = (np.arange(len(which)) - (np.cumsum(counts) - counts)[which]) / counts[which]
        points = segments[which, 0] + spans[which] * shares[:, None]
        return tuple(points.clip(0, self._size - 1).astype(int).T)


def _leaders(spots: Sequence[Spot]) -> Reals | None:
    leaders = [spot.leader for spot in spots if spot.leader is not None]
    return np.array(leaders) if leaders else None


def _around(anchor: Reals, radius: float, size: Reals, reach: float) -> Iterator[Option]:
    """Offer spots in rings around a mark, each touching its ring with a side or a corner."""
    # The mark has taken a square of whole cells, which reaches beyond its own edge.
    to_the_square = (radius + 1.1) / np.abs(_HEADINGS).max(axis=1, keepdims=True)
    for gap in np.arange(0.0, reach + 1, _STEP).tolist():
        touching = anchor + _HEADINGS * (to_the_square + gap)
        centres = touching + np.clip(4 * _HEADINGS, -1, 1) * size / 2
        leaders = np.stack([anchor + _HEADINGS * radius, touching], axis=1)
        for centre, leader in zip(centres, leaders, strict=True):
            yield Option(gap + _STEP if gap else 0.0, [Spot(centre, size, leader if gap else None)])


def _columns(anchors: Reals, sizes: Reals, side: int, reach: float) -> Iterator[Option]:
    """Offer columns far enough to the side that each leader clears the other labels."""
    pitch, count = sizes[:, 1].max() + 1, len(anchors)
    rows = anchors[:, 1].mean() + pitch * (np.arange(count) - (count - 1) / 2)
    edge = (side * anchors[:, 0]).max() + _STEP + pitch * count / 3
    steps = np.arange(0.0, reach, _STEP).tolist()
    shifts = [
        (out, up)
        for out in steps
        for up in {*steps, *(-step for step in steps)}
        if abs(up) <= 2 * (out + pitch)
    ]
    for out, up in sorted(shifts, key=lambda shift: (np.hypot(*shift), shift)):
        near = np.column_stack([np.full(count, side * (edge + out)), rows + up])
        centres, leaders = near + sizes * [side / 2, 0], np.stack([anchors, near], axis=1)
        yield Option(count * np.hypot(out, up) / 2, list(map(Spot, centres, sizes, leaders)))
