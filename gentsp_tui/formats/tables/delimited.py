"""Splitting text of any width into cells: CSV, TSV, and columns set apart by white space."""

import csv
import re
from collections import Counter
from collections.abc import Callable, Sequence
from functools import partial
from itertools import compress, repeat
from operator import methodcaller

from gentsp_tui.formats.errors import LineError
from gentsp_tui.formats.problems.inspection import Inspection
from gentsp_tui.formats.tables.columns.addresses import street_columns
from gentsp_tui.formats.tables.columns.column_names import names_coordinates, names_ends
from gentsp_tui.formats.tables.sheet import (
    HEAD_ROWS,
    MAX_COLUMNS,
    MAX_ROWS,
    LazyRows,
    Sheet,
    filled,
)
from gentsp_tui.formats.text.cells import count_values, is_value, pair_in
from gentsp_tui.model.errors import InputError
from gentsp_tui.model.validation.size_limits import MAX_CITIES

_DELIMITERS = {"\t": "tabs", ";": "semicolons", "|": "bars", ",": "commas", " ": "spaces"}
_REMARK = re.compile(r"[ \t]#[ \t].*")
_SPREADSHEET_ERROR = re.compile(r"#(?:N/[ADB]|NV|NA|[A-ZÀ-Þ¡¿/0_]{3,}[!?])")
_RULE = re.compile(r"[|:+ ]*-{3}[-|:+ ]*")
_PIECES = re.compile(r"[\t;|,]")
_SAMPLE_CHARACTERS = 400
_LONGEST_LINE = 2**22


def split_cells(
    text: str, inspection: Inspection, is_a_heading: Callable[[str], object] | None = None
) -> Sheet:
    """Split `text` into rows by the delimiter that fits best, without blank lines and comments.

    A table of anything but cities is judged by how many of its cells are headings.
    """
    if text.count("\n") > 3 * MAX_ROWS:  # Some files have blank lines between their rows.
        raise _too_many_lines()
    records = text.split("\n")
    if len(records) - records.count("") > MAX_ROWS:
        raise _too_many_lines()
    ends = records[: 2 * HEAD_ROWS] + records[2 * HEAD_ROWS :][-10:]
    sample = [line[:_SAMPLE_CHARACTERS] for line in ends if line.strip()]
    delimiter = max(_DELIMITERS, key=lambda each: _fitness(sample, each))
    if is_a_heading:
        counts = {
            each: max(
                (sum(map(bool, map(is_a_heading, _split(line, each)))) for line in sample),
                default=0,
            )
            for each in _DELIMITERS
            if each != " "
        }
        delimiter = max(counts, key=counts.__getitem__)
    inspection.file_type = f"text, with {_DELIMITERS[delimiter]} between cells"
    _check_widths(records, delimiter)

    lines: Sequence[int] = range(1, len(records) + 1)
    if '"' in text and delimiter != " ":
        records, lines = _joined_within_quotes(records, delimiter)
    if "#" in text and delimiter == " ":
        records = [_REMARK.sub("", line) if line[:1] != "#" else line for line in records]
    padding = f'{delimiter} \t\v\f\xa0\u3000"'
    kept = list(map(bool, map(str.strip, records, repeat(padding))))
    if "#" in text:
        _drop_comments(records, lines, kept, delimiter, inspection)
    for place, line in enumerate(records[:HEAD_ROWS]):
        if _RULE.fullmatch(line):
            kept[place] = False
            inspection.skip(lines[place], "rule", line)
    count = kept.count(True)
    if any(kept[count:]):
        records, lines = list(compress(records, kept)), list(compress(lines, kept))
    rows = _rows(records[:count], delimiter, '"' in text)
    return Sheet(rows, lines[:count], "text", delimiter)


def _too_many_lines() -> InputError:
    return InputError(f"the file has more lines than the limit of {MAX_CITIES:,} rows")


def _rows(records: list[str], delimiter: str, quoted: bool) -> LazyRows:
    if not quoted:
        split = methodcaller("split", None if delimiter == " " else delimiter)
        return LazyRows(records, partial(map, split))
    if delimiter == " ":
        return LazyRows(records, partial(map, partial(_split, delimiter=" ")))
    return LazyRows(records, partial(csv.reader, delimiter=delimiter, skipinitialspace=True))


def _split(line: str, delimiter: str) -> list[str]:
    if '"' not in line:
        return line.split(None if delimiter == " " else delimiter)
    if delimiter == " ":
        line = line.replace("\t", " ").strip()
    try:
        return next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
    except csv.Error:
        return [line]


def _check_widths(lines: list[str], delimiter: str) -> None:
    if max(map(len, lines)) <= MAX_COLUMNS:
        return
    for number, line in enumerate(lines, 1):
        if len(line) > _LONGEST_LINE:
            raise LineError(number, f"it is longer than the limit of {_LONGEST_LINE:,} characters")
        if len(line.split(None if delimiter == " " else delimiter, MAX_COLUMNS)) > MAX_COLUMNS:
            raise LineError(number, f"this row has more than the limit of {MAX_COLUMNS:,} columns")


