"""Links that open a stop, or a stretch of a route, in a phone's navigation.

They are Google's Maps URLs, which take three waypoints in a phone's browser. They hold coordinates
alone, and no origin, so the way begins wherever the driver is.
"""

from collections.abc import Sequence
from typing import NamedTuple

from gentsp_tui.model.arrays import Cities, Reals
from gentsp_tui.model.cities.map_layout import degrees
from gentsp_tui.model.problem import Problem
from gentsp_tui.model.solutions.route import Route

MOST_WAYPOINTS = 3
MOST_BYTES = 134
"""A QR code of version 6 holds this much, and is the largest that fits in 24 rows."""
_MODES = {"car": "driving", "bicycle": "bicycling", "foot": "walking"}


class Stretch(NamedTuple):
    places: range
    """The positions of the stretch's stops in the route. The return to the depot comes last."""
    link: str


class Navigation:
    """The links of one route."""

    def __init__(self, problem: Problem, route: Route) -> None:
        self._places: Reals = degrees(problem)
        self._route, roads = route, route.driving.travel.roads
        self._mode = f"&travelmode={_MODES[roads.profile]}" if roads else ""
        is_chosen = problem.constraints.start is not None or problem.routing.data.fleet is not None
        self._at_the_start = route.has_a_start and (route.returns or is_chosen)
        """Whether the driver is at the first stop. If the solver chose it, it needs a link too."""

    def link(self, cities: Sequence[int]) -> str:
        *through, last = (
            f"{lat:.5f},{lon:.5f}" for lat, lon in self._places[list(cities)].tolist()
        )
        waypoints = f"&waypoints={'%7C'.join(through)}" if through else ""
        return f"https://www.google.com/maps/dir/?api=1&destination={last}{waypoints}{self._mode}"

    def stretches(self) -> list[Stretch]:
        """Split the route into stretches, each of which goes on from where the last one ended."""
        stops = self._route.cities.tolist()
        if self._route.returns and len(stops) > 1:
            stops.append(stops[0])
        found, first = [], int(self._at_the_start)
        while first < len(stops):
            ends = range(min(first + MOST_WAYPOINTS + 1, len(stops)), first, -1)
            last = next(end for end in ends if len(self.link(stops[first:end])) <= MOST_BYTES)
            found.append(Stretch(range(first, last), self.link(stops[first:last])))
            first = last
        return found


def stretch_title(stretch: Stretch, route: Cities) -> str:
    """Name a stretch by the numbers of its stops, counting the depot as 1."""
    numbers = [place + 1 for place in stretch.places if place < len(route)]
    home = stretch.places.stop > len(route)
    if not numbers:
        return "Back to the start"
    stops = f"Stops {numbers[0]} to {numbers[-1]}" if numbers[1:] else f"Stop {numbers[0]}"
    return f"{stops} and back" if home else stops
