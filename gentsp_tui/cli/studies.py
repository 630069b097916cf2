"""Running a study from the command line, and printing what it found."""

import json
import shutil
import textwrap
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

from gentsp_tui.cli.messages import say, show, warn
from gentsp_tui.cli.progress import follow
from gentsp_tui.experiments.analysis.figures import Figure
from gentsp_tui.experiments.analysis.summary import Summary
from gentsp_tui.experiments.analysis.tables import (
    COLUMNS_EXPLAINED,
    caveats,
    failure_lines,
    problem_section,
    ranking_section,
)
from gentsp_tui.experiments.results.folder import ResultsFolder
from gentsp_tui.experiments.running.executor import Executor
from gentsp_tui.experiments.running.local import LocalExecutor
from gentsp_tui.experiments.studies.study import Study
from gentsp_tui.formats.pictures.plot import Box, Plot
from gentsp_tui.formats.text.tabulating import Table
from gentsp_tui.model.problem import Problem
from gentsp_tui.model.text import counted, printable
from gentsp_tui.tui.drawing.charts.plot import draw_plot

_FIGURE_LINES = 16


def executor_for(
    problems: Mapping[str, Problem], threads: int, scheduler: str | None, workers: int | None
) -> Executor:
    if scheduler is None:
        return LocalExecutor(problems, workers, threads)
    from gentsp_tui.experiments.running.cluster import ClusterExecutor

    executor = ClusterExecutor(problems, scheduler)
    if not executor.workers:
        say("The scheduler has no worker yet: waiting for one")
    return executor


def run_the_rest(
    study: Study, folder: Path, scheduler: str | None, workers: int | None, quiet: bool
) -> None:
    """Run the trials that the folder lacks. The caller has locked it."""
    results = ResultsFolder(study, folder)
    if len(results.left) < len(study.trials) and not quiet:
        say(f"Skipping {counted(len(study.trials) - len(results.left), 'run')} already done")
    if results.left:
        with executor_for(study.problems, study.threads, scheduler, workers) as executor:
            for ended in follow(executor, results.left, quiet):
                results.add(ended)


def print_summary(summary: Summary, as_json: bool, quiet: bool) -> None:
    if as_json:
        show(json.dumps(summary.to_dict()))
    else:
        _print_tables(summary)
    for failure in failure_lines(summary):
        warn(failure)
    for caveat in caveats(summary) if not quiet else ():
        say(caveat)


def _print_tables(summary: Summary) -> None:
    """The rows of a problem go by numbers, so that they fit in eighty columns."""
    numbers = {name: str(n) for n, name in enumerate(summary.outline.configurations, 1)}
    if not summary.results.runs:
        return
    show("".join(f"{n:>2}  {printable(name)}\n" for name, n in numbers.items()))
    for problem in summary.outline.problems:
        if (table := problem_section(summary, problem).table).rows:
            numbered = Table(
                ["#", *table.header[1:]], [[numbers[row[0]], *row[1:]] for row in table.rows]
            )
            show(f"{printable(problem)}\n{numbered.as_text()}\n{_chart(summary, problem, numbers)}")
    show(_wrapped(f"Charts run from best to worst, with ● at the mean. {COLUMNS_EXPLAINED}"))
    if summary.ranking and len(numbers) > 1:
        title, table, notes = ranking_section(summary)
        show("\n".join(["", title, table.as_text(), *map(_wrapped, notes)]))


def _chart(summary: Summary, problem: str, numbers: Mapping[str, str]) -> str:
    groups = [group for (name, _), group in summary.groups.items() if name == problem]
    boxes = [
        Box(numbers[g.configuration], min(g.best, g.worst), g.mean, max(g.best, g.worst))
        for g in groups
    ]
    plot = Plot([], boxes=boxes, x_from_zero=False, whole_x=False)
    return "".join(f"\n{line}" for line in _drawn(plot, len(boxes) + 1)) + "\n"


def figure_as_text(figure: Figure) -> str:
    """Each line carries a letter, since there is no colour."""
    series = [each._replace(label=chr(ord("A") + n)) for n, each in enumerate(figure.plot.series)]
    plot = replace(figure.plot, series=series)
    key = [f"{each.label}  {printable(each.name)}" for each in series]
    chart = _drawn(plot, len(plot.boxes) + 1 if plot.boxes else _FIGURE_LINES)
    return "\n".join(
        [_wrapped(figure.title), *chart, printable(plot.x_title).center(_width()), *key]
    )


def _drawn(plot: Plot, height: int) -> list[str]:
    lines = draw_plot(plot, _width(), height, ascii_only=False)
    return ["".join(text for text, _ in line).rstrip() for line in lines]


def _wrapped(text: str) -> str:
    return textwrap.fill(printable(text), _width())


def _width() -> int:
    return max(min(shutil.get_terminal_size().columns, 100) - 1, 20)
