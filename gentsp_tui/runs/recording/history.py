"""What a run remembers of its steps. Both records are bounded, however long it goes on."""

from collections import deque
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from gentsp_tui.solvers.base import EventKind

HISTORY_ROWS = 4096
LOG_LINES = 5000


class Row(NamedTuple):
    step: int
    seconds: float
    best: float | None
    curves: Mapping[str, float]
    gauges: Mapping[str, float]
    milestone: bool
    """At this step, or at any since the row before."""


class History:
    """Every step at first; then every second step, every fourth, and so on; always the last."""

    def __init__(self, rows: Iterable[Row] = (), stride: int = 1) -> None:
        self.rows = list(rows)
        self.stride = stride

    def add(self, row: Row) -> None:
        if self.rows and self.rows[-1].step == row.step:  # A resumed solver shows where it was.
            return
        self._append(row)
        if len(self.rows) > HISTORY_ROWS:
            self.stride *= 2
            rows, self.rows = self.rows, []
            for each in rows:
                self._append(each)

    def _append(self, row: Row) -> None:
        if self.rows and self.rows[-1].step % self.stride and self.rows.pop().milestone:
            row = row._replace(milestone=True)
        self.rows.append(row)


class Line(NamedTuple):
    number: int
    """Counted from the start of the run, so that a reader keeps their place as old lines go."""
    step: int
    kind: EventKind
    text: str


class Log:
    def __init__(self, lines: Iterable[Line] = ()) -> None:
        self.lines = deque(lines, maxlen=LOG_LINES)

    def add(self, step: int, kind: EventKind, text: str) -> None:
        number = self.lines[-1].number + 1 if self.lines else 0
        self.lines.append(Line(number, step, kind, text))
