"""A plot as compact JSON, with its values at each frame in words."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from gentsp_tui.formats.pictures import looks
from gentsp_tui.formats.pictures.looks import Look
from gentsp_tui.formats.pictures.plot import Plot, Rule, Series, axes_of, scale_in_words
from gentsp_tui.formats.pictures.web.maps import Json, look_data
from gentsp_tui.model.text import format_length, joined_by_dots, printable

_POINTS, _TICKS = 600, 4
_HEIGHT = 1000
"""The script gets heights from 0 to this. x stays in steps."""


def chart_data(title: str, plot: Plot, steps: Sequence[int]) -> Json | None:
    """Describe a chart whose cursor can stand at these steps. None means that it has no data."""
    if (axes := axes_of(plot, _POINTS, _TICKS, _TICKS)) is None:
        return None

    def heights(values: Any) -> Any:
        return np.rint(_HEIGHT * (values - axes.low) / (axes.high - axes.low)).astype(int).tolist()

    lines = {each.name: each for each in plot.series if not each.symbol}
    # A long run's history is thinned, so a frame may have to do with an earlier step's values.
    recorded = plot.series[0].x
    rows = (np.searchsorted(recorded, steps, side="right") - 1).clip(min=0)
    series = [
        look_data(_look_of(each, number))
        | {"name": printable(each.name), "x": each.x.astype(int).tolist(), "y": heights(each.y)}
        | {"values": _in_words(lines[each.name].y[rows], plot) if each.name in lines else []}
        for number, each in enumerate(axes.series)
    ]
    unit = "" if plot.y_is_time else plot.y_unit
    return {
        "title": printable(joined_by_dots(title, unit, scale_in_words(plot.y_scale))),
        "at": [f"{plot.x_title} {step:,.0f}" for step in recorded[rows].tolist()],
        "right": axes.right,
        "across": list(axes.x_ticks.items()),
        "up": [(heights(y), label) for y, label in axes.y_ticks.items()],
        "series": series,
        "levels": [
            _rule_data(rule) | {"y": heights(rule.at), "value": _in_words([rule.at], plot)[0]}
            for rule in plot.levels
        ],
        "moments": [_rule_data(rule) | {"x": rule.at} for rule in plot.moments],
    }


def _look_of(series: Series, number: int) -> Look:
    """A series of separate points has a marker, and a line has none."""
    if series.symbol:
        return Look("", series.ink, marker="o")
    return looks.one_of_several(number)._replace(ink=series.ink)


def _rule_data(rule: Rule) -> Json:
    return look_data(Look("", rule.ink, style="dotted")) | {"name": rule.name}


def _in_words(values: Any, plot: Plot) -> list[str]:
    unit = plot.y_unit if plot.y_is_time else ""
    return ["" if math.isnan(each) else format_length(each, unit, figures=4) for each in values]
