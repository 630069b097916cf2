"""How a sheet lays out a matrix: its titles, headings and labels, and its square or triangle."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property, partial
from typing import NamedTuple

from gentsp_tui.formats.problems.options import ReadOptions
from gentsp_tui.formats.tables.columns import column_names
from gentsp_tui.formats.tables.distances.costs import is_cost
from gentsp_tui.formats.tables.evidence import Evidence
from gentsp_tui.formats.tables.sheet import Sheet, cell_at, filled
from gentsp_tui.formats.text.cells import is_value
from gentsp_tui.formats.text.numbers import looks_numeric, parse_number
from gentsp_tui.formats.text.quantities import seconds_in, split_unit
from gentsp_tui.model.validation.size_limits import MAX_MATRIX_CITIES

_SAMPLE = 12
_MOST_ABOVE, _MOST_LABELS = 8, 5
_CROSSED_OUT = {"x", "xx", "xxx", "*", "\\", "/", ".", "·"}


class Shape(NamedTuple):
    """A layout in which row r is city `r + first`, and begins at city `base + slope * r`."""

    name: str
    first: int = 0
    base: int = 0
    slope: int = 0
    extra: int = 0
    """The number of cities that have no row."""


SQUARE = Shape("a square")
LOWER = Shape("a lower triangle without its diagonal", first=1, extra=1)
UPPER = Shape("an upper triangle without its diagonal", base=1, extra=1)
RAGGED = Shape("an upper triangle, aligned left", slope=1)
RAGGED_STRICT = Shape("an upper triangle without its diagonal", base=1, slope=1, extra=1)


class Grid:
    """One guess at where the distances begin: below `top` rows, and right of `labels` columns."""

    def __init__(self, sheet: Sheet, top: int, labels: int, options: ReadOptions) -> None:
        self.sheet, self.top, self.labels, self.options = sheet, top, labels, options
        self.body = sheet.part(top)
        self.height = len(self.body)
        self._places = sorted({*range(self.height)[:_SAMPLE], self.height - 1})
        self._rows = [self.body.rows[place] for place in self._places]
        self._cells = [row[labels : filled(row)] for row in self._rows]
        self.width = max(map(len, self._cells))

    def label_column(self, place: int) -> list[str]:
        return [cell_at(row, place).strip() for row in self._rows]

    @cached_property
    def holds_distances(self) -> bool:
        """Whether the labels are labels, and the rest distances but for a fault or two."""
        numeric = 0
        for cells in map(self.label_column, range(self.labels)):
            if any(cells) and not self._is_text(cells):
                numeric += 1
                if len(set(cells)) < len(cells):
                    return False
        first_row, first_column = self._cells[0][1:_SAMPLE], self.label_column(self.labels)[1:]
        corner = [cell for cells in self._cells for cell in cells[:_SAMPLE]]
        faults = sum(not is_cost(cell, self.options) and not _is_void(cell) for cell in corner)
        texts = self._is_text(first_row) or self._is_text(first_column)
        return numeric <= 2 and not texts and 5 * faults <= len(corner) > 0

    @cached_property
    def heading_row(self) -> int | None:
        """The row above with a heading for each column; at best, one that repeats the labels."""
        rows = [p for p in range(self.top)[-_MOST_ABOVE:] if self._heads(self.sheet.rows[p])]
        return max(rows[::-1], key=self._repeats, default=None)

    @cached_property
    def headings(self) -> list[str]:
        return [] if self.heading_row is None else self._headings_in(self.heading_row)

    @property
    def headings_repeat_labels(self) -> bool:
        return self.heading_row is not None and self._repeats(self.heading_row)

    def blank_diagonal(self, rows: int = _SAMPLE + 1) -> bool:
        """Tell whether the diagonal is all zero, empty, infinite, or one filler."""
        pairs = list(zip(self._places, self._cells, strict=True))[:rows]
        return _say_nothing([cell_at(cells, place) for place, cells in pairs])

    def shape(self, count: int | None) -> tuple[Shape, Evidence] | None:
        """Find the shape that fits. `count` is the number of cities, if something has said it."""
        size, lengths = self.height, list(map(len, self._cells))
        if self.width > size or not (self.width >= size - 1 or self.headings_repeat_labels):
            return None
        forced, named = self.options.matrix, self.headings_repeat_labels
        if size < 3 and not (forced or named or (count == 3 and size == 2)):
            return None
        if self._starts_with_a_title():
            return None
        if self.blank_diagonal():
            raw_width = max(map(len, self._rows)) - self.labels
            if not (self.width == size or named or not lengths[0] or raw_width >= size > 3):
                return None
            undecided = size == 3 and not self.labels and self.label_column(0) == ["0", "1", "2"]
            steps = all(n <= place + 1 for place, n in zip(self._places, lengths, strict=True))
            clear = named or steps or self._symmetric() or (size == 3 and not undecided)
            return SQUARE, Evidence.CLEAR if clear else Evidence.LIKELY
        if triangle := self._triangle(count):
            return triangle, Evidence.CLEAR
        if named or (forced and self.width == size):
            return SQUARE, Evidence.CLEAR
        if self.width < size or size < 5 - bool(self.headings and self.labels):
            return None
        if 2 * sum(map(column_names.means_something_else, self.headings)) >= size:
            return None
        return SQUARE, Evidence.LIKELY if self._symmetric() else Evidence.POSSIBLE

    def _starts_with_a_title(self) -> bool:
        """Tell a title from the top of a triangle, below which the rows end before the diagonal."""
        rows = list(zip(self._places, self._cells, strict=True))
        if self.height < 3 or self.headings_repeat_labels or any(map(is_value, rows[0][1])):
            return False
        lead = next((place for place, cells in rows if any(map(is_value, cells))), 0)
        ends = [cell_at(cells, place - lead) for place, cells in rows[lead:]]
        return lead > 1 or (all(map(is_value, ends)) and _say_nothing(ends))

    def _triangle(self, count: int | None) -> Shape | None:
        size, rows = self.height, list(zip(self._places, self._cells, strict=True))
        if all(len(cells) <= size - place for place, cells in rows):
            if self.width == size and _say_nothing([cell_at(cells, 0) for _, cells in rows]):
                return RAGGED
            if self.width == size - 1 and self.labels and not rows[-1][1]:
                return RAGGED_STRICT._replace(extra=0)
            exact = sum(len(cells) == size - place for place, cells in rows)
            return RAGGED_STRICT if self.width == size and 2 * exact > len(rows) else None
        if self.width < size or count == size or self.headings_repeat_labels:
            return None
        for shape, other_half in (
            (LOWER, [cell for place, cells in rows for cell in cells[place + 1 :][:_SAMPLE]]),
            (UPPER, [cell for place, cells in rows for cell in cells[:place][:_SAMPLE]]),
        ):
            empty = all(cell.strip() in ("", "-") for cell in other_half)
            if empty or (size > 3 and all(cell.strip() in ("0", "0.0") for cell in other_half)):
                return shape
        return None

    def _symmetric(self) -> bool:
        corner = [cells[:_SAMPLE] for cells in self._cells[:_SAMPLE]]
        pairs = ((a, b) for a in range(len(corner)) for b in range(a))
        return all(cell_at(corner[a], b).strip() == cell_at(corner[b], a).strip() for a, b in pairs)

    def _is_text(self, cells: Sequence[str]) -> bool:
        text = sum(not is_cost(cell, self.options) for cell in cells)
        return 2 * text > len(cells)

    def _heads(self, row: list[str]) -> bool:
        return self.height <= filled(row) <= self.height + self.labels or (
            filled(row) > 2 and self.labels > 0 and filled(row) == self.width + self.labels
        )

    def _headings_in(self, place: int) -> list[str]:
        row = self.sheet.rows[place]
        count = self.height if filled(row) <= self.height + self.labels else self.width
        aligned = self.sheet.delimiter != " " and filled(row) > self.height
        cells = row[self.labels : filled(row)] if aligned else row[: filled(row)][-count:]
        return [cell.strip() for cell in cells]

    def _repeats(self, place: int) -> bool:
        above = self._headings_in(place)
        sample = [cell_at(above, each) for each in self._places]
        return len(above) == self.height and any(
            set(cells) == set(sample) and all(cells)
            for cells in map(self.label_column, range(self.labels))
        )


def grids(sheet: Sheet, options: ReadOptions, count: int | None) -> Iterator[Grid]:
    """Give the guesses that leave no row of data above them, and whose cells are distances."""
    if len(sheet) > 2 * MAX_MATRIX_CITIES + _MOST_ABOVE:
        return
    for top in _tops(sheet, options, count):
        spaced = sheet.delimiter == " " and _has_long_labels(sheet.part(top), options)
        joined = sheet.converted(partial(_with_label_joined, options)) if spaced else sheet
        for labels in range(_MOST_LABELS + 1):
            grid = Grid(joined, top, labels, options)
            if grid.holds_distances:
                yield grid


def names_above(sheet: Sheet, count: int | None) -> int:
    """Count the rows at the top that are names, one to a line, of the matrix below them."""
    size = count or len(sheet) // 2
    if size < 3 or not 2 * size - 1 <= len(sheet) <= 2 * size:
        return 0
    ends = sheet.rows[0], sheet.rows[size // 2], sheet.rows[size - 1]
    named = all(not all(map(is_value, row[: filled(row)])) and filled(row) < 8 for row in ends)
    narrow = max(map(filled, ends)) == 1 or all(
        map(is_value, sheet.rows[size][: filled(sheet.rows[size])])
    )
    return size if named and narrow and not any(sum(map(is_value, r)) > 1 for r in ends) else 0


def _tops(sheet: Sheet, options: ReadOptions, count: int | None) -> Iterator[int]:
    if size := names_above(sheet, count):
        yield size
    numeric_header = bool(options.header) if sheet.source == "array" else options.header
    for top in range(min(len(sheet), _MOST_ABOVE + 1)):
        row = sheet.rows[top][: 4 * _SAMPLE]
        values = sum(map(is_value, row))
        may_head = values >= 2 and top + 1 < len(sheet) and numeric_header is not False
        if may_head and (numeric_header or _has_numeric_labels(sheet.part(top))):
            numeric_header = False
            continue
        yield top
        if values >= 2 or values == filled(row) or (sheet.source == "array" and top):
            return


def _has_long_labels(body: Sheet, options: ReadOptions) -> bool:
    rows = body.rows[: 4 * _SAMPLE]
    return len({_label_length(options, row) for row in rows} - {0}) > 1 or all(
        _label_length(options, row) > 1 for row in rows
    )


def _label_length(options: ReadOptions, row: list[str]) -> int:
    texts = [
        p for p, cell in enumerate(row[:8]) if not is_cost(cell, options) and not _is_void(cell)
    ]
    return max(texts, default=-1) + 1


def _with_label_joined(options: ReadOptions, row: list[str]) -> list[str]:
    """Join a label's words: between spaces, "New York 0 5 6" has three distances."""
    length = _label_length(options, row)
    return [" ".join(row[:length]), *row[length:]] if 1 < length < max(len(row), 4) else row


