"""The names of users' functions. Only `load` runs any of their code."""

import hashlib
import os
import re
import sys
import traceback
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from itertools import count
from pathlib import Path
from types import ModuleType
from typing import Any
from weakref import WeakValueDictionary

from gentsp_tui.model.text import printable

CODE_PATTERN = r"^(?:.+\.py|<python>):[^:/\s]+$"
CODE_FORM = "FILE.py:FUNCTION"

_IN_MEMORY = "<python>"
_GIVEN: WeakValueDictionary[str, Callable[..., Any]] = WeakValueDictionary()
"""The functions that were handed to `solve`, for as long as its caller holds them."""


class UserCodeError(Exception):
    """A user's function has failed. The message names their file and line."""


def is_code(value: object) -> bool:
    return isinstance(value, str) and re.match(CODE_PATTERN, value) is not None


def code_among(values: Iterable[object]) -> list[str]:
    return list(dict.fromkeys(str(value) for value in values if is_code(value)))


def as_name(value: Any, folder: Path = Path()) -> Any:
    """Give a function, or a name relative to `folder`, its absolute name. Other values stay."""
    if callable(value):
        stem = f"{_IN_MEMORY}:{getattr(value, '__name__', type(value).__name__)}"
        names = (stem if number == 1 else f"{stem}#{number}" for number in count(1))
        with suppress(TypeError):  # It takes no weak reference, so it is no function of a user's.
            return next(name for name in names if _GIVEN.setdefault(name, value) is value)
    if not is_code(value) or value.startswith(_IN_MEMORY):
        return value
    return str((folder / os.path.expanduser(value)).absolute())  # noqa: PTH111 - Path may raise.


def short_name(name: str) -> str:
    """Leave the folder out of a function's name."""
    return Path(name).name if is_code(name) else name


def fingerprint(name: str) -> str:
    """Digest the function's file, so that an edit to it can be noticed."""
    with suppress(OSError, ValueError):
        return hashlib.sha256(Path(name.rpartition(":")[0]).read_bytes()).hexdigest()
    return ""


def load(name: str) -> Callable[..., Any]:
    """Load a function. Its file is run afresh each time, so a new run has the latest edits."""
    file, _, attribute = name.rpartition(":")
    if file == _IN_MEMORY:
        function = _GIVEN.get(name)
    else:
        function = getattr(_module(Path(file)), attribute, None)
    if not callable(function):
        raise UserCodeError(printable(f"{file} has no function {attribute!r}"))
    return function


@contextmanager
def locating_errors(function: Callable[..., Any] | Path) -> Iterator[None]:
    """Report what the user's code raises, at the last line of theirs that it came through."""
    try:
        yield
    except (Exception, SystemExit) as error:
        code = getattr(function, "__code__", None)
        frames = traceback.extract_tb(error.__traceback__)
        file = code.co_filename if code else str(function)
        own = [frame.lineno for frame in frames if frame.filename == file]
        line, text = own[-1] if own else code and code.co_firstlineno, str(error)
        if isinstance(error, SyntaxError) and error.filename == file:
            line, text = error.lineno, error.msg
        what = ": ".join(filter(None, [type(error).__name__, text]))
        raise fault(file, line, what) from error


def fault(file: str, line: int | None, what: str) -> UserCodeError:
    where = f"{Path(file).name}, line {line}" if line else Path(file).name
    return UserCodeError(printable(f"{where}: {what}"))


def fault_of(name: str, function: object, what: str, line: int | None = None) -> UserCodeError:
    """Blame a function for what it gave, by default at the line that defines it."""
    code, what = getattr(function, "__code__", None), f"{name.rpartition(':')[2]} {what}"
    if code is None:
        return fault(short_name(name).rpartition(":")[0], line, what)
    return fault(code.co_filename, line or code.co_firstlineno, what)


def _module(path: Path) -> ModuleType:
    """Run a user's file as a module. It can import the modules beside it, as a script can."""
    try:
        source = path.read_bytes()
    except (OSError, ValueError) as error:
        why = getattr(error, "strerror", error)
        raise UserCodeError(printable(f"cannot read {path}: {why}")) from None
    module = ModuleType(f"gentsp_plugin_{path.stem}")
    module.__file__, sys.modules[module.__name__] = str(path), module
    if str(path.parent) not in sys.path:
        sys.path.append(str(path.parent))
    with locating_errors(path):
        exec(compile(source, path, "exec"), vars(module))
    return module
