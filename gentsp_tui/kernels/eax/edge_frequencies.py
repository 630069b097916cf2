"""How many individuals hold each edge, and the entropy of the population.

The counts stand in a hash table, so that memory follows the number of distinct edges.
"""

from typing import NamedTuple

import numpy as np

from gentsp_tui.kernels.compiler.jit import helper, inline, kernel
from gentsp_tui.kernels.tours import before
from gentsp_tui.model.arrays import Cities, Integers, Reals

_FREE = -1


class Census(NamedTuple):
    slots: Cities
    """In each, the lower node of an edge, its higher node, and its count."""
    taken: Integers
    """The number of slots in use. An edge keeps its slot when its count falls to zero."""
    terms: Reals
    """What an edge adds to the entropy, for each count."""
    edges_with: Integers
    """How many edges have each count."""


def take_census(tours: Cities, room: int = 0) -> Census:
    """With space for `room` edges more."""
    count, size = tours.shape
    shares = np.arange(count + 3) / count
    terms = -shares * np.log(np.maximum(shares, 1e-300))
    slots = 1 << (8 * size + 2 * room).bit_length()
    while True:
        table, taken = np.full((slots, 3), _FREE, np.int32), np.zeros(1, np.int64)
        census = Census(table, taken, terms, np.zeros(len(terms), np.int64))
        if count_tours(census, tours) and has_room(census, room):
            return census
        slots *= 2


def entropy(census: Census) -> float:
    return float((census.terms * census.edges_with).sum())


@inline
def has_room(census: Census, edges: int) -> bool:
    return bool(3 * (census.taken[0] + edges) <= 2 * len(census.slots))


@kernel
def count_tours(census: Census, tours: Cities) -> bool:
    """Returns whether they fitted."""
    for tour in tours:
        if not has_room(census, len(tour)):
            return False
        for place in range(len(tour)):
            recount(census, tour[before(place, len(tour))], tour[place], 1)
    return True


@helper
def recount(census: Census, a: int, b: int, change: int) -> None:
    slot = census.slots[_slot_of(census, a, b)]
    if slot[0] == _FREE:
        slot[0], slot[1], slot[2] = min(a, b), max(a, b), 0
        census.taken[0] += 1
    census.edges_with[slot[2]] -= 1
    slot[2] += change
    census.edges_with[slot[2]] += 1


@inline
def entropy_change(census: Census, a: int, b: int, change: int) -> float:
    count = max(census.slots[_slot_of(census, a, b), 2], 0)
    return float(census.terms[count + change] - census.terms[count])


@inline
def _slot_of(census: Census, a: int, b: int) -> int:
    low, high, mask = min(a, b), max(a, b), len(census.slots) - 1
    slot = (low * 0x9E3779B1 + high * 0x85EBCA77) >> 12 & mask
    while census.slots[slot, 0] != _FREE and not (
        (census.slots[slot, 0] == low) & (census.slots[slot, 1] == high)
    ):
        slot = (slot + 1) & mask
    return slot
