"""A problem that is valid, and very likely not what its user means.

Every reader and constructor ends here. Each doubt names its rows and the remedy.
"""

import math
from collections.abc import Iterator, Sequence
from itertools import compress, islice

import numpy as np

from gentsp_tui.model.arrays import Flags, Integers, Reals
from gentsp_tui.model.distances.metrics import EARTH_RADIUS_KM, Metric, on_unit_sphere
from gentsp_tui.model.origin import TOWN_HEADING, Doubt
from gentsp_tui.model.statement import Statement
from gentsp_tui.model.text import enumerated, quoted

_MOST_NAMED, _SAMPLE = 5, 2000
_FAR, _FAR_KM = 20.0, 500.0
"""A place is astray at so many times the radius of the rest, and on Earth from so many km."""
_MISTYPED, _MISTYPED_KM = 5.0, 50.0
"""The limits for a place that a slip would explain, against the median distance."""
_SLIPS = {
    "{its} two numbers may be swapped": [[0, 1], [1, 0]],
    "the sign of {its} {second} may be wrong": [[1, 0], [0, -1]],
    "the sign of {its} {first} may be wrong": [[-1, 0], [0, 1]],
    "the signs of {its} two numbers may be wrong": [[-1, 0], [0, -1]],
}
"""The slips of typing, each with the matrix that undoes it."""
_COARSE_SPACING = 2.0
_UNITS = {Metric.GEO: 111.0, Metric.ATT: 0.1**0.5}
"""The units of distance in one unit of the coordinates."""
_MOST_ZEROS = 200
_MANY_ZEROS = 0.02


def doubts_about(problem: Statement) -> list[Doubt]:
    doubts = list(_one_place(problem))
    if problem.matrix is not None and problem.points is None:
        return [*doubts, *_zeros(problem, problem.matrix)]
    assert problem.points is not None
    for test in (_strays, _angles, _rounding):
        doubts += test(problem, problem.points)
    return doubts


def _one_place(problem: Statement) -> Iterator[Doubt]:
    source, points = problem.origin.source, problem.points
    if problem.size == 1 and source.row_count > 2:
        yield Doubt(
            f"{_rows(problem, [0])} is the only city, out of {source.row_count:,} rows: "
            "see what became of the others with `gentsp inspect`",
            (0,),
        )
    elif problem.size > 2 and points is not None and not problem.box[1].any():
        yield Doubt(
            f"all the cities, from {_rows(problem, [0])} on, lie at one place: "
            "check which columns hold their coordinates"
        )


