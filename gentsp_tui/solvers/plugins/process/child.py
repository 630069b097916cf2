"""The process in which a user's file runs. It answers its client's calls, one at a time."""

import faulthandler
import os
import pickle
import random
import resource
import signal
import sys
import traceback
from collections.abc import Callable, Generator
from contextlib import suppress
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Any, NoReturn
from weakref import WeakValueDictionary

import numpy as np

from gentsp_tui.model.problem import Problem
from gentsp_tui.solvers.plugins import calls, program  # noqa: F401 - The server imports them, once.
from gentsp_tui.solvers.plugins.faults import UserCodeError, definition_of
from gentsp_tui.solvers.plugins.function import LoadedFunction
from gentsp_tui.solvers.plugins.process.messages import (
    AttributeRequest,
    Ends,
    Reference,
    Reply,
    Surroundings,
)


class _Ended(BaseException):
    """The supervisor has asked this process to end."""


class Proxy:
    """It stands for an object in the client, and fetches each attribute when that is first read."""

    def __init__(self, number: int, connection: "Connection[Any, Any]") -> None:
        self._number, self._connection = number, connection

    def __getattr__(self, attribute: str) -> Any:
        if attribute.startswith("_"):
            raise AttributeError(attribute)
        return vars(self).setdefault(attribute, self._ask(attribute))

    def __repr__(self) -> str:
        return str(self._ask("__repr__"))

    def _ask(self, attribute: str) -> object:
        self._connection.send(AttributeRequest(self._number, attribute))
        reply: Reply = self._connection.recv()
        if reply.error:
            raise reply.error
        return reply.value


def serve(ends: Ends) -> None:
    connection: Connection[Any, Any] = Connection(ends.calls)
    child = _Child(connection)
    with suppress(_Ended, EOFError, ConnectionError):
        _take_over(ends)
        _settle_in(connection.recv())
        name, problem, seed = connection.recv()
        connection.send(Reply(None))
        child.answer(name, child.load, name, problem, seed)
        while True:
            child.answer(name, child.call, *connection.recv())
    signal.signal(signal.SIGTERM, signal.SIG_IGN)
    child.close()


class _Child:
    def __init__(self, connection: "Connection[Any, Any]") -> None:
        self._connection = connection
        self._user: LoadedFunction | None = None
        self._proxies = WeakValueDictionary[int, Proxy]()

    def answer(self, name: str, work: Callable[..., object], *arguments: Any) -> None:
        try:
            reply = Reply(work(*arguments), held=frozenset(self._proxies))
        except _Ended:
            raise
        except UserCodeError as error:
            if error.__cause__ is not None:  # The cause itself may not survive the journey.
                error.add_note("".join(traceback.format_exception(error.__cause__)))
            reply = Reply(None, error)
        except BaseException as error:
            reply = Reply(None, definition_of(name).raised(error))
        for stream in (sys.stdout, sys.stderr):
            with suppress(Exception):
                stream.flush()
        self._connection.send_bytes(pickle.dumps(reply, pickle.HIGHEST_PROTOCOL))

    def load(self, name: str, problem: Problem, seed: int) -> object:
        """Seed Python's and NumPy's global generators too, for a function that forgets `rng`."""
        random.seed(seed)
        np.random.seed(seed)  # noqa: NPY002
        self._user = LoadedFunction(name, problem, lambda: None)
        return self._user.definition

    def call(self, call: Callable[..., object], arguments: list[Any], named: Any) -> object:
        given = [self._proxy(each) if type(each) is Reference else each for each in arguments]
        return call(self._user, *given, **named)

    def close(self) -> None:
        if self._user and isinstance(self._user.tours, Generator):
            with suppress(Exception):
                self._user.tours.close()

    def _proxy(self, reference: Reference) -> Proxy:
        self._proxies[reference.number] = proxy = Proxy(reference.number, self._connection)
        return proxy


def _take_over(ends: Ends) -> None:
    """Send the output to the client, and the stack too, however this process comes to end."""
    for standard, descriptor in enumerate((ends.stdout, ends.stderr), 1):
        os.dup2(descriptor, standard)
        os.close(descriptor)
    sys.stdout, sys.stderr = (
        os.fdopen(standard, "w", 1, "utf-8", "replace", closefd=False) for standard in (1, 2)
    )
    leave = os._exit

    def end(*_: object) -> NoReturn:
        signal.signal(signal.SIGTERM, signal.SIG_IGN)
        raise _Ended

    def leave_with_the_stack(status: int) -> NoReturn:
        faulthandler.dump_traceback(ends.stack, all_threads=False)
        leave(status)

    def undo_in_a_fork() -> None:
        faulthandler.disable()
        faulthandler.unregister(signal.SIGTERM)
        signal.signal(signal.SIGTERM, signal.SIG_DFL)
        os._exit = leave

    signal.signal(signal.SIGINT, signal.default_int_handler)
    signal.signal(signal.SIGTERM, end)
    faulthandler.enable(ends.stack, all_threads=False)
    faulthandler.register(signal.SIGTERM, ends.stack, all_threads=False, chain=True)
    os._exit = leave_with_the_stack
    os.register_at_fork(after_in_child=undo_in_a_fork)


def _settle_in(surroundings: Surroundings) -> None:
    with suppress(OSError):
        os.chdir(surroundings.folder)
    os.environ.clear()
    os.environ.update(surroundings.environment)
    sys.path[:], sys.argv[1:] = surroundings.module_folders, []
    sys.dont_write_bytecode = True  # Cached bytecode would hide an edit made within a second.
    with suppress(OSError, ValueError):
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_DATA, (surroundings.memory, surroundings.memory))
    with suppress(OSError):  # If the machine's memory runs out first, Linux picks this process.
        Path("/proc/self/oom_score_adj").write_text("1000")
