"""Lines for standard error."""

import contextlib

import click

from gentsp_tui.model.text import printable


def say(message: str) -> None:
    with contextlib.suppress(OSError):  # The terminal may be gone, and the work goes on.
        click.echo(printable(message), err=True)


def warn(message: str) -> None:
    say(f"gentsp: warning: {message}")


def complain(message: object) -> None:
    say(f"gentsp: {message}")
