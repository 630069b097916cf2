"""Choosing a file to read, and naming one to write."""

import asyncio
import contextlib
import os
from collections.abc import Callable
from pathlib import Path
from typing import Any

from rich.text import Text
from textual import events
from textual.app import App
from textual.suggester import Suggester
from textual.widgets import Input
from textual_fspicker import FileOpen, Icons

from gentsp_tui.formats.files.paths import typed_path
from gentsp_tui.formats.files.writing import check_writable, write_file
from gentsp_tui.model.errors import InputError
from gentsp_tui.tui.dialogs.base import FormDialog
from gentsp_tui.tui.threads import off_screen
from gentsp_tui.tui.widgets.form import Field

FILE_FIELD = Field("file", "File", "A name in the current folder, or a path.", numeric=False)

# The picker's icons are emoji, which few terminals have. `Path.is_dir` can raise.
Icons.set_picker(lambda path: Text("▸" if os.path.isdir(path) else " "))  # noqa: PTH112


class _OffScreen(Suggester):
    """The picker's completion, on a thread, because it lists a folder at each key."""

    def __init__(self, app: App[Any], suggester: Suggester) -> None:
        super().__init__(use_cache=False, case_sensitive=True)
        self._app, self._suggester = app, suggester

    async def get_suggestion(self, value: str) -> str | None:
        def suggest() -> str | None:
            with contextlib.suppress(OSError, ValueError, RuntimeError):
                return asyncio.run(self._suggester.get_suggestion(value))
            return None

        return await off_screen(self._app, suggest, saying="")


class FilePicker(FileOpen):
    """Typing goes to the name, wherever the focus is."""

    def on_mount(self) -> None:
        field = self.query_one(Input)
        field.placeholder = "Or type a path · Esc closes"
        field.suggester = field.suggester and _OffScreen(self.app, field.suggester)

    def on_key(self, event: events.Key) -> None:
        field = self.query_one(Input)
        if event.character and event.is_printable and not field.has_focus:
            event.stop()
            event.prevent_default()
            field.select_on_focus = False
            self.set_focus(field)
            field.insert_text_at_cursor(event.character)


def file_opener(title: str) -> FileOpen:
    return FilePicker(".", title)


def file_saver(title: str, name: str, text: str, source: Path | None) -> FormDialog[Path]:
    """Make a dialog that writes `text`, though never over `source`."""
    target = Target()

    def save(values: dict[str, str]) -> Path:
        path = target.of(values["file"], lambda path: check_writable(path, [source]))
        write_file(path, text)
        return path

    return FormDialog(title, [FILE_FIELD], {"file": name}, save)


class Target:
    """A typed path, which has to be given twice if it would replace a file."""

    def __init__(self) -> None:
        self._warned: Path | None = None

    def of(self, text: str, check: Callable[[Path], object]) -> Path:
        path = typed_path(text.strip())
        check(path)
        if path.exists() and path != self._warned:
            self._warned = path
            raise InputError(f"{path} exists: press Enter again to replace it")
        return path
