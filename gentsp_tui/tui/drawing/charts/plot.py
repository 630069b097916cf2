"""A plot in the terminal, by plotext."""

import re

import numpy as np

from gentsp_tui.formats.pictures.inks import Ink
from gentsp_tui.formats.pictures.plot import Plot, axes_of
from gentsp_tui.tui.drawing.cells import BRAILLE, Span, glyphs

_COLOURED = re.compile(r"((?:\x1b\[[\d;]*m)*)([^\x1b]*)")
_FOREGROUND = re.compile(r"\x1b\[38;5;(\d+)m")
_FIRST_COLOUR = 100
"""plotext paints ink k as the terminal colour 100 + k, which is read back as that ink."""


def key_of(plot: Plot) -> list[Span]:
    keys = [(f"│ {plot.cursor.name}", plot.cursor.ink)] if plot.cursor else []
    keys += [(f"┊ {rule.name}", rule.ink) for rule in plot.moments]
    for place, each in enumerate(plot.series):
        follows = each.label and place and plot.series[place - 1].label
        keys.append((each.label if follows else f"{each.symbol or '─'} {each.name}", each.ink))
    keys += [(f"┈ {rule.name}", rule.ink) for rule in plot.levels]
    return list(dict.fromkeys(keys))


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
    for place, each in enumerate(labelled, 1):  # Lines can coincide, so each label has its own x.
        x = each.x[0] + (each.x[-1] - each.x[0]) * place / (len(labelled) + 1)
        marker = plotext.marker(each.label, _pixel(each.ink))
        figure.draw(figure.signal([float(x)], [float(np.interp(x, each.x, each.y))], marker=marker))
    figure.ruler("y").lim(low, high).ticks([*y_ticks], [f"{label} " for label in y_ticks.values()])
    figure.ruler("x").lim(0.0, right).ticks([*x_ticks], [*x_ticks.values()])
    text: str = figure.build().string()
    if ascii_only:
        text = text.translate(dict(enumerate(glyphs(True), BRAILLE)))
    return [_spans(line) for line in text.split("\n")[:height]]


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
