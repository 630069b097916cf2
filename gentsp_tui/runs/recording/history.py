"""What a run remembers of its steps. Both records are bounded, however long it goes on."""

from collections import deque
from collections.abc import Iterable, Mapping, Sequence
from operator import attrgetter
from typing import NamedTuple

from gentsp_tui.runs.recording.thinning import Thinned
from gentsp_tui.runs.stepping.loop import Listener, Loop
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
    evaluations: int | None = None


class History(Thinned[Row], Listener):
    def __init__(self, rows: Iterable[Row] = (), stride: int = 1) -> None:
        super().__init__(attrgetter("step"), 1, rows, stride, _with_milestone_of)

    def stepped(self, loop: Loop, all_gauges: bool = False) -> None:
        standing, progress = loop.standing, loop.standing.progress
        row = Row(
            step=standing.steps,
            seconds=standing.seconds,
            best=standing.best.objective if standing.best else None,
            curves=progress.curves,
            gauges=progress.all_gauges() if all_gauges else progress.gauges,
            milestone=progress.milestone,
            evaluations=standing.evaluations,
        )
        self.record(row)

    def record(self, row: Row) -> None:
        # A resumed run repeats its last step.
        if not self.items or self.items[-1].step != row.step:
            self.add(row, HISTORY_ROWS)


def history_records(rows: Sequence[Row]) -> list[dict[str, float | None]]:
    """Give every row the same keys. A figure that a step lacks is None."""
    figures = [{**row.curves, **row.gauges} for row in rows]
    names = dict.fromkeys(name for each in figures for name in each)
    counted = any(row.evaluations is not None for row in rows)
    return [
        {"step": row.step, "seconds": round(row.seconds, 6), "best": row.best}
        | {name: each.get(name) for name in names}
        | ({"evaluations": row.evaluations} if counted else {})
        for row, each in zip(rows, figures, strict=True)
    ]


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
