"""A fleet's table: a row for each kind of vehicle, and a column for each property."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from typing import Any

import numpy as np

from gentsp_tui.formats.errors import Fault, LineError, refusal_of
from gentsp_tui.formats.fleet.cells import Clock
from gentsp_tui.formats.fleet.headings import BREAK_WINDOW, Meaning, meaning_of
from gentsp_tui.formats.fleet.loads import matched_loads
from gentsp_tui.formats.fleet.places import Point, with_cities_added
from gentsp_tui.formats.routing.cells import amount_in, is_empty, stops_in, times_in, words_of
from gentsp_tui.formats.routing.roles import unit_in
from gentsp_tui.formats.tables.footer import TOTAL
from gentsp_tui.formats.tables.sheet import HEAD_ROWS, Sheet, cell_at
from gentsp_tui.formats.text.cells import pair_in
from gentsp_tui.formats.text.numbers import decimal_mark, parse_number
from gentsp_tui.model.errors import InputError
from gentsp_tui.model.fleet.checks import called
from gentsp_tui.model.fleet.vehicles import (
    ALWAYS,
    FREE,
    MOST_VEHICLES,
    PROPERTIES,
    UNSAID,
    Break,
    Fleet,
    Form,
    Vehicle,
    profile_named,
)
from gentsp_tui.model.problem import Problem
from gentsp_tui.model.routing.instance.times import has_a_clock
from gentsp_tui.model.text import listed, quoted, whole_if_possible
from gentsp_tui.model.validation.checks import find_bad_point

_ANYWHERE = ("free", "any", "anywhere", "none", "open")
_YES, _NO = ("yes", "y", "true", "x"), ("no", "n", "false")
_TIMED = (Form.WINDOWS, Form.DURATION, Form.BREAKS)
_FARTHEST_DEGREES = 5


def read_fleet(problem: Problem, sheet: Sheet, source: str, row_name: str, timed: bool) -> Problem:
    """Give the problem the table's vehicles. `timed` says that a flag ties its times to a clock."""
    counts = [sum(map(bool, map(meaning_of, row))) for row in sheet.rows[:HEAD_ROWS]]
    if not any(counts):
        headings = listed([each.heading for each in PROPERTIES.values() if each.help])
        raise InputError(f"no row has the headings of a fleet, such as {headings}")
    top = counts.index(max(counts))
    return _Reader(problem, sheet.rows[top], sheet.part(top + 1), timed).read(source, row_name)


