"""Checking that arrays are points or distances."""

from collections.abc import Iterable, Mapping, Set

import numpy as np
from numpy.typing import ArrayLike

from gentsp_tui.model.arrays import Reals
from gentsp_tui.model.distances.metrics import Metric
from gentsp_tui.model.errors import InputError
from gentsp_tui.model.validation.size_limits import MAX_MAGNITUDE, check_size

_MISSING = ("None", "nan", "<NA>")


def as_reals(values: ArrayLike) -> Reals:
    try:
        if (hasattr(values, "_mask") and np.any(values._mask)) or np.iscomplexobj(values):
            raise ValueError("these are masked, or complex")
        return np.array(values, dtype=np.float64, order="C")
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(f"expected a rectangular array of numbers: {error}") from None


def as_names(names: Iterable[object] | None) -> list[str] | None:
    """Make names of any sequence, such as a column of a data frame."""
    if names is None:
        return None
    if not isinstance(names, Iterable) or isinstance(names, Set | Mapping):
        raise InputError(f"names are a list in the cities' order, not a {type(names).__name__}")
    return [
        "" if str(name) in _MISSING and not isinstance(name, str) else str(name) for name in names
    ]


def check_points(points: Reals, metric: Metric) -> None:
    if points.size and (points.ndim != 2 or points.shape[1] not in metric.dimensions):
        square = points.ndim == 2 and len(points) == points.shape[1]
        raise InputError(
            f"the metric {metric} takes an n × {metric.dimensions[0]} array of points, "
            f"not one of shape {points.shape}"
            + ("; for distances, use Problem.from_matrix" if square else "")
        )
    check_size(len(points) if points.size else 0, matrix=False)
    if fault := find_bad_point(points, metric):
        raise InputError(f"city {fault[0]}: {fault[1]}")


def find_bad_point(points: Reals, metric: Metric) -> tuple[int, str] | None:
    """Find the first city with a coordinate out of range, and what is wrong with it."""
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


def check_matrix_shape(shape: tuple[int, ...]) -> None:
    if len(shape) != 2 or shape[0] != shape[1]:
        raise InputError(f"a distance matrix is square, and this one has shape {shape}")
    check_size(shape[0], matrix=True)


def check_matrix(matrix: Reals) -> None:
    check_matrix_shape(matrix.shape)
    finite = matrix.max(where=matrix != np.inf, initial=0.0)
    if max(finite, -matrix.min()) <= MAX_MAGNITUDE:  # This is much quicker than a search.
        return
    for a, row in enumerate(matrix):
        for b in np.flatnonzero(~((np.abs(row) <= MAX_MAGNITUDE) | (row == np.inf)))[:1]:
            raise InputError(
                f"the distance from city {a} to city {b} is {row[b]:g}: "
                f"it must lie within ±{MAX_MAGNITUDE:g}, or be inf to forbid the edge"
            )
