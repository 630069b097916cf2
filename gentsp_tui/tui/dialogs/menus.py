"""Menus of commands. What is seldom done lives in one of these, and has no key of its own."""

from collections.abc import Callable, Sequence
from inspect import iscoroutine
from typing import NamedTuple

from textual.content import Content

from gentsp_tui.model.errors import InputError
from gentsp_tui.model.text import printable
from gentsp_tui.tui.dialogs.search import Entry, Search


class Command(NamedTuple):
    title: str
    run: Callable[[], object]
    """It may raise `InputError`, and it may be a coroutine function."""
    about: str = ""
    group: str = ""
    sign: str = ""
    """This stands before the title: a key, a file's ending, or whether something is on."""


async def carry_out(complain: Callable[[InputError], object], command: Command | None) -> None:
    """Run the command that a menu has answered with, if any."""
    try:
        if command is not None and iscoroutine(outcome := command.run()):
            await outcome
    except InputError as error:
        complain(error)


def command_menu(title: str, commands: Sequence[Command]) -> Search[Command]:
    width = max((len(each.sign) for each in commands), default=0)
    entries = []
    for each in commands:
        sign = f"{each.sign:>{width}}  " if width else ""
        line = Content.assemble((sign, "bold $text-accent"), printable(each.title))
        label = f"{each.sign} {each.title}" if len(each.sign) > 1 else each.title
        entries.append(Entry(each, line, label, printable(each.about), each.group))
    return Search(title, entries)


def switch_sign(on: bool) -> str:
    return "●" if on else "○"
