"""Reading a table's cities, once it is known which columns are the coordinates."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import chain
from typing import NamedTuple

import numpy as np

from gentsp_tui.formats.errors import Fault, LineError, refusal_of
from gentsp_tui.formats.problems.inspection import Inspection
from gentsp_tui.formats.problems.options import ReadOptions
from gentsp_tui.formats.routing.figures import Cells, read_figures
from gentsp_tui.formats.routing.roles import concerns_the_stops, find_columns, phrase_of
from gentsp_tui.formats.tables.columns import column_names
from gentsp_tui.formats.tables.columns.headings import words_for
from gentsp_tui.formats.tables.columns.roles import (
    PAIRS,
    Roles,
    columns_flag,
    roles_asked_for,
    settles_the_form,
)
from gentsp_tui.formats.tables.footer import without_totals
from gentsp_tui.formats.tables.points.other_places import other_places_warning
from gentsp_tui.formats.tables.sheet import cell_at
from gentsp_tui.formats.tables.table import Table
from gentsp_tui.formats.text.angles import parse_angle
from gentsp_tui.formats.text.cells import pair_in
from gentsp_tui.formats.text.numbers import (
    BadNumberError,
    decimal_mark,
    plain_numbers,
)
from gentsp_tui.formats.text.quantities import parse_quantity, split_unit
from gentsp_tui.formats.text.tabulating import as_typed
from gentsp_tui.model.arrays import Reals
from gentsp_tui.model.distances.metrics import Metric
from gentsp_tui.model.errors import InputError
from gentsp_tui.model.origin import How, Origin, Source
from gentsp_tui.model.problem import Problem
from gentsp_tui.model.routing.stop_data import ROLES as STOP_ROLES
from gentsp_tui.model.text import quoted
from gentsp_tui.model.validation.checks import find_bad_point
from gentsp_tui.model.validation.size_limits import check_size

_AXES = {"lat": "latitude", "lon": "longitude", "x": "x", "y": "y", "z": "z"}
_MOST_BAD_POINTS = 10
_HEMISPHERE = re.compile(r"\s*[NSEWO]\s*", re.IGNORECASE)


class Choice(NamedTuple):
    roles: Roles
    how: How
    metric: Metric | None = None
    """The metric that the file implies, if any."""
    doubts: tuple[str, ...] = ()


def read_points(
    table: Table, choice: Choice, options: ReadOptions, inspection: Inspection
) -> Problem:
    inspection.form = "points"
    inspection.doubts += choice.doubts
    axes = [place for role, place in choice.roles.items() if role in (*_AXES, *PAIRS)]
    table = without_totals(table, axes, inspection)
    table.report(inspection)
    check_size(len(table.body), matrix=False)
    parts = {axis: _with_parts(table, axis, choice.roles) for axis in _AXES if axis in choice.roles}
    roles = _with_name_and_id(table, choice.roles, {*chain(*parts.values())}, options)
    table.report_roles(roles, inspection)
    table.columns(*roles.values(), *chain(*parts.values()))
    pair = next((role for role in PAIRS if role in roles), None)
    faults: list[Fault] = []
    cells = _split_pairs(table, roles[pair], PAIRS[pair], faults) if pair else _joined(table, parts)
    metric = _metric(cells, choice, options, inspection)

    points, decimal = _coordinates(table, cells, roles, options, faults)
    if fault := find_bad_point(points, options.metric or metric):
        if way_out := _other_reading(points, roles, table.width) if "lat" in roles else "":
            raise LineError(table.body.lines[fault[0]], fault[1] + way_out)
        faults += _bad_points(points, options.metric or metric)
    if faults:
        faults += _faults_of_the_stops(table, roles, decimal, options, inspection)
        raise refusal_of(faults, table.body.lines, inspection.row_name)
    names = None if "name" not in roles else list(map(str.strip, table.columns(roles["name"])[0]))
    if names is not None and "city_index" in table.header:
        names = list(map(as_typed, names))
    used = {*roles.values(), *chain(*parts.values())} - {roles.get("name")}
    if not settles_the_form(options.columns) and (
        doubt := other_places_warning(table, used, points, inspection.row_name)
    ):
        inspection.doubt(doubt)
    source = Source(how=choice.how, lines=table.body.lines, row_name=inspection.row_name)
    own = (*STOP_ROLES, *(["id"] if table.header else []))
    placing = (place for role, place in roles.items() if role not in own)
    added = range(table.width, table.width + 2)  # A pair's two coordinates go there.
    source = source._replace(used=(*placing, *chain(*parts.values()), *added))
    if "x" not in roles or split_unit(cells["x"][0])[1]:
        source = source._replace(how="stated")
    else:
        x, y, flag = roles["x"], roles["y"], partial(_flag, roles, table.width)
        ways = (
            f"{flag(lat=a, lon=b)} if {table.called(a)} is the latitude"
            for a, b in ((x, y), (y, x))
        )
        source = source._replace(as_degrees=tuple(ways))
    origin = replace(_origin(table, roles, cells if pair else {}, decimal), source=source)
    return Problem(points=points, metric=metric, names=names, origin=origin)


def _flag(roles: Roles, width: int, **axes: int) -> str:
    """Write the flag for these coordinates, with the same names and ids."""
    return columns_flag(
        axes | {role: roles[role] for role in ("name", "id") if role in roles}, width
    )


def _other_reading(places: Reals, roles: Roles, width: int) -> str:
    """Write the end of a refusal of a latitude or longitude, if most rows are as wrong."""
    lat, lon = roles["lat"], roles["lon"]
    if 2 * (np.abs(places) > (90, 360)).any(axis=1).sum() <= len(places):
        return ""
    if find_bad_point(places[:, ::-1], Metric.GREAT_CIRCLE):
        flag = _flag(roles, width, x=min(lat, lon), y=max(lat, lon))
        return f"; if these are flat coordinates, add {flag}"
    return f"; if the headings are swapped, add {_flag(roles, width, lat=lon, lon=lat)}"


def _with_parts(table: Table, axis: str, roles: Roles) -> list[int]:
    """List an angle's column, and those after it that hold its minutes, seconds and hemisphere."""
    places = [roles[axis]]
    for place in range(roles[axis] + 1, table.width if axis in ("lat", "lon") else 0):
        cells = table.sample[place]
        letters = {cell.strip().upper() for cell in cells}
        if place in roles.values():
            break
        if all(map(_HEMISPHERE.fullmatch, cells)):
            named = column_names.words_in(table.heading(place))
            fits = letters <= set("NS" if axis == "lat" else "EWO")
            return [*places, place] if fits and "name" not in named else places
        whole = all(cell.strip().lstrip("-").isdecimal() for cell in table.sample[places[-1]])
        if not (
            whole and column_names.is_part_of_degrees(table.heading(place)) and len(places) < 3
        ):
            break
        places.append(place)
    return places


