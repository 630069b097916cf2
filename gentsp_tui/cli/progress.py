"""Progress on standard error: of one run, and of many."""

import contextlib
import functools
import sys
import time
from collections.abc import Callable, Iterator, Sequence
from typing import TYPE_CHECKING

from gentsp_tui.cli import collector
from gentsp_tui.cli.messages import say
from gentsp_tui.kernels.compiler.progress import current_compilation
from gentsp_tui.model.text import format_duration, format_gap, joined_by_dots, printable
from gentsp_tui.runs.run import Run

if TYPE_CHECKING:
    from gentsp_tui.experiments.running.executor import Ended, Executor
    from gentsp_tui.experiments.running.trial import Trial

_REDRAWING_SECONDS = 0.2


@contextlib.contextmanager
def display(run: Run, quiet: bool) -> Iterator[Callable[[], None]]:
    """Yield what to call now and then: it shows a bar on a terminal, and elsewhere any wait."""
    if quiet or not sys.stderr.isatty():
        say_once = functools.cache(say)

        def announce() -> None:
            if not quiet and current_compilation():
                say_once("Compiling a part of the solver, which is done only once")
            if not quiet and (preparation := run.preparation):
                say_once(f"{preparation[0]}: {preparation[1] // 0.25 * 0.25:.0%}")

        yield announce
        return

    with progress_bar() as show:
        yield lambda: show(*_state(run))


@contextlib.contextmanager
def waiting(quiet: bool) -> Iterator[Callable[[str, float], None]]:
    """Show work before the run: as a bar on a terminal, and elsewhere by each task's name."""
    if quiet or not sys.stderr.isatty():
        say_once = functools.cache(say)
        yield lambda text, _: None if quiet else say_once(text)
        return
    with progress_bar() as show:
        yield show


def _state(run: Run) -> tuple[str, float | None]:
    if compilation := current_compilation():
        return compilation.describe(), compilation.done / compilation.total
    if preparation := run.preparation:
        return preparation
    snapshot = run.snapshot()
    parts = [f"{run.plan.solver.step_name} {snapshot.steps:,}"]
    if best := snapshot.best:
        gap = format_gap(run.plan.problem.gap_percent(best.objective))
        shown = run.plan.problem.routing.shown_score(best.score)
        parts.append(f"best {shown} {gap}".strip())
    return " · ".join(parts), snapshot.completed


@contextlib.contextmanager
def progress_bar(hidden: bool = False) -> Iterator[Callable[[str, float | None], None]]:
    """Yield a function that shows a text and a share from 0 to 1, on a terminal only."""
    from rich.console import Console  # Rich is slow to import, and most runs need no bar.
    from rich.progress import BarColumn, Progress, TextColumn, TimeElapsedColumn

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


def follow(
    executor: "Executor",
    trials: "Sequence[Trial]",
    quiet: bool,
    weight: "Callable[[Trial], float]" = lambda _: 1.0,
) -> "Iterator[list[Ended]]":
    """Run the trials, and yield them as they end, with a bar that tells the time left."""
    executor.add(trials)
    total, done, count = sum(map(weight, trials)), 0.0, 0
    began, end = time.monotonic(), None
    with trials_bar(executor, quiet) as show:
        while executor.busy:
            ended, now = executor.wait(), time.monotonic()
            if ended:
                done, count = done + sum(weight(each.trial) for each in ended), count + len(ended)
                end = began + (now - began) * total / done
                yield ended
            left = "" if end is None else f"about {format_duration(max(end - now, 1))} left"
            show(f"{count:,} of {len(trials):,} runs", left, done / total)


@contextlib.contextmanager
def trials_bar(executor: "Executor", quiet: bool) -> Iterator[Callable[[str, str, float], None]]:
    """Yield a function that shows two texts and a share. A late run takes the second's place."""
    collector.resume()
    named, shown_at = set[object](), 0.0

    def show(first: str, second: str, share: float) -> None:
        nonlocal shown_at
        if quiet or time.monotonic() - shown_at < _REDRAWING_SECONDS:
            return
        late, shown_at = executor.late(), time.monotonic()
        draw(joined_by_dots(first, printable(next(iter(late.values()), second))), share)
        for trial in late.keys() - named if not sys.stderr.isatty() else ():
            say(f"Still waiting: {late[trial]}")
            named.add(trial)

    with progress_bar(hidden=quiet) as draw:
        yield show
