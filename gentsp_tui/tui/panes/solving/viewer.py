"""What the keys of a solver's tab do to its run and to its view."""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Callable
from dataclasses import replace
from operator import attrgetter

from textual.timer import Timer

from gentsp_tui.model.errors import InputError
from gentsp_tui.runs.recording.snapshot import Snapshot
from gentsp_tui.runs.recording.timeline import Moment
from gentsp_tui.runs.run import Run
from gentsp_tui.tui.panes.solving.explainer import Explainer
from gentsp_tui.tui.panes.solving.run_controller import RunController
from gentsp_tui.tui.panes.solving.views import (
    Live,
    Moves,
    Past,
    Stages,
    View,
    is_playing,
    lists_stages,
    shows_a_stage,
)
from gentsp_tui.tui.widgets.tables.populations import PopulationTable

_STEP = attrgetter("step")
_LEAP = 0.1
_MOST_FRAMES_A_SECOND = 10.0
"""At a higher pace, each frame is several moves further on."""


class Viewer:
    """Its methods may raise `InputError`. It calls `changed` when the map has more to show."""

    def __init__(
        self, controller: RunController, population: PopulationTable, changed: Callable[[], None]
    ) -> None:
        self._controller, self._changed = controller, changed
        self.explainer = Explainer(population, self._stages_arrived)
        self.view: View = Live()
        self.snapshot: Snapshot | None = None
        """This snapshot is on the screen."""
        self._run: Run | None = None
        self._player: Timer | None = None

    @property
    def timeline(self) -> tuple[Moment, ...]:
        return self.snapshot.timeline if self.snapshot else ()

    @property
    def is_waiting(self) -> bool:
        """Say whether a step that was asked for, or its stages, have yet to reach the screen."""
        if (run := self._controller.run) is None or not (run.controls.paused or run.wait(0)):
            return False
        has_come = run.controls.resting or run.wait(0)
        explained = not shows_a_stage(self.view) or self.explainer.has(self.snapshot)
        return not (has_come and self.snapshot is run.snapshot() and explained)

    def catch_up(self) -> None:
        """Take the run's latest snapshot, and leave a view that no longer fits the run."""
        run = self._controller.run
        self.snapshot = run.snapshot() if run else None
        is_free = run is not None and self._controller.active and not run.controls.paused
        if run is not self._run:
            self._run = run
            self.explainer.forget()
            self.show(Stages() if lists_stages(self.view) and not is_free else Live())
        elif is_free and shows_a_stage(self.view):
            self.show(Live())
        self.keep_stages_current()

    def keep_stages_current(self) -> None:
        run = self._run
        # The steps on the way to the one that was asked for need no stages.
        if shows_a_stage(self.view) and (run is None or run.controls.resting or run.wait(0)):
            self.explainer.follow(run, self.snapshot)

    def show(self, view: View) -> None:
        if self._player is not None and not is_playing(view):
            self._player.stop()
            self._player = None
        if view != self.view:
            self.view = view
            if not shows_a_stage(view):
                self.explainer.forget()
            self.keep_stages_current()
            self._changed()

    def start_or_stop(self) -> None:
        controller = self._controller
        if is_playing(self.view):
            self.show(Live())
            if controller.active:
                controller.start_or_stop()
        elif controller.plays_moves and not (controller.active and self.view == Live()):
            self._play(first=True)
        else:
            controller.start_or_stop()

    def pause(self) -> None:
        if isinstance(self.view, Moves) and self.view.playing:
            self.show(replace(self.view, playing=False))
        elif not (self._controller.plays_moves and shows_a_stage(self.view)):
            self._controller.pause()
        elif self.explainer.stages_left or self._controller.active:
            self._play(first=True)

    def step(self) -> None:
        if not self._controller.plays_moves:
            self._controller.single_step()
            self.show(Stages() if lists_stages(self.view) else Live())
        elif isinstance(self.view, Past):
            self.go(1)
        else:
            self._advance(1, playing=False)

    def toggle_full_speed(self) -> None:
        controller, was_playing = self._controller, is_playing(self.view)
        controller.watch(controller.pace is None)
        if isinstance(self.view, Moves) and not controller.plays_moves:
            self.show(Stages() if self.view.listed and not was_playing else Live())
            if was_playing and controller.run:
                controller.run.controls.pause(False)

    def toggle_stages(self) -> None:
        run = self._controller.run
        if lists_stages(self.view):
            self.show(replace(self.view, listed=False) if isinstance(self.view, Moves) else Live())
            return
        if run is None or self._controller.previewing:
            self.step()
        elif not run.controls.paused:
            run.controls.pause()
        self.show(Moves(listed=True) if isinstance(self.view, Moves) else Stages())

    def go(self, count: int) -> None:
        """Go back or on by so many moves, or else by so many of the run's tours."""
        table, timeline = self.explainer.table, self.timeline
        if isinstance(self.view, Moves):
            self.show(replace(self.view, playing=False))
            if table.cursor if count < 0 else self.explainer.stages_left:
                table.action_rows(count)
                return
            if count > 0:
                raise InputError("this is the last move so far: n goes on")
            count -= 1  # The last tour is on the map already.
        if len(timeline) < 2:
            raise InputError(self._why_there_is_no_other(count))
        if not isinstance(self.view, Past):
            place = len(timeline) + min(count, 0)
        elif count < 0:
            place = bisect_left(timeline, self.view.moment.step, key=_STEP) + count
        else:
            place = bisect_right(timeline, self.view.moment.step, key=_STEP) + count - 1
        self.show(Past(timeline[max(place, 0)]) if place < len(timeline) else Live())

    def leap(self, direction: int) -> None:
        step = self.explainer.step if isinstance(self.view, Moves) else None
        count = len(step.stages) - 1 if step and step.stages[1:] else len(self.timeline)
        self.go(direction * max(math.ceil(_LEAP * count), 1))

    def leave(self) -> None:
        """Go one view nearer to the present."""
        if isinstance(self.view, Moves) and (self.view.listed or self.view.playing):
            self.show(replace(self.view, listed=False))
        else:
            self.show(Live())

    def _play(self, first: bool = False) -> None:
        pace = self._controller.pace or _MOST_FRAMES_A_SECOND
        count = math.ceil(pace / _MOST_FRAMES_A_SECOND)
        if not (first or self.explainer.stages_left or self._controller.active or self.is_waiting):
            self.show(Stages() if lists_stages(self.view) else Live())
            return
        self._advance(count, playing=True)
        self._player = self.explainer.table.set_timer(count / pace, self._play)

    def _advance(self, count: int, playing: bool) -> None:
        """Show a later move, or take the step that has the next ones."""
        view, step = Moves(playing, lists_stages(self.view)), self.explainer.step
        if not (shows_a_stage(self.view) and self.is_waiting):
            if self.explainer.stages_left:
                self.explainer.table.action_rows(count)
            else:
                self._controller.single_step(count if step and len(step.stages) == 1 else 1)
                self.catch_up()
                self._changed()
        self.show(view)

    def _stages_arrived(self) -> None:
        if isinstance(self.view, Moves):
            self.explainer.table.cursor = 0
        self._changed()

    def _why_there_is_no_other(self, count: int) -> str:
        if count > 0:
            return "there is no later tour to go on to"
        if self._run is not None and self._run.wait(0) and not self.timeline:
            return "earlier tours are not stored: R in tab 6 replays the run"
        return "there is no earlier tour to go back to"