def _joined(table: Table, parts: dict[str, list[int]]) -> dict[str, list[str]]:
    cells = {}
    for axis, places in parts.items():
        first, *rest = table.columns(*places)
        rows = zip(first, *rest, strict=True)
        cells[axis] = [" ".join(map(str.strip, row)) for row in rows] if rest else first
    return cells


def _split_pairs(
    table: Table, place: int, order: tuple[str, str], faults: list[Fault]
) -> dict[str, list[str]]:
    pairs = []
    for row, cell in enumerate(table.columns(place)[0]):
        if (pair := pair_in(cell)) is None:
            faults.append(
                Fault(row, f"expected two coordinates in one cell, and found {quoted(cell)}")
            )
        pairs.append(pair or ("0", "0"))
    columns = dict(zip(order, map(list, zip(*pairs, strict=True)), strict=True))
    return {axis: columns[axis] for axis in _AXES if axis in columns}


def _with_name_and_id(table: Table, roles: Roles, parts: set[int], options: ReadOptions) -> Roles:
    """Add the names and ids. Names are in the column headed so, or else the first with text."""
    asked = roles_asked_for(options.columns, table.header, table.width)
    roles = {r: p for r, p in roles.items() if r != "id" or p not in asked.values()} | asked
    taken = {*roles.values(), *parts, *table.mostly(pair_in)}
    taken |= {
        p
        for p in range(table.width)
        if p not in taken and concerns_the_stops(table.heading(p), table.sample[p])
    }
    free = ["" if place in taken else table.heading(place) for place in range(table.width)]
    if "name" not in roles:
        figures = taken.union(table.mostly())
        texts = (
            p for p in range(table.width) if p not in figures and "".join(table.sample[p]).strip()
        )
        place = column_names.name_column(free)
        if (place := next(texts, None) if place is None else place) is not None:
            roles["name"] = place
    if "id" not in roles:
        headed = column_names.columns_headed(
            free, words_for("id") | {""} if "#" in free else words_for("id")
        )
        first = (
            [] if phrase_of(table.heading(0)) in words_for("demand", "prize", "service") else [0]
        )
        places = (p for p in [*headed, *first] if p not in roles.values() and p not in taken)
        exported = "city_index" in table.header
        for place in places if not exported else ():
            if table.distinct_numbers(place) is not None:
                return roles | {"id": place}
    return roles


