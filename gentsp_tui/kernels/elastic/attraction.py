"""The pull of the cities on the elastic ring (section 2.1), without the weights that vanish.

Each loop over ring points is short in instructions, for a processor overlaps few turns of a long
one. The order of the sums is that of the first release, which keeps its tours.
"""

import math
from typing import NamedTuple, TypeAlias

import numpy as np

from gentsp_tui.kernels.compiler.jit import helper, inline, kernel, unrolled_kernel, vectorised
from gentsp_tui.kernels.elastic.gathering import (
    BRANCHING,
    FAR,
    BoundedRing,
    Gathered,
    aligned_rows,
    find_runs,
    from_origin,
    gather,
    make_gathered,
    unbroken_from,
    zone_of,
)
from gentsp_tui.kernels.work_queue import next_task
from gentsp_tui.model.arrays import (
    Cities,
    Flags,
    Integers,
    Reals,
    Reals2D,
    Reals3D,
    Singles,
    Singles2D,
)

GROUP = 32
"""Ring points are gathered for so many cities at once."""

_BATCH = 4
"""The weights of so many cities are added to the sums in one pass."""

_NEGLIGIBLE_BITS = 18
"""A weight under 2^-18 of a city's largest is below the error of that one, and is skipped."""

_C0, _C1, _C2, _C3, _C4 = (
    np.polynomial.Chebyshev.interpolate(np.exp2, 4, domain=(-1, 0))
    .convert(kind=np.polynomial.Polynomial)
    .coef.astype(np.float32)
)

_LANES = 32
"""Weights are padded to a multiple of this, so that their loop does not end one by one."""

_Four: TypeAlias = tuple[np.float32, np.float32, np.float32, np.float32]


class Field(NamedTuple):
    """What the threads share. The cities are in an order that keeps near ones together."""

    cities: Reals2D
    ring: BoundedRing
    k: Reals
    """The report's K, in an array of one."""
    nearest: Cities
    """For each city, a ring point. It comes in as a guess, and goes out as the nearest."""
    squares: Reals
    """The squared distance from each city to its nearest ring point."""
    share: int
    """The number of cities in a share, which is one task for a thread."""
    pulls: Reals3D
    """For each share, rows of Σ w, Σ w·x and Σ w·y by ring point."""
    next_share: Integers


class Scratch(NamedTuple):
    near: Gathered
    batch: Singles2D
    """For each city of the batch: x, y, and the factor that makes its weights add up to 1."""
    weights: Singles2D
    """A row for each city of the batch, with its runs end to end."""
    sums: Singles2D
    """Rows for Σ w·x, Σ w·y and Σ w, by gathered point."""


def make_scratch(points: int) -> Scratch:
    batch, rows = np.zeros((_BATCH, 3), np.float32), aligned_rows(_BATCH + 3, points)
    return Scratch(make_gathered(points), batch, weights=rows[3:], sums=rows[:3])


@vectorised
def _power_of_two(exponent: np.float32) -> np.float32:
    """Raise 2 to a power below 2, to a few millionths. A negligible result becomes 0.

    numba's own `exp` does not vectorise. This is a polynomial for the exponent's fraction, whose
    bits then take the whole part as an addition to the float's own exponent.
    """
    bounded = max(exponent, np.float32(-_NEGLIGIBLE_BITS - 1))
    whole = np.ceil(bounded)
    f = bounded - whole
    power = _C0 + f * (_C1 + f * (_C2 + f * (_C3 + f * _C4)))
    bits = np.int32(np.float32(power).view(np.int32) + np.int32(np.int32(whole) << 23))
    return bits.view(np.float32) if exponent > np.float32(-_NEGLIGIBLE_BITS) else np.float32(0)


@vectorised
def _square(dx: np.float32, dy: np.float32) -> np.float32:
    return dx * dx + dy * dy


@vectorised
def _measure(near: Gathered, runs: int, city: Singles, squares: Singles) -> tuple[np.float32, int]:
    """Fill in the squared distances from the city. Return the least, and their number."""
    x, y, least_bits, count = city[0], city[1], np.int32(2**31 - 1), 0
    for run in range(runs):
        first, length = near.runs[run, 0], near.runs[run, 1] - near.runs[run, 0]
        for j in range(length):
            squares[count + j] = square = _square(near.x[first + j] - x, near.y[first + j] - y)
            # Comparing the bits is faster than comparing floats.
            least_bits = min(least_bits, np.float32(square).view(np.int32))
        count += length
    return np.int32(least_bits).view(np.float32), count


@vectorised
def _weigh(squares: Singles, least: np.float32, sharpness: np.float32) -> np.float32:
    """Turn squared distances into the report's φ, and return their sum.

    `least`, which should be near the least square, is subtracted from each. That leaves the
    normalised weights as they are, and keeps the sum from underflowing.
    """
    total = np.float32(0)
    for j in range(len(squares)):
        squares[j] = weight = _power_of_two((least - squares[j]) * sharpness)
        total += weight
    return total


