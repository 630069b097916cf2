"""How far a run has come, on standard error."""

import contextlib
import sys
from collections.abc import Callable, Iterator

from gentsp_tui.cli.messages import say
from gentsp_tui.kernels.compiler.progress import current_compilation
from gentsp_tui.model.text import format_gap, format_length
from gentsp_tui.runs.run import Run


@contextlib.contextmanager
def display(run: Run, quiet: bool) -> Iterator[Callable[[], None]]:
    """What to call now and then: a bar on a terminal, and elsewhere a word on compiling."""
    if quiet or not sys.stderr.isatty():
        announced = quiet

        def announce() -> None:
            nonlocal announced
            if not announced and current_compilation():
                say("Compiling a part of the solver, which is done only once")
                announced = True

        yield announce
        return

    from gentsp_tui.cli.bar import progress_bar

    with progress_bar() as show:
        yield lambda: show(*_state(run))


def _state(run: Run) -> tuple[str, float | None]:
    if compilation := current_compilation():
        return compilation.describe(), compilation.done / compilation.total
    snapshot = run.snapshot()
    parts = [f"{run.plan.solver.step_name} {snapshot.steps:,}"]
    if best := snapshot.best:
        gap = format_gap(run.plan.problem.gap_percent(best.length))
        parts.append(f"best {format_length(best.length, run.plan.problem.unit)} {gap}".strip())
    return " · ".join(parts), snapshot.completed
