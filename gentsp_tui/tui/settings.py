"""What the app remembers from one start to the next."""

import contextlib
import json
from pathlib import Path
from typing import Any, Self

from pydantic import BaseModel, ConfigDict, Field, ValidationError

from gentsp_tui.folders import data_folder
from gentsp_tui.formats.files.writing import replacing

SETTINGS_FORMAT = 1
_RECENT_FILES = 8


class RecentFile(BaseModel):
    path: str
    options: dict[str, str] = {}
    """How it was read: the keywords of `read_problem`."""


class Settings(BaseModel):
    model_config = ConfigDict(extra="allow")  # What a later version stored is written back.

    format: int = SETTINGS_FORMAT
    theme: str = "gentsp-dark"
    frame_rate: float = Field(default=10.0, ge=0.2, le=60)
    low_bandwidth: bool = False
    ascii: bool = False
    recent_files: list[RecentFile] = []
    parameters: dict[str, dict[str, Any]] = {}
    """The last that were used, for each algorithm."""
    declined_run: str = ""
    """The last run that the user chose not to resume."""

    @classmethod
    def load(cls) -> Self:
        """Whatever is missing or damaged takes its default."""
        try:
            stored = dict(json.loads(_path().read_bytes()))
        except (OSError, TypeError, ValueError, RecursionError):
            return cls()
        try:
            return cls.model_validate(stored)
        except ValidationError as error:
            damaged = {each["loc"][0] for each in error.errors()}
            return cls.model_validate({k: v for k, v in stored.items() if k not in damaged})

    def update(self, **changes: Any) -> None:
        """Change these settings, and store just those: another window may have stored others."""
        stored = self.load()
        for name, value in changes.items():
            setattr(self, name, value)
            setattr(stored, name, value)
        with contextlib.suppress(OSError):  # A read-only home only forgets.
            _path().parent.mkdir(parents=True, exist_ok=True)
            with replacing(_path()) as file:
                file.write(json.dumps(stored.model_dump(), indent=2).encode())

    def remember_file(self, path: Path, options: dict[str, str]) -> None:
        others = [each for each in self.load().recent_files if each.path != str(path)]
        latest = RecentFile(path=str(path), options=options)
        self.update(recent_files=[latest, *others][:_RECENT_FILES])

    def remember_parameters(self, algorithm: str, values: dict[str, Any]) -> None:
        self.update(parameters={**self.load().parameters, algorithm: values})


def _path() -> Path:
    return data_folder() / "settings.json"
