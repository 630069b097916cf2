"""Following many runs from the command line."""

import contextlib
import time
from collections.abc import Callable, Iterator, Sequence

from gentsp_tui.cli.bar import progress_bar
from gentsp_tui.experiments.local import Verdicts
from gentsp_tui.experiments.trial import Trial, Verdict
from gentsp_tui.model.text import format_duration


def follow(
    verdicts: Verdicts,
    trials: Sequence[Trial],
    quiet: bool,
    weight: Callable[[Trial], float] = lambda _: 1.0,
) -> Iterator[tuple[Trial, Verdict]]:
    """The verdicts as they come, with a bar that tells the time left."""
    total, done, count = sum(map(weight, trials)), 0.0, 0
    began, end = time.monotonic(), None
    with contextlib.closing(verdicts), progress_bar(hidden=quiet) as show:
        for ended in verdicts:
            now = time.monotonic()
            if ended is not None:
                done, count = done + weight(ended[0]), count + 1
                end = began + (now - began) * total / done
                yield ended
            left = "" if end is None else f" · about {format_duration(max(end - now, 1))} left"
            show(f"{count:,} of {len(trials):,} runs{left}", done / total)
