"""Dividing nested records into parts: tables, single places, and the rest. Each value is in one."""

import math
from collections.abc import Iterator, Mapping
from functools import lru_cache
from typing import Any, Literal, NamedTuple, TypeAlias

from gentsp_tui.formats.nested.roads import names_a_cost, roads_in
from gentsp_tui.formats.tables.columns.column_names import (
    coordinate_columns,
    names_coordinates,
    names_ends,
    words_in,
)
from gentsp_tui.formats.tables.columns.headings import words_for
from gentsp_tui.formats.tables.records import flattened
from gentsp_tui.formats.text.cells import pair_in
from gentsp_tui.formats.text.numbers import looks_numeric

Kind: TypeAlias = Literal["costs", "places", "rows", "place", "list", "setting"]
TABLES: tuple[Kind, ...] = ("costs", "places", "rows")
"""The kinds of table, the likeliest problem first. Only the table reader can judge rows."""

ENDS = ("depot", "start", "end")
_SAMPLE = 20


class Part(NamedTuple):
    path: tuple[str, ...]
    """The keys that lead to it, and the positions, from 1."""
    value: Any
    kind: Kind = "setting"

    @property
    def name(self) -> str:
        return ".".join(self.path) or "top level"

    @property
    def words(self) -> set[str]:
        """The words of the part's own key."""
        return set(next(filter(None, map(words_in, self.path[::-1])), ()))

    @property
    def role(self) -> str:
        """The start, the depot or the end, if the part's key makes it one."""
        words = next(
            filter(None, (set(words_in(key)) - words_for("position") for key in self.path[::-1])),
            {""},
        )
        return next((role for role in ENDS if words <= words_for(role)), "")


class Position(NamedTuple):
    axes: tuple[str, ...]
    """The two axes in order, or none where nothing tells the order of the numbers."""
    columns: list[str]
    """The two columns, or the one that holds both numbers."""


def parts_of(value: Any, path: tuple[str, ...] = ()) -> Iterator[Part]:
    whole = Part(path, value)
    if not is_nested(value) or not value:
        yield Part(path, value, "place") if isinstance(value, str) and pair_in(value) else whole
    elif kind := _list_kind(whole) if isinstance(value, list) else _mapping_kind(whole):
        yield Part(path, value, kind)
    elif isinstance(value, list):
        for number, item in enumerate(value, 1):
            yield from parts_of(item, (*path, str(number)))
    else:
        columns, own = columns_in(value), {k: v for k, v in value.items() if not is_nested(v)}
        own = own if names_coordinates(list(own)) else {}
        if columns:
            yield Part(path, columns, "places")
        if own:  # Its keys may tell what it is, as `depot_lat` and `depot_lon` do.
            first, second = (set(words_in(key)) for key in _coordinate_keys(tuple(own)))
            own |= {k: v for k, v in value.items() if whole.role and _is_a_fact(k, v)}
            yield Part((*path, *sorted(first & second)), own, "place")
        for key in (key for key in value if key not in columns and key not in own):
            yield from parts_of(value[key], (*path, key))


def unwrapped(nested: Any) -> Any:
    """Take each lone record out of its list, within items that have their places only so."""

    def bare(value: Any) -> Any:
        if isinstance(value, list) and len(value) == 1 and isinstance(value[0], dict):
            value = value[0]
        if isinstance(value, dict):
            return {key: bare(each) for key, each in value.items()}
        return value

    if isinstance(nested, dict) and len(nested) <= _SAMPLE:
        return {key: unwrapped(each) for key, each in nested.items()}
    sample = nested[:_SAMPLE] if isinstance(nested, list) and nested[1:2] else [None]
    if all(not _is_a_record(each) and _is_a_record(bare(each)) for each in sample):
        return list(map(bare, nested))
    return nested


def _is_a_fact(key: str, value: Any) -> bool:
    """Tell whether a value within a place only says more of it, as a depot's hours do."""
    is_no_place = bool(words_for("other pair").intersection(words_in(key)))
    return is_no_place or not (_holds_a_table(value) or places_in(value))


def is_nested(value: Any) -> bool:
    return isinstance(value, list | dict)


def columns_in(mapping: Mapping[str, Any]) -> dict[str, list[Any]]:
    """Give the entries that are the columns of one table, if their keys head places or roads."""
    entries = mapping.items() if len(mapping) < 50 else ()
    lists = {k: list(v.values()) if isinstance(v, dict) else v for k, v in entries if is_nested(v)}
    columns = {key: cells for key, cells in lists.items() if cells and not is_nested(cells[0])}
    if names_coordinates(list(columns)):
        return {key: cells for key, cells in columns.items() if not _is_a_record(mapping[key])}
    return columns if len(columns) == len(mapping) > 2 and names_ends(list(columns)) else {}


def position_in(cells: Mapping[str, str]) -> Position | None:
    """Find where a flat record has the coordinates of a place."""
    if names_coordinates(header := list(cells)):
        found = coordinate_columns(header)
        return Position(tuple(found), [header[places[0]] for places in found.values()])
    for key, cell in cells.items():
        pair = [key, f"{key[:-1]}2"]
        if key.endswith(" 1") and _is_a_pair(key, [cells.get(each) for each in pair]):
            return Position((), pair)
        if pair_in(cell):
            return Position((), [key])
    return None


