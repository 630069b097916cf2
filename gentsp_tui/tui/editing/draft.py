"""A problem while it is edited. It may have no city yet, and keeps the user's own table."""

import math
from collections import Counter, defaultdict
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Self

import numpy as np

from gentsp_tui.formats.files.writing import write_file
from gentsp_tui.formats.problems.reading import read_problem
from gentsp_tui.formats.problems.writing import write_problem
from gentsp_tui.formats.routing.cells import stops_in
from gentsp_tui.formats.text.numbers import format_number, parse_number
from gentsp_tui.model.arrays import Reals
from gentsp_tui.model.distances.metrics import Metric, geo_degrees
from gentsp_tui.model.errors import InputError
from gentsp_tui.model.origin import Origin, Source
from gentsp_tui.model.problem import Problem
from gentsp_tui.model.routing.constraints import UNCONSTRAINED, Constraints, renumbered
from gentsp_tui.model.routing.stop_data import ORDERS, ROLES, StopData
from gentsp_tui.model.validation.checks import check_points

MOST_CITIES = 20_000
TABLES = (".csv", ".xlsx")


@dataclass(frozen=True, eq=False)
class Draft:
    name: str
    metric: Metric
    points: Reals
    names: tuple[str, ...]
    constraints: Constraints = UNCONSTRAINED
    origin: Origin = Origin()  # noqa: RUF009
    """It holds the table's header and rows, which are brought up to date at the end."""
    places: tuple[int | None, ...] = (None, None, None)
    """These are the columns of the name and the two coordinates, where the table has them."""
    stop_data: StopData = StopData()  # noqa: RUF009
    ids: tuple[int | None, ...] = ()
    """These are the file's own numbers for the cities, if it has any. A new city has none."""

    @classmethod
    def empty(cls) -> Self:
        return cls("untitled", Metric.EUCLIDEAN, np.empty((0, 2)), ())

    @classmethod
    def of(cls, problem: Problem) -> Self:
        """A matrix has no coordinates to edit, so its draft is an empty map."""
        points, old = problem.points, problem.origin
        if points is None or points.shape[1] != 2 or problem.size > MOST_CITIES:
            return cls.empty()
        names = tuple(problem.names or [""] * problem.size)
        columns = list(zip(*(row[: len(old.header)] for row in old.rows), strict=False))
        texts = [tuple(map(str.strip, cells)) for cells in columns]
        places = [texts.index(names) if problem.names and names in texts else None]
        numbers = [[parse_number(cell, old.decimal) for cell in cells] for cells in columns]
        for axis, heading in zip(points.T.tolist(), _axes(problem.metric), strict=True):
            alike = [p for p, values in enumerate(numbers) if values == axis and p not in places]
            headed = [p for p in alike if old.header[p].lower().startswith(heading[:3])]
            places.append(next(iter(headed or alike[::-1]), None))
        table = Origin(header=old.header, rows=tuple(old.rows), decimal=old.decimal)
        return cls(
            name=problem.name,
            metric=problem.metric,
            points=points,
            names=names,
            constraints=problem.constraints,
            origin=table,
            places=tuple(places),
            stop_data=problem.stop_data,
            ids=(None,) * problem.size if old.ids is None else tuple(old.ids.tolist()),
        )

    @property
    def axes(self) -> tuple[str, str]:
        return _axes(self.metric)

    @property
    def needs_a_table(self) -> bool:
        return bool(self.origin.header or any(self.names) or self.stop_data.figures)

    @property
    def suffixes(self) -> tuple[str, ...]:
        """List the kinds of file that can hold the draft whole, the best first."""
        return (".tsp", *TABLES) if self.metric.rounds and not self.needs_a_table else TABLES

    def label(self, city: int) -> str:
        return self.names[city] or str(city)

    def added(self, point: Reals) -> Self:
        rows = [*self.origin.rows, [""] * len(self.origin.header)] if self.origin.header else ()
        points, origin = np.vstack([self.points, point]), replace(self.origin, rows=rows)
        check_points(points, self.metric)
        data = _with_every_row_its_own(self.stop_data.with_cities_added(1))
        names, ids = (*self.names, ""), (*self.ids, None)
        return replace(self, points=points, names=names, ids=ids, origin=origin, stop_data=data)

    def changed(self, city: int, point: Reals, name: str) -> Self:
        points = self.points.copy()
        points[city] = point
        check_points(points, self.metric)
        names = (*self.names[:city], name, *self.names[city + 1 :])
        return replace(self, points=points, names=names)

    def is_in_the_route(self, city: int) -> bool:
        wanted = self.constraints
        data = self.stop_data
        pairs = wanted.fixed_edges + wanted.forbidden_edges + wanted.before + data.before
        depots = (each.depots for each in data.fleet.kinds) if data.fleet else ()
        return any(
            city in e for e in ((wanted.start, wanted.end), *pairs, *data.shipments, *depots)
        )

    def without(self, city: int) -> Self:
        kept, rows = np.delete(np.arange(len(self.points), dtype=np.int32), city), self.origin.rows
        data, new = self.stop_data.of_cities(kept), {old: n for n, old in enumerate(kept.tolist())}
        return replace(
            self,
            points=self.points[kept],
            names=self.names[:city] + self.names[city + 1 :],
            ids=self.ids[:city] + self.ids[city + 1 :],
            constraints=renumbered(self.constraints, new),
            origin=replace(self.origin, rows=[*rows[:city], *rows[city + 1 :]]),
            stop_data=_with_every_row_its_own(data),
        )

    def problem(self) -> Problem:
        if not len(self.points):
            raise InputError("there is no city yet: space adds one")
        return Problem(
            name=self.name,
            points=self.points,
            metric=self.metric,
            names=self.names if any(self.names) else None,
            constraints=self.constraints,
            stop_data=self.stop_data,
            origin=self._table()[0] if self.needs_a_table else Origin(),
        ).judged()

    def saved(self, path: Path) -> Problem:
        """The file is read back, and the problem's options are those that it then needs."""
        problem, suffix = replace(self.problem(), name=path.stem), path.suffix.lower()
        if suffix not in self.suffixes:
            raise InputError(f"end the name with {' or '.join(self.suffixes)}")
        if suffix in TABLES:
            problem = replace(problem, origin=self._table()[0]).judged()
        write_file(path, lambda: write_problem(problem, suffix))
        options: dict[str, str] = {}
        if suffix in TABLES and not _reads_as(path, problem):
            roles = ("name", "lat", "lon") if self.metric.geographic else ("name", "x", "y")
            places = zip(roles, self._table()[1], strict=True)
            columns = [*places, *(e for e in self.stop_data.columns.items() if e[0] in ROLES)]
            options["columns"] = ",".join(f"{role}={p + 1}" for role, p in columns if p is not None)
            options["metric"] = self.metric.value
        return replace(
            problem, origin=replace(problem.origin, path=path.absolute(), options=options)
        )

    def _table(self) -> tuple[Origin, list[int | None]]:
        """A cell is rewritten only if its value has changed. A column that it lacks is added."""
        decimal, places, header = self.origin.decimal, list(self.places), list(self.origin.header)
        rows = [list(row) for row in self.origin.rows] or [[] for _ in self.names]
        for role, heading in enumerate(("name", *self.axes)):
            if places[role] is None and (role or any(self.names)):
                places[role] = len(header)
                header.append(f"new {heading}" if heading in map(str.lower, header) else heading)
        for row, name, point in zip(rows, self.names, self.points.tolist(), strict=True):
            row += [""] * (len(header) - len(row))
            if places[0] is not None and row[places[0]].strip() != name:
                row[places[0]] = name
            for place, value in zip(places[1:], point, strict=True):
                if place is not None and parse_number(row[place], decimal) != value:
                    row[place] = format_number(value).replace(".", decimal)
        self._write_the_order(rows)
        source = Source(used=tuple(place for place in places if place is not None))
        ids = None if None in self.ids else np.array(self.ids, np.int64)
        return Origin(header=header, rows=rows, decimal=decimal, source=source, ids=ids), places

    def _write_the_order(self, rows: list[list[str]]) -> None:
        """Rewrite each cell of earlier or later stops that no longer names the same ones."""
        counts = Counter(name.casefold() for name in self.names)
        has_ids, names = None not in self.ids, set(self.names)

        def references(city: int) -> list[str]:
            """List the texts that mean the city, the one that lasts longest first."""
            name = self.names[city]
            usable = counts[name.casefold()] == 1 and stops_in(name, ()) == [name]
            number = str(self.ids[city] if has_ids else city)
            texts = {name: usable, number: number not in counts, f"#{city}": True}
            return [text for text, is_clear in texts.items() if is_clear]

        related: dict[tuple[str, int], list[int]] = defaultdict(list)
        for earlier, later in dict.fromkeys(self.stop_data.before):
            related["after", later].append(earlier)
            related["before", earlier].append(later)
        for source, stop in self.stop_data.shipments:
            related["pickup_at", stop].append(source)
        for role in (role for role in ORDERS if role in self.stop_data.columns):
            place = self.stop_data.columns[role]
            for city, row in enumerate(rows):
                meant = list(map(references, related[role, city]))
                typed = set(stops_in(row[place], names))
                if typed and not (len(typed) == len(meant) and all(typed & {*m} for m in meant)):
                    row[place] = "; ".join(texts[0] for texts in meant)


