"""The names of users' functions and of outside programs. Nothing here runs any of them."""

import re
import shlex
from collections.abc import Callable, Iterable
from contextlib import suppress
from itertools import count
from pathlib import Path
from typing import Any
from weakref import WeakValueDictionary

from gentsp_tui.formats.files.paths import typed_path
from gentsp_tui.model.errors import InputError

CODE_PATTERN = r"^(?:.+\.py|<python>):[^:/\s]+$"
CODE_FORM = "FILE.py:FUNCTION"

_IN_MEMORY, _COMMAND = "<python>", "<command>:"
_GIVEN: WeakValueDictionary[str, Callable[..., Any]] = WeakValueDictionary()
"""The functions that were handed to `solve`, for as long as its caller holds them."""


def is_code(value: object) -> bool:
    if not isinstance(value, str) or ":" not in value:
        return False
    return is_command(value) or bool(re.match(CODE_PATTERN, value))


def is_command(name: str) -> bool:
    with suppress(ValueError):
        return name.startswith(_COMMAND) and len(shlex.split(name.removeprefix(_COMMAND))) > 1
    return False


def is_in_memory(name: str) -> bool:
    return name.startswith(_IN_MEMORY)


def function_in_memory(name: str) -> Callable[..., Any] | None:
    return _GIVEN.get(name)


def code_among(values: Iterable[object]) -> list[str]:
    return list(dict.fromkeys(str(value) for value in values if is_code(value)))


def as_name(value: Any, folder: Path = Path()) -> Any:
    """Give a function, or a name relative to `folder`, its absolute name. Other values stay."""
    if callable(value):
        stem = f"{_IN_MEMORY}:{getattr(value, '__name__', type(value).__name__)}"
        names = (stem if number == 1 else f"{stem}#{number}" for number in count(1))
        with suppress(TypeError):  # It takes no weak reference, so it is no function of a user's.
            return next(name for name in names if _GIVEN.setdefault(name, value) is value)
    if not is_code(value) or is_in_memory(value) or is_command(value):
        return value
    return str((folder / typed_path(value)).absolute())


def command_name(words: object, folder: Path) -> str:
    """Name an outside program, with its arguments and the folder that it runs in."""
    if not (isinstance(words, list) and words and all(isinstance(word, str) for word in words)):
        raise InputError('command is a list of words, such as ["./mine.sh", "{problem}", "{tour}"]')
    for needed in ("{problem}", "{tour}"):
        if not any(needed in word for word in words):
            raise InputError(f"the command needs {needed} among its words, for the file's name")
    return _COMMAND + shlex.join([str(folder.absolute()), *words])


def command_of(name: str) -> tuple[Path, list[str]]:
    folder, *words = shlex.split(name.removeprefix(_COMMAND))
    return Path(folder), words


def short_name(name: str) -> str:
    """Leave the folder out of a function's name, and the files out of a command."""
    if is_command(name):
        return " ".join(word for word in command_of(name)[1] if "{" not in word)
    return Path(name).name if is_code(name) else name
