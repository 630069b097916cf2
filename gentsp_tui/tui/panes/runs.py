"""The Runs tab: stored runs, to compare, resume, replay, export and delete."""

import asyncio
import contextlib
import time
from collections.abc import Callable
from functools import partial

from textual import work
from textual.app import ComposeResult
from textual.binding import Binding
from textual.content import Content
from textual.worker import Worker, WorkerError, get_current_worker

from gentsp_tui.formats.pictures.inks import Ink
from gentsp_tui.model.errors import InputError
from gentsp_tui.model.text import capitalised, counted, joined_by_dots, printable
from gentsp_tui.runs.exports.files import outcome_of
from gentsp_tui.runs.run import Run
from gentsp_tui.runs.scenes.charts import lengths_title
from gentsp_tui.runs.store.resume import reopened, replayed, resumed
from gentsp_tui.runs.store.stored_runs import StoredRun
from gentsp_tui.tui.dialogs.base import Question
from gentsp_tui.tui.dialogs.exports.outcome import export_commands, name_dialog
from gentsp_tui.tui.dialogs.menus import Command
from gentsp_tui.tui.dialogs.search import Entry, Search
from gentsp_tui.tui.drawing.comparison import LETTERS, compared_facts, compared_scene, overlay_plot
from gentsp_tui.tui.panes.base import MapPane
from gentsp_tui.tui.panes.run_listing import ListedRun, listed_runs
from gentsp_tui.tui.threads import off_screen
from gentsp_tui.tui.widgets.bars import TextBar
from gentsp_tui.tui.widgets.chart import Chart
from gentsp_tui.tui.widgets.panel_layout import Sidebar
from gentsp_tui.tui.widgets.panels import Board
from gentsp_tui.tui.widgets.tables.table import Column, Table
from gentsp_tui.tui.workspace import Workspace

_COLUMNS = (
    Column(" "),
    Column("Problem", text=True),
    Column("Solver", text=True),
    Column("Length"),
    Column("Gap"),
    Column("Time"),
    Column("Notes", text=True),
)
_SIDEBAR = Sidebar({"stored": "Runs"}, 66, -12, share=0.4)
_FOLLOW_SECONDS, _RELIST_SECONDS, _HOLD_SECONDS = 0.5, 2.0, 1.0


