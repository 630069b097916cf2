"""Locks between processes, which the system lets go of when a process dies."""

import fcntl
from typing import IO


def try_lock(file: IO[bytes] | int, *, shared: bool = False) -> bool:
    try:
        fcntl.flock(file, (fcntl.LOCK_SH if shared else fcntl.LOCK_EX) | fcntl.LOCK_NB)
    except BlockingIOError:
        return False
    except OSError:  # Some network disks have no locks, and what is on them goes unguarded.
        pass
    return True
