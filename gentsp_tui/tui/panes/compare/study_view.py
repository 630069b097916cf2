"""A study in the Compare tab: one of its figures above its table, both redrawn as the rows come."""

import time
from typing import NamedTuple

from textual import work
from textual.app import ComposeResult
from textual.message import Message
from textual.widget import Widget

from gentsp_tui.experiments.analysis.figures import AGAINST, FIGURES, Choices, Figure
from gentsp_tui.experiments.analysis.summary import Summary
from gentsp_tui.experiments.analysis.tables import (
    COLUMNS_EXPLAINED,
    caveats,
    failure_lines,
    problem_section,
    ranking_section,
)
from gentsp_tui.experiments.results.records import Results
from gentsp_tui.formats.pictures.inks import Ink
from gentsp_tui.formats.text import tabulating
from gentsp_tui.model.errors import InputError
from gentsp_tui.model.problem import Problem
from gentsp_tui.model.text import abridged, capitalised
from gentsp_tui.tui.drawing.cells import Span
from gentsp_tui.tui.panes.compare.study_run import StudyRun
from gentsp_tui.tui.threads import off_screen
from gentsp_tui.tui.widgets.bars import Tab, TabBar, TextBar
from gentsp_tui.tui.widgets.chart import Chart
from gentsp_tui.tui.widgets.tables.table import Column, Table
from gentsp_tui.tui.workspace import Workspace

_POLL_SECONDS = 0.25
_SHARE_OF_THE_TIME = 0.1
"""The analysis takes no more of one core, for the runs need it."""


class Analysis(NamedTuple):
    summary: Summary
    table: tabulating.Table
    figure: Figure | str
    """In place of a figure, this says why there is none."""
    notes: list[str]
    failures: list[str]


