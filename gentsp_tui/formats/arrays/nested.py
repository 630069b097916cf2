"""What nested lists and dictionaries hold: GeoJSON, OSRM's table, or rows of some kind."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from gentsp_tui.formats.errors import listed, quoted
from gentsp_tui.formats.geo.geojson import is_geojson, read_geojson
from gentsp_tui.formats.inspection import Inspection
from gentsp_tui.formats.options import ReadOptions
from gentsp_tui.formats.tables import column_names
from gentsp_tui.formats.tables.choice import read_sheet
from gentsp_tui.formats.tables.records import cell_text, records_sheet
from gentsp_tui.formats.tables.sheet import MAX_COLUMNS, MAX_ROWS, LazyRows, Sheet
from gentsp_tui.model.errors import InputError
from gentsp_tui.model.problem import Problem

_MATRIX_WORDS = {"durations", "distances", "matrix", "costs", "times"}
_NAME_KEYS = ("names", "labels", "cities", "locations", "addresses")
_OSRM_KEYS = ("sources", "destinations", "fallback_speed_cells")


def read_nested(nested: Any, options: ReadOptions, inspection: Inspection) -> Problem:
    if is_geojson(nested):
        return read_geojson(nested, options, inspection)
    inspection.row_name = "row"
    if isinstance(nested, list):
        return read_sheet(_list_sheet(nested, inspection), options, inspection)
    what = "JSON" if inspection.file_type == "JSON" else "dictionary"
    if "tour" in nested and "algorithm" in nested:
        raise InputError("this JSON is a result: it can be a tour of its problem, not a problem")
    if nested.get("code", "Ok") != "Ok" and "message" in nested:
        raise InputError(f"this JSON is a router's error: {quoted(str(nested['message']))}")
    if parts := _parts(nested):
        return _read_part(nested, parts, options, inspection)
    if (sheet := _mapping_sheet(nested)) is None:
        keys = f"its keys are {listed(list(nested))}" if nested else "it is empty"
        raise InputError(f"this {what} holds no points, matrix or roads that are known: {keys}")
    return read_sheet(sheet, options, inspection)


def _parts(mapping: Mapping[str, Any]) -> list[str]:
    """The keys of its tables; matrices first."""
    tables = [
        key
        for key, value in mapping.items()
        if isinstance(value, list) and value and isinstance(value[0], list | dict)
    ]
    if any(map(_names_a_matrix, tables)):
        tables = [key for key in tables if key not in _OSRM_KEYS]
    return sorted(tables, key=lambda key: (key != "durations", not _names_a_matrix(key)))


def _names_a_matrix(key: str) -> bool:
    return not _MATRIX_WORDS.isdisjoint(column_names.words_in(key))


def _read_part(
    mapping: Mapping[str, Any], parts: list[str], options: ReadOptions, inspection: Inspection
) -> Problem:
    key = inspection.choose_sheet(parts, options.sheet, parts[0])
    rows = mapping[key]
    if _names_a_matrix(key) and not options.columns and isinstance(rows[0], list):
        square = all(isinstance(row, list) and len(row) == len(rows) for row in rows)
        if not square and "code" in mapping:
            raise InputError("the table is not square: ask the router for all places to all")
        options = replace(options, columns="matrix") if square else options
    sources, destinations = (_waypoints(mapping.get(each)) for each in _OSRM_KEYS[:2])
    if sources and destinations and sources != destinations:
        raise InputError("the table's sources are not its destinations: ask for all to all")
    problem = read_sheet(_list_sheet(rows, inspection), options, inspection)
    lists = {k: v for k, v in mapping.items() if isinstance(v, list) and k not in parts and v}
    named = next((k for k in _NAME_KEYS if len(lists.get(k, ())) == problem.size), None)
    if named and problem.names is None:
        problem = replace(problem, names=list(map(cell_text, lists.pop(named))))
    if others := [each for each in lists if each not in _OSRM_KEYS]:
        inspection.doubt(f"left out the lists {listed(others)}")
    return _placed(problem, sources) if len(sources) == problem.size else problem


def _waypoints(waypoints: Any) -> list[tuple[float, float]]:
    """Their longitudes and latitudes, as OSRM gives them."""
    try:
        return [(float(each["location"][0]), float(each["location"][1])) for each in waypoints]
    except (TypeError, ValueError, LookupError, OverflowError):
        return []


def _placed(problem: Problem, waypoints: list[tuple[float, float]]) -> Problem:
    display = np.array(waypoints)
    if not (np.abs(display) <= 360).all():
        return problem
    display[:, 0] *= max(np.cos(np.radians(display[:, 1].mean())), 0.05)
    return replace(problem, origin=replace(problem.origin, display=display))


def _list_sheet(items: Sequence[Any], inspection: Inspection) -> Sheet:
    if not items:
        raise InputError("there are no cities")
    if len(items) > MAX_ROWS:
        raise InputError(f"the list has more rows than the limit of {MAX_ROWS - 1000:,}")
    if all(isinstance(each, dict) for each in items):
        return records_sheet(items)
    if not all(isinstance(each, list) for each in items):
        raise InputError(
            f"this {inspection.file_type.split()[-1]} has {len(items):,} single values, "
            "not a row for each city"
        )
    if len(items) == 1 and len(items[0]) > 2 and isinstance(items[0][0], list):
        return _list_sheet(items[0], inspection)
    for number, row in enumerate(items, 1):
        if len(row) > MAX_COLUMNS or not any(cell.strip() for cell in _cells(row)):
            raise InputError(f"row {number} is {'too long' if row[MAX_COLUMNS:] else 'empty'}")
    return Sheet(LazyRows(items, partial(map, _row)), range(1, len(items) + 1), "array")


def _row(items: list[Any]) -> list[str]:
    return list(_cells(items))


def _cells(items: list[Any], depth: int = 2) -> Iterator[str]:
    for item in items:
        if isinstance(item, list) and depth:
            yield from _cells(item, depth - 1)
        else:
            yield "null" if item is None else cell_text(item)


def _mapping_sheet(mapping: Mapping[str, Any]) -> Sheet | None:
    """From headings to columns, from names to coordinates, or from places to their neighbours."""
    keys, values = list(mapping), list(mapping.values())
    dicts = all(isinstance(each, dict) for each in values)
    if not values or not (dicts or all(isinstance(each, list) for each in values)):
        return None
    if dicts and all(each.keys() <= mapping.keys() or not each for each in values[:1]):
        roads = ({"from": a, "to": b, "cost": cost} for a in keys for b, cost in mapping[a].items())
        return records_sheet(list(roads)) if any(values) else None
    if len(keys) < 50 and (column_names.names_coordinates(keys) or column_names.names_ends(keys)):
        columns = [list(each.values()) if dicts else each for each in values]
        if len(set(map(len, columns))) > 1:
            raise InputError("its columns are not of one length")
        rows = zip(*columns, strict=True)
        return records_sheet([dict(zip(keys, row, strict=True)) for row in rows])
    if dicts:
        return records_sheet([{"name": key, **record} for key, record in mapping.items()])
    labelled = [_row([key, *row]) for key, row in mapping.items()]
    return Sheet(labelled, range(1, len(keys) + 1), "array")
