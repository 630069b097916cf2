"""The stops' times, demands and prizes, from their columns. Each distinct cell is read once."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import NamedTuple, TypeVar

import numpy as np

from gentsp_tui.formats.errors import Fault
from gentsp_tui.formats.routing.cells import amount_in, is_empty, times_in
from gentsp_tui.formats.routing.roles import unit_in, unknown_unit_in
from gentsp_tui.formats.routing.units import (
    TimeColumn,
    example_of,
    example_of_a_last_day,
    in_minutes,
    is_day_first,
    settle_units,
)
from gentsp_tui.formats.text.numbers import BadNumberError, plain_numbers
from gentsp_tui.model.arrays import Reals
from gentsp_tui.model.routing.account import Entry
from gentsp_tui.model.routing.stop_data import FIGURES, HOURS, TIMES
from gentsp_tui.model.routing.times import Time, Unit
from gentsp_tui.model.text import quoted
from gentsp_tui.model.validation.size_limits import MAX_MAGNITUDE

Value = TypeVar("Value")

AS_THE_COSTS = "as the costs"
"""What a benchmark states of its times, in place of a unit."""


class Cells(NamedTuple):
    heading: str
    cells: Sequence[str]


@dataclass
class Figures:
    values: dict[str, Reals] = field(default_factory=dict)
    time_unit: str = ""
    plain_units: dict[str, str] = field(default_factory=dict)
    entries: dict[str, Entry] = field(default_factory=dict)
    """For the role of each column, how it was read. A column of windows gives two figures."""
    faults: list[Fault] = field(default_factory=list)


def read_figures(columns: Mapping[str, Cells], decimal: str, times_in_unit: str = "") -> Figures:
    """Read the column of each role. `times_in_unit` is what the format says of all its times."""
    figures = Figures(entries={role: Entry(each.heading, role) for role, each in columns.items()})
    times: dict[str, TimeColumn] = {}
    cells = {role: column.cells for role, column in columns.items()}
    day_first = is_day_first({cell for role in HOURS for cell in cells.get(role, ())})
    read = partial(times_in, decimal=decimal, day_first=day_first)
    stated = None if times_in_unit in ("", AS_THE_COSTS) else Unit(times_in_unit)
    for role in (role for role in TIMES if role in columns):
        unit = unit_in(columns[role].heading) or stated
        unknown = "" if unit else unknown_unit_in(columns[role].heading)
        may_be_windows = role in HOURS and not columns.keys() >= {*HOURS}
        ends = _times(columns[role], read, may_be_windows, figures.faults)
        for own, end in zip(HOURS if ends[1:] else [role], ends, strict=True):
            times[own], cells[own] = TimeColumn(end, unit, unknown), cells[role]
        if ends[1:]:
            figures.entries[role] = Entry(columns[role].heading, "hours")
    _settle(figures, times, cells, times_in_unit == AS_THE_COSTS)
    for role in (role for role in FIGURES if role in columns and role not in TIMES):
        figures.values[role] = _amounts(columns[role], decimal, figures.faults)
    return figures


def _settle(
    figures: Figures,
    times: Mapping[str, TimeColumn],
    cells: Mapping[str, Sequence[str]],
    as_the_costs: bool,
) -> None:
    """Put the times into minutes, unless they are all bare numbers, which wait for a clock."""
    readings = settle_units(times)
    minutes = in_minutes(times, readings)
    written = any(t and not t.is_plain for column in times.values() for t in column.times.values())
    if written or (not as_the_costs and any(each.evident for each in readings.values())):
        figures.time_unit = "minutes"
    elif not as_the_costs:
        figures.plain_units = {role: readings[role].unit.value for role in times}
    for role, column in times.items():
        values = minutes[role]
        if not figures.time_unit:
            values = {cell: t.value if t else math.nan for cell, t in column.times.items()}
        figures.values[role] = np.array([values.get(cell, math.nan) for cell in cells[role]])
    if as_the_costs:
        return
    said = set()
    for role, column in times.items():  # The two ends of the hours share one guess.
        own = role if role in figures.entries else next(r for r in HOURS if r in figures.entries)
        example, rival = example_of(column, readings[role], minutes[role])
        entry = figures.entries[own]
        if column.numbers:
            entry = entry._replace(unit=readings[role].unit.value)
        shown = (role in HOURS, bool(rival) or not readings[role].rival)
        is_new = (shown[1] and shown not in said) or (column.unknown_unit and not entry.example)
        if example and is_new:
            entry = entry._replace(example=example, rival=rival)
            said.add(shown)
        if role == "closes" and not entry.rival:
            last_day = example_of_a_last_day(column, minutes[role])
            entry = entry._replace(example=last_day or entry.example)
        figures.entries[own] = entry


def _times(
    column: Cells,
    read: Callable[[str], tuple[Time | None, ...]],
    may_be_windows: bool,
    faults: list[Fault],
) -> list[dict[str, Time | None]]:
    """Give what each distinct cell holds: as one mapping, or as two for the ends of windows."""
    known, errors = _each(column, read)
    windows = may_be_windows and any(len(ends) == 2 for ends in known.values())
    odd = "is not a range, as other cells are" if windows else "is a range"
    errors |= {cell: odd for cell, ends in known.items() if len(ends) != 1 + windows}
    faults += _faults(column, errors)
    return [
        {cell: ends[end] for cell, ends in known.items() if cell not in errors}
        for end in range(1 + windows)
    ]


def _amounts(column: Cells, decimal: str, faults: list[Fault]) -> Reals:
    values = plain_numbers(column.cells, decimal)
    if values is not None and ((values >= 0) & (values <= MAX_MAGNITUDE)).all():
        return values
    known, errors = _each(column, partial(amount_in, decimal=decimal, heading=column.heading))
    faults += _faults(column, errors)
    return np.array([known.get(cell, math.nan) for cell in column.cells])


def _each(column: Cells, read: Callable[[str], Value]) -> tuple[dict[str, Value], dict[str, str]]:
    """Give the value of each distinct cell that is filled, and the error of each that has none."""
    known, errors = {}, {}
    for cell in dict.fromkeys(column.cells):
        try:
            if not is_empty(cell):
                known[cell] = read(cell)
        except ValueError as error:
            errors[cell] = str(error)
    return known, errors


def _faults(column: Cells, errors: Mapping[str, str]) -> list[Fault]:
    texts = {
        cell: f"{quoted(column.heading)} {BadNumberError(0, cell, why)}"
        for cell, why in errors.items()
    }
    rows = enumerate(column.cells if errors else ())
    return [Fault(row, texts[cell]) for row, cell in rows if cell in texts]
