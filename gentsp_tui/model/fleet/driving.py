"""What each leg is to one kind of vehicle: its cost in the problem's unit, its length and time."""

import math
from dataclasses import dataclass

import numpy as np

from gentsp_tui.model.arrays import Cities, Reals
from gentsp_tui.model.distances.travel import Travel
from gentsp_tui.model.fleet.vehicles import Tables


@dataclass(frozen=True, eq=False)
class Driving:
    travel: Travel
    """The legs of the vehicle's profile."""
    pace: float
    """The time that a unit of their cost takes, unless the roads give the times."""
    speed_factor: float = 1.0
    tables: Tables | None = None

    @property
    def scale(self) -> float:
        """Where costs are times, a faster vehicle has lower ones."""
        return 1 / self.speed_factor if self.tables or self.travel.time_unit else 1.0

    def between(self, origins: Cities, destinations: Cities) -> Reals:
        legs = self.travel.between(origins, destinations)
        return legs if self.scale == 1 else self.scale * legs

    def lengths(self, origins: Cities, destinations: Cities) -> Reals:
        """Measure what `max_length` limits: the kilometres if they are known, or else the cost."""
        known = self.travel.roads or self.tables
        if known is not None and known.km is not None:
            return np.asarray(known.km[origins, destinations])
        return self.travel.between(origins, destinations)

    def times(self, origins: Cities, destinations: Cities) -> Reals:
        if self.travel.roads is not None:
            return np.asarray(self.travel.roads.seconds[origins, destinations] / self.speed_factor)
        return self.pace / self.speed_factor * self.travel.between(origins, destinations)

    def total(self, legs: Reals) -> float:
        return self.travel.total(legs) if self.scale == 1 else math.fsum(legs.tolist())
