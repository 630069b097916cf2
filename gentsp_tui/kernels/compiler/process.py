"""One process of the compiler, as the program that asks it sees it."""

import os
import pickle
import select
import signal
import subprocess
import sys
import tempfile
from contextlib import ExitStack, suppress
from typing import IO

from gentsp_tui.kernels.compiler.cache import Build
from gentsp_tui.kernels.compiler.errors import CompilerError
from gentsp_tui.subprocesses import start_python

_GREETING = b"Python"
_PROGRAM = (
    f"import os, sys; os.write(int(sys.argv[1]), {_GREETING!r}); "
    "from gentsp_tui.kernels.compiler.worker import main; main()"
)
_GREETING_SECONDS = 10.0
"""Python greets before it imports anything. Another program might never say a word."""
_IN_A_WORKER = "GENTSP_COMPILING"


class CompilerProcess:
    """A process that finds modules where we do. It has its own group, so it gets no Ctrl-C or
    Ctrl-Z.

    It answers on a pipe of its own, for anything may print while Python starts.
    """

    def __init__(self) -> None:
        if _IN_A_WORKER in os.environ:  # A frozen program would start itself again and again.
            raise _cannot_start("sys.executable starts this program, and not Python")
        self._greeted = False
        self._files = ExitStack()
        self._said: IO[bytes] | None = None
        with suppress(OSError):
            self._said = self._files.enter_context(tempfile.TemporaryFile())  # noqa: SIM115
        try:
            read_end, write_end = os.pipe()
            self._answers = self._files.enter_context(os.fdopen(read_end, "rb"))
            with os.fdopen(write_end, "wb"):
                self._process = start_python(
                    _PROGRAM,
                    write_end,
                    _environment(),
                    stdin=subprocess.PIPE,
                    stderr=self._said or subprocess.DEVNULL,
                    process_group=0,
                )
        except OSError as error:
            self._files.close()
            raise _cannot_start(f"{sys.executable!r}: {error.strerror}") from None

    def compile(self, build: Build) -> bytes:
        assert self._process.stdin is not None
        self._await_greeting()
        request = f"{build.module} {build.kernel} {build.symbol}\n"
        try:
            os.write(self._process.stdin.fileno(), request.encode())
            answer = pickle.load(self._answers)
        except (OSError, EOFError, pickle.UnpicklingError):
            answer = self._why_it_ended()
        if isinstance(answer, str):
            raise CompilerError(f"cannot compile {build.kernel}: {answer}")
        return bytes(answer)

    def close(self) -> None:
        with self._files, suppress(OSError):
            if self._process.returncode is None:
                os.killpg(self._process.pid, signal.SIGKILL)
            self._process.communicate()

    def _await_greeting(self) -> None:
        if not self._greeted:
            pipe, arrivals = self._answers.fileno(), select.poll()
            arrivals.register(pipe, select.POLLIN)
            spoke = arrivals.poll(1000 * _GREETING_SECONDS)
            if not spoke or os.read(pipe, len(_GREETING)) != _GREETING:
                raise _cannot_start(
                    f"{sys.executable!r} did not answer as Python 3.11 or newer does; "
                    "set sys.executable to the Python that has GenTSP"
                )
            self._greeted = True

    def _why_it_ended(self) -> str:
        with suppress(subprocess.TimeoutExpired):
            if self._process.wait(5) == -signal.SIGKILL:
                return "its process was killed; is there enough memory?"
        last_words = []
        if self._said is not None:
            self._said.seek(0)
            last_words = self._said.read().decode(errors="replace").strip().splitlines()[-1:]
        return ": ".join([f"its process ended with status {self._process.returncode}", *last_words])


def _cannot_start(cause: str) -> CompilerError:
    return CompilerError(f"cannot start Python to compile a solver: {cause}")


def _environment() -> dict[str, str]:
    inherited = {name: value for name, value in os.environ.items() if name != "NUMBA_DISABLE_JIT"}
    return inherited | {"OPENBLAS_NUM_THREADS": "1", _IN_A_WORKER: "1"}
