"""Moving the elastic ring, and reading a tour off it (section 2.1).

`pull` has a row for each ring point j: Σ w, Σ w·x and Σ w·y over the cities.
"""

import math

from gentsp_tui.kernels.compiler.jit import helper, inline, kernel
from gentsp_tui.kernels.tours import after, before
from gentsp_tui.model.arrays import Cities, Reals, Reals2D


@helper
def _largest_move(ring: Reals, moved: Reals) -> float:
    """Measure the largest move of a point. It is infinite if any is no longer a number."""
    largest = 0.0
    for j in range(len(ring)):
        dx, dy = moved[j, 0] - ring[j, 0], moved[j, 1] - ring[j, 1]
        square = dx * dx + dy * dy
        if math.isnan(square):
            return math.inf
        largest = max(largest, square)
    return math.sqrt(largest)


@kernel
def move_explicitly(
    ring: Reals2D, pull: Reals2D, alpha: float, tension: float, moved: Reals2D
) -> float:
    """Make the report's update, with `tension` for βK, and return the largest move."""
    size = len(ring)
    for j in range(size):
        for axis in range(2):
            here = ring[j, axis]
            bend = ring[after(j, size), axis] + ring[before(j, size), axis] - 2.0 * here
            to_cities = pull[j, 1 + axis] - pull[j, 0] * here
            moved[j, axis] = here + alpha * to_cities + tension * bend
    return _largest_move(ring, moved)


@kernel
def move_implicitly(
    ring: Reals2D, pull: Reals2D, tension: float, moved: Reals2D, rows: Reals2D
) -> float:
    """Solve L_j Y_j + tension (2 Y_j - Y_j-1 - Y_j+1) = Σ w X, and return the largest move.

    With the last point as an unknown Z the others form a tridiagonal system, whose solution is
    Y_j = P_j + q_j Z; the last equation then gives Z. `rows` holds q and the eliminated diagonal.
    """
    last = len(ring) - 1
    tension = max(tension, 1e-12)  # Without any, a point that no city pulls would have no place.
    ratio, share, x, y = 0.0, 1.0, 0.0, 0.0
    for j in range(last):
        pivot = 1.0 / (pull[j, 0] + tension * (2.0 - ratio))
        ratio = tension * pivot
        share = _flushed((share + (1.0 if j == last - 1 else 0.0)) * ratio)
        x, y = (pull[j, 1] + tension * x) * pivot, (pull[j, 2] + tension * y) * pivot
        rows[j, 0], rows[j, 1], moved[j, 0], moved[j, 1] = ratio, share, x, y
    for j in range(last - 2, -1, -1):
        rows[j, 1] = _flushed(rows[j, 1] + rows[j, 0] * rows[j + 1, 1])
        moved[j, 0] += rows[j, 0] * moved[j + 1, 0]
        moved[j, 1] += rows[j, 0] * moved[j + 1, 1]
    diagonal = pull[last, 0] + tension * (2.0 - rows[0, 1] - rows[last - 1, 1])
    for axis in range(2):
        z = (pull[last, 1 + axis] + tension * (moved[0, axis] + moved[last - 1, axis])) / diagonal
        moved[last, axis] = z
        for j in range(last):
            moved[j, axis] += rows[j, 1] * z
    return _largest_move(ring, moved)


@inline
def _flushed(value: float) -> float:
    """Flush a value to zero before it reaches the subnormal range, where arithmetic is slow."""
    return value if value > 1e-100 else 0.0


@kernel
def tour_by_buckets(nearest: Cities, buckets: Cities, onward: Cities, tour: Cities) -> None:
    """Sort as the report does: each city takes the first free bucket from its nearest point on.

    `onward` skips over runs of full buckets, so that a crowded ring is not probed one by one.
    """
    size = len(buckets)
    for j in range(size):
        buckets[j], onward[j] = -1, j
    for city in range(len(nearest)):
        j = nearest[city]
        while onward[j] != j:
            onward[j] = onward[onward[j]]
            j = onward[j]
        buckets[j], onward[j] = city, after(j, size)
    place = 0
    for city in buckets:
        if city >= 0:
            tour[place] = city
            place += 1


@kernel
def places_along(cities: Reals2D, ring: Reals2D, nearest: Cities, places: Reals) -> None:
    """Place each city at its nearest point's index, plus under a half for its offset along the
    ring.
    """
    for city in range(len(cities)):
        j = nearest[city]
        ahead, behind = ring[after(j, len(ring))], ring[before(j, len(ring))]
        dx, dy = ahead[0] - behind[0], ahead[1] - behind[1]
        along = (cities[city, 0] - ring[j, 0]) * dx + (cities[city, 1] - ring[j, 1]) * dy
        places[city] = j + 0.5 * along / (abs(along) + dx * dx + dy * dy + 1e-300)
