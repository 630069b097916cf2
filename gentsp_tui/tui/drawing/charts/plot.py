"""A plot in the terminal, by plotext."""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from gentsp_tui.formats.pictures.inks import Ink
from gentsp_tui.formats.pictures.plot import Axes, Plot, axes_of, scaled
from gentsp_tui.model.text import abridged
from gentsp_tui.tui.drawing.cells import BRAILLE, Span, glyphs

_COLOURED = re.compile(r"((?:\x1b\[[\d;]*m)*)([^\x1b]*)")
_FOREGROUND = re.compile(r"\x1b\[38;5;(\d+)m")
_FIRST_COLOUR = 100
"""plotext paints ink k as the terminal colour 100 + k, which is read back as that ink."""
_MOST_BANDS = 3
"""The edges of a band are dots, and those of more bands would hide the lines."""


def key_of(plot: Plot) -> list[Span]:
    keys = [(f"│ {plot.cursor.name}", plot.cursor.ink)] if plot.cursor else []
    keys += [(f"┊ {rule.name}", rule.ink) for rule in plot.moments]
    for place, each in enumerate(plot.series):
        follows = each.label and place and plot.series[place - 1].label
        keys.append((each.label if follows else f"{each.symbol or '─'} {each.name}", each.ink))
    keys += [(f"┈ {rule.name}", rule.ink) for rule in plot.levels]
    return list(dict.fromkeys(keys))


def draw_plot(plot: Plot, width: int, height: int, ascii_only: bool) -> list[list[Span]]:
    if plot.boxes:  # Each has one line or three, and the ticks have the last.
        names = abridged([each.name for each in plot.boxes], width // 3)
        boxes = [each._replace(name=name) for each, name in zip(plot.boxes, names, strict=True)]
        plot = replace(plot, boxes=boxes[: max(height - 1, 1)])
        height = len(plot.boxes) * (3 if height > 3 * len(plot.boxes) else 1) + 1
    axes = axes_of(
        plot,
        width,
        max(2, width // 14 if plot.boxes else width // 12),
        max(2, min(height // 2 - 1, 6)),
    )
    if axes is None or width < 16 or (height < 3 and not plot.boxes):
        return []
    series, _, low, high, left, right, x_ticks, y_ticks = axes

    import plotext  # It takes longer to import than Textual does.

    plotext.terminal.limit(False, False)
    figure = plotext.figure  # There is only one, so only the app's own thread may draw.
    figure.clear()
    figure.plot_size(width, height)
    figure.theme("colorless")
    figure.axes(False)
    for rule in plot.levels:
        at = float(scaled(rule.at, plot.y_scale))
        figure.line(at, "horizontal", pixel=_pixel(rule.ink), style="dotted")
    for rule in plot.moments:
        figure.line(rule.at, "vertical", pixel=_pixel(rule.ink), style="dotted")
    _draw_bands_and_boxes(figure, axes)
    if plot.cursor:
        figure.line(min(plot.cursor.at, right), "vertical", pixel=_pixel(plot.cursor.ink))
    for each in series:
        marker = plotext.marker(each.symbol or "braille", _pixel(each.ink))
        signal = figure.signal(each.x.tolist(), each.y.tolist(), marker=marker)
        figure.draw(signal if each.symbol else signal.lines())
    labelled = [each for each in series if each.label]
    for place, each in enumerate(labelled, 1):  # Lines can coincide, so each label has its own x.
        x = each.x[0] + (each.x[-1] - each.x[0]) * place / (len(labelled) + 1)
        marker = plotext.marker(each.label, _pixel(each.ink))
        figure.draw(figure.signal([float(x)], [float(np.interp(x, each.x, each.y))], marker=marker))
    figure.ruler("y").lim(low, high).ticks([*y_ticks], [f"{label} " for label in y_ticks.values()])
    figure.ruler("x").lim(left, right).ticks([*x_ticks], [*x_ticks.values()])
    text: str = figure.build().string()
    if ascii_only:
        text = text.translate(dict(enumerate(glyphs(True), BRAILLE)))
    return [_spans(line) for line in text.split("\n")[:height]]


def _draw_bands_and_boxes(figure: Any, axes: Axes) -> None:
    import plotext

    def draw(x: Sequence[float], y: Sequence[float], sign: str, ink: Ink, joined: bool) -> None:
        signal = figure.signal(list(x), list(y), marker=plotext.marker(sign, _pixel(ink)))
        figure.draw(signal.lines() if joined else signal)

    for each in axes.series if len(axes.series) <= _MOST_BANDS else ():
        for edge in each.band.T if each.band is not None and len(each.x) > 20 else ():
            draw(each.x[::2].tolist(), edge[::2].tolist(), "braille", each.ink, False)
    for y, box in zip(axes.y_ticks, axes.boxes, strict=False):
        draw([box.low, box.high], [y, y], "─", box.ink, True)
        if box.quartiles:
            draw(box.quartiles, [y, y], "▒", box.ink, True)
        if box.outliers:
            draw(box.outliers, [y] * len(box.outliers), "·", box.ink, False)
        draw([box.middle], [y], "●", box.ink, False)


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
