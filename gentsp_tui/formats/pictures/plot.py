"""What a chart shows. plotext draws it in the app, and matplotlib on paper."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from gentsp_tui.formats.pictures.inks import Ink
from gentsp_tui.formats.pictures.ticks import number_ticks, spread_ticks, time_ticks
from gentsp_tui.model.arrays import Reals

Scale: TypeAlias = Literal["linear", "logarithmic", "symlog"]
"""A symlog scale is linear up to about 1 and logarithmic beyond, so it has room for 0."""


class Series(NamedTuple):
    name: str
    x: Reals
    y: Reals
    ink: Ink
    symbol: str = ""
    """A series with a symbol is drawn as separate points, and not as a line."""
    label: str = ""
    """The terminal writes this character on the line, which tells it apart without colour."""
    band: Reals | None = None
    """Each point may have a row here, with the lower and the upper edge of a band around it."""


class Box(NamedTuple):
    """One row of a chart: a line from `low` to `high`, with a mark at `middle`."""

    name: str
    low: float
    middle: float
    high: float
    ink: Ink = Ink.SERIES_1
    quartiles: tuple[float, float] | None = None
    outliers: Sequence[float] = ()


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
    x_scale: Scale = "linear"
    y_scale: Scale = "linear"
    x_from_zero: bool = True
    x_names: Sequence[str] = ()
    """These name the places 0, 1, 2 and so on, where x is a choice and not a number."""
    boxes: Sequence[Box] = ()
    """A chart has these in place of series. The first is at the top, where y is their count."""
    whole_x: bool = True
    ceiling: float = math.inf
    """Higher values are left out."""

    @property
    def y_is_time(self) -> bool:
        return self.y_unit in ("minutes", "seconds")


class Axes(NamedTuple):
    """The part of a plot that can be drawn, with every value already put on its scale."""

    series: list[Series]
    boxes: list[Box]
    low: float
    high: float
    left: float
    right: float
    x_ticks: dict[float, str]
    y_ticks: dict[float, str]


def axes_of(plot: Plot, width: int, most_across: int, most_up: int) -> Axes | None:
    """Thin the series to `width` points, and choose about so many ticks. None means no data."""
    series = [kept for each in plot.series if len((kept := _drawable(each, plot, width)).x)]
    boxes = [_scaled_box(each, plot.x_scale) for each in plot.boxes]
    if not series and not boxes:
        return None
    across = [each.x for each in series] + [np.array([b.low, b.high, *b.outliers]) for b in boxes]
    left, right = _limits(np.concatenate(across))
    if plot.x_from_zero and plot.x_scale == "linear":
        left, right = 0.0, max(float(each.max()) for each in across) or 1.0
    x_ticks = _ticks(plot.x_scale, left, right, most_across, plot.whole_x)
    if plot.x_names:
        left, right = -0.25, len(plot.x_names) - 0.75
        x_ticks = {float(place): name for place, name in enumerate(plot.x_names)}
    if boxes:
        names = {float(len(boxes) - row): each.name for row, each in enumerate(boxes)}
        return Axes([], boxes, 0.65, len(boxes) + 0.35, left, right, x_ticks, names)
    bands = [each.band.ravel() for each in series if each.band is not None]
    levels = scaled([rule.at for rule in plot.levels], plot.y_scale)
    low, high = _limits(values := np.concatenate([*(each.y for each in series), *bands, levels]))
    if plot.y_is_time:
        y_ticks = time_ticks(low, high, most_up, plot.y_unit)
    else:
        y_ticks = _ticks(plot.y_scale, low, high, most_up, bool((values % 1 == 0).all()))
    return Axes(series, [], low, high, left, right, x_ticks, y_ticks)


def scaled(values: Any, scale: Scale) -> Any:
    if scale == "linear":
        return np.asarray(values, float)
    return np.log10(values) if scale == "logarithmic" else np.arcsinh(2 * np.asarray(values))


def scale_in_words(scale: Scale) -> str:
    return {"linear": "", "symlog": "logarithmic above 1"}.get(scale, scale)


def _limits(values: Reals) -> tuple[float, float]:
    low, high = float(values.min()), float(values.max())
    if high - low > 1e-9 * abs(high):
        return low, high
    return (low - abs(low) * 0.01, high + abs(high) * 0.01) if high else (0.0, 1.0)


def _ticks(scale: Scale, low: float, high: float, most: int, whole: bool) -> dict[float, str]:
    if scale == "linear":
        return number_ticks(low, high, most, whole)
    ends = np.array([low, high])
    least, greatest = 10.0**ends if scale == "logarithmic" else np.sinh(ends) / 2
    ticks = spread_ticks(least, greatest, most, 0.0 if scale == "logarithmic" else 1.0)
    return {float(scaled(tick, scale)): label for tick, label in ticks.items()}


def _scaled_box(box: Box, scale: Scale) -> Box:
    low, middle, high = scaled([box.low, box.middle, box.high], scale).tolist()
    quartiles = box.quartiles and tuple(scaled(box.quartiles, scale).tolist())
    return Box(
        box.name, low, middle, high, box.ink, quartiles, scaled(box.outliers, scale).tolist()
    )


def _drawable(series: Series, plot: Plot, width: int) -> Series:
    """Leave out the values that cannot be drawn, and keep no more points than can be seen."""
    drawable = np.isfinite(series.y) & (series.y <= plot.ceiling)
    for values, scale in ((series.x, plot.x_scale), (series.y, plot.y_scale)):
        drawable &= (values > 0) | (scale != "logarithmic")
    kept = np.flatnonzero(drawable)
    if series.symbol and len(kept) > width / 4:  # The symbols stay apart, to let the line show.
        x = series.x[kept]
        kept = kept[np.unique((x * (width / 4 / (x[-1] or 1.0))).astype(int), return_index=True)[1]]
    elif len(kept) > width:
        kept = kept[_extremes(series.y[kept], width // 2)]
    x, y = scaled(series.x[kept], plot.x_scale), scaled(series.y[kept], plot.y_scale)
    band = None if series.band is None else scaled(series.band[kept], plot.y_scale)
    return series._replace(x=x, y=y, band=band)


def _extremes(values: Reals, buckets: int) -> NDArray[np.intp]:
    """Find the indexes of the ends, and of the least and the greatest value in each bucket."""
    length = -(-len(values) // max(buckets, 1))
    rows = np.pad(values, (0, -len(values) % length), mode="edge").reshape(-1, length)
    starts = np.arange(len(rows)) * length
    ends = [0, len(values) - 1]
    return np.unique(np.concatenate([starts + rows.argmin(1), starts + rows.argmax(1), ends]))