def _has_numeric_labels(sheet: Sheet) -> bool:
    """Tell whether the first row repeats the first column, as labels and not as distances.

    A symmetric matrix repeats them too, but then its corner is like the rest of its diagonal.
    """
    sample = list(sheet.rows[:_SAMPLE])
    top, side = ([cell.strip() for cell in cells] for cells in (sample[0], (r[0] for r in sample)))
    if top[: len(side) - 1] == side[1:] and filled(top) == len(sheet) - 1 < filled(sample[1]):
        return True  # There is no corner cell.
    figures = [cell for cell in top if looks_numeric(cell)]
    lead = filled(top) - len(figures)
    numbering = any(figures == [str(n + k) for k in range(len(sheet) - 1)] for n in (0, 1))
    if numbering and len(sheet) > 3 and (lead or top[0] == "0" or len(sheet) > 4):
        starts = range(lead, lead + 2) if sheet.delimiter == " " else (lead,)
        for start in starts:
            if _say_nothing([cell_at(row, start + p) for p, row in enumerate(sample[1:])]):
                return True
    if top[1 : len(side)] != side[1:] or looks_numeric(top[0]) or len(sample[1]) < 2:
        return False
    return numbering or top[0] != sample[1][1].strip()


def _is_void(cell: str) -> bool:
    return cell.strip().lower() in _CROSSED_OUT


