"""What the app remembers from one start to the next.

The first screen needs these, so they are checked here: importing pydantic would take a seventh of
the app's start.
"""

import contextlib
import json
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any, Self

from gentsp_tui.folders import data_folder
from gentsp_tui.formats.files.writing import replacing

SETTINGS_FORMAT = 1
SLOWEST_FRAME_RATE, FASTEST_FRAME_RATE = 0.2, 60
_RECENT_FILES = 8
_STORING = ThreadPoolExecutor(1, "gentsp-settings")


@dataclass(frozen=True)
class RecentFile:
    path: str
    options: dict[str, str] = field(default_factory=dict)
    """The file was read with these keywords of `read_problem`."""


@dataclass
class Settings:
    format: int = SETTINGS_FORMAT
    theme: str = "gentsp-dark"
    frame_rate: float = 10.0
    low_bandwidth: bool = False
    ascii: bool = False
    recent_files: list[RecentFile] = field(default_factory=list)
    parameters: dict[str, dict[str, Any]] = field(default_factory=dict)
    """Each algorithm was last used with these values."""
    declined_run: str = ""
    """This is the id of the last run that the user chose not to resume."""
    _unknown: dict[str, Any] = field(default_factory=dict)
    """What a later version stored is written back."""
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
        except (OSError, TypeError, ValueError, RecursionError) as error:
            return cls(_is_new=isinstance(error, FileNotFoundError))
        settings, usual = cls(), cls().as_stored()
        for name, value in stored.items():
            if name not in usual:
                settings._unknown[name] = value
            elif _is_sound(name, value, usual[name]):
                setattr(settings, name, value)
        files: Any = settings.recent_files
        settings.recent_files = [
            RecentFile(each["path"], each.get("options", {})) for each in files
        ]
        return settings

    @property
    def is_new(self) -> bool:
        """Whether no settings had been stored yet, as on the first run of the app."""
        return self._is_new

    def as_stored(self) -> dict[str, Any]:
        return {n: value for n, value in asdict(self).items() if n[0] != "_"} | self._unknown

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
                    file.write(json.dumps(stored.as_stored(), indent=2).encode())

        apply(self)
        _STORING.submit(store, _path())


def _is_sound(name: str, value: Any, usual: Any) -> bool:
    if name == "frame_rate":
        return type(value) in (int, float) and SLOWEST_FRAME_RATE <= value <= FASTEST_FRAME_RATE
    if type(value) is not type(usual):
        return False
    if name == "recent_files":
        return all(map(_is_a_recent_file, value))
    return name != "parameters" or all(isinstance(each, dict) for each in value.values())


def _is_a_recent_file(stored: Any) -> bool:
    options = stored.get("options", {}) if isinstance(stored, dict) else None
    texts = [stored.get("path"), *options.values()] if isinstance(options, dict) else [None]
    return all(isinstance(each, str) for each in texts)


def wait_until_stored() -> None:
    _STORING.submit(lambda: None).result()


def _path() -> Path:
    return data_folder() / "settings.json"
