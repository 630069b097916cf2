"""The real command on a pseudo-terminal, whose screen pyte reads."""

import contextlib
import fcntl
import os
import select
import signal
import struct
import subprocess
import sys
import termios
import time

import pyte

COMMAND = [sys.executable, "-m", "gentsp_tui"]


class Terminal:
    def __init__(self, *arguments, size=(120, 40), controlling=True, python=None, **environment):
        """A terminal that is not the `controlling` one closes without sending any signal."""
        self.screen = pyte.Screen(*size)
        self.received = bytearray()
        self._stream = pyte.ByteStream(self.screen)
        self._master, slave = os.openpty()
        self._set_size(*size)
        inherited = {
            k: v for k, v in os.environ.items() if k not in ("COLUMNS", "LINES", "COLORTERM")
        }
        take = "import fcntl, os, sys, termios; fcntl.ioctl(0, termios.TIOCSCTTY); "
        launcher = [sys.executable, "-Sc", take + "os.execv(sys.argv[1], sys.argv[1:])"]
        self.process = subprocess.Popen(
            [*launcher * controlling, python or COMMAND[0], *COMMAND[1:], *map(str, arguments)],
            stdin=slave,
            stdout=slave,
            stderr=slave,
            start_new_session=True,
            env={**inherited, "TERM": "xterm-256color", **environment},
        )
        os.close(slave)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.process.kill()
        self.process.wait()
        self.hang_up()

    @property
    def text(self):
        return "\n".join(self.screen.display)

    def read(self, seconds, parse=True):
        """Take what comes for so long, and return the number of bytes."""
        deadline, before = time.monotonic() + seconds, len(self.received)
        while (left := deadline - time.monotonic()) > 0:
            if select.select([self._master], [], [], left)[0]:
                with contextlib.suppress(OSError):
                    self.received += os.read(self._master, 1 << 16)
        if parse:
            self._stream.feed(bytes(self.received[before:]))
        return len(self.received) - before

    def until(self, condition, seconds=300):
        """Wait for a text on the screen, or for a condition. The limit allows for compiling."""
        deadline = time.monotonic() + seconds
        while not (condition in self.text if isinstance(condition, str) else condition()):
            over = self.process.poll() is not None and not self.read(0.1)
            assert time.monotonic() < deadline and not over, f"no {condition!r} in\n{self.text}"
            self.read(0.05)

    def press(self, keys, seconds=0.2):
        for key in keys:
            os.write(self._master, key if isinstance(key, bytes) else key.encode())
            self.read(seconds)

    def resize(self, width, height):
        self.screen.resize(height, width)
        self._set_size(width, height)
        self.process.send_signal(signal.SIGWINCH)

    def hang_up(self):
        if self._master is not None:
            os.close(self._master)
            self._master = None

    def status(self, seconds=90):
        deadline = time.monotonic() + seconds
        while self._master is not None and self.process.poll() is None:
            assert time.monotonic() < deadline, f"it has not exited:\n{self.text}"
            self.read(0.05)
        return self.process.wait(seconds)

    def _set_size(self, width, height):
        fcntl.ioctl(self._master, termios.TIOCSWINSZ, struct.pack("HHHH", height, width, 0, 0))
