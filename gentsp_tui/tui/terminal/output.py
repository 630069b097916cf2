"""What goes out to the terminal: counted, and cleaned."""

from rich.cells import cell_len
from rich.segment import Segment
from textual.color import Color
from textual.driver import Driver
from textual.filter import LineFilter

from gentsp_tui.model.text import printable


class NoControls(LineFilter):
    """A filter of control characters, for others' widgets such as the file picker."""

    def apply(self, segments: list[Segment], background: Color) -> list[Segment]:
        return [each if each.text.isprintable() else _cleaned(each) for each in segments]


def _cleaned(segment: Segment) -> Segment:
    marks = (mark if printable(mark) == mark else "?" * cell_len(mark) for mark in segment.text)
    return segment._replace(text="".join(marks))


class Traffic:
    def __init__(self) -> None:
        self.bytes_sent = 0

    def counting(self, driver: type[Driver]) -> type[Driver]:
        """Make a subclass of `driver` whose output is counted here."""
        traffic = self

        class CountingDriver(driver):  # type: ignore[valid-type,misc]
            def write(self, data: str) -> None:
                traffic.bytes_sent += len(data.encode(errors="replace"))
                super().write(data)

        return CountingDriver
