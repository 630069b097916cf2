"""What a router said of a problem's places: the time and the length of each leg, and its way."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any

import numpy as np

from gentsp_tui.model.arrays import Reals
from gentsp_tui.model.routing.constraints import Edge

STRAIGHT_LEGS = "some legs are drawn straight, and not along the roads"


@dataclass(frozen=True, eq=False)
class Roads:
    seconds: Reals
    km: Reals
    """Times and lengths are those of the quickest ways, and `inf` where there is no way."""
    moved: Reals
    """For each place, the metres to the road at which it is reached."""
    source: str
    """An extract's path, or a server's URL without its secrets."""
    profile: str
    ways: dict[Edge, Reals] = field(default_factory=dict)
    """The latitudes and longitudes along each leg that has been traced. Each run adds its own."""
    trace: Callable[[Reals], Sequence[Reals]] | None = None
    """A function that fetches the way from each place to the next. It is not stored."""
    others: Mapping[str, "Roads"] = field(default_factory=dict)
    """The same for each other profile that a vehicle has."""

    def for_profile(self, profile: str) -> "Roads":
        return self.others.get(profile, self)

    def way(self, places: Reals, cities: Sequence[int]) -> Reals:
        """Give the way through these cities. A leg that has not been traced is straight."""
        parts = [places[cities[:1]]]
        for leg in pairwise(cities):
            parts += self.ways.get(leg, places[:0]), places[[leg[1]]]
        return np.concatenate(parts)

    def packed(self, legs: Sequence[Edge]) -> dict[str, Any]:
        """Pack the ways of these legs into arrays, for storing."""
        known = [leg for leg in legs if leg in self.ways]
        ways = [self.ways[leg] for leg in known]
        points = np.concatenate([np.empty((0, 2)), *ways])
        others = {profile: each.packed(legs) for profile, each in self.others.items()}
        return {"legs": known, "sizes": list(map(len, ways)), "points": points, "others": others}

    def unpack(self, packed: Mapping[str, Any]) -> None:
        ways = np.split(packed["points"], np.cumsum(packed["sizes"], dtype=np.int64))
        self.ways.update(zip(map(tuple, packed["legs"]), ways, strict=False))
        for profile, each in packed.get("others", {}).items():  # Formats 1 to 7 have none.
            self.others[profile].unpack(each)
