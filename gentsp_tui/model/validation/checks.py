"""Checking that arrays are points or distances."""

import numpy as np
from numpy.typing import ArrayLike

from gentsp_tui.model.arrays import Reals, extent
from gentsp_tui.model.errors import InputError
from gentsp_tui.model.metrics import Metric
from gentsp_tui.model.validation.size_limits import MAX_MAGNITUDE, check_size

ROUNDING = "each distance is rounded"
"""How the warning of it begins."""

_COARSE_SPACING = 2.0
_UNITS = {Metric.GEO: 111.0, Metric.ATT: 0.1**0.5}
"""Of distance, in one unit of the coordinates."""


def as_reals(values: ArrayLike) -> Reals:
    try:
        return np.array(values, dtype=np.float64, order="C")
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(f"expected a rectangular array of numbers: {error}") from None


def check_points(points: Reals, metric: Metric) -> None:
    if points.size and (points.ndim != 2 or points.shape[1] not in metric.dimensions):
        square = points.ndim == 2 and len(points) == points.shape[1]
        raise InputError(
            f"the metric {metric} takes an n × {metric.dimensions[0]} array of points, "
            f"not one of shape {points.shape}{'; for distances, use Problem.from_matrix' * square}"
        )
    check_size(len(points) if points.size else 0, matrix=False)
    if fault := find_bad_point(points, metric):
        raise InputError(f"city {fault[0]}: {fault[1]}")


def find_bad_point(points: Reals, metric: Metric) -> tuple[int, str] | None:
    """The first city with a coordinate out of range, and what is wrong with it."""
    axes = [(axis, MAX_MAGNITUDE) for axis in "xyz"[: points.shape[1]]]
    if metric.geographic:
        axes = [("latitude", 90.0), ("longitude", 360.0)]
    bad = ~(np.abs(points) <= [limit for _, limit in axes])
    if not bad.any():
        return None
    city, column = divmod(int(bad.argmax()), len(axes))
    (axis, limit), value = axes[column], points[city, column]
    reason = f"outside ±{limit:g}" if np.isfinite(value) else "not a finite number"
    return city, f"{axis} is {value:g}, which is {reason}"


def check_matrix(matrix: Reals) -> None:
    if matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1]:
        raise InputError(f"a distance matrix is square, and this one has shape {matrix.shape}")
    check_size(len(matrix), matrix=True)
    for a, row in enumerate(matrix):
        for b in np.flatnonzero(~((np.abs(row) <= MAX_MAGNITUDE) | (row == np.inf)))[:1]:
            raise InputError(
                f"the distance from city {a} to city {b} is {row[b]:g}: "
                f"it must lie within ±{MAX_MAGNITUDE:g}, or be inf to forbid the edge"
            )


def rounding_warning(points: Reals, metric: Metric) -> str | None:
    """For a metric whose rounding is coarse beside the usual distance between neighbours."""
    if not metric.rounds:
        return None
    side = extent(points)[1].max() * _UNITS.get(metric, 1.0)
    if not 0 < side < _COARSE_SPACING * len(points) ** 0.5:
        return None
    return (
        f"{ROUNDING} to a whole number, which is coarse for these cities; "
        f"for exact distances use --metric {metric.exact}"
    )
