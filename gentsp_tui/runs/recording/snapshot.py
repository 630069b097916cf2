"""A run at one moment, for a screen to read at leisure."""

from dataclasses import dataclass
from typing import Any, NamedTuple

from gentsp_tui.runs.recording.history import Line, Row
from gentsp_tui.runs.recording.timeline import Moment
from gentsp_tui.runs.stepping.standing import Standing


class Edit(NamedTuple):
    step: int
    """This is the first step that ran with the new values."""
    changes: dict[str, Any]


@dataclass(frozen=True, eq=False)
class Snapshot(Standing):
    completed: float | None
    history: tuple[Row, ...]
    history_stride: int
    log: tuple[Line, ...]
    edits: tuple[Edit, ...]
    readings: tuple[tuple[int, float], ...]
    """These are the steps before which the solver was told a new time, each with that time."""
    timeline: tuple[Moment, ...] = ()
    """Only a watched run has one, and it begins where the run began or was resumed."""
    pictures: tuple[Moment, ...] = ()
    """This is a like sample of the steps that showed the solver's work or found a new best."""