def places_in(value: Any) -> set[frozenset[str]]:
    """Collect the positions at any depth, each as the text of its two numbers."""
    if not is_nested(value):
        pair = isinstance(value, str) and "." in value and pair_in(value)
        return {frozenset(pair)} if pair else set()
    inner = list(value.values()) if isinstance(value, dict) else value
    places = set[frozenset[str]]().union(*map(places_in, inner))
    if isinstance(value, dict) and (columns := _coordinate_keys(tuple(value))):
        places.add(frozenset(str(value[key]) for key in columns))
    elif isinstance(value, list) and len(value) < 5:
        numbers = [
            str(n) for n in value if not is_nested(n) and "." in str(n) and looks_numeric(str(n))
        ]
        places |= {frozenset(numbers[:2])} if _is_a_pair("", numbers) else set()
    return places


@lru_cache(maxsize=256)
def _coordinate_keys(keys: tuple[str, ...]) -> list[str]:
    return [keys[places[0]] for places in coordinate_columns(keys).values()] if keys[1:] else []


def _is_a_pair(key: str, values: list[Any]) -> bool:
    numbers = len(values) in (2, 3) and all(looks_numeric(str(each)) for each in values)
    return numbers and words_for("other pair").isdisjoint(words_in(key))


def _is_a_record(value: Any) -> bool:
    """Tell whether a value has a position of its own, and not only in a table or an end."""
    if not isinstance(value, dict) or len(value) > 1000:
        return False
    own = {k: v for k, v in value.items() if not (_holds_a_table(v) or Part((k,), v).role)}
    return bool(position_in(flattened(own)))


def _holds_a_table(value: Any) -> bool:
    if isinstance(value, dict):
        own = columns_in(value) or roads_in(value, sample=True)
        return bool(own) or any(map(_holds_a_table, value.values()))
    return isinstance(value, list) and any(map(is_nested, value[:_SAMPLE]))


def _list_kind(part: Part) -> Kind | None:
    """Tell what kind of part a list is, or give None for a list of further parts."""
    items, sample, first = part.value, part.value[:_SAMPLE], part.value[0]
    if not any(map(is_nested, items)):
        if any(isinstance(each, str) and pair_in(each) for each in items):
            return "places"
        if part.words & words_for("matrix") and math.isqrt(len(items)) ** 2 == len(items) > 8:
            zero = str(first) in ("0", "0.0") and str(items[-1]) == str(first)
            return "costs" if zero else "list"
        pair = _is_a_pair(" ".join(part.words), items) and not part.words & words_for("nodes")
        return "place" if pair else "list"
    if not all(map(is_nested, sample)):
        return "rows"
    row = first if isinstance(first, list) else []
    wrapped = len(items) == 1 and (part.role or (row[2:] and is_nested(row[0])))
    if wrapped or part.words & words_for("fleet"):
        return None
    if roads_in(items, sample=True) is not None:
        return "costs"
    if isinstance(first, dict):
        if names_ends(header := list(flattened(first))) and any(map(names_a_cost, header)):
            return "costs"
        if any(map(_is_a_record, sample)):
            return "places"
        has_ends = len(items) == 1 and any(Part((k,), v).role for k, v in first.items())
        return None if has_ends or any(map(_holds_a_table, sample)) else "rows"
    if row and isinstance(row[0], dict):
        return None
    if part.words & words_for("matrix") or (part.words & words_for("roads") and row[2:]):
        return "costs"
    return "rows" if part.words & (words_for("other pair") | words_for("roads")) else "places"


def _mapping_kind(part: Part) -> Kind | None:
    """Tell what kind of part a mapping is, or give None for a mapping of further parts."""
    mapping, values = part.value, list(part.value.values())
    if columns := columns_in(mapping):
        table: Kind = "places" if names_coordinates(list(columns)) else "costs"
        return table if len(columns) == len(mapping) else None
    if roads_in(mapping, sample=True) is not None:
        return "costs"
    entries = [Part((key,), mapping[key]) for key in list(mapping)[:_SAMPLE]]
    several = len(values) > bool(part.path) and not all(each.role for each in entries)
    if several and all(isinstance(each, dict) for each in values):
        wraps = len(values) == 1 and any(map(is_nested, values[0].values()))
        if not wraps and all(_is_a_record(each.value) for each in entries):
            return "places"
        return None if part.path or wraps or any(map(_holds_a_table, values)) else "rows"
    if any(map(_holds_a_table, values)):
        return None
    placed = [each for each in entries if _is_a_record({each.name: each.value})]
    if several and all(isinstance(each, list) for each in values):
        return "costs" if part.words & words_for("matrix") else "places" if placed else "rows"
    alone = part.path and len(placed) == 1 and not any(each.role for each in entries)
    return "place" if alone and not names_coordinates(list(mapping)) else None
