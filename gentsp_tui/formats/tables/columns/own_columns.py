"""A problem's cities as the user's own table, or else as a table of what is known of them."""

import math
import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from gentsp_tui.formats.tables.columns.column_names import words_in
from gentsp_tui.formats.tables.sheet import cell_at
from gentsp_tui.formats.text.numbers import format_number, parse_number
from gentsp_tui.model.cities.map_layout import degrees
from gentsp_tui.model.distances.metrics import Metric
from gentsp_tui.model.problem import Problem
from gentsp_tui.model.routing.stop_data import WORDS, StopData, is_a_time
from gentsp_tui.model.routing.times import MINUTES_IN
from gentsp_tui.model.text import format_time

_CODE = re.compile(r"\s*(?:\+|0\d|\d{16})")
"""A telephone number or a postcode, which a spreadsheet would spoil."""
_WHOLE_MINUTE = re.compile(r"^0?(\d\d?:\d\d):00$")
"""A workbook's times are read as 09:00:00, and are shown like all others, as 9:00."""

Rows = Sequence[Sequence[object]]


def own_columns(problem: Problem) -> tuple[Sequence[str], Sequence[Sequence[str]]]:
    """Give the user's table, with a column for each of the figures in use that it lacks."""
    header, rows, data = problem.origin.header, problem.origin.rows, problem.routing.data
    columns: dict[str, Sequence[str]] = {}
    if not header and problem.names is not None:
        columns["name"] = problem.names
    if not header and problem.points is not None:
        axes = ("latitude", "longitude") if problem.geographic else "xyz"
        points = degrees(problem) if problem.metric is Metric.GEO else problem.points
        for axis, values in zip(axes, points.T.tolist(), strict=False):
            columns[axis] = list(map(format_number, values))
    for role in _without_a_column(data):
        columns[role] = [figure_text(data, role, city) for city in range(problem.size)]
    if header and not columns:
        return header, rows
    more = list(zip(*columns.values(), strict=True)) or [()] * problem.size
    if header:
        more = [(*row[: len(header)], *cells) for row, cells in zip(rows, more, strict=True)]
    return [*header, *columns], more


def _without_a_column(data: StopData) -> list[str]:
    roles = (*data.figures, *(role for role in WORDS if role in data.lists))
    return [role for role in roles if role not in data.columns]


def identity_columns(problem: Problem) -> dict[str, tuple[str, int]]:
    """Find those of `own_columns` that say which stop a row is, each with its heading and place.

    Their roles are "id", "name", and a number for each column of coordinates.
    """
    header, rows = own_columns(problem)
    found: dict[str, int] = {}
    ids = [] if problem.origin.ids is None else list(map(str, problem.origin.ids.tolist()))

    def cells(place: int) -> list[str]:
        return [cell_at(row, place).strip() for row in rows]

    used = sorted({*problem.origin.source.used} & {*range(len(problem.origin.header))})
    if not problem.origin.header:
        used = list(range(len(header) - len(_without_a_column(problem.routing.data))))
    for place in used:
        named = problem.names is not None and cells(place) == list(problem.names)
        found["name" if named else str(place)] = place
    for place, heading in enumerate(header):
        numbered = cell_at(rows[-1], place).strip() in ids[-1:]
        is_id = "id" in words_in(heading) or (numbered and cells(place) == ids)
        if is_id and len({*cells(place)} - {""}) == problem.size:
            found.setdefault("id", place)
    return {role: (header[place], place) for role, place in found.items()}


def own_places(problem: Problem) -> list[int]:
    """List the columns of the user's table that say more than a name and a place."""
    return [p for p in range(len(problem.origin.header)) if p not in problem.origin.source.used]


def own_facts(problem: Problem, city: int) -> list[tuple[str, str]]:
    """List what is known of a stop besides its name and place, each fact with its heading."""
    header, data, places = problem.origin.header, problem.routing.data, own_places(problem)
    row = problem.origin.rows[city] if places else ()
    facts = [(header[p], own_text(row, p)) for p in places]
    facts += ((r, figure_text(data, r, city)) for r in _without_a_column(data))
    return [(heading, text) for heading, text in facts if text]


def own_text(row: Sequence[str], place: int) -> str:
    return _WHOLE_MINUTE.sub(r"\1", cell_at(row, place).strip())


def figure_text(data: StopData, role: str, city: int) -> str:
    """Write a figure, or a stop's words, as a cell that reads back as the same."""
    if role in WORDS:
        return "; ".join(data.lists[role][city]) if role in data.lists else ""
    value = float(data.figures[role][city]) if role in data.figures else math.nan
    if math.isnan(value):
        return ""
    if not is_a_time(role) or not data.time_unit:
        return format_number(value)
    return format_time(60 * value * MINUTES_IN[data.time_unit])


def with_figures(problem: Problem, data: StopData, city: int) -> Problem:
    """Give the problem `data`, in which one city's figures differ, and update that city's cells."""
    origin = problem.origin
    if data.columns:
        row = list(origin.rows[city])
        old = problem.stop_data.on_the_clock() if data.time_unit else problem.stop_data
        for role, place in data.columns.items():
            if figure_text(data, role, city) != figure_text(old, role, city):
                sharing = [each for each in data.figures if data.columns.get(each) == place]
                texts = [figure_text(data, each, city) for each in sharing or [role]]
                ranges = ("-".join(texts[n : n + 2]) for n in range(0, len(texts), 2))
                cell = "; ".join(each for each in ranges if each != "-")
                row[place] = cell.replace(".", origin.decimal) if sharing else cell
        origin = replace(origin, rows=[*origin.rows[:city], row, *origin.rows[city + 1 :]])
    return replace(problem, stop_data=data, origin=origin, optimum=None)


def typed_columns(problem: Problem) -> tuple[Sequence[str], Rows]:
    """Give the user's table with numbers in the columns of numbers, but for names and codes."""
    header, rows = own_columns(problem)
    columns: list[Sequence[object]] = []
    for cells in zip(*(row[: len(header)] for row in rows), strict=True):
        values = [parse_number(cell, problem.origin.decimal) for cell in cells]
        numeric = all(
            not cell or (value is not None and np.isfinite(value) and not _CODE.match(cell))
            for cell, value in zip(cells, values, strict=True)
        )
        named = problem.names is not None and list(map(str.strip, cells)) == list(problem.names)
        whole = numeric and all(cell.strip().lstrip("-").isdecimal() for cell in cells)
        columns.append(
            cells if named or not numeric else list(map(int, cells)) if whole else values
        )
    return header, list(zip(*columns, strict=True)) or [()] * problem.size
