"""What can be done with a solver tab's run and parameters: export, copy, save, reuse."""

from functools import partial
from pathlib import Path

from gentsp_tui.formats.stored.parameters import ParameterFile, write_parameter_file
from gentsp_tui.model.errors import InputError
from gentsp_tui.runs.exports.command_line import command_for
from gentsp_tui.runs.exports.files import outcome_of
from gentsp_tui.runs.parameter_files import read_parameters
from gentsp_tui.runs.run import Run
from gentsp_tui.runs.store.stored_runs import find_run
from gentsp_tui.solvers.plugins.code import code_among, short_name
from gentsp_tui.tui.dialogs.code import code_question
from gentsp_tui.tui.dialogs.exports.outcome import export_commands, name_dialog
from gentsp_tui.tui.dialogs.files import file_opener, file_saver
from gentsp_tui.tui.dialogs.menus import Command
from gentsp_tui.tui.panes.base import Pane
from gentsp_tui.tui.panes.messages import TourChosen
from gentsp_tui.tui.panes.solving.run_controller import RunController

_SAFE_CLIPBOARD_BYTES, _CLIPBOARD_BYTES = 100_000, 2**20 - 16
"""Most terminals take the first number of bytes, and tmux the second. They drop more silently."""


class RunExports:
    def __init__(self, pane: Pane, controller: RunController) -> None:
        self._pane, self._controller = pane, controller

    def commands(self) -> list[Command]:
        """Without a tour there is nothing to save but the parameters."""
        saving = Command(
            "Save the parameters…",
            self._save_parameters,
            "For --params, or for o here.",
            "Settings",
            ".toml",
        )
        run, pane = self._controller.run, self._pane
        if run is None or run.preparation or run.snapshot().best is None:
            return [saving]
        commands = [
            *export_commands(pane.app, run.plan.problem, partial(outcome_of, run)),
            Command(
                "Copy the tour",
                partial(self._copy_tour, run),
                "The cities' indexes, to the clipboard.",
                "Use",
            ),
            Command(
                "Copy the command",
                partial(self._copy_command, run),
                "The command that repeats this run.",
                "Use",
            ),
            Command(
                "Start new runs from this tour",
                partial(self._use_as_start, run),
                "In any tab, until you drop it.",
                "Use",
            ),
        ]
        if run.plan.problem.geographic:
            about = "Scan them to drive the route with a phone."
            commands.append(
                Command("Show QR codes", partial(self._show_qr_codes, run), about, "Use")
            )
        if run.stored_id:
            about = "A named run is kept for good, and opens with gentsp --run NAME."
            commands.append(
                Command("Name this run…", partial(self._name, run.stored_id), about, "Use")
            )
        return [*commands, saving]

    def open_parameters(self) -> None:
        def read(path: Path | None) -> None:
            if path is not None:
                pane.attempt_off_screen(partial(read_parameters, path), ask)

        def ask(file: ParameterFile) -> None:
            if code := code_among(file.values.values()):
                pane.app.push_screen(code_question(code), lambda yes: apply(file) if yes else None)
            else:
                apply(file)

        def apply(file: ParameterFile) -> None:
            pane.attempt(partial(self._controller.load, file))
            pane.post_message(pane.RunChanged())
            pane.enter()

        pane = self._pane
        pane.app.push_screen(file_opener("Open parameters"), read)

    def _save_parameters(self) -> None:
        algorithm, pane = self._controller.algorithm, self._pane
        text = write_parameter_file(
            algorithm, dict(self._controller.parameters.with_functions(policy=None))
        )
        name = f"{short_name(algorithm).partition('.')[0] or 'parameters'}.toml"
        saver = file_saver("Save parameters", name, text, pane.workspace.problem.origin.path)
        pane.app.push_screen(saver, pane.tell_of_a_file)

    def _copy_tour(self, run: Run) -> None:
        routes = outcome_of(run).result.routes
        self._copy("tour", "\n".join(" ".join(map(str, route)) for route in routes))

    def _copy_command(self, run: Run) -> None:
        self._pane.attempt_off_screen(partial(command_for, run), partial(self._copy, "command"))

    def _use_as_start(self, run: Run) -> None:
        self._pane.post_message(TourChosen(outcome_of(run).best.solution))

    def _show_qr_codes(self, run: Run) -> None:
        from gentsp_tui.tui.dialogs.exports.qr_codes import QrCodes

        self._pane.app.push_screen(QrCodes(outcome_of(run).best))

    def _name(self, id: str) -> None:
        self._pane.app.push_screen(name_dialog(lambda: find_run(id), ""))

    def _copy(self, what: str, text: str) -> None:
        sent = len(text.encode()) * 4 / 3  # The text is sent as base64.
        if sent > _CLIPBOARD_BYTES:
            raise InputError(f"the {what} is too long for a terminal's clipboard: e writes a file")
        self._pane.app.copy_to_clipboard(text)
        message = f"Sent the {what} to your terminal's clipboard"
        if sent > _SAFE_CLIPBOARD_BYTES:
            message += ". Some terminals drop so much: e writes a file"
        self._pane.tell(message)
