"""The stages of a step, each with its length and its gain, and the caption of the chosen one."""

import math
import re
from collections.abc import Iterable, Iterator

from textual.binding import Binding
from textual.content import Content
from textual.message import Message

from gentsp_tui.formats.pictures.inks import Ink
from gentsp_tui.model.text import decimals_for, format_length
from gentsp_tui.runs.explained_step import ExplainedStep
from gentsp_tui.tui.drawing.cells import Span
from gentsp_tui.tui.widgets.tables.table import Column, Table

_COLUMNS = (Column("Stage", text=True), Column("Edges"), Column("Length"), Column("Gain"))

_VALUE_COLUMNS = (Column("Stage", text=True), Column("Value"))
_FEWEST_LINES = 2


class StageTable(Table):
    BINDINGS = [
        Binding("left", "turn(-1)", "Previous individual"),
        Binding("right", "turn(1)", "Next individual"),
    ]

    class Turned(Message):
        """The user wants another individual."""

        def __init__(self, direction: int) -> None:
            super().__init__()
            self.direction = direction

    def __init__(self) -> None:
        super().__init__("", id="step")
        self.step: ExplainedStep | None = None
        self._decimals = 0

    def show_step(self, step: ExplainedStep | None, otherwise: str, one_of: str = "") -> None:
        """`one_of` says what the step is about, if there are others to turn to."""
        self.step, self.empty = step, otherwise
        figures = step.figures if step else []
        lengths = [abs(each.length) for each in figures[-4:] if each.length]
        self._decimals = max(max(map(decimals_for, lengths), default=0) - 1, 0)
        keys = f"↑↓ stage · ◂▸ {one_of} · w closes" if one_of else "↑↓ stage · w closes"
        self.set_frame(step.title if step else "Step", [(keys, Ink.MUTED)])
        valued = step is not None and step.stages[0].caption.value
        self.show(_VALUE_COLUMNS if valued else _COLUMNS, len(figures), self._stage)

    def show_busy(self) -> None:
        self.empty = "Working it out…"
        self.set_frame("Step", [("working it out…", Ink.WARNING)])
        self.redraw()

    def action_turn(self, direction: int) -> None:
        self.post_message(self.Turned(direction))

    def paint(self, width: int, height: int) -> Iterable[list[Span]]:
        """The caption takes what room it needs at the foot, and the rows scroll in the rest."""
        if self.step is None:
            return super().paint(width, height)
        caption: list[list[Span]] = [[("─" * width, Ink.FAINT)]]
        written, room = self.step.caption(self.cursor), max(width - 2, 1)
        formula = [(line, Ink.TITLE) for line in _formula_lines(written.formula, room)]
        for text, ink in [(written.sentence, Ink.TEXT), *formula]:
            caption += [[(" " + line.plain, ink)] for line in Content(text).wrap(room)]
        return [*super().paint(width, max(height - len(caption), _FEWEST_LINES)), *caption]

    def _stage(self, index: int) -> list[str]:
        assert self.step is not None
        title, edges, length, gain, barred = self.step.figures[index]
        if self.step.stages[0].caption.value:
            return [title, self.step.caption(index).value]
        total = f"{barred:,}×∞" if length and barred else self._number(length)
        return [title, "" if edges is None else f"{edges:,}", total, self._number(gain)]

    def _number(self, value: float | None) -> str:
        if value is None:
            return ""
        if not math.isfinite(value):
            return "-∞" if value < 0 else "∞"
        if self.step and self.step.time_unit:
            return format_length(value, self.step.time_unit)
        return f"{value:z,.{self._decimals}f}"


def _formula_lines(formula: str, room: int) -> Iterator[str]:
    """Begin a line for each equation, and break a long one before an equals sign."""
    for equation in filter(None, formula.split("; ")):
        line, *sides = re.split(" (?== )", equation)
        for side in sides:
            if len(line) + len(side) < room or "=" not in line:
                line += " " + side
            else:
                yield line
                line = side
        yield line
