"""Dictionaries as the rows of a sheet, under a header of their keys."""

from collections.abc import Mapping, Sequence
from typing import Any, TypeAlias

from gentsp_tui.formats.tables.columns.column_names import first_axis_in
from gentsp_tui.formats.tables.columns.roles import PAIRS
from gentsp_tui.formats.tables.sheet import MAX_ROWS, Sheet
from gentsp_tui.model.errors import InputError

Record: TypeAlias = dict[str, str]

_MOST_CELLS = 25 * MAX_ROWS
_ROUTERS_PAIRS = ("location", "start", "end")


def records_sheet(records: Sequence[Mapping[str, str]]) -> Sheet:
    """Make a sheet of flat records. The header is row 0."""
    header, rows = as_rows(records)
    if not header:
        raise InputError("there are no cities")
    return Sheet([header, *rows], range(len(records) + 1), "array")


def as_rows(records: Sequence[Mapping[str, str]]) -> tuple[list[str], list[list[str]]]:
    header = list(dict.fromkeys(key for record in records for key in record))
    if len(header) * len(records) > _MOST_CELLS:
        raise InputError(f"the table is over the limit of {_MOST_CELLS:,} cells")
    return header, [[record.get(key, "") for key in header] for record in records]


def flattened(record: Mapping[str, Any], first_axis: str = "", above: str = "") -> Record:
    """Give what is nested columns of its own, as `location.lat` or `position 2`.

    `first_axis` is "lon" or "lat", if the order of a location's two numbers is known.
    """
    cells = {}
    for key, value in record.items():
        if not isinstance(value, dict | list):
            cells[above + key] = "" if value is None else str(value)
        elif isinstance(value, dict) and value.keys() == {"text", "value"}:  # Google writes this.
            cells[above + key] = cell_text(value["value"])
        elif isinstance(value, dict):
            cells |= flattened(value, first_axis, f"{above}{key}.")
        elif len(value) in (2, 3):
            point = key == "coordinates" and record.get("type") == "Point"
            first = "lon" if point else first_axis * (key in _ROUTERS_PAIRS) or first_axis_in(key)
            axes = next((pair for pair in PAIRS.values() if pair[0] == first), ())
            marks = [*(f".{axis}" for axis in axes), *(" 1", " 2", " 3")[len(axes) :]]
            # Under "location 1" and "location 2", a table has the two ends of roads.
            stem = key + (
                " coordinate" if not axes and key in ("location", "point", "place") else ""
            )
            stem = "position" if first_axis_in(key) else stem
            parts = {stem + mark: each for mark, each in zip(marks, value, strict=False)}
            cells |= flattened(parts, first_axis, above)
        else:
            cells[above + key] = str(value)
    return cells


def cell_text(value: object) -> str:
    return "" if value is None else str(value)
