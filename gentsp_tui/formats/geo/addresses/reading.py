"""Filling in the coordinates of a table's rows that have only an address."""

import re
import shlex
from collections.abc import Sequence
from dataclasses import replace
from itertools import zip_longest
from typing import NamedTuple

from gentsp_tui.formats.errors import Fault, refusal_of
from gentsp_tui.formats.geo.addresses.index import AddressIndex, index_of
from gentsp_tui.formats.geo.addresses.locating import Doubt, Found, locate
from gentsp_tui.formats.geo.addresses.spelling import words_of
from gentsp_tui.formats.problems.inspection import Inspection
from gentsp_tui.formats.problems.options import ReadOptions
from gentsp_tui.formats.tables.columns.addresses import (
    AddressColumns,
    address_columns,
    is_for_bills,
    street_columns,
)
from gentsp_tui.formats.tables.columns.column_names import coordinate_columns
from gentsp_tui.formats.tables.columns.roles import roles_asked_for, settles_the_form
from gentsp_tui.formats.tables.sheet import Sheet, cell_at, filled
from gentsp_tui.formats.text.cells import pair_in
from gentsp_tui.formats.text.numbers import decimal_mark
from gentsp_tui.model.errors import InputError
from gentsp_tui.model.origin import ADDRESS_HEADING
from gentsp_tui.model.text import enumerated, listed, quoted

_TOP_ROWS, _MOST_NAMED = 10, 12
_COORDINATES = re.compile(r"(?:(.*)@)?\s*(-?\d{1,2}\.\d+)\s*,\s*(-?\d{1,3}\.\d+)\s*")


class Lacking(NamedTuple):
    top: int
    """The place of the header among the sheet's rows."""
    axes: tuple[int, ...]
    """The columns of the latitude and the longitude, if there are any."""
    addresses: dict[int, str]
    """The address of each row that has no coordinates, by its place."""


def lacking_coordinates(sheet: Sheet, options: ReadOptions) -> Lacking | None:
    """Find the rows that need looking up, or give None if there are none."""
    for top, header in enumerate(() if options.matrix else sheet.rows[:_TOP_ROWS]):
        is_a_title = (
            filled(header) == 1 and top + 1 < len(sheet) and filled(sheet.rows[top + 1]) > 1
        )
        if not is_a_title and (columns := address_columns(header)):
            return _below(sheet, top, columns, options)
    return None


def _below(sheet: Sheet, top: int, columns: AddressColumns, options: ReadOptions) -> Lacking | None:
    header, rows = sheet.rows[top], sheet.rows[top + 1 :]
    roles = {axis: places[0] for axis, places in coordinate_columns(header).items()}
    if settles_the_form(options.columns):
        roles = roles_asked_for(options.columns, header, len(header))
    if "lat" not in roles and (roles or _has_a_column_of_pairs(rows[:5])):
        return None
    axes = (roles["lat"], roles["lon"]) if roles else ()
    blank = (
        (place, columns.text_of(row))
        for place, row in enumerate(rows, top + 1)
        if not any(cell_at(row, axis).strip() for axis in axes)
    )
    addresses = {place: text for place, text in blank if text}
    return Lacking(top, axes, addresses) if addresses else None


def _has_a_column_of_pairs(rows: Sequence[Sequence[str]]) -> bool:
    columns = zip_longest(*rows, fillvalue="")
    return any(2 * sum("." in c and bool(pair_in(c)) for c in own) > len(own) for own in columns)


def with_addresses_found(sheet: Sheet, options: ReadOptions, inspection: Inspection) -> Sheet:
    """Give each row that lacks them its coordinates, and a cell that says how they were found."""
    whole = _with_lines_whole(sheet)
    if options.addresses is None or not (lacking := lacking_coordinates(whole, options)):
        return sheet
    sheet = whole
    _check_the_columns(sheet, lacking, inspection)
    found = _looked_up(index_of(options.addresses), lacking.addresses, sheet, options, inspection)
    _tell_of(found, lacking.addresses, sheet, inspection)
    rows = [list(row) for row in sheet.rows]
    header = rows[lacking.top]
    width = max(map(filled, rows[lacking.top :])) if sheet.source == "workbook" else filled(header)
    added = [*(() if lacking.axes else ("latitude", "longitude")), ADDRESS_HEADING]
    added = [heading for heading in added if heading not in header]
    for row in rows[lacking.top :]:
        own = added if row is header else [""] * len(added)
        row[:] = [*[*row, *[""] * width][:width], *own, *row[width : filled(row)]]
    axes = lacking.axes or (width, width + 1)
    cells = [cell_at(row, axis) for row in rows[lacking.top + 1 :] for axis in axes]
    decimal = options.decimal or decimal_mark(cells, "," if sheet.delimiter == ";" else ".")
    for place, each in found.items():
        for axis, value in zip(axes, each[:2], strict=True):
            rows[place][axis] = f"{value:.6f}".replace(".", decimal)
        how = "house" if each.is_a_house else "street only"
        rows[place][header.index(ADDRESS_HEADING)] = f"{how}: {each.text}" if each.text else "given"
    return replace(sheet, rows=rows)


