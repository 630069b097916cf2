"""Finding a table's header, and with it the titles above and the row of units below."""

import re
from collections.abc import Callable, Sequence
from functools import partial
from itertools import takewhile

from gentsp_tui.formats.errors import LineError
from gentsp_tui.formats.problems.inspection import Skipped
from gentsp_tui.formats.problems.options import ReadOptions
from gentsp_tui.formats.tables.columns.column_names import (
    first_axis_in,
    names_coordinates,
    names_ends,
)
from gentsp_tui.formats.tables.columns.roles import headings_asked_for
from gentsp_tui.formats.tables.sheet import HEAD_ROWS, Sheet, cell_at, filled
from gentsp_tui.formats.tables.table import Table
from gentsp_tui.formats.text.cells import count_values, is_value, pair_in
from gentsp_tui.formats.text.numbers import looks_numeric
from gentsp_tui.formats.text.quantities import names_a_unit
from gentsp_tui.model.text import quoted

_USUAL_FOR_PAIRS = re.compile("coord|gps|position|location|place|point|geo|wkt", re.IGNORECASE)
_FAILED = re.compile(r"#?n/?a|null|none|\?+|#[A-Z/0]+[!?]", re.IGNORECASE)
_SAMPLE = 200


def find_table(sheet: Sheet, options: ReadOptions) -> Table:
    """Find the header and the body. Raise `InputError` if no row could be a place or a road."""
    place = _asked_header(sheet, options)
    for names_roles, least in ((names_coordinates, 2), (names_ends, 1)):
        place = _named_header(sheet, names_roles, least) if place is None else place
    if place is not None:
        table = _under(sheet, place, [p for p in range(place) if count_values(sheet.rows[p]) >= 2])
    elif (column := _pair_column(sheet)) is not None:
        table = _with_pairs(sheet, column)
    else:
        table = _without_known_header(sheet, options)
    return _with_names_joined(table) if sheet.delimiter == " " else table


def labels_a_matrix(rows: Sequence[list[str]]) -> bool:
    """Tell whether the first column repeats the first row. Cities can be called x and y too."""
    top, side = rows[0], [row[0] for row in rows[1:4]]
    return (
        len(side) > 1
        and not all(map(is_value, top[:4]))
        and side in (top[: len(side)], top[1 : len(side) + 1])
    )


def title_warning(sheet: Sheet, place: int) -> str:
    return f"skipped line {sheet.lines[place]} as a title: {quoted(sheet.text_of(place))}"


def _under(sheet: Sheet, place: int, doubtful: list[int], *, headed: bool = True) -> Table:
    """Give the table whose first row, be it a header or not, is at `place`."""
    kinds = ["title"] * place + (["header"] if headed else [])
    if headed and place + 1 < len(sheet) and _holds_units(sheet.rows[place + 1]):
        kinds.append("units")
    return Table(
        body=sheet.part(len(kinds)),
        header=sheet.rows[place] if headed else [],
        above=[Skipped(sheet.lines[p], kind, sheet.text_of(p)) for p, kind in enumerate(kinds)],
        doubts=[title_warning(sheet, each) for each in doubtful],
        units=sheet.rows[place + 1] if kinds[-1:] == ["units"] else [],
    )


def _holds_units(row: list[str]) -> bool:
    """Tell a row of units. Beside them there may be a caption, such as "text" under the names."""
    units = sum(map(names_a_unit, row))
    words = sum(cell.strip(" -[]()") != "" for cell in row)
    return not count_values(row) and (units >= 2 or words == units)


def _asked_header(sheet: Sheet, options: ReadOptions) -> int | None:
    wanted = headings_asked_for(options.columns)
    for place, row in enumerate(sheet.rows[: HEAD_ROWS if wanted else 0]):
        if wanted <= {cell.strip().lower() for cell in row}:
            return place
    return None


def _named_header(sheet: Sheet, names_roles: Callable[[list[str]], bool], least: int) -> int | None:
    """Find the last row above the data that names the roles, as a title may mention them too.

    A row of data holds at least `least` values.
    """
    found, head = None, list(sheet.rows[:HEAD_ROWS])
    for place, row in enumerate(head):
        if count_values(row[:_SAMPLE]) >= least:
            if found is not None:
                break
        elif names_roles(row) and not labels_a_matrix(sheet.rows[place : place + 4]):
            found = found if found is not None and _holds_units(row) else place
    if found is not None and any(
        count_values(row) >= least and filled(row) == filled(head[found]) for row in head[:found]
    ):
        raise LineError(sheet.lines[found], "this header stands below rows of data")
    return found


def _pair_column(sheet: Sheet) -> int | None:
    """Find a column whose cells, from its first pair down, mostly hold both coordinates."""
    head = [row[:_SAMPLE] for row in sheet.rows[: 0 if sheet.delimiter == " " else HEAD_ROWS]]
    for place, row in enumerate(head):
        for column in (column for column, cell in enumerate(row) if pair_in(cell)):
            pairs = [bool(pair_in(cell_at(below, column))) for below in head[place:]]
            return column if 2 * sum(pairs) > len(pairs) else None
    return None


def _with_pairs(sheet: Sheet, column: int) -> Table:
    """Take the header from above the first number: the fullest usual one, or else the first."""
    above = takewhile(
        lambda row: not re.search(r"\d[.°]|^\W*\d|\(.*\d ", cell_at(row, column)), sheet.rows
    )
    headings = [cell_at(row, column).strip() for row in above]
    usual = [p for p, h in enumerate(headings) if first_axis_in(h) or _USUAL_FOR_PAIRS.search(h)]
    first = next((place for place, heading in enumerate(headings) if heading), None)
    top = max(usual, key=lambda place: filled(sheet.rows[place])) if usual else first
    if top is None:
        return Table(sheet)
    table = _under(sheet, top, [place for place in range(top) if filled(sheet.rows[place]) > 1])
    if not usual:
        table.doubts.append(f"took {quoted(sheet.text_of(top))} for the header")
    return table


