"""What the shell offers when Tab is pressed."""

from collections.abc import Iterable

import click
from click.shell_completion import CompletionItem

from gentsp_tui.formats.bundled import BUNDLED
from gentsp_tui.solvers.registry import SOLVERS


def _matching(words: Iterable[str], typed: str) -> list[CompletionItem]:
    return [CompletionItem(word) for word in words if word.startswith(typed)]


def problems(_: click.Context, __: object, typed: str) -> list[CompletionItem]:
    """A shell offers either words or files. So the bundled names come once "tsp" is typed."""
    names = _matching(BUNDLED, typed) if typed.startswith("tsp") else []
    return names or [CompletionItem(typed, type="file")]


def algorithms(_: click.Context, __: object, typed: str) -> list[CompletionItem]:
    return _matching(SOLVERS, typed)


def stored_runs(_: click.Context, __: object, typed: str) -> list[CompletionItem]:
    from gentsp_tui.folders import runs_folder

    return _matching(sorted(path.name for path in runs_folder().glob("[!.]*")), typed)
