"""A run at one moment, for a screen or a progress bar to read at leisure."""

from dataclasses import dataclass
from typing import Any, NamedTuple

from gentsp_tui.model.arrays import Cities
from gentsp_tui.runs.recording.history import Line, Row
from gentsp_tui.solvers.base import Ending, Progress
from gentsp_tui.solvers.parameters import Parameters


class Edit(NamedTuple):
    step: int
    """The first step that ran with the new values."""
    changes: dict[str, Any]


class Best(NamedTuple):
    nodes: Cities
    """A tour of the instance."""
    cost: int
    length: float


@dataclass(frozen=True, eq=False)
class Snapshot:
    steps: int
    seconds: float
    parameters: Parameters
    progress: Progress
    best: Best | None
    lower_bound: float | None
    """A length that no tour is below."""
    completed: float | None
    history: tuple[Row, ...]
    history_stride: int
    log: tuple[Line, ...]
    edits: tuple[Edit, ...]
    readings: tuple[tuple[int, float], ...]
    """The steps before which the solver was told a new time, each with that time."""
    ending: Ending | None
