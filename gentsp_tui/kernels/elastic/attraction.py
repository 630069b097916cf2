"""The pull of the cities on the elastic ring (section 2.1), without the weights that vanish.

Cities come in groups of near ones. For each group the ring points within reach are gathered into
short arrays of singles, over which the weights take one vector pass for each city.
"""

import math
from typing import NamedTuple

import numpy as np

from gentsp_tui.kernels.compiler.jit import helper, inline, unrolled_kernel, vectorised
from gentsp_tui.model.arrays import Cities, Flags, Reals, Reals2D, Singles, Singles2D

GROUP = 32
"""Cities in a group."""

_BATCH = 4
"""Cities whose weights are added to the sums in one pass."""

BRANCHING = 16
"""Ring points in a stretch, and stretches in a section. Each of those has a bounding box."""

_NEGLIGIBLE_BITS = 18
"""A weight under 2^-18 of a city's largest is below the error of that one, and is skipped."""

_C0, _C1, _C2, _C3, _C4 = (
    np.polynomial.Chebyshev.interpolate(np.exp2, 4, domain=(-1, 0))
    .convert(kind=np.polynomial.Polynomial)
    .coef.astype(np.float32)
)

_LANES = 64
"""Gathered points are padded to a multiple of this, so that no pass ends in a scalar loop."""

_FAR = 1e15


class RingBoxes(NamedTuple):
    """Rows of least x, least y, greatest x and greatest y."""

    stretches: Reals2D
    sections: Reals2D


class Nearest(NamedTuple):
    """For each city, its nearest ring point and their squared distance."""

    point: Cities
    square: Reals


class Gathered(NamedTuple):
    """The ring points near a group, and what its cities add to each. All are from `origin`."""

    origin: Reals
    point: Cities
    x: Singles
    y: Singles
    batch: Singles2D
    """For each city of the batch: x, y, and the factor that makes its weights add up to 1."""
    weights: Singles2D
    """A row for each city of the batch."""
    sums: Singles2D
    """Rows for Σ w·x, Σ w·y and Σ w."""


