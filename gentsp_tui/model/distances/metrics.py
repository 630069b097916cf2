"""The ways to measure the distance between two points, TSPLIB's among them."""

from enum import StrEnum
from functools import cached_property

import numpy as np

from gentsp_tui.model.arrays import Reals
from gentsp_tui.model.errors import unknown

EARTH_RADIUS_KM = 6371.0088
"""The mean radius of the WGS 84 ellipsoid."""

TSPLIB_EARTH_RADIUS_KM = 6378.388
TSPLIB_PI = 3.141592


class Metric(StrEnum):
    """The metrics. The first four are exact, the last cuts to tenths, and the rest round.

    Those that round are TSPLIB's, but for `FLOOR_2D`, which LKH-3 adds.
    """

    EUCLIDEAN = "euclidean"
    MANHATTAN = "manhattan"
    CHEBYSHEV = "chebyshev"
    GREAT_CIRCLE = "great-circle"
    EUC_2D = "euc_2d"
    EUC_3D = "euc_3d"
    CEIL_2D = "ceil_2d"
    MAN_2D = "man_2d"
    MAN_3D = "man_3d"
    MAX_2D = "max_2d"
    MAX_3D = "max_3d"
    ATT = "att"
    GEO = "geo"
    FLOOR_2D = "floor_2d"
    DIMACS = "dimacs"

    @classmethod
    def named(cls, name: str) -> "Metric":
        for metric in cls:
            if metric.replace("-", "_") == str(name).strip().lower().replace("-", "_"):
                return metric
        raise unknown("metric", str(name), [metric.value for metric in cls])

    @cached_property
    def rounds(self) -> bool:
        """Whether every distance is a whole number."""
        return self.exact is not self and self is not Metric.DIMACS

    @cached_property
    def exact(self) -> "Metric":
        """The nearest metric that does not round."""
        if self.geographic:
            return Metric.GREAT_CIRCLE
        if self in (Metric.MANHATTAN, Metric.MAN_2D, Metric.MAN_3D):
            return Metric.MANHATTAN
        largest = self in (Metric.CHEBYSHEV, Metric.MAX_2D, Metric.MAX_3D)
        return Metric.CHEBYSHEV if largest else Metric.EUCLIDEAN

    @cached_property
    def geographic(self) -> bool:
        """Whether a point is a latitude and a longitude."""
        return self in (Metric.GREAT_CIRCLE, Metric.GEO)

    @cached_property
    def dimensions(self) -> tuple[int, ...]:
        """How many coordinates a point may have."""
        if self.exact is self and not self.geographic:
            return (2, 3)
        return (3,) if self.endswith("3d") else (2,)

    def distances(self, origins: Reals, destinations: Reals) -> Reals:
        """Measure from each origin to its destination. Coordinates lie on the last axis."""
        if self is Metric.GREAT_CIRCLE:
            return EARTH_RADIUS_KM * _arc(np.radians(origins), np.radians(destinations))
        if self is Metric.GEO:
            arc = _arc(geo_radians(origins), geo_radians(destinations))
            return np.floor(TSPLIB_EARTH_RADIUS_KM * arc + 1.0)
        if self is Metric.DIMACS:
            return Metric.FLOOR_2D.distances(10.0 * origins, 10.0 * destinations) / 10.0
        sides = np.abs(origins - destinations)
        exact: Reals
        if self.exact is Metric.MANHATTAN:
            exact = sides.sum(axis=-1)
        elif self.exact is Metric.CHEBYSHEV:
            exact = sides.max(axis=-1)
        else:
            # Adding the coordinates one by one is faster than a sum along the axis.
            squares = sum(np.square(sides[..., axis]) for axis in range(sides.shape[-1]))
            exact = np.sqrt(squares / 10.0 if self is Metric.ATT else squares)
        if self in (Metric.CEIL_2D, Metric.ATT):
            exact = np.ceil(exact)
        elif self is Metric.FLOOR_2D:
            exact = np.floor(exact)
        elif self.rounds:
            exact = np.floor(exact + 0.5)
        return np.asarray(exact)


def geo_degrees(points: Reals) -> Reals:
    """Convert TSPLIB's DDD.MM, where the decimals are minutes, to decimal degrees."""
    whole = np.trunc(points)
    degrees: Reals = whole + 5.0 * (points - whole) / 3.0
    return degrees


def geo_radians(points: Reals) -> Reals:
    return TSPLIB_PI * geo_degrees(points) / 180.0


def on_unit_sphere(radians: Reals) -> Reals:
    """Convert latitudes and longitudes to x, y and z."""
    latitude, longitude = radians[..., 0], radians[..., 1]
    across = np.cos(latitude)
    return np.stack([across * np.cos(longitude), across * np.sin(longitude), np.sin(latitude)], -1)


def _arc(origins: Reals, destinations: Reals) -> Reals:
    """Give the angle between two places from their chord, which stays precise for near ones."""
    chord = np.linalg.norm(on_unit_sphere(origins) - on_unit_sphere(destinations), axis=-1)
    arc: Reals = 2.0 * np.arcsin(np.minimum(chord / 2.0, 1.0))
    return arc
