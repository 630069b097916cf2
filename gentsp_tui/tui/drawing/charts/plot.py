"""Line charts, by plotext."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from gentsp_tui.formats.pictures.inks import Ink
from gentsp_tui.model.arrays import Reals
from gentsp_tui.model.text import format_time
from gentsp_tui.tui.drawing.cells import BRAILLE, Span, glyphs

_COLOURED = re.compile(r"((?:\x1b\[[\d;]*m)*)([^\x1b]*)")
_FOREGROUND = re.compile(r"\x1b\[38;5;(\d+)m")
_TIME_STEPS = [unit * count for unit in (1, 60) for count in (1, 2, 5, 10, 15, 30)] + [3600]
_FIRST_COLOUR = 100
"""plotext paints ink k as the terminal colour 100 + k, which is read back as that ink."""


class Series(NamedTuple):
    name: str
    x: Reals
    y: Reals
    ink: Ink
    symbol: str = ""
    """Drawn at each point, in place of a line."""
    label: str = ""
    """A character to write on the line, which tells it from others without colour."""


class Rule(NamedTuple):
    """A dotted line across the chart."""

    name: str
    at: float
    ink: Ink


@dataclass(frozen=True)
class Plot:
    series: Sequence[Series]
    levels: Sequence[Rule] = ()
    moments: Sequence[Rule] = ()
    cursor: Rule | None = None
    """A moment too, but a solid line."""
    logarithmic: bool = False
    whole_x: bool = True
    ceiling: float = math.inf
    """Higher values are left out."""
    time_unit: str = ""
    """Either "minutes" or "seconds", if y is a time."""

    def legend(self) -> list[Span]:
        keys = [(f"│ {self.cursor.name}", self.cursor.ink)] if self.cursor else []
        keys += [(f"┊ {rule.name}", rule.ink) for rule in self.moments]
        for place, each in enumerate(self.series):
            follows = each.label and place and self.series[place - 1].label
            keys.append((each.label if follows else f"{each.symbol or '─'} {each.name}", each.ink))
        keys += [(f"┈ {rule.name}", rule.ink) for rule in self.levels]
        return list(dict.fromkeys(keys))


class Axes(NamedTuple):
    """What can be drawn of a plot, and its scales. x begins at 0."""

    series: list[Series]
    low: float
    high: float
    right: float
    x_ticks: dict[float, str]
    y_ticks: dict[float, str]


def axes_of(plot: Plot, width: int, most_across: int, most_up: int) -> Axes | None:
    series = [kept for each in plot.series if len((kept := _prepared(each, plot, width)).x)]
    if not series:
        return None
    values = np.concatenate([*(each.y for each in series), [rule.at for rule in plot.levels]])
    low, high = float(values.min()), float(values.max())
    if high - low <= 1e-9 * abs(high):
        low, high = (low - abs(low) * 0.01, high + abs(high) * 0.01) if high else (0.0, 1.0)
    right = max(float(each.x[-1]) for each in series) or 1.0
    xs = round_ticks(0.0, right, most_across, whole=plot.whole_x)
    x_ticks = dict(zip(xs, tick_labels(xs), strict=True))
    return Axes(series, low, high, right, x_ticks, _y_ticks(plot, low, high, most_up))


def _y_ticks(plot: Plot, low: float, high: float, most: int) -> dict[float, str]:
    if plot.time_unit:
        unit = 60 if plot.time_unit == "minutes" else 1
        seconds = _time_ticks(low * unit, high * unit, most)
        to_the_second = any(tick % 60 for tick in seconds)
        return {tick / unit: format_time(tick, to_the_second) for tick in seconds}
    ticks = round_ticks(low, high, most, whole=plot.logarithmic)
    labels = [f"{10.0**tick:g}" for tick in ticks] if plot.logarithmic else tick_labels(ticks)
    return dict(zip(ticks, labels, strict=True))


def _time_ticks(low: float, high: float, most: int) -> list[float]:
    """As `round_ticks`, of seconds, at steps that are round on a clock."""
    rough = (high - low) / most
    wide = [step for step in _TIME_STEPS if step >= rough * 0.8]
    if not wide:
        return [3600 * hours for hours in round_ticks(low / 3600, high / 3600, most, whole=True)]
    for step in _TIME_STEPS[_TIME_STEPS.index(wide[0]) :: -1]:
        if len(ticks := _multiples(step, low, high)) > 1:
            break
    return ticks or [(low + high) / 2]


def _multiples(step: float, low: float, high: float) -> list[float]:
    return [step * n for n in range(math.ceil(low / step), math.floor(high / step + 1e-9) + 1)]


def draw_plot(plot: Plot, width: int, height: int, ascii_only: bool) -> list[list[Span]]:
    axes = axes_of(plot, width, max(2, width // 12), max(2, min(height // 2 - 1, 6)))
    if axes is None or width < 16 or height < 3:
        return []
    series, low, high, right, x_ticks, y_ticks = axes

    import plotext  # It takes longer to import than Textual does.

    plotext.terminal.limit(False, False)
    figure = plotext.figure  # There is only one, so only the app's own thread may draw.
    figure.clear()
    figure.plot_size(width, height)
    figure.theme("colorless")
    figure.axes(False)
    for orientation, rules in (("horizontal", plot.levels), ("vertical", plot.moments)):
        for rule in rules:
            figure.line(rule.at, orientation, pixel=_pixel(rule.ink), style="dotted")
    if plot.cursor:
        figure.line(min(plot.cursor.at, right), "vertical", pixel=_pixel(plot.cursor.ink))
    for each in series:
        marker = plotext.marker(each.symbol or "braille", _pixel(each.ink))
        signal = figure.signal(each.x.tolist(), each.y.tolist(), marker=marker)
        figure.draw(signal if each.symbol else signal.lines())
    labelled = [each for each in series if each.label]
    for place, each in enumerate(labelled, 1):  # Each at an x of its own, for lines can coincide.
        x = each.x[0] + (each.x[-1] - each.x[0]) * place / (len(labelled) + 1)
        marker = plotext.marker(each.label, _pixel(each.ink))
        figure.draw(figure.signal([float(x)], [float(np.interp(x, each.x, each.y))], marker=marker))
    figure.ruler("y").lim(low, high).ticks([*y_ticks], [f"{label} " for label in y_ticks.values()])
    figure.ruler("x").lim(0.0, right).ticks([*x_ticks], [*x_ticks.values()])
    text: str = figure.build().string()
    if ascii_only:
        text = text.translate(dict(enumerate(glyphs(True), BRAILLE)))
    return [_spans(line) for line in text.split("\n")[:height]]


def round_ticks(low: float, high: float, most: int, whole: bool = False) -> list[float]:
    """At most `most` + 1 multiples of 1, 2 or 5 times a power of ten, between the limits."""
    rough = (high - low) / most
    power = 10.0 ** math.floor(math.log10(rough))
    steps = [power * factor for factor in (0.2, 0.5, 1, 2, 5, 10)]
    first = next(place for place, step in enumerate(steps) if step >= rough * 0.8)
    for step in steps[first::-1]:  # One tick alone gives no scale.
        if len(ticks := _multiples(max(step, 1.0) if whole else step, low, high)) > 1:
            break
    return ticks or [(low + high) / 2]


def tick_labels(ticks: Sequence[float]) -> list[str]:
    step = ticks[1] - ticks[0] if len(ticks) > 1 else abs(ticks[0]) / 1000 or 1.0
    decimals = max(0, -math.floor(math.log10(step) + 1e-6))
    return [f"{tick:,.{decimals}f}" for tick in ticks]


def _prepared(series: Series, plot: Plot, width: int) -> Series:
    """Without the values that cannot be drawn, and with no more points than can be seen."""
    drawable = np.isfinite(series.y) & (series.y <= plot.ceiling)
    drawable &= (series.y > 0) | (not plot.logarithmic)
    x, y = series.x[drawable], series.y[drawable]
    if series.symbol and len(x):  # Far enough apart to let the line show between them.
        kept = np.unique((x * (width / 4 / (x[-1] or 1.0))).astype(int), return_index=True)[1]
        x, y = x[kept], y[kept]
    elif len(x) > width:
        kept = _extremes(y, width // 2)
        x, y = x[kept], y[kept]
    return series._replace(x=x, y=np.log10(y) if plot.logarithmic else y)


def _extremes(values: Reals, buckets: int) -> np.ndarray[tuple[int, ...], np.dtype[np.intp]]:
    """The places of the ends, and of the least and greatest value in each bucket."""
    length = -(-len(values) // max(buckets, 1))
    rows = np.pad(values, (0, -len(values) % length), mode="edge").reshape(-1, length)
    starts = np.arange(len(rows)) * length
    ends = [0, len(values) - 1]
    return np.unique(np.concatenate([starts + rows.argmin(1), starts + rows.argmax(1), ends]))


def _pixel(ink: Ink) -> object:
    import plotext

    return plotext.pixel(foreground=_FIRST_COLOUR + ink)


def _spans(line: str) -> list[Span]:
    spans: list[Span] = []
    for codes, text in _COLOURED.findall(line):
        colour = _FOREGROUND.search(codes)
        ink = Ink(int(colour[1]) - _FIRST_COLOUR) if colour else Ink.MUTED
        if spans and (spans[-1][1] is ink or not text.strip()):
            spans[-1] = (spans[-1][0] + text, spans[-1][1])
        elif text:
            spans.append((text, ink))
    return spans
