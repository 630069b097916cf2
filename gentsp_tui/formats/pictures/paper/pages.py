"""A page: maps or charts under a heading, cut to what is on it, as PNG, SVG or PDF."""

import io
import re
import textwrap
from collections.abc import Sequence
from html import escape
from typing import Any

import matplotlib
import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.legend import Legend
from matplotlib.text import Text
from matplotlib.transforms import Bbox

from gentsp_tui.formats.pictures.inks import Ink
from gentsp_tui.formats.pictures.paper.canvas import POINTS_IN_AN_INCH, Canvas
from gentsp_tui.formats.pictures.paper.chart import draw_chart
from gentsp_tui.formats.pictures.paper.fonts import font_for, is_truetype, text_size
from gentsp_tui.formats.pictures.paper.frame import Frame, draw_outlines, draw_scales
from gentsp_tui.formats.pictures.paper.labels import badges_of, labelled_cities
from gentsp_tui.formats.pictures.paper.layers import draw_layers, draw_legend
from gentsp_tui.formats.pictures.plot import Plot
from gentsp_tui.formats.pictures.scene import Scene
from gentsp_tui.model.arrays import Reals
from gentsp_tui.model.text import joined_by_dots, printable

MAP_ROOM = np.array([480.0, 420.0])
_LABELS_IN_THE_ROOM = 45
"""A map with more labels is drawn larger."""
_ROOM_AMONG_OTHERS, _BARE_ROOM = np.array([300.0, 270.0]), np.array([280.0, 290.0])
_CHART, _CHART_AMONG_OTHERS = np.array([440.0, 250.0]), np.array([270.0, 150.0])
_BOX_ROW = 16.0
_MARGIN, _MARGIN_FOR_NUMBERS = (14, 14), (28, 28)
_FEW_NAMES, _MARGIN_FOR_FEW_NAMES, _MARGIN_FOR_NAMES = 30, (60, 30), (118, 50)
_BETWEEN_PANELS = np.array([70.0, 45.0])
HEADING, NOTE, _CREDIT = 11.0, 8.5, 6.5
_DOTS_IN_AN_INCH = 220
_NO_METADATA = {
    ".png": {"Software": None},
    ".svg": dict.fromkeys(["Creator", "Date", "Format", "Type"]),
    ".pdf": dict.fromkeys(["Creator", "Producer", "CreationDate"]),
}


class Page:
    """Positions are in points. What is saved is whatever has been drawn, wherever it lies."""

    def __init__(self, title: str, inches: tuple[float, float] = (1, 1), dpi: int = 144) -> None:
        self.title, self.figure = printable(title), Figure(inches, dpi)
        self.agg: Any = FigureCanvasAgg(self.figure)

    def box(self) -> Bbox:
        """Measure what has been drawn."""
        inches = self.figure.get_tightbbox(self.agg.get_renderer())
        return Bbox(inches.get_points() * POINTS_IN_AN_INCH)

    def write(self, x: float, y: float, text: str, size: float, ink: Ink = Ink.TEXT) -> Text:
        across, up = np.array([x, y]) / POINTS_IN_AN_INCH / self.figure.get_size_inches()
        return self.figure.text(across, up, text, font=font_for(text, size), color=ink.colour)

    def head(self, left: float, top: float, width: float, *texts: tuple[str, float]) -> list[Text]:
        """Write texts of these sizes above `top`, each on as many lines as it takes."""
        lines = [(line, size) for text, size in texts for line in _wrapped(text, size, width)]
        written, y = [], top + 7
        for line, size in reversed(lines):
            written.append(self.write(left, y, line, size))
            y += 1.3 * size + 2
        return written

    def credit(self, left: float, bottom: float, credits: Sequence[str]) -> None:
        for number, text in enumerate(credits, 1):
            self.write(left, bottom - 1.4 * _CREDIT * number, text, _CREDIT, Ink.MUTED)

    def saved(self, suffix: str) -> bytes:
        file, inches = io.BytesIO(), Bbox(self.box().padded(5).get_points() / POINTS_IN_AN_INCH)
        # matplotlib would call a font of PostScript outlines TrueType, which makes an invalid PDF.
        if suffix == ".pdf" and not all(
            is_truetype(text.get_fontproperties()) for text in self.figure.findobj(Text)
        ):
            matplotlib.rcParams["pdf.fonttype"] = 3
        self.figure.savefig(
            file,
            format=suffix[1:],
            dpi=_DOTS_IN_AN_INCH,
            bbox_inches=inches,
            metadata=_NO_METADATA[suffix],
        )
        if suffix != ".svg":
            return file.getvalue()
        # Without the XML prologue, the same text serves as a file and as a part of a web page.
        start = re.search(rb"<svg [^>]*>", svg := file.getvalue())
        assert start is not None
        return start[0] + f"\n<title>{escape(self.title)}</title>".encode() + svg[start.end() :]


