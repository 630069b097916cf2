"""A population as the app lists it. The picture of a solver that has some is a tuple of these."""

from collections.abc import Mapping
from typing import NamedTuple

from gentsp_tui.model.arrays import Cities, Integers


class ListedPopulation(NamedTuple):
    tours: Cities
    costs: Integers
    """The least first."""
    notes: Mapping[int, str]
    """On those that the last step brought, by rank."""
