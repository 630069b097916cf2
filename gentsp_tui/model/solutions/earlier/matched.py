"""A plan that has been read, in the terms of a problem."""

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from gentsp_tui.model.solutions.solution import Solution


class Stated(NamedTuple):
    """A visit as a plan has it."""

    city: int | None
    """It is None for a stop that the problem does not have."""
    start: float | None
    name: str = ""


class Matched(NamedTuple):
    solution: Solution
    gone: Sequence[str] = ()
    """These stops of the plan are not in the problem, and are left out of the solution."""
    gone_from: Sequence[str] = ()
    """The name of the route of each of them, if that is known."""
    timetable: Sequence[Sequence[Stated]] = ()
    """The visits of each route, if the plan gives their times."""

    @property
    def starts(self) -> Mapping[int, float]:
        """When each stop begins. That says nothing of a depot."""
        return _by_city((each.city, each.start) for route in self.timetable for each in route)

    @property
    def starts_before(self) -> Mapping[int, float]:
        """For each stop, when the visit before it begins."""
        pairs = (zip(route[1:], route, strict=False) for route in self.timetable)
        return _by_city((visit.city, before.start) for own in pairs for visit, before in own)


def _by_city(times: Iterable[tuple[int | None, float | None]]) -> dict[int, float]:
    return {city: time for city, time in times if city is not None and time is not None}
