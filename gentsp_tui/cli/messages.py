"""Lines for standard error."""

import contextlib
import os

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
    """After a write has failed. Or else Python tries it again as it exits."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
