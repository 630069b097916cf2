"""Saving every run, and leaving, when the terminal goes away or the process is told to end.

The main thread cannot be trusted with this. It may be stuck writing to the dead terminal, and
Textual spins for ever on one that has closed. So a thread of its own keeps watch, asleep.
"""

import contextlib
import os
import select
import signal
import threading
from collections.abc import Callable, Iterator

from gentsp_tui.cli.messages import Status
from gentsp_tui.runs.stepping.watchdog import WATCHDOG
from gentsp_tui.runs.stopping.shutdown import end_all_runs

_GRACE_SECONDS = 1.5
"""Once the runs are saved, the main thread gets this long to finish in its own way."""


@contextlib.contextmanager
def guarding(leave: Callable[[], object]) -> Iterator[threading.Event]:
    """On a hang-up or SIGTERM: set the event, save the runs, call `leave`, and soon exit."""
    signalled, released = threading.Event(), threading.Event()
    if threading.current_thread() is not threading.main_thread():
        yield signalled
        return
    read_end, write_end = os.pipe()

    def on_signal(*_: object) -> None:
        signalled.set()
        os.write(write_end, b"!")

    def watch() -> None:
        _wait_for_signal_or_hangup(read_end, terminals)
        if not released.is_set():
            signalled.set()
            end_all_runs()
            with contextlib.suppress(Exception):
                leave()
            if not released.wait(_GRACE_SECONDS):
                os._exit(Status.INTERRUPTED)

    # Whoever ignores SIGHUP, as nohup does, wants the run to outlive the terminal.
    outlives = signal.getsignal(signal.SIGHUP) is signal.SIG_IGN
    terminals = [] if outlives and not os.isatty(1) else [n for n in (1, 2) if os.isatty(n)]
    numbers = [signal.SIGTERM] if outlives else [signal.SIGTERM, signal.SIGHUP]
    previous = {number: signal.signal(number, on_signal) for number in numbers}
    watcher = threading.Thread(target=watch, name="gentsp-guard", daemon=True)
    watcher.start()
    try:
        with WATCHDOG.hearing_signals():
            yield signalled
    finally:
        # After a signal the deadline stands, for Python's own exit can hang too.
        if not signalled.is_set():
            released.set()
            os.write(write_end, b"!")
            watcher.join()
            for number, handler in previous.items():
                signal.signal(number, handler)
            os.close(read_end)
            os.close(write_end)


def _wait_for_signal_or_hangup(read_end: int, terminals: list[int]) -> None:
    watched = select.poll()
    watched.register(read_end, select.POLLIN)
    for terminal in terminals:
        watched.register(terminal, 0)  # A hang-up is reported whatever is asked for.
    while True:
        descriptor, event = watched.poll()[0]
        if event != select.POLLNVAL:
            return
        watched.unregister(descriptor)  # macOS cannot poll a terminal, and says so at once.
