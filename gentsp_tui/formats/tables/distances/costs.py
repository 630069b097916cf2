"""The cells of a matrix or of a list of roads: numbers, times, and ways to say "no road"."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from gentsp_tui.formats.problems.inspection import Inspection
from gentsp_tui.formats.problems.options import ReadOptions
from gentsp_tui.formats.tables.sheet import Sheet
from gentsp_tui.formats.text.cells import is_value
from gentsp_tui.formats.text.numbers import (
    BadNumberError,
    format_number,
    parse_number,
    plain_numbers,
)
from gentsp_tui.formats.text.quantities import seconds_in, split_unit
from gentsp_tui.model.arrays import Reals
from gentsp_tui.model.validation.size_limits import MAX_MAGNITUDE

_NO_ROAD = {"", "-", "--", "—", "–", "null", "none", "nil", "inf", "infinity", "∞"}
_UNKNOWN = {"na", "n/a", "n.a.", "#n/a", "#na", "#nv", "<na>", "nan", "missing"}
"""Words that may stand for a look-up that failed."""
_SENTINELS = (-1, -9, -99, -999, -9999)
_TIME = "h:mm"


def is_cost(cell: str, options: ReadOptions) -> bool:
    word = cell.strip().casefold()
    return word in _NO_ROAD or word in _UNKNOWN or word == _word(options) or is_value(cell)


def _word(options: ReadOptions) -> str | None:
    return options.no_road and options.no_road.strip().casefold()


class CostParser:
    """A parser of costs. It gives `inf` for no road, NaN for an unknown cost, and seconds."""

    def __init__(self, sample: Sequence[str], sheet: Sheet, options: ReadOptions) -> None:
        distinct = list(dict.fromkeys(sample))
        units = [_TIME if seconds_in(cell) else split_unit(cell)[1] for cell in distinct[:1000]]
        self._unit = _TIME if _TIME in units else next(filter(None, units), "")
        if self._unit:
            distinct = [split_unit(cell)[0] for cell in distinct]
        self._decimal = options.decimal or sheet.decimal_mark(distinct)
        self._no_road = _word(options)
        self._known: dict[str, float] = {}

    def parse(self, cells: Sequence[str]) -> Reals:
        values = None if self._unit else plain_numbers(cells, self._decimal)
        if values is None:
            values, known = np.empty(len(cells)), self._known
            for place, cell in enumerate(cells):
                values[place] = known[cell] if cell in known else self._value(place, cell)
        for place in np.flatnonzero((np.abs(values) > MAX_MAGNITUDE) & (values != np.inf)).tolist():
            if values[place] != self.no_road:
                raise BadNumberError(place, cells[place], f"is outside ±{MAX_MAGNITUDE:g}")
        return values

    def errors(self, cells: Sequence[str]) -> Iterator[tuple[int, BadNumberError]]:
        """Give the place and the error of each cell that `parse` refuses."""
        for place, cell in enumerate(cells):
            try:
                self.parse([cell])
            except BadNumberError as error:
                yield place, error

    @property
    def no_road(self) -> float | None:
        """The number that `--no-road` gives, as `parse` would."""
        word = self._no_road or ""
        return seconds_in(word) or parse_number(split_unit(word)[0].replace(",", "."))

    def in_own_unit(self, costs: Reals) -> str:
        """Turn times into minutes if they are all whole minutes, and give their unit, if any."""
        if self._unit != _TIME:
            return ""
        if (costs[np.isfinite(costs)] % 60).any():
            return "seconds"
        costs /= 60
        return "minutes"

    def _value(self, place: int, cell: str) -> float:
        word = cell.strip().casefold()
        number, unit = split_unit(cell)
        value = parse_number(number, self._decimal)
        if (seconds := seconds_in(cell)) is not None:
            value, unit = seconds, _TIME
        if word in _NO_ROAD or word == self._no_road:
            value = math.inf
        elif word in _UNKNOWN:
            value = math.nan
        elif value is None:
            way_out = f"; if it means no road, add --no-road {word}" if len(word) == 1 else ""
            raise BadNumberError(place, cell, f"is not a number{way_out}")
        elif unit != self._unit and value > 0:
            raise BadNumberError(place, cell, f"is not in {self._unit or 'the unit of the rest'}")
        if len(self._known) < 100_000:
            self._known[cell] = value
        return value


def close_roads(
    costs: Reals, no_road: float | None, options: ReadOptions, inspection: Inspection
) -> None:
    """Put `inf` for the number that means no road: the one given, or a lone -1."""
    if no_road is not None:
        costs[np.isnan(costs) if math.isnan(no_road) else costs == no_road] = np.inf
    negatives = costs[costs < 0]
    if options.no_road is not None or not len(negatives) or negatives.min() != negatives.max():
        return
    value = format_number(negatives[0])
    if negatives[0] in _SENTINELS and ((costs > 0) & (costs < np.inf)).any():
        costs[costs < 0] = np.inf
        inspection.doubt(
            f"took {value} for no road, as it is the only negative value; "
            "if it is a cost, add --no-road none"
        )
    elif len(negatives) > 2:
        inspection.doubt(f"took {value} for a cost; if it means no road, add --no-road={value}")


def unknown_as_no_road(costs: Reals, options: ReadOptions, inspection: Inspection) -> None:
    if count := int((unknown := np.isnan(costs)).sum()):
        costs[unknown] = np.inf
        if _word(options) not in _UNKNOWN:
            inspection.doubt(
                f"took {count:,} cells of NA or NaN for no road; to confirm, add --no-road NA"
            )


def confirms_unknown(options: ReadOptions) -> bool:
    return _word(options) in _UNKNOWN
