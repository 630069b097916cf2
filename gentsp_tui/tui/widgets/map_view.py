"""The map panel, with its zoom and its layers."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np
from textual.binding import Binding

from gentsp_tui.formats.pictures import looks
from gentsp_tui.formats.pictures.inks import Ink
from gentsp_tui.formats.pictures.scene import Scene
from gentsp_tui.model.arrays import extent
from gentsp_tui.tui.drawing.cells import Span
from gentsp_tui.tui.drawing.map.drawing import crowded_layers, draw_map
from gentsp_tui.tui.drawing.map.symbols import key_of
from gentsp_tui.tui.drawing.map.view import Grid, Viewport, scale_bar
from gentsp_tui.tui.widgets.line_view import LineView
from gentsp_tui.tui.workspace import Workspace

_ZOOM_STEP = 2**0.5
_PAN_STEP = 0.15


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
        self._hint = ""
        self.viewport = Viewport()
        self.chosen_layers: dict[str, bool] = {}
        """These layers are shown or hidden by choice. The others show if there is room."""

    @property
    def scene(self) -> Scene | None:
        """Give the scene as the user sees it, less the layers that are hidden or have no room."""
        if self._scene is None:
            return None
        cells = self.size.area * self.viewport.zoom**2
        shown = dict.fromkeys(crowded_layers(self._scene, cells), False) | self.chosen_layers
        return replace(self._scene, hidden=frozenset(name for name in shown if not shown[name]))

    def show(self, scene: Scene, hint: str = "") -> None:
        """Show a scene. A `hint` about keys takes the place of its caption."""
        old = self._scene
        if old is None or not (old.points is scene.points or scene.cursor is not None):
            self.viewport = Viewport()
        moved = old is not None and (scene.selected, scene.focus) != (old.selected, old.focus)
        self._scene, self._hint = scene, hint
        if moved and self.viewport.zoom > 1:
            self._centre_on_selected()
        self.redraw()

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
        self.chosen_layers[name] = self.scene is not None and name in self.scene.hidden
        self.redraw()

    def reset(self, layers: dict[str, bool]) -> None:
        self.viewport, self.chosen_layers = Viewport(), layers
        self.redraw()

    def action_pan(self, right: int, up: int) -> None:
        if self.viewport.zoom > 1:
            self.viewport = self.viewport.panned(right * _PAN_STEP, up * _PAN_STEP)
            self.redraw()

    def paint(self, width: int, height: int) -> Iterable[list[Span]]:
        if (scene := self.scene) is None:
            return []
        grid, ascii_only = (
            Grid.of(scene, self.viewport, width, height),
            self._workspace.settings.ascii,
        )
        cells, simplified = draw_map(scene, grid, ascii_only)
        # The border has room only for the first part of a credit, which says whom it is due to.
        notes = [(credit.partition(",")[0], Ink.MUTED) for credit in scene.credits]
        notes += key_of(scene, ascii_only)
        notes += self._notes(scene, simplified, scale_bar(scene, grid, ascii_only))
        self.set_frame(scene.title, notes)
        return cells.lines()

    def _notes(self, scene: Scene, simplified: bool, scale: str) -> list[Span]:
        notes = []
        if self.viewport.zoom > 1:
            notes.append((f"×{self.viewport.zoom:,.1f}", Ink.TEXT))
        if scale:
            notes.append((scale, Ink.TEXT))
        if simplified:
            notes.append(("simplified: + zooms in" if self.can_focus else "simplified", Ink.MUTED))
        if caption := self._hint or scene.caption:
            notes.append((caption, Ink.MUTED))
        if any(layer.look == looks.RING for layer in scene.layers):
            present = {layer.look.switch for layer in scene.layers}
            inks = {
                look.switch: look.ink
                for look in (looks.RING, looks.TOUR, looks.LINKS)
                if look.switch in present
            }
            for name, ink in (inks | {"numbers": Ink.MUTED}).items():
                on = name not in scene.hidden
                notes.append((f"{'●' if on else '○'} {name.title()}", ink if on else Ink.FAINT))
        return notes

    def _centre_on_selected(self) -> None:
        if (scene := self._scene) is None:
            return
        if (city := scene.focus if scene.selected is None else scene.selected) is not None:
            low, sides = extent(scene.framed)
            x, y = (scene.points[city] - low) / np.where(sides, sides, 1.0)
            self.viewport = Viewport(self.viewport.zoom, x, y)
