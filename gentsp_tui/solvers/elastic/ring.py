"""The pictures of a ring: after an iteration, and with the lines that explain one."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from gentsp_tui.model.arrays import Cities, Reals, extent


@dataclass(frozen=True)
class Ring:
    """The picture of an iteration."""

    normalised: Reals
    sides: Reals
    """These are the sides of the cities' bounding box, normalised like the ring."""
    nearest: Cities
    """This is the ring point that is nearest to each city."""
    caption: str
    """It gives the figure that shrinks as the run goes on."""

    @property
    def nbytes(self) -> int:
        return self.normalised.nbytes + self.nearest.nbytes

    def fitted_to(self, cities: Reals, normalised: Reals | None = None) -> Reals:
        """Return the ring's points, or others beside them, in the coordinates of `cities`."""
        low, sides = extent(cities)
        unit = sides.max() / self.sides.max() if self.sides.any() else 1.0
        points: Reals = low + (self.normalised if normalised is None else normalised) * unit
        return points


class AnnotatedRing(NamedTuple):
    ring: Ring
    lines: dict[str, Reals]
    """Each key says what its lines mean. A line is two points, normalised like the ring."""


def lines_between(starts: Reals, ends: Reals) -> Reals:
    return np.stack(np.broadcast_arrays(starts, ends), axis=1)
