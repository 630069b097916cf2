"""Waiting for the roads: an extract to be prepared, or a server to answer."""

import threading
from collections.abc import Mapping

from textual import work
from textual.app import ComposeResult
from textual.content import Content
from textual.widgets import Static

from gentsp_tui.model.errors import InputError
from gentsp_tui.model.problem import Problem
from gentsp_tui.model.routing.asking import amended
from gentsp_tui.model.text import printable
from gentsp_tui.roads.travel import by_road
from gentsp_tui.tui.dialogs.base import Dialog
from gentsp_tui.tui.threads import off_screen


class RoadsDialog(Dialog[Problem | InputError]):
    KEYS = "Esc calls it off"

    def __init__(self, problem: Problem, options: Mapping[str, str]) -> None:
        super().__init__("Roads")
        self._problem, self._options = problem, options
        self._state, self._text = "Looking at the roads…", Static()
        self._called_off = threading.Event()

    def body(self) -> ComposeResult:
        yield self._text

    def on_mount(self) -> None:
        self.set_interval(0.1, lambda: self._text.update(Content(printable(self._state))))
        self._fetch()

    def on_unmount(self) -> None:
        self._called_off.set()

    @work
    async def _fetch(self) -> None:
        def report(text: str, share: float) -> None:
            if self._called_off.is_set():
                raise InputError("called off")
            self._state = f"{text}: {share:.0%}"

        def fetch() -> Problem:
            return amended(by_road(self._problem, report, **self._options))

        try:
            self.answer(await off_screen(self.app, fetch, saying=""))
        except InputError as error:
            self.answer(error)