def _metric(
    cells: dict[str, list[str]], choice: Choice, options: ReadOptions, inspection: Inspection
) -> Metric:
    if "lat" in cells:
        return Metric.GREAT_CIRCLE
    if options.metric and options.metric.geographic:
        if choice.how == "headed":
            raise InputError(
                f"the metric {options.metric} needs latitude and longitude: "
                "say which is which, as in --columns lat=y,lon=x"
            )
        inspection.doubt("took the first coordinate as the latitude; see --columns")
    return Metric.EUCLIDEAN if choice.metric is None or len(cells) == 3 else choice.metric


def _coordinates(
    table: Table,
    columns: dict[str, list[str]],
    roles: Roles,
    options: ReadOptions,
    faults: list[Fault],
) -> tuple[Reals, str]:
    """Give the points and their decimal mark. A cell that cannot be read is a fault, and 0."""
    unit = ""
    if "lat" in columns:  # No latitude reaches a thousand, so a comma in one marks decimals.
        decimal = options.decimal or decimal_mark(list(chain(*columns.values())), ",")
    else:
        tops = (cell for cells in columns.values() for cell in cells[:20])
        unit = next(filter(None, (split_unit(cell)[1] for cell in tops)), "")
        every = list(chain(*columns.values()))
        bare = [split_unit(cell)[0] for cell in every] if unit else every
        decimal = options.decimal or table.body.decimal_mark(bare)
    o_means = column_names.hemisphere_o(table.heading(roles.get("lon", table.width)))

    def number(axis: str, cell: str) -> float:
        if axis in ("lat", "lon"):
            return parse_angle(cell, axis, decimal, o_means)
        return parse_quantity(cell, unit, decimal)

    values = []
    for axis, cells in columns.items():
        if unit or (numbers := plain_numbers(cells, decimal)) is None:
            numbers = np.zeros(len(cells))
            for row, cell in enumerate(cells):
                try:
                    numbers[row] = number(axis, cell)
                except ValueError as why:
                    faults.append(
                        Fault(row, f"{_AXES[axis]} {BadNumberError(row, cell, str(why))}")
                    )
        headed = axis in ("lat", "lon") and axis in roles
        values.append(_as_headed(numbers, axis, table, roles[axis]) if headed else numbers)
    return np.column_stack(values), decimal


def _bad_points(points: Reals, metric: Metric) -> Iterator[Fault]:
    """Find the first few points that no problem can have."""
    first = 0
    for _ in range(_MOST_BAD_POINTS):
        if first < len(points) and (fault := find_bad_point(points[first:], metric)):
            yield Fault(first + fault[0], fault[1])
            first += fault[0] + 1


def _faults_of_the_stops(
    table: Table, roles: Roles, decimal: str, options: ReadOptions, inspection: Inspection
) -> list[Fault]:
    """Find the times and amounts that would be refused next, so that one round mends them all."""
    header = [table.heading(place) for place in range(table.width)]
    found = find_columns(header, table.sample.__getitem__, roles.values(), options.columns)
    columns = {
        role: Cells(header[places[0]] or role, table.columns(places[0])[0])
        for role, (places, sure) in found.items()
        if sure and not places[1:]
    }
    return read_figures(columns, decimal, inspection.times_in).faults


def _as_headed(angles: Reals, axis: str, table: Table, place: int) -> Reals:
    """Give degrees north or east, from under "Latitude (S)", "deg W" or "lat_rad"."""
    words = set(column_names.words_in(f"{table.heading(place)} {cell_at(table.units, place)}"))
    if words & {"rad", "rads", "radian", "radians"} and np.abs(angles).max() <= 2 * np.pi:
        angles = np.degrees(angles)
    backwards = words & ({"s", "south"} if axis == "lat" else {"w", "west"})
    forwards = words & {"n", "north", "e", "east"}
    return -angles if backwards and not forwards and (angles >= 0).all() else angles


def _origin(table: Table, roles: Roles, split: dict[str, list[str]], decimal: str) -> Origin:
    """Keep the user's table, unless it holds nothing else. A pair of coordinates is split."""
    ids = table.distinct_numbers(roles["id"]) if "id" in roles else None
    header, rows = table.header, table.rows
    if not header and (split or table.width > len(roles.keys() - {"id", *STOP_ROLES})):
        role_of = {
            place: role for role, place in roles.items() if role in (*_AXES, "name", *STOP_ROLES)
        }
        header = [role_of.get(place, f"column {place + 1}") for place in range(table.width)]
    if not header:
        return Origin(ids=ids)
    if split:
        header = [*header, *map(_AXES.__getitem__, split)]
        rows = _extended(rows, table.width, list(split.values()))
    return Origin(header=header, rows=rows, decimal=decimal, ids=ids)


def _extended(rows: Sequence[list[str]], width: int, columns: list[list[str]]) -> list[list[str]]:
    return [[*row[:width], *cells] for row, *cells in zip(rows, *columns, strict=True)]
