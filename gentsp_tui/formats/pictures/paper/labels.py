"""The names of cities on paper, and the numbers of stops in visiting order."""

from typing import NamedTuple

import numpy as np

from gentsp_tui.formats.pictures import looks
from gentsp_tui.formats.pictures.inks import Ink
from gentsp_tui.formats.pictures.looks import Look
from gentsp_tui.formats.pictures.paper.canvas import Canvas
from gentsp_tui.formats.pictures.paper.fonts import text_size
from gentsp_tui.formats.pictures.paper.placement import Spot
from gentsp_tui.formats.pictures.scene import Scene
from gentsp_tui.model.arrays import Reals
from gentsp_tui.model.text import printable

_MOST_LABELS, _MOST_NUMBERED = 300, 150
_LONGEST_NAME = 32
_NAME_REACH, _NUMBER_REACH, _INDEX_REACH = 45.0, 110.0, 10.0
"""A label lies at most so many points from its city."""
_BESIDE_A_BADGE, _BESIDE_A_LINE = 1.5, 5.0
_FEW = 40
_BACKING = {"facecolor": "white", "alpha": 0.75, "linewidth": 0, "pad": 0}
"""A line that has to pass behind a name is paler there."""
_SURROUNDINGS = 70.0
_CLUSTER_RADIUS, _FEWEST_IN_COLUMNS, _MOST_IN_COLUMNS, _COLUMN_REACH = 24.0, 5, 30, 80.0


class Badge(NamedTuple):
    """A stop's number, in white on its route's colour."""

    city: int
    number: int
    look: Look


def badges_of(scene: Scene) -> list[Badge]:
    """List a badge for each stop of a numbered scene, unless there are too many to read."""
    routes = scene.routes if scene.numbered else []
    if not routes or sum(len(stops) - 1 for _, stops in routes) >= _MOST_NUMBERED:
        return []
    return [Badge(int(routes[0][1][0]), 1, looks.DEPOT)] + [
        Badge(city, number, look._replace(marker="o"))
        for look, stops in routes
        for number, city in enumerate(stops[1:].tolist(), 2)
    ]


def labelled_cities(scene: Scene) -> range:
    count = len(scene.points)
    return range(count if count <= _MOST_LABELS and "numbers" not in scene.hidden else 0)


