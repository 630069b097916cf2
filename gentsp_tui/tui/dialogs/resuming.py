"""The offer, when the app starts, to go on with a run that was cut short."""

from collections.abc import Callable
from functools import partial

from textual.app import App

from gentsp_tui.model.errors import InputError
from gentsp_tui.model.text import format_length
from gentsp_tui.runs.endings import STOPPED
from gentsp_tui.runs.revival import resumed
from gentsp_tui.runs.run import Run
from gentsp_tui.runs.store import StoredRun, all_runs
from gentsp_tui.tui.dialogs.base import Question
from gentsp_tui.tui.settings import Settings

_RECENT = 20


def offer_to_resume(
    app: App[None], settings: Settings, take_up: Callable[[Callable[[], Run]], None]
) -> None:
    recent = (run for run in all_runs()[:_RECENT] if run.id > settings.declined_run)
    stored = next(filter(_was_cut_short, recent), None)
    if stored is None:
        return

    def answered(agreed: bool | None) -> None:
        if agreed:
            take_up(partial(resumed, stored, watched=True))
        else:
            settings.update(declined_run=stored.id)

    summary = stored.summary
    best = "" if summary.length is None else f", at a length of {format_length(summary.length)}"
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
