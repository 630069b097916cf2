"""A process that runs trials, one after another, for the process that started it."""

import gc
import os
import select
import sys
import threading
from contextlib import suppress
from multiprocessing.connection import Connection
from typing import Any

from gentsp_tui.experiments.running.trial import Outcome, run_trial
from gentsp_tui.model.problem import Problem

MOST_CITIES_KEPT = 2000
"""A worker is sent a larger problem with each trial, since it could not hold many of them."""


def main() -> None:
    connection: Connection[Any, Any] = Connection(int(sys.argv[1]))
    os.set_inheritable(connection.fileno(), False)
    threading.Thread(target=_end_with_the_parent, args=[connection.fileno()], daemon=True).start()
    sys.stdout = sys.stderr
    gc.freeze()
    kept: dict[str, Problem] = {}
    with suppress(EOFError, ConnectionError):
        while True:
            trials, sent = connection.recv()
            kept |= {name: each for name, each in sent.items() if each.size <= MOST_CITIES_KEPT}
            for trial in trials:
                try:
                    outcome = run_trial(trial, sent.get(trial.problem) or kept[trial.problem])
                except Exception as error:
                    outcome = Outcome(None, f"internal error: {error!r}")
                connection.send(outcome)


def _end_with_the_parent(descriptor: int) -> None:
    watched = select.poll()
    watched.register(descriptor, select.POLLHUP)
    watched.poll()
    os._exit(1)
