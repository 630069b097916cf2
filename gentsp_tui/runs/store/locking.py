"""Locks between processes, which the system lets go of when a process dies."""

from typing import IO


def try_lock(file: IO[bytes] | int, *, shared: bool = False) -> bool:
    try:
        import fcntl  # `solve` stores nothing, and so runs where this module is missing.

        fcntl.flock(file, (fcntl.LOCK_SH if shared else fcntl.LOCK_EX) | fcntl.LOCK_NB)
    except BlockingIOError:
        return False
    except (ImportError, OSError):  # Some network disks have no locks, and go unguarded.
        pass
    return True
