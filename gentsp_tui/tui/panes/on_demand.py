"""The building of each tab, when it is first asked for."""

import asyncio
from collections.abc import Callable
from importlib import import_module
from typing import Protocol

from gentsp_tui.model.problem import Problem
from gentsp_tui.model.solutions.solution import Solution
from gentsp_tui.tui.panes.base import Pane
from gentsp_tui.tui.panes.registry import TABS
from gentsp_tui.tui.threads import off_screen
from gentsp_tui.tui.workspace import Workspace


class Panes(dict[str, Pane]):
    """The tabs that have been built, by id."""

    def __init__(self, first: Pane) -> None:
        super().__init__({str(first.id): first})
        self._first = first
        self._building = asyncio.Lock()

    async def called(self, id: str) -> Pane:
        if id not in self:
            first, workspace = self._first, self._first.workspace
            kind = await off_screen(first.app, _imported, TABS[id].path, saying="")
            async with self._building:
                if id not in self:
                    pane, problem = kind(workspace), workspace.problem
                    pane.display = False
                    await first.screen.mount(pane, after=first)
                    self[id] = pane
                    if problem is not workspace.problem:
                        pane.problem_changed()
        return self[id]


class Tabs(Protocol):
    """What its parts need of the app, besides what every app has."""

    workspace: Workspace
    pane: Pane
    panes: Panes

    def set_problem(self, problem: Problem) -> None: ...
    def set_initial(self, tour: Solution | None) -> None: ...
    def show_pane(self, pane: Pane) -> None: ...


def _imported(path: str) -> Callable[[Workspace], Pane]:
    module, _, name = path.partition(":")
    kind: Callable[[Workspace], Pane] = getattr(import_module(f"{__package__}.{module}"), name)
    return kind