@helper
def _first_within(near: Gathered, squares: Singles, least: np.float32) -> int:
    """Find the first ring point at that squared distance, give or take rounding."""
    limit, place = least * np.float32(1 + 2**-22), 0
    while squares[place] > limit:
        place += 1
    run = 0
    while place >= near.runs[run, 1] - near.runs[run, 0]:
        place -= near.runs[run, 1] - near.runs[run, 0]
        run += 1
    place += near.runs[run, 0]
    return int(near.stretches[place // BRANCHING] * BRANCHING + place % BRANCHING)


@vectorised
def _add_batch(scratch: Scratch, runs: int) -> None:
    """Add the batch's weights, times x, y and 1, to the rows of the sums."""
    batch, weights, sums, count = scratch.batch, scratch.weights, scratch.sums, 0
    xs, ys, shares = _moments(batch, 0), _moments(batch, 1), _moments(batch, 2)
    for run in range(runs):
        first, stop = scratch.near.runs[run, 0], scratch.near.runs[run, 1]
        for j in range(stop - first):
            i = count + j
            own = weights[0, i], weights[1, i], weights[2, i], weights[3, i]
            sums[0, first + j] += _dot(xs, own)
            sums[1, first + j] += _dot(ys, own)
            sums[2, first + j] += _dot(shares, own)
        count += stop - first


@vectorised
def _dot(a: _Four, b: _Four) -> np.float32:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2] + a[3] * b[3]


@inline
def _moments(batch: Singles, axis: int) -> _Four:
    return (
        _moment(batch[0], axis),
        _moment(batch[1], axis),
        _moment(batch[2], axis),
        _moment(batch[3], axis),
    )


@inline
def _moment(city: Singles, axis: int) -> np.float32:
    return np.float32(city[2] * city[axis] if axis < 2 else city[2])


@helper
def _weigh_city(field: Field, i: int, scratch: Scratch, runs: int, sharpness: np.float32) -> None:
    """Put a city's weights in its slot of the batch, and find its nearest ring point."""
    near, ring, x, y = scratch.near, field.ring.points, field.cities[i, 0], field.cities[i, 1]
    city, weights, j = scratch.batch[i % _BATCH], scratch.weights[i % _BATCH], int(field.nearest[i])
    city[0], city[1] = x - near.origin[0], y - near.origin[1]
    guessed = _square(
        from_origin(ring[j, 0], near.origin[0]) - city[0],
        from_origin(ring[j, 1], near.origin[1]) - city[1],
    )
    least, count = _measure(near, runs, city, weights)
    if least < guessed * np.float32(1 - 2**-22):
        j = _first_within(near, weights, least)
    padded = (count + _LANES - 1) // _LANES * _LANES
    for place in range(count, padded):
        weights[place] = 8.0 * FAR * FAR
    base = least if abs(guessed - least) * sharpness > 1 else guessed
    city[2] = np.float32(1) / _weigh(weights[:padded], base, sharpness)
    dx, dy = x - ring[j, 0], y - ring[j, 1]
    field.nearest[i], field.squares[i] = j, dx * dx + dy * dy


@helper
def _scatter(scratch: Scratch, stretches: int, pull: Reals) -> None:
    near, sums = scratch.near, scratch.sums
    x, y = near.origin[0], near.origin[1]
    place = 0
    while place <= (stretches - 1) * BRANCHING:
        first, length = unbroken_from(place, near, stretches, pull.shape[1])
        for j in range(length):
            load = np.float64(sums[2, place + j])
            pull[0, first + j] += load
            pull[1, first + j] += sums[0, place + j] + load * x
            pull[2, first + j] += sums[1, place + j] + load * y
        place += length


@helper
def _attract_group(field: Field, first: int, stop: int, scratch: Scratch, pull: Reals) -> None:
    cities, nearest, ring, k = field.cities, field.nearest, field.ring, field.k[0]
    sharpness = np.float32(min(0.5 / (k * k * math.log(2.0)), 1e30))
    margin = 2.0 * k * k * math.log(2.0) * _NEGLIGIBLE_BITS
    zone = zone_of(cities[first:stop], nearest[first:stop], ring.points, margin)
    stretches = gather(zone, ring, scratch.near)
    for axis in range(3):
        for place in range(stretches * BRANCHING):
            scratch.sums[axis, place] = 0.0
    for begin in range(first, stop, _BATCH):
        end = min(begin + _BATCH, stop)
        zone = zone_of(cities[begin:end], nearest[begin:end], ring.points, margin)
        runs = find_runs(zone, ring, scratch.near, stretches)
        for i in range(begin, end):
            _weigh_city(field, i, scratch, runs, sharpness)
        for slot in range(end - begin, _BATCH):
            scratch.batch[slot, 2] = 0.0
        _add_batch(scratch, runs)
    _scatter(scratch, stretches, pull)


@unrolled_kernel
def attract(field: Field, scratch: Scratch, cancel: Flags) -> None:
    """Add up the pulls of shares, until none is left."""
    share = next_task(field.next_share)
    while share < len(field.pulls):
        stop = min((share + 1) * field.share, len(field.cities))
        for first in range(share * field.share, stop, GROUP):
            if cancel[0]:
                return
            _attract_group(field, first, min(first + GROUP, stop), scratch, field.pulls[share])
        share = next_task(field.next_share)


@kernel
def add_shares(field: Field, pull: Reals2D, extremes: Reals) -> None:
    """Fill in a row of sums for each ring point, and the least and greatest of the squares."""
    pulls, least, greatest = field.pulls, math.inf, 0.0
    for share in range(len(pulls)):
        for j in range(len(pull)):
            load, x, y = (pull[j, 0], pull[j, 1], pull[j, 2]) if share else (0.0, 0.0, 0.0)
            pull[j, 0] = load + pulls[share, 0, j]
            pull[j, 1], pull[j, 2] = x + pulls[share, 1, j], y + pulls[share, 2, j]
    for square in field.squares:
        least, greatest = min(least, square), max(greatest, square)
    extremes[0], extremes[1] = least, greatest
