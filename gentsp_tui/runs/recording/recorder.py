"""The running account of a run: written by its thread, read by any other."""

import math
import threading
from dataclasses import fields, replace

from gentsp_tui.runs.plan import Plan
from gentsp_tui.runs.recording.history import History, Log
from gentsp_tui.runs.recording.snapshot import Edit, Snapshot
from gentsp_tui.runs.recording.timeline import MOST_PICTURES, Moment, Timeline
from gentsp_tui.runs.stepping.loop import Listener, Loop
from gentsp_tui.runs.stepping.standing import Standing
from gentsp_tui.solvers.base import EventKind
from gentsp_tui.solvers.explaining.population import chosen_tours, populations_in
from gentsp_tui.solvers.parameters import Parameters, format_value


class Recorder(Listener):
    """A snapshot is made only when someone asks, so a fast solver pays nothing for being shown."""

    def __init__(self, plan: Plan, past: Snapshot | None) -> None:
        self._lock = threading.RLock()
        self._plan = plan
        self._snapshot: Snapshot | None = None
        self.standing: Standing = past or Standing.at_the_start(plan)
        self._history = History(past.history, past.history_stride) if past else History()
        self._log = Log(past.log if past else ())
        self._edits = list(past.edits if past else ())
        self._readings = list(past.readings if past else ())
        self._timeline, self._pictures = Timeline(), Timeline(MOST_PICTURES)

    @property
    def last_reading(self) -> float:
        return self._readings[-1][1] if self._readings else 0.0

    def reopen(self) -> None:
        with self._lock:
            if self._history.items:
                self._add_line("note", "Resumed")
            self.standing, self._snapshot = replace(self.standing, ending=None), None

    def began(self, loop: Loop) -> None:
        with self._lock:
            self.standing, self._snapshot = loop.standing, None

    def before_step(self, loop: Loop) -> None:
        """Record what the solver has been given for this step, so that a replay can give it too."""
        if loop.solver and loop.solver.parameters is not self.standing.parameters:
            self._add_edit(loop.solver.parameters)
        if loop.time_limit and loop.time_limit.spent != self.last_reading:
            with self._lock:
                self._readings.append((self.standing.steps + 1, loop.time_limit.spent))
                self._snapshot = None

    def stepped(self, loop: Loop) -> None:
        """Record it all at once, so that no snapshot has a step without its moment."""
        standing = loop.standing
        step, progress, best = standing.steps, standing.progress, standing.best
        with self._lock:
            earlier, self.standing, self._snapshot = self.standing.best, standing, None
            for kind, text in progress.events:
                self._log.add(step, kind, text)
            if best and best is not earlier and math.isfinite(best.score.objective):
                shown = self._plan.problem.routing.shown_score(best.score)
                self._add_line("best", f"New best {shown}")
            self._history.stepped(loop, all_gauges=loop.watched)
            if loop.watched:
                self._add_moment(loop)

    def ended(self, loop: Loop) -> None:
        self.close(loop.standing)

    def close(self, standing: Standing) -> None:
        ending = standing.ending
        assert ending is not None
        with self._lock:
            self.standing = standing
            self._add_line("stop", f"{'Failed' if ending.failed else 'Ended'}: {ending.text}")

    def snapshot(self) -> Snapshot:
        """Return the same object until something changes."""
        with self._lock:
            if self._snapshot is None:
                standing = self.standing
                shares = self._plan.limits.completed(
                    standing.steps, standing.seconds, standing.evaluations
                )
                if standing.progress.completed is not None:
                    shares.append(standing.progress.completed)
                self._snapshot = Snapshot(
                    **{each.name: getattr(standing, each.name) for each in fields(Standing)},
                    completed=min(max(shares), 1.0) if shares else None,
                    history=tuple(self._history.items),
                    history_stride=self._history.stride,
                    log=tuple(self._log.lines),
                    edits=tuple(self._edits),
                    readings=tuple(self._readings),
                    timeline=self._timeline.moments,
                    pictures=self._pictures.moments,
                )
            return self._snapshot

    def _add_moment(self, loop: Loop) -> None:
        """Keep the last step's picture, and its solution or else the best one, if that is new."""
        step, progress, best = loop.standing.steps, loop.standing.progress, loop.standing.best
        current = loop.encoding.current(progress) if self._plan.solver.keeps_pictures else None
        if (candidate := current or (best and replace(best))) is None:  # No evaluation is copied.
            return
        populations = populations_in(progress.picture)
        picture = chosen_tours(populations) if populations else progress.picture
        is_new = current is not None or not self._timeline.ends_with(candidate.nodes)
        if is_new:
            self._timeline.record(Moment(step, candidate, picture if current else None))
        if is_new or picture is not None:
            self._pictures.record(Moment(step, candidate, picture))

    def _add_edit(self, parameters: Parameters) -> None:
        with self._lock:
            step, old = self.standing.steps + 1, self.standing.parameters
            changes, declarations = parameters.differences(old), parameters.declarations()
            earlier = parameters.defaults() | dict(old)
            for name, value in changes.items():
                before, after = format_value(earlier[name]), format_value(value)
                self._log.add(step, "edit", f"{declarations[name].label} {before} → {after}")
            if changes:
                self._edits.append(Edit(step, changes))
            self.standing, self._snapshot = replace(self.standing, parameters=parameters), None

    def _add_line(self, kind: EventKind, text: str) -> None:
        self._log.add(self.standing.steps, kind, text)
        self._snapshot = None