class Labeller:
    """Gives each label a place of its own, or leaves it out. Numbers come before names.

    A badge lies on its stop if it covers no other stop there. The other badges move aside, each
    with its stop's name if there is room for both. Those of a cluster stand in two columns.
    """

    def __init__(self, canvas: Canvas, scene: Scene, places: Reals, radii: Reals) -> None:
        """The cities are at `places`, and the marks that were drawn for them have `radii`."""
        self._canvas, self._places, self._radii = canvas, places, radii.copy()
        self._badges = badges_of(scene)
        self._names = {city: _shortened(scene.label(city)) for city in labelled_cities(scene)}
        """A name leaves this table once it has been written."""
        self._size = 8.0 if max(len(self._badges), len(self._names)) <= _FEW else 6.5
        three_digits = any(badge.number > 99 for badge in self._badges)
        self._diameter = self._size * (2.1 if three_digits else 1.6)

    def draw(self) -> None:
        crowded = self._draw_on_their_stops()
        for city in np.flatnonzero(self._radii).tolist():
            self._canvas.room.take(self._places[city], np.full(2, 2 * self._radii[city]))
        self._canvas.room.marks = np.column_stack([self._places, self._radii])[self._radii > 0]
        for badge in self._draw_clusters(crowded):
            self._draw_aside(badge)
        # A name apart from its stop's badge could be read as that of another badge.
        for city in sorted(self._names.keys() - {badge.city for badge in crowded}):
            name = self._names[city]
            reach = _INDEX_REACH if name.isdecimal() else _NAME_REACH
            place, size = self._places[city], text_size(name, self._size)
            if spot := self._canvas.room.place(place, self._radii[city], size, reach):
                if spot.leader is not None:
                    self._draw_leader(spot.leader)
                self._write(name, spot.centre, place)

    def name_a_line(self, name: str, ends: Reals) -> None:
        """Write a name beside the middle of a line, with a leader to it."""
        lengths = np.hypot(*(ends[:, 1] - ends[:, 0]).T)
        middle = ends[np.searchsorted(np.cumsum(lengths), lengths.sum() / 2)].mean(axis=0)
        size = text_size(name, self._size)
        if spot := self._canvas.room.place(middle, _BESIDE_A_LINE, size, _NAME_REACH):
            self._draw_leader(
                np.array([middle, np.clip(middle, spot.centre - size / 2, spot.centre + size / 2)])
            )
            self._write(name, spot.centre, middle)

    def _draw_on_their_stops(self) -> list[Badge]:
        """Draw the badges that fit there, and give the others."""
        places, radii, crowded, numbered = self._places, self._radii, [], set()
        for badge in self._badges:
            others = np.setdiff1d(np.flatnonzero(radii), badge.city)
            offsets = places[others] - places[badge.city]
            gap = (np.abs(offsets).max(axis=1) - radii[others]).min(initial=np.inf)
            if badge.city in numbered or gap <= self._diameter / 2:
                crowded.append(badge)
            else:
                self._draw_badge(badge, places[badge.city])
                radii[badge.city] = self._diameter / 2
            numbered.add(badge.city)
        return crowded

    def _draw_clusters(self, badges: list[Badge]) -> list[Badge]:
        """Draw the columns beside each cluster, the densest first, and give the other badges."""
        places = self._places[[badge.city for badge in badges]]
        distances = np.linalg.norm(places[:, None] - places, axis=2)
        near, drawn = distances < _CLUSTER_RADIUS, set()
        while near.sum(axis=1).max(initial=0) >= _FEWEST_IN_COLUMNS:
            members = np.flatnonzero(near[near.sum(axis=1).argmax()])[:_MOST_IN_COLUMNS]
            near[members] = near[:, members] = False
            around = np.linalg.norm(self._places - places[members].mean(axis=0), axis=1)
            if (around[self._radii > 0] < _SURROUNDINGS).sum() > 2 * len(members):
                continue  # The columns would lie among other stops.
            west_to_east = members[np.argsort(places[members, 0], kind="stable")]
            for side, half in zip((-1, 1), np.array_split(west_to_east, 2), strict=True):
                upwards = half[np.argsort(places[half, 1], kind="stable")].tolist()
                if self._draw_column([badges[index] for index in upwards], side):
                    drawn.update(upwards)
        return [badge for index, badge in enumerate(badges) if index not in drawn]

    def _draw_column(self, badges: list[Badge], side: int) -> bool:
        anchors = self._places[[badge.city for badge in badges]]
        for names in self._with_and_without_names(badges):
            sizes = np.array([self._size_with(name) for name in names])
            if spots := self._canvas.room.place_column(anchors, sizes, side, _COLUMN_REACH):
                for badge, name, spot in zip(badges, names, spots, strict=True):
                    self._draw_moved(badge, name, spot)
                return True
        return False

    def _draw_aside(self, badge: Badge) -> None:
        place, radius = self._places[badge.city], self._radii[badge.city]
        for (name,) in self._with_and_without_names([badge]):
            size, reach = self._size_with(name), _NAME_REACH if name else _NUMBER_REACH
            if spot := self._canvas.room.place(place, radius, size, reach, badge=True):
                self._draw_moved(badge, name, spot)
                return

    def _with_and_without_names(self, badges: list[Badge]) -> list[list[str]]:
        names = [self._names.get(badge.city, "") for badge in badges]
        return [names, [""] * len(names)] if any(names) else [names]

    def _size_with(self, name: str) -> Reals:
        width, height = (
            text_size(name, self._size) + np.array([_BESIDE_A_BADGE, 0]) if name else (0, 0)
        )
        return np.array([self._diameter + width, max(self._diameter, height)])

    def _draw_moved(self, badge: Badge, name: str, spot: Spot) -> None:
        """Draw a badge at the end of its spot that is nearer its stop, and the name beyond it."""
        place = self._places[badge.city]
        outwards = np.array([1.0 if spot.centre[0] >= place[0] else -1.0, 0.0])
        centre = spot.centre - outwards * (self._size_with(name)[0] - self._diameter) / 2
        self._draw_leader(np.array([place, centre]))
        self._draw_badge(badge, centre)
        if name:
            middle = spot.centre + outwards * (self._diameter + _BESIDE_A_BADGE) / 2
            self._write(name, middle, centre)
            self._names.pop(badge.city, None)

    def _write(self, name: str, centre: Reals, mark: Reals) -> None:
        """Hold the name by the end that is nearer its mark, as a viewer's font may be narrower."""
        half = text_size(name, self._size) * [0.5, 0]
        end, side = (centre - half, "left") if centre[0] >= mark[0] else (centre + half, "right")
        self._canvas.text(
            end, name, self._size, Ink.TEXT.colour, ha=side, va="center", bbox=_BACKING
        )

    def _draw_leader(self, ends: Reals) -> None:
        self._canvas.line(ends, looks.LEADER, 1.0, zorder=1.9)

    def _draw_badge(self, badge: Badge, centre: Reals) -> None:
        self._canvas.markers(centre[None], badge.look, self._diameter)
        self._canvas.text(centre, str(badge.number), 0.9 * self._size, "white")


def _shortened(name: str) -> str:
    name = printable(name)
    return name if len(name) <= _LONGEST_NAME else name[: _LONGEST_NAME - 1] + "…"