def _check_the_columns(sheet: Sheet, lacking: Lacking, inspection: Inspection) -> None:
    header = sheet.rows[lacking.top]
    taken, *others = (header[place] for place in street_columns(header))
    if others or is_for_bills(taken):
        rest = (
            f", and not {enumerated(others, quoted, 'or')}: if wrongly, rename it" if others else ""
        )
        inspection.doubt(f"took {quoted(taken)} for the address{rest}")
    columns = address_columns(header)
    if not lacking.axes and columns and columns.town is not None:
        faults = [
            Fault(place, "this row has a town, and no street")
            for place, row in enumerate(sheet.rows[lacking.top + 1 :], lacking.top + 1)
            if place not in lacking.addresses and cell_at(row, columns.town).strip()
        ]
        if faults:
            raise refusal_of(faults, sheet.lines, inspection.row_name)


def _with_lines_whole(sheet: Sheet) -> Sheet:
    """A list with one address on each line has been split at the addresses' commas or spaces."""
    if len(sheet) < 2 or filled(sheet.rows[0]) > 1 or not address_columns(sheet.rows[0]):
        return sheet
    if not sheet.delimiter or not any(
        each.isdigit()
        for place in range(1, len(sheet))[:_TOP_ROWS]
        for each in sheet.text_of(place)
    ):
        return sheet
    return replace(sheet, rows=[[sheet.delimiter.join(row)] for row in sheet.rows], delimiter=",")


def _looked_up(
    index: AddressIndex,
    addresses: dict[int, str],
    sheet: Sheet,
    options: ReadOptions,
    inspection: Inspection,
) -> dict[int, Found]:
    meant, found, faults = _meant(options.meant), {}, []
    for place, text in addresses.items():
        typed, outcome = re.sub("[;=]", ",", text), locate(index, text)
        if isinstance(outcome, Doubt):
            inspection.addresses[typed] = [_as_meant(index, each) for each in outcome.choices]
        if (answer := meant.get(_key(text))) is not None:
            found[place] = _settled(index, answer)
        elif isinstance(outcome, Doubt):
            faults.append(Fault(place, _refusal(typed, outcome, inspection.addresses[typed])))
        else:
            found[place] = outcome
    if unused := sorted(meant.keys() - set(map(_key, addresses.values()))):
        inspection.doubt(f"--meant has {enumerated(unused, quoted)}, which is no row's address")
    if faults:
        raise refusal_of(faults, sheet.lines, inspection.row_name)
    return found


def _refusal(typed: str, doubt: Doubt, choices: list[str]) -> str:
    nearest = f": did you mean {enumerated(choices, repr, 'or')}?" if choices else "."
    flag = shlex.quote(f"{typed}={choices[0] if choices else 'LATITUDE,LONGITUDE'}")
    return f"{typed!r} {doubt.cause}{nearest} Correct the row, or add --meant {flag}"


def _meant(text: str | None) -> dict[str, str]:
    entries = [each.partition("=") for each in (text or "").split(";") if each.strip()]
    for typed, _, _ in (each for each in entries if not each[2].strip()):
        raise InputError(f"--meant takes TYPED=ADDRESS, with ; between two, not {quoted(typed)}")
    return {_key(typed): answer.strip() for typed, _, answer in entries}


def _key(text: str) -> str:
    return " ".join(words_of(text))


def _as_meant(index: AddressIndex, found: Found) -> str:
    """Write a choice so that `--meant` reads it back, with its coordinates if it has a namesake."""
    text, again = re.sub("[;=]", ",", found.text), locate(index, found.text)
    is_clear = isinstance(again, Found) and (again[:2] == found[:2] or not found.is_a_house)
    return text if is_clear else f"{text} @ {found.latitude:.6f},{found.longitude:.6f}"


def _settled(index: AddressIndex, answer: str) -> Found:
    if given := _COORDINATES.fullmatch(answer):
        return Found(float(given[2]), float(given[3]), (given[1] or "").strip(), True)
    if isinstance(outcome := locate(index, answer), Doubt):
        raise InputError(f"--meant has {quoted(answer)}, which {outcome.cause}")
    return outcome


def _tell_of(
    found: dict[int, Found], addresses: dict[int, str], sheet: Sheet, inspection: Inspection
) -> None:
    def row(place: int) -> str:
        return f"{inspection.row_name} {sheet.lines[place]} ({listed([addresses[place]])})"

    def tell(places: list[int], text: str) -> None:
        if places:
            inspection.doubt(text.format(enumerated(places, row, most=_MOST_NAMED)))

    houses = [place for place, each in found.items() if each.is_a_house and each.text]
    tell(houses, f"found {len(houses):,} of {len(found):,} addresses at the house: {{}}")
    streets = [place for place, each in found.items() if not each.is_a_house]
    tell(streets, "found only the street, and not the house, of {}: check the coordinates")
    for place in (place for place, each in found.items() if each.is_elsewhere):
        inspection.doubt(f"took {row(place)} for {found[place].text}, which is near that town")
