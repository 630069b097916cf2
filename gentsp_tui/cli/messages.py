"""Results for standard output, lines for standard error, and the exit statuses."""

import contextlib
import os
from enum import IntEnum

import click

from gentsp_tui.model.text import printable


def say(message: str) -> None:
    with contextlib.suppress(OSError):  # The terminal may be gone, and the work goes on.
        click.echo(printable(message), err=True)


def warn(message: str) -> None:
    say(f"gentsp: warning: {message}")


def complain(message: object) -> None:
    say(f"gentsp: {message}")


def drop_standard_output() -> None:
    """Call this after a write has failed, or Python will try it again as it exits."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)


def show(text: str, newline: bool = True) -> None:
    """Print a result. A reader that has had enough, as `head`, is no failure."""
    try:
        click.echo(text, nl=newline)
    except BrokenPipeError:
        drop_standard_output()


class Status(IntEnum):
    DONE = 0
    FAILED = 1
    BAD_INPUT = 2
    INTERRUPTED = 130
