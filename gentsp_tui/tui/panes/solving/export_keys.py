"""What can be done with a solver tab's tour and parameters: export, copy, save, reuse."""

from functools import partial
from pathlib import Path

from textual.binding import Binding

from gentsp_tui.formats.stored.parameters import (
    ParameterFile,
    write_parameter_file,
)
from gentsp_tui.model.errors import InputError
from gentsp_tui.runs.exports.command_line import command_for
from gentsp_tui.runs.exports.files import Outcome, outcome_of
from gentsp_tui.runs.parameter_files import read_parameters
from gentsp_tui.runs.plan import choose_parameters
from gentsp_tui.runs.run import Run
from gentsp_tui.solvers.plugins.code import code_among
from gentsp_tui.tui.dialogs.base import Question
from gentsp_tui.tui.dialogs.exports.outcome import ExportDialog
from gentsp_tui.tui.dialogs.files import file_opener, file_saver
from gentsp_tui.tui.panes.solving.move_keys import PlayingSolverPane

_SAFE_CLIPBOARD_BYTES, _CLIPBOARD_BYTES = 100_000, 2**20 - 16
"""Most terminals take the first number of bytes, and tmux the second. They drop more silently."""


class ExportingSolverPane(PlayingSolverPane):
    BINDINGS = [
        Binding("e", "export", "Export", tooltip="Write the best tour or the history to a file"),
        Binding("D", "qr_codes", "Drive", tooltip="Show the route as QR codes, for a phone"),
        Binding("y", "copy_tour", "Copy tour", tooltip="Copy the best tour"),
        Binding(
            "Y", "copy_command", "Copy command", tooltip="Copy the command that repeats the run"
        ),
        Binding(
            "x", "use_as_start", "Use as start", tooltip="Start the next runs from this best tour"
        ),
        Binding("S", "save_parameters", "Save the parameters to a file"),
        Binding("O", "load_parameters", "Open a file of parameters"),
    ]

    def footer(self) -> str:
        run = self.controller.run
        drive = "D " if self.workspace.problem.geographic else ""
        return (
            f"s e {drive}[ w x v m y Y o t"
            if run and run.wait(0) and not self.moves_shown
            else super().footer()
        )

    def action_export(self) -> None:
        self.attempt(lambda: self.app.push_screen(ExportDialog(self._outcome())))

    def action_qr_codes(self) -> None:
        from gentsp_tui.tui.dialogs.exports.qr_codes import QrCodes

        self.attempt(lambda: self.app.push_screen(QrCodes(self._outcome().best)))

    def action_copy_tour(self) -> None:
        def text() -> str:
            return "\n".join(" ".join(map(str, route)) for route in self._outcome().result.routes)

        self.attempt(lambda: self._copy("tour", text()))

    def action_copy_command(self) -> None:
        self.attempt_off_screen(lambda: command_for(self._run()), partial(self._copy, "command"))

    def action_use_as_start(self) -> None:
        self.attempt(lambda: self.post_message(self.TourChosen(self._outcome().best.solution)))

    def action_save_parameters(self) -> None:
        self.form.settle()
        algorithm, source = self.controller.algorithm, self.workspace.problem.origin.path
        text = write_parameter_file(algorithm, dict(self.controller.parameters))
        self.app.push_screen(
            file_saver("Save parameters", f"{algorithm}.toml", text, source),
            lambda path: self.tell(f"Saved {path}") if path else None,
        )

    def action_load_parameters(self) -> None:
        def read(path: Path | None) -> None:
            if path is not None:
                self.attempt_off_screen(partial(read_parameters, path), ask)

        def ask(file: ParameterFile) -> None:
            if not (code := code_among(file.values.values())):
                apply(file)
                return
            question = (
                f"This file names the code {', '.join(code)}, which would run as you. Use it?"
            )
            self.app.push_screen(
                Question("Run code", question),
                lambda yes: self.attempt(partial(apply, file)) if yes else None,
            )

        def apply(file: ParameterFile) -> None:
            algorithm = self.controller.algorithm
            if file.algorithm not in (None, algorithm):
                raise InputError(f"these parameters are for {file.algorithm}, not {algorithm}")
            self.controller.edit(dict(choose_parameters(algorithm, file.preset, file.values)))
            self.show_parameters()
            self.refresh_soon()

        self.app.push_screen(file_opener("Open parameters"), read)

    def _run(self) -> Run:
        run = self.controller.run
        if run is None or run.snapshot().best is None:
            raise InputError("there is no tour yet: press s to start a run")
        return run

    def _outcome(self) -> Outcome:
        return outcome_of(self._run())

    def _copy(self, what: str, text: str) -> None:
        sent = len(text.encode()) * 4 / 3  # The text is sent as base64.
        if sent > _CLIPBOARD_BYTES:
            question = f"The {what} is too long for a terminal's clipboard. Export it to a file?"
            self.app.push_screen(
                Question("Cannot copy", question), lambda yes: self.action_export() if yes else None
            )
            return
        self.app.copy_to_clipboard(text)
        message = f"Sent the {what} to your terminal's clipboard"
        if sent > _SAFE_CLIPBOARD_BYTES:
            message += ". Some terminals drop so much: e exports it"
        self.tell(message)