def _say_nothing(cells: Sequence[str]) -> bool:
    values = set()
    for cell in cells:
        seconds = seconds_in(cell)
        value = parse_number(split_unit(cell)[0].replace(",", ".")) if seconds is None else seconds
        if value is None and not (_is_void(cell) or is_cost(cell, ReadOptions())):
            return False
        values.add(value if value is not None and abs(value) < float("inf") else 0.0)
    filler = len(values) == 1 and len(cells) > 2 and (min(values) >= 999 or min(values) == -1)
    return values <= {0.0} or filler


def by_its_labels(sheet: Sheet) -> tuple[Sheet, list[str]] | None:
    """Put the labels first and the columns in their order, and list the headings left out.

    None unless some column holds the headings of the others, and no city's column lacks its row.
    """
    for top in range(min(len(sheet) - 2, _MOST_ABOVE) if len(sheet) <= MAX_MATRIX_CITIES else 0):
        header = list(map(_key, sheet.rows[top][: filled(sheet.rows[top])]))
        body = sheet.part(top + 1)
        if not len(body) < len(header) == len(set(header)):
            continue
        column = {heading: place for place, heading in enumerate(header)}
        for own in (
            p for p, cell in enumerate(body.rows[0]) if _key(cell) in column and p < len(header)
        ):
            labels = [_key(cell_at(row, own)) for row in body.rows]
            if is_value(header[own]) or len((column.keys() & labels) - {header[own]}) < len(labels):
                continue
            kept = [own, *map(column.__getitem__, labels)]
            rest = sorted(set(range(len(header))).difference(kept))
            if any(is_value(cell_at(body.rows[0], p)) and not _is_a_fact(header[p]) for p in rest):
                return None
            rows = [[cell_at(row, place) for place in kept] for row in sheet.rows[top:]]
            rows[0][1:] = [row[0] for row in rows[1:]]
            blank = _say_nothing([row[city] for city, row in enumerate(rows) if city])
            if not blank or any(filled(row) > len(header) for row in body.rows):
                return None
            return replace(sheet, rows=[*sheet.rows[:top], *rows]), [
                header[p] for p in rest if header[p]
            ]
    return None


def _key(label: str) -> str:
    """Give a label's key, which ignores case, and the X that R puts before a number."""
    return re.sub(r"^x(?=\d+$)", "", label.strip().casefold())


def _is_a_fact(heading: str) -> bool:
    return not heading or column_names.means_something_else(heading)