def _strays(problem: Statement, points: Reals) -> Iterator[Doubt]:
    """Doubt far places. A failed look-up gives 0, 0, and a lost sign gives another continent."""
    on_earth = problem.geographic
    unfound = (points[:, 0] == 0) & (points[:, 1] == 0) if on_earth else np.zeros(len(points), bool)
    if missing := int(np.count_nonzero(unfound)):
        what = '{lies} at 0°, 0°, which geocoders write for "not found": look {it} up again'
        yield _about(problem, unfound, what + ", or delete {it}")
    if (count := len(points) - missing) < 4:
        return

    def in_space(places: Reals) -> Reals:
        return EARTH_RADIUS_KM * on_unit_sphere(np.radians(places)) if on_earth else places

    def from_centre(places: Reals) -> Reals:
        return Metric.EUCLIDEAN.distances(in_space(places), centre)

    sample = (points[~unfound] if missing else points)[:: count // _SAMPLE + 1]
    ordered = np.sort(in_space(sample), axis=0)  # `np.median` takes 10 ms to import its masks.
    last = max(len(sample) - 1 - max(len(sample) // 7, 2), 2)
    least_radius = max((ordered[last] - ordered[len(sample) - 1 - last]).tolist()) / 2
    if not on_earth and math.hypot(*problem.box[1].tolist()) <= _FAR * least_radius:
        return  # Most problems end here, which is much quicker.
    centre = (ordered[(len(ordered) - 1) // 2] + ordered[len(ordered) // 2]) / 2
    near = np.sort(from_centre(sample))
    usual, radius = near[len(near) // 2], near[last]
    distances = np.where(unfound, 0.0, from_centre(points))
    far = distances > (max(_FAR * radius, _FAR_KM) if on_earth else _FAR * radius or np.inf)
    suspects = far | (on_earth & (distances > max(_MISTYPED * usual, _MISTYPED_KM)))
    first, second = ("latitude", "longitude") if on_earth else ("x", "y")
    if TOWN_HEADING in problem.origin.header:
        place = problem.origin.header.index(TOWN_HEADING)
        for city in np.flatnonzero(suspects).tolist():
            town = f"was taken for {problem.origin.rows[city][place]}, far from all the rest"
            yield Doubt(f"{_rows(problem, [city])} {town}: add its region or country", (city,))
        return
    for slip, undo in _SLIPS.items() if points.shape[1] == 2 else ():
        home, mended = suspects.copy(), points[suspects] @ np.array(undo, float)
        home[suspects] = from_centre(mended) <= np.maximum(2 * usual, distances[suspects] / _FAR)
        if home.any():
            what = slip.replace("{first}", first).replace("{second}", second)
            remedy = ": changing that would bring {it} among them"
            yield _about(problem, home, "{lies} far from all the rest, and " + what + remedy)
            suspects, far = suspects & ~home, far & ~home
    if far.any():
        remedy = f": check {{its}} {first} and {second}"
        yield _about(problem, far, "{lies} far from all the rest" + remedy)


def _angles(problem: Statement, points: Reals) -> Iterator[Doubt]:
    """Doubt flat numbers that look like degrees, and any that look like radians."""
    source, chosen = problem.origin.source, "metric" in problem.origin.options
    if points.shape[1] != 2 or (not problem.geographic and (chosen or source.how == "stated")):
        return
    low, sides = (corner.tolist() for corner in problem.box)
    reach = [max(abs(least), abs(least + side)) for least, side in zip(low, sides, strict=True)]
    if min(reach) > 90 or max(reach) > 180 or not any(sides):
        return
    # Points on a plane spread out from its origin, but for chance. Places seldom do.
    spread = min(side / far for side, far in zip(sides, reach, strict=True) if side)
    if spread >= 0.7 and (problem.geographic or max(reach) <= 1):
        return
    sample = points[:: len(points) // _SAMPLE + 1]
    decimals = next((count for count in range(10) if (sample.round(count) == sample).all()), 10)
    chance = 0.02 if decimals < 10 else 1e-4  # Random numbers have all their decimals.
    remote = spread < 0.7 and spread ** min(len(points) - 1, 100) < chance
    remote &= not (decimals <= 2 and min(low) >= 0 and max(reach) <= 100 and min(sides) > 30)
    if min(reach) <= math.pi / 2 and max(reach) <= 2 * math.pi and remote and decimals > 3:
        yield Doubt(
            "the coordinates of all the rows look like radians; if they are, head their columns "
            "lat_rad and lon_rad, or multiply them by 57.29578 for degrees"
        )
    elif not problem.geographic and max(reach) > 1:
        worldwide = max(reach) > 90 and min(low) < 0 and decimals > 1
        if source.how == "headed":  # They are headed x and y, so more evidence is needed.
            likely = (remote and decimals > 1 and max(reach) > 10) or (worldwide and decimals < 10)
        else:
            likely = (remote and decimals > 0) or worldwide or 2 < decimals < 10
        if likely:
            ways = list(compress(source.as_degrees, (far <= 90 for far in reach)))
            # A GIS has y north.
            either = ", or ".join(ways[::-1] if source.how == "headed" else ways)
            yield Doubt(f"read all the rows as flat x and y, which look like degrees; add {either}")


def _rounding(problem: Statement, points: Reals) -> Iterator[Doubt]:
    """Doubt a metric whose rounding is coarse beside the usual distance between neighbours."""
    metric = problem.metric
    side = problem.box[1].max() * _UNITS.get(metric, 1.0) if metric.rounds else 0.0
    if 0 < side < _COARSE_SPACING * len(points) ** 0.5:
        yield Doubt(
            "each distance is rounded to a whole number, which is coarse for these cities; "
            f"for exact distances use --metric {metric.exact}"
        )


def _zeros(problem: Statement, matrix: Reals) -> Iterator[Doubt]:
    """Doubt zeros: two places that are 0 apart would be equally far from all the rest."""
    size, zero = len(matrix), matrix == 0
    np.fill_diagonal(zero, False)
    count = np.count_nonzero(zero)
    if "no_road" in problem.origin.options or not count or matrix.min() < 0:
        return
    if problem.origin.source.how == "stated" and (
        count < _MANY_ZEROS * size * size or not np.array_equal(zero, zero.T)
    ):
        return  # In a format that has no such use for 0, it takes the pattern of a network.
    pairs = ((a, b) for a, row in enumerate(zero) for b in np.flatnonzero(row)[:4].tolist())
    for a, b in islice(pairs, _MOST_ZEROS):
        both = np.isfinite(matrix[a]) & np.isfinite(matrix[b])
        own, other = matrix[a][both], matrix[b][both]
        if (np.abs(own - other) > 0.02 * own.max() + (own.max() > 20)).any():
            yield Doubt(
                f"{quoted(problem.label(a))} and {quoted(problem.label(b))} are 0 apart, yet not "
                "equally far from the rest; if 0 means no road, add --no-road 0",
                (a, b),
            )
            return


def _about(problem: Statement, chosen: Flags, what: str) -> Doubt:
    """Make a doubt about these cities. `what` ends the sentence, and is fitted to their number."""
    cities: Integers = np.flatnonzero(chosen)
    words = ("lies", "it", "its") if len(cities) == 1 else ("lie", "them", "their")
    ending = what.format(**dict(zip(("lies", "it", "its"), words, strict=True)))
    return Doubt(f"{_rows(problem, cities.tolist())} {ending}", tuple(cities.tolist()))


def _rows(problem: Statement, cities: Sequence[int]) -> str:
    """Name rows for a message, as in "line 5 ('Elm') and line 8"."""
    source, names = problem.origin.source, problem.names

    def row(city: int) -> str:
        where = f"{source.row_name} {source.lines[city]}" if source.lines else f"city {city}"
        return f"{where} ({quoted(names[city])})" if names and names[city] else where

    return enumerated(cities, row, most=_MOST_NAMED)
