"""Tours as sequences of cities: checking one, and its edges."""

import numpy as np
from numpy.typing import ArrayLike

from gentsp_tui.model.arrays import Cities, Flags, Integers
from gentsp_tui.model.errors import InputError


def as_tour(cities: ArrayLike, size: int, first: int = 0) -> Cities:
    """Turn cities that are numbered from `first` into a tour, which holds each index once."""
    numbers = _whole_numbers(cities)
    if len(numbers) != size:
        raise InputError(f"the tour has {len(numbers):,} cities and the problem has {size:,}")
    tour = as_cities(numbers, size, first)
    visits = np.bincount(tour, minlength=size)
    if visits.max() > 1:
        repeated, missed = visits.argmax() + first, visits.argmin() + first
        raise InputError(f"the tour repeats city {repeated} and misses city {missed}")
    return tour


def as_cities(cities: ArrayLike, size: int, first: int = 0) -> Cities:
    """Turn any number of cities that are numbered from `first` into indexes from 0."""
    numbers = _whole_numbers(cities)
    strangers = numbers[(numbers < first) | (numbers >= first + size)]
    if len(strangers):
        last = first + size - 1
        raise InputError(f"the tour has a city {strangers[0]}: they run from {first} to {last:,}")
    return (numbers - first).astype(np.int32)


def _whole_numbers(cities: ArrayLike) -> Integers:
    try:
        numbers = np.asarray(cities)
    except ValueError:
        numbers = np.empty((0, 0))
    if numbers.ndim != 1 or (len(numbers) and numbers.dtype.kind not in "iu"):
        raise InputError("a tour is a list of whole numbers")
    return numbers


def positions(tour: Cities) -> Cities:
    """Return where each city stands in `tour`, which is the inverse permutation."""
    position = np.empty_like(tour)
    position[tour] = np.arange(len(tour), dtype=tour.dtype)
    return position


def rotated(tour: Cities, first: int = 1) -> Cities:
    """Begin a tour at another place, by default so that each city gives way to the next one."""
    return np.concatenate((tour[first:], tour[:first]))  # `np.roll` is slow on short tours.


def edges_of(tour: Cities) -> Cities:
    """Return a row for each leg, with its two cities. The way home is the last."""
    return np.column_stack([tour, rotated(tour)])


def edge_keys(edges: Cities) -> Integers:
    """Give each directed edge one number, for NumPy's operations on sets."""
    return edges[:, 0].astype(np.int64) << 32 | edges[:, 1]


def edges_from_keys(keys: Integers) -> Cities:
    return np.column_stack([keys >> 32, keys & 0xFFFFFFFF]).astype(np.int32)


def has_edges(tour: Cities, edges: Cities) -> Flags:
    """Tell for each edge whether `tour`, which may lack some cities, has it either way round."""
    following = np.full(max(tour.max(initial=0), edges.max(initial=0)) + 1, -1, np.int32)
    following[tour] = rotated(tour)
    a, b = edges.T
    found: Flags = (following[a] == b) | (following[b] == a)
    return found
