"""The help: what the present tab does, and its keys as they are bound."""

from collections.abc import Iterator

from textual.app import ComposeResult
from textual.binding import Binding
from textual.containers import VerticalScroll
from textual.content import Content
from textual.dom import DOMNode
from textual.keys import format_key
from textual.widgets import Static

from gentsp_tui.tui.dialogs.base import Dialog


def own_bindings(node: DOMNode) -> Iterator[Binding]:
    """List the bindings that this package declares for a widget, the most specific first.

    A system binding is left out: it is a variant of another, whose line tells of it. So are the
    widget's `needless_actions`.
    """
    needless = getattr(node, "needless_actions", ())
    for ancestor in type(node).__mro__:
        if ancestor.__module__.startswith("gentsp_tui"):
            own = vars(ancestor).get("BINDINGS", ())
            yield from (each for each in own if not each.system and each.action not in needless)


def key_of(binding: Binding) -> str:
    return binding.key_display or format_key(binding.key.split(",")[0])


def description_of(binding: Binding) -> str:
    return binding.tooltip or binding.description


class HelpDialog(Dialog[None]):
    BINDINGS = [Binding("question_mark", "close", "Close")]
    KEYS = "↑ ↓ scroll · End: the keys · Esc closes"

    def __init__(self, title: str, about: str, keys: dict[str, DOMNode]) -> None:
        """`keys` gives the widget whose bindings to list under each heading."""
        super().__init__(f"Help: {title}")
        self._about = about
        self._keys = keys

    def body(self) -> ComposeResult:
        """Use one widget, for Textual's `Markdown` takes a fifth of a second to build its many."""
        lines = list(map(_emphasised, self._about.strip().split("\n")))
        for heading, node in self._keys.items():
            lines += [Content(), Content.styled(heading, "bold $text-primary")]
            lines += map(key_line, own_bindings(node))
        with VerticalScroll():
            yield Static(Content("\n").join(lines))


def _emphasised(line: str) -> Content:
    parts = line.split("**")
    return Content.assemble(*((part, "bold" if n % 2 else "") for n, part in enumerate(parts)))


def key_line(binding: Binding) -> Content:
    key = (f"{key_of(binding):>9}  ", "bold $text-accent")
    return Content.assemble(key, description_of(binding))
