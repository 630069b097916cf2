"""What the app remembers from one start to the next."""

import contextlib
import json
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any, Self

from pydantic import BaseModel, ConfigDict, Field, ValidationError

from gentsp_tui.folders import data_folder
from gentsp_tui.formats.files.writing import replacing

SETTINGS_FORMAT = 1
_RECENT_FILES = 8
_STORING = ThreadPoolExecutor(1, "gentsp-settings")


class RecentFile(BaseModel):
    path: str
    options: dict[str, str] = {}
    """The file was read with these keywords of `read_problem`."""


class Settings(BaseModel):
    model_config = ConfigDict(extra="allow")  # What a later version stored is written back.

    format: int = SETTINGS_FORMAT
    theme: str = "gentsp-dark"
    frame_rate: float = Field(default=10.0, ge=0.2, le=60)
    low_bandwidth: bool = False
    ascii: bool = False
    recent_files: list[RecentFile] = []
    parameters: dict[str, dict[str, Any]] = {}
    """Each algorithm was last used with these values."""
    declined_run: str = ""
    """This is the id of the last run that the user chose not to resume."""
    _is_new: bool = False

    @classmethod
    def load(cls) -> Self:
        """Whatever is missing or damaged takes its default."""
        wait_until_stored()
        return cls._read(_path())

    @classmethod
    def _read(cls, path: Path) -> Self:
        try:
            stored = dict(json.loads(path.read_bytes()))
        except FileNotFoundError:
            settings = cls()
            settings._is_new = True
            return settings
        except (OSError, TypeError, ValueError, RecursionError):
            return cls()
        try:
            return cls.model_validate(stored)
        except ValidationError as error:
            damaged = {each["loc"][0] for each in error.errors()}
            return cls.model_validate({k: v for k, v in stored.items() if k not in damaged})

    @property
    def is_new(self) -> bool:
        """Whether no settings had been stored yet, as on the first run of the app."""
        return self._is_new

    def update(self, **changes: Any) -> None:
        self._change(lambda _: changes)

    def remember_file(self, path: Path, options: dict[str, str]) -> None:
        latest = RecentFile(path=str(path), options=options)

        def with_it(settings: Settings) -> dict[str, Any]:
            others = [each for each in settings.recent_files if each.path != latest.path]
            return {"recent_files": [latest, *others][:_RECENT_FILES]}

        self._change(with_it)

    def remember_parameters(self, algorithm: str, values: dict[str, Any]) -> None:
        self._change(lambda settings: {"parameters": {**settings.parameters, algorithm: values}})

    def _change(self, changes: "Callable[[Settings], dict[str, Any]]") -> None:
        """Change settings here at once, and soon in the file, which other windows change too."""

        def apply(settings: Settings) -> None:
            for name, value in changes(settings).items():
                setattr(settings, name, value)

        def store(path: Path) -> None:
            apply(stored := self._read(path))
            with contextlib.suppress(OSError):  # In a read-only home, the setting is not kept.
                path.parent.mkdir(parents=True, exist_ok=True)
                with replacing(path) as file:
                    file.write(json.dumps(stored.model_dump(), indent=2).encode())

        apply(self)
        _STORING.submit(store, _path())


def wait_until_stored() -> None:
    _STORING.submit(lambda: None).result()


def _path() -> Path:
    return data_folder() / "settings.json"
