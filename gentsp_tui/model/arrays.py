"""The kinds of array that travel through the package."""

from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

Cities: TypeAlias = NDArray[np.int32]
"""Indexes of cities, from 0. A tour is one of these that holds each city once."""

Integers: TypeAlias = NDArray[np.int64]
Reals: TypeAlias = NDArray[np.float64]
Singles: TypeAlias = NDArray[np.float32]
Flags: TypeAlias = NDArray[np.bool_]


def extent(points: Reals) -> tuple[Reals, Reals]:
    """The lowest corner and the sides. By columns, which NumPy does many times faster."""
    low = np.array([column.min() for column in points.T])
    return low, np.array([column.max() for column in points.T]) - low
