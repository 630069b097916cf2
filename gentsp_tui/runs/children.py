"""A process that works for this one, over a connection, and ends with it."""

import gc
import os
import select
import socket
import subprocess
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from multiprocessing.connection import Connection
from typing import Any

from gentsp_tui.model.errors import InputError
from gentsp_tui.model.text import ending_in_words
from gentsp_tui.subprocesses import start_python


class Child:
    def __init__(self, main: Callable[[], None], silent: bool = False) -> None:
        """The child calls `main`, which gets its end of the connection from `to_the_parent`."""
        program = (
            "import signal; signal.signal(signal.SIGINT, signal.SIG_IGN); "  # That is the parent's.
            f"from {main.__module__} import {main.__name__}; {main.__name__}()"
        )
        environment = {"OPENBLAS_NUM_THREADS": "1", **os.environ}
        ours, theirs = socket.socketpair()
        stderr = subprocess.DEVNULL if silent else None
        with ours, theirs:
            try:
                self.process = start_python(program, theirs.fileno(), environment, stderr=stderr)
            except OSError as error:
                raise InputError(f"cannot start a worker: {error.strerror}") from None
            self.connection: Connection[Any, Any] = Connection(ours.detach())

    def close(self) -> None:
        self.process.kill()
        self.process.wait()
        self.connection.close()

    def cause_of_death(self) -> str:
        """Close a child whose connection has broken, and say how it ended."""
        with suppress(subprocess.TimeoutExpired):
            self.process.wait(1)
        self.close()
        return f"its process {ending_in_words(self.process.returncode)}"


def to_the_parent() -> "Connection[Any, Any]":
    connection: Connection[Any, Any] = Connection(int(sys.argv[1]))
    os.set_inheritable(connection.fileno(), False)
    threading.Thread(target=_end_with_the_parent, args=[connection.fileno()], daemon=True).start()
    sys.stdout = sys.stderr
    gc.freeze()
    return connection


def _end_with_the_parent(descriptor: int) -> None:
    watched = select.poll()
    watched.register(descriptor, select.POLLHUP)
    watched.poll()
    os._exit(1)
