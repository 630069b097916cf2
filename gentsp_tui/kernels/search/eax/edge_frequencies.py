"""How many individuals hold each edge, and the entropy of the population.

The counts stand in a hash table, so that memory follows the number of distinct edges.
"""

from typing import NamedTuple

import numpy as np

from gentsp_tui.kernels.allocation import allocated
from gentsp_tui.kernels.compiler.jit import helper, inline, kernel
from gentsp_tui.kernels.tours import before
from gentsp_tui.model.arrays import Cities, Cities2D, Integers, Reals

_FREE = -1


class EdgeFrequencies(NamedTuple):
    slots: Cities2D
    """Each slot holds the lower node of an edge, its higher node, and its count."""
    taken: Integers
    """The number of slots in use. An edge keeps its slot when its count falls to zero."""
    terms: Reals
    """What an edge adds to the entropy, for each count."""
    edges_with: Integers
    """How many edges have each count."""


def count_edges(tours: Cities, spare: int = 0) -> EdgeFrequencies:
    """Count the edges of the tours, in a table that has space for `spare` more."""
    count, size = tours.shape
    shares = np.arange(count + 3) / count
    terms = -shares * np.log(np.maximum(shares, 1e-300))
    slots = 1 << (8 * size + 2 * spare).bit_length()
    while True:
        table, taken = np.full((slots, 3), _FREE, np.int32), np.zeros(1, np.int64)
        frequencies = allocated(EdgeFrequencies, len(terms), slots=table, taken=taken, terms=terms)
        if count_tours(frequencies, tours) and has_room(frequencies, spare):
            return frequencies
        slots *= 2


def entropy(frequencies: EdgeFrequencies) -> float:
    return float((frequencies.terms * frequencies.edges_with).sum())


@inline
def has_room(frequencies: EdgeFrequencies, edges: int) -> bool:
    return bool(3 * (frequencies.taken[0] + edges) <= 2 * len(frequencies.slots))


@kernel
def count_tours(frequencies: EdgeFrequencies, tours: Cities2D) -> bool:
    """Add the tours' edges to the counts, and return whether they fitted."""
    for tour in tours:
        if not has_room(frequencies, len(tour)):
            return False
        for place in range(len(tour)):
            recount(frequencies, tour[before(place, len(tour))], tour[place], 1)
    return True


@helper
def recount(frequencies: EdgeFrequencies, a: int, b: int, change: int) -> None:
    slot = frequencies.slots[_slot_of(frequencies, a, b)]
    if slot[0] == _FREE:
        slot[0], slot[1], slot[2] = min(a, b), max(a, b), 0
        frequencies.taken[0] += 1
    frequencies.edges_with[slot[2]] -= 1
    slot[2] += change
    frequencies.edges_with[slot[2]] += 1


@inline
def entropy_change(frequencies: EdgeFrequencies, a: int, b: int, change: int) -> float:
    count = max(frequencies.slots[_slot_of(frequencies, a, b), 2], 0)
    return float(frequencies.terms[count + change] - frequencies.terms[count])


@inline
def _slot_of(frequencies: EdgeFrequencies, a: int, b: int) -> int:
    low, high, mask = min(a, b), max(a, b), len(frequencies.slots) - 1
    slot = (low * 0x9E3779B1 + high * 0x85EBCA77) >> 12 & mask
    while frequencies.slots[slot, 0] != _FREE and not (
        (frequencies.slots[slot, 0] == low) & (frequencies.slots[slot, 1] == high)
    ):
        slot = (slot + 1) & mask
    return slot
