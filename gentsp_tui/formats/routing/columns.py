"""The stops' data and the account of the columns, from the table that a problem came with."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cache, cached_property

import numpy as np

from gentsp_tui.formats.errors import Fault, listing
from gentsp_tui.formats.problems.inspection import Column, Inspection
from gentsp_tui.formats.routing.carried import Carried
from gentsp_tui.formats.routing.cells import is_empty, stops_in, words_of
from gentsp_tui.formats.routing.figures import Cells, Figures, read_figures
from gentsp_tui.formats.routing.roles import Found, find_columns, is_not_held, kind_in, phrase_of
from gentsp_tui.formats.tables.columns.column_names import words_in
from gentsp_tui.formats.tables.columns.headings import SURE, words_for
from gentsp_tui.formats.tables.columns.roles import (
    Roles,
    columns_flag,
    notes_in,
    roles_declined,
    roles_named,
)
from gentsp_tui.formats.tables.sheet import cell_at
from gentsp_tui.model.cities.names import plain
from gentsp_tui.model.errors import InputError
from gentsp_tui.model.problem import Problem
from gentsp_tui.model.routing.account import Concern, Entry, Looks
from gentsp_tui.model.routing.constraints import Edge
from gentsp_tui.model.routing.precedence import circle_in
from gentsp_tui.model.routing.stop_data import (
    FOR_A_FLEET,
    HOURS,
    LOADS,
    ROLES,
    TIMES,
    WORDS,
    StopData,
    base_of,
    numbered,
)
from gentsp_tui.model.text import listed, quoted

_TOP_ROWS, _MOST_SEARCHED, _MOST_JUDGED_CELLS = 200, 50_000, 100_000
_BY_INDEX = "took the numbers of other stops for indexes from 0, as the rows have no ids"


def read_stop_columns(problem: Problem, flag: str | None, inspection: Inspection) -> StopData:
    """Read the stops' columns. A fault in them is kept for whoever asks to use them.

    `flag` is the value of `--columns`.
    """
    return _Reader(problem, flag, inspection).read()


class _Reader:
    def __init__(self, problem: Problem, flag: str | None, inspection: Inspection) -> None:
        self._problem, self._flag, self._inspection = problem, flag, inspection
        self._header, self._rows = problem.origin.header, problem.origin.rows
        self._notes: list[str] = []
        self._loads: tuple[str, ...] = ()
        few = (
            _TOP_ROWS if problem.size > _MOST_SEARCHED else _MOST_JUDGED_CELLS // len(self._header)
        )
        self._top_count = max(few, 5)
        self._top = cache(lambda place: [cell_at(row, place) for row in self._top_rows])
        self._placing = self._placing_roles()
        self._set_aside = {*notes_in(flag, self._header), *_exported(self._header)}

    @cached_property
    def _top_rows(self) -> list[Sequence[str]]:
        return list(self._rows[: self._top_count])

    def read(self) -> StopData:
        data, taken = self._problem.stop_data, {*self._placing, *self._set_aside}
        found = find_columns(self._header, self._top, taken, self._flag)
        depot, fault = self._depot, ""
        try:
            places = self._places(found)
        except InputError as error:
            places, fault = {role: each.places[0] for role, each in found.items()}, str(error)
        guessed = {role for role in found if not found[role].sure}
        if "group" in places.keys() - roles_named(self._flag):  # Many a table has other groups.
            guessed.add("group")
        guessed -= (unreadable := {r for r in guessed if not self._works({}, {r: places[r]})})
        places = {role: place for role, place in places.items() if role not in unreadable}
        carried = self._carried(places, guessed)
        if more := self._by_their_cells(places, carried):
            places, guessed = places | more, guessed | {*more}
            carried = self._carried(places, guessed)

        columns = self._columns(places)
        figures = self._figures(columns)
        before = tuple(self._precedences(columns, figures.faults))
        shipments = tuple(self._shipments(columns, figures.faults))
        lists = {role: _words(role, columns[role]) for role in WORDS if role in columns}
        if figures.faults and not fault:
            fault = listing(figures.faults, self._problem.called)
        account = self._account(places, guessed, figures, carried)
        if data.figures and not places:  # They came from another part of the file.
            return data.with_entries(*account)
        # One column of windows gives several figures.
        places = {own: places[role] for own, role in figures.columns.items()} | places
        if depot and self._problem.constraints.start is None:
            data = replace(data, flags=replace(data.flags, start=depot))
            self._notes.append(f"took {self._problem.called(depot)} for the depot; see --start")
        marked = data.marks_depot or depot is not None
        data = replace(
            data.with_entries(*account), marks_depot=marked, depots=self._depots, fault=fault
        )
        if fault:
            return data
        return replace(
            data,
            figures=figures.values,
            lists=lists,
            before=before,
            shipments=shipments,
            loads=self._loads,
            time_unit=figures.time_unit,
            plain_units=figures.plain_units,
            columns=places,
            notes=tuple(self._notes),
        )

    def _placing_roles(self) -> dict[int, str]:
        """Give the roles of the columns that say which city a row is, and where."""
        problem, shown = self._problem, self._inspection.columns
        if self._inspection.form == "points":
            roles = {p: each.role for p, each in enumerate(shown) if each.role not in ("", *ROLES)}
            return dict.fromkeys(problem.origin.source.used, "") | roles
        names = list((problem.names or ())[: self._top_count])
        return {p: "name" for p in range(len(self._header)) if self._top(p) == names}

    def _places(self, found: Mapping[str, Found]) -> Roles:
        """Number the columns of further windows and kinds of load, and refuse other rivals."""
        columns = {role: each.places for role, each in found.items()}
        own = columns.get("opens", [])
        ends = [self._header[place][-2:] for place in own] == [" 1", " 2"] * (len(own) // 2)
        if own and ends and "closes" not in found and not any("-" in c for c in self._top(own[0])):
            columns |= {"opens": own[::2], "closes": own[1::2]}  # So JSON has the ends of windows.
        places = self._kinds_of_load({role: columns.pop(role) for role in LOADS if role in columns})
        counts = {len(columns[role]) for role in HOURS if role in columns}
        for role, own in columns.items():
            stems = {re.sub(r"[\d\W_]", "", self._header[place]).lower() for place in own}
            if own[1:] and not (role in HOURS and len(stems) == len(counts) == 1):
                raise self._rivals(role, own)
            places |= {numbered(role, number): place for number, place in enumerate(own)}
        return dict(sorted(places.items(), key=lambda each: ROLES.index(base_of(each[0]))))

    def _kinds_of_load(self, columns: Mapping[str, list[int]]) -> Roles:
        kinds = {role: [kind_in(self._header[p]) for p in own] for role, own in columns.items()}
        names = list(dict.fromkeys(kind for own in kinds.values() for kind in own))
        if "" in names and all(len(own) == 1 for own in kinds.values()):
            self._loads = (max(names),)
            return {role: own[0] for role, own in columns.items()}
        for role in (role for role, own in kinds.items() if len({*own}) < len(own)):
            raise self._rivals(role, columns[role])
        self._loads = tuple(names)
        return {
            numbered(role, names.index(kind)): place
            for role, own in columns.items()
            for kind, place in zip(kinds[role], own, strict=True)
        }

    def _rivals(self, role: str, places: list[int]) -> InputError:
        return InputError(
            f"{listed([self._header[place] for place in places])} all seem to give the "
            f"{'hours' if role in HOURS else role}: to use the first, add "
            f"{columns_flag({role: places[0]}, given=self._flag)}"
        )

    def _carried(self, places: Roles, guessed: set[str]) -> dict[int, Entry]:
        """Judge the columns that have no role, or only one that may never be asked for."""
        problem, declined = self._problem, roles_declined(self._flag)
        used = {role: p for role, p in places.items() if role not in guessed - {*TIMES, "group"}}
        rest = [
            place
            for place, heading in enumerate(self._header)
            if place not in (*self._placing, *self._set_aside, *used.values())
            and phrase_of(heading) not in words_for(*declined)
        ]
        if not rest:
            return {}
        few = problem.size <= _MOST_SEARCHED
        ids = [] if problem.origin.ids is None or not few else problem.origin.ids.tolist()
        return Carried(
            header=self._header,
            top=self._top,
            decimal=problem.origin.decimal,
            used=used,
            depot=self._depot or 0,
            names=list(map(plain, problem.names or ())) if few else (),
            ids=list(map(str, ids)),
            flag=self._flag,
            works=lambda more: self._works(used, more),
        ).entries(rest)

    def _by_their_cells(self, places: Roles, carried: Mapping[int, Entry]) -> Roles:
        """Take the only column of windows for the hours, and the only amounts for the demand."""
        roles: Roles = {}
        for role, looks, rivals in (
            ("opens", Looks.WINDOWS, HOURS),
            ("demand", Looks.AMOUNTS, ("demand",)),
        ):
            like = [p for p, entry in carried.items() if entry.looks == looks]
            free = {*places, *roles_declined(self._flag)}.isdisjoint(rivals)
            if free and len(like) == 1 and like[0] not in places.values():
                clocks = role != "opens" or ":" in plain("".join(self._top(like[0])))
                usable = clocks and not is_not_held(self._header[like[0]], looks)
                if usable and self._works(places, {role: like[0]}):
                    roles[role] = like[0]
        return roles

    def _works(self, used: Roles, more: Roles) -> bool:
        """Tell whether the top of the table can be read, and solved, with these further roles."""
        columns = {
            role: Cells(self._header[place], self._top(place)[: 5 * _TOP_ROWS])
            for role, place in (used | more).items()
        }
        figures, notes = self._figures(columns), list(self._notes)
        before = list(self._precedences(columns, figures.faults))
        self._notes, depot = notes, self._depot or self._problem.routing.depot
        opens, closes = (figures.values.get(role, np.nan) for role in HOURS)
        ordered = not np.any(opens > closes) and not circle_in(before)
        return not figures.faults and ordered and all(later != depot for _, later in before)

    def _columns(self, places: Roles) -> dict[str, Cells]:
        """Gather whole columns in one pass, for the rows of a large file are split on demand."""
        cells: dict[int, list[str]] = {place: [] for place in places.values()}
        for row in self._rows if cells else ():
            for place, column in cells.items():
                column.append(row[place])
        return {role: Cells(self._header[p], cells[p]) for role, p in places.items()}

    def _figures(self, columns: Mapping[str, Cells]) -> Figures:
        return read_figures(columns, self._problem.origin.decimal, self._inspection.times_in)

    def _account(
        self, places: Roles, guessed: set[str], figures: Figures, carried: Mapping[int, Entry]
    ) -> list[Entry]:
        entries = {place: Entry(heading) for place, heading in enumerate(self._header)}
        entries.update(carried)
        entries |= {p: Entry(self._header[p], role) for p, role in self._placing.items() if role}
        limiting = places.keys() - guessed != {"service"}  # It alone changes no plain tour.
        for role, place in places.items():
            entry = figures.entries[role]
            if role in FOR_A_FLEET:
                entry = entry._replace(hint="that needs a table of vehicles, with --fleet")
            if role in guessed:
                undo = f"if it is not, add {columns_flag({role: None}, given=self._flag)}"
                entry = entry._replace(guessed=True, undo=undo)
            if entry.is_tentative:
                entry = carried[place]._replace(role=role, guessed=True, undo=entry.undo)
                headed = phrase_of(entry.heading) in words_for(role) or entry.looks != Looks.AMOUNTS
                entry = entry._replace(concern=Concern.NONE) if headed else entry
            elif (
                limiting and (role not in guessed or role in HOURS) and self._is_filled(place, role)
            ):
                entry = entry._replace(concern=Concern.UNLESS_DECLINED)
            entries[place] = entry
            if self._inspection.form == "points" and not entry.is_tentative:
                self._inspection.columns[place : place + 1] = [Column(entry.heading, base_of(role))]
        return [entry for place, entry in entries.items() if self._placing.get(place) != ""]

    def _is_filled(self, place: int, role: str) -> bool:
        return role not in FOR_A_FLEET or not all(map(is_empty, self._top(place)))

    def _precedences(self, columns: Mapping[str, Cells], faults: list[Fault]) -> Iterator[Edge]:
        if "after" in columns:
            yield from self._named(columns["after"], faults)
        if "before" in columns:
            yield from ((city, other) for other, city in self._named(columns["before"], faults))

    def _shipments(self, columns: Mapping[str, Cells], faults: list[Fault]) -> list[Edge]:
        pairs = list(self._named(columns["pickup_at"], faults)) if "pickup_at" in columns else []
        for city, count in Counter(city for _, city in pairs).items():
            if count > 1:
                faults.append(Fault(city, "its load can be collected at only one stop"))
        return pairs

    def _named(self, column: Cells, faults: list[Fault]) -> Iterator[Edge]:
        """Give each stop that a cell names, with its row. A number is an id, if there are ids."""
        names = set(self._problem.names or ())
        for city, cell in enumerate(column.cells):
            for text in stops_in(cell, names):
                try:
                    yield self._stop(text, text in names), city
                except InputError as error:
                    faults.append(Fault(city, f"under {quoted(column.heading)}, {error}"))

    def _stop(self, text: str, is_a_name: bool) -> int:
        if is_a_name or not text.isdecimal():
            return self._problem.city(text)
        if self._problem.origin.ids is not None:
            return self._problem.city(f"id={text}")
        if _BY_INDEX not in self._notes:
            self._notes.append(_BY_INDEX)
        return self._problem.city(text)

    @property
    def _depot(self) -> int | None:
        if self._depots:
            return self._depots[0]
        names = self._problem.names if self._problem.size <= _MOST_SEARCHED else None
        return 0 if names and words_for("depot").intersection(words_in(names[0])) else None

    @cached_property
    def _depots(self) -> tuple[int, ...]:
        """The rows that are called a depot, by their names or in a column for their kind."""
        names, words = self._problem.names, words_for("depot", sureness=SURE)
        if self._problem.size > _MOST_SEARCHED:
            return ()
        kinds = [p for p, each in enumerate(self._header) if phrase_of(each) in words_for("kind")]
        for cells in (*([cell_at(row, p) for row in self._rows] for p in kinds), names or ()):
            spelt = {cell for cell in set(cells) if len(cell) < 20 and plain(cell.strip()) in words}
            if spelt:
                return tuple(row for row, cell in enumerate(cells) if cell in spelt)
        return ()


def _words(role: str, column: Cells) -> tuple[tuple[str, ...], ...]:
    """A stop is of one group at most, whatever marks that group's name has."""
    if role == "group":
        return tuple(() if is_empty(cell) else (cell.strip(),) for cell in column.cells)
    return tuple(map(words_of, column.cells))


def _exported(header: Sequence[str]) -> list[int]:
    """Find the columns that GenTSP's own export put before and after the user's."""
    if "city_index" not in header:
        return []
    legs = [place for place, heading in enumerate(header) if heading in ("leg", "leg_km")]
    first = range(header.index("city_index") + 1)
    return [*first, *range(min(legs, default=len(header)), len(header))]
