"""Work that would hold up the screen, such as reading a file."""

import asyncio
import threading
from collections.abc import Callable
from concurrent.futures import Future
from typing import Any, TypeVar

from textual.app import App

from gentsp_tui.model.errors import InputError

Value = TypeVar("Value")
_PATIENCE_SECONDS = 0.3

AWAITED: set[Future[Any]] = set()
"""The user waits for this work. It may end in a dialog, which keys typed ahead are meant for."""


async def off_screen(
    app: App[Any], read: Callable[..., Value], *arguments: object, saying: str = "Reading…"
) -> Value:
    """Read on a thread that keeps neither the screen nor an exit waiting.

    If it takes a while, a notification is `saying` so.
    """
    outcome: Future[Value] = Future()
    outcome.set_running_or_notify_cancel()

    def work() -> None:
        try:
            outcome.set_result(read(*arguments))
        except MemoryError:
            outcome.set_exception(InputError("there is not enough memory to read it"))
        except Exception as error:
            outcome.set_exception(error)

    threading.Thread(target=work, name="gentsp-reader", daemon=True).start()
    timer = app.set_timer(
        _PATIENCE_SECONDS, lambda: app.notify(saying, timeout=2) if saying else None
    )
    if saying:
        AWAITED.add(outcome)
    try:
        return await asyncio.wrap_future(outcome)
    finally:
        AWAITED.discard(outcome)
        timer.stop()