class RunsPane(MapPane):
    BINDINGS = [
        Binding("space", "mark", "Mark", tooltip="Mark the run for comparison, or unmark it"),
        Binding(
            "enter",
            "take_up('reopen')",
            "Open",
            key_display="enter",
            tooltip="Open the run in its solver's tab",
        ),
        Binding("s", "take_up('resume')", "Resume", tooltip="Go on with a stopped run"),
        Binding("R", "take_up('replay')", "Replay", tooltip="Replay the run, live edits included"),
        Binding("r", "name", "Name", tooltip="Give the run a name, which keeps it for good"),
        Binding("slash", "find", "Find", tooltip="Find a run by its name, problem or solver"),
        Binding("d,delete", "delete", "Delete", tooltip="Delete the marked runs, or else this one"),
        Binding("t", "switch_axis", "Axis", tooltip="Chart against time, or against steps"),
    ]

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace, id="runs")
        self.table = Table("No run is stored yet. Start one in tab 2, 3 or 5.", id="stored")
        self.chart = Chart(workspace, "Space marks runs to compare.", id="chart")
        self.facts = Table("Space marks runs to compare.", id="facts")
        self.status = TextBar(id="status")
        self.board = Board(self.table, self.map, self.chart, self.facts, column=_SIDEBAR)
        self.listed: list[ListedRun] = []
        self._followed_at = 0.0
        self._marked: list[str] = []
        self._opened: dict[str, Run] = {}
        """These runs are on show, each under its id."""
        self._by_time = True

    def compose(self) -> ComposeResult:
        yield self.board
        yield self.status

    def on_mount(self) -> None:
        self.board.configure(_SIDEBAR, {"chart": "Convergence", "facts": "Parameters"})
        self.set_interval(_RELIST_SECONDS, self._follow_other_programs)

    def about(self) -> str:
        return (
            "Every run is stored as it goes, so a stopped one can go on later, even after a lost "
            "connection.\n\nMark several runs to overlay their convergence and to list the "
            "parameters in which they differ. With two of one problem marked, the map shows the "
            "edges that only one of them has."
        )

    def picture_heading(self) -> str:
        runs = zip(LETTERS, self._opened.values(), strict=False)
        return ", ".join(f"{letter}: {run.plan.solver.title}" for letter, run in runs) or "Runs"

    def enter(self) -> None:
        self.call_later(self._hold_keys, self.list_runs(keep_selected=False))
        self.board.visit(self.board.maximised or "stored")

    async def _hold_keys(self, listing: Worker[None]) -> None:
        """Keys pass through this queue, and one typed ahead is meant for the new list."""
        with contextlib.suppress(TimeoutError, WorkerError):
            await asyncio.wait_for(asyncio.shield(listing.wait()), _HOLD_SECONDS)

    def runs_changed(self) -> None:
        self.list_runs()

    def poll(self) -> None:
        """Follow the runs that go on in other tabs."""
        if self.display and time.monotonic() - self._followed_at > _FOLLOW_SECONDS:
            self._followed_at = time.monotonic()
            live = self._live()
            if live.keys() - {run.id for run in self.listed}:
                self.list_runs()
            elif live.keys() & {run.id for run in self._compared()}:
                self._show_table()
            else:
                self.table.redraw()

    @work(exclusive=True, group="listing")
    async def list_runs(self, keep_selected: bool = True) -> None:
        """The cursor stays on its run; or else on its row, which at the top is the latest run."""
        listed = await off_screen(self.app, listed_runs, saying="")
        before, selected = {run.id: run[1:] for run in self.listed}, self._selected()
        self.listed, ids = listed, [run.id for run in listed]
        if keep_selected and selected and selected.id in ids:
            self.table.cursor = ids.index(selected.id)
        readable = {run.id for run in listed if run.summary}
        unchanged = {run.id for run in listed if before.get(run.id) == run[1:]}
        self._marked = [each for each in self._marked if each in readable]
        self._opened = {id: run for id, run in self._opened.items() if id in unchanged}
        self._show_table()

    def _follow_other_programs(self) -> None:
        if self.display and any(run.state == "running" for run in self.listed):
            self.list_runs()

    def _live(self) -> dict[str, Run]:
        return {
            run.stored_id: run for run in self.workspace.live_runs if run.writer and run.stored_id
        }

    def on_table_moved(self) -> None:
        self._show_table()

    def action_mark(self) -> None:
        if (stored := self._selected()) is None:
            return
        if stored.id in self._marked:
            self._marked.remove(stored.id)
        elif len(self._marked) < len(LETTERS):
            self._marked.append(stored.id)
        else:
            self.tell(f"at most {len(LETTERS)} runs can be compared")
        self._show_table()

    def action_leave(self) -> None:
        if self._marked and not self.board.maximised:
            self._marked = []
            self._show_table()
        else:
            super().action_leave()

    def action_switch_axis(self) -> None:
        self._by_time = not self._by_time
        self._show_table()

    def action_take_up(self, how: str) -> None:
        ways: dict[str, Callable[[StoredRun], Run]] = {
            "reopen": reopened,
            "resume": partial(resumed, watched=True),
            "replay": partial(replayed, watched=True),
        }
        if (run := self._selected()) is not None:
            afresh = StoredRun(run.stored.folder)  # It may have gone on since it was listed.
            self.post_message(self.RunChosen(run.id, partial(ways[how], afresh)))

    def footer(self) -> str:
        if (run := self._selected()) is None:
            return "2:Watch 5:Solve"
        return f"enter {'s' if run.state == 'unfinished' else 'R'} space r e"

    def exports(self) -> list[Command]:
        if (run := self._selected()) is None or run.summary is None:
            return []
        shown = self._opened.get(run.id)
        problem = shown.plan.problem if shown else self.workspace.problem
        files = export_commands(self.app, problem, lambda: outcome_of(reopened(run.stored)))
        return [*files, *super().exports()]

    def action_name(self) -> None:
        if (run := self._selected()) is not None:
            self.app.push_screen(
                name_dialog(lambda: run.stored, run.name), lambda _: self.runs_changed()
            )

    def action_find(self) -> None:
        def go_to(id: str | None) -> None:
            if id in (ids := [run.id for run in self.listed]):
                self.table.action_rows(ids.index(id) - self.table.cursor)

        lines = {run.id: printable(joined_by_dots(*run.cells(None))) for run in self.listed}
        entries = [Entry(id, Content(line), line, id) for id, line in lines.items()]
        self.app.push_screen(Search("Find a run", entries), go_to)

    def action_delete(self) -> None:
        to_delete = self._compared()

        def delete(agreed: bool | None) -> None:
            for run in to_delete if agreed else ():
                self.attempt_off_screen(run.stored.delete, lambda _: self.list_runs())

        if to_delete:
            which = f"the {counted(len(to_delete), 'marked run')}"
            if not self._marked:
                _, problem, solver, *_ = self._row(self.table.cursor)
                which = f"the run of {solver} on {problem}" if solver else "this damaged run"
            self.app.push_screen(Question("Delete", f"Delete {which} for good?"), delete)

    def _selected(self) -> ListedRun | None:
        return self.listed[min(self.table.cursor, len(self.listed) - 1)] if self.listed else None

    def _compared(self) -> list[ListedRun]:
        by_id, selected = {run.id: run for run in self.listed}, self._selected()
        return [by_id[each] for each in self._marked] or ([selected] if selected else [])

    def _show_table(self) -> None:
        note = counted(len(self.listed), "run"), Ink.MUTED
        if self._marked:
            note = f"{len(self._marked)} marked: Esc clears", Ink.WARNING
        self.table.set_frame("Runs", [note])
        self.table.show(_COLUMNS, len(self.listed), self._row)
        self._open(self._compared(), self._opened | self._live())

    def _row(self, index: int) -> list[str]:
        run = self.listed[index]
        letter = LETTERS[self._marked.index(run.id)] if run.id in self._marked else ""
        return [letter, *run.cells(self._live().get(run.id))]

    @work(thread=True, exclusive=True)
    def _open(self, wanted: list[ListedRun], known: dict[str, Run]) -> None:
        """Large runs take a while to read, and the cursor does not wait for them."""
        opened, trouble = {}, ""
        for run in wanted:
            try:
                opened[run.id] = known.get(run.id) or reopened(run.stored)
            except InputError as error:
                trouble = str(error)
        if not get_current_worker().is_cancelled:
            self.call_later(self._show_opened, opened, trouble)

    def _show_opened(self, opened: dict[str, Run], trouble: str) -> None:
        self._opened, runs = opened, list(opened.values())
        self.map.show(compared_scene(runs, self.workspace.problem))
        problem = runs[0].plan.problem if runs else self.workspace.problem
        title = f"{lengths_title(problem, 'seconds' if self._by_time else 'step')} (t)"
        if any(not run.plan.problem.has_cities_of(problem) for run in runs):
            self.chart.show("Not charted: these are different problems", None)
        else:
            self.chart.show(title, partial(overlay_plot, runs, self._by_time) if runs else None)
        header, rows = compared_facts(runs)
        self.facts.set_frame("What differs" if len(runs) > 1 else "Parameters")
        self.facts.show([Column(each, text=True) for each in header], len(rows), rows.__getitem__)
        selected = self._selected()
        details = selected.details() if selected else []
        self.status.show(
            [(f"Run {selected.id}", Ink.MUTED)] if selected else [],
            [(capitalised(trouble), Ink.WARNING)] if trouble else [(" · ".join(details), Ink.TEXT)],
        )
