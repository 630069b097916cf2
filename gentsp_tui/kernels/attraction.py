"""The pull of the cities on the elastic ring (section 2.1), without the weights that vanish.

Cities come in groups of near ones. For each group the ring points within reach are gathered into
short arrays of singles, over which the weights take three vector passes for each city.
"""

import math
from typing import NamedTuple

import numpy as np

from gentsp_tui.kernels.jit import helper, inline, kernel, vectorised
from gentsp_tui.model.arrays import Cities, Flags, Reals, Singles

GROUP = 8
"""Cities in a group."""

BRANCHING = 16
"""Ring points in a stretch, and stretches in a section. Each of those has a bounding box."""

NEGLIGIBLE = 16.0
"""A weight under exp(-16) of a city's largest is lost in single precision, and is skipped."""

_LANES = 64
"""Gathered points are padded to a multiple of this, so that no pass ends in a scalar loop."""

_FAR = 1e15


class Boxes(NamedTuple):
    """Rows of least x, least y, greatest x and greatest y."""

    stretches: Reals
    sections: Reals


class Nearest(NamedTuple):
    """For each city, its nearest ring point and their squared distance."""

    point: Cities
    square: Reals


class Gathered(NamedTuple):
    """Ring points, measured from a group's first city, and what the group adds to each."""

    index: Cities
    x: Singles
    y: Singles
    weight: Singles
    load: Singles
    moment_x: Singles
    moment_y: Singles


