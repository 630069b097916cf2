"""Dictionaries as the rows of a sheet, under a header of their keys."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from gentsp_tui.formats.tables.sheet import MAX_ROWS, Sheet
from gentsp_tui.model.errors import InputError

_MOST_CELLS = 25 * MAX_ROWS


def records_sheet(records: Sequence[Mapping[str, Any]]) -> Sheet:
    """The header is row 0."""
    header, rows = as_rows([dict(flattened(record)) for record in records])
    if not header:
        raise InputError("there are no cities")
    return Sheet([header, *rows], range(len(records) + 1), "array")


def as_rows(records: Sequence[Mapping[str, str]]) -> tuple[list[str], list[list[str]]]:
    header = list(dict.fromkeys(key for record in records for key in record))
    if len(header) * len(records) > _MOST_CELLS:
        raise InputError(f"the table is over the limit of {_MOST_CELLS:,} cells")
    return header, [[record.get(key, "") for key in header] for record in records]


def flattened(record: Mapping[str, Any]) -> Iterator[tuple[str, str]]:
    """What is nested one deep gets columns of its own, as `location.lat` or `position 2`."""
    for key, value in record.items():
        if isinstance(value, dict):
            yield from ((f"{key}.{inner}", cell_text(each)) for inner, each in value.items())
        elif isinstance(value, list) and len(value) in (2, 3):
            yield from ((f"{key} {n}", cell_text(each)) for n, each in enumerate(value, 1))
        else:
            yield key, cell_text(value)


def cell_text(value: object) -> str:
    return "" if value is None else str(value)
