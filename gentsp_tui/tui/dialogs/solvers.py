"""The list of solvers."""

from functools import cache

from textual.content import Content

from gentsp_tui.solvers.registry import solver_named
from gentsp_tui.tui.dialogs.search import Entry

USERS_OWN = "your own"
OWN_SOLVER = "def search(problem, rng) yields tours, as lists of indexes from 0."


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
