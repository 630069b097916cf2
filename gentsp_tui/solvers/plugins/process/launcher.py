"""The one server of this process, which starts when a file's function first needs it."""

import atexit
import os
import socket
import subprocess
import threading
from contextlib import suppress

from gentsp_tui.solvers.plugins.faults import UserCodeError
from gentsp_tui.solvers.plugins.process.messages import Ends
from gentsp_tui.subprocesses import start_python

_PROGRAM = "from gentsp_tui.solvers.plugins.process.server import main; main()"


class Launcher:
    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._server: tuple[subprocess.Popen[bytes], socket.socket] | None = None

    def launch(self, ends: Ends) -> None:
        """Have a child started, with these ends of its pipes."""
        with self._lock:
            if self._server and self._server[0].poll() is not None:
                self.close()
            try:
                self._server = self._server or _started()
                socket.send_fds(self._server[1], [b"!"], ends)
            except OSError as error:
                raise UserCodeError(f"cannot start a process for your code: {error}") from None

    def close(self) -> None:
        if self._server:
            (process, requests), self._server = self._server, None
            requests.close()
            process.kill()
            process.wait()

    def forget_the_parent(self) -> None:
        """A forked process must not keep its parent's server alive."""
        if self._server:
            self._server[0].returncode = 0
            with suppress(OSError):
                self._server[1].close()
        Launcher.__init__(self)


def _started() -> tuple[subprocess.Popen[bytes], socket.socket]:
    """The server has its own session, so that no key or hang-up of the terminal reaches it."""
    ours, theirs = socket.socketpair()
    # The order of a set of strings depends on the hash seed, and a run has to repeat.
    environment = os.environ | {"PYTHONHASHSEED": "0"}
    with theirs:
        process = start_python(
            _PROGRAM,
            theirs.fileno(),
            environment,
            stderr=subprocess.DEVNULL,
            start_new_session=True,
        )
    return process, ours


LAUNCHER = Launcher()
atexit.register(LAUNCHER.close)
os.register_at_fork(after_in_child=LAUNCHER.forget_the_parent)