def make_ring_boxes(points: int) -> RingBoxes:
    stretches = -(-points // BRANCHING)
    return RingBoxes(np.empty((stretches, 4)), np.empty((-(-stretches // BRANCHING), 4)))


def make_gathered(points: int) -> Gathered:
    room = (points // _LANES + 1) * _LANES
    block = np.zeros((5 + _BATCH) * room + 16, np.float32)
    aligned = block[-block.ctypes.data % 64 // 4 :]  # On cache lines, as vectors like.
    rows = aligned[: (5 + _BATCH) * room].reshape(-1, room)
    batch = np.zeros((_BATCH, 3), np.float32)
    return Gathered(
        np.empty(2), np.empty(room, np.int32), rows[0], rows[1], batch, rows[5:], rows[2:5]
    )


@inline
def _include(box: Reals, fresh: bool, left: float, bottom: float, right: float, top: float) -> None:
    box[0], box[1] = (left, bottom) if fresh else (min(box[0], left), min(box[1], bottom))
    box[2], box[3] = (right, top) if fresh else (max(box[2], right), max(box[3], top))


@helper
def _bound(ring: Reals, boxes: RingBoxes) -> None:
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


@inline
def _local(near: Gathered, ring: Reals, j: int) -> tuple[np.float32, np.float32]:
    x, y = ring[j, 0] - near.origin[0], ring[j, 1] - near.origin[1]
    return np.float32(min(max(x, -_FAR), _FAR)), np.float32(min(max(y, -_FAR), _FAR))


@helper
def _gather(
    group: Reals, guesses: Cities, ring: Reals, boxes: RingBoxes, k: float, into: Gathered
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
    reach = reach * (1.0 + 1e-9) + 2.0 * k * k * math.log(2.0) * _NEGLIGIBLE_BITS
    into.origin[0], into.origin[1] = (left + right) / 2, (bottom + top) / 2
    zone = (left, bottom, right, top)
    count = 0
    for section in range(len(boxes.sections)):
        if not _within(boxes.sections[section], zone, reach):
            continue
        first = section * BRANCHING
        for stretch in range(first, min(first + BRANCHING, len(boxes.stretches))):
            if _within(boxes.stretches[stretch], zone, reach):
                for j in range(stretch * BRANCHING, min((stretch + 1) * BRANCHING, len(ring))):
                    into.point[count] = j
                    into.x[count], into.y[count] = _local(into, ring, j)
                    count += 1
    return count


@vectorised
def _power_of_two(exponent: np.float32) -> np.float32:
    """2 to a power below 1, to a few millionths, or 0 where that is negligible.

    numba's own `exp` does not vectorise. This is a polynomial for the exponent's fraction, whose
    bits then take the whole part as an addition to the float's own exponent.
    """
    bounded = max(exponent, np.float32(-_NEGLIGIBLE_BITS - 1))
    whole = np.int32(np.ceil(min(bounded, np.float32(2))))
    f = bounded - np.float32(whole)
    power = _C0 + f * (_C1 + f * (_C2 + f * (_C3 + f * _C4)))
    bits = np.int32(np.float32(power).view(np.int32) + np.int32(whole << 23))
    return bits.view(np.float32) if exponent > np.float32(-_NEGLIGIBLE_BITS) else np.float32(0)


@vectorised
def _square(dx: np.float32, dy: np.float32) -> np.float32:
    return dx * dx + dy * dy


@vectorised
def _weigh(
    near: Gathered, city: Singles, least: np.float32, sharpness: np.float32, weights: Singles
) -> np.float32:
    """Fill in φ for the city, store the sum's inverse as its share, and return the least square.

    Less `least`, which should be near the least square, the squares give the same weights, and
    their sum cannot underflow.
    """
    x, y = city[0], city[1]
    least_bits, total = np.int32(2**31 - 1), np.float32(0)
    for j in range(len(weights)):
        square = _square(near.x[j] - x, near.y[j] - y)
        least_bits = min(least_bits, np.float32(square).view(np.int32))  # Faster than as floats.
        weights[j] = weight = _power_of_two((least - square) * sharpness)
        total += weight
    city[2] = np.float32(1) / total
    return np.int32(least_bits).view(np.float32)


@vectorised
def _first_within(near: Gathered, count: int, city: Singles, least: np.float32) -> int:
    """The place of the first gathered point at that squared distance, give or take rounding."""
    x, y, limit = city[0], city[1], least * np.float32(1 + 2**-22)
    first = np.int32(count - 1)
    for j in range(count):
        close = _square(near.x[j] - x, near.y[j] - y) <= limit
        first = min(first, np.int32(j) if close else np.int32(count - 1))
    return int(first)


@vectorised
def _add_batch(near: Gathered, count: int, axis: int) -> None:
    """Add the batch's weights, times x, y or 1, to that row of the sums."""
    batch, weights, sums = near.batch, near.weights, near.sums[axis]
    a, b, c, d = (
        _moment(batch[0], axis),
        _moment(batch[1], axis),
        _moment(batch[2], axis),
        _moment(batch[3], axis),
    )
    for j in range(count):
        sums[j] += a * weights[0, j] + b * weights[1, j] + c * weights[2, j] + d * weights[3, j]


@inline
def _moment(city: Singles, axis: int) -> np.float32:
    return np.float32(city[2] * city[axis] if axis < 2 else city[2])


@helper
def _attract_city(
    x: float,
    y: float,
    guess: int,
    ring: Reals,
    near: Gathered,
    count: int,
    slot: int,
    sharpness: np.float32,
) -> int:
    """Put the city's weights in a slot of the batch, and return its nearest ring point."""
    city, weights = near.batch[slot], near.weights[slot, :count]
    city[0], city[1] = x - near.origin[0], y - near.origin[1]
    guess_x, guess_y = _local(near, ring, guess)
    guessed = _square(guess_x - city[0], guess_y - city[1])
    least = _weigh(near, city, guessed, sharpness, weights)
    if abs(guessed - least) * sharpness > 1:
        _weigh(near, city, least, sharpness, weights)
    if least >= guessed * np.float32(1 - 2**-22):
        return guess
    return int(near.point[_first_within(near, count, city, least)])


@helper
def _scatter(near: Gathered, count: int, pull: Reals) -> None:
    origin_x, origin_y = near.origin[0], near.origin[1]
    for j in range(count):
        load, point = np.float64(near.sums[2, j]), near.point[j]
        pull[point, 0] += load
        pull[point, 1] += near.sums[0, j] + load * origin_x
        pull[point, 2] += near.sums[1, j] + load * origin_y


@unrolled_kernel
def attract(
    cities: Reals2D,
    ring: Reals2D,
    k: float,
    nearest: Nearest,
    pull: Reals2D,
    boxes: RingBoxes,
    near: Gathered,
    cancel: Flags,
) -> None:
    """Add Σ w, Σ w·x and Σ w·y over `cities` to each ring point's row of `pull`.

    `nearest.point` comes in as guesses, and goes out as the truth.
    """
    _bound(ring, boxes)
    sharpness = np.float32(min(0.5 / (k * k * math.log(2.0)), 1e30))
    for first in range(0, len(cities), GROUP):
        if cancel[0]:
            return
        group = cities[first : first + GROUP]
        count = _gather(group, nearest.point[first : first + GROUP], ring, boxes, k, near)
        padded = (count + _LANES - 1) // _LANES * _LANES
        for j in range(count, padded):
            near.point[j], near.x[j], near.y[j] = 0, 2.0 * _FAR, 2.0 * _FAR
        for axis in range(3):
            near.sums[axis, :padded] = 0.0
        for i in range(first, first + -(-len(group) // _BATCH) * _BATCH):
            slot = i % _BATCH
            if i < len(cities):
                x, y = cities[i, 0], cities[i, 1]
                j = _attract_city(x, y, nearest.point[i], ring, near, padded, slot, sharpness)
                dx, dy = x - ring[j, 0], y - ring[j, 1]
                nearest.point[i], nearest.square[i] = j, dx * dx + dy * dy
            else:
                near.batch[slot, 2] = 0.0
            if slot == _BATCH - 1:
                for axis in range(3):
                    _add_batch(near, padded, axis)
        _scatter(near, count, pull)
