"""Asking which earlier plan to keep, and from what time to go on with it."""

from gentsp_tui.formats.files.paths import typed_path
from gentsp_tui.formats.tours.reading.starting import starting_from
from gentsp_tui.model.errors import InputError
from gentsp_tui.model.problem import Problem
from gentsp_tui.model.solutions.earlier.keeping import first_plan
from gentsp_tui.model.variants import without_day
from gentsp_tui.tui.dialogs.base import FormDialog
from gentsp_tui.tui.widgets.form import Field
from gentsp_tui.tui.workspace import Workspace

_FIELDS = (
    Field("now", "Now", "What has begun by this time stands. Empty for a new day.", numeric=False),
    Field("keep", "Keep", "Whether as few stops as can be change vehicle.", ("yes", "no")),
    Field("plan", "Plan", "The earlier plan's file. Empty for the last one shown.", numeric=False),
)


def keep_dialog(workspace: Workspace) -> FormDialog[Problem]:
    """With no time and nothing to keep, its answer is the problem without any earlier plan."""

    def finish(typed: dict[str, str]) -> Problem:
        now, keep, path = (
            typed["now"].strip() or None,
            typed["keep"] == "yes",
            typed["plan"].strip(),
        )
        if not (keep or now):
            return problem
        if not (path or last):
            raise InputError("no plan has been shown yet: give the file of one")
        doubts: list[str] = []
        new, _ = starting_from(
            problem, typed_path(path) if path else last, keep, now, doubts.append
        )
        first_plan(new)  # It may refuse.
        return new.with_warnings(*doubts)

    problem, last = without_day(workspace.problem), workspace.last_plan
    return FormDialog("Keep a plan", _FIELDS, {"now": "", "keep": "yes", "plan": ""}, finish)
