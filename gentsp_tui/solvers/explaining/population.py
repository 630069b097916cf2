"""A population as the app lists it. The picture of a solver that has some is a tuple of these."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from gentsp_tui.kernels.search.eax.edge_frequencies import count_edges
from gentsp_tui.model.arrays import Cities, Integers

_MOST_COMPARED = 40
"""Diversity compares so many evenly spaced ranks. All would take half as long as breeding."""


class ListedPopulation(NamedTuple):
    tours: Cities
    costs: Integers
    """The tours' costs, in ascending order."""
    notes: Mapping[int, str]
    """A note on each tour that the last step brought, by its rank."""


def populations_in(picture: object) -> tuple[ListedPopulation, ...]:
    return picture if type(picture) is tuple else ()


def diversity(tours: Cities) -> float:
    """Return the mean share of a tour's edges that another lacks, over the pairs of a sample."""
    sample = tours[:: -(-len(tours) // _MOST_COMPARED)].copy()
    count, size = sample.shape
    edges_with = count_edges(sample).edges_with
    holders = np.arange(len(edges_with))
    shared = int((edges_with * holders * (holders - 1)).sum())
    return 1 - shared / (size * count * (count - 1)) if count > 1 else 0.0
