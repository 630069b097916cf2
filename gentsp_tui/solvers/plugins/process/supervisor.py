"""The parent of a user's process. It leaves nothing of that process behind."""

import ctypes
import os
import select
import signal
import sys
import time
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from gentsp_tui.solvers.plugins.process.messages import Ends

_GRACE_SECONDS = 0.5
"""A child that is asked to end gets this long for its `finally` blocks and its files."""
_SET_DEATH_SIGNAL, _ADOPT_ORPHANS = 1, 36
"""These are PR_SET_PDEATHSIG and PR_SET_CHILD_SUBREAPER of Linux's prctl."""
_HEARD = (signal.SIGCHLD, signal.SIGTERM, signal.SIGHUP, signal.SIGINT)


def fork_and_supervise(ends: Ends) -> None:
    """Return only in the child, which leads a process group of its own."""
    os.setsid()
    signal.signal(signal.SIGCHLD, signal.SIG_DFL)
    _control(_ADOPT_ORPHANS, 1)
    if (child := os.fork()) == 0:
        os.setpgid(0, 0)
        _control(_SET_DEATH_SIGNAL, signal.SIGKILL)
        os.close(ends.supervisor)
        return
    try:
        for descriptor in ends[1:]:
            os.close(descriptor)
        status = _await_the_end(child, ends.supervisor)
        with suppress(OSError):
            os.write(ends.supervisor, str(status).encode())
    finally:
        with suppress(OSError):
            os.killpg(child, signal.SIGKILL)
        _kill_the_adopted()
        os._exit(0)


def _await_the_end(child: int, client: int) -> int:
    """Return the child's exit status. It is asked to end once the client or a signal says so."""
    signals, write_end = os.pipe()
    os.set_blocking(write_end, False)
    signal.set_wakeup_fd(write_end)
    for number in _HEARD:
        signal.signal(number, lambda *_: None)
    deadline = None
    while not (ended := os.waitpid(child, os.WNOHANG))[0]:
        if deadline is None:
            ready = select.select([signals, client], [], [])[0]
        elif not (
            ready := select.select([signals], [], [], max(deadline - time.monotonic(), 0))[0]
        ):
            os.kill(child, signal.SIGKILL)
            return -signal.SIGKILL
        heard = set(os.read(signals, 4096)) if signals in ready else set()
        if deadline is None and (client in ready or heard - {signal.SIGCHLD}):
            deadline = time.monotonic() + _GRACE_SECONDS
            os.kill(child, signal.SIGTERM)
    return os.waitstatus_to_exitcode(ended[1])


def _kill_the_adopted() -> None:
    """Kill the descendants that left the child's group. Each is ours once its parent is dead."""
    with suppress(ChildProcessError):
        while True:
            if not os.waitpid(-1, os.WNOHANG)[0]:
                for each in _children():
                    with suppress(OSError):
                        os.kill(each, signal.SIGKILL)
                os.waitpid(-1, 0)


def _children() -> Iterator[int]:
    for file in Path("/proc").glob("[0-9]*/stat"):
        with suppress(OSError, IndexError):
            if int(file.read_bytes().rpartition(b")")[2].split()[1]) == os.getpid():
                yield int(file.parent.name)


def _control(option: int, value: int) -> None:
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(option, value, 0, 0, 0)
