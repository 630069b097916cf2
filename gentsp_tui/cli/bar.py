"""A progress bar on standard error."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

from rich.console import Console
from rich.progress import BarColumn, Progress, TextColumn, TimeElapsedColumn


@contextmanager
def progress_bar(hidden: bool = False) -> Iterator[Callable[[str, float | None], None]]:
    """A function that shows a text and a share from 0 to 1. It draws nothing off a terminal."""
    console = Console(stderr=True)
    columns = BarColumn(24), TimeElapsedColumn(), TextColumn("{task.description}", markup=False)
    with Progress(
        *columns,
        console=console,
        transient=True,
        auto_refresh=False,
        redirect_stdout=False,
        disable=hidden or not console.is_terminal,
    ) as bar:
        task = bar.add_task("", total=1.0)

        def show(text: str, share: float | None) -> None:
            # A bar that reaches its end stops its clock, and a compilation's end is not the run's.
            bar.update(task, description=text, completed=min(share or 0.0, 0.999), refresh=True)

        yield show
