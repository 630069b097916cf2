"""What a chart shows. plotext draws it in the app, and matplotlib on paper."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from gentsp_tui.formats.pictures.inks import Ink
from gentsp_tui.formats.pictures.ticks import number_ticks, time_ticks
from gentsp_tui.model.arrays import Reals


class Series(NamedTuple):
    name: str
    x: Reals
    y: Reals
    ink: Ink
    symbol: str = ""
    """A series with a symbol is drawn as separate points, and not as a line."""
    label: str = ""
    """The terminal writes this character on the line, which tells it apart without colour."""


class Rule(NamedTuple):
    """A dotted line across the chart."""

    name: str
    at: float
    ink: Ink
    label: str = ""
    """Paper has room for this text beside the line, such as "Mutation 0.1 → 0.25"."""


@dataclass(frozen=True)
class Plot:
    series: Sequence[Series]
    levels: Sequence[Rule] = ()
    """These rules are horizontal."""
    moments: Sequence[Rule] = ()
    """These rules are vertical."""
    cursor: Rule | None = None
    """The cursor is vertical too, but solid."""
    x_title: str = ""
    y_title: str = ""
    y_unit: str = ""
    """Values in "minutes" or "seconds" are written as on a clock."""
    logarithmic: bool = False
    whole_x: bool = True
    ceiling: float = math.inf
    """Higher values are left out."""

    @property
    def y_is_time(self) -> bool:
        return self.y_unit in ("minutes", "seconds")


class Axes(NamedTuple):
    """The part of a plot that can be drawn, with its scales. x begins at 0."""

    series: list[Series]
    low: float
    high: float
    right: float
    x_ticks: dict[float, str]
    y_ticks: dict[float, str]


def axes_of(plot: Plot, width: int, most_across: int, most_up: int) -> Axes | None:
    """Thin the series to `width` points, and choose about so many ticks. None means no data."""
    series = [kept for each in plot.series if len((kept := _drawable(each, plot, width)).x)]
    if not series:
        return None
    values = np.concatenate([*(each.y for each in series), [rule.at for rule in plot.levels]])
    low, high = float(values.min()), float(values.max())
    if high - low <= 1e-9 * abs(high):
        low, high = (low - abs(low) * 0.01, high + abs(high) * 0.01) if high else (0.0, 1.0)
    right = max(float(each.x[-1]) for each in series) or 1.0
    x_ticks = number_ticks(0.0, right, most_across, whole=plot.whole_x)
    return Axes(series, low, high, right, x_ticks, _y_ticks(plot, low, high, most_up))


def _y_ticks(plot: Plot, low: float, high: float, most: int) -> dict[float, str]:
    if plot.y_is_time:
        return time_ticks(low, high, most, plot.y_unit)
    ticks = number_ticks(low, high, most, whole=plot.logarithmic)
    return {tick: f"{10.0**tick:g}" for tick in ticks} if plot.logarithmic else ticks


def _drawable(series: Series, plot: Plot, width: int) -> Series:
    """Leave out the values that cannot be drawn, and keep no more points than can be seen."""
    drawable = np.isfinite(series.y) & (series.y <= plot.ceiling)
    drawable &= (series.y > 0) | (not plot.logarithmic)
    x, y = series.x[drawable], series.y[drawable]
    if series.symbol and len(x):  # The symbols stay far enough apart to let the line show.
        kept = np.unique((x * (width / 4 / (x[-1] or 1.0))).astype(int), return_index=True)[1]
        x, y = x[kept], y[kept]
    elif len(x) > width:
        kept = _extremes(y, width // 2)
        x, y = x[kept], y[kept]
    return series._replace(x=x, y=np.log10(y) if plot.logarithmic else y)


def _extremes(values: Reals, buckets: int) -> NDArray[np.intp]:
    """Find the indexes of the ends, and of the least and the greatest value in each bucket."""
    length = -(-len(values) // max(buckets, 1))
    rows = np.pad(values, (0, -len(values) % length), mode="edge").reshape(-1, length)
    starts = np.arange(len(rows)) * length
    ends = [0, len(values) - 1]
    return np.unique(np.concatenate([starts + rows.argmin(1), starts + rows.argmax(1), ends]))
