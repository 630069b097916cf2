"""The searches for a command, and for a solver."""

from collections.abc import Sequence
from functools import cache

from textual.content import Content
from textual.dom import DOMNode

from gentsp_tui.solvers.registry import solver_named
from gentsp_tui.tui.dialogs.help import description_of, key_line, own_bindings
from gentsp_tui.tui.dialogs.search import Entry, Search

USERS_OWN = "your own"
OWN_SOLVER = "def search(problem, rng) yields tours, as lists of indexes from 0."

Command = tuple[str, DOMNode]
"""A command is an action, and the owner to run it on."""


class Palette(Search[Command]):
    """The command palette. Textual's takes twice as long to open, and shows half as much."""

    KEYS = "Enter runs · ↑ ↓ move · Esc closes"
    NOTHING = "No command matches."

    def __init__(self, pane: DOMNode, app: DOMNode, solvers: Sequence[Entry[str]]) -> None:
        """Offer every key of the tab and the app, and then the solvers."""
        keys = [
            Entry((binding.action, owner), key_line(binding), description_of(binding))
            for owner in (pane, app)
            for binding in own_bindings(type(owner))
            if not binding.system and binding.action != "palette"
        ]
        choices = [
            Entry((f"solver({each.answer!r})", app), each.line, each.label, each.about, each.group)
            for each in solvers
        ]
        super().__init__("Search the commands", [*keys, *choices])


@cache
def solver_entries(names: tuple[str, ...]) -> list[Entry[str]]:
    """List the solvers by family. That imports them all, which is slow the first time."""
    families: dict[str, list[Entry[str]]] = {}
    for name, solver in zip(names, map(solver_named, names), strict=True):
        line = Content.assemble((f"{name:>12}  ", "bold $text-accent"), solver.title)
        about = solver.summary.partition("\n")[0]
        entry = Entry(name, line, f"{name} {solver.title}", about, solver.family)
        families.setdefault(solver.family, []).append(entry)
    line = Content.assemble((f"{USERS_OWN:>12}  ", "bold $text-accent"), "A function in a file")
    about = f"Plug in a solver that you wrote in Python. {OWN_SOLVER}"
    own = Entry(USERS_OWN, line, f"{USERS_OWN} function", about, "Yours")
    return [*(entry for family in families.values() for entry in family), own]
