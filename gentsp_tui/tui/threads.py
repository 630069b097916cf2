"""Work that would hold up the screen, such as reading a file."""

import asyncio
import threading
import time
from collections.abc import Callable
from concurrent.futures import Future
from importlib import import_module
from typing import Any, TypeVar

from textual.app import App

from gentsp_tui.model.errors import InputError

Value = TypeVar("Value")
_PATIENCE_SECONDS, _LONGEST_READING, _LONGEST_IMPORT = 0.3, 3.0, 30.0

AWAITED: dict[Future[Any], float] = {}
"""The user waits for this work. It may end in a dialog, so keys typed ahead wait until this time.

They wait far longer for an import, which is sure to end, than for a file, which may never.
"""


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
        longest = _LONGEST_IMPORT if read is import_module else _LONGEST_READING
        AWAITED[outcome] = time.monotonic() + longest
    try:
        return await asyncio.wrap_future(outcome)
    finally:
        AWAITED.pop(outcome, None)
        timer.stop()
