"""Writing a run's outcome to a file, and naming the run."""

import re
from collections.abc import Callable
from functools import partial
from typing import Any

from textual.app import App
from textual.widgets import Input

from gentsp_tui.model.problem import Problem
from gentsp_tui.runs.exports.files import EXPORTS, Export, Outcome, check_export, export
from gentsp_tui.runs.store.stored_runs import StoredRun
from gentsp_tui.tui.dialogs.base import FormDialog
from gentsp_tui.tui.dialogs.files import FILE_FIELD, Target
from gentsp_tui.tui.dialogs.menus import Command
from gentsp_tui.tui.threads import off_screen
from gentsp_tui.tui.widgets.form import Field


def export_commands(
    app: App[Any], problem: Problem, outcome: Callable[[], Outcome], has_a_run: bool = True
) -> list[Command]:
    """Give a command for each kind of file. `outcome` is called on a thread."""

    async def ask(suffix: str) -> None:
        app.push_screen(ExportDialog(await off_screen(app, outcome), suffix))

    fitting = _fitting(problem, has_a_run)
    return [
        Command(each.title, partial(ask, each.suffix), "", "Files", each.suffix) for each in fitting
    ]


def _fitting(problem: Problem, has_a_run: bool) -> list[Export]:
    placed = (each for each in EXPORTS if problem.geographic or not each.geographic)
    return [each for each in placed if has_a_run or not each.needs_a_run]


def name_dialog(stored: Callable[[], StoredRun], name: str) -> FormDialog[bool]:
    def finish(values: dict[str, str]) -> bool:
        stored().rename(values["name"])
        return True

    field = Field(
        "name", "Name", "gentsp --run NAME opens it. A named run is never pruned.", numeric=False
    )
    return FormDialog("Name the run", [field], {"name": name}, finish)


class ExportDialog(FormDialog[None]):
    def __init__(self, outcome: Outcome, suffix: str) -> None:
        self._outcome = outcome
        self._target = Target()
        self._stem = re.sub(r"[^\w-]+", "-", outcome.problem.name)[:60] + "-tour"
        self._suffixes = {
            f"{each.title} ({each.suffix})": each.suffix
            for each in _fitting(outcome.problem, outcome.run is not None)
        }
        form = Field("form", "What", "Left and right choose.", list(self._suffixes))
        chosen = next(text for text, own in self._suffixes.items() if own == suffix)
        values = {"form": chosen, "file": self._stem + suffix}
        super().__init__("Export", [FILE_FIELD, form], values, self._write)

    def edit(self, name: str, text: str) -> None:
        if name == "form":
            old = self._suffixes[self.values["form"]]
            self.values["file"] = self.values["file"].removesuffix(old) + self._suffixes[text]
        super().edit(name, text)

    def on_input_changed(self, event: Input.Changed) -> None:
        """Follow the file's ending. Where two endings fit, the later in the list is longer."""
        name = event.value.strip().lower()
        if fitting := [form for form, suffix in self._suffixes.items() if name.endswith(suffix)]:
            self.values["form"] = fitting[-1]
            self.form.show({"form": fitting[-1]})

    def _write(self, values: dict[str, str]) -> None:
        path = self._target.of(
            values["file"], lambda path: check_export(path, self._outcome.problem)
        )
        export(path, self._outcome)
        self.notify(f"Wrote {path}", markup=False)
