"""The system, and the processors and memory that a container or a batch job lets us use."""

import contextlib
import math
import os
import sys
from collections.abc import Iterator
from functools import cache
from pathlib import Path

from gentsp_tui.model.errors import InputError

_ROOT = Path("/")


def check_system() -> None:
    """Refuse any system but Unix, whose pipes, locks and signals the compiler uses."""
    if sys.platform.lower() == "win32":
        raise InputError("Windows is not supported: run GenTSP inside WSL (`wsl --install`)")


def available_threads() -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min([cores or 1, *_processor_quotas(_ROOT)])


def available_memory() -> float:
    """Return the bytes that this process may use."""
    return _memory_limit(_ROOT)


# Reading these limits takes longer than solving a small problem, so a process reads them once.
@cache
def _processor_quotas(root: Path) -> list[int]:
    quotas = []
    for folder in _control_groups(root, "cpu"):
        pair = _numbers(folder / "cpu.max") or [
            *_numbers(folder / "cpu.cfs_quota_us"),
            *_numbers(folder / "cpu.cfs_period_us"),
        ]
        if len(pair) == 2 and min(pair) > 0:
            quotas.append(math.ceil(pair[0] / pair[1]))
    return quotas


@cache
def _memory_limit(root: Path) -> float:
    sizes = [math.inf]
    with contextlib.suppress(AttributeError, OSError, ValueError):
        sizes.append(os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES"))
    for folder in _control_groups(root, "memory"):
        sizes += _numbers(folder / "memory.max") + _numbers(folder / "memory.limit_in_bytes")
    return min(sizes)


def _control_groups(root: Path, controller: str) -> Iterator[Path]:
    """List the process's groups, of version 1 or 2, and those above them, whose limits hold too."""
    mount = root / "sys/fs/cgroup"
    try:
        memberships = (root / "proc/self/cgroup").read_text().splitlines()
    except (OSError, ValueError):
        return
    for membership in memberships:
        controllers, _, group = membership.partition(":")[2].partition(":")
        if not controllers or controller in controllers.split(","):
            top, below = mount / controller if controllers else mount, Path(group.lstrip("/"))
            yield from (top / each for each in (below, *below.parents))


def _numbers(path: Path) -> list[int]:
    """Read a file's numbers, or give None where it is missing or says "max"."""
    try:
        return [int(word) for word in path.read_text().split()]
    except (OSError, ValueError):
        return []
