"""What an instance is made of, and which of the file's roles count."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import count

import numpy as np

from gentsp_tui.model.arrays import Integers, Reals
from gentsp_tui.model.distances.travel import Travel
from gentsp_tui.model.fleet.vehicles import UNSAID
from gentsp_tui.model.routing.constraints import Constraints
from gentsp_tui.model.routing.day import NO_DAY, Day
from gentsp_tui.model.routing.stop_data import (
    FOR_A_FLEET,
    StopData,
)


@dataclass(frozen=True, eq=False)
class Basis:
    travel: Travel
    constraints: Constraints
    data: StopData
    """The file's data, which is empty unless the file's constraints are in use."""
    day: Day = NO_DAY

    @property
    def size(self) -> int:
        return self.travel.size

    @property
    def depot(self) -> int:
        """The depot, which is also where a tour with no chosen start is read from."""
        start, skipped = self.constraints.start, set(self.constraints.skip)
        return next(city for city in count() if city not in skipped) if start is None else start

    @property
    def has_own_fleet(self) -> bool:
        """Whether a file or the user has listed the vehicles, and they do not follow from flags."""
        return self.data.fleet is not None and not self.data.fleet.of_flags

    @property
    def uses_the_depot(self) -> bool:
        """Whether any vehicle starts there for want of a start of its own."""
        return not self.data.fleet or any(each.start == UNSAID for each in self.data.fleet.kinds)

    @cached_property
    def roles(self) -> frozenset[str]:
        """The roles that count. A guessed one counts once it is asked for."""
        data, fleet = self.data, self.data.fleet
        asked = {
            "demand": self.constraints.capacity is not None
            or bool(fleet and any(v.capacity for v in fleet.kinds))
        }
        asked["prize"] = self.constraints.optional
        unasked = {e.role for e in data.account if e.is_tentative and not asked[e.role]}
        figures = (r for r in data.figures.keys() - unasked if not np.isnan(data.figures[r]).all())
        lists = (
            r
            for r, each in data.lists.items()
            if any(each) and (self.has_own_fleet or r not in FOR_A_FLEET)
        )
        return frozenset([*figures, *lists])

    def words(self, role: str) -> Sequence[tuple[str, ...]]:
        return self.data.lists[role] if role in self.roles else [()] * self.size

    def _figure(self, role: str, otherwise: float) -> Reals:
        if role not in self.roles:
            return np.full(self.size, otherwise)
        values = self.data.figures[role]
        return np.where(np.isnan(values), otherwise, values)

    @cached_property
    def places(self) -> Integers:
        """A number for each city, which cities at one place share. A setup is for a new place."""
        if self.travel.points is not None:
            return np.unique(self.travel.points, axis=0, return_inverse=True)[1].ravel()
        tasks = enumerate(map(dict, self.data.lists.get("task", [()] * self.size)))
        return np.array([task.get("location_index", -1 - city) for city, task in tasks])
