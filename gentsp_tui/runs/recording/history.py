"""What a run remembers of its steps. Both records are bounded, however long it goes on."""

from collections import deque
from collections.abc import Iterable, Mapping
from operator import attrgetter
from typing import NamedTuple

from gentsp_tui.runs.recording.thinning import Thinned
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
    """There was a milestone at this step, or at one since the row before."""


class History(Thinned[Row]):
    def __init__(self, rows: Iterable[Row] = (), stride: int = 1) -> None:
        super().__init__(attrgetter("step"), 1, rows, stride, _with_milestone_of)

    def record(self, row: Row) -> None:
        if (
            not self.items or self.items[-1].step != row.step
        ):  # A resumed run repeats its last step.
            self.add(row, HISTORY_ROWS)


def _with_milestone_of(dropped: Row, row: Row) -> Row:
    return row._replace(milestone=True) if dropped.milestone else row


class Line(NamedTuple):
    number: int
    """Lines count from the start of the run, so that a reader keeps their place as old ones go."""
    step: int
    kind: EventKind
    text: str


class Log:
    def __init__(self, lines: Iterable[Line] = ()) -> None:
        self.lines = deque(lines, maxlen=LOG_LINES)

    def add(self, step: int, kind: EventKind, text: str) -> None:
        number = self.lines[-1].number + 1 if self.lines else 0
        self.lines.append(Line(number, step, kind, text))
