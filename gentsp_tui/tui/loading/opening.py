"""The menu that opens anything: a problem, a tour, a tab's own files, or a lesson."""

from collections.abc import Awaitable, Callable
from functools import partial
from pathlib import Path
from typing import Any, cast

from textual.app import App

from gentsp_tui.formats.bundled import BUNDLED, bundled_path
from gentsp_tui.model.errors import InputError
from gentsp_tui.model.problem import Problem
from gentsp_tui.model.text import printable
from gentsp_tui.tui.dialogs.base import Refusal
from gentsp_tui.tui.dialogs.files import file_opener
from gentsp_tui.tui.dialogs.menus import Command
from gentsp_tui.tui.dialogs.problem.choosing import random_dialog
from gentsp_tui.tui.loading.problems import ask_for_tour, read_chosen, with_route_kept
from gentsp_tui.tui.panes.on_demand import Tabs
from gentsp_tui.tui.settings import RecentFile

_PROBLEMS, _OTHERS = "Problems", "Other things"


class Opener:
    def __init__(self, tabs: Tabs) -> None:
        self._tabs, self._app = tabs, cast(App[Any], tabs)

    def commands(self) -> list[Command]:
        workspace = self._tabs.workspace
        problems = [
            Command(
                name,
                self._opening(RecentFile(path=str(bundled_path(name)))),
                f"{name[3:]} cities, from the report.",
                _PROBLEMS,
            )
            for name in BUNDLED
        ]
        problems += [
            Command(
                "A file…",
                partial(self._start, self._browse),
                "Points, places, a matrix or roads, in most formats.",
                _PROBLEMS,
            ),
            Command(
                "A new random problem…",
                partial(self._start, self._generate),
                "Uniform, clustered or on a grid.",
                _PROBLEMS,
            ),
        ]
        recent = [
            Command(Path(each.path).name, self._opening(each), each.path, "Recent files")
            for each in workspace.settings.recent_files
        ]
        others = [
            Command(
                "A starting tour…", partial(self._start, self._load_tour), "New runs start from it."
            )
        ]
        if workspace.initial is not None:
            others.append(
                Command(
                    "No starting tour",
                    partial(self._tabs.set_initial, None),
                    "Drop it, so that new runs start afresh.",
                )
            )
        others += self._tabs.pane.openers()
        others.append(
            Command(
                "A lesson…",
                partial(self._app.run_action, "lessons"),
                "A tour of the algorithms, scene by scene.",
            )
        )
        return [*problems, *recent, *(each._replace(group=_OTHERS) for each in others)]

    def _opening(self, file: RecentFile) -> Callable[[], None]:
        return partial(self._start, partial(read_chosen, self._app, self._tabs.workspace, file))

    def _start(self, ask: Callable[[], Awaitable[Problem | None]]) -> None:
        async def work() -> None:
            try:
                problem = await ask()
            except InputError as error:
                self._app.push_screen(Refusal("Cannot open it", str(error)))
                return
            if problem is not None:
                problem = with_route_kept(problem, self._tabs.workspace.problem)
                self._tabs.set_problem(problem)
                self._app.notify(printable(f"{problem.name}: {problem.describe()}"), markup=False)

        self._app.run_worker(work(), group="opening", exclusive=True)

    async def _browse(self) -> Problem | None:
        path = await self._app.push_screen_wait(file_opener("Open problem"))
        if path is None:
            return None
        return await read_chosen(self._app, self._tabs.workspace, RecentFile(path=str(path)))

    async def _generate(self) -> Problem | None:
        return await self._app.push_screen_wait(random_dialog())

    async def _load_tour(self) -> None:
        problem = self._tabs.workspace.problem
        tour = await ask_for_tour(self._app, problem)
        if tour is not None and problem is self._tabs.workspace.problem:
            self._tabs.set_initial(tour)
