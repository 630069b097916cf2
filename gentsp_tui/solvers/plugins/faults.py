"""What went wrong in a user's code, and at which line of theirs."""

import traceback
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

from gentsp_tui.model.text import printable
from gentsp_tui.solvers.plugins.code import is_command, is_in_memory, short_name

_LONGEST_TEXT = 400


class UserCodeError(Exception):
    """A user's function has failed. The message names their file and line."""


class Definition(NamedTuple):
    """Where a function is defined. An outside program has only a name, in place of a file."""

    name: str
    file: str
    line: int | None = None

    def fault(self, what: str, line: int | None = None) -> UserCodeError:
        """Blame the function for what it did, by default at the line that defines it."""
        return self._at(line, f"{self.name} {what}".strip())

    def fault_within(self, stack: Sequence[tuple[str, int | None]], what: str) -> UserCodeError:
        """Do the same at the last line of its file in a stack, whose innermost call is last."""
        return self.fault(what + self._module_beside(stack), self._line_in(stack))

    def raised(self, error: BaseException) -> UserCodeError:
        """Report an exception, at the last line of the user's that it came through."""
        traceback.clear_frames(error.__traceback__)  # This frees memory, which may have run out.
        frames = traceback.walk_tb(error.__traceback__)
        stack = [(frame.f_code.co_filename, line) for frame, line in frames]
        kind, text = type(error).__name__, str(error)[:_LONGEST_TEXT]
        if isinstance(error, SyntaxError) and error.filename and error.lineno:
            stack, text = [*stack, (error.filename, error.lineno)], error.msg
        if isinstance(error, MemoryError):
            kind = "out of memory"
        what = ": ".join(filter(None, [kind, text]))
        return self._at(self._line_in(stack), what + self._module_beside(stack))

    @contextmanager
    def locating_errors(self) -> Iterator[None]:
        try:
            yield
        except UserCodeError:
            raise
        except (Exception, SystemExit) as error:
            raise self.raised(error) from error

    def _at(self, line: int | None, what: str) -> UserCodeError:
        file, line = Path(self.file).name if self.name else self.file, line or self.line
        return UserCodeError(
            printable(f"{file}, line {line}: {what}" if line else f"{file}: {what}")
        )

    def _line_in(self, stack: Sequence[tuple[str, int | None]]) -> int | None:
        return next((line for file, line in reversed(stack) if file == self.file), None)

    def _module_beside(self, stack: Sequence[tuple[str, int | None]]) -> str:
        """Name the line of a module beside the file, if that is where the stack went on to."""
        folder = Path(self.file).parent
        own = [(file, line) for file, line in stack if self.name and Path(file).parent == folder]
        if not own or own[-1][0] == self.file:
            return ""
        return f" (in {Path(own[-1][0]).name}, line {own[-1][1]})"


def definition_of(name: str, function: object = None) -> Definition:
    if is_command(name):
        return Definition("", short_name(name))
    file, _, attribute = name.rpartition(":")
    code = getattr(function, "__code__", None)
    if code and (is_in_memory(name) or code.co_filename == file):
        return Definition(attribute.partition("#")[0], code.co_filename, code.co_firstlineno)
    return Definition(attribute, file)
