"""The stops' data, from the columns of the table that a problem came with."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

import numpy as np

from gentsp_tui.formats.problems.inspection import Column, Inspection
from gentsp_tui.formats.routing.cells import Times, first_date, is_empty, read_amounts, read_times
from gentsp_tui.formats.routing.headings import (
    UNHELD,
    Found,
    find_columns,
    phrase_of,
    time_unit_in,
    unnamed_clocks,
)
from gentsp_tui.formats.tables.roles import roles_asked_for, roles_declined
from gentsp_tui.formats.tables.sheet import cell_at
from gentsp_tui.formats.text.numbers import BadNumberError
from gentsp_tui.model.arrays import Reals
from gentsp_tui.model.errors import InputError
from gentsp_tui.model.problem import Problem
from gentsp_tui.model.routing.constraints import Edge
from gentsp_tui.model.routing.stop_data import FIGURES, ROLES, TIMES, StopData
from gentsp_tui.model.routing.times import DAY, MINUTES_IN
from gentsp_tui.model.text import listed, quoted

_TOP_ROWS, _MOST_SEARCHED = 200, 50_000
_DEPOTS = frozenset(["depot", "dépôt", "warehouse"])
_BY_INDEX = "took the numbers of earlier stops for indexes from 0, as the rows have no ids"


def with_stop_columns(problem: Problem, columns: str | None, inspection: Inspection) -> Problem:
    """A fault in them is kept for whoever asks to use them."""
    header, found = problem.origin.header, {}
    if header:
        found = find_columns(header, list(problem.origin.rows[:_TOP_ROWS]))
        asked = roles_asked_for(columns, header, len(header)) if columns != "matrix" else {}
        taken = {
            p for p, column in enumerate(inspection.columns) if column.role not in ("", *ROLES)
        }
        found = {
            role: Found(places, each.sure)
            for role, each in found.items()
            if (places := [p for p in each.places if p not in (*taken, *asked.values())])
            and role not in roles_declined(columns)
        }
        found |= {role: Found([place], True) for role, place in asked.items() if role in ROLES}
    if not any(found[role].sure for role in TIMES if role in found):
        found.pop("service", None)
    if not found and problem.stop_data.figures:  # From another part of the file.
        return problem
    try:
        data = _Reader(problem, found).read()
    except InputError as error:
        data = replace(problem.stop_data, fault=str(error))
    for role, (places, sure) in found.items():
        if sure and places[0] < len(inspection.columns):
            inspection.columns[places[0]] = Column(header[places[0]], role)
    called = [header[place] for places, sure in found.values() if sure for place in places]
    if {role for role in found if found[role].sure} == {"service"}:  # It changes no plain tour.
        called = []
    data = replace(data, called=(*problem.stop_data.called, *called))
    return replace(problem, stop_data=data) if data else problem


class _Reader:
    def __init__(self, problem: Problem, found: dict[str, Found]) -> None:
        self._problem, self._origin, self._found = problem, problem.origin, found
        self._places = {role: each.places[0] for role, each in found.items()}
        self._notes: list[str] = []

    def read(self) -> StopData:
        header, guesses = self._origin.header, {}
        self._refuse_rivals()
        figures, unit = self._times()
        for role in (role for role in FIGURES if role in self._places and role not in TIMES):
            try:
                with self._naming_the_row(role):
                    figures[role] = read_amounts(self._cells(role), self._origin.decimal)
            except InputError:
                if self._found[role].sure:
                    raise
        for role in (
            role for role in figures if role in self._found and not self._found[role].sure
        ):
            if role == "service":
                self._notes.append(f"took {self._called(role)} for the time spent at each stop")
            else:
                guesses[role] = header[self._places[role]]
        unheld = [
            each for each in header if phrase_of(each) in UNHELD and "city_index" not in header
        ]
        self._notes += [f"the routes take no account of {listed(unheld)}" for _ in unheld[:1]]
        self._notes += self._unused_clocks()
        fleet = self._problem.stop_data.fleet
        if (depot := self._depot()) and self._problem.constraints.start is None:
            fleet = replace(fleet, start=depot)
            self._notes.append(f"took {self._problem.called(depot)} for the depot; see --start")
        before = tuple(self._precedences()) if "after" in self._places else ()
        columns = {role: self._places[role] for role in figures}
        return StopData(figures, before, unit, fleet, columns, guesses, notes=tuple(self._notes))

    def _unused_clocks(self) -> Iterator[str]:
        """A heading may be misspelt, or unknown. GenTSP's own exports hold times of arrival."""
        header, top = self._origin.header, list(self._origin.rows[:_TOP_ROWS])
        lacking = [role for role in ("closes", "opens") if role not in self._places]
        unused = [p for p in unnamed_clocks(header, top) if p not in self._places.values()]
        if lacking and unused and "city_index" not in header:
            role, last, headings = lacking[0], unused[-1], [header[place] for place in unused]
            yield (
                f"the routes take no account of the times under {listed(headings)}: if "
                f"{quoted(header[last])} is when a stop {role}, add --columns {role}={last + 1}"
            )

    def _refuse_rivals(self) -> None:
        """But a pair of numbers, as JSON has it, is one window."""
        for role, (places, _) in list(self._found.items()):
            headings = [self._origin.header[place] for place in places]
            pair = [each[-2:] for each in headings] == [" 1", " 2"] and "closes" not in self._found
            if role == "opens" and pair and not any("-" in c for c in self._cells(role)):
                self._places["closes"] = places[1]
            elif len(places) > 1:
                one = "one window" if role in TIMES[:2] else f"one {role}"
                raise InputError(
                    f"a stop can have only {one}, and the table has {listed(headings)}: "
                    f"choose with --columns {role}={places[0] + 1}"
                )

    def _times(self) -> tuple[dict[str, Reals], str]:
        """With their unit. Beside clocks, and on Earth, it is minutes."""
        cells = {role: self._cells(role) for role in TIMES if role in self._places}
        epoch, times = first_date([cell for each in cells.values() for cell in each]), {}
        for role in cells:
            with self._naming_the_row(role):
                first, second = read_times(cells[role], self._origin.decimal, epoch)
                ranges = np.flatnonzero(~np.isnan(second.values))
                if len(ranges) and (role != "opens" or "closes" in cells):
                    raise BadNumberError(ranges[0], cells[role][ranges[0]], "is a range")
                if len(ranges):
                    self._refuse_half_ranges(cells[role], second)
                    times["closes"], self._places["closes"] = second, self._places[role]
            times[role] = first
        units = {role: time_unit_in(self._origin.header[self._places[role]]) for role in times}
        clock = any(each.in_minutes.any() for each in times.values())
        if not times or not (clock or self._problem.geographic):
            return {role: times[role].values for role in cells | times}, ""
        if service := times.get("service"):
            service.values[~service.in_minutes] *= MINUTES_IN[units["service"] or "minutes"]
        self._to_times_of_day({r: times[r] for r in times if r != "service"}, units)
        return {role: times[role].values for role in TIMES if role in times}, "minutes"

    @staticmethod
    def _refuse_half_ranges(cells: list[str], ends: Times) -> None:
        for row in np.flatnonzero(np.isnan(ends.values)).tolist():
            if not is_empty(cells[row]) and not cells[row].strip().endswith("-"):
                raise BadNumberError(row, cells[row], "is not a range, as other cells are")

    def _to_times_of_day(self, times: dict[str, Times], units: dict[str, str]) -> None:
        """Plain numbers may be minutes, hours, seconds, a spreadsheet's days, or 0930."""
        plain = np.concatenate([[], *(each.values[~each.in_minutes] for each in times.values())])
        plain = plain[plain > 0]
        stated = next((units[role] for role in times if units[role] in ("minutes", "seconds")), "")
        meaning, factor = "minutes after midnight", MINUTES_IN[stated or "minutes"]
        if len(plain) and not stated:
            if plain.max() <= 1:
                meaning, factor = "fractions of a day", DAY
            elif plain.max() <= 24:
                meaning, factor = "hours of the day", 60
            elif DAY < plain.max() <= 2400 and (plain % 100 < 60).all():
                meaning, factor = "hours and minutes", 0
            elif plain.max() > 7 * DAY:
                meaning, factor = "seconds after midnight", MINUTES_IN["seconds"]
            self._notes.append(f"took the plain numbers among the hours for {meaning}")
        for values, in_minutes in times.values():
            own = values[~in_minutes]
            values[~in_minutes] = (own * factor).round(4) if factor else own // 100 * 60 + own % 100
        if (closes := times.get("closes")) is not None:
            closes.values[(closes.values == 0) & closes.in_minutes] = DAY

    def _precedences(self) -> Iterator[Edge]:
        """A cell may name several stops. A number is the file's own for a stop, if it has such."""
        problem, ids = self._problem, self._origin.ids
        known = {} if ids is None else {str(own): city for city, own in enumerate(ids.tolist())}
        for city, cell in enumerate(self._cells("after")):
            whole = cell.strip() in (problem.names or ())
            for text in () if is_empty(cell) else [cell] if whole else re.split("[;,|]", cell):
                text = re.sub(r"^(\d+)\.0$", r"\1", text.strip(" []'"))
                by_name = text in (problem.names or ()) or not text.isdecimal()
                if not by_name and ids is None and _BY_INDEX not in self._notes:
                    self._notes.append(_BY_INDEX)
                try:
                    if not by_name and known and text not in known:
                        raise InputError(f"the file numbers no city {text}")
                    yield (known[text] if known and not by_name else problem.city(text)), city
                except InputError as error:
                    where = f"{problem.called(city)}, under {self._called('after')}"
                    raise InputError(f"{where}: {error}") from None

    def _depot(self) -> int | None:
        """The one row that is called so, by its name or in a column for its kind."""
        header, size = self._origin.header, self._problem.size
        if size > _MOST_SEARCHED:
            return None
        kinds = [p for p, each in enumerate(header) if phrase_of(each) in ("type", "kind", "role")]
        for cells in (
            *([cell_at(r, p) for r in self._origin.rows] for p in kinds),
            self._problem.names,
        ):
            rows = [n for n, cell in enumerate(cells or ()) if cell.strip().lower() in _DEPOTS]
            if rows[1:]:
                self._notes.append(f"{len(rows):,} rows are depots, and all routes share only one")
            if rows:
                return rows[0]
        return None

    def _cells(self, role: str) -> list[str]:
        return [cell_at(row, self._places[role]) for row in self._origin.rows]

    def _called(self, role: str) -> str:
        return quoted(self._origin.header[self._places[role]])

    @contextmanager
    def _naming_the_row(self, role: str) -> Iterator[None]:
        try:
            yield
        except BadNumberError as error:
            where = self._problem.called(int(error.place))
            raise InputError(f"{where}: {self._called(role)} {error}") from None
