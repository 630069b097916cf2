"""Waiting for a fleet to be read, an extract to be prepared, or a server to answer."""

import threading
from collections.abc import Callable, Mapping

from textual import work
from textual.app import ComposeResult
from textual.content import Content
from textual.widgets import Static

from gentsp_tui.formats.fleet.source import with_fleet, without_fleet
from gentsp_tui.model.errors import InputError
from gentsp_tui.model.problem import Problem
from gentsp_tui.model.routing.asking import amended
from gentsp_tui.model.text import printable
from gentsp_tui.roads.router import Report
from gentsp_tui.roads.travel import by_road, with_roads
from gentsp_tui.tui.dialogs.base import Dialog
from gentsp_tui.tui.threads import off_screen


def with_options(
    problem: Problem, options: Mapping[str, str], changed: str, report: Report
) -> Problem:
    """Fetch the fleet or the roads of the Route form, in which `changed` has just been given."""
    roads = {name: text for name, text in options.items() if name != "fleet"}
    if changed == "fleet":  # It may add places, for which the roads are fetched too.
        problem = with_roads(problem, None) if problem.roads else problem
        problem = (
            with_fleet(problem, options["fleet"]) if options["fleet"] else without_fleet(problem)
        )
    return amended(by_road(problem, report, **roads) if roads["roads"] else problem)


class RoadsDialog(Dialog[Problem | InputError]):
    KEYS = "Esc calls it off"

    def __init__(self, subject: str, fetch: Callable[[Report], Problem]) -> None:
        """`fetch` is called on a thread, and tells how far it has come."""
        super().__init__(subject.title())
        self._work = fetch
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

        try:
            self.answer(await off_screen(self.app, self._work, report, saying=""))
        except InputError as error:
            self.answer(error)
