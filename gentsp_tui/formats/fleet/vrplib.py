"""The sections on vehicles and groups that PyVRP's dialect of VRPLIB has."""

import math
from collections.abc import Callable
from dataclasses import replace
from itertools import groupby
from string import ascii_uppercase
from typing import Any

from gentsp_tui.formats.errors import LineError
from gentsp_tui.formats.tsplib.syntax import Document, Entry
from gentsp_tui.model.arrays import Integers
from gentsp_tui.model.fleet.vehicles import MOST_VEHICLES, UNSAID, Fleet, Vehicle
from gentsp_tui.model.routing.stop_data import StopData
from gentsp_tui.model.text import whole_if_possible

_AMOUNTS = {
    "VEHICLES_FIXED_COST": "fixed_cost",
    "VEHICLES_UNIT_DISTANCE_COST": "cost_per_km",
    "VEHICLES_MAX_RELOADS": "max_reloads",
}
_LIMITS = {"VEHICLES_MAX_DISTANCE": "max_length", "VEHICLES_MAX_DURATION": "max_duration"}
_ALLOWED, _GROUPS = "VEHICLES_ALLOWED_CLIENTS_SECTION", "MUTUALLY_EXCLUSIVE_GROUP_SECTION"
_OF_VEHICLES = {
    **_AMOUNTS,
    **{f"{key}_SECTION": name for key, name in (_AMOUNTS | _LIMITS).items()},
    "CAPACITY_SECTION": "capacity",
    "VEHICLES_DEPOT_SECTION": "start",
    "VEHICLES_RELOAD_DEPOT_SECTION": "reload",
    _ALLOWED: "vehicle",
}
ROLES = {key: name.replace("_", " ") for key, name in _OF_VEHICLES.items()} | {_GROUPS: "group"}
"""What each key is used as."""


def with_vehicles(data: StopData, document: Document, numbers: Integers) -> StopData:
    """Add the groups, and a fleet if the vehicles differ or the file has more than one depot."""
    entries = document.entries
    cities = {number: city for city, number in enumerate(numbers.tolist())}

    def cities_in(values: list[float], line: int) -> tuple[int, ...]:
        for number in (each for each in values if each not in cities):
            raise LineError(line, f"there is no node {number:g}")
        return tuple(cities[each] for each in values)

    lists: dict[str, list[tuple[str, ...]]] = {}
    for line, group, values in _rows(entries[_GROUPS]) if _GROUPS in entries else ():
        for city in cities_in(values, line):
            if lists.setdefault("group", [()] * len(cities))[city]:
                raise LineError(line, f"node {numbers[city]} is in two groups")
            lists["group"][city] = (f"{group:g}",)
    if not (data.depots[1:] or entries.keys() & _OF_VEHICLES.keys()):
        return replace(data, lists=lists)
    rows = _vehicles(data, document, cities_in)
    kinds = []
    for number, (stated, alike) in enumerate(groupby(rows)):
        name, own = _letters(number), dict(stated)
        for city in own.pop("vehicle", cities.values()) if _ALLOWED in entries else ():
            lists.setdefault("vehicle", [()] * len(cities))[city] += (name,)
        kinds.append(Vehicle(name=name, count=len(list(alike)), **own))
    for city in (c for c, own in enumerate(lists.get("vehicle", ())) if not own):
        if city not in (data.depots or [0]):
            raise LineError(entries[_ALLOWED].line, f"no vehicle may serve node {numbers[city]}")
    if any(each.has_costs for each in kinds):  # A unit of distance costs 1, unless the file says.
        if not any("UNIT_DISTANCE" in key for key in entries):
            kinds = [replace(each, cost_per_km=1) for each in kinds]
        data = replace(data, flags=replace(data.flags, objective="cost"))
    flags = replace(data.flags, salesmen=None)
    return replace(data, lists=lists, flags=flags, fleet=Fleet(tuple(kinds)))


def _vehicles(
    data: StopData, document: Document, cities_in: Callable[[list[float], int], tuple[int, ...]]
) -> list[dict[str, Any]]:
    """Give each vehicle's values. Without a number of vehicles, each depot has enough."""
    entries, size = document.entries, document.dimension() or 1
    if data.depots[1:] and "VEHICLES_DEPOT_SECTION" not in entries:
        if data.flags.salesmen or entries.keys() & _OF_VEHICLES.keys():
            cause = (
                "there are several depots, and no VEHICLES_DEPOT_SECTION to share the vehicles out"
            )
            raise LineError(entries["DEPOT_SECTION"].line, cause)
        return [{"start": depot} for depot in data.depots for _ in range(size)]
    if (count := data.flags.salesmen or size - 1) > MOST_VEHICLES:
        raise LineError(1, f"a fleet can have at most {MOST_VEHICLES:,} vehicles")
    vehicles: list[dict[str, Any]] = [{"start": UNSAID} for _ in range(count)]
    for key, name in ((key, name) for key, name in _OF_VEHICLES.items() if key in entries):
        entry = entries[key]
        rows = (
            [(entry.line, n + 1.0, entry.numbers().tolist()) for n in range(count)]
            if "SECTION" not in key
            else _rows(entry)
        )
        if sorted(number for _, number, _ in rows) != list(range(1, count + 1)):
            raise LineError(entry.line, f"{key} needs one row for each of {count:,} vehicles")
        for line, number, values in rows:
            if name in ("reload", "vehicle"):
                value: Any = cities_in(values, line)
            elif len(values) != 1 or not 0 <= values[0] < math.inf:
                raise LineError(line, f"{key} takes one number from 0 up for each vehicle")
            else:
                value = (
                    cities_in(values, line)[0] if name == "start" else whole_if_possible(values[0])
                )
            vehicles[int(number) - 1][name] = (value,) if name == "capacity" else value
    return vehicles


def _rows(section: Entry) -> list[tuple[int, float, list[float]]]:
    """Give each row's line, its own number, and its values."""
    lines = enumerate(section.text.split("\n"), section.line)
    rows = ((line, Entry(line, text).numbers().tolist()) for line, text in lines)
    return [(line, values[0], values[1:]) for line, values in rows if values and values != [-1]]


def _letters(number: int) -> str:
    """Name the kinds as a spreadsheet does its columns."""
    return (_letters(number // 26 - 1) if number >= 26 else "") + ascii_uppercase[number % 26]
