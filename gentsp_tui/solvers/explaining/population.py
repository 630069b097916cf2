"""A population as the app lists it. The picture of a solver that has some is a tuple of these."""

from collections.abc import Mapping
from typing import NamedTuple

from gentsp_tui.model.arrays import Cities, Integers


class ListedPopulation(NamedTuple):
    tours: Cities
    costs: Integers
    """The tours' costs, in ascending order."""
    notes: Mapping[int, str]
    """A note on each tour that the last step brought, by its rank."""


def populations_in(picture: object) -> tuple[ListedPopulation, ...]:
    return picture if type(picture) is tuple else ()
