"""What a problem states: its cities, what legs cost, and what is asked of the routes."""

import operator
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from numbers import Integral

import numpy as np

from gentsp_tui.model.arrays import Reals, extent
from gentsp_tui.model.cities.names import city_called
from gentsp_tui.model.distances.metrics import Metric
from gentsp_tui.model.distances.roads import Roads
from gentsp_tui.model.distances.travel import Travel
from gentsp_tui.model.errors import InputError
from gentsp_tui.model.fleet.vehicles import Fleet, Vehicle
from gentsp_tui.model.origin import Origin
from gentsp_tui.model.routing.assumptions import Assumptions
from gentsp_tui.model.routing.constraints import UNCONSTRAINED, Constraints
from gentsp_tui.model.routing.day import NO_DAY, Day
from gentsp_tui.model.routing.instance.times import has_a_clock
from gentsp_tui.model.routing.instance.whole import RoutingInstance
from gentsp_tui.model.routing.stop_data import StopData
from gentsp_tui.model.text import quoted

_NO_DATA = StopData()
_OF_FLAGS = Fleet((Vehicle(),), of_flags=True)


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Statement:
    """The fields of a `Problem`, and what follows from them. The checks of a problem read this."""

    name: str = "problem"
    points: Reals | None = None
    """Each city has a row: x, y and perhaps z, or latitude and longitude."""
    metric: Metric = Metric.EUCLIDEAN
    matrix: Reals | None = None
    """In place of points, this has the distance from each row to each column. `inf` forbids."""
    time_unit: str = ""
    """This is "minutes" or "seconds" for a matrix of times that were written h:mm or h:mm:ss."""
    roads: Roads | None = None
    """Places that are reached by road have these. The matrix is then one of their two tables."""
    names: Sequence[str] | None = None
    optimum: float | None = None
    """This is the shortest length, if known. It is for showing gaps, and no solver sees it."""
    constraints: Constraints = UNCONSTRAINED
    stop_data: StopData = _NO_DATA
    origin: Origin = field(default_factory=Origin)
    day: Day = NO_DAY
    """This is an earlier plan that has to be respected."""

    @cached_property
    def travel(self) -> Travel:
        return Travel(
            self.points, self.metric, self.matrix, self.time_unit, self.constraints, self.roads
        )

    @cached_property
    def box(self) -> tuple[Reals, Reals]:
        """Return the lowest corner and the sides of the points."""
        assert self.points is not None
        return extent(self.points)

    @cached_property
    def routing(self) -> RoutingInstance:
        data = self.stop_data if self.constraints.use_file_constraints else _NO_DATA
        clock = has_a_clock(self.travel, self.constraints, data)
        data = data.on_the_clock() if clock else data
        instance = RoutingInstance(self.travel, self.constraints, data, self.day)
        if self.day is NO_DAY or data.fleet or not instance.features:
            return instance
        # Alike vans have to be told apart, once it matters which of them has a stop.
        return replace(instance, data=replace(data, fleet=_OF_FLAGS, depots=()))

    @cached_property
    def assumptions(self) -> Assumptions:
        name = self.label(self.routing.depot)
        return Assumptions(self.routing, self.stop_data, self.origin, name, self.called)

    @property
    def reduces_to_a_tour(self) -> bool:
        return not self.routing.features

    @cached_property
    def caveat(self) -> str:
        """Say what was left out or assumed that could change a verdict, if anything was."""
        return self.assumptions.caveat()

    @property
    def size(self) -> int:
        return self.travel.size

    @property
    def asymmetric(self) -> bool:
        return self.travel.asymmetric

    @property
    def geographic(self) -> bool:
        return self.travel.geographic

    @property
    def unit(self) -> str:
        return self.travel.unit

    def has_cities_of(self, other: "Statement") -> bool:
        mine, theirs = (
            np.asarray(p.points if p.matrix is None else p.matrix) for p in (self, other)
        )
        return self.metric is other.metric and np.array_equal(mine, theirs)

    def label(self, city: int) -> str:
        """Return the city's name, or its index if it has none."""
        return (self.names[city] if self.names is not None else "") or str(city)

    def called(self, city: int) -> str:
        """Name a city for a message, with its row where that is known."""
        source, named = self.origin.source, self.names is not None and self.names[city]
        has_a_row = len(source.lines) == self.size and source.lines[city] >= 0
        row = f" ({source.row_name} {source.lines[city]})" if has_a_row else ""
        return (quoted(self.label(city)) if named else f"city {city}") + row

    def city(self, given: int | str) -> int:
        """Find the city with that name, or else that index from 0. "#3" also gives index 3."""
        if isinstance(given, str):
            given = city_called(given, self.names or (), self.origin)
        if not isinstance(given, Integral) or not 0 <= given < self.size:
            raise InputError(f"there is no city {given!r}: they run from 0 to {self.size - 1:,}")
        return operator.index(given)

    def reference(self, city: int) -> str:
        """Return text that `city` reads back as this city, even where names are numbers."""
        return f"#{city}" if str(city) in (self.names or ()) else str(city)
