"""Keys act in the order in which they were typed, each on what the one before has brought."""

import asyncio
import contextlib
import time
from collections import deque
from collections.abc import Callable

from textual import events
from textual.app import App, ScreenStackError
from textual.dom import DOMNode

from gentsp_tui.tui.threads import AWAITED

_OPEN_A_DIALOG = {*"oceluSAEr", "colon", "slash", "tab", "enter"}
_POLL_SECONDS = 0.002
_LONGEST_HANDLING, _LONGEST_LOADING = 5.0, 35.0


class KeyQueue:
    """A key waits for the one before, which may move the focus, open a dialog or ask for a step.

    A slow link brings several keys at once, and Textual would give them all to the same widget.
    """

    def __init__(
        self, app: App[None], too_early: Callable[[str], bool], changed: Callable[[], None]
    ) -> None:
        """`too_early` says whether a key needs something that is still on its way."""
        self._app, self._too_early, self._changed = app, too_early, changed
        self.waiting = deque[events.Key | events.Paste]()
        self.is_held = False
        """Whether the first of the waiting keys has come too early."""
        self._released: events.Event | None = None
        self._task: asyncio.Task[None] | None = None
        self._last = ""

    @property
    def is_busy(self) -> bool:
        return self._task is not None and not self._task.done()

    def admits(self, event: events.Key | events.Paste) -> bool:
        """Say whether the event may be handled now. If not, it is posted again in its turn."""
        name = _name_of(event)
        if event.is_forwarded or event is self._released or self._quits(name):
            return True
        # A key that is held down does not wait for itself, so that it builds up no backlog.
        is_free = not self.is_busy or (name == self._last and not self.waiting and not AWAITED)
        if admitted := is_free and not self._too_early(name):
            self._last = name
        else:
            self.waiting.append(event)
        if not self.is_busy:
            self._task = asyncio.create_task(self._work())
        return admitted

    def _quits(self, name: str) -> bool:
        """Quitting need not wait for a step, unless its key may be a part of a text."""
        after_text = any(_name_of(each) in _OPEN_A_DIALOG for each in self.waiting)
        return name == "ctrl+c" or (name == "q" and self.is_held and not after_text)

    def close(self) -> None:
        if self._task is not None:
            self._task.cancel()

    async def _work(self) -> None:
        await _handled(self._app)
        while self.waiting:
            told = 0
            while self._too_early(_name_of(self.waiting[0])):
                if told != len(self.waiting):
                    self.is_held, told = True, len(self.waiting)
                    self._changed()
                await asyncio.sleep(5 * _POLL_SECONDS)
            self._released = event = self.waiting.popleft()
            self._last, self.is_held = _name_of(event), False
            if told:
                self._changed()
            self._app.post_message(event)
            await _handled(self._app)


def _name_of(event: events.Key | events.Paste) -> str:
    return event.key if isinstance(event, events.Key) else ""


async def _handled(app: App[None]) -> None:
    """Follow a key: to the focus, up to the app's bindings, and to any screen that they open."""
    with contextlib.suppress(TimeoutError, ScreenStackError):
        async with asyncio.timeout(_LONGEST_HANDLING) as limit:
            await _caught_up(app)
            screen = app.screen
            for node in (app.focused or screen).ancestors_with_self:
                await _caught_up(node)
            await _caught_up(app.screen)
            await asyncio.sleep(0)
            if AWAITED or app.screen is not screen:
                limit.reschedule(asyncio.get_running_loop().time() + _LONGEST_LOADING)
                await _loaded(app)


async def _loaded(app: App[None]) -> None:
    """A key may start a worker that first has to read something, and then opens a screen."""
    screen = None
    while max(AWAITED.values(), default=0) > time.monotonic() or app.screen is not screen:
        screen = app.screen
        await asyncio.sleep(_POLL_SECONDS)
        await _caught_up(app)
        await _caught_up(app.screen)


async def _caught_up(node: DOMNode) -> None:
    reached = asyncio.Event()
    if node.call_later(reached.set):
        # A screen that closes meanwhile never gets to it.
        while not reached.is_set() and node.is_running:
            with contextlib.suppress(TimeoutError):
                await asyncio.wait_for(reached.wait(), 25 * _POLL_SECONDS)