class _Reader:
    def __init__(self, problem: Problem, header: Sequence[str], body: Sheet, timed: bool) -> None:
        self._notes, self._faults = list[str](), list[Fault]()
        if len(body) and TOTAL.fullmatch(cell_at(body.rows[len(body) - 1], 0).strip()):
            self._notes.append(f"skipped the fleet's line {body.lines[-1]}, which is a total")
            body = body.part(0, len(body) - 1)
        self._problem, self._header, self._body = problem, list(map(str.strip, header)), body
        self._rows = list(body.rows)
        if not self._rows:
            raise InputError("it has no vehicle")
        self._columns = self._find_columns()
        amounts = (p for m, p in self._columns.items() if _form_of(m) in (Form.AMOUNT, Form.LOADS))
        cells = [cell_at(row, place) for place in amounts for row in self._rows]
        self._decimal = decimal_mark(cells, "," if body.delimiter == ";" else ".")
        data = problem.stop_data
        timed |= bool(data.time_unit) or has_a_clock(problem.travel, problem.constraints, data)
        self._timed = timed or self._has_a_clock()
        self._clock = Clock(self._timed, self._decimal, self._notes.append)
        self._added: dict[Point, str] = {}
        self._row = 0

    def read(self, source: str, row_name: str) -> Problem:
        kinds = [meaning.part for meaning in self._columns if meaning.name == "capacity"]
        data, order = matched_loads(self._problem, kinds, self._notes.append)
        vehicles = []
        for row, line in enumerate(self._body.lines):
            self._row = row
            vehicle = self._vehicle([kinds[place] for place in order])
            vehicles.append(replace(vehicle, row=f"{row_name} {line} of the fleet"))
        self._check_names(vehicles)
        self._note_missing_costs(vehicles)
        if self._faults:
            raise refusal_of(self._faults, self._body.lines, row_name)
        if sum(each.count for each in vehicles) > MOST_VEHICLES:
            raise InputError(f"a fleet can have at most {MOST_VEHICLES:,} vehicles")
        width = max(map(len, self._rows))
        unused = (
            cell_at(self._header, place) or f"column {place + 1}"
            for place in range(width)
            if place not in self._columns.values()
            and any(cell_at(r, place).strip() for r in self._rows)
        )
        fleet = Fleet(
            kinds=tuple(vehicles),
            time_unit="minutes" if self._timed else "",
            source=source,
            notes=tuple(self._notes),
            unused=tuple(unused),
            added=len(self._added),
        )
        problem = with_cities_added(replace(self._problem, stop_data=data), self._added)
        return replace(problem, stop_data=replace(problem.stop_data, fleet=fleet), optimum=None)

    def _find_columns(self) -> dict[Meaning, int]:
        """Of several columns for the name, the one that is so headed counts, or else the first."""
        columns: dict[Meaning, int] = {}
        for place, heading in sorted(enumerate(self._header), key=lambda c: c[1].lower() != "name"):
            if (meaning := meaning_of(heading)) is None:
                continue
            if meaning in columns and meaning.name != "name":
                rivals = listed([self._header[columns[meaning]], heading])
                raise LineError(self._body.lines[0] - 1, f"{rivals} say the same: keep one of them")
            columns.setdefault(meaning, place)
        return columns

    def _has_a_clock(self) -> bool:
        for place in (p for meaning, p in self._columns.items() if _form_of(meaning) in _TIMED):
            for cell in (cell_at(row, place) for row in self._rows):
                with suppress(ValueError):
                    times = times_in(cell.partition(";")[0], self._decimal)
                    if any(t and (unit_in(self._header[place]) or not t.is_plain) for t in times):
                        return True
        return False

    def _check_names(self, vehicles: list[Vehicle]) -> None:
        names = Counter[str]()
        for row, each in enumerate(vehicles):
            count = each.count if 1 < each.count <= MOST_VEHICLES else 0
            own = [each.name, *(f"{each.name} {n + 1}" for n in range(count))] if each.name else []
            names.update(map(str.casefold, own))
            for name in [name for name in own if names[name.casefold()] > 1][:1]:
                self._faults.append(Fault(row, f"an earlier vehicle is called {quoted(name)} too"))

    def _note_missing_costs(self, vehicles: list[Vehicle]) -> None:
        """A vehicle that drives for nothing would get all the work."""
        for meaning, place in self._columns.items():
            if "cost" in meaning.name and any(getattr(each, meaning.name) for each in vehicles):
                for row, vehicle in zip(self._rows, vehicles, strict=True):
                    if is_empty(cell_at(row, place).strip()):
                        heading = quoted(self._header[place])
                        self._notes.append(f"{called(vehicle)} has no {heading}, which counts as 0")

    @contextmanager
    def _cell(self, name: str, part: str = "") -> Iterator[tuple[str, str]]:
        """Give a cell of the present row with its heading, and note any fault in reading it."""
        place = self._columns.get(Meaning(name, part))
        cell = "" if place is None else cell_at(self._rows[self._row], place).strip()
        heading = "" if place is None else self._header[place]
        is_kept = name in ("name", "start", "end") and cell.lower() in _ANYWHERE
        try:
            yield "" if is_empty(cell) and not is_kept else cell, heading
        except InputError as error:
            self._faults.append(Fault(self._row, f"under {quoted(heading)}, {error}"))
        except ValueError as error:
            self._faults.append(
                Fault(self._row, f"{quoted(heading)} is {quoted(cell)}, which {error}")
            )

    def _vehicle(self, kinds: Sequence[str]) -> Vehicle:
        values: dict[str, Any] = {}
        for name, each in PROPERTIES.items():
            with self._cell(name) as (cell, heading):
                if cell and each.form not in (Form.LOADS, Form.BREAKS):
                    values[name] = self._value(name, cell, heading, values)
        for name in ("start", "end"):
            self._read_axes(name, values)
        if Meaning("shift", "start") in self._columns or Meaning("shift", "end") in self._columns:
            values["shift"] = self._clock.window(*map(self._moment, ("start", "end")))
        capacity = tuple(self._capacity(kind, values) for kind in kinds)
        return Vehicle(**values, capacity=capacity, breaks=tuple(self._breaks()))

    def _value(self, name: str, cell: str, heading: str, earlier: dict[str, Any]) -> Any:
        form = PROPERTIES[name].form
        if form is Form.TEXT:
            return profile_named(cell) if name == "profile" else cell.removesuffix(".0")
        if form is Form.WORDS:
            return words_of(cell)
        if form is Form.PLACE:
            return self._place(cell, f"{name} of {earlier.get('name') or 'a vehicle'}")
        if form is Form.PLACES:
            return self._depots(cell, earlier)
        if form in _TIMED:
            windows = self._clock.windows(cell, heading) if form is Form.WINDOWS else []
            first, *others = windows or self._clock.durations(cell, heading, name != "reload_time")
            if others:
                raise ValueError("is more than one")
            return first
        amount = amount_in(cell.strip("€$£ ").removesuffix("km/h"), self._decimal, f"{heading} km")
        if form is Form.COUNT and amount % 1:
            raise ValueError("is not a whole number")
        if name == "speed" and amount < 1e-9:
            raise ValueError("is not above 0")
        return whole_if_possible(amount)

    def _moment(self, end: str) -> float:
        with self._cell("shift", end) as (cell, heading):
            time, *others = self._clock.moments(cell, heading) if cell else [math.nan]
            if others:
                raise ValueError("is a range")
            return time
        return math.nan

    def _capacity(self, kind: str, values: dict[str, Any]) -> float:
        with self._cell("capacity", kind) as (cell, heading):
            if cell:
                return whole_if_possible(amount_in(cell, self._decimal, heading))
            whose = quoted(values["name"]) if "name" in values else f"vehicle {self._row + 1}"
            self._notes.append(f"{whose} has an empty {quoted(heading)}, which sets no limit")
        return math.inf

    def _breaks(self) -> Iterator[Break]:
        for part in sorted({m.part for m in self._columns if m.name in ("breaks", BREAK_WINDOW)}):
            with self._cell(BREAK_WINDOW, part) as (hours, heading):
                windows = self._clock.windows(hours, heading) if hours else []
                if any(closes < opens for opens, closes in windows):
                    raise ValueError("ends before it begins")
                yield from self._breaks_within(windows, part)

    def _breaks_within(self, windows: list[Any], part: str) -> Iterator[Break]:
        """Without a window, a range such as 12:00-12:30 is the break itself."""
        with self._cell("breaks", part) as (cell, heading):
            if not windows and "-" in cell.replace("–", "-"):
                for start, end in self._clock.windows(cell, heading):
                    if not start <= end < math.inf:
                        raise ValueError("does not end after it begins")
                    yield Break(end - start, ((start, start),))
                return
            durations = self._clock.durations(cell, heading, False) if cell else []
            if math.inf in durations or (windows and len(durations) != len(windows)):
                raise ValueError("is not one duration for each break window")
            if any(durations) and not windows:
                self._notes.append("a break without a 'break window' may be taken at any time")
            for duration, window in zip(
                durations, windows or [ALWAYS] * len(durations), strict=True
            ):
                if duration:
                    yield Break(duration, (window,))

    def _depots(self, cell: str, earlier: dict[str, Any]) -> tuple[int, ...]:
        names, name = self._problem.names or (), f"depot of {earlier.get('name') or 'a vehicle'}"
        if cell not in names and cell.lower() in (*_YES, *_NO):
            return (UNSAID,) * (cell.lower() in _YES)
        texts = [cell] if pair_in(cell) and "." in cell else stops_in(cell, names)
        return tuple(dict.fromkeys(c for text in texts if (c := self._place(text, name)) != FREE))

    def _place(self, cell: str, name: str) -> int:
        problem = self._problem
        if cell not in (problem.names or ()):
            if cell.lower() in _ANYWHERE:
                return FREE
            if pair := pair_in(cell):
                return self._city_at([parse_number(each.replace(",", ".")) for each in pair], name)
            cell = cell.removesuffix(".0")
            if cell.isdecimal() and problem.origin.ids is not None:
                return problem.city(f"id={cell}")
        try:
            return problem.city(cell)
        except InputError:
            if cell.lower() != "depot":
                raise
        return problem.stop_data.flags.start or problem.routing.depot

    def _read_axes(self, name: str, values: dict[str, Any]) -> None:
        axes = ("lat", "lon") if self._problem.geographic else ("x", "y")
        point = []
        for axis in sorted(m.part for m in self._columns if m.name == name and m.part):
            with self._cell(name, axis) as (cell, _):
                if cell and axis not in axes:
                    raise ValueError(f"is not the {' or '.join(axes)} that the stops have")
                point += [parse_number(cell, decimal_mark([cell], "."))] if cell else []
                if axis == axes[1] and point:
                    values[name] = self._city_at(
                        point, f"{name} of {values.get('name', 'a vehicle')}"
                    )

    def _city_at(self, values: Sequence[float | None], name: str) -> int:
        """Find the depot at these coordinates, or else add a city there."""
        problem, points = self._problem, self._problem.points
        if points is None or problem.matrix is not None:
            raise ValueError("is coordinates, and the problem has only distances: name a stop")
        point = tuple(each for each in values if each is not None)
        if len(point) != points.shape[1] or find_bad_point(np.array([point]), problem.metric):
            raise ValueError("is no place like those of the stops")
        depots = {problem.stop_data.flags.start or problem.routing.depot, *problem.stop_data.depots}
        for city in (each for each in depots if tuple(points[each]) == point):
            return city
        apart = [np.abs(points - way).sum(axis=1).min() for way in (point, point[::-1])]
        if problem.geographic and apart[0] > _FARTHEST_DEGREES > apart[1]:
            raise ValueError("is far from every stop: write the latitude first")
        self._added.setdefault(point, name)
        return problem.size + list(self._added).index(point)


def _form_of(meaning: Meaning) -> Form:
    return Form.WINDOWS if meaning.name == BREAK_WINDOW else PROPERTIES[meaning.name].form
