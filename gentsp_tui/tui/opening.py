"""The steps from a key to another problem or a starting tour. Each runs as a worker of the app."""

import asyncio
import threading
from collections.abc import Callable
from concurrent.futures import Future
from typing import TypeVar

from textual.app import App

from gentsp_tui.formats.reading import read_problem
from gentsp_tui.formats.tours.reading import read_tour
from gentsp_tui.model.arrays import Cities
from gentsp_tui.model.errors import InputError
from gentsp_tui.model.problem import Problem
from gentsp_tui.tui.dialogs.files import file_opener
from gentsp_tui.tui.dialogs.problems import (
    RANDOM,
    READING_FIELDS,
    open_menu,
    random_dialog,
    reading_dialog,
)
from gentsp_tui.tui.settings import RecentFile
from gentsp_tui.tui.workspace import Workspace

Value = TypeVar("Value")
_PATIENCE_SECONDS = 0.3


async def ask_for_problem(app: App[None], workspace: Workspace) -> Problem | None:
    choice = await app.push_screen_wait(open_menu(workspace.settings.recent_files))
    if choice == RANDOM:
        return await app.push_screen_wait(random_dialog())
    if isinstance(choice, str):
        path = await app.push_screen_wait(file_opener("Open problem"))
        choice = RecentFile(path=str(path)) if path else None
    while isinstance(choice, RecentFile):
        try:
            return await off_screen(app, read_problem, choice.path, **choice.options)
        except InputError as error:
            if not any(f"--{field.name}" in str(error) for field in READING_FIELDS):
                raise  # The dialog could settle only a refusal that names one of its flags.
            choice = await app.push_screen_wait(reading_dialog(choice, str(error)))
    return None


async def ask_for_tour(app: App[None], problem: Problem) -> Cities | None:
    path = await app.push_screen_wait(file_opener("Load a starting tour"))
    return None if path is None else await off_screen(app, read_tour, path, problem)


async def off_screen(
    app: App[None], read: Callable[..., Value], *arguments: object, **keywords: object
) -> Value:
    """Read on a thread that keeps neither the screen nor an exit waiting."""
    outcome: Future[Value] = Future()
    outcome.set_running_or_notify_cancel()

    def work() -> None:
        try:
            outcome.set_result(read(*arguments, **keywords))
        except Exception as error:
            outcome.set_exception(error)

    threading.Thread(target=work, name="gentsp-reader", daemon=True).start()
    timer = app.set_timer(_PATIENCE_SECONDS, lambda: app.notify("Reading…", timeout=2))
    try:
        return await asyncio.wrap_future(outcome)
    finally:
        timer.stop()
