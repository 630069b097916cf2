"""A user's function in its own process, as the run that calls it sees it."""

import math
import os
import pickle
import re
import select
import signal
import socket
import sys
import threading
import time
import weakref
from collections.abc import Callable
from contextlib import suppress
from itertools import count
from multiprocessing.connection import Connection
from typing import Any

import numpy as np

from gentsp_tui.kernels.compiler.progress import off_the_clock
from gentsp_tui.model.errors import InputError
from gentsp_tui.model.problem import Problem
from gentsp_tui.model.text import ending_in_words
from gentsp_tui.model.validation.resources import available_memory, available_threads
from gentsp_tui.solvers.plugins.faults import UserCodeError, definition_of
from gentsp_tui.solvers.plugins.process.launcher import LAUNCHER
from gentsp_tui.solvers.plugins.process.messages import (
    AttributeRequest,
    ByReference,
    Ends,
    Reference,
    Reply,
    Surroundings,
)
from gentsp_tui.solvers.plugins.process.output import FLOOD, Output
from gentsp_tui.subprocesses import module_folders

_CHECK_MILLISECONDS = 10
_STARTING_SECONDS, _CLOSING_SECONDS = 60.0, 3.0
_FRAME = re.compile(r'File "(.*)", line (\d+) in')
_MEMORY_VARIABLE, _LEAST_MEMORY = "GENTSP_CODE_MEMORY", 2e9