def make_boxes(points: int) -> Boxes:
    stretches = -(-points // BRANCHING)
    return Boxes(np.empty((stretches, 4)), np.empty((-(-stretches // BRANCHING), 4)))


def make_gathered(points: int) -> Gathered:
    room = points + _LANES
    return Gathered(np.empty(room, np.int32), *np.empty((6, room), np.float32))


@inline
def _include(
    box: Reals, fresh: bool, left: float, bottom: float, right: float, top: float
) -> None:
    box[0], box[1] = (left, bottom) if fresh else (min(box[0], left), min(box[1], bottom))
    box[2], box[3] = (right, top) if fresh else (max(box[2], right), max(box[3], top))


@helper
def _bound(ring: Reals, boxes: Boxes) -> None:
    for j in range(len(ring)):
        x, y = ring[j, 0], ring[j, 1]
        _include(boxes.stretches[j // BRANCHING], j % BRANCHING == 0, x, y, x, y)
    for j in range(len(boxes.stretches)):
        box = boxes.stretches[j]
        _include(boxes.sections[j // BRANCHING], j % BRANCHING == 0, box[0], box[1], box[2], box[3])


@inline
def _within(box: Reals, zone: tuple[float, float, float, float], reach: float) -> bool:
    dx = max(0.0, box[0] - zone[2], zone[0] - box[2])
    dy = max(0.0, box[1] - zone[3], zone[1] - box[3])
    return bool(dx * dx + dy * dy <= reach)


@helper
def _gather(
    group: Reals, guesses: Cities, ring: Reals, boxes: Boxes, k: float, into: Gathered
) -> int:
    """Gather the stretches that can matter to `group`, and return the number of their points.

    A city is no farther from the ring than from the point guessed for it, which bounds its reach.
    """
    left = right = group[0, 0]
    bottom = top = group[0, 1]
    reach = 0.0
    for i in range(len(group)):
        x, y = group[i, 0], group[i, 1]
        left, bottom, right, top = min(left, x), min(bottom, y), max(right, x), max(top, y)
        dx, dy = x - ring[guesses[i], 0], y - ring[guesses[i], 1]
        reach = max(reach, dx * dx + dy * dy)
    reach = reach * (1.0 + 1e-9) + 2.0 * k * k * NEGLIGIBLE
    zone = (left, bottom, right, top)
    count = 0
    for section in range(len(boxes.sections)):
        if not _within(boxes.sections[section], zone, reach):
            continue
        first = section * BRANCHING
        for stretch in range(first, min(first + BRANCHING, len(boxes.stretches))):
            if _within(boxes.stretches[stretch], zone, reach):
                for j in range(stretch * BRANCHING, min((stretch + 1) * BRANCHING, len(ring))):
                    into.index[count] = j
                    into.x[count] = min(max(ring[j, 0] - group[0, 0], -_FAR), _FAR)
                    into.y[count] = min(max(ring[j, 1] - group[0, 1], -_FAR), _FAR)
                    count += 1
    return count


@vectorised
def _decay(t: np.float32) -> np.float32:
    """exp(-t) for t ≥ 0, to a few millionths, as the 16th power of a polynomial."""
    u = min(t, np.float32(NEGLIGIBLE)) * np.float32(1 / 16) - np.float32(0.5)
    root = np.float32(1 / 720) - u * np.float32(1 / 5040)
    root = np.float32(1 / 24) - u * (np.float32(1 / 120) - u * root)
    root = np.float32(1 / 2) - u * (np.float32(1 / 6) - u * root)
    root = (np.float32(1) - u * (np.float32(1) - u * root)) * np.float32(math.exp(-0.5))
    root *= root
    root *= root
    root *= root
    return root * root if t < np.float32(NEGLIGIBLE) else np.float32(0)


@vectorised
def _weigh(near: Gathered, count: int, x: np.float32, y: np.float32, sharpness: np.float32) -> int:
    """Add the weights of the city at (x, y), and return the place of its nearest point."""
    squares = near.weight.view(np.int32)  # Positive floats sort as their bits, and faster.
    for j in range(count):
        dx, dy = near.x[j] - x, near.y[j] - y
        near.weight[j] = dx * dx + dy * dy
    least_bits = squares[0]
    for j in range(count):
        least_bits = min(least_bits, squares[j])
    nearest = np.int32(count)
    for j in range(count):
        nearest = min(nearest, np.int32(j) if squares[j] == least_bits else np.int32(count))
    # Less the smallest square, the weights keep their ratios and their sum cannot underflow.
    least, total = near.weight[nearest], np.float32(0)
    for j in range(count):
        near.weight[j] = _decay((near.weight[j] - least) * sharpness)
        total += near.weight[j]
    share = np.float32(1) / total
    for j in range(count):
        weight = near.weight[j] * share
        near.load[j] += weight
        near.moment_x[j] += weight * x
        near.moment_y[j] += weight * y
    return int(nearest)


@kernel
def attract(
    cities: Reals,
    ring: Reals,
    k: float,
    nearest: Nearest,
    pull: Reals,
    boxes: Boxes,
    near: Gathered,
    cancel: Flags,
) -> None:
    """Add Σ w, Σ w·x and Σ w·y over `cities` to each ring point's row of `pull`.

    `nearest.point` comes in as guesses, and goes out as the truth.
    """
    _bound(ring, boxes)
    sharpness = np.float32(min(0.5 / (k * k), 1e30))
    for first in range(0, len(cities), GROUP):
        if cancel[0]:
            return
        group = cities[first : first + GROUP]
        count = _gather(group, nearest.point[first : first + GROUP], ring, boxes, k, near)
        padded = (count + _LANES - 1) // _LANES * _LANES
        for j in range(count, padded):
            near.x[j] = near.y[j] = 2.0 * _FAR
        for j in range(padded):
            near.load[j] = near.moment_x[j] = near.moment_y[j] = 0.0
        origin_x, origin_y = group[0, 0], group[0, 1]
        for i in range(len(group)):
            x, y = np.float32(group[i, 0] - origin_x), np.float32(group[i, 1] - origin_y)
            point = near.index[_weigh(near, padded, x, y, sharpness)]
            dx, dy = group[i, 0] - ring[point, 0], group[i, 1] - ring[point, 1]
            nearest.point[first + i], nearest.square[first + i] = point, dx * dx + dy * dy
        for j in range(count):
            load, point = np.float64(near.load[j]), near.index[j]
            pull[point, 0] += load
            pull[point, 1] += near.moment_x[j] + load * origin_x
            pull[point, 2] += near.moment_y[j] + load * origin_y
