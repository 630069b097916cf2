"""A chart on paper."""

from itertools import product
from typing import Any

import numpy as np

from gentsp_tui.formats.pictures import looks
from gentsp_tui.formats.pictures.inks import Ink
from gentsp_tui.formats.pictures.looks import Look, Style
from gentsp_tui.formats.pictures.paper.canvas import Canvas, line_style, marker_style
from gentsp_tui.formats.pictures.paper.fonts import text_size
from gentsp_tui.formats.pictures.plot import Axes, Plot, Rule, axes_of, scale_in_words, scaled
from gentsp_tui.model.arrays import Reals
from gentsp_tui.model.errors import InputError
from gentsp_tui.model.text import printable

_MARGIN = 8.0
_LINE, _RULE, _MARKER, _LABEL = 1.2, 0.9, 4.5, 7.5
_MARKERS_ON_A_LINE = 8
_BAND_OPACITY, _BOX_HEIGHT = 0.14, 9.0
_LEVEL_STYLES: tuple[Style, ...] = "dotted", "long dashes"


def draw_chart(canvas: Canvas, plot: Plot) -> None:
    axes = axes_of(plot, 2 * int(canvas.size[0]), 7, 6)
    if axes is None:
        raise InputError("the chart is empty: start a run first")
    ChartDrawing(canvas, plot, axes).draw()


def _titled(title: str, *notes: str) -> str:
    return printable(f"{title} ({', '.join(filter(None, notes))})" if any(notes) else title)


class ChartDrawing:
    def __init__(self, canvas: Canvas, plot: Plot, axes: Axes) -> None:
        self._canvas, self._plot, self._axes = canvas, plot, axes
        self._legend: dict[str, dict[str, Any]] = {}

    def draw(self) -> None:
        self._draw_scales()
        self._draw_series()
        self._draw_boxes()
        self._draw_levels()
        self._draw_moments()
        self._canvas.legend(self._legend)

    def _x(self, values: Any) -> Any:
        shares = (values - self._axes.left) / (self._axes.right - self._axes.left)
        return _MARGIN + shares * (self._canvas.size[0] - 2 * _MARGIN)

    def _y(self, values: Any) -> Any:
        shares = (values - self._axes.low) / (self._axes.high - self._axes.low)
        return _MARGIN + shares * (self._canvas.size[1] - 2 * _MARGIN)

    def _draw_scales(self) -> None:
        plot, axes = self._plot, self._axes
        unit = plot.y_unit
        if plot.y_is_time:
            unit = "h:mm:ss" if max(axes.y_ticks.values()).count(":") > 1 else "h:mm"
        self._canvas.scales(
            [
                _titled(plot.x_title, scale_in_words(plot.x_scale)),
                _titled(plot.y_title, unit, scale_in_words(plot.y_scale)),
            ],
            {self._x(x): label for x, label in axes.x_ticks.items()},
            {self._y(y): label for y, label in axes.y_ticks.items()},
        )
        self._canvas.axes.grid(
            axis="x" if axes.boxes else "y", color=Ink.FAINT.colour, linewidth=0.3
        )

    def _draw_series(self) -> None:
        count = len(self._axes.series)
        for number, series in enumerate(self._axes.series):
            look = looks.series(number)._replace(ink=series.ink)
            points = np.column_stack([self._x(series.x), self._y(series.y)])
            markers = marker_style(look, _MARKER)
            if series.band is not None and len(points) == 1:
                ends = np.column_stack([points[[0, 0], 0], self._y(series.band)[0]])
                self._canvas.line(ends, look, _RULE, marker="_", markersize=_MARKER)
            elif series.band is not None:
                self._canvas.axes.fill_between(
                    points[:, 0],
                    *self._y(series.band).T,
                    color=look.ink.colour,
                    alpha=_BAND_OPACITY,
                    linewidth=0,
                )
            if series.symbol or not np.ptp(points, axis=0).any():
                self._canvas.markers(points, look, _MARKER)
                self._legend[series.name] = markers | {"linestyle": ""}
            else:
                # Each line has its markers at other places, for lines can coincide.
                shares = (np.arange(_MARKERS_ON_A_LINE) + number / count) / _MARKERS_ON_A_LINE
                places = np.searchsorted(points[:, 0], points[0, 0] + shares * np.ptp(points[:, 0]))
                marked = (
                    None if len(points) <= 2 * _MARKERS_ON_A_LINE else np.unique(places).tolist()
                )
                self._canvas.line(points, look, _LINE, markevery=marked, **markers)
                self._canvas.room.avoid(np.stack([points[:-1], points[1:]], axis=1), np.inf)
                self._legend[series.name] = line_style(look, _LINE) | markers

    def _draw_boxes(self) -> None:
        for y, box in zip(map(self._y, self._axes.y_ticks), self._axes.boxes, strict=False):
            look = Look(box.name, box.ink, marker="o")

            def at(*values: float, y: float = y) -> Reals:
                return np.column_stack([self._x(np.array(values, float)), np.full(len(values), y)])

            self._canvas.line(at(box.low, box.high), look, _RULE, marker="|", markersize=_MARKER)
            if box.quartiles:
                style: dict[str, Any] = {"solid_capstyle": "butt", "alpha": 2.5 * _BAND_OPACITY}
                self._canvas.line(at(*box.quartiles), look, _BOX_HEIGHT, **style)
            self._canvas.markers(at(*box.outliers), look, _MARKER / 2)
            self._canvas.markers(at(box.middle), look, _MARKER)

    def _draw_levels(self) -> None:
        for number, rule in enumerate(self._plot.levels):
            y = self._y(scaled(rule.at, self._plot.y_scale))
            style = _LEVEL_STYLES[number % len(_LEVEL_STYLES)]
            self._draw_rule(rule, np.array([[0, y], [self._canvas.size[0], y]]), style)

    def _draw_moments(self) -> None:
        """Draw the vertical rules. A label that finds no room by its rule goes to the legend."""
        plot, top = self._plot, self._canvas.size[1]
        for rule in (*plot.moments, *filter(None, [plot.cursor])):
            x = self._x(min(rule.at, self._axes.right))
            style: Style = "solid" if rule is plot.cursor else "dotted"
            self._draw_rule(rule, np.array([[x, 0], [x, top]]), style)
        for rule in plot.moments:
            text = printable(rule.label)
            if text and not self._write_along(self._x(min(rule.at, self._axes.right)), text):
                self._legend[f"{plot.x_title} {rule.at:,.0f}: {text}"] = self._legend[rule.name]

    def _write_along(self, x: float, text: str) -> bool:
        """Write a text up one side of a vertical rule, as high as there is room for it."""
        canvas, size = self._canvas, text_size(text, _LABEL)[::-1]
        heights = np.arange(canvas.size[1] - size[1] / 2 - 3, size[1] / 2, -5.0)
        for y, side in product(heights, (-1, 1)):
            if canvas.room.is_free(centre := np.array([x + side * (size[0] / 2 + 1.5), y]), size):
                canvas.room.take(centre, size)
                canvas.text(centre, text, _LABEL, Ink.TEXT.colour, rotation=90, va="center")
                return True
        return False

    def _draw_rule(self, rule: Rule, ends: Reals, style: Style) -> None:
        look = Look(rule.name, rule.ink, style=style)
        self._canvas.line(ends, look, _RULE)
        self._canvas.room.avoid(ends[None], np.inf)
        upright = {"linestyle": "", "marker": "|", "markersize": 9} if ends[0, 1] == 0 else {}
        self._legend[rule.name] = line_style(look, _RULE) | upright
