"""Costs whose two ends are told by keys or by positions, as records with `from` and `to`."""

import re
from collections.abc import Iterable, Sequence
from itertools import islice
from typing import Any

from gentsp_tui.formats.tables.columns import column_names
from gentsp_tui.formats.tables.records import Record, cell_text, flattened
from gentsp_tui.formats.text.cells import is_value
from gentsp_tui.model.errors import InputError
from gentsp_tui.model.text import quoted

_BETWEEN = (r"['\"]?, *['\"]?", r" *(?:<?->|→|=>|--|\|) *", " to ", " - ", *"_-:;/ ")
"""What may stand between the two names in a key, from the least likely to be a part of a name."""
_IDS = ("id", "key", "name", "label", "to", "target", "node", "city")
_SAMPLE = 30


def roads_in(value: Any, nodes: Sequence[str] = (), sample: bool = False) -> list[Record] | None:
    """List the roads, or give None for anything else. A position counts among any `nodes`."""
    outer = list(islice(_entries(value), _SAMPLE if sample else None))
    if isinstance(value, list) and all(_is_an_edge(row) for _, row in outer):
        return [_road(cell_text(a), cell_text(b), facts) for _, (a, b, facts) in outer]
    if isinstance(value, dict) and (roads := _by_pair_keys(value, sample)):
        return roads
    roads = []
    for number, (origin, inner) in enumerate(outer):
        if isinstance(value, list) and len(nodes) == len(value):
            origin = nodes[number]
        if isinstance(value, list) and isinstance(inner, dict):  # A record wraps its costs.
            lists = [v for k, v in inner.items() if isinstance(v, list | dict) and k != "legs"]
            origin, inner = id_of(inner) or origin, lists[0] if len(lists) == 1 else None
        if (own := _leaving(origin, inner)) is None:
            return None
        roads += own
    header = list({key: None for road in roads[:1000] for key in road})
    placed = column_names.names_coordinates(header) and "from" in header
    if placed or not any(map(names_a_cost, header)):
        return None
    first, second = (header[place] for place in column_names.end_columns(header) or (0, 0))
    starts = value.keys() if isinstance(value, dict) else {road.get(first) for road in roads}
    if sample and isinstance(value, list):
        if isinstance(value[0], list):
            return roads
        starts = {*starts, *map(id_of, value)}
    return roads if any(road.get(second) in starts for road in roads) else None


def names_a_cost(heading: str) -> bool:
    return any(kind.intersection(column_names.words_in(heading)) for kind in column_names.COSTS)


def id_of(record: Any) -> str:
    """Give what roads would call the place that this value or record declares."""
    if not isinstance(record, dict):
        return cell_text(record)
    record = record["data"] if isinstance(record.get("data"), dict) else record
    return next((cell_text(record[key]) for key in _IDS if key in record), "")


def _entries(value: Any) -> Iterable[tuple[str, Any]]:
    return value.items() if isinstance(value, dict) else ((str(n), v) for n, v in enumerate(value))


def _is_an_edge(row: Any) -> bool:
    """Tell an edge of NetworkX's, which is two names and a dictionary."""
    kinds = [isinstance(cell, dict) for cell in row] if isinstance(row, list) else []
    return kinds == [False, False, True]


def _road(origin: str, destination: str, cost: Any) -> Record:
    facts = flattened(cost if isinstance(cost, dict) else {"cost": cost})
    ends = {"from": origin, "to": destination}
    return ends | {key: cell for key, cell in facts.items() if key not in ("from", *_IDS)}


def _leaving(origin: str, costs: Any) -> list[Record] | None:
    """List the roads that leave a place. A bare number in a list is left to the matrix reader."""
    if isinstance(costs, dict):
        flat = not any(isinstance(cost, list) for cost in costs.values())
        return [_road(origin, *entry) for entry in costs.items()] if flat else None
    roads = []
    for position, cell in _entries(costs) if isinstance(costs, list) else [("", None)]:
        if isinstance(cell, dict):
            whole = column_names.names_ends(list(cell))
            roads.append(flattened(cell) if whole else _road(origin, id_of(cell) or position, cell))
        elif isinstance(cell, list) and len(cell) == 2 and not is_value(str(cell[0])):
            roads.append(_road(origin, cell_text(cell[0]), cell[1]))
        else:
            return None
    return roads


def _by_pair_keys(mapping: dict[str, Any], sample: bool) -> list[Record] | None:
    """Read keys such as "Alder_Birch" or "(0, 1)". An unclear one is split as the others are."""
    keys = [key.strip("()[]'\" ") for key in islice(mapping, 20_000 if sample else None)]
    first = next(iter(mapping.values()), None)
    if len(keys) < 3 or isinstance(first, list) or not any(map(names_a_cost, _road("", "", first))):
        return None
    for between in (each for each in _BETWEEN if all(re.search(each, key) for key in keys)):
        cuts = [[(k[: m.start()], k[m.end() :]) for m in re.finditer(between, k)] for k in keys]
        names = {n for ways in cuts for a, b in ways if len(ways) == 1 or a == b for n in (a, b)}
        pairs = [max(ways, key=lambda pair: len(names.intersection(pair))) for ways in cuts]
        if {a for a, _ in pairs}.isdisjoint(b for _, b in pairs):
            continue
        for key in (k for k, pair in zip(keys, pairs, strict=True) if names.isdisjoint(pair)):
            raise InputError(f"the key {quoted(key)} can be cut into two names in several ways")
        roads = [_road(*pair, cost) for pair, cost in zip(pairs, mapping.values(), strict=False)]
        round_by_arrows = (
            re.search("[^<][-=]>|→", keys[0])
            and len({*map(frozenset, zip(*pairs, strict=True))}) == 1
        )
        return [road | {"directed": "yes"} for road in roads] if round_by_arrows else roads
    return None
