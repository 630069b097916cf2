"""Waiting for a fleet to be read, an extract to be prepared, or a server to answer."""

import threading
from collections.abc import Mapping

from textual import work
from textual.app import ComposeResult
from textual.content import Content
from textual.widgets import Static

from gentsp_tui.formats.fleet.source import with_fleet, without_fleet
from gentsp_tui.model.errors import InputError
from gentsp_tui.model.problem import Problem
from gentsp_tui.model.routing.asking import amended
from gentsp_tui.model.text import printable
from gentsp_tui.roads.travel import by_road, with_roads
from gentsp_tui.tui.dialogs.base import Dialog
from gentsp_tui.tui.threads import off_screen


class RoadsDialog(Dialog[Problem | InputError]):
    KEYS = "Esc calls it off"

    def __init__(self, problem: Problem, options: Mapping[str, str], changed: str) -> None:
        """`changed` is the option that the user has just given."""
        self._has_a_new_fleet = changed == "fleet"
        subject = "fleet" if self._has_a_new_fleet else "roads"
        super().__init__(subject.title())
        self._problem, self._options = problem, options
        self._state, self._text = f"Looking at the {subject}…", Static()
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
            problem, options = self._problem, dict(self._options)
            fleet = options.pop("fleet")
            if self._has_a_new_fleet:  # It may add places, for which the roads are fetched too.
                problem = with_roads(problem, None) if problem.roads else problem
                problem = with_fleet(problem, fleet) if fleet else without_fleet(problem)
            return amended(by_road(problem, report, **options) if options["roads"] else problem)

        try:
            self.answer(await off_screen(self.app, fetch, saying=""))
        except InputError as error:
            self.answer(error)
