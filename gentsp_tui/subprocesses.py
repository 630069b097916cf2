"""Starting another Python for our own work: compiling, trials, and users' code."""

import os
import subprocess
import sys
from collections.abc import Mapping
from typing import Any


def start_python(
    program: str, descriptor: int, environment: Mapping[str, str], **options: Any
) -> "subprocess.Popen[bytes]":
    """Run a program that finds modules where we do. Its one argument is the file descriptor."""
    return subprocess.Popen(
        [sys.executable or "", "-P", "-c", program, str(descriptor)],
        pass_fds=[descriptor],
        env={**environment, "PYTHONPATH": os.pathsep.join(module_folders())},
        **{"stdin": subprocess.DEVNULL, "stdout": subprocess.DEVNULL, **options},
    )


def module_folders() -> list[str]:
    return [each or os.curdir for each in sys.path if isinstance(each, str)]
