"""A population as the app lists it. The picture of a solver that has some is a tuple of these."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from gentsp_tui.kernels.search.eax.edge_frequencies import count_edges
from gentsp_tui.model.arrays import Cities, Integers

_MOST_COMPARED = 40
"""Diversity compares so many evenly spaced ranks. All would take half as long as breeding."""
_MOST_ISLANDS = 8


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


class ChosenTours(NamedTuple):
    """A few tours that stand for whole populations, and take far less memory."""

    title: str
    names: tuple[str, ...]
    tours: Cities


def chosen_tours(populations: Sequence[ListedPopulation]) -> ChosenTours:
    """Copy the best tour of each island, or the best and the median of a single population."""
    if len(populations) == 1:
        tours = populations[0].tours
        return ChosenTours("Best and median tours", ("best", "median"), tours[[0, len(tours) // 2]])
    islands = populations[:_MOST_ISLANDS]
    names = tuple(f"island {number + 1}" for number in range(len(islands)))
    return ChosenTours("Each island's best", names, np.array([each.tours[0] for each in islands]))
