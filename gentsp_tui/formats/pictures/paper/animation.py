"""Scenes as the frames of a GIF. The axes are drawn once, and each frame's layers on top."""

import io
import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby

import numpy as np
from PIL import Image

from gentsp_tui.formats.pictures.paper.canvas import POINTS_IN_AN_INCH, Canvas
from gentsp_tui.formats.pictures.paper.frame import draw_outlines, draw_scales
from gentsp_tui.formats.pictures.paper.layers import MOST_IN_A_LEGEND, draw_layers, draw_legend
from gentsp_tui.formats.pictures.paper.pages import (
    HEADING,
    MAP_ROOM,
    NOTE,
    Page,
    frame_of,
    notes_on,
)
from gentsp_tui.formats.pictures.scene import Scene, frame_milliseconds
from gentsp_tui.model.text import joined_by_dots

_LAST_MILLISECONDS = 2000
_DOTS_IN_AN_INCH, _COLOURS = 110, 64
_LEFT, _RIGHT, _TOP, _BOTTOM = 72.0, 20.0, 56.0, 62.0
"""These margins, in points, hold the axes' texts, the heading and the credits."""
_LEGEND_ROW, _FEWEST_IN_A_ROW = 12.5, 3


def animated(heading: str, scenes: Sequence[Scene]) -> bytes:
    """Give the GIF. Each frame takes under a megabyte until all are written."""
    scenes = [replace(scene, hidden={*scene.hidden, "numbers"}) for scene in scenes]
    # A ring is drawn on a map of its own, which may lack some cities of the last frame's.
    groups = [list(group) for _, group in groupby(scenes, lambda scene: id(scene.points))]
    width, height = np.max([frame_of(group[-1], MAP_ROOM).size for group in groups], axis=0)
    entries = min(max(len(scene.legend()) for scene in scenes), MOST_IN_A_LEGEND)
    bottom = _BOTTOM + _LEGEND_ROW * math.ceil(entries / _FEWEST_IN_A_ROW)
    across, up = np.array([_LEFT + width + _RIGHT, bottom + height + _TOP]) / POINTS_IN_AN_INCH
    first, *rest = (
        image.quantize(_COLOURS, Image.Quantize.MAXCOVERAGE)
        for group in groups
        for image in _images(Page(heading, (across, up), _DOTS_IN_AN_INCH), bottom, group)
    )
    file, times = io.BytesIO(), [frame_milliseconds(len(scenes))] * len(rest) + [_LAST_MILLISECONDS]
    first.save(file, "GIF", save_all=True, append_images=rest, duration=times, loop=0)
    return file.getvalue()


def _images(page: Page, bottom: float, scenes: Sequence[Scene]) -> Iterator[Image.Image]:
    """Draw scenes that have the same cities, all in the frame of the last."""
    last, frame = scenes[-1], frame_of(scenes[-1], MAP_ROOM)
    canvas = Canvas(page.figure, np.array([_LEFT, bottom]), frame.size)
    draw_scales(canvas, frame, last)
    draw_outlines(canvas, frame, last)
    page.credit(_LEFT, 22, last.credits)
    page.agg.draw()
    background = page.agg.copy_from_bbox(page.figure.bbox)
    for scene in scenes:
        canvas.drawn.clear()
        draw_layers(canvas, frame, scene)
        draw_legend(canvas, scene)
        texts = (page.title, HEADING), (joined_by_dots(scene.title, notes_on(scene)), NOTE)
        head = page.head(_LEFT, bottom + frame.size[1], frame.size[0], *texts)
        page.agg.restore_region(background)
        for artist in (*canvas.drawn, *head):
            page.figure.draw_artist(artist)
            artist.remove()
        yield Image.fromarray(np.asarray(page.agg.buffer_rgba())).convert("RGB")
