"""Splitting text into cells: CSV, TSV, and columns set apart by white space."""

import csv
import io
import re
from collections.abc import Iterator, Sequence
from itertools import islice
from typing import overload

from gentsp_tui.formats.errors import LineError
from gentsp_tui.formats.tables.columns import is_header
from gentsp_tui.formats.tables.sheet import HEAD_ROWS, MAX_ROWS, Sheet
from gentsp_tui.formats.text.numbers import count_numbers, looks_numeric, pair_in
from gentsp_tui.model.errors import InputError
from gentsp_tui.model.limits import MAX_CITIES, check_memory

_DELIMITERS = "\t;|, "
_LINE = re.compile(r"[^\n]+")
_REMARK = re.compile(r"[ \t]+#[ \t].*")
_SAMPLE_CHARACTERS = 400
_WIDE = 200
"""Rows with more cells than this are split only when they are used."""
_MOST_WARNINGS = 5
_WIDEST = 16_384
_BYTES_IN_A_CELL = 70


def split_cells(text: str) -> Sheet:
    """The rows of `text` without its blank lines and comments, by the delimiter that fits best."""
    head = [match[0] for match in islice(_LINE.finditer(text), 2 * HEAD_ROWS)]
    sample = [line[:_SAMPLE_CHARACTERS] for line in head if line.strip()]
    delimiter = max(_DELIMITERS, key=lambda each: _fitness(sample, each))
    if text.count("\n") > MAX_ROWS and any(islice(_LINE.finditer(text), MAX_ROWS, None)):
        raise InputError(f"the file has more lines than the limit of {MAX_CITIES:,} cities")
    if delimiter == " " and "#" in text:
        text = _REMARK.sub("", text)

    width = max((len(_split(line[: 32 * _WIDEST], delimiter)) for line in head[-3:]), default=0)
    if width > _WIDEST:
        raise InputError(f"a row has more than {_WIDEST:,} columns")
    if width > _WIDE and text.count("\n") < _WIDEST:
        numbered = [
            (number, line)
            for number, line in enumerate(text.split("\n"), 1)
            if line.strip(_DELIMITERS) and not line.startswith("# ")
        ]
        wide_rows = _WideRows([line for _, line in numbered], delimiter)
        return Sheet(wide_rows, [number for number, _ in numbered], delimiter)

    check_memory(_BYTES_IN_A_CELL * width * text.count("\n"), "reading this table")
    rows, lines, cities_left_out = [], [], []
    for line, row in _records(text, delimiter):
        if not "".join(row).strip():
            continue
        if row[0][:1] != "#" or not _is_comment(row, delimiter):
            rows.append(row)
            lines.append(line)
        elif len(row) > 2 and row[0] != "#" and all(map(looks_numeric, row[-2:])):
            cities_left_out.append(line)
    if rows and rows[0][0] == "#" and delimiter == " ":
        rows[0] = rows[0][1:]
    warnings = [f"took line {line} for a comment, as it starts with #" for line in cities_left_out]
    return Sheet(rows, lines, delimiter, tuple(warnings[:_MOST_WARNINGS]))


def _is_comment(row: list[str], delimiter: str) -> bool:
    """A row that starts with # can still be a header, or a city such as "#1 Store"."""
    if delimiter == " ":
        return not (is_header(row) and len(row) <= 4 and row[-1].lower() != "coordinates")
    return not is_header(row) and count_numbers(row) < 2 - (row[0][1:2] != " ")


def _split(line: str, delimiter: str) -> list[str]:
    if '"' not in line:
        return line.split(None if delimiter == " " else delimiter)
    if delimiter == " ":
        line = line.replace("\t", " ").strip()
    try:
        return next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
    except csv.Error:
        return [line]


def _records(text: str, delimiter: str) -> Iterator[tuple[int, list[str]]]:
    if delimiter == " " or '"' not in text:
        for number, line in enumerate(text.split("\n"), 1):
            yield number, _split(line, delimiter)
        return
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True, strict=True)
    first = 1
    try:
        for row in reader:
            yield first, row
            first = reader.line_num + 1
    except csv.Error as error:
        raise LineError(first, f"the quotation marks do not pair up ({error})") from None


def _fitness(sample: list[str], delimiter: str) -> tuple[bool, float, int, float]:
    """The right delimiter shows a header, and two numbers a row, and leaves the least else."""
    rows = [_split(line, delimiter) for line in sample]
    data = [row for row in rows if row and not row[0].startswith("#")]
    quoted_pairs = any('"' in line and pair_in(line.strip('"')) for line in sample)
    if not data or (all(len(row) < 2 for row in data) and not quoted_pairs):
        return False, 0.0, -1, 0.0
    numbers = [count_numbers(row) for row in data]
    pairs = sum(count >= 2 for count in numbers) / len(data)
    others = sum(bool(cell.strip()) for row in data for cell in row) - sum(numbers)
    return (
        (pairs > 0 or len(data) == 1) and any(map(is_header, data)),
        round(pairs, 1),
        # With no numbers to go by, the refusal should at least be about the right cells.
        0 if pairs else any(map(is_header, data)) + (len(set(map(len, data))) == 1),
        -others / len(data),
    )


class _WideRows(Sequence[list[str]]):
    """The cells of a large matrix would take ten times its text's memory, all at once."""

    def __init__(self, lines: list[str], delimiter: str) -> None:
        self._lines = lines
        self._delimiter = delimiter

    def __len__(self) -> int:
        return len(self._lines)

    @overload
    def __getitem__(self, index: int) -> list[str]: ...
    @overload
    def __getitem__(self, index: slice) -> "_WideRows": ...
    def __getitem__(self, index: int | slice) -> "list[str] | _WideRows":
        if isinstance(index, slice):
            return _WideRows(self._lines[index], self._delimiter)
        return _split(self._lines[index], self._delimiter)
