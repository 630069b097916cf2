"""The rows of the Runs tab. They are read on a thread, and then need no file."""

from typing import NamedTuple

from gentsp_tui.model.errors import InputError
from gentsp_tui.model.text import format_duration, format_gap, format_length
from gentsp_tui.runs.plan import choose_parameters, from_nearest_preset
from gentsp_tui.runs.run import Run
from gentsp_tui.runs.store.stored_runs import StoredRun, Summary, readable_runs
from gentsp_tui.solvers.plugins.code import short_name
from gentsp_tui.solvers.registry import solver_named


class ListedRun(NamedTuple):
    stored: StoredRun
    summary: Summary | None
    state: str
    name: str = ""

    @property
    def id(self) -> str:
        return self.stored.id

    def cells(self, live: Run | None) -> list[str]:
        """`live` is the run itself, if it goes on here: its files are some seconds behind."""
        if (summary := self.summary) is None:
            return [self.id, "", "", "", "", self.state]
        length, gap, seconds = summary.shown_length, summary.gap_percent, summary.seconds
        if live and not live.preparation and (best := (snapshot := live.snapshot()).best):
            problem, seconds = live.plan.problem, snapshot.seconds
            length = format_length(best.evaluation.length, problem.unit)
            gap = best.evaluation.gap_percent
        figures = length or "-", format_gap(gap) or "-", format_duration(seconds)
        notes = _changes(summary) if self.state == "finished" else [self.state, *_changes(summary)]
        return [
            summary.problem,
            short_name(summary.algorithm),
            *figures,
            ", ".join(filter(None, [self.name, *notes])),
        ]

    def details(self) -> list[str]:
        if self.summary is None:
            return []
        started = f"{self.summary.started.astimezone():%d %b %H:%M}"
        return [*filter(None, [self.name]), started, self.state, *_changes(self.summary)]


def listed_runs() -> list[ListedRun]:
    """List the stored runs, the latest first and the damaged ones last."""
    readable, damaged = readable_runs()
    listed = [ListedRun(run, run.summary, run.state, run.name) for run in readable]
    return listed + [ListedRun(run, None, "damaged") for run, _ in damaged]


def _changes(summary: Summary) -> list[str]:
    """List what sets a run apart from the defaults."""
    try:
        parameters = choose_parameters(summary.algorithm).restored(summary.parameters)
    except InputError:
        return []
    preset, changes = from_nearest_preset(summary.algorithm, parameters)
    notes = ["edited live"] if summary.parameters != summary.plan.get("parameters") else []
    if preset != next(iter(solver_named(summary.algorithm).presets)):
        notes.append(preset)
    if seed := summary.plan.get("seed"):
        notes.append(f"seed {seed}")
    return notes + changes
