"""Starting another Python for our own work: compiling, trials, and users' code."""

import os
import subprocess
import sys
from collections.abc import Mapping
from typing import Any


def start_python(
    program: str, descriptor: int, environment: Mapping[str, str], **options: Any
) -> "subprocess.Popen[bytes]":
    """Run a program that finds modules where we do. Its one argument is the file descriptor.

    The folders do not go in PYTHONPATH, which would mislead any other Python that it starts.
    """
    preamble = "import os, sys; sys.path[:] = sys.argv.pop().split(os.pathsep); "
    folders = os.pathsep.join(module_folders())
    return subprocess.Popen(
        [sys.executable or "", "-P", "-c", preamble + program, str(descriptor), folders],
        pass_fds=[descriptor],
        env=environment,
        **{"stdin": subprocess.DEVNULL, "stdout": subprocess.DEVNULL, **options},
    )


def module_folders() -> list[str]:
    return [each or os.curdir for each in sys.path if isinstance(each, str)]
