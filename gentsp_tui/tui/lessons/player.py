"""Playing a lesson. Each scene sets up all that it needs, whatever the user did before it."""

import asyncio
from bisect import bisect_right
from collections.abc import Callable
from operator import attrgetter
from typing import Any, cast

from textual.app import App

from gentsp_tui.kernels.compiler.pool import compile_ahead
from gentsp_tui.lessons.file import TREE, Display, Lesson, LessonScene
from gentsp_tui.model.errors import InputError
from gentsp_tui.runs.run import Run
from gentsp_tui.runs.stepping.controls import Controls
from gentsp_tui.solvers.compile_order import expected_builds
from gentsp_tui.tui.drawing.map.view import Viewport
from gentsp_tui.tui.panes.base import MapPane
from gentsp_tui.tui.panes.compare.pane import ComparePane
from gentsp_tui.tui.panes.on_demand import Tabs
from gentsp_tui.tui.panes.problem import ProblemPane
from gentsp_tui.tui.panes.registry import tab_of
from gentsp_tui.tui.panes.solving.pane import SolverPane
from gentsp_tui.tui.panes.solving.views import Live, Moves, Past, Stages
from gentsp_tui.tui.threads import off_screen
from gentsp_tui.tui.widgets.bars import LessonBar

_POLL_SECONDS = 0.01


class LessonPlayer:
    def __init__(self, tabs: Tabs, bar: LessonBar, lesson: Lesson) -> None:
        self._tabs, self._app, self._bar, self.lesson = tabs, cast(App[Any], tabs), bar, lesson
        self.place = 0

    async def begin(self) -> None:
        for controller in self._tabs.workspace.controllers.values():
            controller.choose(controller.algorithm)
        algorithms = [plan.algorithm for scene in self.lesson.scenes for plan in scene.plans]
        await off_screen(self._app, lambda: compile_ahead(expected_builds(algorithms)), saying="")
        await self.go(0)

    def end(self) -> None:
        self._app.workers.cancel_group(self._app, "scene")
        self._tabs.workspace.remembers, self._bar.display = True, False

    async def go(self, direction: int) -> None:
        self._app.workers.cancel_group(self._app, "scene")
        self.place = min(max(self.place + direction, 0), len(self.lesson.scenes) - 1)
        scene, tabs = self.lesson.scenes[self.place], self._tabs
        last = self.place + 1 == len(self.lesson.scenes)
        keys = f"{'B back · ' if self.place else ''}N {'ends the lesson' if last else 'next'}"
        self._bar.show(
            f"{self.place + 1}/{len(self.lesson.scenes)} {scene.title}", scene.text, keys
        )
        plans = scene.plans
        pane = await tabs.panes.called(
            "compare" if plans[1:] else tab_of(plans[0].algorithm) if plans else "problem"
        )
        tabs.set_problem(scene.problem)
        tabs.workspace.seed, tabs.workspace.initial = scene.seed, scene.initial
        for each in tabs.panes.values():
            each.problem_changed()  # This ends the runs of the scene before.
        self._app.clear_notifications()
        if isinstance(pane, MapPane):
            pane.board.maximised = None
            pane.map.reset({name: on for name, on in scene.display.layers.items() if name != TREE})
        tabs.show_pane(pane)
        if isinstance(pane, ComparePane):
            pane.start_race(plans, scene.names, watchable=scene.play)
        elif isinstance(pane, SolverPane):
            self._app.run_worker(self._play(pane, scene, _started(pane, scene)), group="scene")
        elif isinstance(pane, ProblemPane):
            pane.table.action_rows((scene.display.city or 0) - pane.table.cursor)
            _arrange(pane, scene.display)

    async def _play(self, pane: SolverPane, scene: LessonScene, run: Run) -> None:
        """Wait for the run to pause, and then show what the scene asks for."""

        async def settled() -> bool:
            """Return False if the user has gone on to another run meanwhile."""
            await _until(
                lambda: pane.controller.run is not run or run.controls.resting or run.wait(0)
            )
            while pane.controller.run is run and pane.viewer.is_waiting:
                pane.show_run()
                await asyncio.sleep(_POLL_SECONDS)
            return pane.controller.run is run

        display = scene.display
        if scene.play and display.show == "run":
            _arrange(pane, display)
        if await settled():
            pane.controller.watch(scene.play or display.show == "moves" or not run.wait(0))
            _choose_view(pane, display)
        if await settled():
            pane.attempt(lambda: _choose_stage(pane, display))
            _arrange(pane, display)
            if scene.play and display.show == "moves":
                pane.action_start_or_stop()


def _started(pane: SolverPane, scene: LessonScene) -> Run:
    """The runs of a lesson are not stored."""
    in_moves = scene.display.show == "moves"
    steps = 1 if scene.steps is None and in_moves else scene.steps
    run = Run(scene.plans[0], Controls(pause_after=steps), watched=True, edits=scene.edits)
    pane.viewer.show(Live())
    pane.population.browsing, pane.population.cursor = False, 0
    pane.run_map.shows_tree = scene.display.layers.get(TREE, False)
    pane.controller.adopt(run, watchable=scene.play and not in_moves)
    pane.show_run()
    pane.refresh_soon()
    return run


def _choose_view(pane: SolverPane, display: Display) -> None:
    population, viewer = pane.population, pane.viewer
    population.action_island(display.island - 1 - population.island)
    population.action_rows((display.tour or 1) - 1 - population.cursor)
    population.browsing = display.tour is not None
    viewer.explainer.city = -1 if display.city is None else display.city
    if display.show == "past" and (timeline := viewer.timeline):
        place = bisect_right(timeline, int(display.at or 0), key=attrgetter("step"))
        viewer.show(Past(timeline[max(place - 1, 0)]))
    elif display.show != "run":
        viewer.show(Stages() if display.show == "stages" else Moves())
    pane.show_map()


def _choose_stage(pane: SolverPane, display: Display) -> None:
    if display.at is None or display.show not in ("stages", "moves"):
        return
    titles = [each.title.strip() for each in pane.stages.step.stages] if pane.stages.step else []
    at = display.at
    places = (
        n
        for n, title in enumerate(titles)
        if (title.startswith(at) if isinstance(at, str) else n == at)
    )
    if (place := next(places, None)) is None:
        raise InputError(f"this step has no stage {display.at!r}")
    pane.stages.action_rows(place - pane.stages.cursor)


def _arrange(pane: MapPane, display: Display) -> None:
    if display.panel in pane.board.names and pane.display and len(pane.app.screen_stack) == 1:
        pane.board.visit(str(display.panel))
    if display.maximised and not pane.board.maximised:
        pane.board.toggle_maximised()
    if display.zoom:
        pane.map.viewport = Viewport(*display.zoom)
        pane.map.redraw()


async def _until(condition: Callable[[], bool]) -> None:
    while not condition():
        await asyncio.sleep(_POLL_SECONDS)
