"""The Export dialog."""

import re

from textual.widgets import Input

from gentsp_tui.runs.exports.files import EXPORTS, Outcome, check_export, export
from gentsp_tui.tui.dialogs.base import FormDialog
from gentsp_tui.tui.dialogs.files import FILE_FIELD, Target
from gentsp_tui.tui.widgets.form import Field


class ExportDialog(FormDialog[None]):
    def __init__(self, outcome: Outcome) -> None:
        self._outcome = outcome
        self._target = Target()
        self._stem = re.sub(r"[^\w-]+", "-", outcome.problem.name)[:60] + "-tour"
        self._suffixes = {
            f"{each.title} ({each.suffix})": each.suffix
            for each in EXPORTS
            if outcome.problem.geographic or not each.geographic
        }
        form = Field("form", "What", "Left and right choose.", list(self._suffixes))
        values = {"form": form.choices[0], "file": self._stem + EXPORTS[0].suffix}
        super().__init__("Export", [form, FILE_FIELD], values, self._write)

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
