"""What comes in from the terminal, read so that Esc is prompt and keys act in their order."""

import asyncio
import contextlib
import os
import select
import time
from codecs import getincrementaldecoder
from concurrent.futures import Future, wait

from textual import constants, events
from textual._xterm_parser import XTermParser
from textual.app import App, ScreenStackError
from textual.dom import DOMNode
from textual.drivers.linux_driver import LinuxDriver
from textual.message import Message

from gentsp_tui.tui.threads import AWAITED

_IDLE_SECONDS = 0.1
_MARGIN_SECONDS = 0.002
_LONGEST_WAIT, _LONGEST_READING = 5.0, 1.0


class PromptDriver(LinuxDriver):
    """Esc is known from the start of another key by a silence, of `ESCDELAY` milliseconds.

    Textual's own driver notices a silence only after a tenth of a second, whatever that delay.
    """

    _last_key: tuple[str, Future[None]] | None = None

    def run_input_thread(self) -> None:
        parser, decoder = XTermParser(), getincrementaldecoder("utf-8")(errors="replace")
        patience = _IDLE_SECONDS
        while not self.exit_event.is_set():
            ready = select.select([self.fileno], [], [], patience)[0]
            text = decoder.decode(os.read(self.fileno, 4096)) if ready else ""
            for message in parser.feed(text) if text else parser.tick():
                self._deliver(message)
            patience = constants.ESCAPE_DELAY + _MARGIN_SECONDS if ready else _IDLE_SECONDS

    def _deliver(self, message: Message) -> None:
        """A key waits for the one before, which may move the focus or open a dialog.

        A slow link brings several at once, and Textual would give them all to the same widget.
        A key that is held down does not wait, so that it builds up no backlog.
        """
        if not isinstance(message, events.Key):
            self.process_message(message)
            return
        if self._last_key and self._last_key[0] != message.key:
            while wait([self._last_key[1]], _IDLE_SECONDS).not_done:
                if self.exit_event.is_set():
                    return
        self.process_message(message)
        self._last_key = (
            message.key,
            asyncio.run_coroutine_threadsafe(_handled(self._app), self._loop),
        )


async def _handled(app: App[object]) -> None:
    """Follow a key: to the focus, up to the app's bindings, and to any screen that they open."""
    with contextlib.suppress(TimeoutError, ScreenStackError):
        async with asyncio.timeout(_LONGEST_WAIT):
            await _caught_up(app)
            for node in (app.focused or app.screen).ancestors_with_self:
                await _caught_up(node)
            await _caught_up(app.screen)
            await _loaded(app)


async def _loaded(app: App[object]) -> None:
    """A worker that the key started may first have to read something, and then open a screen."""
    deadline = time.monotonic() + _LONGEST_READING
    await asyncio.sleep(0)
    if AWAITED:
        while AWAITED and time.monotonic() < deadline:
            await asyncio.sleep(_MARGIN_SECONDS)
        await _caught_up(app)
        await _caught_up(app.screen)


async def _caught_up(node: DOMNode) -> None:
    reached = asyncio.Event()
    if node.call_later(reached.set):
        await reached.wait()
