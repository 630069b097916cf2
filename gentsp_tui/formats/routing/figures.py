"""The stops' times, demands and prizes, from their columns. Each distinct cell is read once."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from itertools import count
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
from gentsp_tui.model.routing.stop_data import FIGURES, HOURS, PAUSE, base_of, is_a_time, numbered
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
    columns: dict[str, str] = field(default_factory=dict)
    """For each figure of time, the role of the column that gave it."""
    faults: list[Fault] = field(default_factory=list)


def read_figures(columns: Mapping[str, Cells], decimal: str, times_in_unit: str = "") -> Figures:
    """Read the column of each role. `times_in_unit` is what the format says of all its times."""
    entries = {role: Entry(each.heading, base_of(role)) for role, each in columns.items()}
    figures = Figures(entries=entries)
    times: dict[str, TimeColumn] = {}
    timed = {role: each for role, each in columns.items() if role == "closed" or is_a_time(role)}
    days = {cell for role, each in timed.items() if role != "service" for cell in each.cells}
    read = partial(times_in, decimal=decimal, day_first=is_day_first(days))
    stated = None if times_in_unit in ("", AS_THE_COSTS) else Unit(times_in_unit)
    for role, column in timed.items():
        unit = unit_in(column.heading) or stated
        unknown = "" if unit else unknown_unit_in(column.heading)
        base, _, number = role.partition(" ")
        is_alone = any(f"{each} {number}".strip() not in columns for each in HOURS)
        ends = _times(
            column, read, role == "closed" or (base in HOURS and is_alone), figures.faults
        )
        pair = PAUSE if role == "closed" else HOURS
        free = (n for n in count() if numbered(pair[0], n) not in times)
        owns = (numbered(end, n) for n in free for end in pair) if ends[1:] else [role]
        for end, own in zip(ends, owns, strict=False):
            times[own], figures.columns[own] = TimeColumn(end, unit, unknown), role
        if ends[1:] and role != "closed":
            figures.entries[role] = Entry(column.heading, "hours")
    cells = {own: columns[role].cells for own, role in figures.columns.items()}
    _settle(figures, times, cells, times_in_unit == AS_THE_COSTS)
    for role in (role for role in columns if base_of(role) in FIGURES and role not in timed):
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
        own = figures.columns[role]
        example, rival = example_of(column, readings[role], minutes[role])
        entry = figures.entries[own]
        if column.numbers:
            entry = entry._replace(unit=readings[role].unit.value)
        shown = (role != "service", bool(rival) or not readings[role].rival)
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
    """Give what each distinct cell holds: as one mapping, or as two for the ends of each window."""
    known, errors = _each(column, read)
    most = max(map(len, known.values()), default=1) if may_be_windows else 1
    odd = "is not a range, as other cells are" if most > 1 else "is a range"
    errors |= {cell: odd for cell, ends in known.items() if (len(ends) > 1) != (most > 1)}
    for cell, ends in known.items():
        pairs = (
            zip(ends[::2], ends[1::2], strict=False)
            if most > 2 or "closed" in column.heading.lower()
            else ()
        )
        if any(a and b and _runs_backwards(a, b) for a, b in pairs):
            errors[cell] = "has a range that ends before it begins"
    faults += _faults(column, errors)
    return [
        {cell: ends[end] for cell, ends in known.items() if cell not in errors and ends[end:]}
        for end in range(most)
    ]


def _runs_backwards(first: Time, last: Time) -> bool:
    """Beside a time of day, as in 13:30-17, a small number is an hour."""
    is_mixed = first.is_plain != last.is_plain
    opens, closes = (
        each.value * (3600 if is_mixed and each.is_plain and each.value <= 24 else 1)
        for each in (first, last)
    )
    return 0 < closes < opens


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
