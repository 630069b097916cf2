"""What nested records ask of the routes, in the keys that OR-Tools' examples have made usual."""

from dataclasses import replace
from itertools import groupby
from typing import Any

from gentsp_tui.formats.nested.document import Document
from gentsp_tui.formats.nested.parts import Part
from gentsp_tui.formats.tables.columns.column_names import words_in
from gentsp_tui.formats.tables.columns.headings import SURE, words_for
from gentsp_tui.formats.tables.columns.own_columns import own_columns
from gentsp_tui.formats.tables.records import flattened
from gentsp_tui.model.fleet.vehicles import MOST_VEHICLES, Fleet, Vehicle
from gentsp_tui.model.problem import Problem
from gentsp_tui.model.routing.account import Concern, Entry

_COUNTS = ("numvehicles", "vehiclecount", "numberofvehicles", "maxvehiclenumber")
_CAPACITIES = ("vehiclecapacity", "vehiclecapacities", "capacity", "capacities")


def with_limits(problem: Problem, document: Document) -> Problem:
    return _with_vehicles(_with_columns(problem, document), document)


def _key(part: Part) -> str:
    return "".join(words_in(part.name)) if len(part.path) == 1 else ""


def _with_columns(problem: Problem, document: Document) -> Problem:
    """Add each list of demands, hours or service times to the table of the cities."""
    words = words_for("demand", "opens", "service", sureness=SURE) | {"servicetimes"}

    def is_a_column(part: Part) -> bool:
        return (
            _key(part) in words and isinstance(part.value, list) and len(part.value) == problem.size
        )

    if not (parts := document.take(is_a_column, places=None)):
        return problem
    names = [part.name.replace("times", "time") for part in parts]
    records = [
        flattened(dict(zip(names, e, strict=True)))
        for e in zip(*(p.value for p in parts), strict=True)
    ]
    added = list(dict.fromkeys(key for record in records for key in record))
    header, rows = own_columns(problem)
    rows = [
        [*row[: len(header)], *(e.get(k, "") for k in added)]
        for row, e in zip(rows, records, strict=True)
    ]
    source = problem.origin.source
    source = source if problem.origin.header else source._replace(used=tuple(range(len(header))))
    return replace(
        problem, origin=replace(problem.origin, header=[*header, *added], rows=rows, source=source)
    )


def _is_an_amount(value: Any) -> bool:
    return type(value) in (int, float) and 0 <= value < 2**53


def _with_vehicles(problem: Problem, document: Document) -> Problem:
    """Take the number of vehicles, and one capacity or a list with one for each."""

    def is_a_count(part: Part) -> bool:
        return _key(part) in _COUNTS and type(part.value) is int and 0 < part.value <= MOST_VEHICLES

    def is_a_capacity(part: Part) -> bool:
        values = part.value if isinstance(part.value, list) else [part.value]
        fits = not isinstance(part.value, list) or len(values) == (count or len(values)) > 0
        is_for_each = count or "vehicle" in _key(part) or not values[1:]
        return bool(
            _key(part) in _CAPACITIES and fits and is_for_each and all(map(_is_an_amount, values))
        )

    counts = [part for part in document.parts if is_a_count(part)][:1]
    count = counts[0].value if counts else None
    if not (capacities := [part for part in document.parts if is_a_capacity(part)][:1]):
        return problem
    document.take(lambda part: any(part is each for each in counts + capacities), places=None)
    data, given = problem.stop_data, capacities[0].value
    if isinstance(given, list) and len({*given}) > 1:
        kinds = (Vehicle(count=len([*alike]), capacity=(each,)) for each, alike in groupby(given))
        data = replace(data, fleet=Fleet(tuple(kinds)))
    else:
        count, capacity = (len(given), given[0]) if isinstance(given, list) else (count, given)
        data = replace(data, flags=replace(data.flags, salesmen=count, capacity=capacity))
    roles = ((counts, "salesmen"), (capacities, "capacity"))
    entries = (Entry(p.name, role, Concern.UNLESS_DECLINED) for parts, role in roles for p in parts)
    document.has_vehicles = True
    return replace(problem, stop_data=data.with_entries(*entries))
