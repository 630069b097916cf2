"""What comes to a solver from outside between its steps: live edits, or those of a replay."""

import threading
from collections.abc import Mapping
from dataclasses import replace
from typing import Any, TypeAlias

import numpy as np

from gentsp_tui.model.errors import InputError
from gentsp_tui.runs.plan import Plan
from gentsp_tui.runs.recording.snapshot import Snapshot
from gentsp_tui.runs.stepping.loop import Listener, Loop
from gentsp_tui.runs.stepping.step import Step
from gentsp_tui.runs.stopping.rules import NOT_REPEATED, is_resumable
from gentsp_tui.solvers.base import TimeLimit
from gentsp_tui.solvers.parameters import Parameters
from gentsp_tui.solvers.plugins.calls import steer
from gentsp_tui.solvers.plugins.running import UserFunction

PlannedEdits: TypeAlias = Mapping[int, Mapping[str, Any]]
"""These edits are to be made before the steps with these numbers."""


class LiveEdits(Listener):
    """It gives a solver the edits of its user, who may be on any thread, and of any policy."""

    def __init__(
        self, plan: Plan, parameters: Parameters, planned: PlannedEdits | None = None
    ) -> None:
        self._planned = planned or {}
        self._plan, self._lock = plan, threading.Lock()
        self.wanted = parameters
        """The next step runs with these."""
        self._policy: UserFunction | None = None

    def edit(self, changes: Mapping[str, object]) -> None:
        """Change parameters from the next step on. Raise `InputError` if they cannot change."""
        with self._lock:
            if (wanted := self.wanted.edited_live(changes)).differences(self.wanted):
                self._plan.check_fits(wanted)
                self.wanted = wanted

    def began(self, loop: Loop) -> None:
        self._policy = loop.functions[self._plan.policy] if self._plan.policy else None

    def before_step(self, loop: Loop) -> None:
        assert loop.solver is not None
        if changes := self._planned.get(loop.standing.steps + 1):
            self.edit(changes)
        if self._policy and loop.standing.steps:
            self._follow(self._policy, Step(self._plan.problem, loop.standing))
        loop.solver.parameters = self.wanted

    def _follow(self, policy: UserFunction, step: Step) -> None:
        changes = policy.call(steer, step, self.wanted.arguments_of("policy"))
        try:
            if isinstance(changes, str):
                raise InputError(f"it has to be a dictionary or None, not {changes}")
            if changes:
                self.edit(changes)
        except InputError as error:
            what = f"gave a bad edit after step {step.number:,}: {error}"
            raise policy.definition.fault(what) from None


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