def _joined_within_quotes(lines: list[str], delimiter: str) -> tuple[list[str], Sequence[int]]:
    """Give the records, of which some may span lines, and the line on which each starts."""
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=True)
    spans, first = {}, 0
    try:
        for _ in reader:
            if reader.line_num > first + 1:
                spans[first] = reader.line_num
            first = reader.line_num
    except csv.Error as error:
        raise LineError(first + 1, f"the quotation marks do not pair up ({error})") from None
    if not spans:
        return lines, range(1, len(lines) + 1)
    starts = [True] * len(lines)
    for first, last in spans.items():
        lines[first] = "\n".join(lines[first:last])
        starts[first + 1 : last] = [False] * (last - first - 1)
    records = list(compress(lines, starts))
    if max(map(len, records)) > MAX_COLUMNS:
        _check_widths(records, delimiter)
    try:
        for first in spans:  # With its line ends, a cell may now be too long.
            next(csv.reader([lines[first]], delimiter=delimiter, skipinitialspace=True))
    except csv.Error as error:
        raise LineError(first + 1, f"the quotation marks do not pair up ({error})") from None
    return records, list(compress(range(1, len(lines) + 1), starts))


def _drop_comments(
    records: list[str], lines: Sequence[int], kept: list[bool], delimiter: str, found: Inspection
) -> None:
    """Drop the comments. A # may also begin a header, a spreadsheet's error, or "#1 Store"."""
    marked = [place for place, line in enumerate(records) if line.lstrip(' "')[:1] == "#"]
    plain = (line for line in compress(records[: 10 * HEAD_ROWS], kept) if "#" not in line[:2])
    widths = Counter(len(_split(line, delimiter)) for line in plain)
    width = max(widths, key=widths.__getitem__, default=0)
    for place in marked:
        row, line = _split(records[place], delimiter), lines[place]
        if _is_header(row, delimiter, width):
            if delimiter == " " and row[0] == "#":
                records[place] = records[place].replace("#", "", 1)
        elif _SPREADSHEET_ERROR.fullmatch(row[0].strip()):
            continue
        elif _is_comment(row, delimiter, width):
            kept[place] = False
            found.skip(line, "comment", records[place])
            if _looks_like_a_city(row, delimiter, width):
                found.doubt(f"took line {line} for a comment, as it starts with #")
        elif not row[0][1:2].isdigit() and count_values(row) >= 2:
            found.doubt(f"took line {line} for a row, though it starts with #: if not, delete it")


def _is_header(row: list[str], delimiter: str, width: int) -> bool:
    if delimiter == " " and (
        len(row) > max(4, width + 1)
        or len(row) in range(5, width)
        or row[-1].lower() == "coordinates"
    ):
        return False
    return names_coordinates(row) or (len(row) > 2 and names_ends(row) and not count_values(row))


def _is_comment(row: list[str], delimiter: str, width: int) -> bool:
    if delimiter == " ":
        return True
    if row[0][1:2] == " ":
        return count_values(row) < 2
    return not count_values(row) and (len(row) != width or filled(row) == width == 1)


def _looks_like_a_city(row: list[str], delimiter: str, width: int) -> bool:
    if delimiter != " ":
        return len(row) == width and count_values(row[1:]) > 0
    return row[0] != "#" and len(row) > 2 and count_values(row[-2:]) == 2 and is_value(row[-1])


def _fitness(sample: list[str], delimiter: str) -> tuple[bool, float, int, float]:
    """Score a delimiter. The right one shows a header, and a place or a road in each row."""
    rows = [_split(line, delimiter) for line in sample]
    data = [row for row in rows if row and not row[0].startswith("#")]
    lone_pairs = any(_is_lone_pair(line) for line in sample)
    if not data or (all(len(row) < 2 for row in data) and not lone_pairs):
        return False, 0.0, -1, 0.0
    values = [count_values(row) for row in data]
    roads = [delimiter != " " and filled(row) >= 3 for row in data]
    whole = sum(count + road >= 2 for count, road in zip(values, roads, strict=True)) / len(data)
    others = sum(
        len(_PIECES.split(cell))
        for row in data
        for cell in row
        if cell.strip() and not count_values([cell])
    )
    headed = any(names_coordinates(row) or names_ends(row) for row in data)
    is_even = delimiter != " " and len(data[0]) > 1 and len(set(map(len, data))) == 1
    has_addresses = is_even and not re.search(r"\d", "".join(data[0])) and street_columns(data[0])
    return (
        bool(has_addresses)
        or (headed and (whole > 0 or len(data) == 1 or (delimiter == " " and any(values)))),
        round(whole, 1),
        # With no numbers to go by, the refusal should at least be about the right cells.
        0 if whole else headed + (len(set(map(len, data))) == 1),
        -others / len(data),
    )


def _is_lone_pair(line: str) -> bool:
    """Tell a line that is one cell with two coordinates. Two bare numbers are two cells."""
    return bool(pair_in(line.strip('"'))) and ('"' in line or "," not in line)
