"""The kinds of array that travel through the package."""

from collections.abc import Sequence
from typing import Annotated, TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

Item = TypeVar("Item")

Cities: TypeAlias = NDArray[np.int32]
"""Cities are indexes from 0. A tour is an array that holds each city once."""

Bytes: TypeAlias = NDArray[np.int8]
Shorts: TypeAlias = NDArray[np.int16]
Integers: TypeAlias = NDArray[np.int64]
Reals: TypeAlias = NDArray[np.float64]
Singles: TypeAlias = NDArray[np.float32]
Flags: TypeAlias = NDArray[np.bool_]

# A kernel is compiled from its annotations, where an array has one dimension unless it says so.
Cities2D: TypeAlias = Annotated[Cities, 2]
Cities3D: TypeAlias = Annotated[Cities, 3]
Flags2D: TypeAlias = Annotated[Flags, 2]
Integers2D: TypeAlias = Annotated[Integers, 2]
Reals2D: TypeAlias = Annotated[Reals, 2]
Reals3D: TypeAlias = Annotated[Reals, 3]
Singles2D: TypeAlias = Annotated[Singles, 2]


def evenly_spaced(items: Sequence[Item], most: int) -> list[Item]:
    """Take at most so many items, from the first to the last."""
    places = np.linspace(0, len(items) - 1, min(len(items), most))
    return [items[round(place)] for place in places.tolist()]


def extent(points: Reals) -> tuple[Reals, Reals]:
    """Return the lowest corner and the sides."""
    if len(points) < 100:
        low = np.minimum.reduce(points)
        return low, np.maximum.reduce(points) - low
    # NumPy goes through many points far faster by columns.
    low = np.array([column.min() for column in points.T])
    return low, np.array([column.max() for column in points.T]) - low
