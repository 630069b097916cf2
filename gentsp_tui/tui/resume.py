"""Bringing a stored run back to its solver's tab, and offering to when the app starts."""

from collections.abc import Callable
from functools import partial
from typing import Any, Protocol

from gentsp_tui.model.errors import InputError
from gentsp_tui.model.problem import Problem
from gentsp_tui.runs.run import Run
from gentsp_tui.runs.stop_rules import STOPPED
from gentsp_tui.runs.store.resume import resumed
from gentsp_tui.runs.store.stored_runs import StoredRun, all_runs
from gentsp_tui.tui.dialogs.base import Question, Refusal
from gentsp_tui.tui.panes.base import Pane
from gentsp_tui.tui.panes.solver import SolverPane
from gentsp_tui.tui.workspace import Workspace

_RECENT = 20


class Tabs(Protocol):
    """What this module needs of the app."""

    workspace: Workspace
    panes: list[Pane]

    @property
    def push_screen(self) -> Callable[..., Any]: ...
    def set_problem(self, problem: Problem) -> None: ...
    def show_pane(self, pane: Pane) -> None: ...


def open_stored_run(app: Tabs, load: Callable[[], Run]) -> None:
    """The run brings its problem with it. If that would stop other runs, ask first."""
    try:
        run = load()
    except InputError as error:
        app.push_screen(Refusal("Cannot open the run", str(error)))
        return
    problem, present = run.plan.problem, app.workspace.problem
    same = (problem.name, problem.route) == (present.name, present.route)
    problem = present if same and problem.has_cities_of(present) else problem
    panes = {pane.id: pane for pane in app.panes if isinstance(pane, SolverPane)}
    home = panes.get(run.plan.algorithm) or panes["more"]

    def go_ahead(agreed: bool | None) -> None:
        if agreed:
            app.set_problem(problem)
            home.adopt(run)
            app.show_pane(home)
        else:
            run.leave_as_it_is()

    if any(pane.busy and (pane is home or problem is not present) for pane in app.panes):
        app.push_screen(Question("Stop", "This stops a run that is going on. Stop it?"), go_ahead)
    else:
        go_ahead(True)


def offer_to_resume(app: Tabs) -> None:
    """The latest run that was cut short, unless the user has declined it before."""
    settings = app.workspace.settings
    recent = (run for run in all_runs()[:_RECENT] if run.id > settings.declined_run)
    stored = next(filter(_was_cut_short, recent), None)
    if stored is None:
        return

    def answered(agreed: bool | None) -> None:
        if agreed:
            open_stored_run(app, partial(resumed, stored, watched=True))
        else:
            settings.update(declined_run=stored.id)

    summary = stored.summary
    best = summary.shown_length and f", at a length of {summary.shown_length}"
    question = (
        f"A run of {summary.algorithm} on {summary.problem} was cut short after "
        f"{summary.seconds:,.1f} s{best}. Resume it? If not, it waits in tab 6."
    )
    app.push_screen(Question("Resume", question), answered)


def _was_cut_short(run: StoredRun) -> bool:
    try:
        return run.state == "unfinished" and run.summary.stop_reason != STOPPED.reason
    except InputError:
        return False
