"""The map panel, with its zoom and its layers."""

from collections.abc import Callable, Iterable, Sequence
from functools import partial
from typing import TYPE_CHECKING

import numpy as np
from textual.binding import Binding

from gentsp_tui.formats.pictures.inks import Ink
from gentsp_tui.model.arrays import extent
from gentsp_tui.model.distances.roads import CREDIT
from gentsp_tui.tui.drawing.cells import Span
from gentsp_tui.tui.drawing.map import LAYERS, Scene, Viewport, draw_map, scale_bar
from gentsp_tui.tui.widgets.line_view import LineView
from gentsp_tui.tui.workspace import Workspace

if TYPE_CHECKING:
    from gentsp_tui.formats.pictures.drawing import Drawing

_ZOOM_STEP = 2**0.5
_PAN_STEP = 0.15

MAP_KEYS = [
    Binding("plus,equals_sign", "zoom(1)", "Zoom in", key_display="+"),
    Binding("minus", "zoom(-1)", "Zoom out"),
    Binding("0", "zoom(0)", "Show the whole map"),
    *(Binding(name[0].upper(), f"layer('{name}')", f"Show or hide {name}") for name in LAYERS),
]
"""Bound by the tab that holds a map, so that they work from any of its panels."""


class MapView(LineView, can_focus=True):
    BINDINGS = [
        Binding("left", "pan(-1, 0)", "Pan left"),
        Binding("right", "pan(1, 0)", "Pan right"),
        Binding("up", "pan(0, 1)", "Pan up"),
        Binding("down", "pan(0, -1)", "Pan down"),
    ]

    def __init__(self, workspace: Workspace, *, id: str = "map") -> None:
        super().__init__(id=id)
        self._workspace = workspace
        self._scene: Scene | None = None
        self._title = self._caption = ""
        self._key: Sequence[Span] = ()
        self.viewport = Viewport()
        self.shown_layers = set(LAYERS)

    @property
    def scene(self) -> Scene | None:
        return self._scene

    @property
    def ascii_only(self) -> bool:
        return self._workspace.settings.ascii

    def show(self, scene: Scene, title: str, caption: str = "", key: Sequence[Span] = ()) -> None:
        old = self._scene
        if old is None or not (old.points is scene.points or scene.cursor is not None):
            self.viewport = Viewport()
        moved = old is not None and (scene.selected, scene.focus) != (old.selected, old.focus)
        self._scene, self._title, self._caption, self._key = scene, title, caption, key
        if moved and self.viewport.zoom > 1:
            self._centre_on_selected()
        self.redraw()

    def picture(self, heading: str) -> "Callable[[], Drawing]":
        """Of the whole map as it is now. Any thread may draw it."""
        from gentsp_tui.tui.drawing.slides import scene_drawing

        assert self._scene is not None
        title = " · ".join(filter(None, [heading, self._title]))
        return partial(scene_drawing, title, self._scene, {*self.shown_layers}, self._key)

    def clear(self) -> None:
        self._scene = None
        self.set_frame("Map")
        self.redraw()

    def zoom(self, direction: int) -> None:
        self.viewport = self.viewport.zoomed(_ZOOM_STEP**direction if direction else 0.0)
        if self.viewport.zoom > 1 and not self.has_focus:
            self._centre_on_selected()
        self.redraw()

    def toggle_layer(self, name: str) -> None:
        self.shown_layers ^= {name}
        self.redraw()

    def action_pan(self, right: int, up: int) -> None:
        if self.viewport.zoom > 1:
            self.viewport = self.viewport.panned(right * _PAN_STEP, up * _PAN_STEP)
            self.redraw()

    def paint(self, width: int, height: int) -> Iterable[list[Span]]:
        if self._scene is None:
            return []
        ascii_only = self.ascii_only
        cells, simplified = draw_map(
            self._scene, self.viewport, self.shown_layers, width, height, ascii_only
        )
        scale = scale_bar(self._scene, self.viewport, width, height, ascii_only)
        self.set_frame(self._title, self._notes(self._scene, simplified, scale))
        return cells.lines()

    def _notes(self, scene: Scene, simplified: bool, scale: str) -> list[Span]:
        notes = [(CREDIT, Ink.MUTED)] * bool(scene.ways) + list(self._key)
        if self.viewport.zoom > 1:
            notes.append((f"×{self.viewport.zoom:,.1f}", Ink.TEXT))
        if scale:
            notes.append((scale, Ink.TEXT))
        if simplified:
            notes.append(("simplified: + zooms in", Ink.MUTED))
        if self._caption and not scene.ways:
            notes.append((self._caption, Ink.MUTED))
        if scene.ring is not None:
            inks = {"ring": Ink.RING, "tour": Ink.TOUR, "links": Ink.LINK, "numbers": Ink.MUTED}
            for name, ink in inks.items():
                on = name in self.shown_layers
                notes.append((f"{'●' if on else '○'} {name.title()}", ink if on else Ink.FAINT))
        return notes

    def _centre_on_selected(self) -> None:
        if (scene := self._scene) is None:
            return
        if (city := scene.focus if scene.selected is None else scene.selected) is not None:
            low, sides = extent(scene.framed)
            x, y = (scene.points[city] - low) / np.where(sides, sides, 1.0)
            self.viewport = Viewport(self.viewport.zoom, x, y)
