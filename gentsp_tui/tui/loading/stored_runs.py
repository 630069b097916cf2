"""Bringing a stored run back to its solver's tab, and offering to when the app starts."""

import contextlib
from collections.abc import Callable
from functools import partial
from typing import Any, cast

from textual.app import App

from gentsp_tui.model.errors import InputError
from gentsp_tui.model.problem import Problem
from gentsp_tui.model.text import format_seconds
from gentsp_tui.runs.run import Run
from gentsp_tui.runs.stopping.rules import STOPPED
from gentsp_tui.runs.store.resume import resumed
from gentsp_tui.runs.store.stored_runs import StoredRun, all_runs
from gentsp_tui.tui.dialogs.base import Question, Refusal
from gentsp_tui.tui.panes.on_demand import Tabs
from gentsp_tui.tui.panes.problem import ProblemPane
from gentsp_tui.tui.panes.registry import tab_of
from gentsp_tui.tui.panes.solving.pane import SolverPane
from gentsp_tui.tui.threads import off_screen

_RECENT = 20


async def open_stored_run(tabs: Tabs, load: Callable[[], Run]) -> None:
    """The run brings its problem with it. If that would stop other runs, ask first."""
    app = cast(App[Any], tabs)
    try:
        run = await off_screen(app, load)
    except InputError as error:
        app.push_screen(Refusal("Cannot open the run", str(error)))
        return
    algorithm = run.plan.algorithm
    home = await tabs.panes.called(tab_of(algorithm))
    problem, present = run.plan.problem, tabs.workspace.problem
    asked = problem.constraints == present.constraints and problem.stop_data.same_as(
        present.stop_data
    )
    problem = (
        present if asked and problem.day is present.day and _is_same(problem, present) else problem
    )
    if any(pane.busy and (pane is home or problem is not present) for pane in tabs.panes.values()):
        question = Question("Stop", "This stops a run that is going on. Stop it?")
        if not await app.push_screen_wait(question):
            run.leave_as_it_is()
            return
    tabs.set_problem(problem)
    cast(SolverPane, home).adopt(run)
    tabs.show_pane(home)


async def offer_to_resume(tabs: Tabs, first: ProblemPane) -> None:
    """A dialog would take the next keys, so only a run on this very problem gets one."""
    app, settings, problem = cast(App[Any], tabs), tabs.workspace.settings, tabs.workspace.problem
    found = await off_screen(app, _cut_short, problem, settings.declined_run, saying="")
    if found is None:
        return
    stored, is_ours = found
    summary = stored.summary
    what = f"A run of {summary.algorithm} on {summary.problem} was cut short"
    if not is_ours or tabs.pane is not first or len(app.screen_stack) > 1:
        first.reminder = f"{what}. In tab 6, s resumes it."
        first.show_map()
        return
    best = summary.shown_length and f", at a length of {summary.shown_length}"
    seconds = format_seconds(summary.seconds, 1)
    question = f"{what} after {seconds}{best}. Resume it? If not, it waits in tab 6."
    if await app.push_screen_wait(Question("Resume", question)):
        await open_stored_run(tabs, partial(resumed, stored, watched=True))
    else:
        settings.update(declined_run=stored.id)


def _cut_short(problem: Problem, declined: str) -> tuple[StoredRun, bool] | None:
    """Find the latest unfinished run on this problem, or else the latest run if it is unfinished.

    The flag says whether the run is on this problem.
    """
    recent = [run for run in all_runs()[:_RECENT] if run.id > declined]
    other = None
    for run in recent:
        with contextlib.suppress(InputError):
            if run.state == "unfinished" and run.summary.stop_reason != STOPPED.reason:
                if run.summary.problem == problem.name and _is_same(run.plan().problem, problem):
                    return run, True
                other = (run, False) if run is recent[0] else other
    return other


def _is_same(one: Problem, other: Problem) -> bool:
    return one.name == other.name and one.has_cities_of(other)
