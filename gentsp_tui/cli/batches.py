"""Running a batch from the command line, and printing what it found."""

import json
import sys
import time
from collections.abc import Mapping, Sequence
from contextlib import closing
from functools import partial
from itertools import islice, tee
from pathlib import Path
from typing import Any

from gentsp_tui.cli import collector
from gentsp_tui.cli.messages import Status, complain, say, show, warn
from gentsp_tui.cli.progress import progress_bar
from gentsp_tui.formats.batches.entry import Label
from gentsp_tui.formats.batches.reading import Batch
from gentsp_tui.formats.batches.writing import Labelled, check_suffix, write_batch
from gentsp_tui.formats.files.writing import check_writable
from gentsp_tui.kernels.compiler.progress import current_compilation
from gentsp_tui.model.distances.metrics import Metric
from gentsp_tui.model.text import counted, format_amount, format_duration, joined_by_dots
from gentsp_tui.runs.batches.in_order import Lost, in_order
from gentsp_tui.runs.batches.journal import Journal, journal_of
from gentsp_tui.runs.batches.labelling import Summary, label_entry
from gentsp_tui.runs.batches.pools import OnCluster
from gentsp_tui.runs.batches.solving import pool_for
from gentsp_tui.runs.python.arguments import Request

_MOST_NAMED, _MOST_WARNED = 20, 5
_REDRAWING_SECONDS, _LOGGING_SECONDS = 0.2, 10.0


def run_batch(
    file: Path,
    outputs: Sequence[Path],
    request: Request,
    task: Mapping[str, object],
    scheduler: str | None,
    *,
    as_json: bool,
    quiet: bool,
) -> int:
    """`task` has all that decides the tours, but for the file."""
    for output in outputs:
        check_suffix(output)
        check_writable(output, [file])
    if request.given["metric"] is not None:
        Metric.named(request.given["metric"])
    batch = Batch(file, warn)
    collector.resume()
    with journal_of(outputs[0], {"file": batch.digest, **task}) as journal:
        if not quiet:
            done = f", of which {journal.count:,} are done already" if journal.count else ""
            say(f"{file.name}: {counted(batch.count, 'problem')}{done}")
        try:
            _label_the_rest(batch, journal, request, scheduler, quiet)
            labelled = Labelled(batch.entries, journal.labels, batch.count, request.given["open"])
            for output in outputs:
                write_batch(output, labelled)
        except KeyboardInterrupt:
            done = f"{journal.count:,} of {batch.count:,}"
            say(f"Interrupted after {done}. Give the same command again to go on.")
            return Status.INTERRUPTED
        finally:
            if not journal.count:
                journal.path.unlink()
        summary = Summary(journal.labels())
        journal.path.unlink()
    for text, (first, count) in islice(summary.warnings.items(), _MOST_WARNED):
        warn(f"problem {first:,}{f' and {count - 1:,} more' if count > 1 else ''}: {text}")
    if more := sum(count for _, count in islice(summary.warnings.values(), _MOST_WARNED, None)):
        warn(f"there are {more:,} more warnings")
    figures = summary.to_dict()
    show(json.dumps(figures) if as_json else "\n".join(_in_words(figures)))
    return Status.FAILED if figures["failed"] else Status.DONE


def _label_the_rest(
    batch: Batch, journal: Journal, request: Request, scheduler: str | None, quiet: bool
) -> None:
    entries, behind = tee(islice(batch.entries(), journal.count, None))
    pool = pool_for(partial(label_entry, request), request, scheduler, None)
    if isinstance(pool, OnCluster) and not pool.workers:
        say("The scheduler has no worker yet: waiting for one")
    first, failed, began = journal.count, 0, time.monotonic()
    on_a_terminal, shown_at = sys.stderr.isatty(), began
    with progress_bar(hidden=quiet) as draw, closing(in_order(pool, entries)) as chunks:
        for outcomes in chunks:
            labels = [Label([], error=o.why) if isinstance(o, Lost) else o for o in outcomes]
            for number, (label, entry) in enumerate(
                zip(labels, behind, strict=False), journal.count
            ):
                failed += bool(label.error)
                if label.error and failed <= _MOST_NAMED:
                    complain(f"{entry.called(number)}: {label.error}")
            journal.add(labels)
            now = time.monotonic()
            if not quiet and now - shown_at > (
                _REDRAWING_SECONDS if on_a_terminal else _LOGGING_SECONDS
            ):
                text, shown_at = (
                    _state(journal.count, batch.count, journal.count - first, now - began),
                    now,
                )
                draw(text, journal.count / batch.count) if on_a_terminal else say(text)
    if failed > _MOST_NAMED:
        complain(f"{failed - _MOST_NAMED:,} more failed; a .csv output gives each one's cause")


def _state(done: int, total: int, lately: int, seconds: float) -> str:
    if compilation := current_compilation():
        return compilation.describe()
    left = (
        f"about {format_duration(max(seconds * (total - done) / lately, 1))} left" if lately else ""
    )
    return joined_by_dots(f"{done:,} of {total:,} problems", left)


def _in_words(figures: Mapping[str, Any]) -> list[str]:
    mean, failed, given = figures["mean_length"], figures["failed"], figures["given"]
    lines = [
        joined_by_dots(
            counted(figures["problems"], "problem"),
            f"{figures['optimal']:,} proven optimal",
            f"{failed:,} failed" if failed else "",
            "" if mean is None else f"mean length {format_amount(mean, 7)}",
        )
    ]
    if given:
        worst = f"worst {given['worst_gap_percent']:+.4f}% (problem {given['worst_problem']:,})"
        lines.append(
            joined_by_dots(
                f"The file's {counted(given['tours'], 'tour')}: {given['as_short']:,} as short",
                f"{given['shorter']:,} shorter" if given["shorter"] else "",
                f"mean gap {given['mean_gap_percent']:+.4f}%",
                worst if given["worst_gap_percent"] > 0 else "",
            )
        )
    return lines
