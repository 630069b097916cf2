"""A frame on a page, in which lines, markers and texts are drawn. Lengths are in points."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.figure import Figure
from matplotlib.legend import Legend
from matplotlib.lines import Line2D
from matplotlib.text import Text

from gentsp_tui.formats.pictures.looks import DASHES, Look
from gentsp_tui.formats.pictures.paper.fonts import font_for, text_size
from gentsp_tui.formats.pictures.paper.placement import Room
from gentsp_tui.model.arrays import Reals
from gentsp_tui.model.text import printable

POINTS_IN_AN_INCH = 72
_LEGEND_TEXT, _LEGEND_HANDLE = 8.0, 3.4
_BELOW_THE_AXIS = 32.0


def line_style(look: Look, width: float) -> dict[str, Any]:
    style = (0, dashes) if (dashes := DASHES[look.style]) else "-"
    return {"color": look.ink.colour, "linewidth": width * look.weight, "linestyle": style}


def marker_style(look: Look, size: float) -> dict[str, Any]:
    return {
        "marker": look.marker,
        "markersize": size,
        "markerfacecolor": look.ink.colour,
        "markeredgewidth": 0,
    }


class Canvas:
    """Axes whose data are points from their lower left corner. What is drawn later lies on top."""

    def __init__(self, figure: Figure, corner: Reals, size: Reals) -> None:
        page = figure.get_size_inches() * POINTS_IN_AN_INCH
        (left, bottom), (width, height) = corner / page, size / page
        self.axes = figure.add_axes((left, bottom, width, height))
        self.axes.set(xlim=(0, size[0]), ylim=(0, size[1]))
        self.size, self.room = size, Room(size)
        self.drawn: list[Artist] = []

    def line(self, points: Reals, look: Look, width: float, **style: Any) -> None:
        self._add(Line2D(points[:, 0], points[:, 1], **line_style(look, width), **style))

    def segments(self, ends: Reals, look: Look, width: float, **style: Any) -> None:
        """Draw them as one line with gaps, which is far smaller and faster than a line for each."""
        last = np.ones(len(ends), bool)
        last[:-1] = (ends[:-1, 1] != ends[1:, 0]).any(axis=1)
        points = np.concatenate([ends, np.full((len(ends), 1, 2), np.nan)], axis=1)
        self.line(points[np.column_stack([np.ones_like(last), last, last])], look, width, **style)

    def markers(self, points: Reals, look: Look, size: float) -> None:
        self._add(Line2D(points[:, 0], points[:, 1], linestyle="", **marker_style(look, size)))

    def text(self, point: Reals, text: str, size: float, colour: str, **style: Any) -> None:
        style = {"ha": "center", "va": "center_baseline", "font": font_for(text, size), **style}
        self._add(Text(point[0], point[1], text, color=colour, **style))

    def scales(
        self, titles: Sequence[str], across: Mapping[float, str], up: Mapping[float, str]
    ) -> None:
        self.axes.set(xlabel=titles[0], ylabel=titles[1])
        self.axes.set_xticks([*across], [*across.values()])
        self.axes.set_yticks([*up], [*up.values()])
        for label in (*self.axes.get_xticklabels(), *self.axes.get_yticklabels()):
            if not (text := label.get_text()).isascii():
                label.set_fontproperties(font_for(text, float(label.get_fontsize())))

    def legend(self, entries: Mapping[str, dict[str, Any]]) -> None:
        """Explain these styles below the frame."""
        if not entries:
            return
        names = list(map(printable, entries))
        widest = max(text_size(name, _LEGEND_TEXT)[0] for name in names)
        legend = Legend(
            self.axes,
            [Line2D([], [], **style) for style in entries.values()],
            names,
            loc="upper center",
            bbox_to_anchor=(0.5, -_BELOW_THE_AXIS / self.size[1]),
            ncols=max(int(self.size[0] / (widest + (_LEGEND_HANDLE + 2.4) * _LEGEND_TEXT)), 1),
            prop=font_for("".join(names), _LEGEND_TEXT),
            handlelength=_LEGEND_HANDLE,
            columnspacing=1.6,
            frameon=False,
        )
        self.drawn.append(self.axes.add_artist(legend))
        legend.set_clip_on(False)

    def _add(self, artist: Artist) -> None:
        artist.set_in_layout(False)
        self.drawn.append(self.axes.add_artist(artist))
