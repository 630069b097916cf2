"""Finding the ring points that are within reach of some cities, by bounding boxes.

They are gathered for a group of near cities into short arrays of singles. A batch of those cities
then needs only some runs of them.
"""

from typing import NamedTuple, TypeAlias

import numpy as np

from gentsp_tui.kernels.allocation import allocated
from gentsp_tui.kernels.compiler.jit import helper, inline, kernel, widened
from gentsp_tui.model.arrays import Cities, Cities2D, Reals, Reals2D, Singles

BRANCHING = 16
"""A stretch has so many ring points, and a section so many stretches. Each has a bounding box."""

FAR = 1e15

_Zone: TypeAlias = tuple[float, float, float, float, float]
"""The bounding box of some cities, and the squared distance to which they reach."""


class BoundedRing(NamedTuple):
    points: Reals2D
    x: Reals
    y: Reals
    """`x` and `y` hold the points again, in the layout that vector instructions need."""
    stretches: Reals2D
    sections: Reals2D
    """The bounding boxes, as rows of least x, least y, greatest x and greatest y."""


class Gathered(NamedTuple):
    """Whole stretches of the ring, measured from `origin`. The last is padded with far points."""

    origin: Reals
    stretches: Cities
    x: Singles
    y: Singles
    runs: Cities2D
    """The first place of each run, and the one beyond its last."""


def make_bounded_ring(points: int) -> BoundedRing:
    stretches = -(-points // BRANCHING)
    return allocated(
        BoundedRing,
        points,
        np.empty,
        points=np.empty((points, 2)),
        stretches=np.empty((stretches, 4)),
        sections=np.empty((-(-stretches // BRANCHING), 4)),
    )


def aligned_rows(count: int, points: int) -> Singles:
    """Make rows with room for whole stretches and some padding, aligned to cache lines."""
    room = (points // 64 + 2) * 64 + BRANCHING
    block = np.zeros(count * room + 16, np.float32)
    return block[-block.ctypes.data % 64 // 4 :][: count * room].reshape(count, room)


def make_gathered(points: int) -> Gathered:
    (x, y), stretches = aligned_rows(2, points), -(-points // BRANCHING)
    runs = np.empty((stretches, 2), np.int32)
    return allocated(Gathered, stretches, np.empty, origin=np.empty(2), x=x, y=y, runs=runs)


@kernel
def bound_ring(ring: BoundedRing) -> None:
    """Fill in the ring's other fields from `ring.points`."""
    points = ring.points
    for j in range(len(points)):
        ring.x[j], ring.y[j] = points[j, 0], points[j, 1]
    for stretch in range(len(ring.stretches)):
        left, bottom, right, top = _box_of(points[stretch * BRANCHING : (stretch + 1) * BRANCHING])
        own, section = ring.stretches[stretch], ring.sections[stretch // BRANCHING]
        own[0], own[1], own[2], own[3] = left, bottom, right, top
        if stretch % BRANCHING:
            left, bottom = min(section[0], left), min(section[1], bottom)
            right, top = max(section[2], right), max(section[3], top)
        section[0], section[1], section[2], section[3] = left, bottom, right, top


@inline
def _box_of(points: Reals) -> tuple[float, float, float, float]:
    left = right = points[0, 0]
    bottom = top = points[0, 1]
    for index in range(1, len(points)):
        x, y = points[index, 0], points[index, 1]
        left, bottom, right, top = min(left, x), min(bottom, y), max(right, x), max(top, y)
    return left, bottom, right, top


@helper
def zone_of(cities: Reals, guesses: Cities, ring: Reals, margin: float) -> _Zone:
    """Make some cities' zone. No city is farther from the ring than from its guessed point."""
    left, bottom, right, top = _box_of(cities)
    reach = 0.0
    for i in range(len(cities)):
        dx, dy = cities[i, 0] - ring[guesses[i], 0], cities[i, 1] - ring[guesses[i], 1]
        reach = max(reach, dx * dx + dy * dy)
    return left, bottom, right, top, reach * (1.0 + 1e-9) + margin


@inline
def _within(box: Reals, zone: _Zone) -> bool:
    dx = max(0.0, box[0] - zone[2], zone[0] - box[2])
    dy = max(0.0, box[1] - zone[3], zone[1] - box[3])
    return bool(dx * dx + dy * dy <= zone[4])


@inline
def from_origin(coordinate: float, origin: float) -> np.float32:
    return np.float32(min(max(coordinate - origin, -FAR), FAR))


@helper
def gather(zone: _Zone, ring: BoundedRing, into: Gathered) -> int:
    """Gather the stretches that can matter to the zone, and return their number."""
    x, y = into.origin[0], into.origin[1] = (zone[0] + zone[2]) / 2, (zone[1] + zone[3]) / 2
    count = 0
    for section in range(len(ring.sections)):
        if _within(ring.sections[section], zone):
            first = section * BRANCHING
            for stretch in range(first, min(first + BRANCHING, len(ring.stretches))):
                into.stretches[count] = stretch
                count += _within(ring.stretches[stretch], zone)
    place = 0
    while place < count * BRANCHING:
        first, length = unbroken_from(place, into, count, len(ring.x))
        for j in range(length):
            into.x[place + j] = from_origin(ring.x[first + j], x)
            into.y[place + j] = from_origin(ring.y[first + j], y)
        place += length
        while place % BRANCHING:
            into.x[place] = into.y[place] = 2.0 * FAR
            place += 1
    return count


@helper
def unbroken_from(place: int, near: Gathered, stretches: int, points: int) -> tuple[int, int]:
    """Give the ring point that was gathered at `place`, and how many follow without a gap."""
    index = end = place // BRANCHING
    stretch = widened(near.stretches[index])
    while end < stretches and near.stretches[end] == stretch + end - index:
        end += 1
    return stretch * BRANCHING, min((end - index) * BRANCHING, points - stretch * BRANCHING)


@helper
def find_runs(zone: _Zone, ring: BoundedRing, near: Gathered, stretches: int) -> int:
    """Find the runs of gathered points that matter to a smaller zone, and return their number."""
    count, end = 0, -1
    for index in range(stretches):
        if _within(ring.stretches[near.stretches[index]], zone):
            if index != end:
                near.runs[count, 0] = index * BRANCHING
                count += 1
            end = index + 1
            near.runs[count - 1, 1] = end * BRANCHING
    return count
