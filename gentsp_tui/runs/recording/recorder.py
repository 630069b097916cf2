"""The running account of a run: written by its thread, read by any other."""

import math
import threading
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from gentsp_tui.model.reduction.instance import TOLERANCE, Instance
from gentsp_tui.model.routing.instance import RoutingInstance
from gentsp_tui.model.text import format_length
from gentsp_tui.runs.plan import Plan
from gentsp_tui.runs.recording.history import History, Log, Row
from gentsp_tui.runs.recording.snapshot import Best, Edit, Snapshot
from gentsp_tui.runs.recording.timeline import Moment, Timeline
from gentsp_tui.solvers.base import Ending, EventKind, Progress, Reduced
from gentsp_tui.solvers.parameters import Parameters, format_value


class Recorder:
    """A snapshot is made only when someone asks, so a fast solver pays nothing for being shown."""

    def __init__(self, plan: Plan, past: Snapshot | None, watched: bool) -> None:
        self._lock = threading.RLock()
        self._limits, self._keeps_pictures = plan.limits, plan.solver.keeps_pictures
        self._watched = watched
        """Only then is there a timeline."""
        self._snapshot: Snapshot | None = None
        self.steps = 0
        self.seconds = 0.0
        self.parameters = plan.parameters
        self.progress = Progress()
        self.best: Best | None = None
        self.history = History()
        self._timeline = Timeline()
        self.log = Log()
        self.edits: list[Edit] = []
        self.lower_bound: float | None = None
        self.readings: list[tuple[int, float]] = []
        self.ending: Ending | None = None
        if past is not None:
            self.steps, self.seconds, self.parameters = past.steps, past.seconds, past.parameters
            self.progress, self.best, self.ending = past.progress, past.best, past.ending
            self.history, self.log = History(past.history, past.history_stride), Log(past.log)
            self.edits, self.readings = list(past.edits), list(past.readings)
            self.lower_bound = past.lower_bound

    @property
    def last_reading(self) -> float:
        return self.readings[-1][1] if self.readings else 0.0

    def reopen(self) -> None:
        with self._lock:
            if self.history.items:
                self.add_line("note", "Resumed")
            self.ending = self._snapshot = None

    def add_reading(self, step: int, seconds: float) -> None:
        if seconds != self.last_reading:
            with self._lock:
                self.readings.append((step, seconds))

    def offer(self, best: Best) -> bool:
        """Keep the tour if it is the cheapest yet."""
        with self._lock:
            if self.best is not None and not best.beats(self.best):
                return False
            self.best, self._snapshot = best, None
            return True

    def add_step(self, step: int, seconds: float, progress: Progress, instance: Reduced) -> None:
        """All of it at once, so that no snapshot has a step without its place in the timeline."""
        with self._lock:
            self.steps, self.seconds, self.progress = step, seconds, progress
            for kind, text in progress.events:
                self.log.add(step, kind, text)
            if isinstance(instance, Instance):
                self._take_tour(progress, instance)
            else:
                self._take_routes(progress, instance)
            length = self.best.length if self.best else None
            self.history.record(
                Row(step, seconds, length, progress.curves, progress.gauges, progress.milestone)
            )
            if self._watched:
                self._add_moment(instance)
            self._snapshot = None

    def _take_tour(self, progress: Progress, instance: Instance) -> None:
        if progress.tour is not None:
            length = instance.length(progress.cost)
            if self.offer(Best(progress.tour, progress.cost, length)) and math.isfinite(length):
                self.add_line("best", f"New best {format_length(length, instance.unit)}")
        if progress.bound is not None and (best := self.best) is not None:
            proven = progress.bound >= best.cost and instance.is_precise(best.length)
            self.lower_bound = best.length if proven else instance.floor(progress.bound)
            if proven and (tolerance := instance.tolerance(best.length)) > TOLERANCE:
                details = {**progress.details, "tolerance": tolerance}
                self.progress = replace(progress, details=details)

    def _take_routes(self, progress: Progress, instance: RoutingInstance) -> None:
        if (found := progress.routes) is not None:
            if self.offer(Best.of_routes(found.packed, found.score)):
                self.add_line("best", f"New best {instance.shown_score(found.score)}")
            self.lower_bound = found.bound

    def _add_moment(self, instance: Reduced) -> None:
        """Keep the last step's tour and picture; or else the best tour, if it is new."""
        progress, best = self.progress, self.best
        if self._keeps_pictures and progress.tour is not None and isinstance(instance, Instance):
            length = instance.length(progress.cost)
            self._timeline.record(Moment(self.steps, progress.tour, length, progress.picture))
        elif best is not None and not self._timeline.ends_with(best.nodes):
            self._timeline.record(Moment(self.steps, best.nodes, best.length))

    def add_edit(self, parameters: Parameters, changes: Mapping[str, Any]) -> None:
        with self._lock:
            step, declarations = self.steps + 1, parameters.declarations()
            for name, value in changes.items():
                old, new = format_value(getattr(self.parameters, name)), format_value(value)
                self.log.add(step, "edit", f"{declarations[name].label} {old} → {new}")
            self.edits.append(Edit(step, dict(changes)))
            self.parameters, self._snapshot = parameters, None

    def add_line(self, kind: EventKind, text: str) -> None:
        with self._lock:
            self.log.add(self.steps, kind, text)
            self._snapshot = None

    def close(self, ending: Ending, seconds: float) -> None:
        with self._lock:
            self.ending, self.seconds = ending, seconds
            self.add_line("stop", f"{'Failed' if ending.failed else 'Ended'}: {ending.text}")

    def snapshot(self) -> Snapshot:
        """The same object until something changes."""
        with self._lock:
            if self._snapshot is None:
                shares = self._limits.completed(self.steps, self.seconds)
                if self.progress.completed is not None:
                    shares.append(self.progress.completed)
                self._snapshot = Snapshot(
                    steps=self.steps,
                    seconds=self.seconds,
                    parameters=self.parameters,
                    progress=self.progress,
                    best=self.best,
                    lower_bound=self.lower_bound,
                    history_stride=self.history.stride,
                    readings=tuple(self.readings),
                    completed=min(max(shares), 1.0) if shares else None,
                    history=tuple(self.history.items),
                    log=tuple(self.log.lines),
                    edits=tuple(self.edits),
                    ending=self.ending,
                    timeline=self._timeline.moments,
                )
            return self._snapshot
