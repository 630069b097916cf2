"""What came to a run from outside, step by step, so that a replay can give it again."""

from collections.abc import Iterable
from typing import Any

from gentsp_tui.runs.recording.snapshot import Edit


class Script:
    def __init__(
        self, edits: Iterable[Edit], readings: Iterable[tuple[int, float]], time_limit: float | None
    ) -> None:
        self.changes: dict[int, dict[str, Any]] = {}
        for step, changes in edits:
            self.changes.setdefault(step, {}).update(changes)
        self.readings = dict(readings)
        self.time_limit = time_limit
