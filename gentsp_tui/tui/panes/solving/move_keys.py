"""Playing a solver's moves on the map, one at a time. They are the stages of its steps."""

import math
from collections.abc import Callable
from functools import partial

from textual.timer import Timer

from gentsp_tui.formats.pictures.inks import Ink
from gentsp_tui.model.text import capitalised, format_length
from gentsp_tui.tui.drawing.cells import Span
from gentsp_tui.tui.panes.solving.step_keys import ExplainingSolverPane

_MOST_CITIES = 3000
"""With more cities a move is too small to see, and all the moves take seconds to work out."""
_MOST_FRAMES_A_SECOND = 10.0
"""At a higher pace, each frame is several moves further on."""


class PlayingSolverPane(ExplainingSolverPane):
    """While it shows moves the run stays paused, and takes a step when they have all been shown."""

    _player: Timer | None = None
    _late_key: Callable[[], None] | None = None
    _awaited = 0
    """The moves of the step with this number are to be shown."""

    @property
    def plays_moves(self) -> bool:
        watchable = self.controller.pace is not None and self.workspace.problem.size <= _MOST_CITIES
        return self.controller.solver.shows_moves and watchable

    @property
    def _moves_left(self) -> int:
        step = self.stages.step
        return len(step.stages) - 1 - self.stages.cursor if self.shows_stage and step else 0

    def run_replaced(self) -> None:
        super().run_replaced()
        if not self.controller.run or not self.controller.run.controls.paused:
            self._put_moves_away()

    def action_single_step(self) -> None:
        if not self.plays_moves:
            super().action_single_step()
        elif self.moment is not None:
            self.action_go(1)
        else:
            self._stop_playing()
            if self._is_waiting:
                self._keep_key(self.action_single_step)
            else:
                self.control(self._advance)

    def _keep_key(self, action: Callable[[], None]) -> None:
        """The last key is kept until the step before it has come."""
        if self._late_key is None:
            self.set_timer(1 / _MOST_FRAMES_A_SECOND, self._press_again)
        self._late_key = action

    def _press_again(self) -> None:
        action, self._late_key = self._late_key, None
        if action is not None and self.moves_shown and self._player is None:
            action()

    def action_start_or_stop(self) -> None:
        looking = self.shows_stage or self.moment is not None
        if not self.plays_moves or (self.controller.active and not looking):
            super().action_start_or_stop()
        elif self._player is None:
            self.go_to(None)
            self.control(self._play)
        else:
            self._put_moves_away()
            if self.controller.active:
                super().action_start_or_stop()

    def action_pause(self) -> None:
        if not (self.plays_moves and self.shows_stage):
            super().action_pause()
        elif self._player is not None:
            self._stop_playing()
        elif self._moves_left or self.controller.active:
            self.action_start_or_stop()

    def action_full_speed(self) -> None:
        super().action_full_speed()
        if self.moves_shown and not self.plays_moves:
            if self._player is not None and (run := self.controller.run):
                run.controls.pause(False)
            self._put_moves_away()

    def action_go(self, count: int) -> None:
        self._stop_playing()
        if self._is_waiting:
            self._keep_key(partial(self.action_go, count))
        elif self.moves_shown and (self.stages.cursor if count < 0 else self._moves_left):
            self.stages.action_rows(count)
        else:
            from_the_present = self.moves_shown and count < 0 and len(self.timeline) > 1
            self.moves_shown &= len(self.timeline) < 2
            super().action_go(count - from_the_present)  # The last tour is on the map already.
            self.refresh_soon()

    def action_leap(self, direction: int) -> None:
        moves = self.stages.cursor + self._moves_left if self.moves_shown else 0
        if moves:
            self.action_go(direction * math.ceil(moves / 10))
        else:
            super().action_leap(direction)

    def action_leave(self) -> None:
        if self._player is None and self.map.has_focus:
            self._put_moves_away()
        super().action_leave()

    def on_table_moved(self) -> None:
        self.refresh_soon()

    def step_arrived(self) -> None:
        if self.moves_shown:
            self.stages.cursor = 0
            self.refresh_soon()

    def status_lines(self) -> list[list[Span]]:
        usual, step = super().status_lines(), self.stages.step
        if not self.moves_shown or step is None:
            return usual
        title, _, length, gain, _ = step.figures[self.stages.cursor]
        word = ("Paused", Ink.WARNING) if self._player is None else ("Playing", Ink.GOOD)
        place = f"{self.controller.solver.step_name} {self._awaited:,}"
        if len(step.stages) > 1:
            place += f" · move {self.stages.cursor:,} of {len(step.stages) - 1:,}"
        figures, unit = [capitalised(title.strip())], self.workspace.problem.unit
        if length:
            figures.append(f"length {format_length(length, unit)}")
        if gain:
            figures.append(f"{'gains' if gain > 0 else 'adds'} {format_length(abs(gain), unit)}")
        keys = " · n next, [ back, s plays" if self._player is None else " · p pauses"
        return [
            [word, (f" · {place}", Ink.TEXT), (keys, Ink.MUTED)],
            [(" · ".join(figures), Ink.TEXT)],
        ]

    def _play(self, first: bool = True) -> None:
        pace = self.controller.pace or _MOST_FRAMES_A_SECOND
        count = math.ceil(pace / _MOST_FRAMES_A_SECOND)
        if not (first or self._moves_left or self.controller.active or self._is_waiting):
            self._put_moves_away()
            return
        self._advance(count)
        self._player = self.set_timer(count / pace, lambda: self._play(first=False))

    @property
    def _is_waiting(self) -> bool:
        """Say whether the step that was asked for, or its stages, have yet to come."""
        run = self.controller.run
        if not self.moves_shown or run is None:
            return False
        behind = self.snapshot is not run.snapshot() or not self.step_is_current
        return behind or (run.snapshot().steps < self._awaited and not run.wait(0))

    def _advance(self, count: int = 1) -> None:
        if self._is_waiting:
            return
        if self._moves_left:
            self.stages.action_rows(count)
            return
        run, step = self.controller.run, self.stages.step
        count = count if step and len(step.stages) == 1 else 1
        self._awaited = count + (run.snapshot().steps if run and self.controller.active else 0)
        self.controller.single_step(count)
        self.moves_shown = True
        self.refresh_soon()

    def _stop_playing(self) -> None:
        if self._player is not None:
            self._player.stop()
            self._player = None
            self.refresh_soon()

    def _put_moves_away(self) -> None:
        self._stop_playing()
        if self.moves_shown:
            self.moves_shown = False
            self.show_map()
            self.refresh_soon()
