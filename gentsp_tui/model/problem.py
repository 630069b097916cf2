"""A problem that has been checked, with the warnings that go with it."""

import math
import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from gentsp_tui.model.arrays import Reals
from gentsp_tui.model.description import describe
from gentsp_tui.model.distances.metrics import Metric
from gentsp_tui.model.errors import InputError
from gentsp_tui.model.origin import Origin, Source
from gentsp_tui.model.routing.checks import check_constraints
from gentsp_tui.model.solutions.tour import as_tour
from gentsp_tui.model.statement import Statement
from gentsp_tui.model.validation.checks import as_names, as_reals, check_matrix, check_points
from gentsp_tui.model.validation.plausibility import doubts_about
from gentsp_tui.model.validation.road_checks import off_the_road, road_warnings
from gentsp_tui.model.validation.size_limits import check_size

_MOST_TABULATED, _CELLS_AT_ONCE = 1200, 250_000
_LONGITUDE_FIRST = re.compile(r".*(?:lon|lng|länge).*\n.*(?:lat|breite).*", re.IGNORECASE)


_Lengths = TypeVar("_Lengths", float, Reals)


def percent_above(lengths: _Lengths, reference: float) -> _Lengths:
    return 100.0 * (lengths - reference) / abs(reference)


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Problem(Statement):
    """Cities and the distances between them. Make one with `from_points` or `from_matrix`."""

    @classmethod
    def from_points(
        cls,
        points: ArrayLike,
        metric: str | None = None,
        *,
        name: str = "points",
        names: Iterable[object] | None = None,
    ) -> Self:
        """Make a problem from an n × 2 array of x and y, or of latitude and longitude.

        The metric is Euclidean by default; naming it says that the numbers are no degrees.
        """
        chosen, values = Metric.named("euclidean" if metric is None else metric), as_reals(points)
        headings = "\n".join(map(str, getattr(points, "columns", ())))  # A data frame has these.
        if chosen.geographic and _LONGITUDE_FIRST.fullmatch(headings):
            values = values[:, ::-1].copy()
        origin = Origin(source=Source("guessed" if metric is None else "stated"))
        return cls(
            name=str(name), points=values, metric=chosen, names=as_names(names), origin=origin
        ).judged()

    @classmethod
    def from_matrix(
        cls, matrix: ArrayLike, *, name: str = "matrix", names: Iterable[object] | None = None
    ) -> Self:
        """Make a problem from an n × n array of distances, whose diagonal is ignored."""
        distances = as_reals(matrix)
        axes = [list(axis) for axis in getattr(matrix, "axes", ())]
        rows, columns = axes if len(axes) == 2 else ([], [])
        if rows != columns and len({*rows}) == len(rows) == len(columns) and {*rows} == {*columns}:
            distances = distances.take([columns.index(row) for row in rows], axis=1)
        if distances.ndim == 2:
            np.fill_diagonal(distances, 0.0)
        origin = Origin(source=Source("guessed"))
        return cls(name=str(name), matrix=distances, names=as_names(names), origin=origin).judged()

    def __post_init__(self) -> None:
        if self.matrix is not None:
            check_matrix(self.matrix)
        elif self.points is not None:
            check_points(self.points, self.metric)
        else:
            raise InputError("a problem needs points or a matrix")
        if self.names is not None and len(self.names) != self.size:
            raise InputError(f"there are {len(self.names):,} names for {self.size:,} cities")
        check_constraints(self)

    def __repr__(self) -> str:
        return f"<Problem {self.name!r}: {self.describe()}>"

    def describe(self) -> str:
        """Say what was understood, such as "312 cities, latitude/longitude, km"."""
        return describe(self)

    @property
    def warnings(self) -> list[str]:
        """List the guesses made in reading it, doubts about it, and what its constraints assume."""
        return [*self.origin.warnings, *self._assumptions]

    @cached_property
    def _assumptions(self) -> list[str]:
        return [*road_warnings(self), *self.assumptions.warnings()]

    @cached_property
    def doubted(self) -> frozenset[int]:
        """Return the cities that a warning is about."""
        return frozenset(
            [*(c for doubt in self.origin.doubts for c in doubt.cities), *off_the_road(self)]
        )

    def judged(self) -> Self:
        """Return it with warnings of what is implausible, in place of any earlier ones."""
        doubts, origin = tuple(doubts_about(self)), self.origin
        if doubts == origin.doubts:
            return self
        stale = {doubt.text for doubt in (*origin.doubts, *doubts)}
        warnings = (*(w for w in origin.warnings if w not in stale), *(d.text for d in doubts))
        return replace(self, origin=replace(origin, warnings=warnings, doubts=doubts))

    def with_warnings(self, *warnings: str) -> Self:
        if not warnings:
            return self
        origin = replace(self.origin, warnings=(*self.origin.warnings, *warnings))
        return replace(self, origin=origin)

    def distance(self, a: int, b: int) -> float:
        """Measure the leg between two cities, by their indexes. A forbidden one is `inf`."""
        if (table := self._small_table) is not None:
            return table.item(a, b)
        return 0.0 if a == b else float(self.travel.between(np.array([a]), np.array([b]))[0])

    def distances(self) -> Reals:
        """Return the distance from each row's city to each column's, as a read-only matrix."""
        return self._table

    @cached_property
    def _table(self) -> Reals:
        check_size(self.size, matrix=True)
        cities, table = np.arange(self.size, dtype=np.int32), np.empty((self.size, self.size))
        for rows in np.array_split(cities, 1 + self.size**2 // _CELLS_AT_ONCE):
            table[rows] = self.travel.between(rows[:, None], cities[None])
        np.fill_diagonal(table, 0.0)
        table.flags.writeable = False
        return table

    @cached_property
    def _small_table(self) -> Reals | None:
        return self._table if self.size <= _MOST_TABULATED else None

    def length(self, tour: ArrayLike) -> float:
        """Measure a tour, given as indexes from 0. The length is an `int` where distances are."""
        return self.travel.total(self.travel.legs(as_tour(tour, self.size)))

    def gap_percent(self, length: float) -> float | None:
        if not self.optimum or not math.isfinite(length):
            return None
        return percent_above(length, self.optimum)
