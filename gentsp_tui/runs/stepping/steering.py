"""What comes to a solver from outside between its steps: live edits, or those of a replay."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from gentsp_tui.model.errors import InputError
from gentsp_tui.runs.plan import Plan
from gentsp_tui.runs.recording.snapshot import Snapshot
from gentsp_tui.runs.stepping.loop import Listener, Loop
from gentsp_tui.runs.stopping.rules import NOT_REPEATED, is_resumable
from gentsp_tui.solvers.base import TimeLimit
from gentsp_tui.solvers.parameters import Parameters


class LiveEdits(Listener):
    def __init__(self, plan: Plan, parameters: Parameters) -> None:
        self._plan, self._wanted = plan, parameters

    def edit(self, changes: Mapping[str, object]) -> None:
        """Change parameters from the next step on. Raise `InputError` if they cannot change."""
        wanted = self._wanted.changed(changes)
        declarations = wanted.declarations()
        for name in wanted.differences(self._wanted):
            if not declarations[name].live:
                raise InputError(f"{name} cannot change during a run")
        self._plan.check_fits(wanted)
        self._wanted = wanted

    def before_step(self, loop: Loop) -> None:
        assert loop.solver is not None
        loop.solver.parameters = self._wanted


class Replay(Listener):
    """It gives a solver the edits and the readings of the clock that an earlier run recorded."""

    def __init__(self, original: Snapshot, time_limit: float | None) -> None:
        self.best = original.best
        """The replay has to arrive at this."""
        self._changes: dict[int, dict[str, Any]] = {}
        for step, changes in original.edits:
            self._changes.setdefault(step, {}).update(changes)
        self._time_limit, self._readings, self._spent = time_limit, dict(original.readings), 0.0

    def edit(self, changes: Mapping[str, object]) -> None:
        raise InputError("a replay takes no edits")

    def began(self, loop: Loop) -> None:
        loop.time_limit = TimeLimit(self._time_limit) if self._time_limit else None
        loop.gives_the_start = False  # The original's solver had started.

    def before_step(self, loop: Loop) -> None:
        assert loop.solver is not None
        step = loop.standing.steps + 1
        if step in self._changes:
            loop.solver.parameters = loop.solver.parameters.changed(self._changes[step])
        if loop.time_limit:
            loop.time_limit.spent = self._spent = self._readings.get(step, self._spent)

    def ended(self, loop: Loop) -> None:
        best, ending = loop.standing.best, loop.standing.ending
        finished = ending and loop.error is None and not is_resumable(ending.reason)
        if finished and best and self.best and not np.array_equal(best.nodes, self.best.nodes):
            loop.standing = replace(loop.standing, ending=NOT_REPEATED)