def _with_every_row_its_own(data: StopData) -> StopData:
    """The cities that a fleet has added may no longer be the last, so none leaves with it."""
    return replace(data, fleet=replace(data.fleet, added=0)) if data.fleet else data


def _axes(metric: Metric) -> tuple[str, str]:
    return ("latitude", "longitude") if metric.geographic else ("x", "y")


def _reads_as(path: Path, problem: Problem) -> bool:
    try:
        again = read_problem(path)
    except InputError:
        return False
    same_roles = again.stop_data.columns.items() >= problem.stop_data.columns.items()
    return again.has_cities_of(problem) and same_roles


class Projection:
    """A map of a draft's coordinates, which holds still while the cities move."""

    def __init__(self, draft: Draft) -> None:
        self._metric, self._middle, self._squeeze = draft.metric, 0.0, 1.0
        if draft.metric.geographic and len(draft.points):
            latitudes, longitudes = np.radians(draft.points).T
            self._middle = math.degrees(np.angle(np.exp(1j * longitudes).sum()))
            self._squeeze = max(math.cos(latitudes.mean()), 0.05)

    def to_map(self, points: Reals) -> Reals:
        if not self._metric.geographic:
            return points
        latitudes, longitudes = (geo_degrees(points) if self._metric.rounds else points).T
        return np.column_stack([_wrapped(longitudes - self._middle) * self._squeeze, latitudes])

    def from_map(self, place: Reals, cell: float) -> Reals:
        """Return coordinates with no more decimals than a cell of the screen can tell."""
        decimals = -math.floor(math.log10(cell))
        if self._metric.geographic:
            longitude = _wrapped(place[:1] / self._squeeze + self._middle)[0]
            place = np.array([np.clip(place[1], -90, 90), longitude])
        if self._metric is Metric.GEO:  # TSPLIB writes minutes after the point.
            place, decimals = np.trunc(place) + 0.6 * (place - np.trunc(place)), max(decimals, 2)
        return np.array([round(value, decimals) + 0.0 for value in place.tolist()])


def _wrapped(longitudes: Reals) -> Reals:
    return (longitudes + 180) % 360 - 180
