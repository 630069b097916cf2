"""A process that compiles kernels. It reads their names, and answers with code or a complaint."""

import contextlib
import gc
import os
import pickle
import queue
import sys
import threading
from collections.abc import Iterator
from importlib import import_module

from gentsp_tui.kernels.compiler.cache import Build

_NICENESS = 10


def main() -> None:
    with contextlib.suppress(AttributeError, OSError):
        os.nice(_NICENESS)
    gc.disable()  # It would take a seventh of the time, and free little.
    answers = os.fdopen(int(sys.argv[1]), "wb")
    requests: queue.SimpleQueue[str] = queue.SimpleQueue()

    def listen() -> None:
        for line in sys.stdin:
            requests.put(line)
        os._exit(0)  # Whoever asked has gone.

    threading.Thread(target=listen, daemon=True).start()
    with contextlib.suppress(Exception):  # The first request meets the same error, and reports it.
        _get_ready()
    while True:
        answer: bytes | str
        try:
            answer = _code_of(*requests.get().split())
        except Exception as error:
            answer = str(error) or repr(error)
        pickle.dump(answer, answers)
        answers.flush()


def _get_ready() -> None:
    for unwanted in ("scipy", "yaml"):  # numba can do without, and then starts a quarter sooner.
        sys.modules[unwanted] = None  # type: ignore[assignment]
    from gentsp_tui.kernels.compiler.pipeline import load_numba

    load_numba()


def _code_of(module: str, name: str, symbol: str) -> bytes:
    from gentsp_tui.kernels.compiler.compiling import compile_kernel

    kernel = getattr(import_module(module), name)
    build: Build = kernel.build
    if build.symbol != symbol:
        raise RuntimeError("GenTSP has changed since it was started, so start it again")
    with _locked(build):
        if (code := build.read()) is None:
            build.write(code := compile_kernel(kernel))
    return code


@contextlib.contextmanager
def _locked(build: Build) -> Iterator[None]:
    """Wait while another program compiles this kernel. Where there are no locks, go ahead."""
    with contextlib.ExitStack() as held:
        with contextlib.suppress(ImportError, OSError):
            import fcntl

            fcntl.flock(held.enter_context(build.path(".lock").open("wb")), fcntl.LOCK_EX)
        yield