class FunctionProcess:
    def __init__(self, name: str, check: Callable[[], None]) -> None:
        self.definition, self._name, self._check = definition_of(name), name, check
        self.busy = False
        """Whether it owes an answer."""
        self._lock = threading.RLock()
        self._lent, self._numbers = dict[int, object](), count()
        self._failure: UserCodeError | None = None
        self._status, self._stack = b"", b""
        pairs = [*(_socket_pair() for _ in range(2)), *(os.pipe() for _ in range(3))]
        self._ends, theirs = (Ends(*side) for side in zip(*pairs, strict=True))
        self._calls: Connection[Any, Any] = Connection(os.dup(self._ends.calls))
        self._release = weakref.finalize(self, _close_all, self._ends)
        self._output, self._open = Output(self._ends.stdout, self._ends.stderr), select.poll()
        for descriptor in self._ends:
            self._open.register(descriptor, select.POLLIN)
        self._left = set(self._ends)
        try:
            LAUNCHER.launch(theirs)
        finally:
            _close_all(theirs)

    def load(self, problem: Problem, seed: int, threads: int) -> None:
        """Starting Python is not the user's time, but running their file is."""
        memory = _memory_for(threads)
        with off_the_clock():
            self._send(Surroundings(os.getcwd(), dict(os.environ), module_folders(), memory))  # noqa: PTH109
            self._send((self._name, problem, seed))
            try:
                self._answer(patience=_STARTING_SECONDS)
            except UserCodeError:
                raise UserCodeError(
                    f"cannot start Python for your code: {sys.executable!r}"
                ) from None
        self.definition = self._answer()

    def call(self, call: Callable[..., Any], *arguments: Any, **named: Any) -> Any:
        with self._lock:
            if self._failure:
                raise self._failure
            self._check()
            given = [
                self._lend(each) if isinstance(each, ByReference) else each for each in arguments
            ]
            self._output.tours += max(
                (len(a) for a in arguments if isinstance(a, np.ndarray)), default=1
            )
            self._send((call, given, named))
            return self._answer()

    def stopped_for(self, what: str) -> UserCodeError:
        """End the process, and blame it at the line where it then was."""
        self.close()
        first = self._stack.decode(errors="replace").split("most recent call first")[1:2]
        frames = _FRAME.findall("".join(first))
        stack = [(_unescaped(file), int(line)) for file, line in reversed(frames)]
        return self.definition.fault_within(stack, what)

    def close(self) -> None:
        """Return once the process and all that it has started are gone."""
        with self._lock:
            if not self._release.alive:
                return
            with socket.socket(fileno=os.dup(self._ends.supervisor)) as line, suppress(OSError):
                line.shutdown(socket.SHUT_WR)
            self._stop_reading(self._ends.calls)
            deadline = time.monotonic() + _CLOSING_SECONDS
            while self._left and time.monotonic() < deadline:
                self._read_what_is_waiting()
            self._calls.close()
            self._release()

    def _lend(self, argument: object) -> Reference:
        self._lent[number := next(self._numbers)] = argument
        return Reference(number)

    def _send(self, message: object) -> None:
        with suppress(ConnectionError):  # The wait for an answer finds out why.
            self._calls.send_bytes(pickle.dumps(message, pickle.HIGHEST_PROTOCOL))

    def _answer(self, patience: float = math.inf) -> Any:
        """Wait for the reply to a call. One that comes after the step is called off is dropped."""
        self.busy = True
        while not isinstance(message := self._next_message(patience), Reply):
            self._send(self._attribute(message))
        self.busy = False
        if self._lent:
            self._lent = {number: self._lent[number] for number in message.held}
        if message.error:
            raise message.error
        return message.value

    def _next_message(self, patience: float) -> Any:
        deadline = time.monotonic() + patience
        while time.monotonic() < deadline:
            has_come = self._read_what_is_waiting()
            self._check()
            if self._output.flooded:
                self._failure = self.stopped_for(FLOOD)
                raise self._failure
            try:
                if has_come:
                    return self._calls.recv()
            except (EOFError, OSError):
                self._failure = self._death()
                raise self._failure from None
        raise self.stopped_for("gave no answer")

    def _read_what_is_waiting(self) -> bool:
        """Wait a little for anything, and return whether a message has come."""
        ready = [descriptor for descriptor, _ in self._open.poll(_CHECK_MILLISECONDS)]
        for descriptor in ready:
            if descriptor in (self._ends.stdout, self._ends.stderr):
                goes_on = self._output.relay(descriptor)
            elif descriptor == self._ends.stack:
                self._stack += (data := os.read(descriptor, 1 << 16))
                goes_on = bool(data)
            elif descriptor == self._ends.supervisor:
                self._status += (data := os.read(descriptor, 16))
                goes_on = bool(data)
            else:
                goes_on = True
            if not goes_on:
                self._stop_reading(descriptor)
        return self._ends.calls in ready

    def _stop_reading(self, descriptor: int) -> None:
        self._left.remove(descriptor)
        self._open.unregister(descriptor)

    def _attribute(self, request: AttributeRequest) -> Reply:
        try:
            value = getattr(self._lent[request.number], request.attribute)
        except AttributeError as error:
            return Reply(None, AttributeError(str(error)))
        return Reply(value() if callable(value) else value)

    def _death(self) -> UserCodeError:
        self.close()
        return self.stopped_for(ending_in_words(int(self._status or -signal.SIGKILL)))


def _memory_for(threads: int) -> int:
    """A run may take half of its share of the machine, where its share is that of the cores."""
    if given := os.environ.get(_MEMORY_VARIABLE):
        with suppress(ValueError):
            if 0.1 <= float(given) <= 1e6:
                return int(float(given) * 1e9)
        raise InputError(f"{_MEMORY_VARIABLE} is a number of gigabytes from 0.1 up, not {given!r}")
    share = min(threads / available_threads(), 1.0)
    return int(min(max(available_memory() * share / 2, _LEAST_MEMORY), 1e15))


def _unescaped(file: str) -> str:
    """Python's fault handler writes a name in ASCII, with escapes."""
    with suppress(UnicodeError):
        return file.encode().decode("unicode_escape")
    return file


def _socket_pair() -> tuple[int, int]:
    ours, theirs = socket.socketpair()
    for end in (ours, theirs):  # A generation then goes in one piece.
        end.setsockopt(socket.SOL_SOCKET, socket.SO_SNDBUF, 1 << 20)
    return ours.detach(), theirs.detach()


def _close_all(ends: Ends) -> None:
    for descriptor in ends:
        os.close(descriptor)
