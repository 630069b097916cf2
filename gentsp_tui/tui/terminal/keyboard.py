"""What comes in from the terminal, read so that Esc is prompt."""

import os
import re
import select
from codecs import getincrementaldecoder

from textual import constants
from textual._xterm_parser import XTermParser
from textual.drivers.linux_driver import LinuxDriver

_IDLE_SECONDS = 0.1
_MARGIN_SECONDS = 0.002
_ESCAPE_AND_A_KEY = re.compile("\x1b(?=[^\\[Obf\x7f\x1b])")
"""A slow link brings Esc with the next key, which looks like Alt. Only text fields use Alt, with b,
f and Backspace; the other exceptions begin the codes of special keys."""
_PLAINLY_ESCAPE = "\x1b[27u"


class PromptDriver(LinuxDriver):
    """Esc is known from the start of another key by a silence, of `ESCDELAY` milliseconds.

    Textual's own driver notices a silence only after a tenth of a second, whatever that delay.
    """

    def run_input_thread(self) -> None:
        parser, decoder = XTermParser(), getincrementaldecoder("utf-8")(errors="replace")
        patience = _IDLE_SECONDS
        while not self.exit_event.is_set():
            ready = select.select([self.fileno], [], [], patience)[0]
            text = decoder.decode(os.read(self.fileno, 4096)) if ready else ""
            text = _ESCAPE_AND_A_KEY.sub(_PLAINLY_ESCAPE, text)
            for message in parser.feed(text) if text else parser.tick():
                self.process_message(message)
            patience = constants.ESCAPE_DELAY + _MARGIN_SECONDS if ready else _IDLE_SECONDS