class StudyView(Widget):
    BLANK = True

    class Changed(Message):
        """The study has started or ended."""

    def __init__(
        self,
        workspace: Workspace,
        title: str,
        run: StudyRun,
        figure: str,
        problem: Problem | None = None,
    ) -> None:
        """A study that was made in the app is of one `problem`, and has no file yet."""
        super().__init__()
        self.problem = problem
        self.title, self.run, self.figure = title, run, figure
        self.choices = Choices()
        self.analysis: Analysis | None = None
        self.chart = Chart(workspace, "", id="figure")
        self.table = Table("No run has ended yet.", id="ranking")
        self._tabs, self._status = TabBar(id="tabs"), TextBar(id="status")
        self._shown: object = None
        self._next_analysis, self._analysing = 0.0, False

    def compose(self) -> ComposeResult:
        yield self._tabs
        yield self.chart
        yield self.table
        yield self._status

    def on_mount(self) -> None:
        self._timer = self.set_interval(_POLL_SECONDS, self._follow)
        if self.run.study is not None:
            self.run.start()
        self._follow()

    def on_unmount(self) -> None:
        self.run.stop()

    def start_or_stop(self) -> None:
        if self.run.going:
            self.run.stop()
        else:
            self.run.start()
        self._answer()
        self.post_message(self.Changed())

    def turn(self, direction: int) -> None:
        names = list(FIGURES)
        self._choose(names[(names.index(self.figure) + direction) % len(names)])

    def switch_axis(self) -> None:
        """Go on to the next thing that the figure can have along its x axis."""
        outline = self.run.results().outline
        if self.figure not in ("convergence", "targets", "sweep"):
            raise InputError("this figure has only one axis")
        axes = outline.varied if self.figure == "sweep" else list(AGAINST)
        usual = "time" if self.figure == "targets" else outline.budget
        if axes:
            now = self.choices.against or usual
            self.choices = Choices(
                axes[(axes.index(now) + 1) % len(axes) if now in axes else 1 % len(axes)]
            )
            self._answer()

    def on_chart_turned(self, event: Chart.Turned) -> None:
        event.stop()
        self.turn(event.direction)

    def on_tab_bar_chosen(self, event: TabBar.Chosen) -> None:
        event.stop()
        self._choose(event.name)

    def on_table_moved(self) -> None:
        self._show_status()

    def on_resize(self) -> None:
        self._show_table()

    def _choose(self, figure: str) -> None:
        self.figure, self.choices = figure, Choices()
        self._answer()

    def _answer(self) -> None:
        """Answer a key at once, and not at the next turn of the analysis."""
        self._next_analysis = 0.0
        self._timer.resume()
        self._follow()

    def _follow(self) -> None:
        going = self.run.going  # This is asked first, so that no last row is missed.
        subject = going, self.run.counts, self.figure, self.choices
        self._tabs.show(
            [Tab(name, name.title(), name.title()) for name in FIGURES], self.figure, "← → figure"
        )
        self._show_status()
        if self._analysing:
            return
        if subject != self._shown and (not going or time.monotonic() >= self._next_analysis):
            self._analysing, self._shown = True, subject
            self._analyse()
        elif not going:
            self._timer.pause()
            self.post_message(self.Changed())

    @work
    async def _analyse(self) -> None:
        began, asked = time.monotonic(), (self.run.results(), self.figure, self.choices)
        self.analysis = analysis = await off_screen(self.app, _analysed, *asked, saying="")
        self._analysing = False
        self._next_analysis = began + min((time.monotonic() - began) / _SHARE_OF_THE_TIME, 5.0)
        if isinstance(figure := analysis.figure, str):
            self.chart.show(asked[1].title(), None, f"{capitalised(figure)}.")
        else:
            self.chart.show(figure.title, lambda: figure.plot)
        self._show_table()
        self._show_status()

    def _show_table(self) -> None:
        if self.analysis is None:
            return
        header, rows = self.analysis.table
        figures = sum(1 + max(map(len, cells)) for cells in [*zip(header, *rows, strict=True)][1:])
        names = abridged([row[0] for row in rows], max(self.size.width - figures - 4, 8))
        columns = [Column(header[0], text=True), *map(Column, header[1:])]
        self.table.set_frame(self.title)
        self.table.styles.height = min(max(len(rows), 1) + 3, max(self.size.height // 3, 7))
        self.table.show(columns, len(rows), lambda index: [names[index], *rows[index][1:]])

    def _show_status(self) -> None:
        run, (done, count) = self.run, self.run.counts
        word = "Running" if run.going else "Ended" if done == count else "Stopped"
        first: list[Span] = [
            (word, Ink.GOOD if run.going else Ink.TITLE),
            (f" · {done:,} of {count:,} runs", Ink.TEXT),
        ]
        if run.late:
            first.append((f" · {run.late}", Ink.WARNING))
        elif run.folder is not None:
            first.append((f" in {run.folder}", Ink.MUTED))
        self._status.show(first, *([span] for span in self._remarks()[:2]))

    def _remarks(self) -> list[Span]:
        """The failure of the selected row comes before any other."""
        if self.run.trouble or self.analysis is None:
            return [(capitalised(self.run.trouble), Ink.ERROR)]
        rows, failures = self.analysis.table.rows, self.analysis.failures
        chosen = f"{rows[min(self.table.cursor, len(rows) - 1)][0]} on " if rows else ""
        failures = [each for each in failures if each.startswith(chosen)] or failures
        return [
            *((each, Ink.ERROR) for each in failures[:1]),
            *((each, Ink.MUTED) for each in self.analysis.notes),
        ]


def _analysed(results: Results, kind: str, choices: Choices) -> Analysis:
    summary, (first, *others) = Summary(results), results.outline.problems or [""]
    figure: Figure | str
    try:
        figure = FIGURES[kind](summary, choices)
    except InputError as error:
        figure = str(error)
    if others or not first:
        _, table, notes = ranking_section(summary)
    else:
        table, notes = problem_section(summary, first).table, [COLUMNS_EXPLAINED]
    notes = caveats(summary) + notes if len(results.runs) == results.outline.runs else []
    return Analysis(
        summary, table, figure, [*results.outline.warnings, *notes], failure_lines(summary)
    )
