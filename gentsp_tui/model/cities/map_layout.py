"""Where to draw the cities of any problem on a flat map."""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from gentsp_tui.model.arrays import Integers, Reals
from gentsp_tui.model.distances.metrics import EARTH_RADIUS_KM, Metric, geo_degrees
from gentsp_tui.model.distances.road_network import distances_from
from gentsp_tui.model.problem import Problem

_LANDMARKS = 300


class Projection(NamedTuple):
    """An equirectangular map, on which y is the latitude."""

    squeeze: float
    """x grows by so much for each degree of longitude."""
    west: float
    """x is 0 at this longitude."""
    margin: float
    """The map is cut open so many degrees further west."""

    def project(self, places: Reals) -> Reals:
        """Give the points on the map for any latitudes and longitudes."""
        from_west = (places[:, 1] - self.west + self.margin) % 360.0 - self.margin
        return np.column_stack([from_west * self.squeeze, places[:, 0]])

    def km_across(self, y: float) -> float:
        """Give the distance that a unit of x spans at `y`."""
        return math.radians(EARTH_RADIUS_KM) * math.cos(math.radians(y)) / self.squeeze


class Layout(NamedTuple):
    points: Reals
    """x goes to the right and y upwards, in one unit."""
    caption: str = ""
    """The caption says what the positions mean, where they are not simply the coordinates."""
    projection: Projection | None = None
    unit: str = ""


@lru_cache(maxsize=2)
def layout(problem: Problem) -> Layout:
    if problem.origin.display is not None:
        return Layout(problem.origin.display, "display coordinates")
    if problem.matrix is not None and problem.points is None:
        points = _scaled(_to_landmarks(problem.matrix))
        return Layout(points, "layout by multidimensional scaling", unit=problem.unit)
    return own_layout(problem)


@lru_cache(maxsize=2)
def own_layout(problem: Problem) -> Layout:
    """Lay the cities out by the coordinates that their distances come from."""
    assert problem.points is not None
    if problem.geographic:
        return _projected(degrees(problem))
    if problem.points.shape[1] > 2:
        return Layout(problem.points[:, :2], "seen from above")
    return Layout(problem.points)


def degrees(problem: Problem) -> Reals:
    """Give a geographic problem's latitudes and longitudes, in decimal degrees within ±180."""
    assert problem.points is not None
    places = geo_degrees(problem.points) if problem.metric is Metric.GEO else problem.points.copy()
    beyond = np.abs(places[:, 1]) > 180.0
    places[beyond, 1] -= np.copysign(360.0, places[beyond, 1])
    return places


def _projected(places: Reals) -> Layout:
    """Make a map that is true at its middle latitude, and cut open where no city lies."""
    latitudes, longitudes = places.T
    around = np.sort(longitudes)
    gaps = np.diff(around, prepend=around[-1] - 360.0)
    from_west = (longitudes - around[gaps.argmax()]) % 360.0
    squeeze = max(math.cos(math.radians((latitudes.min() + latitudes.max()) / 2)), 0.05)
    projection = Projection(
        squeeze, west=float(around[gaps.argmax()]), margin=float(gaps.max()) / 2
    )
    points = np.column_stack([from_west * squeeze, latitudes])
    return Layout(points, "latitude/longitude", projection)


def clipped(starts: Reals, ends: Reals, size: Reals | Integers) -> tuple[Reals, Reals]:
    """Give the parts of lines that lie between 0 and `size`, by Liang and Barsky's method."""
    near = (np.maximum(starts, ends) >= 0) & (np.minimum(starts, ends) < size)
    kept = near[:, 0] & near[:, 1]
    starts, span = starts[kept], ends[kept] - starts[kept]
    divisor = np.where(span == 0, 1e-9, span)
    low, high = -starts / divisor, (size - starts) / divisor
    enter = np.minimum(low, high).max(axis=1, initial=0.0)[:, None]
    leave = np.maximum(low, high).min(axis=1, initial=1.0)[:, None]
    seen = (enter <= leave)[:, 0]
    return (starts + span * enter)[seen], (starts + span * leave)[seen]


def _landmarks(size: int) -> Integers:
    return np.unique(np.linspace(0, size - 1, _LANDMARKS).astype(np.int64))


def _to_landmarks(matrix: Reals) -> Reals:
    """Give each city's distances to the landmarks, by the way round where there is no road."""
    landmarks = _landmarks(len(matrix))
    distances: Reals = np.minimum(matrix[:, landmarks], matrix[landmarks].T)
    if (missing := np.isinf(distances)).any() and matrix.min() >= 0:
        distances[missing] = distances_from(matrix, landmarks).T[missing]
    return distances


def _scaled(distances: Reals) -> Reals:
    """Place the landmarks by classical scaling, and the rest by their distances to those."""
    landmarks = _landmarks(len(distances))
    known = np.isfinite(distances)
    distances[~known] = distances[known].max()
    squares = np.square(distances - distances.min())
    among = squares[landmarks]
    centred = among - among.mean(axis=0) - among.mean(axis=1)[:, None] + among.mean()
    spreads, axes = np.linalg.eigh(-0.5 * centred)
    points = np.zeros((len(distances), 2))
    for column, rank in enumerate(range(len(spreads))[:-3:-1]):
        if spreads[rank] > 1e-9 * spreads[-1] > 0:
            axis = axes[:, rank] / np.sqrt(spreads[rank])
            points[:, column] = (among.mean(axis=0) - squares) @ axis / 2
    return points