def _without_known_header(sheet: Sheet, options: ReadOptions) -> Table:
    """Take the text above the data for titles, but the last of it may head the columns."""
    head = [row[:_SAMPLE] for row in sheet.rows[:HEAD_ROWS]]
    first = _first_data(sheet, head)
    if first + 1 < len(sheet) and (doubt := _numbers_as_header(sheet.part(first), options)):
        table = _under(sheet, first, list(range(first)), headed=doubt[0])
        table.header = [] if doubt[0] else table.header  # They are no headings to go by.
        table.doubts += filter(None, doubt[1:])
        return table
    width, has_names = filled(head[first]), not is_value(head[first][0])
    units = first > 1 and _holds_units(head[first - 1]) and filled(head[first - 2]) == width
    for place, row in enumerate(head[:first]):
        fits = filled(row) in (width, max(map(filled, head[first:])))
        if place == first - 1 - units and fits and not any(map(_is_datum, row)):
            return _under(sheet, place, list(range(place)))
        if is_value(row[0]) or (len(row) >= width and (has_names or filled(row) == width)):
            first = place  # This is a faulty city, which will be refused by its line.
            break
    return _under(sheet, first, list(range(first)), headed=False)


def _is_datum(cell: str) -> bool:
    return is_value(cell) or bool(_FAILED.fullmatch(cell.strip()))


def _first_data(sheet: Sheet, head: list[list[str]]) -> int:
    """Find the first row with two values, or else the first that could be a road between names."""
    counts = [sum(map(is_value, row)) for row in head]
    if max(counts) >= 2 and (2 * sum(count >= 2 for count in counts) >= counts.count(1)):
        return next(place for place, count in enumerate(counts) if count >= 2)
    for place, row in enumerate(head):
        if counts[place] >= 2 or (counts[place] and filled(row) >= 3):
            return place
    for line, row in zip(sheet.lines, head, strict=False):
        for cell in filter(_holds_two_numbers, row):
            raise LineError(line, f"{quoted(cell)} holds both coordinates: give each a column")
    if len(head) > 2 and not any(counts) and len(set(map(filled, head))) < 3:
        raise LineError(
            sheet.lines[0],
            f"these are names without coordinates, such as {quoted(sheet.text_of(1))}: "
            "add columns lat and lon from a geocoder, or give the distances",
        )
    raise LineError(
        sheet.lines[0],
        f"expected a city with two coordinates, and found {quoted(sheet.text_of(0))}",
    )


def _holds_two_numbers(cell: str) -> bool:
    parts = re.split("[,; ]+", cell[:_SAMPLE].strip("() "))
    return len(parts) == 2 and all("." in part and looks_numeric(part) for part in parts)


def _numbers_as_header(sheet: Sheet, options: ReadOptions) -> tuple[bool, str] | None:
    """Tell whether a first row of numbers is a header, with the doubt; None if nothing hints so.

    pandas writes 0, 1, … over columns that have no names, and programs write a table's size.
    """
    if options.header is not None or sheet.source == "array":
        return (True, "") if options.header else None
    top, below = [cell.strip() for cell in sheet.rows[0]], list(sheet.rows[1:_SAMPLE])
    top, width = top[: filled(top)], filled(below[0])
    numbered = top[top[0] == "" :] == [str(n) for n in range(len(top) - (top[0] == ""))]
    sized = top == [str(len(sheet) - 1), str(width)]
    if not (sized or (numbered and len(top) == width and sheet.delimiter != " ")):
        return None
    columns = [[cell_at(row, place) for row in below] for place in range(width)]
    unlike = (
        top[0] == ""
        or len(top) != width
        or any(not any(map(is_value, cells)) for cells in columns)
        or any(len(cells) > 1 and all(_has_decimals(cell) for cell in cells) for cells in columns)
        or all(2 * sum(map(_has_decimals, cells)) > len(cells) > 2 for cells in columns)
    )
    row = f"line {sheet.lines[0]} ({quoted(','.join(top))})"
    if unlike:
        return True, f"took {row} for a header; if it is a city, add --header no"
    return False, f"took {row} for a city; if it is a header, add --header yes"


def _has_decimals(cell: str) -> bool:
    return "." in cell or "," in cell


def _with_names_joined(table: Table) -> Table:
    """Join a name's words: between spaces, "New York 3 4" is one name and two coordinates."""
    sample = list(table.body.rows[:_SAMPLE])
    numbered = 2 * sum(is_value(row[0]) for row in sample) >= len(sample)
    placed = 2 * sum(all(map(is_value, row[-2:])) for row in sample) >= len(sample)
    if numbered or not placed or len(table.header) not in (0, 3) or names_ends(table.header):
        return table
    if 2 * sum(sum(map(is_value, row[:-2])) > 3 for row in sample) > len(sample):
        return table  # No name holds so many numbers.
    same_width = len({len(row) for row in sample}) == 1
    if same_width and not table.header and any(map(looks_numeric, sample[0][:-2])):
        return table
    body = table.body.converted(partial(joined_before, -2))
    return table.with_body(body)


def joined_before(place: int, row: list[str]) -> list[str]:
    return [" ".join(row[:place]), *row[place:]] if len(row[:place]) > 1 else row