def page_of(
    heading: str, content: Scene | Plot | Sequence[Scene | Plot], titles: Sequence[str] = ()
) -> Page:
    if isinstance(content, Plot):
        page = Page(heading)
        size = (
            np.array([_CHART[0], 30 + _BOX_ROW * len(content.boxes)]) if content.boxes else _CHART
        )
        draw_chart(Canvas(page.figure, np.zeros(2), size), content)
        page.head(0, size[1], size[0], (heading, HEADING))
    elif isinstance(content, Scene):
        page = Page(joined_by_dots(heading, content.title))
        growth = np.clip(np.sqrt(len(labelled_cities(content)) / _LABELS_IN_THE_ROOM), 1.0, 1.5)
        width, height = _draw_map(page, content, np.zeros(2), MAP_ROOM * growth)
        page.head(0, height, width, (page.title, HEADING), (notes_on(content), NOTE))
        page.credit(0, page.box().y0, content.credits)
    else:
        page = Page(heading)
        _draw_side_by_side(page, content, titles)
        box = page.box()
        page.head(0, box.y1 + 4, box.x1, (heading, HEADING))
        credits = (text for each in content if isinstance(each, Scene) for text in each.credits)
        page.credit(0, box.y0, list(dict.fromkeys(credits)))
    return page


def bare_page(scene: Scene) -> Page:
    page, frame = Page(scene.title), frame_of(scene, _BARE_ROOM)
    canvas = Canvas(page.figure, np.zeros(2), frame.size)
    canvas.axes.set_axis_off()
    draw_outlines(canvas, frame, scene)
    draw_layers(canvas, frame, scene)
    return page


def frame_of(scene: Scene, room: Reals) -> Frame:
    """Leave a margin that suits the labels, which may have to lie outside all the cities."""
    margin = _MARGIN_FOR_NUMBERS if badges_of(scene) else _MARGIN
    if not all(scene.label(city).isdecimal() for city in labelled_cities(scene)):
        margin = _MARGIN_FOR_NAMES if len(scene.points) > _FEW_NAMES else _MARGIN_FOR_FEW_NAMES
    return Frame.around(scene.framed, room, np.array(margin, float))


def notes_on(scene: Scene) -> str:
    order = "stops numbered in visiting order" if badges_of(scene) else ""
    return joined_by_dots(*scene.figures(), order, "" if scene.projection else scene.caption)


def _draw_map(page: Page, scene: Scene, corner: Reals, room: Reals) -> Reals:
    """Draw a map with its axes and its legend, and give the size of its frame."""
    frame = frame_of(scene, room)
    canvas = Canvas(page.figure, corner, frame.size)
    draw_scales(canvas, frame, scene)
    draw_outlines(canvas, frame, scene)
    draw_layers(canvas, frame, scene)
    draw_legend(canvas, scene)
    return frame.size


def _draw_side_by_side(page: Page, panels: Sequence[Scene | Plot], titles: Sequence[str]) -> None:
    """Draw the panels in rows of two, or in rows of three if there are three or more than six.

    If all have the same legend, only those of the last row show it.
    """
    sizes = [
        frame_of(each, _ROOM_AMONG_OTHERS).size if isinstance(each, Scene) else _CHART_AMONG_OTHERS
        for each in panels
    ]
    width, height = np.max(sizes, axis=0)
    across, bottom = 3 if len(panels) == 3 or len(panels) > 6 else 2, 0.0
    last_row, alike = (len(panels) - 1) // across, len(set(map(_explained, panels))) == 1
    titled = zip(panels, sizes, titles or [""] * len(panels), strict=True)
    for place, (panel, size, title) in enumerate(titled):
        if place and place % across == 0:
            bottom = page.box().y0 - _BETWEEN_PANELS[1] - height
        left = place % across * (width + _BETWEEN_PANELS[0])
        corner, notes = np.array([left, bottom]), ""
        if isinstance(panel, Scene):
            _draw_map(page, panel, corner, _ROOM_AMONG_OTHERS)
            title, notes = title or panel.title, notes_on(panel)
        else:
            draw_chart(Canvas(page.figure, corner, size), panel)
        if alike and place // across < last_row:
            for legend in page.figure.axes[-1].findobj(Legend):
                legend.remove()
        page.head(left, bottom + size[1], size[0], (title, NOTE + 1), (notes, NOTE))


def _explained(panel: Scene | Plot) -> tuple[object, ...]:
    """List what decides a panel's legend."""
    if isinstance(panel, Scene):
        return tuple((name, layer.look) for name, layer in panel.legend().items())
    series = ((each.name, each.ink) for each in panel.series)
    levels = ((each.name, each.ink) for each in panel.levels)
    return (*series, *levels, *panel.moments, panel.cursor)


def _wrapped(text: str, size: float, width: float) -> list[str]:
    text = printable(text)
    needed = text_size(text, size)[0] if text else 0.0
    letters = len(text) if needed <= width else int(0.92 * len(text) * width / needed)
    return textwrap.wrap(text, max(letters, 1), max_lines=3, placeholder="…")
